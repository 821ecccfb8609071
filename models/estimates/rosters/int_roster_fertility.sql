{{ config(materialized='ephemeral') }}

select * from {{ ref('int_reverse_survival_results') }}
where measure is not null

union all

select * from {{ ref('int_own_children_results') }}
where measure is not null

union all

select * from {{ ref('int_own_children_4p_results') }}
where measure is not null
