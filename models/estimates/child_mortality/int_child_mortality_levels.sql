with estimates as (
    select
        mortality.*,
        coalesce(datasets.settings ->> '$.mortality.family', 'west') as study_family
    from {{ ref('child_mortality') }} as mortality
    inner join {{ ref('int_datasets') }} as datasets on mortality.dataset_id = datasets.dataset_id
    where mortality.dimension != 'child_sex' and mortality.probability > 0
),

levels as (
    select
        *,
        probability as q5
    from estimates
    where
        measure = 'under_five'
        and not is_unreliable
        -- Ten years would count the two five-year periods again.
        and years_before_to - years_before_from <= 5
        -- Trussell gave no coefficients for the UN's pattern, and West is the nearest to it.
        and (family is null or family = replace(study_family, 'un_general', 'west'))

    union all

    select
        * replace (study_family as family),
        under_five_from_under_two(study_family, probability)[1]['q5'] as q5
    from (
        select *
        from estimates
        where method = 'preceding_birth'
        -- The shortest window, whose children were the least selected by a long wait.
        qualify
            years_before_to
            = min(years_before_to) over (partition by dataset_id, dimension, category)
    ) as shortest
)

select
    dataset_id,
    dimension,
    category,
    method,
    list_position(['synthetic_cohort', 'actuarial', 'brass_trussell', 'preceding_birth'], method)
        as preference,
    reference_date,
    (years_before_from + years_before_to) / 2 as years_before,
    q5,
    family,
    sample_size,
    is_small_sample
from levels
where q5 > 0 and q5 < 1
