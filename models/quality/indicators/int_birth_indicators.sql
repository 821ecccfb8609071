{{ config(materialized='ephemeral') }}

with sexes as (
    select
        dataset_id,
        dimension,
        category,
        100 * coalesce(sum(births) filter (where sex = 1), 0)
        / sum(births) filter (where sex = 2) as sex_ratio,
        sum(sample_size) as sample_size
    from {{ ref('micro_births_by_year') }}
    where sex is not null
    group by dataset_id, dimension, category
),

births as (
    select dataset_id, dimension, category, year, births, sample_size
    from {{ ref('micro_births_by_year') }}

    union all

    select dataset_id, dimension, category, year, births, births as sample_size
    from {{ source('counts', 'births_exposure') }}
    anti join {{ ref('micro_births_by_year') }} using (dataset_id)
),

last_years as (
    select dataset_id, max(year) as last_year from births
    group by dataset_id
),

cutoffs as (
    select
        dataset_id,
        coalesce(
            cast(trends.settings -> 'cutoff_year' as map (varchar, integer))[dataset_id],
            datasets.cutoff_year
        ) as stated_year,
        case
            when datasets.has_births
                then (coalesce(datasets.first_interview_cmc, datasets.date_cmc) - 1) // 12 + 1900
            else last_years.last_year + 1
        end as survey_year,
        coalesce(stated_year, survey_year - 5) as cutoff_year
    from {{ ref('int_datasets') }} as datasets
    inner join last_years using (dataset_id)
    left join {{ source('study', 'trends') }} as trends using (population)
),

-- The fall from the year before the cut-off to the year after it, less the trend that the two
-- outer years show. Each displaced birth adds two to it.
steps as (
    select
        dataset_id,
        dimension,
        category,
        cutoffs.cutoff_year,
        cutoffs.stated_year is null as is_assumed,
        100 * sum(
            births.births * case births.year - cutoffs.cutoff_year
                when -2 then -1 / 3 when -1 then 1 when 0 then -1 when 1 then 1 / 3
            end
        ) / nullif(sum(births.births) / 2, 0) as percent_moved,
        sum(births.sample_size) as sample_size
    from births
    inner join cutoffs using (dataset_id)
    where
        births.year - cutoffs.cutoff_year between -2 and 1
        and cutoffs.cutoff_year + 1 < cutoffs.survey_year
    group by all
    having count(distinct births.year) = 4
)

select
    dataset_id,
    dimension,
    category,
    'sex_ratio_at_birth' as check_name,
    'all births' as detail,
    sex_ratio as value,
    {{ sex_ratio_error('sex_ratio', 'sample_size') }} as std_error,
    102 as usual_from,
    107 as usual_to,
    'warning' as severity,
    null as records,
    sample_size,
    printf(
        'The birth histories have %.0f boys for 100 girls, where 102 to 107 is usual. Unless '
        || 'parents select by sex, %s were omitted: fertility is too low, and so is child '
        || 'mortality if those omitted had died.',
        sex_ratio,
        case when sex_ratio > 105 then 'girls' else 'boys' end
    ) as message
from sexes

union all

select
    dataset_id,
    dimension,
    category,
    'displaced_births' as check_name,
    'cut-off ' || cutoff_year || case when is_assumed then ', assumed' else '' end as detail,
    percent_moved as value,
    100 * sqrt(20 / 9 / sample_size) as std_error,
    null as usual_from,
    3 as usual_to,
    case when percent_moved >= 25 then 'serious' else 'warning' end as severity,
    percent_moved / 100 * sample_size / 4 as records,
    sample_size,
    printf(
        'About %.0f%% of the births of %d seem displaced to the year before, across the health '
        || 'module''s cut-off%s. Fertility is too low from %d and too high just before, which '
        || 'exaggerates a decline; so is child mortality, if dead children were moved more often. '
        || 'Set `cutoff_year` or `drop_years` under `trends` to correct the pooled trend.',
        percent_moved,
        cutoff_year,
        case when is_assumed then ' (assumed to be five years before the survey)' else '' end,
        cutoff_year
    ) as message
from steps
