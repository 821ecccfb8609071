select
    name,
    value
from {{ source('study', 'settings') }}
