with intervals as (
    select
        dataset_id,
        dimension,
        category,
        list({
            'jackknife_group': jackknife_group,
            'parity': parity,
            'kind': kind,
            'women': women,
            {% for power in range(1, 5) %}
                'months_{{ power }}': months_{{ power }},
            {% endfor %}
            'unweighted_women': unweighted_women
        }) as cells
    from {{ ref('micro_birth_intervals') }}
    semi join {{ ref('int_usable_histories') }} using (dataset_id, dimension, category)
    group by all
),

ratios as (
    select
        dataset_id,
        dimension,
        category,
        unnest(interval_progression(cells, 120), recursive := true)
    from intervals
)

select
    ratios.dataset_id,
    datasets.population,
    ratios.dimension,
    ratios.category,
    ratios.method,
    ratios.parity,
    ratios.ppr,
    ratios.std_error,
    {{ interval_95('ratios.ppr', 'ratios.std_error', at_most=1) }},
    ratios.instantaneous_ppr,
    ratios.mean_open_months,
    ratios.mean_closed_months,
    ratios.mean_final_months,
    ratios.error_method,
    ratios.sample_size,
    ratios.note
from ratios
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
