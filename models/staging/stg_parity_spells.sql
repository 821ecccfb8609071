{{ config(materialized='microdata_view') }}

with jackknife_groups as (
    {{ jackknife_groups(ref('stg_women')) }}
),

births as (
    select
        dataset_id,
        woman_id,
        birth_cmc,
        row_number() over in_order as birth_order,
        lag(birth_cmc) over in_order as previous_birth_cmc,
        lead(birth_cmc) over in_order as next_birth_cmc,
        count(*) over whole_history as listed,
        count(case when is_usable then 1 end) over whole_history as dated
    from {{ ref('stg_births') }}
    window
        in_order as (partition by dataset_id, woman_id order by birth_cmc),
        whole_history as (partition by dataset_id, woman_id)
),

women as (
    select
        women.*,
        jackknife_groups.jackknife_group
    from {{ ref('stg_women') }} as women
    inner join {{ source('microdata', 'fieldwork') }} as fieldwork
        on women.dataset_id = fieldwork.dataset_id
    left join jackknife_groups
        on
            women.dataset_id = jackknife_groups.dataset_id
            and women.cluster_id = jackknife_groups.cluster_id
    where women.is_usable and fieldwork.has_births and not fieldwork.is_mothers_only
),

-- Each birth opens a spell. A woman's first row stands also for her childless years.
spells as (
    select
        women.dataset_id,
        women.subgroup_id,
        women.jackknife_group,
        women.weight,
        women.birth_cmc as woman_birth_cmc,
        women.interview_cmc,
        case when steps.step = 0 then 0 else births.birth_order end as parity,
        case when steps.step = 0 then women.birth_cmc else births.birth_cmc end as start_cmc,
        case when steps.step = 0 then births.birth_cmc else births.next_birth_cmc end as end_cmc,
        case
            when steps.step = 1 then births.birth_cmc - births.previous_birth_cmc
        end as previous_interval_months
    from women
    left join births on women.dataset_id = births.dataset_id and women.woman_id = births.woman_id
    cross join {{ integers(0, 1, 'step') }} as steps
    where
        case
            when steps.step = 0 then coalesce(births.birth_order, 1) = 1
            else births.birth_order is not null
        end
        and coalesce(births.dated = births.listed, true)
        and coalesce(women.children_ever_born, 0) <= coalesce(births.listed, 0)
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
