{{ config(materialized='tabulation') }}

with years as (
    {{ trend_years() }}
),

-- Across clusters, hundreds of women share their dates.
women as (
    select
        dataset_id,
        subgroup_id,
        birth_cmc,
        interview_cmc,
        sum(weight) as weight,
        count(*) as records
    from {{ ref('stg_women') }}
    where is_usable
    group by dataset_id, subgroup_id, birth_cmc, interview_cmc
),

woman_years as (
    select
        women.*,
        years.period,
        greatest(years.first_month - women.birth_cmc, 15 * 12) as first_age_months,
        least(least(years.last_month, women.interview_cmc - 1) - women.birth_cmc, 50 * 12 - 1)
            as last_age_months
    from women
    inner join years on women.dataset_id = years.dataset_id
),

-- A year touches two age groups at most.
age_groups as (
    select
        woman_years.*,
        woman_years.first_age_months // 60 + steps.step as age_group
    from woman_years
    cross join {{ integers(0, 1, 'step') }} as steps
),

lived as (
    select
        *,
        least(last_age_months, 60 * age_group + 59)
        - greatest(first_age_months, 60 * age_group) + 1 as months_lived
    from age_groups
),

events as (
    select
        dataset_id,
        subgroup_id,
        cast(null as bigint) as cluster_id,
        period,
        age_group,
        0 as births,
        weight * months_lived as months,
        0 as unweighted_births,
        records * months_lived as unweighted_months
    from lived
    where months_lived > 0

    union all

    select
        births.dataset_id,
        births.subgroup_id,
        cast(null as bigint) as cluster_id,
        years.period,
        (births.birth_cmc - births.mother_birth_cmc) // 60 as age_group,
        births.weight as births,
        0 as months,
        1 as unweighted_births,
        0 as unweighted_months
    from {{ ref('stg_births') }} as births
    inner join years
        on
            births.dataset_id = years.dataset_id
            and {{ year_of('births.birth_cmc') }} = years.period
    where births.is_usable and births.is_mother_usable and births.birth_cmc < births.interview_cmc
),

counts as (
    {{ births_and_exposure('events') }}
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
