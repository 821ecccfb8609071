-- Clusters go by subgroup, once for all dimensions, and name their survey by its position.
with totals as (
    select
        counts.population,
        list({
            'survey': datasets.position,
            'dataset_id': counts.dataset_id,
            'dimension': counts.dimension,
            'category': counts.category,
            'year': counts.year,
            'age_from': counts.age_from,
            'births': counts.births,
            'woman_years': counts.woman_years,
            'unweighted_births': counts.unweighted_births,
            'unweighted_woman_years': counts.unweighted_woman_years
        }) as cells
    from {{ ref('births_exposure') }} as counts
    inner join {{ ref('int_datasets') }} as datasets on counts.dataset_id = datasets.dataset_id
    where counts.age_from between 15 and 45
    group by counts.population
),

subgroups as (
    select
        surveys.population,
        list({
            'survey': surveys.position,
            'subgroup_id': subgroups.subgroup_id,
            'dimension': subgroups.dimension,
            'category': subgroups.category,
            'all_women_factor': subgroups.all_women_factor
        }) as cells
    from {{ source('microdata', 'subgroups') }} as subgroups
    inner join {{ ref('int_trend_microdata') }} as surveys
        on subgroups.dataset_id = surveys.dataset_id
    where subgroups.input = 'women'
    group by surveys.population
),

cluster_cohorts as (
    select
        surveys.population,
        list({
            'survey': surveys.position,
            'subgroup_id': counts.subgroup_id,
            'cluster_id': counts.cluster_id,
            'birth_year': counts.birth_year,
            'women': counts.women * surveys.weight_scale,
            'years_before_birthday': counts.years_before_birthday * surveys.weight_scale
        }) as cells
    from {{ ref('micro_cluster_cohorts') }} as counts
    inner join {{ ref('int_trend_microdata') }} as surveys on counts.dataset_id = surveys.dataset_id
    where counts.cluster_id is not null
    group by surveys.population
),

cluster_births as (
    select
        surveys.population,
        list({
            'survey': surveys.position,
            'subgroup_id': counts.subgroup_id,
            'cluster_id': counts.cluster_id,
            'year': counts.year,
            'age_from': counts.age_from,
            'births': counts.births * surveys.weight_scale
        }) as cells
    from {{ ref('micro_cluster_births') }} as counts
    inner join {{ ref('int_trend_microdata') }} as surveys on counts.dataset_id = surveys.dataset_id
    group by surveys.population
),

fitted as materialized (
    select
        totals.population,
        fertility_trends(
            options.settings,
            totals.cells,
            subgroups.cells,
            cluster_cohorts.cells,
            cluster_births.cells
        ) as results
    from totals
    inner join {{ source('study', 'trends') }} as options on totals.population = options.population
    left join subgroups on totals.population = subgroups.population
    left join cluster_cohorts on totals.population = cluster_cohorts.population
    left join cluster_births on totals.population = cluster_births.population
)

select
    population,
    unnest(results, recursive := true)
from fitted
