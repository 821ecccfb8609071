{# The age segments of the DHS method, in months. #}
{% macro age_segments() -%}
    {{ return([(0, 1), (1, 3), (3, 6), (6, 12), (12, 24), (24, 36), (36, 48), (48, 60)]) }}
{%- endmacro %}


{# DHS reports flag a rate that rests on fewer unweighted children than this. #}
{% macro few_children() -%}
    250
{%- endmacro %}


{# A row of int_child_survival, as the struct that the UDFs take. #}
{% macro survival_cell() -%}
    {
        'cluster_id': cluster_id,
        'age_months': age_months,
        'alive': alive,
        'dead': dead,
        'unweighted_alive': unweighted_alive,
        'unweighted_dead': unweighted_dead
    }
{%- endmacro %}
