{{ config(materialized='tabulation') }}

{% set weighted = [
    'women', 'women_without_answer', 'births', 'women_with_survival', 'children_surviving'
] %}
{% set unweighted = [
    'unweighted_women', 'unweighted_without_answer', 'unweighted_with_survival',
    'more_surviving_than_born', 'more_at_home_than_surviving', 'other_total_in_history',
    'incomplete_histories', 'births_after_census', 'old_last_births'
] %}

with women as (
    select
        *,
        5 * (least(age, 65) // 5) as age_from,
        -- The childless are seldom asked further questions, and need not be.
        case when parity = 0 then coalesce(births_last_year, 0) else births_last_year end as births,
        case
            when children_surviving <= parity then children_surviving
            when parity = 0 and children_surviving is null then 0
        end as consistent_surviving
    from {{ ref('stg_parities') }}
),

by_subgroup as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        age_from,
        parity,
        sum(weight) as women,
        sum(case when births is null then weight else 0 end) as women_without_answer,
        sum(weight * coalesce(births, 0)) as births,
        sum(case when consistent_surviving is null then 0 else weight end) as women_with_survival,
        sum(weight * coalesce(consistent_surviving, 0)) as children_surviving,
        sum(coalesce(births, 0)) as unweighted_births,
        count(*) as unweighted_women,
        count(*) - count(births) as unweighted_without_answer,
        count(consistent_surviving) as unweighted_with_survival,
        count(*) filter (where children_surviving > parity) as more_surviving_than_born,
        count(*) filter (
            where children_at_home > coalesce(children_surviving, parity)
        ) as more_at_home_than_surviving,
        count(*) filter (where has_other_total_in_history) as other_total_in_history,
        count(*) filter (where has_incomplete_history) as incomplete_histories,
        count(*) filter (where has_birth_after_census) as births_after_census,
        count(*) filter (where has_old_last_birth) as old_last_births
    from women
    group by dataset_id, subgroup_id, cluster_id, age_from, parity
),

jackknife_groups as (
    {{ jackknife_groups('by_subgroup') }}
),

by_category as (
    select
        by_subgroup.dataset_id,
        subgroups.input,
        subgroups.dimension,
        subgroups.category,
        jackknife_groups.jackknife_group,
        by_subgroup.age_from,
        by_subgroup.parity,
        sum(by_subgroup.women * (subgroups.all_women_factor - 1)) as never_married_women,
        {% for name in weighted %}
            sum(by_subgroup.{{ name }}) as {{ name }},
        {% endfor %}
        {% for name in unweighted %}
            cast(sum(by_subgroup.{{ name }}) as integer) as {{ name }},
        {% endfor %}
        sum(by_subgroup.unweighted_births) as unweighted_births
    from by_subgroup
    left join jackknife_groups
        on
            by_subgroup.dataset_id = jackknife_groups.dataset_id
            and by_subgroup.cluster_id = jackknife_groups.cluster_id
    {{ join_subgroups('by_subgroup') }}
    where subgroups.all_women_factor is not null
    group by
        by_subgroup.dataset_id,
        subgroups.input,
        subgroups.dimension,
        subgroups.category,
        jackknife_groups.jackknife_group,
        by_subgroup.age_from,
        by_subgroup.parity
)

select
    *,
    {{ is_implausible_parity('parity', 'age_from + 5') }} as is_implausible
from by_category
