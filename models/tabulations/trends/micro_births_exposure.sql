{{ config(materialized='tabulation', meta={'can_wait': true}) }}

with years as (
    {{ trend_years() }}
),

counts as (
    {{ births_and_exposure('years', by_cluster=false) }}
)

select
    dataset_id,
    dimension,
    category,
    cast(period as integer) as year,
    age_from,
    births,
    woman_years,
    unweighted_births,
    unweighted_woman_years
from counts
where age_from between 15 and 45 and woman_years is not null
