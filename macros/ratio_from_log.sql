{# A ratio with its delta-method error, and a 95% interval that is symmetric on the log scale. #}
{% macro ratio_from_log(log_ratio, log_std_error) -%}
    exp({{ log_ratio }}) as ratio,
    exp({{ log_ratio }}) * {{ log_std_error }} as std_error,
    exp({{ log_ratio }} - 1.959964 * {{ log_std_error }}) as lower,
    exp({{ log_ratio }} + 1.959964 * {{ log_std_error }}) as upper
{%- endmacro %}
