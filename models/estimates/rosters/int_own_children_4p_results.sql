with categories as (
    select * from {{ ref('int_roster_categories') }}
    where links_input = 'persons'
),

matched as (
    select * from {{ ref('int_own_children') }}
    where input = 'persons' and mother_age is not null
),

reach as (
    select dataset_id, max(child_age) as oldest_child from matched
    group by dataset_id
),

-- Childless women recorded as unknown belong in the mean, in the share that el-Badry finds.
corrections as (
    select
        dataset_id,
        dimension,
        category,
        age_from,
        mean_parity / nullif(mean_parity_corrected, 0) as women_per_answer
    from {{ ref('mean_parity') }}
    where input = 'persons' and is_corrected
),

women as (
    select
        women.dataset_id,
        women.dimension,
        women.category,
        list({
            'cluster_id': women.cluster_id,
            'age': women.age,
            'women': women.persons,
            'sampled_women': women.sample_size,
            'women_with_parity': coalesce(parities.women, 0) * coalesce(women_per_answer, 1),
            'children_ever_born': coalesce(parities.children_ever_born, 0),
            'sample_size': coalesce(parities.sample_size, 0)
        }) as cells,
        sum(parities.women) > 0 as has_parities
    from {{ ref('micro_population') }} as women
    left join {{ ref('micro_single_age_parity') }} as parities
        on
            women.dataset_id = parities.dataset_id
            and women.dimension = parities.dimension
            and women.category = parities.category
            and women.cluster_id is not distinct from parities.cluster_id
            and women.age = parities.age
    left join corrections
        on
            women.dataset_id = corrections.dataset_id
            and women.dimension = corrections.dimension
            and women.category = corrections.category
            and 5 * (women.age // 5) = corrections.age_from
    where women.input = 'persons' and women.sex = 2 and women.age between 15 and 64
    group by women.dataset_id, women.dimension, women.category
),

orphans_by_age as (
    select
        dataset_id,
        dimension,
        category,
        cluster_id,
        child_age,
        sum(orphans) as orphans,
        sum(with_living_mother) as with_living_mother
    from {{ ref('micro_own_children') }}
    where child_age < 15
    group by all
),

orphanhood as (
    select
        dataset_id,
        dimension,
        category,
        list({
            'cluster_id': cluster_id,
            'child_age': child_age,
            'orphans': orphans,
            'with_living_mother': with_living_mother
        }) as cells
    from orphans_by_age
    group by dataset_id, dimension, category
),

links as (
    {{ links_by_category('matched') }}
)

select
    categories.dataset_id,
    categories.dimension,
    categories.category,
    'own_children_4p' as method,
    unnest(
        own_children_4p(
            coalesce(categories.roster_lack, nullif(concat_ws(
                ' ',
                case
                    when women.has_parities is not true
                        then 'Needs `children_ever_born` for the women aged 15-49 in `persons`.'
                end,
                case
                    when reach.oldest_child < 18
                        then
                            'Needs links for children of every age, but none older than '
                            || reach.oldest_child || ' is linked to a mother.'
                end
            ), '')),
            links.cells,
            women.cells,
            orphanhood.cells
        ),
        recursive := true
    )
from categories
left join links using (dataset_id, dimension, category)
left join women using (dataset_id, dimension, category)
left join reach using (dataset_id)
-- An orphan's mother has no category of her own, so the total stands in.
left join orphanhood
    on
        categories.dataset_id = orphanhood.dataset_id
        and case
            when categories.is_mothers_attribute then orphanhood.dimension = 'total'
            else
                categories.dimension = orphanhood.dimension
                and categories.category = orphanhood.category
        end
