{{ config(materialized='tabulation') }}

with by_subgroup as (
    select
        dataset_id,
        subgroup_id,
        (birth_cmc - 1) // 12 + 1900 as year,
        sex,
        sum(weight) as births,
        count(*) as sample_size
    from {{ ref('stg_births') }}
    where is_usable
    group by dataset_id, subgroup_id, (birth_cmc - 1) // 12 + 1900, sex
)

select
    by_subgroup.dataset_id,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.year,
    by_subgroup.sex,
    sum(by_subgroup.births) as births,
    cast(sum(by_subgroup.sample_size) as bigint) as sample_size
from by_subgroup
{{ join_subgroups('by_subgroup') }}
group by
    by_subgroup.dataset_id,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.year,
    by_subgroup.sex
