{{ config(materialized='ephemeral') }}

{# In order of preference. Only own children give every age of mother 15 years back. #}
{% set sources = [
    ref('int_own_children_results'),
    ref('int_birth_history_fertility'),
    ref('int_births_last_year_fertility'),
] %}

with rates as (
    {% for source in sources %}
        select
            dataset_id,
            dimension,
            category,
            method,
            {{ loop.index }} as preference,
            years_before_from,
            years_before_to,
            age_from,
            value
        from {{ source }}
        where measure = 'asfr' and age_from between 15 and 45
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

schedules as (
    select
        * exclude (age_from, value),
        list(value order by age_from) as schedule
    from rates
    group by all
    having count(value) = 7 and sum(value) > 0
),

observed as (
    select
        dataset_id,
        dimension,
        category,
        method,
        preference,
        arg_max(schedule, years_before_to) filter (
            where years_before_from = 0 and years_before_to <= 3
        ) as recent,
        any_value(schedule) filter (
            where years_before_from = 12 and years_before_to = 15
        ) as earlier
    from schedules
    group by all
),

candidates as (
    select
        dataset_id,
        dimension,
        category,
        0 as preference,
        cast(settings -> '$.fertility_pattern.recent' as double[]) as recent,
        cast(settings -> '$.fertility_pattern.earlier' as double[]) as earlier,
        'the study''s `fertility_pattern`' as source
    from {{ ref('int_roster_categories') }}

    union all

    select
        categories.dataset_id,
        categories.dimension,
        categories.category,
        observed.preference + if(observed.dimension = categories.dimension, 0, 10) as preference,
        observed.recent,
        observed.earlier,
        'that of this dataset''s `' || observed.method || '` rates'
        || if(observed.dimension = categories.dimension, '', ' for all categories together')
            as source
    from {{ ref('int_roster_categories') }} as categories
    inner join observed on categories.dataset_id = observed.dataset_id
    where
        observed.dimension = 'total'
        or observed.dimension = categories.dimension and observed.category = categories.category
)

select * exclude (preference)
from candidates
where recent is not null
qualify preference = min(preference) over (partition by dataset_id, dimension, category)
