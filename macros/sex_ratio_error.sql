{# The binomial error of males per 100 females, taken at balance or above: never 0 by chance. #}
{% macro sex_ratio_error(ratio, sample_size) -%}
    (100 + greatest({{ ratio }}, 100)) * sqrt(greatest({{ ratio }}, 100) / 100 / {{ sample_size }})
{%- endmacro %}
