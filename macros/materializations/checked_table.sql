{#
    A table whose `meta.grain` must be unique. A data test for each model would double the number
    of nodes, and nobody reads work.duckdb during a build, so no swap through a backup is needed.
#}
{% materialization checked_table, adapter='duckdb' %}
    {% set target = this.incorporate(type='table') %}
    {% set grain = model.config.meta.get('grain') %}
    {% do drop_if_other_type(target) %}
    {% call statement('main', auto_begin=false) %}
        create or replace table {{ target }} as (
            {{ sql }}
        );
        {% if grain %}
            {% set key = '"' ~ grain | join('", "') ~ '"' %}
            select error('Several rows have {{ grain | join(", ") }} = ' || row({{ key }})::varchar)
            from {{ target }}
            group by {{ key }}
            having count(*) > 1
            order by 1
        {% endif %}
    {% endcall %}
    {{ return({'relations': [target]}) }}
{% endmaterialization %}


{% macro drop_if_other_type(target) %}
    {% set existing = load_cached_relation(target) %}
    {% if existing and existing.type != target.type %}
        {% do run_query('drop ' ~ existing.type ~ ' ' ~ existing) %}
    {% endif %}
{% endmacro %}
