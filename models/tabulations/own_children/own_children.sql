select
    counts.dataset_id,
    datasets.population,
    counts.dimension,
    counts.category,
    counts.mother_age,
    counts.child_age,
    sum(counts.children) as children,
    sum(counts.sample_size) as sample_size,
    counts.input
from {{ ref('int_own_children') }} as counts
inner join {{ ref('int_datasets') }} as datasets on counts.dataset_id = datasets.dataset_id
group by all
