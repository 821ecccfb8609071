with counts as (
    select
        dataset_id,
        dimension,
        category,
        list({
            {% for start, end in age_segments() %}
                'deaths_{{ start }}': deaths_{{ start }},
                'at_risk_{{ start }}': at_risk_{{ start }},
                'unweighted_at_risk_{{ start }}': unweighted_at_risk_{{ start }},
            {% endfor %}
            'cluster_id': cluster_id,
            'years_before_from': years_before_from
        }) as cells
    from {{ ref('micro_child_deaths') }}
    group by dataset_id, dimension, category
)

select
    dataset_id,
    dimension,
    category,
    'synthetic_cohort' as method,
    'birth_history' as source,
    unnest(synthetic_cohort_mortality(cells), recursive := true)
from counts
