{{ config(materialized='tabulation') }}

with women as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        age,
        weight,
        children_ever_born
    from {{ ref('stg_persons') }}
    where
        sex = 2
        and age between 15 and 49
        and children_ever_born >= 0
        and not {{ is_implausible_parity('children_ever_born', '5 * (age // 5) + 5') }}
),

by_subgroup as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        age,
        sum(weight) as women,
        sum(weight * children_ever_born) as children_ever_born,
        sum(children_ever_born) as sample_size
    from women
    group by dataset_id, subgroup_id, cluster_id, age
)

select
    by_subgroup.dataset_id,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.cluster_id,
    by_subgroup.age,
    sum(by_subgroup.women) as women,
    sum(by_subgroup.children_ever_born) as children_ever_born,
    cast(sum(by_subgroup.sample_size) as bigint) as sample_size
from by_subgroup
{{ join_subgroups('by_subgroup') }}
group by
    by_subgroup.dataset_id,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.cluster_id,
    by_subgroup.age
