{#
    A view over records. Its SQL is kept, so that any engine can run the tabulations built on it.
    It is bound only when it is queried, since that opens every dataset's files.
#}
{% materialization microdata_view, adapter='duckdb' %}
    {% set statement %}
        create or replace view {{ this }} with (defer_binding) as (
            {{ sql }}
        )
    {% endset %}
    {{ return(materialize('view', statement, 'define_view')) }}
{% endmaterialization %}
