{# The life tables of each category, as the roster methods' functions take them. #}
{% macro life_tables_by_category() -%}
    select
        dataset_id,
        dimension,
        category,
        list({
            'years_before_from': years_before_from,
            'sex': sex,
            'age': age,
            'person_years': person_years,
            'five_year_person_years': five_year_person_years
        }) as cells
    from {{ ref('int_life_tables') }}
    where age is not null
    group by dataset_id, dimension, category
{%- endmacro %}


{# The rows of a CTE with the columns of int_own_children, as one list for each category. #}
{% macro links_by_category(links) -%}
    select
        dataset_id,
        dimension,
        category,
        list({
            'cluster_id': cluster_id,
            'mother_age': mother_age,
            'child_age': child_age,
            'children': children,
            'sample_size': sample_size
        }) as cells
    from {{ links }}
    group by dataset_id, dimension, category
{%- endmacro %}


{# Likewise for a CTE with the columns of int_population. #}
{% macro population_by_category(persons) -%}
    select
        dataset_id,
        dimension,
        category,
        list({
            'cluster_id': cluster_id,
            'is_women': sex = 'female',
            'age_from': age_from,
            'age_to': age_to,
            'persons': persons,
            'sample_size': sample_size
        }) as cells
    from {{ persons }}
    where age_from is not null
    group by dataset_id, dimension, category
{%- endmacro %}
