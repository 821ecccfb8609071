with counts as (
    select dataset_id, dimension, category, source, list({{ survival_cell() }}) as cells
    from {{ ref('int_child_survival') }}
    group by dataset_id, dimension, category, source
)

select
    dataset_id,
    dimension,
    category,
    'actuarial' as method,
    source,
    unnest(actuarial_mortality(cells, source = 'table'), recursive := true)
from counts
