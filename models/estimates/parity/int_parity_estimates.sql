with jackknife_groups as (
    {{ jackknife_groups(ref('micro_parity')) }}
),

by_group as (
    select
        cells.dataset_id,
        cells.input,
        cells.dimension,
        cells.category,
        jackknife_groups.jackknife_group,
        cells.age_from,
        case when not cells.is_implausible then cells.parity end as parity,
        sum(cells.women) as women,
        sum(cells.women_without_answer) as women_without_answer,
        sum(cells.births) as births
    from {{ ref('int_parity') }} as cells
    inner join jackknife_groups using (dataset_id, cluster_id)
    where cells.age_from >= 15
    group by all
),

shares as (
    select
        dataset_id,
        input,
        dimension,
        category,
        list({
            'jackknife_group': jackknife_group,
            'age_from': age_from,
            'parity': parity,
            'women': women,
            'women_without_answer': women_without_answer,
            'births': births
        }) as cells
    from by_group
    group by all
),

totals as (
    select
        dataset_id,
        input,
        dimension,
        category,
        list({
            'age_from': age_from,
            'age_to': age_to,
            'parity': case when not is_implausible then parity end,
            'is_open_parity': is_open_parity and not is_implausible,
            'women': women,
            'women_without_answer': women_without_answer,
            'births': coalesce(births_last_year, 0),
            'unweighted_women': unweighted_women,
            'unweighted_without_answer': unweighted_without_answer,
            'unweighted_births': unweighted_births
        }) as cells
    from {{ ref('parity') }}
    where age_from >= 15
    group by all
)

select
    totals.dataset_id,
    totals.input,
    totals.dimension,
    totals.category,
    unnest(
        parity_estimates(totals.cells, shares.cells, inputs.gives_parity, inputs.gives_births),
        recursive := true
    )
from totals
inner join {{ ref('int_parity_inputs') }} as inputs using (dataset_id, dimension, input)
left join shares using (dataset_id, input, dimension, category)
