{% set groups = [
    ref('int_age_reporting_indicators'),
    ref('int_age_structure_indicators'),
    ref('int_birth_indicators'),
    ref('int_schedule_indicators'),
] %}

with measured as (
    {% for group in groups %}
        select * from {{ group }}
        {% if not loop.last %}union all by name{% endif %}
    {% endfor %}
),

-- Kish's factor: how much uneven weights add to the variance of a count.
weighting as (
    select
        dataset_id,
        sum(records) * sum(squared_weights) / power(sum(weights), 2) as factor
    from {{ ref('micro_record_checks') }}
    where input != 'births'
    group by dataset_id, input
    qualify row_number() over (partition by dataset_id order by factor desc) = 1
),

scored as (
    select
        measured.* exclude (std_error),
        measured.std_error * case
            -- The errors of rates allow for the weights already.
            when check_name in ('schedule_trough', 'late_fertility') then 1
            else sqrt(coalesce(weighting.factor, 1))
        end as weighted_error,
        greatest(usual_from - value, value - usual_to) as excess,
        excess / nullif(weighted_error, 0) as z_score,
        -- Chance passes this bound in under 1 of 2,000 datasets, however many tests share it.
        sqrt(11 + 2 * ln(
            count(*) over (partition by dataset_id, check_name, dimension = 'total')
        )) as critical_z
    from measured
    left join weighting using (dataset_id)
    where isfinite(value)
),

judged as (
    select
        *,
        excess > 0 and coalesce(z_score >= critical_z, true) as is_clear
    from scored
    qualify row_number() over (
            partition by dataset_id, dimension, category, check_name
            order by z_score desc, detail asc
        ) = 1
)

select
    dataset_id,
    dimension,
    category,
    check_name,
    detail,
    value,
    weighted_error as std_error,
    cast(usual_from as double) as usual_from,
    cast(usual_to as double) as usual_to,
    z_score,
    critical_z,
    case
        when is_clear then severity
        when dimension = 'total' and z_score >= 2 then 'info'
    end as severity,
    cast(sample_size as double) as sample_size,
    records,
    message || case when is_clear then '' else ' In a sample of this size it may be chance.' end
        as message
from judged
