with by_age as (
    select * from {{ ref('int_parity_estimates') }}
    where measure = 'order_rate'
),

over_all_ages as (
    select * from {{ ref('int_parity_estimates') }}
    where measure = 'total_order_rate'
)

select
    by_age.dataset_id,
    datasets.population,
    by_age.dimension,
    by_age.category,
    0 as years_before_from,
    1 as years_before_to,
    datasets.date - 0.5 as reference_date,
    by_age.age_from,
    by_age.parity as birth_order,
    by_age.is_open_parity as is_open_order,
    by_age.value as rate,
    by_age.std_error,
    {{ interval_95('by_age.value', 'by_age.std_error') }},
    over_all_ages.value as total_order_rate,
    over_all_ages.std_error as total_std_error,
    {{ interval_95('over_all_ages.value', 'over_all_ages.std_error', prefix='total_') }},
    by_age.error_method,
    by_age.births,
    by_age.women as woman_years,
    by_age.sample_size,
    {{ is_el_badry_applied('by_age.el_badry') }} as is_corrected
from by_age
inner join over_all_ages using (dataset_id, dimension, category, parity)
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
