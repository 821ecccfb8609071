with datasets as (
    select
        *,
        case
            when list_contains(inputs, 'age_sex') then 'age_sex'
            when list_contains(inputs, 'persons') then 'persons'
        end as population_input,
        case
            when list_contains(inputs, 'own_children') then 'own_children'
            when
                list_has_all(input_columns, ['persons.household_id', 'persons.relationship'])
                and not has_mother_line
                or list_has_all(
                    input_columns, ['persons.household_id', 'persons.line', 'persons.mother_line']
                )
                then 'persons'
        end as links_input
    from {{ ref('int_datasets') }}
),

-- A category may have nobody of some age by chance; a whole roster that has nobody was cut short.
roster_ages as (
    select
        dataset_id,
        list(distinct age) filter (where age < 15) as children,
        list(distinct 5 * (age // 5)) filter (where sex = 2) as women,
        max(age) filter (where sex = 2) as oldest
    from {{ ref('micro_population') }}
    where input = 'persons' and dimension = 'total'
    group by dataset_id
),

roster_gaps as (
    select
        dataset_id,
        oldest,
        array_to_string(
            [age for age in range(15) if not list_contains(coalesce(children, []), age)], ', '
        ) as missing_children,
        array_to_string([
            age || '-' || (age + 4) for age in range(15, 65, 5)
            if not list_contains(coalesce(women, []), age)
        ], ', ') as missing_women
    from roster_ages
),

given_links as (
    select
        dataset_id,
        dimension,
        bool_or(mother_age is null) as has_unmatched,
        bool_or(has_unmatched) over (partition by dataset_id) as has_unmatched_elsewhere
    from {{ source('counts', 'own_children') }}
    group by dataset_id, dimension
)

select
    categories.dataset_id,
    categories.population,
    categories.dimension,
    categories.category,
    cast(datasets.settings as varchar) as settings,
    datasets.population_input,
    datasets.links_input,
    case
        when categories.dimension = 'total' then true
        when dimensions.is_household_level is not null then dimensions.is_household_level
        -- A table that cannot place its unmatched children is by an attribute of the mother.
        when given_links.has_unmatched_elsewhere then given_links.has_unmatched
    end as is_household_level,
    coalesce(categories.dimension != 'total' and case datasets.links_input
        when 'persons' then not dimensions.is_household_level
        when 'own_children' then not given_links.has_unmatched
    end, false) as is_mothers_attribute,
    case
        when not list_contains(datasets.inputs, 'persons') then null
        when not list_has_all(datasets.input_columns, ['persons.age', 'persons.sex'])
            then 'Needs the age and sex of each person: map `age` and `sex` for `persons`.'
        when categories.dimension != 'total' and dimensions.dimension is null
            then 'The `persons` file does not have this dimension: map it in its `columns`.'
        when datasets.open_age < 65
            then
                'The open age group starts at ' || datasets.open_age
                || ', which is too early: give the ages of women up to 64.'
        when roster_gaps.missing_children != ''
            then
                'Ages ' || roster_gaps.missing_children || ' are missing for children: '
                || 'supply a roster of everyone, with single ages.'
        when roster_gaps.missing_women != ''
            then
                'Ages ' || roster_gaps.missing_women || ' are missing for women: '
                || 'supply a roster with all women up to age 64.'
        when roster_gaps.oldest < 64
            then
                'No woman is older than ' || roster_gaps.oldest || ', so that age looks like an '
                || 'open group, which starts too early: give the ages of women up to 64.'
    end as roster_lack
from {{ ref('int_categories') }} as categories
inner join datasets on categories.dataset_id = datasets.dataset_id
left join roster_gaps on categories.dataset_id = roster_gaps.dataset_id
left join given_links
    on
        categories.dataset_id = given_links.dataset_id
        and categories.dimension = given_links.dimension
left join {{ source('study', 'dimensions') }} as dimensions
    on
        categories.dataset_id = dimensions.dataset_id
        and categories.dimension = dimensions.dimension
        and dimensions.input = 'persons'
