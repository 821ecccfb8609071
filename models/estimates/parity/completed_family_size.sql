with whole as (
    select * from {{ ref('int_parity_estimates') }}
    where measure = 'family_size'
),

summed as (
    select * from {{ ref('int_parity_estimates') }}
    where measure = 'sum_of_cumulated'
),

sizes as (
    select
        whole.* replace (
            case when reported.mean_parity_corrected is not null then whole.value end as value,
            case
                when reported.mean_parity_corrected is not null then whole.std_error
            end as std_error,
            coalesce(reported.note, whole.note) as note
        ),
        reported.mean_parity_corrected as mean_parity,
        summed.value as sum_of_cumulated_ratios,
        summed.parity as highest_order_summed
    from whole
    inner join summed using (dataset_id, dimension, category, age_from)
    inner join {{ ref('mean_parity') }} as reported
        using (dataset_id, dimension, category, age_from)
)

select
    sizes.dataset_id,
    datasets.population,
    sizes.dimension,
    sizes.category,
    sizes.age_from,
    sizes.age_to,
    datasets.date - (sizes.age_from + sizes.age_to) / 2 as cohort_birth_date,
    sizes.mean_parity,
    sizes.value as completed_family_size,
    sizes.std_error,
    {{ interval_95('sizes.value', 'sizes.std_error') }},
    sizes.sum_of_cumulated_ratios,
    sizes.highest_order_summed,
    sizes.age_from >= 45 as is_complete,
    case when sizes.value is not null then sizes.is_speculative end as is_speculative,
    {{ is_el_badry_applied('sizes.el_badry') }} as is_corrected,
    sizes.error_method,
    sizes.sample_size,
    sizes.note
from sizes
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
