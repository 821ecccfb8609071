{#
    Counts from microdata. The study's engine runs the SQL on each dataset whose counts are not in
    the cache. docs/architecture.md explains the options in `meta`.
#}
{% materialization tabulation, adapter='duckdb' %}
    {% set options = {
        'can_wait': model.config.meta.get('can_wait', false),
        'household_sums': model.config.meta.get('household_sums', []),
    } %}
    {{ return(materialize('table', '', 'tabulate', options)) }}
{% endmaterialization %}
