"""How the report names, marks and ranks the methods."""

import pandas as pd

from natalis.report.results import Population
from natalis.report.shapes import GREY, PALETTE, Style

# In order of preference for a headline: the fewer its assumptions, the earlier a method comes.
_FERTILITY = {
    "birth_history": "birth history",
    "own_children": "own children",
    "reverse_survival": "reverse survival",
    "births_last_year": "births in the last year",
    "own_children_4p": "own children, four-parameter",
}
_MORTALITY = {
    "synthetic_cohort": "synthetic cohort",
    "actuarial": "actuarial life table",
    "brass_trussell": "Brass-Trussell",
    "preceding_birth": "preceding birth",
    "preceding_birth_assisted": "preceding birth, assisted deliveries",
}
_NAMES = _FERTILITY | _MORTALITY
_RANKS = {method: rank for family in (_FERTILITY, _MORTALITY) for rank, method in enumerate(family)}
_MARKERS = "os^DvP"
_YEARS_THAT_COUNT_AS_LATEST = 2
_USUAL_PERIOD_YEARS = 3


def name(method: str) -> str:
    return _NAMES.get(method, method.replace("_", " "))


def rank(method: str) -> int:
    return _RANKS.get(method, len(_MARKERS) - 1)


def marker(method: str) -> str:
    return _MARKERS[rank(method)]


def style(method: str) -> Style:
    return Style(PALETTE[rank(method)], marker(method))


def key(methods: pd.Series) -> list[tuple[str, Style]]:
    """For figures in which colour stands for something else."""
    return [
        (name(method), Style(GREY, marker(method), line=""))
        for method in sorted(methods.unique(), key=rank)
    ]


def latest_periods(rows: pd.DataFrame) -> pd.DataFrame:
    """Each dataset's and method's latest period; of several, the one nearest three years long.

    Estimates for a point in time are all kept, since that point differs between categories.
    """
    source = ["dataset_id", "method"]
    period = [*source, "years_before_from", "years_before_to"]
    periods = rows[period].drop_duplicates()
    length = periods["years_before_to"] - periods["years_before_from"]
    periods = periods.assign(misfit=(length - _USUAL_PERIOD_YEARS).abs())
    chosen = periods.sort_values(["years_before_from", "misfit"], kind="stable")
    is_chosen = rows.set_index(period).index.isin(
        chosen.drop_duplicates(source).set_index(period).index
    )
    return rows[is_chosen | (rows["years_before_from"] == rows["years_before_to"])]


def preferred(population: Population, rows: pd.DataFrame) -> pd.DataFrame:
    """The latest period of the most direct method, among the datasets of the last two years."""
    rows = latest_periods(rows)
    if rows.empty:
        return rows
    date = rows["dataset_id"].map(population.datasets["date"]).fillna(0)
    sources = rows.assign(
        is_old=date < date.max() - _YEARS_THAT_COUNT_AS_LATEST,
        rank=rows["method"].map(rank),
        age=-date,
    )
    best = sources.sort_values(["is_old", "rank", "age"], kind="stable").iloc[0]
    return rows[(rows["dataset_id"] == best["dataset_id"]) & (rows["method"] == best["method"])]


def method_and_period(rows: pd.DataFrame) -> str:
    """Of rows that share both, such as "birth history, 2017.5 to 2020.5"."""
    row, dates = rows.iloc[0], rows["reference_date"].dropna()
    method = name(row["method"])
    if isinstance(family := row.get("family"), str):
        method += f" ({family.title()} family)"
    if dates.empty:
        return f"{method}, date unknown"
    middle, years = dates.median(), row["years_before_to"] - row["years_before_from"]
    # The preceding birth technique's period is that of the deliveries, not of the deaths.
    if pd.isna(years) or years == 0 or row["method"].startswith("preceding_birth"):
        return f"{method}, around {middle:.1f}"
    return f"{method}, {middle - years / 2:.1f} to {middle + years / 2:.1f}"


def source(rows: pd.DataFrame) -> str:
    return f"{rows['dataset_id'].iloc[0]}, {method_and_period(rows)}"
