{#
    The persons of the datasets whose `fieldwork` meets a condition. Where it does not, the join has
    nothing to match and the file is never read.
#}
{% macro persons_where(condition) -%}
    select persons.*
    from {{ ref('stg_persons') }} as persons
    inner join {{ source('microdata', 'fieldwork') }} as fieldwork
        on persons.dataset_id = fieldwork.dataset_id
    where {{ condition }}
{%- endmacro %}
