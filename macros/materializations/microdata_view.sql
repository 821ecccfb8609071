{# A view over records. Its SQL is kept, so that any engine can run the tabulations built on it. #}
{% materialization microdata_view, adapter='duckdb' %}
    {% set target = this.incorporate(type='view') %}
    {% do drop_if_other_type(target) %}
    {% call statement('main', auto_begin=false) %}
        create or replace view {{ target }} as (
            {{ sql }}
        )
    {% endcall %}
    {% do call_natalis('define_view', {'name': target.schema ~ '.' ~ target.identifier, 'sql': sql}) %}
    {{ return({'relations': [target]}) }}
{% endmaterialization %}
