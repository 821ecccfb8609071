{# Gives counts by subgroup a row for each dimension, with `subgroups.category` and the factor. #}
{% macro join_subgroups(counts) -%}
inner join {{ source('microdata', 'subgroups') }} as subgroups
    on
        {{ counts }}.dataset_id = subgroups.dataset_id
        and {{ counts }}.subgroup_id = subgroups.subgroup_id
{%- endmacro %}
