{{ config(materialized='microdata_view') }}

select
    *,
    case
        when age is null then 'age unknown'
        when sex is null then 'sex unknown'
    end as exclusion,
    age is not null and sex is not null as is_usable
from {{ source('microdata', 'persons') }}
