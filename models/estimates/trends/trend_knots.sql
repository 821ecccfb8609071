select
    dataset_id,
    population,
    dimension,
    category,
    model,
    cast(
        row_number() over (
            partition by population, dimension, category, model order by value
        ) as integer
    ) as knot_number,
    value as knot
from {{ ref('int_trends') }}
where kind = 'knot'
