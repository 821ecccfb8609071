select
    counts.dataset_id,
    datasets.population,
    counts.dimension,
    counts.category,
    counts.sex,
    -- The open group has an age too, or `age >= 65` would miss the oldest.
    case when coalesce(counts.age_to = counts.age_from + 1, true) then counts.age_from end as age,
    counts.age_from,
    counts.age_to,
    sum(counts.persons) as persons,
    sum(counts.sample_size) as sample_size,
    counts.input
from {{ ref('int_population') }} as counts
inner join {{ ref('int_datasets') }} as datasets on counts.dataset_id = datasets.dataset_id
group by all
