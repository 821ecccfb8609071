select
    estimates.dataset_id,
    datasets.population,
    estimates.dimension,
    estimates.category,
    estimates.method,
    estimates.years_before_from,
    estimates.years_before_to,
    datasets.date - (estimates.years_before_from + estimates.years_before_to) / 2 as reference_date,
    estimates.value as tfr,
    estimates.at_lower_mortality as tfr_lower_mortality,
    estimates.at_higher_mortality as tfr_higher_mortality,
    estimates.at_lower_mortality / nullif(estimates.value, 0) - 1 as change_lower_mortality,
    estimates.at_higher_mortality / nullif(estimates.value, 0) - 1 as change_higher_mortality
from {{ ref('int_roster_fertility') }} as estimates
inner join {{ ref('int_datasets') }} as datasets on estimates.dataset_id = datasets.dataset_id
where estimates.measure = 'tfr' and estimates.method != 'own_children_4p'
