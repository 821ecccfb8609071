{# A view over records. Its SQL is kept, so that any engine can run the tabulations built on it. #}
{% materialization microdata_view, adapter='duckdb' %}
    {% set statement %}
        create or replace view {{ this }} as (
            {{ sql }}
        )
    {% endset %}
    {{ return(materialize('view', statement, 'define_view')) }}
{% endmaterialization %}
