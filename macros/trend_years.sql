{# The 15 calendar years before that of each survey's first interview, with their months as CMCs. #}
{% macro trend_years() -%}
select
    dataset_id,
    year as period,
    12 * (year - 1900) + 1 as first_month,
    12 * (year - 1900) + 12 as last_month
from (
    select
        fieldwork.dataset_id,
        {{ year_of('coalesce(fieldwork.first_interview_cmc, fieldwork.date_cmc)') }}
        - steps.years_before as year
    from {{ source('microdata', 'fieldwork') }} as fieldwork
    cross join {{ integers(1, 15, 'years_before') }} as steps
    where fieldwork.has_births and not fieldwork.is_mothers_only
) as years
{%- endmacro %}


{% macro year_of(cmc) -%}
    (({{ cmc }} + 12 * 1900 - 1) // 12)
{%- endmacro %}
