"""What `natalis build` prints when it is done."""

from pathlib import Path

import duckdb

from natalis.publish import REPORT, RESULTS

_LATEST_ESTIMATES = """
with candidates as (
    select
        dataset_id, method, 'TFR' as measure, reference_date, tfr as value, lower, upper,
        -- Single years are noisy, so three years are preferred.
        (years_before_from, abs(years_before_to - years_before_from - 3)) as rank
    from estimates.total_fertility
    where dimension = 'total' and tfr is not null

    union all

    select
        dataset_id, method, 'q(' || age_to_months // 12 || ') per 1,000', reference_date,
        1000 * probability, 1000 * lower, 1000 * upper,
        (-age_to_months, coalesce(years_before_to, 0) + coalesce(mother_age_from, 0))
    from estimates.child_mortality
    where dimension = 'total' and age_from_months = 0 and age_to_months in (24, 60)
        and probability is not null and not is_unreliable
        and coalesce(family, 'west') = 'west' and coalesce(mother_age_from, 25) >= 25
)

select
    dataset_id || case when is_simulated then ' (simulated)' else '' end,
    measure,
    method || case when status = 'flagged' then ' *' else '' end,
    coalesce(printf('%.1f', reference_date), ''),
    printf(if(measure = 'TFR', '%.2f', '%.0f'), value),
    coalesce(printf(if(measure = 'TFR', '%.2f-%.2f', '%.0f-%.0f'), lower, upper), '')
from candidates
inner join run.datasets using (dataset_id)
left join (from quality.method_status where dimension = 'total') using (dataset_id, method)
qualify row_number() over (partition by dataset_id, method order by rank, reference_date desc) = 1
order by position, measure, method
"""
_HEADER = ("dataset", "measure", "method", "date", "estimate", "95% interval")


def headlines(out: Path) -> str:
    with duckdb.connect(out / RESULTS, read_only=True) as results:
        estimates = results.sql(_LATEST_ESTIMATES).fetchall()
        findings = dict(
            results.sql("select severity, count(*) from quality.findings group by 1").fetchall()
        )
    lines = _aligned([_HEADER, *estimates]) if estimates else ["No method could run."]
    if not estimates or any(method.endswith("*") for _, _, method, *_ in estimates):
        lines.append(f"{'* Flagged: ' if estimates else ''}quality.method_status says why.")
    by_severity = (f"{findings.get(name, 0)} {name}" for name in ("serious", "warning", "info"))
    return "\n".join(
        [
            *lines,
            "",
            f"Findings: {sum(findings.values())} ({', '.join(by_severity)}), in quality.findings",
            f"Results:  {out / RESULTS}",
            f"Report:   {out / REPORT}",
        ]
    )


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
