{{ config(materialized='tabulation') }}

with jackknife_groups as (
    {{ jackknife_groups(ref('stg_women')) }}
),

-- Years count back from the interview: year 0 is months 1 to 12 before it.
spells as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        weight,
        least(parity, 10) as parity,
        (interview_cmc - 1 - start_cmc) // 12 as start_year,
        least((interview_cmc - 1 - coalesce(end_cmc, interview_cmc - 1)) // 12, 10) as last_year,
        end_cmc is not null as has_progressed
    from {{ ref('stg_parity_spells') }}
    where parity = 0 or end_cmc is null or end_cmc >= interview_cmc - 120
),

by_category as (
    select
        spells.dataset_id,
        subgroups.dimension,
        subgroups.category,
        jackknife_groups.jackknife_group,
        spells.parity,
        spells.start_year,
        spells.last_year,
        sum(spells.weight) as women,
        sum(case when spells.has_progressed then spells.weight else 0 end) as progressing,
        sum(
            case when spells.parity = 0 then spells.weight else 0 end
            * (subgroups.all_women_factor - 1)
        ) as never_married,
        count(*) as unweighted_women,
        count(*) filter (where spells.has_progressed) as unweighted_progressing
    from spells
    left join jackknife_groups
        on
            spells.dataset_id = jackknife_groups.dataset_id
            and spells.cluster_id = jackknife_groups.cluster_id
    inner join {{ source('microdata', 'subgroups') }} as subgroups
        on spells.dataset_id = subgroups.dataset_id and spells.subgroup_id = subgroups.subgroup_id
    where
        subgroups.all_women_factor is not null
        and (spells.last_year < 10 or subgroups.all_women_factor > 1)
    group by
        spells.dataset_id,
        subgroups.dimension,
        subgroups.category,
        jackknife_groups.jackknife_group,
        spells.parity,
        spells.start_year,
        spells.last_year
),

lived as (
    select
        by_category.*,
        5 * (years.years_before // 5) as years_before_from,
        by_category.start_year - years.years_before as duration,
        years.years_before >= by_category.last_year as is_at_risk,
        years.years_before = by_category.last_year as is_last_year
    from by_category
    cross join {{ integers(0, 9, 'years_before') }} as years
    where
        (years.years_before >= by_category.last_year or by_category.never_married > 0)
        and by_category.start_year - years.years_before
        between case when by_category.parity = 0 then 10 else 0 end
        and case when by_category.parity = 0 then 50 else 15 end
)

select
    dataset_id,
    dimension,
    category,
    jackknife_group,
    cast(years_before_from as integer) as years_before_from,
    parity,
    cast(duration as integer) as duration,
    sum(case when is_at_risk then women else 0 end + never_married) as at_risk,
    sum(case when is_last_year then progressing else 0 end) as progressing,
    cast(sum(case when is_at_risk then unweighted_women else 0 end) as bigint)
        as unweighted_at_risk,
    cast(sum(case when is_last_year then unweighted_progressing else 0 end) as bigint)
        as unweighted_progressing
from lived
group by dataset_id, dimension, category, jackknife_group, years_before_from, parity, duration
