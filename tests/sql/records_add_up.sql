-- Every row read is used or left out for one reason, and every input has an account.
with accounts as (
    select
        dataset_id,
        input,
        sum(records) as accounted,
        min(records) as fewest,
        max(records_read) as records_read
    from {{ ref('record_account') }}
    group by dataset_id, input
),

inputs as (
    select distinct dataset_id, input from {{ source('study', 'records') }}
)

select *
from accounts
full join inputs using (dataset_id, input)
where accounted is null or accounted != records_read or fewest < 0
