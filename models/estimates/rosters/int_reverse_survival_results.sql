with counts as (
    select *
    from {{ ref('int_population') }}
    where input != 'women' and (sex = 'both' or sex = 'female' and age_from < 65)
),

-- Without households to go by, a category of many women and hardly an infant gives away a
-- dimension such as education, in which children do not share their mothers' category.
barren_categories as (
    select
        dataset_id,
        dimension
    from counts
    group by dataset_id, dimension, category
    having
        sum(sample_size) filter (where sex = 'female' and age_from between 15 and 49) >= 100
        and coalesce(sum(persons) filter (where sex = 'both' and age_from < 5), 0)
        < 0.02 * sum(persons) filter (where sex = 'female' and age_from between 15 and 49)
        and dimension != 'total'
),

barren_dimensions as (
    select distinct dataset_id, dimension from barren_categories
),

assessed as (
    select
        categories.*,
        coalesce(
            if(categories.population_input = 'persons', categories.roster_lack, null),
            case
                when not coalesce(categories.is_household_level, barren.dimension is null)
                    then
                        'Children do not share their mothers'' category of this dimension, so '
                        || 'reverse survival cannot be split by it. Use `own_children`.'
            end
        ) as lack
    from {{ ref('int_roster_categories') }} as categories
    left join barren_dimensions as barren using (dataset_id, dimension)
    where categories.population_input is not null
),

population as (
    {{ population_by_category('counts') }}
),

life_tables as (
    {{ life_tables_by_category() }}
)

select
    dataset_id,
    dimension,
    category,
    'reverse_survival' as method,
    unnest(
        reverse_survival(
            assessed.lack,
            assessed.settings,
            population.cells,
            assessed.population_input = 'age_sex',
            life_tables.cells,
            patterns.recent,
            patterns.earlier,
            patterns.source
        ),
        recursive := true
    )
from assessed
left join population using (dataset_id, dimension, category)
left join life_tables using (dataset_id, dimension, category)
left join {{ ref('int_fertility_patterns') }} as patterns using (dataset_id, dimension, category)
