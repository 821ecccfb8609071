"""Print the tables of docs/validation.md: `python benchmarks/validation.py RESULTS EXPECTED`."""

import argparse
from pathlib import Path

import duckdb
import pandas as pd

TOPICS = {
    "birth_history": "Fertility from birth histories",
    "trend": "Pooled trends",
    "reverse_survival": "Reverse survival",
    "own_children": "Own children",
    "parity": "Parity progression",
    "child_mortality": "Child mortality",
    "quality": "Age indices and corrected parities",
    "formats": "Counts read from files",
}
# Each label names a column, and the conditions that pick its one expected value for the total.
HEADLINES = {
    "DHS model survey, TFR 0-3 years before": ("tfr", "'dhs_model'", "years_before_to = 3"),
    "... its standard error": ("std_error", "total_fertility", "'dhs_model'", "to = 3"),
    "... its GFR": ("gfr", "'dhs_model'", "years_before_to = 3"),
    "Ever-married sample, TFR": ("tfr", "'ever_married'"),
    "DHS model survey, infant mortality": (
        "probability",
        "'synthetic_cohort'",
        "before_to = 5 and age_from_months = 0 and age_to_months = 12 ",
    ),
    "DHS model survey, under-five mortality": (
        "probability",
        "'synthetic_cohort'",
        "before_to = 5 and age_from_months = 0 and age_to_months = 60 ",
    ),
    "Kenya 1998, q(2) by life table": ("probability", "'kenya_1998'", "'actuarial'", "= 24 "),
    "Kenya 1998, q(2) from preceding births": (
        "probability",
        "'kenya_1998'",
        "'preceding_birth'",
        "before_to = 2 ",
    ),
    "Kenya 1999, TFR from births last year": ("tfr", "'kenya_1999'"),
    "Kenya 2009, TFR from births last year": ("tfr", "'kenya_2009'"),
    "Kenya 1999, projected ratio to a first birth at 25-29": (
        "projected_ppr",
        "'kenya_1999'",
        "age_from = 25 and parity = 0 ",
    ),
    "Cambodia 2008, reverse survival, latest year": ("tfr", "'cambodia_2008'", "before_to = 1 "),
    "Cambodia 2008, reverse survival, 15th year": ("tfr", "'cambodia_2008'", "before_to = 15 "),
    "Kenya 2019, Whipple's index": ("whipple", "'kenya_2019'", "sex = 'both'"),
    "Kenya 2019, Myers's index": ("myers", "'kenya_2019'", "sex = 'both'"),
}


def compare(results: Path, expected: Path) -> pd.DataFrame:
    values = pd.read_csv(expected)
    with duckdb.connect(results, read_only=True) as warehouse:
        values["ours"] = [
            warehouse.sql(f'select "{row.column}" from {row.table} where {row.where}').fetchall()[
                0
            ][0]
            for row in values.itertuples()
        ]
    values["gap"] = (values["ours"] - values["expected"]).abs()
    return values


def headline_rows(values: pd.DataFrame) -> list[str]:
    totals = values[values["where"].str.contains("dimension = 'total'")]
    lines = []
    for label, (column, *conditions) in HEADLINES.items():
        [row] = [
            row
            for row in totals[totals["column"] == column].itertuples()
            if all(condition in f"{row.table} {row.where} " for condition in conditions)
        ]
        lines.append(f"| {label} | {row.ours:.4g} | {row.expected:.4g} | {row.source} |")
    return lines


def summary_rows(values: pd.DataFrame) -> list[str]:
    lines = []
    for topic, label in TOPICS.items():
        rows = values[values["topic"] == topic]
        held = (rows["gap"] <= rows["tolerance"]).sum()
        largest = (100 * rows["gap"] / rows["expected"].abs())[rows["expected"] != 0].max()
        lines.append(f"| {label} | {held} of {len(rows)} | {largest:.1f}% |")
    return lines


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="results.duckdb of the reference study")
    parser.add_argument("expected", type=Path, help="its expected.csv")
    options = parser.parse_args()
    compared = compare(options.results, options.expected)
    print(*headline_rows(compared), "", *summary_rows(compared), sep="\n")
