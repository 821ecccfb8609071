{{ config(materialized='tabulation') }}

with by_subgroup as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        sex,
        age,
        sum(weight) as persons,
        count(*) as sample_size
    from {{ ref('stg_persons') }}
    group by dataset_id, subgroup_id, cluster_id, sex, age

    union all

    -- No estimate rests on these, so none needs them by cluster.
    select
        dataset_id,
        subgroup_id,
        cast(null as bigint) as cluster_id,
        2 as sex,
        (interview_cmc - birth_cmc) // 12 as age,
        sum(weight) as persons,
        count(*) as sample_size
    from {{ ref('stg_women') }}
    where is_usable
    group by dataset_id, subgroup_id, (interview_cmc - birth_cmc) // 12
)

select
    by_subgroup.dataset_id,
    subgroups.input,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.cluster_id,
    by_subgroup.sex,
    by_subgroup.age,
    sum(by_subgroup.persons * subgroups.all_women_factor) as persons,
    cast(sum(by_subgroup.sample_size) as bigint) as sample_size
from by_subgroup
{{ join_subgroups('by_subgroup') }}
group by
    by_subgroup.dataset_id,
    subgroups.input,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.cluster_id,
    by_subgroup.sex,
    by_subgroup.age
