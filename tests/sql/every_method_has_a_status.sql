-- Every category has a known status and a reason for every method.
select
    categories.*,
    methods.method
from {{ ref('int_categories') }} as categories
cross join {{ ref('methods') }} as methods
left join {{ ref('method_status') }} as statuses
    on
        categories.dataset_id = statuses.dataset_id
        and categories.dimension = statuses.dimension
        and categories.category = statuses.category
        and methods.method = statuses.method
where
    coalesce(statuses.status, '') not in ('ok', 'flagged', 'not_run')
    or (statuses.status != 'ok' and coalesce(statuses.reason, '') = '')
