{{ config(materialized='tabulation') }}

-- A period is known by the years before the interview at which it ends: 0-3, 0-5, 5-10 and 10-15.
with histories as (
    select dataset_id
    from {{ source('microdata', 'fieldwork') }}
    where has_births and not is_mothers_only
),

women as (
    select
        *,
        (interview_cmc - birth_cmc) // 60 as age_group,
        (interview_cmc - birth_cmc) % 60 as months_in_group
    from {{ ref('stg_women') }}
    inner join histories using (dataset_id)
    where is_usable
),

-- A period falls in her own age group and the one below. Every five years back, both move down one.
cohorts as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        {% for years in [3, 5] %}
            {% set own = 'least(months_in_group, ' ~ 12 * years ~ ')' %}
            sum(weight * {{ own }}) as own_{{ years }},
            sum(weight * ({{ 12 * years }} - {{ own }})) as below_{{ years }},
            cast(sum({{ own }}) as bigint) as unweighted_own_{{ years }},
            cast(sum({{ 12 * years }} - {{ own }}) as bigint) as unweighted_below_{{ years }},
        {% endfor %}
        age_group
    from women
    group by dataset_id, subgroup_id, cluster_id, age_group
),

lived as (
    select
        cohorts.dataset_id,
        cohorts.subgroup_id,
        cohorts.cluster_id,
        {% for name, prefix in [('months', ''), ('unweighted_months', 'unweighted_')] %}
            case
                when parts.period = 3 and parts.is_own then cohorts.{{ prefix }}own_3
                when parts.period = 3 then cohorts.{{ prefix }}below_3
                when parts.is_own then cohorts.{{ prefix }}own_5
                else cohorts.{{ prefix }}below_5
            end as {{ name }},
        {% endfor %}
        parts.period,
        cohorts.age_group - parts.groups_back as age_group
    from cohorts
    cross join (
        values
        (3, true, 0), (3, false, 1), (5, true, 0), (5, false, 1),
        (10, true, 1), (10, false, 2), (15, true, 2), (15, false, 3)
    ) as parts (period, is_own, groups_back)
),

events as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        period,
        age_group,
        0 as births,
        months,
        0 as unweighted_births,
        unweighted_months
    from lived
    where age_group between 3 and 9 and unweighted_months > 0

    -- Births before age 15 and from 50 on stand under 10 and 50, without exposure.
    {% for period, months in [('3', 36), ('5 * ((interview_cmc - birth_cmc + 59) // 60)', 180)] %}
        union all

        select
            dataset_id,
            subgroup_id,
            cluster_id,
            {{ period }} as period,
            least(greatest((birth_cmc - mother_birth_cmc) // 60, 2), 10) as age_group,
            weight as births,
            0 as months,
            1 as unweighted_births,
            0 as unweighted_months
        from {{ ref('stg_births') }}
        inner join histories using (dataset_id)
        where
            is_usable
            and is_mother_usable
            and interview_cmc - birth_cmc between 1 and {{ months }}
    {% endfor %}
),

counts as (
    {{ births_and_exposure('events') }}
)

select
    dataset_id,
    dimension,
    category,
    cluster_id,
    cast(greatest(period - 5, 0) as integer) as years_before_from,
    cast(period as integer) as years_before_to,
    age_from,
    births,
    woman_years,
    unweighted_births,
    unweighted_woman_years
from counts
where woman_years is not null
