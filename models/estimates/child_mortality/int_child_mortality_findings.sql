{{ config(materialized='ephemeral') }}

with problems (problem, severity, message) as (
    values
    (
        'age_at_death_unknown', 'warning',
        'These dead children have no age at death. Each is spread over the ages at which the '
        || 'other children died, up to the age it would have reached. If they died younger '
        || 'than the others, infant mortality is too low.'
    ),
    (
        'death_after_interview', 'warning',
        'The age at death of these children falls after the interview. They count as dead, at '
        || 'the ages at which the other children died. Check that `age_at_death_months` is in '
        || 'months and holds no code for unknown, or child mortality is at the wrong ages.'
    ),
    (
        'survival_unknown', 'warning',
        'It is not known whether these children are alive, so they are left out of child '
        || 'mortality. It is too low if they died more often than others, and too high if '
        || '`alive` is blank for the living.'
    ),
    (
        'alive_with_age_at_death', 'warning',
        'These children are reported alive but have an age at death. They count as alive; '
        || 'child mortality is too low if they are not.'
    ),
    (
        'delivery_undated', 'info',
        'These deliveries have no date. They are placed at the dataset''s date and count in '
        || 'both windows, so the preceding birth estimates may be dated too late.'
    ),
    (
        'delivery_after_date', 'warning',
        'These deliveries fall after the dataset''s date and are left out of the preceding '
        || 'birth estimates. Set `date` to the register''s last month to count them.'
    ),
    (
        'delivery_before_window', 'info',
        'These deliveries are five years or more before the dataset''s date, so neither window '
        || 'of the preceding birth technique counts them.'
    )
),

record_problems as (
    select
        checks.dataset_id,
        checks.dimension,
        checks.category,
        checks.problem as check_name,
        problems.severity,
        sum(checks.records) as records,
        problems.message
    from {{ ref('micro_child_record_checks') }} as checks
    inner join problems on checks.problem = problems.problem
    where checks.dimension = 'total'
    group by all
),

deaths_by_month as (
    select dataset_id, dimension, category, age_at_death_months as age_months, records as deaths
    from {{ ref('micro_child_record_checks') }}
    where age_at_death_months is not null

    union all

    -- Only a table by single months can show heaping: there the row for 15 ends that for 14.
    select dataset_id, dimension, category, age_months, dead as deaths
    from {{ source('counts', 'child_survival') }}
    anti join {{ ref('micro_child_record_checks') }} using (dataset_id, dimension)
    where age_months between 10 and 15
    qualify count(*) over (partition by dataset_id, dimension, category) = 6 and age_months < 15
),

around_first_birthday as (
    select
        dataset_id,
        dimension,
        category,
        sum(deaths) filter (where age_months = 12) as at_12,
        coalesce(sum(deaths) filter (where age_months != 12), 0) / 4 as usual
    from deaths_by_month
    group by dataset_id, dimension, category
),

-- Without heaping, month 12 has a fifth of the five months' deaths. Half as many again as its
-- neighbours is worth reporting, and four binomial errors keep chance out of small categories.
heaped as (
    select *
    from around_first_birthday
    where at_12 > 1.5 * usual and at_12 >= 10 and 2 * (at_12 - usual) > 4 * sqrt(at_12 + 4 * usual)
    qualify dimension = 'total' or not bool_or(dimension = 'total') over (partition by dataset_id)
),

more_surviving as (
    select dataset_id, input, sum(more_surviving_than_born) as women
    from {{ ref('int_lifetime_fertility') }}
    where dimension = 'total'
    group by dataset_id, input
)

select * from record_problems

union all

select
    dataset_id,
    dimension,
    category,
    'deaths_heaped_at_12_months' as check_name,
    'warning' as severity,
    at_12 as records,
    printf(
        '%.0f deaths are reported at 12 months, against a mean of %.1f at 10, 11, 13 and 14. ',
        at_12, usual
    )
    || 'Some of them were infants, so infant mortality is too low and mortality at ages 1-4 too '
    || 'high. Under-two and under-five mortality are hardly affected.' as message
from heaped

union all

select
    dataset_id,
    'total' as dimension,
    'total' as category,
    'more_surviving_than_born' as check_name,
    'warning' as severity,
    sum(women) as records,
    'These women report more children surviving than ever born, and are left out of the share of '
    || 'children dead. If the two answers were swapped, `brass_trussell` is too low.' as message
from more_surviving
where women > 0
group by dataset_id
