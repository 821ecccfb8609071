"""Count the findings that clean simulated data raise: `python benchmarks/false_alarms.py`."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import duckdb
import yaml

from natalis.simulate import Scenario, simulate_census, simulate_survey

SCENARIOS = (
    Scenario(tfr=6.5, q5=0.15),
    Scenario(tfr={1985: 6.8, 2020: 4.0}, q5={1980: 0.16, 2020: 0.07}, urban_fertility_ratio=0.8),
    Scenario(tfr={1980: 7.2, 1998: 4.9, 2008: 4.9, 2022: 3.3}, education_fertility_ratio=0.85),
    Scenario(tfr=1.8, mean_age=30, q5=0.01),
)
WOMEN = (500, 2_000, 8_000)
PERSONS = (5_000, 30_000, 150_000)
DIMENSIONS = ("residence", "region", "education")
DATE = 2015.5


def datasets(folder: Path, seed: int) -> list[dict[str, Any]]:
    """Two surveys and a census of one population, each split into 15 categories."""
    scenario, size = SCENARIOS[seed % len(SCENARIOS)], seed % len(WOMEN)
    inputs = {
        f"survey_{seed}_{back}": simulate_survey(
            scenario, DATE - back, WOMEN[size], seed=100 * back + seed, regions=10
        )._asdict()
        for back in (0, 6)
    }
    census = simulate_census(scenario, DATE, PERSONS[size], seed=seed, regions=10)
    inputs[f"census_{seed}"] = {"persons": census}

    entries = []
    for name, frames in inputs.items():
        entry = {"id": name, "population": f"seed {seed}", "by": list(DIMENSIONS)}
        for input, frame in frames.items():
            entry[input] = f"{name}_{input}.parquet"
            frame.to_parquet(folder / f"{name}_{input}.parquet", index=False)
        entries.append({**entry, "date": DATE} if "persons" in frames else entry)
    return entries


def report(results: Path) -> None:
    with duckdb.connect(results, read_only=True) as warehouse:
        warehouse.sql("select count(*) as indicators from quality.indicators").show()
        warehouse.sql(
            "select severity, check_name, count(*) as findings, "
            "count(distinct dataset_id) as datasets from quality.findings group by all order by all"
        ).show(max_rows=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=12)
    parser.add_argument("--out", type=Path, help="keep the study and its warehouse here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.out or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        entries = [entry for seed in range(options.seeds) for entry in datasets(folder, seed)]
        study = folder / "study.yml"
        study.write_text(yaml.safe_dump({"title": "Clean data", "datasets": entries}), "utf-8")
        command = [sys.executable, "-m", "natalis", "build", str(study), "--out", str(folder)]
        subprocess.run(command, check=True)
        report(folder / "results.duckdb")


if __name__ == "__main__":
    main()
