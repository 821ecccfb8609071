{{ config(materialized='microdata_view') }}

with last_months as (
    select dataset_id, max(delivery_cmc) as last_cmc
    from {{ source('microdata', 'deliveries') }}
    group by dataset_id
),

register as (
    select
        deliveries.*,
        coalesce(fieldwork.date_cmc, last_months.last_cmc) - deliveries.delivery_cmc as months_ago
    from {{ source('microdata', 'deliveries') }} as deliveries
    inner join {{ source('microdata', 'fieldwork') }} as fieldwork
        on deliveries.dataset_id = fieldwork.dataset_id
    inner join last_months on deliveries.dataset_id = last_months.dataset_id
    where deliveries.previous_child_alive is not null
)

select
    dataset_id,
    subgroup_id,
    cluster_id,
    weight,
    assisted_delivery,
    previous_child_alive,
    coalesce(months_ago, 0) as months_since_delivery,
    case when birth_interval_months > 0 then birth_interval_months end as interval_months,
    case
        when months_ago is null then 'delivery_undated'
        when months_ago < 0 then 'delivery_after_date'
        when months_ago >= 60 then 'delivery_before_window'
    end as problem
from register
