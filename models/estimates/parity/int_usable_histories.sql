select
    dataset_id,
    dimension,
    category
from {{ ref('parity_consistency') }}
where
    input = 'women'
    and incomplete_histories <= 0.1 * mothers
    -- A survey of young women only has no durations.
    and dataset_id in (select dataset_id from {{ ref('parity_durations') }})
