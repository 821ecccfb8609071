"""Seconds that dbt spends on the trend models: one huge survey, and many ordinary ones.

python benchmarks/trend_speed.py [FOLDER]
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from natalis.simulate import Scenario, simulate_survey

SCENARIO = Scenario(tfr={1960: 6.5, 2020: 3.0})
TABULATIONS = ("micro_births_exposure", "micro_cluster_cohorts", "micro_cluster_births")


def huge_survey(folder: Path) -> list[dict[str, Any]]:
    survey = simulate_survey(SCENARIO, 2020.5, women=726_000, clusters=19_000, regions=36)
    survey.women["wealth"] = np.random.default_rng(0).integers(1, 6, len(survey.women))
    by = ["residence", "region", "education", "wealth"]
    return [{"id": "huge", "by": by, **survey.write(folder, "huge")}]


def yearly_surveys(folder: Path, count: int) -> list[dict[str, Any]]:
    datasets = []
    for year in range(2020 - count, 2020):
        survey = simulate_survey(SCENARIO, year + 0.5, women=7_500, clusters=300, seed=year)
        files = survey.write(folder, f"s{year}")
        datasets.append({"id": f"s{year}", "population": "P", "by": ["residence"], **files})
    return datasets


def report(name: str, datasets: list[dict[str, Any]], folder: Path) -> None:
    study, out = folder / f"{name}.yml", folder / name
    study.write_text(yaml.safe_dump({"datasets": datasets}), encoding="utf-8")
    subprocess.run(
        [sys.executable, "-m", "dbt.cli.main", "--quiet", "run", "--select", "+int_trends"]
        + ["--threads", "1", "--target-path", str(out / "target"), "--log-path", str(out / "logs")],
        cwd=Path(__file__).parents[1],
        env={**os.environ, "NATALIS_STUDY": str(study), "NATALIS_OUT": str(out)},
        check=True,
    )
    results = json.loads((out / "target" / "run_results.json").read_text())["results"]
    seconds = {each["unique_id"].split(".")[-1]: each["execution_time"] for each in results}
    counting = sum(seconds[model] for model in TABULATIONS)
    print(f"{name}: counting {counting:.1f} s, fits and jackknife {seconds['int_trends']:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(sys.argv[1] if len(sys.argv) > 1 else temporary).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        report("19000_clusters", huge_survey(folder), folder)
        surveys = yearly_surveys(folder, 50)
        for count in (10, 50):
            report(f"{count}_surveys", surveys[-count:], folder)
