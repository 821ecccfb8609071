with rates as (
    select * from {{ ref('int_parity_estimates') }}
    where measure in ('asfr', 'tfr', 'gfr', 'mean_age')
),

-- A crude rate needs whole households, with their men, children and old people.
women_per_person as (
    select
        counts.dataset_id,
        counts.dimension,
        counts.category,
        sum(counts.persons) filter (where counts.sex = 'female' and counts.age between 15 and 44)
        / sum(counts.persons) filter (where counts.sex = 'both') as share
    from {{ ref('population') }} as counts
    left join {{ source('study', 'dimensions') }} as dimensions using (dataset_id, input, dimension)
    where counts.input = 'persons' and (counts.dimension = 'total' or dimensions.is_household_level)
    group by all
    having bool_or(counts.sex = 'male') and min(counts.age_from) = 0 and max(counts.age_from) >= 50
),

measures as (
    select * from rates

    union all

    select
        rates.* replace (
            'cbr' as measure,
            rates.value * women_per_person.share as value,
            rates.std_error * women_per_person.share as std_error
        )
    from rates
    inner join women_per_person using (dataset_id, dimension, category)
    where rates.measure = 'gfr' and rates.input = 'persons'
)

select
    dataset_id,
    dimension,
    category,
    'births_last_year' as method,
    0 as years_before_from,
    1 as years_before_to,
    measure,
    age_from,
    value,
    std_error,
    error_method,
    births,
    women as woman_years,
    sample_size,
    nullif(concat_ws(
        ' ',
        note,
        case
            when {{ is_el_badry_applied('el_badry') }}
                then 'The women include those whom el-Badry''s correction finds childless.'
        end
    ), '') as note
from measures
