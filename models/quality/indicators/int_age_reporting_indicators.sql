{{ config(materialized='ephemeral') }}

-- Both sexes where the dataset has them, and the standard ages where it covers them.
with heaping as (
    select
        *,
        coalesce(whipple, whipple_23_47) as heaping_index,
        case when whipple is null then '23-47' else '23-62' end as ages
    from {{ ref('age_indices') }}
    where whipple_23_47 is not null
    qualify row_number() over (
            partition by dataset_id, dimension, category order by whipple is null, sex
        ) = 1
),

digits as (
    select
        *,
        sum(sample_size) over (partition by dataset_id, dimension, category, sex) as all_digits
    from {{ ref('digit_preference') }}
    qualify sex = min(sex) over (partition by dataset_id, dimension, category)
),

by_sex as (
    select
        dataset_id,
        dimension,
        category,
        sex,
        input,
        sum(persons) as persons,
        sum(sample_size) as sample_size,
        coalesce(sum(persons) filter (where age_from is null), 0) as without_age,
        coalesce(sum(sample_size) filter (where age_from is null), 0) as sample_without_age
    from {{ ref('population') }}
    where input != 'women'
    group by all
),

-- A table may give some ages for both sexes together only; those persons do not lack a sex.
by_age as (
    select
        dataset_id,
        dimension,
        category,
        sum(case sex when 'both' then persons else -persons end) as without_sex,
        sum(case sex when 'both' then sample_size else -sample_size end) as sample_without_sex
    from {{ ref('population') }}
    group by dataset_id, dimension, category, input, age_from, age_to
    having input = 'persons' or count(*) = 3
),

everyone as (
    select * from by_sex
    qualify row_number() over (
            partition by dataset_id, dimension, category order by persons desc, sex asc
        ) = 1
),

unknowns as (
    select
        dataset_id,
        dimension,
        category,
        'age' as item,
        100 * without_age / nullif(persons, 0) as percent,
        sample_without_age as records,
        sample_size
    from everyone

    union all

    select
        dataset_id,
        dimension,
        category,
        'sex' as item,
        -- Rounding hides the noise of subtracting sums of weights.
        round(100 * greatest(sum(by_age.without_sex), 0) / nullif(everyone.persons, 0), 6)
            as percent,
        greatest(sum(by_age.sample_without_sex), 0) as records,
        everyone.sample_size
    from by_age
    inner join everyone using (dataset_id, dimension, category)
    group by dataset_id, dimension, category, everyone.persons, everyone.sample_size
)

select
    dataset_id,
    dimension,
    category,
    'age_heaping' as check_name,
    'ages ' || ages || ', ' || replace(sex, 'both', 'both sexes') as detail,
    heaping_index as value,
    500 * sqrt(0.2 * 0.8 / sample_size) as std_error,
    null as usual_from,
    110 as usual_to,
    case when heaping_index >= 175 then 'serious' else 'warning' end as severity,
    sample_size * (heaping_index - 100) / 500 as records,
    sample_size,
    printf(
        'Ages heap on 0 and 5: Whipple''s index over ages %s is %.0f, where 100 is no heaping. '
        || 'Women are rounded up into the next age group, which makes fertility schedules too old. '
        || 'If children''s ages heap too, reverse survival and own children are too high 5 and 10 '
        || 'years back and too low on either side: read them over several years.',
        ages,
        heaping_index
    ) as message
from heaping

union all

select
    dataset_id,
    dimension,
    category,
    'digit_preference' as check_name,
    'digit ' || digit as detail,
    percent as value,
    -- Uneven blending weights add about a fifth to the binomial error.
    120 * sqrt(0.1 * 0.9 / all_digits) as std_error,
    null as usual_from,
    11.5 as usual_to,
    'warning' as severity,
    all_digits * deviation / 100 as records,
    all_digits as sample_size,
    printf(
        '%.1f%% of ages end in %d, against 10%% expected, as when ages are worked out from round '
        || 'years of birth. Reverse survival and own children are too high for the years in which '
        || 'children of such ages were born, and too low on either side.',
        percent,
        digit
    ) as message
from digits
where digit % 5 != 0

union all

select
    dataset_id,
    dimension,
    category,
    'unknown_' || item as check_name,
    'all persons' as detail,
    percent as value,
    -- The total's share is a fact about the file, whatever its size.
    case when dimension != 'total' then 100 * sqrt(0.02 * 0.98 / sample_size) end as std_error,
    null as usual_from,
    case when dimension = 'total' then 0 else 2 end as usual_to,
    case when percent >= 10 then 'serious' when percent >= 2 then 'warning' else 'info' end
        as severity,
    records,
    sample_size,
    printf(
        '%s of persons %s',
        case when percent < 0.01 then 'Under 0.01%' else printf('%.2f%%', percent) end,
        case item
            when 'age'
                then
                    'have no known age, and count neither as children nor as women. Reverse '
                    || 'survival and own children are too low if they are mostly children, and '
                    || 'too high if mostly women.'
            else
                'are recorded as neither male nor female. They count as children but not as '
                || 'women, so reverse survival is too high by up to that share.'
        end
    ) as message
from unknowns
