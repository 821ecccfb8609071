with age_groups as (
    select
        dataset_id,
        dimension,
        category,
        sex,
        min(age_from) as age_from,
        sum(persons) as persons,
        sum(sample_size) as sample_size
    from {{ ref('int_covered_ages') }}
    where age_from // 5 = (age_to - 1) // 5
    group by dataset_id, dimension, category, sex, age_from // 5
    having sum(age_to - age_from) = 5
),

with_neighbours as (
    select
        *,
        case
            when count(*) over three_groups = 3 then sum(persons) over three_groups
        end as persons_in_three_groups,
        sum(persons) filter (where sex = 'male') over sexes as males,
        sum(persons) filter (where sex = 'female') over sexes as females
    from age_groups
    window
        three_groups as (
            partition by dataset_id, dimension, category, sex
            order by age_from range between 5 preceding and 5 following
        ),
        sexes as (partition by dataset_id, dimension, category, age_from)
)

select
    dataset_id,
    datasets.population,
    dimension,
    category,
    sex,
    age_from,
    age_from + 5 as age_to,
    persons,
    300 * persons / nullif(persons_in_three_groups, 0) as age_ratio,
    200 * persons / nullif(persons_in_three_groups - persons, 0) as age_ratio_un,
    100 * males / nullif(females, 0) as sex_ratio,
    sample_size
from with_neighbours
inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
