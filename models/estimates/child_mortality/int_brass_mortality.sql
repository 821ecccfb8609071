with counts as (
    select
        dataset_id,
        dimension,
        category,
        source,
        list({
            'cluster_id': cluster_id,
            'age_from': age_from,
            'women': women,
            'all_children_born': all_children_born,
            'children_born': children_born,
            'children_dead': children_dead,
            'unweighted_children': unweighted_children
        }) as cells
    from {{ ref('int_children_surviving') }}
    group by dataset_id, dimension, category, source
)

select
    dataset_id,
    dimension,
    category,
    'brass_trussell' as method,
    source,
    unnest(brass_mortality(cells), recursive := true)
from counts
