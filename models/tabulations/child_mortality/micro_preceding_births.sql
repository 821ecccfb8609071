{{ config(materialized='tabulation') }}

{% set category = 'dataset_id, input, dimension, category, window_years, deliveries' %}

with recent_births as (
    select
        dataset_id,
        woman_id,
        months_since_birth,
        assisted_delivery,
        min(months_since_birth) over (partition by dataset_id, woman_id) as months_since_delivery
    from {{ ref('stg_children') }}
    where months_since_birth < 60
),

last_deliveries as (
    select
        dataset_id,
        woman_id,
        months_since_delivery,
        bool_or(assisted_delivery) as is_assisted
    from recent_births
    where months_since_birth = months_since_delivery
    group by dataset_id, woman_id, months_since_delivery
),

earlier_children as (
    select
        children.*,
        last_deliveries.months_since_delivery,
        last_deliveries.is_assisted,
        children.months_since_birth - last_deliveries.months_since_delivery as interval_months,
        min(children.months_since_birth) over (partition by children.dataset_id, children.woman_id)
            as months_since_preceding
    from {{ ref('stg_children') }} as children
    inner join last_deliveries
        on
            children.dataset_id = last_deliveries.dataset_id
            and children.woman_id = last_deliveries.woman_id
    where children.months_since_birth > last_deliveries.months_since_delivery
),

preceding_children as (
    select
        dataset_id,
        'women' as input,
        subgroup_id,
        cluster_id,
        weight,
        share,
        months_since_delivery,
        is_assisted,
        interval_months,
        is_dead and age_at_death_months <= interval_months as had_died
    from earlier_children
    where months_since_birth = months_since_preceding and is_dead is not null

    union all

    select
        dataset_id,
        'deliveries' as input,
        subgroup_id,
        cluster_id,
        weight,
        1 as share,
        months_since_delivery,
        assisted_delivery as is_assisted,
        interval_months,
        not previous_child_alive as had_died
    from {{ ref('stg_deliveries') }}
),

selected as (
    select
        children.*,
        subgroups.dimension,
        subgroups.category,
        selections.window_years,
        selections.deliveries
    from preceding_children as children
    inner join {{ source('microdata', 'subgroups') }} as subgroups
        on
            children.dataset_id = subgroups.dataset_id
            and children.subgroup_id = subgroups.subgroup_id
    cross join (
        values (2, 'all'), (2, 'assisted'), (5, 'all'), (5, 'assisted')
    ) as selections (window_years, deliveries)
    where
        children.months_since_delivery between 0 and 12 * selections.window_years - 1
        and (selections.deliveries = 'all' or children.is_assisted)
),

intervals as (
    select
        {{ category }},
        interval_months,
        sum(sum(weight)) over (partition by {{ category }} order by interval_months)
        / sum(sum(weight)) over (partition by {{ category }}) as share_up_to
    from selected
    where interval_months is not null
    group by {{ category }}, interval_months
),

-- The margin keeps an exact half from depending on the order in which weights were summed.
medians as (
    select
        {{ category }},
        min(interval_months) as median_interval_months
    from intervals
    where share_up_to > 0.5 - 1e-9
    group by {{ category }}
),

by_cluster as (
    select
        {{ category }},
        cluster_id,
        sum(weight) as preceding_births,
        sum(case when had_died then weight else 0 end) as preceding_deaths,
        sum(share) as unweighted_births,
        sum(weight * months_since_delivery) as summed_months_since_delivery
    from selected
    group by {{ category }}, cluster_id
)

select
    by_cluster.*,
    cast(medians.median_interval_months as double) as median_interval_months
from by_cluster
left join medians using ({{ category }})
