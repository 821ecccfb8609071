with read as (
    select dataset_id, input, sum(records) as records_read
    from {{ source('study', 'records') }}
    group by dataset_id, input
),

-- Counted from the tabulations, not by subtraction, so that a lost record shows in the sum.
staged as (
    select
        dataset_id,
        input,
        case when age is null then 'age unknown' when sex is null then 'sex unknown' end as reason,
        sample_size as records
    from {{ ref('micro_population') }}
    where input = 'persons' and dimension = 'total'

    union all

    select dataset_id, input, exclusion as reason, records
    from {{ ref('micro_record_checks') }}
    where input != 'persons'
),

outcomes as (
    select dataset_id, input, reason, records from staged

    union all

    select dataset_id, input, reason, records
    from {{ source('study', 'records') }}
    where reason is not null or input not in ('persons', 'women', 'births')

    union all

    select dataset_id, input, null as reason, 0 as records from read
)

select
    dataset_id,
    datasets.population,
    'total' as dimension,
    'total' as category,
    input,
    case when outcomes.reason is null then 'used' else 'left_out' end as outcome,
    outcomes.reason,
    cast(sum(outcomes.records) as bigint) as records,
    cast(read.records_read as bigint) as records_read
from outcomes
inner join read using (dataset_id, input)
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
group by all
having outcomes.reason is null or sum(outcomes.records) > 0
