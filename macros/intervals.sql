{# The 95% interval of an estimate that cannot be negative, as the columns `lower` and `upper`. #}
{% macro interval_95(value, std_error='std_error', at_most=none, prefix='') -%}
    {%- set upper = value ~ ' + 1.959964 * ' ~ std_error -%}
    case when {{ value }} + {{ std_error }} is not null
        then greatest({{ value }} - 1.959964 * {{ std_error }}, 0)
    end as {{ prefix }}lower,
    case when {{ value }} + {{ std_error }} is not null
        then {{ upper if at_most is none else 'least(' ~ upper ~ ', ' ~ at_most ~ ')' }}
    end as {{ prefix }}upper
{%- endmacro %}
