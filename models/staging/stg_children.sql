{{ config(materialized='microdata_view') }}

with fates as (
    select dataset_id, alive, age_at_death_months, count(*) as births
    from {{ ref('stg_births') }}
    group by dataset_id, alive, age_at_death_months
),

-- Without both columns, the few children with a value would pass for all of them.
datasets_with_survival as (
    select dataset_id
    from fates
    group by dataset_id
    having count(alive) > 0 and count(age_at_death_months) > 0
),

children as (
    select
        births.*,
        births.interview_cmc - births.birth_cmc as months_since_birth,
        case
            when births.alive is not null then not births.alive
            when births.age_at_death_months is not null then true
        end as is_dead
    from {{ ref('stg_births') }} as births
    inner join datasets_with_survival on births.dataset_id = datasets_with_survival.dataset_id
    where births.is_usable
),

flagged as (
    select
        *,
        case
            when is_dead is null then 'survival_unknown'
            when not is_dead and age_at_death_months is not null then 'alive_with_age_at_death'
            when not is_dead then null
            when coalesce(age_at_death_months, -1) < 0 then 'age_at_death_unknown'
            when age_at_death_months > months_since_birth then 'death_after_interview'
        end as problem
    from children
),

-- Ages from ten years up are one group: no method tells them apart.
known_deaths as (
    select
        dataset_id,
        least(age_at_death_months, 120) as age_at_death_months,
        sum(births) as deaths
    from fates
    where not alive and age_at_death_months >= 0
    group by dataset_id, least(age_at_death_months, 120)
),

-- How the known deaths are spread over the ages that a child born so long ago could have reached.
likely_ages as (
    select
        known_deaths.dataset_id,
        reached.months,
        known_deaths.age_at_death_months,
        cast(known_deaths.deaths as double)
        / sum(known_deaths.deaths) over (partition by known_deaths.dataset_id, reached.months)
            as share
    from known_deaths
    cross join {{ integers(0, 120, 'months') }} as reached
    where known_deaths.age_at_death_months <= reached.months
),

keyed as (
    select
        *,
        case
            when problem in ('age_at_death_unknown', 'death_after_interview')
                then least(months_since_birth, 120)
        end as months_to_spread_over
    from flagged
)

select
    keyed.dataset_id,
    keyed.subgroup_id,
    keyed.cluster_id,
    keyed.woman_id,
    keyed.sex,
    keyed.assisted_delivery,
    keyed.months_since_birth,
    keyed.is_dead,
    case
        when keyed.months_to_spread_over is not null
            then coalesce(likely_ages.age_at_death_months, 0)
        when keyed.is_dead then keyed.age_at_death_months
    end as age_at_death_months,
    keyed.problem,
    coalesce(likely_ages.share, 1) as share,
    coalesce(likely_ages.share, 1) * keyed.weight as weight
from keyed
left join likely_ages
    on
        keyed.dataset_id = likely_ages.dataset_id
        and keyed.months_to_spread_over = likely_ages.months
