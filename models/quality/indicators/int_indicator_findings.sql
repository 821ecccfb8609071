{{ config(materialized='ephemeral') }}

select dataset_id, dimension, category, check_name, severity, records, message
from {{ ref('int_indicators') }}
where severity is not null
