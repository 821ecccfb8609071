{{ config(materialized='tabulation') }}

with periods as (
    select
        fieldwork.dataset_id,
        spans.years_before_from,
        spans.years_before_to,
        spans.years_before_to as period,
        -12 * spans.years_before_to as first_month,
        -12 * spans.years_before_from - 1 as last_month
    from {{ source('microdata', 'fieldwork') }} as fieldwork
    cross join (
        values (0, 3), (0, 5), (5, 10), (10, 15)
    ) as spans (years_before_from, years_before_to)
    where fieldwork.has_births and not fieldwork.is_mothers_only
),

counts as (
    {{ births_and_exposure('periods', from_interview=true) }}
)

select
    counts.dataset_id,
    counts.dimension,
    counts.category,
    counts.cluster_id,
    periods.years_before_from,
    periods.years_before_to,
    counts.age_from,
    counts.births,
    counts.woman_years,
    counts.unweighted_births,
    counts.unweighted_woman_years
from counts
inner join periods on counts.dataset_id = periods.dataset_id and counts.period = periods.period
where counts.woman_years is not null
