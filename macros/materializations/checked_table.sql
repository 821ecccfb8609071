{#
    A table whose `meta.grain` must be unique. A data test for each model would double the number
    of nodes, and nobody reads work.duckdb during a build, so no swap through a backup is needed.
#}
{% materialization checked_table, adapter='duckdb' %}
    {% set target = this.incorporate(type='table') %}
    {% do drop_if_other_type(target) %}
    {% call statement('main', auto_begin=false) %}
        create or replace table {{ target }} as (
            {{ sql }}
        )
    {% endcall %}
    {% do check_grain(target) %}
    {{ return({'relations': [target]}) }}
{% endmaterialization %}


{% macro drop_if_other_type(target) %}
    {% set existing = load_cached_relation(target) %}
    {% if existing and existing.type != target.type %}
        {% do run_query('drop ' ~ existing.type ~ ' ' ~ existing) %}
    {% endif %}
{% endmacro %}


{% macro check_grain(target) %}
    {% set grain = model.config.meta.get('grain') %}
    {% if grain %}
        {% set key = '"' ~ grain | join('", "') ~ '"' %}
        {% set repeated = run_query(
            'select ' ~ key ~ ' from ' ~ target ~ ' group by all having count(*) > 1 limit 1'
        ) %}
        {% if repeated.rows %}
            {% do exceptions.raise_compiler_error(
                target.identifier ~ ' has several rows for ' ~ key ~ ' = ' ~ repeated[0].values()
            ) %}
        {% endif %}
    {% endif %}
{% endmacro %}
