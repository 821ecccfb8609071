{{ config(materialized='ephemeral') }}

with compared as (
    select
        *,
        count(ratio) over (partition by population) as surveys,
        -- One faulty survey pulls the pool that its neighbours are compared with.
        abs(z_score) = max(abs(z_score)) over (partition by population) as is_clearest
    from {{ ref('survey_departures') }}
    where dimension = 'total' and year is null
)

select
    compared.dataset_id,
    compared.dimension,
    compared.category,
    'survey_departure' as check_name,
    case
        -- One clean survey in twenty is two errors from the others.
        when abs(compared.z_score) < 3.3 then 'info'
        when shifts.ratio is null and (compared.is_clearest or compared.surveys = 2) then 'warning'
        else 'info'
    end as severity,
    null as records,
    printf(
        'In %d-%d, this survey''s TFR is %.0f%% %s that of the other surveys (ratio %.2f, 95%% '
        || 'interval %.2f to %.2f). ',
        compared.year_from,
        compared.year_to,
        100 * abs(compared.ratio - 1),
        case when compared.ratio < 1 then 'below' else 'above' end,
        compared.ratio,
        compared.lower,
        compared.upper
    ) || case
        when shifts.ratio is not null
            then 'The model `spline_adjusted` corrects its level; `annual` and `spline` do not.'
        when compared.surveys = 2
            then
                'With two surveys, the data cannot tell which is wrong. The pooled trend lies '
                || 'between them: name the one that you doubt in `level_shift`.'
        when compared.is_clearest
            then
                'It pulls the pooled trend the same way. See quality.survey_departures: a steady '
                || 'gap calls for `level_shift`, a recent one for `cutoff_year` or `drop_years`.'
        else 'Another survey departs more clearly and may be the cause: look at that one first.'
    end as message
from compared
left join {{ ref('trend_corrections') }} as shifts
    on
        compared.dataset_id = shifts.dataset_id
        and shifts.dimension = 'total'
        and shifts.correction = 'level_shift'
where abs(compared.ratio - 1) > 0.05 and abs(compared.z_score) > 1.959964
