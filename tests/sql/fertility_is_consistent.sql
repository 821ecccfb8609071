-- Each TFR is five times the sum of its seven rates, and lies within its own interval.
with summed as (
    select
        dataset_id,
        dimension,
        category,
        method,
        years_before_from,
        years_before_to,
        5 * sum(asfr) as summed_tfr
    from {{ ref('fertility_rates') }}
    where age_from between 15 and 45
    group by all
    having count(asfr) = 7
)

select totals.*
from {{ ref('total_fertility') }} as totals
left join summed
    using (dataset_id, dimension, category, method, years_before_from, years_before_to)
where
    abs(totals.tfr - summed.summed_tfr) > 1e-9 * (1 + totals.tfr)
    or totals.tfr not between totals.lower and totals.upper
    or totals.tfr < 0
    or not isfinite(totals.tfr)
