select
    counts.dataset_id,
    surveys.population,
    counts.dimension,
    counts.category,
    counts.year,
    counts.age_from,
    counts.births * surveys.weight_scale as births,
    counts.woman_years * surveys.weight_scale as woman_years,
    cast(counts.unweighted_births as double) as unweighted_births,
    counts.unweighted_woman_years
from {{ ref('micro_births_exposure') }} as counts
inner join {{ ref('int_trend_microdata') }} as surveys on counts.dataset_id = surveys.dataset_id

union all

select
    counts.dataset_id,
    datasets.population,
    counts.dimension,
    counts.category,
    counts.year,
    counts.age_from,
    counts.births,
    counts.woman_years,
    counts.births as unweighted_births,
    counts.woman_years as unweighted_woman_years
from {{ source('counts', 'births_exposure') }} as counts
inner join {{ ref('int_datasets') }} as datasets on counts.dataset_id = datasets.dataset_id
