{{ config(materialized='microdata_view') }}

with jackknife_groups as (
    {{ jackknife_groups(ref('stg_women')) }}
),

histories as (
    select
        dataset_id,
        woman_id,
        min(birth_cmc) as first_birth_cmc,
        count(*) as listed,
        count(case when is_usable then 1 end) as dated
    from {{ ref('stg_births') }}
    group by dataset_id, woman_id
),

women as (
    select
        women.dataset_id,
        women.woman_id,
        women.subgroup_id,
        jackknife_groups.jackknife_group,
        women.weight,
        women.birth_cmc as woman_birth_cmc,
        women.interview_cmc,
        histories.first_birth_cmc
    from {{ ref('stg_women') }} as women
    inner join {{ source('microdata', 'fieldwork') }} as fieldwork
        on women.dataset_id = fieldwork.dataset_id
    left join histories
        on women.dataset_id = histories.dataset_id and women.woman_id = histories.woman_id
    left join jackknife_groups
        on
            women.dataset_id = jackknife_groups.dataset_id
            and women.cluster_id = jackknife_groups.cluster_id
    where
        women.is_usable
        and fieldwork.has_births
        and not fieldwork.is_mothers_only
        and coalesce(histories.dated = histories.listed, true)
        and coalesce(women.children_ever_born, 0) <= coalesce(histories.listed, 0)
),

births as (
    select
        dataset_id,
        woman_id,
        birth_cmc,
        row_number() over in_order as birth_order,
        lag(birth_cmc) over in_order as previous_birth_cmc,
        lead(birth_cmc) over in_order as next_birth_cmc
    from {{ ref('stg_births') }}
    window in_order as (partition by dataset_id, woman_id order by birth_cmc)
),

-- A woman's own birth opens her childless spell, and each child's birth opens another.
spells as (
    select
        *,
        0 as parity,
        woman_birth_cmc as start_cmc,
        first_birth_cmc as end_cmc,
        cast(null as integer) as previous_interval_months
    from women

    union all

    select
        women.*,
        births.birth_order as parity,
        births.birth_cmc as start_cmc,
        births.next_birth_cmc as end_cmc,
        births.birth_cmc - births.previous_birth_cmc as previous_interval_months
    from births
    inner join women on births.dataset_id = women.dataset_id and births.woman_id = women.woman_id
)

select
    dataset_id,
    subgroup_id,
    jackknife_group,
    weight,
    woman_birth_cmc,
    interview_cmc,
    cast(parity as integer) as parity,
    start_cmc,
    case when end_cmc < interview_cmc then end_cmc end as end_cmc,
    previous_interval_months
from spells
where start_cmc < interview_cmc
