{#
    Births and woman-years by category, cluster, period and five-year age group.

    `periods` names a CTE with dataset_id, period, first_month and last_month, both inclusive and at
    most 60 months apart. They are CMCs, or with `from_interview`, months after each interview (so
    negative). The month of interview never counts. Age in month m is (m - her birth CMC) div 60.
    Births before age 15 and from 50 on appear under age_from 10 and 50, without exposure.
    Without `by_cluster`, clusters are added up and cluster_id is NULL.
#}
{% macro births_and_exposure(periods, from_interview=false, by_cluster=true) -%}
{%- set origin = 'records.interview_cmc + ' if from_interview else '' -%}
{%- set cluster_id = 'records.cluster_id' if by_cluster else 'cast(null as bigint)' -%}
with women as (
    -- Few women of one cluster share their dates, but across clusters hundreds do.
    select
        dataset_id,
        subgroup_id,
        birth_cmc,
        interview_cmc,
        {{ 'cluster_id, weight, 1' if by_cluster else 'sum(weight) as weight, count(*)' }} as women
    from {{ ref('stg_women') }}
    where is_usable
    {{ 'group by dataset_id, subgroup_id, birth_cmc, interview_cmc' if not by_cluster }}
),

woman_periods as (
    select
        records.dataset_id,
        records.subgroup_id,
        {{ cluster_id }} as cluster_id,
        records.weight,
        records.women,
        periods.period,
        greatest({{ origin }}periods.first_month - records.birth_cmc, 15 * 12) as first_age_months,
        least(
            least({{ origin }}periods.last_month, records.interview_cmc - 1) - records.birth_cmc,
            50 * 12 - 1
        ) as last_age_months
    from women as records
    inner join {{ periods }} as periods on records.dataset_id = periods.dataset_id
),

-- A period of five years or less touches two age groups at most.
woman_age_groups as (
    select
        woman_periods.*,
        woman_periods.first_age_months // 60 + steps.step as age_group
    from woman_periods
    cross join {{ integers(0, 1, 'step') }} as steps
    where woman_periods.first_age_months <= woman_periods.last_age_months
),

events as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        period,
        age_group,
        weight,
        women,
        0 as births,
        least(last_age_months, 60 * age_group + 59)
        - greatest(first_age_months, 60 * age_group) + 1 as months
    from woman_age_groups
    where 60 * age_group <= last_age_months

    union all

    select
        records.dataset_id,
        records.subgroup_id,
        {{ cluster_id }} as cluster_id,
        periods.period,
        least(greatest((records.birth_cmc - records.mother_birth_cmc) // 60, 2), 10) as age_group,
        records.weight,
        1 as women,
        1 as births,
        0 as months
    from {{ ref('stg_births') }} as records
    inner join {{ periods }} as periods on records.dataset_id = periods.dataset_id
    where
        records.is_usable
        and records.is_mother_usable
        and records.birth_cmc < records.interview_cmc
        and records.birth_cmc >= {{ origin }}periods.first_month
        and records.birth_cmc <= {{ origin }}periods.last_month
),

by_subgroup as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        period,
        age_group,
        sum(weight * births) as births,
        sum(weight * months) as months,
        cast(sum(births) as bigint) as unweighted_births,
        cast(sum(women * months) as bigint) as unweighted_months
    from events
    group by dataset_id, subgroup_id, cluster_id, period, age_group
)

select
    by_subgroup.dataset_id,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.cluster_id,
    by_subgroup.period,
    cast(5 * by_subgroup.age_group as integer) as age_from,
    sum(by_subgroup.births) as births,
    sum(by_subgroup.months * subgroups.all_women_factor) / 12 as woman_years,
    cast(sum(by_subgroup.unweighted_births) as bigint) as unweighted_births,
    cast(sum(by_subgroup.unweighted_months) as double) / 12 as unweighted_woman_years
from by_subgroup
{{ join_subgroups('by_subgroup') }}
group by
    by_subgroup.dataset_id,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.cluster_id,
    by_subgroup.period,
    by_subgroup.age_group
{%- endmacro %}
