-- Every ratio is a share within its own interval, and no cohort is projected to lose a birth.
with ratios as (
    select dataset_id, category, parity, ppr, lower, upper
    from {{ ref('parity_progression') }}
    union all
    select dataset_id, category, parity, projected_ppr, projected_lower, projected_upper
    from {{ ref('parity_progression') }}
    union all
    select dataset_id, category, parity, ppr, lower, upper
    from {{ ref('period_parity_progression') }}
    union all
    select dataset_id, category, parity, ppr, lower, upper
    from {{ ref('interval_parity_progression') }}
)

select dataset_id, category, parity
from ratios
where ppr not between 0 and 1 or ppr not between lower and upper

union all

select dataset_id, category, parity
from {{ ref('parity_progression') }}
where cumulated_projected_ppr < cumulated_ppr - 1e-9
