{{ config(materialized='ephemeral') }}

select
    dataset_id,
    dimension,
    category,
    incomplete_histories
from {{ ref('parity_consistency') }}
where input = 'women' and incomplete_histories <= 0.1 * mothers
