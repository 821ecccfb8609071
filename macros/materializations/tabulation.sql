{#
    Counts from microdata. DuckDB gives the table its columns; the study's engine then runs the same
    SQL on each dataset whose counts are not in the cache.
#}
{% materialization tabulation, adapter='duckdb' %}
    {% set target = this.incorporate(type='table') %}
    {% do drop_if_other_type(target) %}
    {% call statement('main', auto_begin=false) %}
        create or replace table {{ target }} as
        select * from (
            {{ sql }}
        ) limit 0
    {% endcall %}
    {% do call_natalis('tabulate', {'name': target.schema ~ '.' ~ target.identifier, 'sql': sql}) %}
    {{ return({'relations': [target]}) }}
{% endmaterialization %}
