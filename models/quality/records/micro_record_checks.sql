{{ config(materialized='tabulation') }}

with ordered_roster as (
    {{ persons_where('fieldwork.is_in_line_order') }}
),

unordered_roster as (
    {{ persons_where('not fieldwork.is_in_line_order') }}
),

-- Each line sets one bit, so a census is grouped by household, a quarter of the work of grouping
-- by person. Households of more than 60 lines take several rows.
households as (
    select
        dataset_id,
        count(*) as records,
        sum(weight) as weights,
        sum(weight * weight) as squared_weights,
        case
            when household_id is not null and line // 60 is not null
                then count(*) - bit_count(bit_or(cast(1 as bigint) << (abs(line) % 60)))
        end as repeated_keys
    from unordered_roster
    group by dataset_id, household_id, line // 60

    union all

    select
        dataset_id,
        count(*) as records,
        sum(weight) as weights,
        sum(weight * weight) as squared_weights,
        0 as repeated_keys
    from ordered_roster
    group by dataset_id
),

-- A births file on its own serves child mortality only, which does not need the mother's age.
births as (
    select
        records.dataset_id,
        records.weight,
        case
            when records.exclusion is not null then records.exclusion
            when not (records.is_mother_usable or fieldwork.is_mothers_only)
                then 'age of the mother unknown'
        end as exclusion
    from {{ ref('stg_births') }} as records
    inner join {{ source('microdata', 'fieldwork') }} as fieldwork
        on records.dataset_id = fieldwork.dataset_id
)

select
    dataset_id,
    'persons' as input,
    cast(null as varchar) as exclusion,
    cast(sum(records) as bigint) as records,
    sum(weights) as weights,
    sum(squared_weights) as squared_weights,
    cast(sum(repeated_keys) as bigint) as repeated_keys
from households
group by dataset_id

union all

select
    dataset_id,
    'women' as input,
    exclusion,
    count(*) as records,
    sum(weight) as weights,
    sum(weight * weight) as squared_weights,
    cast(null as bigint) as repeated_keys
from {{ ref('stg_women') }}
group by dataset_id, exclusion

union all

select
    dataset_id,
    'births' as input,
    exclusion,
    count(*) as records,
    sum(weight) as weights,
    sum(weight * weight) as squared_weights,
    cast(null as bigint) as repeated_keys
from births
group by dataset_id, exclusion
