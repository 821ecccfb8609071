"""Gather each population's figures and remarks, and fill the page's template."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from natalis.report import ages, downloads, fertility, mortality, parity, remarks, summary
from natalis.report.drawing import Canvas, canvas
from natalis.report.results import Population, read_results
from natalis.report.shapes import Figure

MOST_PANELS = 150
"""Bounds the time and size of a huge study's report. Figures beyond it are offered as CSV only."""

_TOPICS = {
    "Fertility": fertility.figures,
    "Parity progression": parity.figures,
    "Child mortality": mortality.figures,
    "Age and sex": ages.figures,
}


@dataclass(frozen=True)
class Exhibit:
    figure: Figure
    drawings: list[Markup]
    simulation_mark: str
    csv_link: str
    csv_name: str


@dataclass(frozen=True)
class Chapter:
    population: Population
    headlines: list[summary.Headline]
    trend: str
    findings: list[remarks.Remark]
    statuses: list[remarks.Remark]
    topics: dict[str, list[Exhibit]]
    failures: list[str]


def write_report(results: Path, target: Path) -> None:
    published = read_results(results)
    allowance = MOST_PANELS // max(1, len(published.populations))
    with canvas() as surface:
        chapters = [_chapter(one, surface, allowance) for one in published.populations]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["prose"] = _prose
    page = templates.get_template("report.html").render(
        chapters=chapters,
        settings=published.settings,
        inputs=published.inputs.to_dict("records"),
    )
    target.write_text(page, encoding="utf-8")


def _chapter(population: Population, surface: Canvas, allowance: int) -> Chapter:
    figures: dict[str, list[Figure]] = {}
    failures = []
    for topic, describe in _TOPICS.items():
        try:
            figures[topic] = list(describe(population))
        except Exception as error:  # A fault in a plot must not cost the user the whole build.
            failures.append(f"{topic} could not be plotted, through a fault in natalis: {error!r}")
            logging.getLogger(__name__).warning("%s: %s", population.name, failures[-1])
    # Totals come before categories, and the first figure is drawn whatever the allowance.
    drawn: set[int] = set()
    every_figure = [figure for own in figures.values() for figure in own]
    for figure in sorted(every_figure, key=lambda figure: figure.is_by_category):
        if len(figure.panels) <= allowance or not drawn:
            drawn.add(id(figure))
            allowance -= len(figure.panels)

    def exhibit(figure: Figure) -> Exhibit:
        panels = figure.panels if id(figure) in drawn else []
        is_simulated = figure.data["dataset_id"].map(population.datasets["is_simulated"])
        pooled = population.datasets["is_simulated"].any()
        return Exhibit(
            figure,
            [Markup(surface.draw(panel)) for panel in panels],
            population.simulation_mark(figure.data),
            downloads.csv_link(figure.data.assign(is_simulated=is_simulated.fillna(pooled))),
            downloads.file_name(population.name, figure.title),
        )

    return Chapter(
        population,
        summary.headlines(population),
        summary.trend_sentence(population),
        remarks.findings(population),
        remarks.statuses(population),
        {topic: [exhibit(figure) for figure in own] for topic, own in figures.items() if own},
        failures,
    )


def _prose(text: str) -> Markup:
    """Reasons and messages put the names of settings and columns between backticks."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))
