with periods as (
    select
        dataset_id,
        dimension,
        category,
        years_before_from,
        list({
            'jackknife_group': jackknife_group,
            'parity': parity,
            'duration': duration,
            'at_risk': at_risk,
            'progressing': progressing,
            'unweighted_at_risk': unweighted_at_risk,
            'unweighted_progressing': unweighted_progressing
        }) as cells
    from {{ ref('micro_parity_durations') }}
    semi join {{ ref('int_usable_histories') }} using (dataset_id, dimension, category)
    group by all
),

ratios as (
    select
        dataset_id,
        dimension,
        category,
        years_before_from,
        unnest(period_progression(cells), recursive := true)
    from periods
)

select
    ratios.dataset_id,
    datasets.population,
    ratios.dimension,
    ratios.category,
    ratios.years_before_from,
    ratios.years_before_from + 5 as years_before_to,
    datasets.date - ratios.years_before_from - 2.5 as reference_date,
    ratios.parity,
    ratios.is_open_parity,
    ratios.ppr,
    ratios.std_error,
    {{ interval_95('ratios.ppr', 'ratios.std_error', at_most=1) }},
    ratios.tfr,
    ratios.tfr_std_error,
    {{ interval_95('ratios.tfr', 'ratios.tfr_std_error', prefix='tfr_') }},
    ratios.error_method,
    ratios.sample_size,
    ratios.note
from ratios
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
