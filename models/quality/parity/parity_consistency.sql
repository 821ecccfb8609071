{% set record_checks = [
    'more_surviving_than_born', 'more_at_home_than_surviving', 'other_total_in_history',
    'incomplete_histories', 'births_after_census'
] %}

with of_records as (
    select
        dataset_id,
        dimension,
        category,
        input,
        sum(unweighted_women) as women,
        {% for name in record_checks %}
            sum({{ name }}) as {{ name }},
        {% endfor %}
        sum(case when parity > 0 then unweighted_women else 0 end) as mothers
    from {{ ref('micro_parity') }}
    where age_from < 50
    group by all
    having count(parity) > 0 or sum(unweighted_births) > 0
),

of_cells as (
    select
        counts.dataset_id,
        counts.dimension,
        counts.category,
        counts.input,
        sum(counts.unweighted_women) as women,
        {% for name, gives, count, condition in [
            ('childless', 'parity', 'women', 'counts.parity = 0'),
            ('unknown_parity', 'parity', 'women', 'counts.parity is null'),
            ('implausible_parity', 'parity', 'women', 'counts.is_implausible'),
            ('unknown_recent_births', 'births', 'without_answer',
                'counts.parity is not null or not inputs.has_parity'),
            ('recent_births_to_childless', 'births', 'births', 'counts.parity = 0'),
        ] %}
            sum(case when {{ condition }} then counts.unweighted_{{ count }} else 0 end)
            filter (where inputs.gives_{{ gives }}) as {{ name }},
        {% endfor %}
        sum(case when counts.parity > 0 then counts.unweighted_women else 0 end) as mothers
    from {{ ref('parity') }} as counts
    inner join {{ ref('int_parity_inputs') }} as inputs using (dataset_id, dimension, input)
    where counts.age_from between 15 and 49
    group by all
)

select
    dataset_id,
    datasets.population,
    dimension,
    category,
    input,
    cast(coalesce(of_cells.women, of_records.women) as double) as women,
    cast(coalesce(of_cells.mothers, of_records.mothers) as double) as mothers,
    {% for name in record_checks %}
        cast(of_records.{{ name }} as double) as {{ name }},
    {% endfor %}
    of_cells.* exclude (dataset_id, dimension, category, input, women, mothers)
from of_records
full join of_cells using (dataset_id, dimension, category, input)
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
