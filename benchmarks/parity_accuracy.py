"""How near each parity method comes to the truth of a simulated population.

    python benchmarks/parity_accuracy.py

Rates never change, so every cohort and period has the ratios that women over 50 have completed.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import yaml

from natalis.simulate import Scenario, simulate_census, simulate_survey

DATE = 2019.5
SCENARIOS = {"growing": Scenario(tfr=5), "stationary": Scenario(tfr=2.3)}
ESTIMATES = """
    with ratios as (
        select dataset_id, 'projected at 30-34' as method, parity, projected_ppr as ppr
        from estimates.parity_progression where age_from = 30
        union all
        select dataset_id, concat('period ', years_before_from, '-', years_before_to,
            ', TFR ', round(tfr, 2)), parity, ppr
        from estimates.period_parity_progression
        union all
        select dataset_id, method, parity, ppr from estimates.interval_parity_progression
    )
    pivot (from ratios where dataset_id = '{name}' and parity < 6)
    on parity using round(first(ppr), 3) group by method order by method
"""


def true_ratios(scenario: Scenario) -> np.ndarray:
    census = simulate_census(scenario, DATE, 1_000_000, seed=1)
    parities = census.loc[census["age"] >= 50, "children_ever_born"].dropna().to_numpy(int)
    attaining = np.array([(parities >= parity).mean() for parity in range(7)])
    return attaining[1:] / attaining[:-1]


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        datasets = []
        for name, scenario in SCENARIOS.items():
            survey = simulate_survey(scenario, DATE, 100_000, seed=2, cluster_variation=0)
            datasets.append({"id": name, **survey.write(folder, name)})
        study = folder / "study.yml"
        study.write_text(yaml.safe_dump({"title": "Parity", "datasets": datasets}))
        command = [sys.executable, "-m", "natalis", "build", str(study), "--out", temporary]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        with duckdb.connect(folder / "results.duckdb", read_only=True) as results:
            for name, scenario in SCENARIOS.items():
                print(f"{name}: TFR {scenario.tfr}, ratios {true_ratios(scenario).round(3)}")
                print(results.sql(ESTIMATES.format(name=name)).df().to_string(index=False))


if __name__ == "__main__":
    main()
