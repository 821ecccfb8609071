with given as (
    select
        dataset_id,
        list({
            'sex': sex, 'age': age, 'survivors': survivors, 'person_years': person_years
        }) as cells
    from {{ source('counts', 'life_tables') }}
    group by dataset_id
)

select
    categories.dataset_id,
    categories.dimension,
    categories.category,
    unnest(
        assumed_life_tables(
            categories.settings, given.cells, sources.levels, sources.source,
            sources.is_small_sample
        ),
        recursive := true
    )
from {{ ref('int_roster_categories') }} as categories
left join given using (dataset_id)
left join {{ ref('int_mortality_sources') }} as sources using (dataset_id, dimension, category)
where categories.population_input is not null
