with totals as (
    select
        dataset_id,
        dimension,
        category,
        source,
        age_months,
        cast(null as bigint) as cluster_id,
        sum(columns('(alive|dead)$'))
    from {{ ref('int_child_survival') }}
    group by dataset_id, dimension, category, source, age_months
),

counts as (
    select dataset_id, dimension, category, source, list({{ survival_cell() }}) as cells
    from totals
    group by dataset_id, dimension, category, source
)

select
    counts.dataset_id,
    datasets.population,
    counts.dimension,
    counts.category,
    unnest(actuarial_columns(counts.cells, counts.source = 'table'), recursive := true)
from counts
inner join {{ ref('int_datasets') }} as datasets on counts.dataset_id = datasets.dataset_id
