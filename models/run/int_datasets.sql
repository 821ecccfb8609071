with available as (
    select
        dataset_id,
        list(distinct input order by input) as inputs,
        list(input || '.' || column_name order by input, column_name) as input_columns
    from {{ source('study', 'columns') }}
    group by dataset_id
)

select
    datasets.*,
    fieldwork.* exclude (dataset_id),
    coalesce(available.inputs, []) as inputs,
    coalesce(available.input_columns, []) as input_columns
from {{ source('study', 'datasets') }} as datasets
inner join {{ source('microdata', 'fieldwork') }} as fieldwork
    on datasets.dataset_id = fieldwork.dataset_id
left join available on datasets.dataset_id = available.dataset_id
