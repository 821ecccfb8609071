with counts as (
    select
        dataset_id,
        dimension,
        category,
        list({
            'cluster_id': cluster_id,
            'years_before_from': years_before_from,
            'years_before_to': years_before_to,
            'age_from': age_from,
            'births': births,
            'woman_years': woman_years,
            'unweighted_births': unweighted_births,
            'unweighted_woman_years': unweighted_woman_years
        }) as cells
    from {{ ref('micro_period_exposure') }}
    where age_from between 15 and 45
    group by dataset_id, dimension, category
)

select
    dataset_id,
    dimension,
    category,
    'birth_history' as method,
    unnest(direct_fertility(cells), recursive := true)
from counts
