"""Measure whole builds against their baselines, and print a Markdown row for each."""

import argparse
import importlib.util
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import Any

from .measure import Cost, build, median, python

ROOT = Path(__file__).parents[2]
WORKS = ("fixed", "census", "survey", "pooled", "spark", "formats")
DEMOGSURV_SECONDS = 99


def _make(name: str, *arguments: Any, **settings: Any) -> Any:
    from . import data

    return getattr(data, name)(*arguments, **settings)


def make(name: str, *arguments: Any, **settings: Any) -> Any:
    """In a process of its own, since a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(max_workers=1) as maker:
        return maker.submit(_make, name, *arguments, **settings).result()


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


class Benchmarks:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.folder: Path = options.folder.resolve()
        self.folder.mkdir(parents=True, exist_ok=True)

    def build(self, datasets: list[dict[str, Any]], *flags: str) -> Cost:
        study = make("study", self.folder / "study.yml", *datasets)
        return median(lambda: build(study, self.folder / "out", *flags), self.options.repeats)

    def baseline(self, name: str, path: object) -> Cost:
        script = Path(__file__).with_name("baselines.py")
        return median(lambda: python(script, name, path), self.options.repeats)

    @cached_property
    def fixed_cost(self) -> Cost:
        arguments = (ROOT / "examples" / "study.yml", self.folder / "out")
        build(*arguments)
        return median(lambda: build(*arguments, keep_cache=True), self.options.repeats)

    def above_fixed(self, cost: Cost) -> float:
        return cost.seconds - self.fixed_cost.seconds

    def fixed(self) -> None:
        project = self.folder / "one_model"
        (project / "models").mkdir(parents=True, exist_ok=True)
        (project / "models" / "one.sql").write_text("select 1 as one")
        (project / "dbt_project.yml").write_text(
            "{name: one, profile: one, flags: {send_anonymous_usage_stats: false}}"
        )
        (project / "profiles.yml").write_text(
            "one: {target: one, outputs: {one: {type: duckdb, path: one.duckdb}}}"
        )

        def dbt_build(cwd: Path, out: Path) -> Cost:
            command = [
                Path(sys.executable).with_name("dbt"),
                "build",
                "--target-path",
                out,
                "--log-path",
                out,
            ]
            python(*command, cwd=cwd, NATALIS_OUT=out)
            return median(lambda: python(*command, cwd=cwd, NATALIS_OUT=out), self.options.repeats)

        baseline = dbt_build(project, project / "target")
        costs = {
            "natalis build": self.fixed_cost,
            "dbt build": dbt_build(ROOT, self.folder / "dbt"),
        }
        for command, cost in costs.items():
            ratio = f"{cost.seconds / baseline.seconds:.1f} x"
            row(f"the example again, `{command}`", cost, f"one model: {baseline}", ratio)

        table = {"parity": str(ROOT / "examples" / "data" / "kenya_1999_parity.csv")}
        row("a study of one small table", self.build([{"id": "kenya", "tables": table}]), "", "")

    def census(self) -> None:
        dataset = make("census", self.folder, self.options.persons)
        baseline = self.baseline("census", dataset["persons"])
        whole = self.build([dataset], "--memory-limit", "4GB")
        ratio = f"{self.above_fixed(whole) / baseline.seconds:.1f} x above the fixed cost"
        row(f"census of {self.options.persons:,}", whole, f"bare DuckDB: {baseline}", ratio)
        by = {"by": ["region", "residence", "education"]}
        split = self.build([dataset | by], "--memory-limit", "4GB")
        row("the same, split", split, "unsplit", f"{split.seconds / whole.seconds:.1f} x")

    def survey(self) -> None:
        if not self.options.dhs_model.exists():
            row("726,276 women", f"not run: {self.options.dhs_model} is absent", "", "")
            return
        path = make("repeated_dhs_survey", self.folder, self.options.dhs_model)
        dataset = {"id": "survey", "layout": "dhs", "women": str(path)}
        baselines = (
            f"pandas: {self.baseline('tfr_in_pandas', path)}; "
            f"bare DuckDB: {self.baseline('exposure_in_duckdb', path)}"
        )
        whole = self.build([dataset])
        share = f"{whole.seconds / DEMOGSURV_SECONDS:.2f} of demogsurv's time"
        row("726,276 women", whole, baselines, share)
        split = self.build([dataset | {"by": ["residence", "region", "education", "wealth"]}])
        row("the same, split", split, "unsplit", f"{split.seconds / whole.seconds:.1f} x")

    def pooled(self) -> None:
        few, many = (self.build(make("surveys", self.folder, count)) for count in (5, 50))
        ratio = f"{self.above_fixed(many) / self.above_fixed(few):.1f} x above the fixed cost"
        row("50 surveys", many, f"5 surveys: {few}", ratio)

    def formats(self) -> None:
        subprocess.run([sys.executable, ROOT / "benchmarks" / "reading.py"], check=True)

    def spark(self) -> None:
        if not importlib.util.find_spec("pyspark"):
            row("Spark", "not run: pyspark is absent", "", "")
            return
        from .cluster import standalone_cluster

        dataset = make("census", self.folder, self.options.persons)
        on_duckdb = self.build([dataset])
        local = self.build([dataset], "--engine", "spark")
        with standalone_cluster(self.folder / "cluster") as spark:
            study = make("study", self.folder / "study.yml", dataset, engine="spark", spark=spark)
            standalone = build(study, self.folder / "out")
        for name, cost in {"local Spark": local, "two Spark workers": standalone}.items():
            ratio = f"{cost.seconds / on_duckdb.seconds:.1f} x"
            row(f"census on {name}", f"{cost.seconds:.1f} s", f"DuckDB: {on_duckdb}", ratio)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("works", nargs="*", help=f"any of {', '.join(WORKS)}; default: all")
    parser.add_argument("--folder", type=Path, default=ROOT / "warehouse" / "benchmarks")
    parser.add_argument("--persons", type=int, default=50_000_000, help="in the census")
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each median")
    parser.add_argument(
        "--dhs-model",
        type=Path,
        default=ROOT.parent / "shared" / "data" / "dhs_model" / "ZZIR62DT.zip",
        help="the women's file of the DHS model survey",
    )
    options = parser.parse_args()
    if unknown := set(options.works) - set(WORKS):
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    benchmarks = Benchmarks(options)
    row("work", "natalis", "baseline", "ratio")
    row(*["---"] * 4)
    for work in options.works or WORKS:
        getattr(benchmarks, work)()


if __name__ == "__main__":
    main()
