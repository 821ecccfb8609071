{% set measures = {
    'ppr': 'ppr',
    'attaining': 'cumulated_ppr',
    'projected_ppr': 'projected_ppr',
    'projected_attaining': 'cumulated_projected_ppr',
} %}

with steps as (
    select
        dataset_id,
        dimension,
        category,
        input,
        age_from,
        age_to,
        parity,
        {% for measure, name in measures.items() %}
            max(value) filter (where measure = '{{ measure }}') as {{ name }},
            max(std_error) filter (where measure = '{{ measure }}') as {{ name }}_error,
        {% endfor %}
        bool_or(is_speculative) as is_speculative,
        max(error_method) filter (where measure = 'ppr') as error_method,
        max(error_method) filter (where measure = 'projected_ppr') as projected_error_method,
        max(sample_size) as sample_size,
        bool_or({{ is_el_badry_applied('el_badry') }}) as is_corrected,
        max(note) as note
    from {{ ref('int_parity_estimates') }}
    where measure like '%ppr' or measure like '%attaining'
    group by all
)

select
    steps.dataset_id,
    datasets.population,
    steps.dimension,
    steps.category,
    datasets.date as reference_date,
    steps.age_from,
    steps.age_to,
    steps.parity,
    {% for name in measures.values() %}
        {% set prefix = name.removesuffix('ppr') %}
        steps.{{ name }},
        steps.{{ name }}_error as {{ prefix }}std_error,
        {{ interval_95('steps.' ~ name, 'steps.' ~ name ~ '_error', at_most=1, prefix=prefix) }},
    {% endfor %}
    steps.is_speculative,
    steps.age_from >= 45 as is_complete,
    steps.is_corrected,
    steps.error_method,
    steps.projected_error_method,
    steps.sample_size,
    steps.input,
    steps.note
from steps
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
