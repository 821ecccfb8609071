{% set usual_interval_months = 30 %}

with counts as (
    select
        dataset_id,
        dimension,
        category,
        source,
        list({
            'cluster_id': cluster_id,
            'window_years': window_years,
            'is_assisted': deliveries = 'assisted',
            'preceding_births': preceding_births,
            'preceding_deaths': preceding_deaths,
            'unweighted_births': unweighted_births
        }) as cells
    from {{ ref('int_preceding_births') }}
    group by dataset_id, dimension, category, source
),

same_clusters as (
    select dataset_id, dimension, category, source, list({{ survival_cell() }}) as survival
    from {{ ref('int_child_survival') }}
    where cluster_id is not null
    group by dataset_id, dimension, category, source
),

shares as (
    select
        dataset_id,
        dimension,
        category,
        unnest(preceding_birth_mortality(counts.cells, same_clusters.survival), recursive := true)
    from counts
    left join same_clusters using (dataset_id, dimension, category, source)
)

select
    shares.* exclude (note),
    case shares.deliveries when 'all' then 'preceding_birth' else 'preceding_birth_assisted' end
        as method,
    totals.source,
    0 as years_before_from,
    shares.window_years as years_before_to,
    0 as age_from_months,
    24 as age_to_months,
    shares.sample_size as fewest_at_risk,
    (
        totals.mean_months_since_delivery
        + 0.75 * coalesce(totals.median_interval_months, {{ usual_interval_months }})
    ) / 12 as reference_years_before,
    nullif(concat_ws(' ', shares.note, case
        when totals.median_interval_months is null
            then 'Without an interval, the date assumes {{ usual_interval_months }} months.'
    end), '') as note
from shares
inner join {{ ref('preceding_births') }} as totals
    using (dataset_id, dimension, category, window_years, deliveries)
