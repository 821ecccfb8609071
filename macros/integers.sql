{# The whole numbers from `first` to `last`, as a one-column subquery that every engine accepts. #}
{% macro integers(first, last, name) -%}
    (select {{ name }} from (values {% for value in range(first, last + 1) -%}
        ({{ value }}){{ ', ' if not loop.last }}
    {%- endfor %}) as series ({{ name }}))
{%- endmacro %}
