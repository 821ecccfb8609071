{{ config(materialized='ephemeral') }}

{# The column of parity_consistency that counts each fault, and what the fault is and does. #}
{% set faults = {
    'implausible_parity':
        "report more children than their age allows. Their parity is taken as unknown, since it "
        ~ "would raise mean parities and the higher progression ratios. Check for codes such as 99.",
    'more_at_home_than_surviving':
        "report more children at home than they have living. If step or foster children were "
        ~ "counted as their own, mean parities and own-children rates are too high at their ages.",
    'other_total_in_history':
        "list another number of births than their children ever born. The larger is taken as "
        ~ "their parity. Births missing from a history make its fertility rates too low.",
    'unknown_recent_births':
        "gave no usable answer on births in the last 12 months. They are taken to be like others "
        ~ "of their age; if a blank means no birth, rates from births_last_year are too high.",
    'recent_births_to_childless':
        "had a birth in the last 12 months but a parity of zero. The births count, with unknown "
        ~ "order. If parity is that before the birth, all orders and mean parities are too low.",
    'births_after_census':
        "date their last birth after the census. These births are not counted; if the `date` is "
        ~ "too early, rates from births_last_year are too low.",
} %}

with consistency as (
    select * from {{ ref('parity_consistency') }}
),

counted_faults as (
    {% for name, sentence in faults.items() %}
        select
            dataset_id,
            dimension,
            category,
            '{{ name }}' as check_name,
            case
                when {{ name }} < 5 or {{ name }} < 0.01 * women then 'info'
                when {{ name }} < 0.1 * women then 'warning'
                else 'serious'
            end as severity,
            {{ name }} as records,
            printf(
                'In `%s`, %.0f women aged 15-49 (%.1f%%) ',
                input, {{ name }}, 100 * {{ name }} / women
            ) || '{{ sentence }}' as message
        from consistency
        where {{ name }} > 0
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

unknown_parities as (
    select
        dataset_id,
        dimension,
        category,
        case
            when line.is_applied then 'childless_recorded_as_unknown' else 'unknown_parity'
        end as check_name,
        case
            when line.verdict = 'not_needed' or consistency.unknown_parity < 5 then 'info'
            when line.verdict = 'no_fit' and line.share_unknown > 0.1 then 'serious'
            else 'warning'
        end as severity,
        consistency.unknown_parity as records,
        printf('Parity is unknown for %.1f%% of women aged 15-49', 100 * line.share_unknown)
        || case line.verdict
            when 'applied'
                then printf(
                        ', mostly where many are childless, so zeros were probably left blank. '
                        || 'That makes mean parities and first-birth ratios too high, most at '
                        || 'young ages. El-Badry''s correction counts %.1f%% of all women as '
                        || 'childless instead, in parity progression, family size, rates from '
                        || 'births_last_year and Brass''s child mortality.',
                        100 * line.share_moved_to_childless
                    )
            when 'blank_is_childless'
                then
                    ', and none is recorded as childless. All of them are counted as childless; '
                    || 'if some are mothers, mean parities and first-birth ratios are too low.'
            when 'no_fit'
                then
                    ', in no pattern that el-Badry''s line fits. They are left out; if many are '
                    || 'childless, mean parities and first-birth ratios are too high.'
            else ', too few to correct. They are left out of mean parities and progression ratios.'
        end as message
    from {{ ref('el_badry') }} as line
    inner join consistency using (dataset_id, dimension, category)
    where consistency.unknown_parity > 0
),

no_childless as (
    select
        dataset_id,
        dimension,
        category,
        'no_childless_women' as check_name,
        'serious' as severity,
        consistency.women as records,
        'No woman aged 15-49 is childless. If only mothers were kept, mean parities, first-birth '
        || 'ratios and rates from births_last_year are far too high: supply all women.' as message
    from consistency
    inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
    where
        dimension = 'total'
        and consistency.mothers = consistency.women
        and consistency.women >= 200
        and not datasets.is_ever_married
),

steps_in_age as (
    select
        *,
        lag(mean_parity_corrected) over ages - mean_parity_corrected as fall,
        -- Far beyond chance, since a study makes hundreds of these comparisons.
        coalesce(
            least(sample_size, lag(sample_size) over ages) >= 100
            and fall > 3.5 * sqrt(pow(std_error, 2) + pow(lag(std_error) over ages, 2)),
            false
        ) as is_beyond_chance
    from {{ ref('mean_parity') }}
    where age_from < 50
    window ages as (partition by dataset_id, dimension, category order by age_from)
),

falling_parities as (
    select
        dataset_id,
        dimension,
        category,
        'parity_not_rising' as check_name,
        case when bool_or(is_beyond_chance) then 'warning' else 'info' end as severity,
        sum(sample_size) as records,
        'Mean parity is lower than in the age group before at ages '
        || string_agg(concat(age_from, '-', age_to - 1), ', ' order by age_from)
        || case
            when bool_or(is_beyond_chance)
                then
                    '. Unless fertility has risen, older women left out children or misstated '
                    || 'their age, which makes their progression ratios and family size too low.'
            else ', by no more than chance could explain in a sample of this size.'
        end as message
    from steps_in_age
    where fall > 0
    group by dataset_id, dimension, category
),

few_women as (
    select
        dataset_id,
        dimension,
        category,
        'few_women_for_projection' as check_name,
        'info' as severity,
        min(sample_size) as records,
        printf(
            'The smallest age group has %.0f women, where projected parity progression asks for '
            || '10,000. Its ratios are noisy, in either direction: read them with their errors.',
            min(sample_size)
        ) as message
    from {{ ref('completed_family_size') }}
    where age_from < 50
    group by dataset_id, dimension, category
    having min(sample_size) < 10000 and bool_or(not is_complete and highest_order_summed > 0)
),

found as (
    select * from counted_faults
    union all
    select * from unknown_parities
    union all
    select * from no_childless
    union all
    select * from falling_parities
    union all
    select * from few_women
)

select * from found
where dimension = 'total' or severity != 'info'
