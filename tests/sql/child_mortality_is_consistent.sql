-- Probabilities lie in their intervals and between 0 and 1, a missing one has a note, and the
-- direct rates chain: surviving to five is surviving infancy and then childhood.
with estimates as (
    select
        *,
        max(probability) filter (where measure = 'infant') over period as infant,
        max(probability) filter (where measure = 'child') over period as child
    from {{ ref('child_mortality') }}
    window period as (
        partition by dataset_id, dimension, category, method, years_before_from, years_before_to
    )
)

select *
from estimates
where
    probability not between 0 and 1
    or probability not between lower and upper
    or (probability is null and note is null)
    or (measure = 'under_five' and abs(1 - probability - (1 - infant) * (1 - child)) > 1e-9)
