"""The report's words and tables: headlines, findings, and the status of each method."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from natalis.report import fertility, methods, mortality
from natalis.report.results import Population, totals
from natalis.report.shapes import numbers

_SEVERITIES = {"serious": 0, "warning": 1, "info": 2}
_STATUSES = {"flagged": 0, "ok": 1, "not_run": 2}
_MOST_NAMES = 6


@dataclass(frozen=True)
class Headline:
    name: str
    value: str
    unit: str
    interval: str
    source: str
    caution: str
    """The reason for which the method is flagged, if it is."""


@dataclass(frozen=True)
class Remark:
    """A finding or a status, once for all the datasets and categories that share it."""

    grade: str
    subject: str
    where: str
    text: str
    is_about_total: bool


def headlines(population: Population) -> list[Headline]:
    candidates = [("Total fertility", population.rows("total_fertility", "tfr"), fertility.TFR, 2)]
    candidates += [
        (name, mortality.current(mortality.before_age(population, months)), mortality.PER_1000, 0)
        for months, name in mortality.AGES.items()
    ]
    status = totals(population.rows("method_status"))
    flags = status[status["status"] == "flagged"].set_index(["dataset_id", "method"])["reason"]
    found = {}
    for name, rows, measure, decimals in candidates:
        if (best := methods.preferred(population, totals(rows))).empty:
            continue
        row = best.iloc[0]
        value, lower, upper = (
            "" if pd.isna(number) else f"{number * measure.scale:.{decimals}f}"
            for number in numbers(row[[measure.column, "lower", "upper"]])
        )
        interval = f"95% interval {lower} to {upper}" if lower and upper else "no interval"
        caution = flags.fillna("").get((row["dataset_id"], row["method"]), "")
        found[name] = Headline(name, value, measure.label, interval, methods.source(best), caution)
    if mortality.AGES[60] in found:
        found.pop(mortality.AGES[24], None)
    return list(found.values())


def trend_sentence(population: Population) -> str:
    trend = totals(population.rows("fertility_trend", "tfr"))
    if len(spline := fertility.best_trend(trend, trend).sort_values("year")) < 2:
        return ""
    first, last = spline.iloc[0], spline.iloc[-1]
    sentence = (
        f"On the pooled trend, fertility went from {first['tfr']:.1f} children per woman in "
        f"{first['year']} to {last['tfr']:.1f} in {last['year']}."
    )
    stalls = fertility.best_trend(totals(population.rows("fertility_stalls")), trend)
    spans = [
        str(start) if start == end else f"{start}–{end}"
        for start, end in zip(stalls["year_from"], stalls["year_to"], strict=True)
    ]
    if spans:
        sentence += f" It shows no significant decline in {_listed(spans)}."
    return sentence


def findings(population: Population) -> list[Remark]:
    """The gravest first; among equals, those about everyone and about the latest datasets."""
    rows = population.rows("findings")
    recency = {dataset: -i for i, dataset in enumerate(population.datasets.index)}
    rows = rows.iloc[rows["dataset_id"].map(recency).argsort(kind="stable")]
    remarks = _remarks(rows, "severity", "check_name", "message")
    return sorted(remarks, key=lambda r: (_SEVERITIES.get(r.grade, 0), not r.is_about_total))


def statuses(population: Population) -> list[Remark]:
    """Those of the total, and of each category whose status is not the total's."""
    rows = population.rows("method_status")
    source = ["dataset_id", "method", "status"]
    repeats_total = rows.set_index(source).index.isin(totals(rows).set_index(source).index)
    rows = rows[(rows["dimension"] == "total") | ~repeats_total]
    remarks = _remarks(rows, "status", "method", "reason")
    return sorted(
        remarks, key=lambda r: (not r.is_about_total, _STATUSES.get(r.grade, 0), r.subject)
    )


def _remarks(rows: pd.DataFrame, grade: str, subject: str, text: str) -> list[Remark]:
    places: dict[tuple[str, str, str], dict[str, list[str]]] = {}
    columns = [grade, subject, text, "dataset_id", "dimension", "category"]
    for *remark, dataset, dimension, category in rows[columns].fillna("").to_numpy():
        categories = places.setdefault(tuple(remark), {}).setdefault(dataset or "pooled", [])
        is_clear = dimension.lower() in category.lower()
        label = category if is_clear else f"{dimension}: {category}"
        categories.append("" if dimension == "total" else label)
    return [
        Remark(
            grade=remark[0],
            subject=methods.name(remark[1]),
            where=_listed(
                [
                    name if "" in split else f"{name} ({_listed(split)})"
                    for name, split in at.items()
                ]
            ),
            text=remark[2],
            is_about_total=any("" in split for split in at.values()),
        )
        for remark, at in places.items()
    ]


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 2], f"{len(names) - _MOST_NAMES + 2} more"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
