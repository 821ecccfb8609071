-- The jackknife subtracts clusters from totals that are counted apart, so the two must agree.
with by_subgroup as (
    select dataset_id, subgroup_id, sum(births) as births
    from {{ ref('micro_cluster_births') }}
    group by dataset_id, subgroup_id
),

clusters as (
    select by_subgroup.dataset_id, sum(by_subgroup.births) as births
    from by_subgroup
    inner join {{ source('microdata', 'subgroups') }} as subgroups using (dataset_id, subgroup_id)
    where subgroups.dimension = 'total'
    group by by_subgroup.dataset_id
    having count(subgroups.all_women_factor) = count(*)
),

totals as (
    select dataset_id, sum(births) as births
    from {{ ref('micro_births_exposure') }}
    where dimension = 'total'
    group by dataset_id
)

select totals.*
from totals
inner join clusters using (dataset_id)
where abs(totals.births - clusters.births) > 1e-9 * totals.births
