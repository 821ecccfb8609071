{% set families = [
    ref('int_birth_history_status'),
    ref('int_child_mortality_status'),
    ref('int_parity_status'),
    ref('int_parity_history_status'),
    ref('int_trend_status'),
    ref('int_roster_status'),
] %}

with statuses as (
    {% for family in families %}
        select dataset_id, dimension, category, method, status, reason
        from {{ family }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select
    statuses.dataset_id,
    datasets.population,
    statuses.dimension,
    statuses.category,
    statuses.method,
    statuses.status,
    statuses.reason
from statuses
inner join {{ ref('int_datasets') }} as datasets on statuses.dataset_id = datasets.dataset_id
