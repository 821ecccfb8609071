-- The orders share out all the births of an age group.
with summed as (
    select dataset_id, dimension, category, age_from, sum(rate) as rate
    from {{ ref('order_fertility_rates') }}
    group by all
)

select summed.*
from summed
inner join {{ ref('fertility_rates') }} as rates using (dataset_id, dimension, category, age_from)
where rates.method = 'births_last_year' and abs(summed.rate - rates.asfr) > 1e-9 * (1 + rates.asfr)
