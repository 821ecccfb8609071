with ages as (
    select
        dataset_id,
        dimension,
        category,
        sex,
        {% for name, first, last in [('whipple', 23, 62), ('whipple_23_47', 23, 47)] %}
            {% set in_range = 'age between ' ~ first ~ ' and ' ~ last %}
            case
                when count(*) filter (where {{ in_range }}) = {{ last - first + 1 }}
                    then
                        500 * sum(persons) filter (where {{ in_range }} and age % 5 = 0)
                        / nullif(sum(persons) filter (where {{ in_range }}), 0)
            end as {{ name }},
            sum(sample_size) filter (where {{ in_range }}) as {{ name }}_sample_size,
        {% endfor %}
        min(age_from) as youngest,
        max(age_to) - 1 as oldest,
        count(*) filter (where age between 10 and 79) as single_ages,
        bool_or(age is null and age_to > 10 and age_from < 80) as has_groups
    from {{ ref('int_covered_ages') }}
    group by dataset_id, dimension, category, sex
),

open_groups as (
    select dataset_id, dimension, category, sex, min(age_from) as open_age
    from {{ ref('population') }}
    where age_from is not null and age_to is null
    group by all
),

digits as (
    select
        dataset_id,
        dimension,
        category,
        sex,
        age_from as myers_age_from,
        age_to as myers_age_to,
        sum(abs(deviation)) / 2 as myers_available_ages
    from {{ ref('digit_preference') }}
    group by all
),

ratio_departures as (
    select
        *,
        abs(sex_ratio - lag(sex_ratio) over by_age) as sex_ratio_step,
        case when age_from < 70 then abs(age_ratio_un - 100) end as age_ratio_departure
    from {{ ref('age_sex_ratios') }}
    where sex != 'both' and age_from <= 70
    window by_age as (partition by dataset_id, dimension, category, sex order by age_from)
),

-- Three times the sex ratio score, plus the age ratio score of each sex.
accuracy as (
    select
        dataset_id,
        dimension,
        category,
        'both' as sex,
        3 * avg(sex_ratio_step) + 2 * avg(age_ratio_departure) as age_sex_accuracy
    from ratio_departures
    group by all
    having count(sex_ratio_step) = 2 * 14 and count(age_ratio_departure) = 2 * 13
),

sexes as (
    select unnest(['male', 'female', 'both']) as sex
),

indices as (
    select
        *,
        case when myers_age_from = 10 and myers_age_to = 80 then myers_available_ages end as myers
    from {{ ref('int_categories') }}
    cross join sexes
    left join ages using (dataset_id, dimension, category, sex)
    left join open_groups using (dataset_id, dimension, category, sex)
    left join digits using (dataset_id, dimension, category, sex)
    left join accuracy using (dataset_id, dimension, category, sex)
)

select
    dataset_id,
    population,
    dimension,
    category,
    sex,
    whipple,
    case
        when whipple < 105 then 'highly accurate'
        when whipple < 110 then 'fairly accurate'
        when whipple < 125 then 'approximate'
        when whipple < 175 then 'rough'
        when whipple >= 175 then 'very rough'
    end as whipple_grade,
    myers,
    whipple_23_47,
    myers_available_ages,
    myers_age_from,
    myers_age_to,
    age_sex_accuracy,
    case
        when whipple is not null then whipple_sample_size
        when whipple_23_47 is not null then whipple_23_47_sample_size
    end as sample_size,
    case
        when whipple is null and myers is null
            then 'Whipple''s index needs single ages 23-62, and Myers''s 10-79, but '
        when myers is null then 'Myers''s index needs single ages 10-79, but '
        when whipple is null then 'Whipple''s index needs single ages 23-62, but '
    end || case
        when youngest is null then 'the dataset does not count these people by age.'
        when has_groups then 'ages are given in groups.'
        when open_age < 80 then printf('ages from %d are an open group.', open_age)
        when youngest > 10 or oldest < 79
            then printf('the data cover ages %d-%d.', youngest, oldest)
        when single_ages < 70 then 'the table skips some of them.'
        else 'nobody in this category has those ages.'
    end as note
from indices
