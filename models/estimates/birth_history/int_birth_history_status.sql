with recent as (
    select
        dataset_id,
        dimension,
        category,
        value as tfr,
        error_method,
        note
    from {{ ref('int_birth_history_fertility') }}
    where measure = 'tfr' and years_before_to = 3
),

assessed as (
    select
        categories.dataset_id,
        categories.dimension,
        categories.category,
        case
            when datasets.is_mothers_only
                then
                    'A births file lacks the childless women, so it cannot give exposure. '
                    || 'Supply the women''s file (DHS: the individual recode) as `women`.'
            when not list_contains(datasets.inputs, 'women')
                then 'Needs birth histories: supply `women` and their `births`.'
            when not list_contains(datasets.input_columns, 'women.birth_cmc')
                then 'Needs each woman''s date of birth: map `birth_cmc` for `women`.'
            when not list_contains(datasets.input_columns, 'women.interview_cmc')
                and datasets.date is null
                then 'Needs the date of interview: map `interview_cmc`, or give a `date`.'
            when not datasets.has_births
                then 'Needs the date of each birth: supply `births` with `birth_cmc`.'
            when categories.dimension != 'total' and dimensions.dimension is null
                then 'The women''s file does not have this dimension: map it in its `columns`.'
            when recent.dataset_id is null and datasets.is_ever_married
                then 'An ever-married sample needs all-women factors: map `all_women_factor`.'
            when recent.dataset_id is null
                then 'No woman of this category was aged 15-49 before her interview.'
        end as lack,
        concat_ws(
            ' ',
            case
                when not dimensions.has_own_factor
                    then
                        'This dimension has no all-women factor of its own, so the total''s was '
                        || 'used: rates are too high where women marry later than average, '
                        || 'and too low where they marry earlier.'
            end,
            short.shortfall || ' Rates are too low for every period that they do not cover.',
            recent.note
        ) as weakness,
        concat_ws(
            ' ',
            case
                when datasets.is_ever_married
                    then
                        'Ever-married sample: exposure is multiplied by all-women factors, '
                        || 'and never-married women are taken to be childless.'
            end,
            case recent.error_method
                when 'jackknife' then 'Errors are by the jackknife over clusters.'
                when 'poisson' then 'Errors are Poisson, for lack of `cluster_id`.'
            end
        ) as assumed
    from {{ ref('int_categories') }} as categories
    inner join {{ ref('int_datasets') }} as datasets on categories.dataset_id = datasets.dataset_id
    left join {{ source('study', 'dimensions') }} as dimensions
        on
            categories.dataset_id = dimensions.dataset_id
            and categories.dimension = dimensions.dimension
            and dimensions.input = 'women'
    left join {{ ref('int_short_histories') }} as short on categories.dataset_id = short.dataset_id
    left join recent
        on
            categories.dataset_id = recent.dataset_id
            and categories.dimension = recent.dimension
            and categories.category = recent.category
)

select
    dataset_id,
    dimension,
    category,
    'birth_history' as method,
    {{ status_and_reason() }}
from assessed
