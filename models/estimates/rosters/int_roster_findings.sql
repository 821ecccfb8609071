{{ config(materialized='ephemeral') }}

with by_age_group as (
    select
        dataset_id,
        dimension,
        category,
        5 * (child_age // 5) as age_from,
        sum(children) as children,
        coalesce(sum(children) filter (where mother_age is null), 0) as unmatched,
        sum(sample_size) filter (where mother_age is null) as records
    from {{ ref('int_own_children') }}
    where child_age < 15
    group by all
),

unmatched as (
    select
        dataset_id,
        dimension,
        category,
        sum(records) as records,
        sum(unmatched) / sum(children) as share,
        string_agg(
            printf('%.1f%% at ages %d-%d', 100 * unmatched / children, age_from, age_from + 4),
            ', ' order by age_from
        ) as by_age
    from by_age_group
    where children > 0
    group by dataset_id, dimension, category
),

broken as (
    select
        dataset_id,
        dimension,
        category,
        sum(sample_size) as records,
        sum(share) as share,
        string_agg(sample_size || ' `' || rule || '`', ', ' order by rule) as by_rule
    from {{ ref('mother_links') }}
    where outcome = 'broken'
    group by dataset_id, dimension, category
),

given_gaps as (
    select
        dataset_id,
        dimension,
        category,
        sum(children) filter (where mother_age - child_age not between 10 and 55) as records,
        records / sum(children) as share
    from {{ source('counts', 'own_children') }}
    where mother_age is not null and child_age < 15
    group by dataset_id, dimension, category
)

select
    dataset_id,
    dimension,
    category,
    'unmatched_children' as check_name,
    case when share > 0.5 then 'serious' when share > 0.25 then 'warning' else 'info' end
        as severity,
    records,
    printf('%.1f%% of children under 15 are not matched to a mother', 100 * share)
    || ' (' || by_age || '). Own children gives them the mothers'' ages of the matched. If their '
    || 'mothers are younger, its rates are too low at young ages and too high at old ones; if '
    || 'their mothers live in another category, this one''s TFR is too high.' as message
from unmatched
where share > 0

union all

select
    dataset_id,
    dimension,
    category,
    'broken_mother_links' as check_name,
    case when share > 0.1 then 'serious' when share > 0.02 then 'warning' else 'info' end
        as severity,
    records,
    printf('%.1f%% of children under 15 have a broken link to their mother', 100 * share)
    || ' (' || by_rule || ' in `tabulations.mother_links`) and count as unmatched. This blurs the '
    || 'age pattern of own children; where the mother is missing from the roster, its TFR and that '
    || 'of reverse survival are too high. Check `household_id`, `line` and `mother_line`.'
        as message
from broken

union all

select
    dataset_id,
    dimension,
    category,
    'impossible_mother_ages' as check_name,
    case when share > 0.02 then 'warning' else 'info' end as severity,
    records,
    printf('%.1f%% of the matched children under 15 in the `own_children` table', 100 * share)
    || ' are not 10 to 55 years younger than their mothers. They are taken as given and fall '
    || 'outside ages 15-49, so own children is too low by that share. Give them a blank '
    || '`mother_age` to count them as unmatched.' as message
from given_gaps
where records > 0
