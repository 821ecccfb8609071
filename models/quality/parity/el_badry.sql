with lines as (
    select
        dataset_id,
        dimension,
        category,
        el_badry as verdict,
        max(value) filter (where measure = 'el_badry_intercept') as intercept,
        max(value) filter (where measure = 'el_badry_slope') as slope,
        max(value) filter (where measure = 'el_badry_r_squared') as r_squared
    from {{ ref('int_parity_estimates') }}
    where starts_with(measure, 'el_badry')
    group by all
),

fertile_ages as (
    select
        dataset_id,
        dimension,
        category,
        max(share_unknown + share_implausible) as highest_share_unknown,
        sum(women * (share_unknown + share_implausible)) / sum(women) as share_unknown,
        sum(women * share_moved_to_childless) / sum(women) as share_moved_to_childless
    from {{ ref('mean_parity') }}
    where age_from < 50
    group by all
)

select
    lines.dataset_id,
    datasets.population,
    lines.dimension,
    lines.category,
    lines.verdict,
    {{ is_el_badry_applied('lines.verdict') }} as is_applied,
    lines.intercept,
    lines.slope,
    lines.r_squared,
    fertile_ages.share_unknown,
    fertile_ages.highest_share_unknown,
    fertile_ages.share_moved_to_childless
from lines
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
left join fertile_ages using (dataset_id, dimension, category)
