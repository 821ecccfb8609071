select
    fitted.dataset_id,
    fitted.population,
    fitted.dimension,
    fitted.category,
    fitted.term as correction,
    fitted.year_from,
    fitted.year_to,
    fitted.value as coefficient,
    {{ ratio_from_log('fitted.value', 'fitted.std_error') }},
    fitted.note
from {{ ref('int_trends') }} as fitted
where fitted.kind = 'effect'
