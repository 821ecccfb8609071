{{ config(materialized='microdata_view') }}

with persons as (
    select
        dataset_id,
        subgroup_id,
        weight,
        cluster_id,
        stratum_id,
        household_id,
        line,
        sex,
        case when age between 0 and 130 then age end as age,
        relationship,
        mother_line,
        mother_alive,
        children_ever_born,
        children_surviving,
        children_at_home,
        births_last_year,
        last_birth_year,
        last_birth_month,
        interview_cmc
    from {{ source('microdata', 'persons') }}
)

select
    *,
    case
        when age is null then 'age unknown'
        when sex is null then 'sex unknown'
    end as exclusion,
    age is not null and sex is not null as is_usable
from persons
