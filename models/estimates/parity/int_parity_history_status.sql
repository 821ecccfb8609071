{{ config(materialized='ephemeral') }}

with results as (
    select
        dataset_id,
        dimension,
        category,
        'period_parity_progression' as method,
        count(ppr) as ratios,
        max(note) filter (where years_before_from = 0) as note
    from {{ ref('period_parity_progression') }}
    group by all

    union all

    select
        dataset_id,
        dimension,
        category,
        method,
        count(ppr) as ratios,
        'No ratio at parity '
        || string_agg(parity, ', ' order by parity) filter (where ppr is null and parity <= 3)
        || ': see its note.' as note
    from {{ ref('interval_parity_progression') }}
    group by all
),

methods (method, assumption) as (
    values
    (
        'period_parity_progression',
        'Progression later than 15 years after a birth is left out. Women too old to be '
        || 'interviewed are taken to be like the oldest who were.'
    ),
    (
        'srinivasan',
        'Births of each order are taken to have come in an even flow for 30 years, and to end at '
        || 'age 45. Ratios are too high where births have grown in number.'
    ),
    (
        'yadava_bhattacharya',
        'Births of each order are taken to have come in an even flow for 10 years, and no interval '
        || 'to be longer. Ratios are too high where births have grown in number.'
    )
),

histories as (
    select * from {{ ref('parity_consistency') }}
    where input = 'women'
),

assessed as (
    select
        dataset_id,
        dimension,
        category,
        method,
        case
            when results.ratios > 0 then null
            -- Whatever stops fertility rates from birth histories stops these too.
            when rates.status = 'not_run' then rates.reason
            when histories.incomplete_histories > 0.1 * histories.mothers
                then
                    'Needs whole birth histories: over 10% of mothers have an undated birth, or '
                    || 'fewer births listed than children ever born.'
            when usable.dataset_id is null then 'Needs the histories of women up to age 45 or so.'
            when method = 'srinivasan'
                then 'Needs 15 intervals of each kind at some parity, some of women over 45.'
            when method = 'yadava_bhattacharya'
                then 'Needs 15 open and 15 closed intervals at some parity, that imply a ratio.'
            else coalesce(results.note, 'No woman was at risk of a birth in the last 10 years.')
        end as lack,
        concat_ws(
            ' ',
            results.note,
            case
                when histories.incomplete_histories > 0.01 * histories.mothers
                    then printf(
                            '%.0f mothers with partial histories are left out, lowering ratios.',
                            histories.incomplete_histories
                        )
            end,
            case
                when method = 'period_parity_progression' and not dimensions.has_own_factor
                    then 'This dimension has no all-women factor of its own; the total''s was used.'
            end
        ) as weakness,
        methods.assumption as assumed
    from (
        select dataset_id, dimension, category, status, reason, 'women' as input
        from {{ ref('int_birth_history_status') }}
    ) as rates
    cross join methods
    left join results using (dataset_id, dimension, category, method)
    left join histories using (dataset_id, dimension, category, input)
    left join {{ ref('int_usable_histories') }} as usable using (dataset_id, dimension, category)
    left join {{ source('study', 'dimensions') }} as dimensions using (dataset_id, dimension, input)
)

select
    dataset_id,
    dimension,
    category,
    method,
    {{ status_and_reason() }}
from assessed
