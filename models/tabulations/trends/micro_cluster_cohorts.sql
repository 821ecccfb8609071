{{ config(materialized='tabulation') }}

-- A cohort divides every calendar year at its birthdays in the same way, so two sums give a
-- cluster's exposure in all 15 years. Spelling those out would take twenty times the rows.
with women as (
    select
        women.dataset_id,
        women.subgroup_id,
        women.cluster_id,
        women.weight,
        cast({{ year_of('women.birth_cmc') }} as integer) as birth_year,
        (women.birth_cmc + 12 * 1900 - 1) % 12 as months_before_birthday
    from {{ ref('stg_women') }} as women
    inner join {{ source('microdata', 'fieldwork') }} as fieldwork
        on women.dataset_id = fieldwork.dataset_id
    where women.is_usable and fieldwork.has_births and not fieldwork.is_mothers_only
)

select
    dataset_id,
    subgroup_id,
    cluster_id,
    birth_year,
    sum(weight) as women,
    sum(weight * months_before_birthday) / 12 as years_before_birthday,
    count(*) as unweighted_women
from women
group by dataset_id, subgroup_id, cluster_id, birth_year
