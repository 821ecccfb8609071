{% set methods = [
    ref('int_birth_history_fertility'),
    ref('int_births_last_year_fertility'),
    ref('int_roster_fertility'),
] %}

with measures as (
    {% for method in methods %}
        select
            dataset_id,
            dimension,
            category,
            method,
            cast(years_before_from as integer) as years_before_from,
            cast(years_before_to as integer) as years_before_to,
            measure,
            cast(age_from as integer) as age_from,
            value,
            std_error,
            error_method,
            births,
            woman_years,
            cast(sample_size as double) as sample_size,
            note
        from {{ method }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select
    measures.*,
    datasets.population,
    datasets.date - (measures.years_before_from + measures.years_before_to) / 2 as reference_date,
    {{ interval_95('measures.value', 'measures.std_error') }}
from measures
inner join {{ ref('int_datasets') }} as datasets on measures.dataset_id = datasets.dataset_id
