{% set families = [
    ref('int_reader_findings'),
    ref('int_child_mortality_findings'),
    ref('int_parity_findings'),
    ref('int_trend_findings'),
    ref('int_roster_findings'),
    ref('int_record_findings'),
    ref('int_indicator_findings'),
] %}

with findings as (
    {% for family in families %}
        select dataset_id, dimension, category, check_name, severity, records, message
        from {{ family }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

-- A reader may notice the same thing in several inputs of a dataset.
select
    findings.dataset_id,
    datasets.population,
    findings.dimension,
    findings.category,
    findings.check_name,
    arg_max(findings.severity, list_position(['info', 'warning', 'serious'], findings.severity))
        as severity,
    cast(round(sum(findings.records)) as bigint) as records,
    string_agg(distinct findings.message, ' ' order by findings.message) as message
from findings
inner join {{ ref('int_datasets') }} as datasets on findings.dataset_id = datasets.dataset_id
group by all
