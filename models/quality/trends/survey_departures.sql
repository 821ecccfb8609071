select
    fitted.dataset_id,
    fitted.population,
    fitted.dimension,
    fitted.category,
    fitted.year,
    fitted.year_from,
    fitted.year_to,
    fitted.tfr,
    fitted.others_tfr,
    {{ ratio_from_log('fitted.value', 'fitted.std_error') }},
    fitted.value / nullif(fitted.std_error, 0) as z_score,
    fitted.note
from {{ ref('int_trends') }} as fitted
where fitted.kind = 'departure'
