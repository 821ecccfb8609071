{#
    Makes the model a relation of this `type`, and then hands its SQL to natalis for an `action`.
    It is one round trip, as dbt spends longer on logging a statement than DuckDB on most models.
#}
{% macro materialize(type, statements, action=none, options={}) %}
    {% set existing = load_cached_relation(this) %}
    {% if existing and existing.type != type %}
        {% set statements = 'drop ' ~ existing.type ~ ' ' ~ existing ~ ';' ~ statements %}
    {% endif %}
    {% if action %}
        {% set arguments = dict(options, name=this.schema ~ '.' ~ this.identifier, sql=sql) %}
        {% set statements = statements ~ ';' ~ natalis_query(action, arguments) %}
    {% endif %}

    {% set response, errors = adapter.execute(statements, fetch=action is not none) %}
    {% if action and errors[0][0] %}
        {% do exceptions.raise_database_error(errors[0][0]) %}
    {% endif %}
    {% do store_result('main', response, errors) %}
    {{ return({'relations': [this.incorporate(type=type)]}) }}
{% endmacro %}
