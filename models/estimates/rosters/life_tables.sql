with used as (
    select distinct dataset_id, dimension, category from {{ ref('mortality_sensitivity') }}
),

sources as (
    select dataset_id, dimension, category, assumed
    from {{ ref('int_life_tables') }}
    where age is null
)

select
    dataset_id,
    datasets.population,
    dimension,
    category,
    life_tables.years_before_from,
    life_tables.years_before_from + 5 as years_before_to,
    datasets.date - life_tables.years_before_from - 2.5 as reference_date,
    life_tables.sex,
    life_tables.age,
    life_tables.survivors,
    life_tables.person_years,
    life_tables.five_year_person_years,
    life_tables.alpha,
    life_tables.beta,
    sources.assumed as source
from {{ ref('int_life_tables') }} as life_tables
inner join used using (dataset_id, dimension, category)
inner join sources using (dataset_id, dimension, category)
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
where life_tables.age is not null
