{{ config(materialized='tabulation') }}

with years as (
    {{ trend_years() }}
),

births as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        weight,
        cast({{ year_of('birth_cmc') }} as integer) as year,
        cast(5 * ((birth_cmc - mother_birth_cmc) // 60) as integer) as age_from
    from {{ ref('stg_births') }}
    where is_usable and is_mother_usable and cluster_id is not null
)

select
    births.dataset_id,
    births.subgroup_id,
    births.cluster_id,
    births.year,
    births.age_from,
    sum(births.weight) as births
from births
inner join years on births.dataset_id = years.dataset_id and births.year = years.period
where births.age_from between 15 and 45
group by births.dataset_id, births.subgroup_id, births.cluster_id, births.year, births.age_from
