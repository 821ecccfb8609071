{#
    Counts from microdata. DuckDB gives the table its columns; the study's engine then runs the same
    SQL on each dataset whose counts are not in the cache. Few models come after one that
    has `meta.can_wait`, so it lets the others go first, and is counted while their estimates are made.
#}
{% materialization tabulation, adapter='duckdb' %}
    {% set statement %}
        create or replace table {{ this }} as
        select * from (
            {{ sql }}
        ) limit 0
    {% endset %}
    {% set options = {'can_wait': model.config.meta.get('can_wait', false)} %}
    {{ return(materialize('table', statement, 'tabulate', options)) }}
{% endmaterialization %}
