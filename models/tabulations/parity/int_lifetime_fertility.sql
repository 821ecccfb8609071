select
    dataset_id,
    input,
    dimension,
    category,
    jackknife_group as cluster_id,
    age_from,
    sum(women + never_married_women) as all_women,
    sum(case when parity is null or is_implausible then women else 0 end) as women_parity_unknown,
    sum(case when parity = 0 then women else 0 end + never_married_women) as childless_women,
    sum(case when is_implausible then 0 else coalesce(parity * women, 0) end) as all_children_born,
    sum(case when is_implausible then 0 else women_with_survival end + never_married_women)
        as women,
    sum(case when is_implausible then 0 else coalesce(parity * women_with_survival, 0) end)
        as children_ever_born,
    sum(case when is_implausible then 0 else children_surviving end) as children_surviving,
    sum(case when is_implausible then 0 else unweighted_with_survival end) as unweighted_women,
    sum(case when is_implausible then 0 else coalesce(parity * unweighted_with_survival, 0) end)
        as unweighted_children_ever_born,
    sum(more_surviving_than_born) as more_surviving_than_born,
    sum(more_at_home_than_surviving) as more_at_home_than_surviving
from {{ ref('micro_parity') }}
group by dataset_id, input, dimension, category, jackknife_group, age_from
