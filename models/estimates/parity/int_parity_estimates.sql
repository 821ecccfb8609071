with shares as (
    select
        dataset_id,
        input,
        dimension,
        category,
        list({
            'jackknife_group': jackknife_group,
            'age_from': age_from,
            'parity': case when not is_implausible then parity end,
            'women': women,
            'women_without_answer': women_without_answer,
            'births': births
        }) as cells
    from {{ ref('int_parity') }}
    where age_from >= 15 and jackknife_group is not null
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
