with single_ages as (
    select * from {{ ref('int_covered_ages') }}
    where age between 10 and 79
),

whole_decades as (
    select dataset_id, dimension, category, sex, age // 10 * 10 as decade
    from single_ages
    group by all
    having count(*) = 10
),

spans as (
    select
        dataset_id,
        dimension,
        category,
        sex,
        min(decade) as span_from,
        max(decade) + 10 as span_to
    from whole_decades
    group by all
    having count(*) >= 3 and 10 * count(*) = max(decade) + 10 - min(decade)
),

-- Myers's blend: d + 1 times in all decades but the last, 9 - d times in all but the first.
weighted as (
    select
        *,
        age % 10 as digit,
        case when age < span_to - 10 then age % 10 + 1 else 0 end
        + case when age >= span_from + 10 then 9 - age % 10 else 0 end as blend
    from single_ages
    inner join spans using (dataset_id, dimension, category, sex)
    where age >= span_from and age < span_to
),

blended as (
    select
        dataset_id,
        dimension,
        category,
        sex,
        digit,
        span_from,
        span_to,
        sum(blend * persons) as blended_persons,
        sum(sample_size) as sample_size
    from weighted
    group by all
),

shares as (
    select
        *,
        100 * blended_persons / nullif(sum(blended_persons) over digits, 0) as percent
    from blended
    window digits as (partition by dataset_id, dimension, category, sex)
)

select
    shares.dataset_id,
    datasets.population,
    shares.dimension,
    shares.category,
    shares.sex,
    shares.digit,
    shares.percent,
    shares.percent - 10 as deviation,
    shares.blended_persons,
    shares.span_from as age_from,
    shares.span_to as age_to,
    shares.sample_size
from shares
inner join {{ ref('int_datasets') }} as datasets on shares.dataset_id = datasets.dataset_id
where shares.percent is not null
