{# dbt asks for every schema in every build, and its own macro takes three more statements. #}
{% macro duckdb__create_schema(relation) %}
    {% do adapter.execute('create schema if not exists ' ~ relation.without_identifier()) %}
{% endmacro %}
