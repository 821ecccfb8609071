{{ config(materialized='ephemeral') }}

with fitted as (
    select
        dataset_id,
        dimension,
        category,
        term as status,
        note as reason
    from {{ ref('int_trends') }}
    where kind = 'status'
),

assessed as (
    select
        histories.dataset_id,
        histories.dimension,
        histories.category,
        fitted.status,
        fitted.reason,
        list_contains(datasets.inputs, 'births_exposure') as is_table,
        case
            when not dimensions.has_own_factor and not is_table
                then 'This dimension has no all-women factor, so the total''s was used.'
        end as factor_note,
        case
            when is_table then 'The given table is taken as unweighted sample counts.'
        end as table_note,
        case
            when is_table then 'The `births_exposure` table has no counts for this category.'
            when histories.status = 'not_run'
                then histories.reason || ' A `births_exposure` table would also serve.'
            else 'No woman of this category was aged 15-49 before the year of the survey.'
        end as lack
    from {{ ref('int_birth_history_status') }} as histories
    inner join {{ ref('int_datasets') }} as datasets on histories.dataset_id = datasets.dataset_id
    left join {{ source('study', 'dimensions') }} as dimensions
        on
            histories.dataset_id = dimensions.dataset_id
            and histories.dimension = dimensions.dimension
            and dimensions.input = 'women'
    left join fitted
        on
            histories.dataset_id = fitted.dataset_id
            and histories.dimension = fitted.dimension
            and histories.category = fitted.category
)

select
    dataset_id,
    dimension,
    category,
    'trend' as method,
    case
        when status = 'ok' and factor_note is not null then 'flagged'
        else coalesce(status, 'not_run')
    end as status,
    case
        when status is null then lack
        when status = 'not_run' then reason
        else concat_ws(' ', factor_note, reason, table_note)
    end as reason
from assessed
