{{ config(materialized='ephemeral') }}

with methods as (
    select unnest(['reverse_survival', 'own_children', 'own_children_4p']) as method
),

results as (
    select * from {{ ref('int_reverse_survival_results') }}
    union all
    select * from {{ ref('int_own_children_results') }}
    union all
    select * from {{ ref('int_own_children_4p_results') }}
),

remarks as (
    select
        dataset_id,
        dimension,
        category,
        method,
        max(lack) as lack,
        max(weakness) as weakness,
        max(assumed) as assumed,
        max(error_method) as error_method
    from results
    group by dataset_id, dimension, category, method
),

mortality as (
    select * from {{ ref('int_life_tables') }}
    where age is null
),

unmatched as (
    select
        dataset_id,
        sum(children) filter (where mother_age is null) / sum(children) as share
    from {{ ref('int_own_children') }}
    where dimension = 'total' and child_age < 15
    group by dataset_id
),

parities as (
    select
        dataset_id,
        dimension,
        category,
        bool_or(is_corrected) as is_corrected,
        max(share_unknown - share_moved_to_childless) as share_unknown
    from {{ ref('mean_parity') }}
    where input = 'persons' and age_from < 50
    group by dataset_id, dimension, category
),

assessed as (
    select
        categories.dataset_id,
        categories.dimension,
        categories.category,
        methods.method,
        remarks.error_method is not null as has_run,
        case
            when remarks.method is not null then concat_ws(' ', remarks.lack, mortality.lack)
            when methods.method = 'reverse_survival'
                then 'Needs the population by age and sex: supply `persons` or an `age_sex` table.'
            when methods.method = 'own_children_4p' and categories.links_input is not null
                then
                    'Needs `children_ever_born` and links for children of every age, which only '
                    || '`persons` can give: supply them in place of the `own_children` table.'
            else
                'Needs children linked to mothers: supply `persons` with `household_id` and either '
                || '`line` and `mother_line` or `relationship`'
                || if(methods.method = 'own_children', ', or an `own_children` table.', '.')
        end as lack,
        nullif(concat_ws(
            ' ',
            case
                when methods.method = 'own_children_4p'
                    then
                        'Children who are dead or away are given the ages of those at home. Where '
                        || 'grown children leave, rates are far too high, most of all in earlier '
                        || 'years; where they stay, earlier years run low. Prefer `own_children`.'
                when methods.method = 'own_children' and unmatched.share is null
                    and categories.links_input = 'own_children'
                    then
                        'The table lists no unmatched children, so rates are too low by their '
                        || 'share: add them with a blank `mother_age`.'
            end,
            case
                when methods.method = 'own_children_4p' and parities.share_unknown > 0.1
                    then
                        'Over 10% of the women of some age group have no known parity: if they '
                        || 'are mostly childless, rates are too high.'
            end,
            remarks.weakness,
            mortality.weakness
        ), '') as weakness,
        concat_ws(
            ' ',
            mortality.assumed,
            case
                when methods.method = 'reverse_survival' or categories.links_input != 'persons'
                    then null
                when datasets.has_mother_line then 'Children are linked by the mother''s line.'
                else 'Children are linked by relationship to the head, for lack of `mother_line`.'
            end,
            case
                when methods.method = 'own_children' and categories.is_mothers_attribute
                    then
                        'The category is the mother''s, and takes the unmatched share of the '
                        || 'whole population.'
                when methods.method = 'reverse_survival' and categories.is_household_level is null
                    then 'Children are taken to share their mothers'' category.'
                when methods.method = 'own_children_4p' and parities.is_corrected
                    then 'Mean parities have el-Badry''s correction.'
            end,
            remarks.assumed,
            case remarks.error_method
                when 'jackknife' then 'Errors are by the jackknife over clusters.'
                when 'poisson' then 'Errors are Poisson, for lack of `cluster_id`.'
            end
        ) as assumed
    from {{ ref('int_roster_categories') }} as categories
    cross join methods
    inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
    left join remarks using (dataset_id, dimension, category, method)
    left join parities using (dataset_id, dimension, category)
    left join unmatched using (dataset_id)
    left join mortality
        on
            categories.dataset_id = mortality.dataset_id
            and categories.dimension = mortality.dimension
            and categories.category = mortality.category
            and methods.method != 'own_children_4p'
)

select
    dataset_id,
    dimension,
    category,
    method,
    case
        when not has_run then 'not_run'
        when weakness is not null then 'flagged'
        else 'ok'
    end as status,
    if(has_run, concat_ws(' ', weakness, assumed), lack) as reason
from assessed
