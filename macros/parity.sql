{# Above two births for each three years since age 12: 2/3 x the age at which the group ends - 8. #}
{% macro is_implausible_parity(parity, age_to) -%}
    coalesce(3 * {{ parity }} > 2 * ({{ age_to }}) - 24, false)
{%- endmacro %}
