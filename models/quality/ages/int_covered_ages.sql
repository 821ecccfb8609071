-- Microdata have no row for an age that nobody has, whether by chance or because it was not
-- listed. Within the ages that the dataset covers such a gap is a zero; outside them it is unknown.
with listed as (
    select
        dataset_id,
        input,
        sex,
        min(age) as youngest,
        max(age) as oldest
    from {{ ref('population') }}
    where input != 'age_sex' and dimension = 'total' and age_to is not null
    group by dataset_id, input, sex
),

-- A sex with young children is taken to be listed from birth, and one with the old as far as the
-- other. A survey of women ends at 49 whatever a stray date says.
by_sex as (
    select
        dataset_id,
        input,
        sex,
        case
            when input = 'women' then greatest(youngest, 15)
            when youngest < 5 then 0
            else youngest
        end as youngest,
        case
            when input = 'women' then least(oldest, 49)
            when oldest > 65 then max(oldest) over (partition by dataset_id)
            else oldest
        end as oldest
    from listed
),

covered as (
    select
        dataset_id,
        sex,
        case
            when sex = 'both' then max(youngest) over (partition by dataset_id) else youngest
        end as youngest,
        case
            when sex = 'both' then min(oldest) over (partition by dataset_id) else oldest
        end as oldest
    from by_sex
),

categories as (
    select distinct dataset_id, dimension, category from {{ ref('population') }}
),

grid as (
    select
        categories.*,
        covered.sex,
        cast(unnest(generate_series(covered.youngest, covered.oldest)) as integer) as age
    from categories
    inner join covered on categories.dataset_id = covered.dataset_id
)

select
    dataset_id,
    dimension,
    category,
    sex,
    age,
    age as age_from,
    age + 1 as age_to,
    coalesce(counts.persons, 0) as persons,
    coalesce(counts.sample_size, 0) as sample_size
from grid
left join {{ ref('population') }} as counts using (dataset_id, dimension, category, sex, age)

union all

select dataset_id, dimension, category, sex, age, age_from, age_to, persons, sample_size
from {{ ref('population') }}
where input = 'age_sex' and age_to is not null and persons is not null
