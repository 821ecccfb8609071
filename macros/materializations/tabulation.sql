{#
    Counts from microdata. The study's engine runs the SQL on each dataset whose counts are not in
    the cache. Few models come after one that has `meta.can_wait`, so it lets the others go first,
    and is counted while their estimates are made.
#}
{% materialization tabulation, adapter='duckdb' %}
    {% set options = {'can_wait': model.config.meta.get('can_wait', false)} %}
    {{ return(materialize('table', '', 'tabulate', options)) }}
{% endmaterialization %}
