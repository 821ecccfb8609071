{{ config(materialized='ephemeral') }}

with categories as (
    select
        categories.dataset_id,
        categories.dimension,
        categories.category,
        datasets.is_ever_married,
        datasets.is_mothers_only,
        not dimensions.has_own_factor as lacks_own_factor,
        max(inputs.input) filter (where inputs.gives_parity) as parity_input,
        max(inputs.input) filter (where inputs.gives_births) as births_input,
        bool_or(inputs.is_from_dates and inputs.gives_births) as is_from_dates,
        max(inputs.why_blank_is_no_birth) filter (where inputs.gives_births) as why_no_birth
    from {{ ref('int_categories') }} as categories
    inner join {{ ref('int_datasets') }} as datasets using (dataset_id)
    left join {{ ref('int_parity_inputs') }} as inputs using (dataset_id, dimension)
    left join {{ source('study', 'dimensions') }} as dimensions
        on
            categories.dataset_id = dimensions.dataset_id
            and categories.dimension = dimensions.dimension
            and dimensions.input = 'women'
    group by all
),

results as (
    select
        dataset_id,
        dimension,
        category,
        count(value) filter (where measure = 'asfr') as rates,
        count(value) filter (where measure = 'ppr') as ratios,
        count(value) filter (where measure = 'projected_ppr' and age_from < 45) as projections,
        max(note) filter (where measure = 'tfr') as tfr_note,
        max(value) filter (where measure = 'tfr') as tfr,
        max(error_method) filter (where measure in ('tfr', 'ppr')) = 'jackknife' as has_clusters,
        min(sample_size) filter (where measure = 'mean_parity' and age_from < 50) as fewest_women,
        max(el_badry) as verdict
    from {{ ref('int_parity_estimates') }}
    group by all
),

answers as (
    select
        dataset_id,
        dimension,
        category,
        max(unknown_recent_births / nullif(women, 0)) as share_silent,
        bool_or(childless = 0 and mothers = women and women >= 200) as has_only_mothers
    from {{ ref('parity_consistency') }}
    group by all
),

sentences as (
    select
        *,
        case
            when is_mothers_only
                then 'A births file lacks the childless: supply the women''s file as `women`.'
            when is_ever_married and verdict is null
                then 'An ever-married sample needs all-women factors: map `all_women_factor`.'
        end as lacks_women,
        case
            when parity_input is null
                then
                    'Needs women by age and parity: map `children_ever_born` for `persons`, or '
                    || 'supply birth histories or a `parity` table, with this dimension.'
            when coalesce(ratios, 0) = 0 then 'No woman here is 15 or over with a known parity.'
        end as lacks_parity,
        case
            when births_input is null
                then
                    'Needs births in the last 12 months: map `births_last_year`, or '
                    || '`last_birth_year` and `last_birth_month` with a `date`, for `persons`; or '
                    || 'supply birth histories or a `parity` table of them, with this dimension.'
            when coalesce(rates, 0) = 0
                then 'No five-year age group of 15-49 here has answers on recent births.'
        end as lacks_births,
        case
            when verdict = 'applied'
                then 'Parities are corrected by el-Badry''s method: see quality.el_badry.'
            when verdict = 'blank_is_childless'
                then 'No woman is recorded as childless, so a blank parity is read as zero.'
            when verdict = 'no_fit' and parity_input is not null
                then
                    'Over 2% of some age group have no usable parity, and el-Badry''s line does '
                    || 'not fit: they are taken to be like the others of their age.'
            when has_only_mothers and not is_ever_married
                then 'No woman is childless: if only mothers were kept, estimates are far too high.'
        end as on_parities,
        case
            when why_no_birth is not null
                then 'A blank answer is read as no birth, since ' || why_no_birth || '.'
            when share_silent > 0.02
                then printf(
                        '%.0f%% of women gave no answer on recent births, and are taken to be like '
                        || 'others of their age.', 100 * share_silent
                    )
        end as on_births,
        case
            when lacks_own_factor
                then 'This dimension has no all-women factor of its own; the total''s was used.'
        end as on_factors,
        case
            when is_ever_married then 'Never-married women are taken to be childless.'
        end as on_marriage,
        case
            when has_clusters then 'Errors are by the jackknife over clusters.'
            when coalesce(parity_input, births_input) = 'parity'
                then 'Errors take the table''s figures as unweighted counts.'
            else 'Errors are from unweighted counts, for lack of `cluster_id`.'
        end as on_errors
    from categories
    left join results using (dataset_id, dimension, category)
    left join answers using (dataset_id, dimension, category)
),

assessed as (
    select
        dataset_id,
        dimension,
        category,
        'births_last_year' as method,
        case when lacks_births is not null then coalesce(lacks_women, lacks_births) end as lack,
        concat_ws(
            ' ', tfr_note, on_births, on_factors,
            case when parity_input = births_input then on_parities end
        ) as weakness,
        concat_ws(
            ' ',
            'From `' || births_input || '`, by age at the census or interview.',
            case
                when is_from_dates
                    then
                        'The date of the last birth misses a second twin, and counts the census '
                        || 'month of the year before for its days inside the twelve months.'
                when births_input = 'women' then 'Births are those of months 1 to 12 before it.'
            end,
            case
                when share_silent > 0 and on_births is null
                    then 'The few who gave no answer are taken to be like others of their age.'
            end,
            on_marriage,
            on_errors
        ) as assumed
    from sentences

    union all

    select
        dataset_id,
        dimension,
        category,
        'parity_progression' as method,
        case when lacks_parity is not null then coalesce(lacks_women, lacks_parity) end as lack,
        concat_ws(
            ' ', on_parities, on_factors,
            case when fewest_women < 125 then 'Some age group has fewer than 125 women.' end
        ) as weakness,
        concat_ws(
            ' ', 'From `' || parity_input || '`. Ratios under age 45 are incomplete.',
            on_marriage, on_errors
        ) as assumed
    from sentences

    union all

    select
        dataset_id,
        dimension,
        category,
        'projected_parity_progression' as method,
        case
            when coalesce(lacks_parity, lacks_births) is not null
                then coalesce(lacks_women, lacks_parity, lacks_births)
            when parity_input != births_input
                then 'Needs parity and births in the last 12 months from the same file or table.'
            when tfr is null then 'Needs rates at every age from 15 to 49. ' || tfr_note
            when projections = 0 then 'Too few births of known order in the last 12 months.'
        end as lack,
        concat_ws(
            ' ',
            case
                when fewest_women < 10000
                    then printf(
                            'The smallest age group has %.0f women; the method asks for 10,000.',
                            fewest_women
                        )
            end,
            on_parities, on_births, on_factors
        ) as weakness,
        concat_ws(
            ' ', 'The last 12 months'' rates by age and order are taken to hold from now on.',
            on_marriage, on_errors
        ) as assumed
    from sentences
)

select
    dataset_id,
    dimension,
    category,
    method,
    {{ status_and_reason() }}
from assessed
