select
    dataset_id,
    population,
    position,
    date,
    is_date_stated,
    is_simulated,
    layout,
    is_ever_married,
    array_to_string(inputs, ', ') as inputs,
    cast(settings as varchar) as settings
from {{ ref('int_datasets') }}
