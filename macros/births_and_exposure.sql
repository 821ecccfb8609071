{#
    Births and woman-years by category, cluster, period and five-year age group.

    `events` names a CTE with dataset_id, subgroup_id, cluster_id, period and age_group, and with
    births and months of exposure, weighted and unweighted. Age in month m is (m - her birth CMC)
    div 60, and the month of interview never counts.
#}
{% macro births_and_exposure(events) -%}
with by_subgroup as (
    select
        dataset_id,
        subgroup_id,
        cluster_id,
        period,
        age_group,
        sum(births) as births,
        sum(months) as months,
        cast(sum(unweighted_births) as bigint) as unweighted_births,
        cast(sum(unweighted_months) as bigint) as unweighted_months
    from {{ events }}
    group by dataset_id, subgroup_id, cluster_id, period, age_group
)

select
    by_subgroup.dataset_id,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.cluster_id,
    by_subgroup.period,
    cast(5 * by_subgroup.age_group as integer) as age_from,
    sum(by_subgroup.births) as births,
    sum(by_subgroup.months * subgroups.all_women_factor) / 12 as woman_years,
    cast(sum(by_subgroup.unweighted_births) as bigint) as unweighted_births,
    cast(sum(by_subgroup.unweighted_months) as double) / 12 as unweighted_woman_years
from by_subgroup
{{ join_subgroups('by_subgroup') }}
group by
    by_subgroup.dataset_id,
    subgroups.dimension,
    subgroups.category,
    by_subgroup.cluster_id,
    by_subgroup.period,
    by_subgroup.age_group
{%- endmacro %}
