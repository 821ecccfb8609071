with young as (
    select * from {{ ref('int_own_children') }}
    where child_age < 15
),

inputs as (
    select distinct dataset_id, links_input from {{ ref('int_roster_categories') }}
),

-- Women come from the same input as their children, so that both are on one scale.
women as (
    select dataset_id, dimension, category, cluster_id, sex, age_from, age_to, persons, sample_size
    from {{ ref('int_population') }}
    inner join inputs using (dataset_id)
    where inputs.links_input = 'own_children' and sex = 'female'

    union all

    select
        dataset_id,
        dimension,
        category,
        cluster_id,
        'female' as sex,
        age as age_from,
        age + 1 as age_to,
        persons,
        sample_size
    from {{ ref('micro_population') }}
    inner join inputs using (dataset_id)
    where inputs.links_input = 'persons' and input = 'persons' and sex = 2 and age between 15 and 64
),

matched_or_not as (
    select
        dataset_id,
        dimension,
        category,
        cluster_id,
        -- Only whether it is known matters here.
        0 * mother_age as mother_age,
        child_age,
        sum(children) as children,
        sum(sample_size) as sample_size
    from young
    where dimension = 'total'
    group by all
),

table_gaps as (
    select
        dataset_id,
        dimension,
        category,
        array_to_string(list_sort(
            list_filter(range(15), lambda age: not list_contains(list(child_age), age))
        ), ', ') as missing_ages,
        max(max(mother_age)) over (partition by dataset_id) as oldest_mother
    from {{ source('counts', 'own_children') }}
    group by dataset_id, dimension, category
),

assessed as (
    select
        categories.*,
        case
            when categories.links_input = 'persons' then categories.roster_lack
            when categories.population_input is null
                then 'Needs women by single age, 15 to 64: supply an `age_sex` table.'
            when categories.population_input = 'persons' and categories.roster_lack is not null
                then categories.roster_lack
            when table_gaps.dataset_id is null
                then 'The `own_children` table does not have this category.'
            when table_gaps.missing_ages != ''
                then
                    'Ages ' || table_gaps.missing_ages || ' are missing for children: add them to '
                    || 'the `own_children` table, with 0 where there is nobody.'
            when table_gaps.oldest_mother < 55
                then
                    'The `own_children` table stops at mothers aged ' || table_gaps.oldest_mother
                    || ', so it misses earlier births: add ages up to 64, with 0 where there is '
                    || 'nobody.'
        end as lack
    from {{ ref('int_roster_categories') }} as categories
    left join table_gaps using (dataset_id, dimension, category)
    where categories.links_input is not null
),

links as (
    {{ links_by_category('young') }}
),

everyone as (
    {{ links_by_category('matched_or_not') }}
),

mothers as (
    {{ population_by_category('women') }}
),

life_tables as (
    {{ life_tables_by_category() }}
)

select
    assessed.dataset_id,
    assessed.dimension,
    assessed.category,
    'own_children' as method,
    unnest(
        own_children(
            assessed.lack,
            assessed.settings,
            links.cells,
            everyone.cells,
            mothers.cells,
            assessed.links_input = 'own_children' and assessed.population_input = 'age_sex',
            life_tables.cells
        ),
        recursive := true
    )
from assessed
left join links using (dataset_id, dimension, category)
left join mothers using (dataset_id, dimension, category)
left join life_tables using (dataset_id, dimension, category)
left join everyone on assessed.dataset_id = everyone.dataset_id and assessed.is_mothers_attribute
