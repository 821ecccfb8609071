-- Digits share out 100%, indices stay within their bounds or say why they are missing, and every
-- finding has a known severity and a message.
select dataset_id, 'digit_preference' as fault
from {{ ref('digit_preference') }}
group by dataset_id, dimension, category, sex
having count(*) != 10 or abs(sum(percent) - 100) > 1e-6

union all

select dataset_id, 'age_indices' as fault
from {{ ref('age_indices') }}
where
    round(whipple, 6) not between 0 and 500
    or round(myers, 6) not between 0 and 90
    or (whipple + myers is null) != (note is not null)

union all

select dataset_id, check_name as fault
from {{ ref('findings') }}
where coalesce(severity, '') not in ('info', 'warning', 'serious') or coalesce(message, '') = ''
