-- Surveys are pooled in proportion to their samples, whatever the scale of their weights.
select
    cohorts.dataset_id,
    datasets.population,
    datasets.position,
    sum(cohorts.unweighted_women) / sum(cohorts.women) as weight_scale
from {{ ref('micro_cluster_cohorts') }} as cohorts
inner join {{ ref('int_datasets') }} as datasets on cohorts.dataset_id = datasets.dataset_id
where not list_contains(datasets.inputs, 'births_exposure')
group by cohorts.dataset_id, datasets.population, datasets.position
