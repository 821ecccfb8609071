"""Measure whole builds against their baselines, and print a Markdown row for each."""

import argparse
import importlib.util
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from .measure import Cost, Run, build, command, in_turn, python

ROOT = Path(__file__).parents[2]
WORKS = ("fixed", "census", "survey", "pooled", "spark", "formats")
DEMOGSURV_SECONDS = 99
"""On another machine with two cores. It stands in where R or the package is absent."""


def _make(name: str, *arguments: Any, **settings: Any) -> Any:
    from . import data

    return getattr(data, name)(*arguments, **settings)


def make(name: str, *arguments: Any, **settings: Any) -> Any:
    """In a process of its own, since a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(max_workers=1) as maker:
        return maker.submit(_make, name, *arguments, **settings).result()


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def has_demogsurv() -> bool:
    loading = ["Rscript", "-e", "library(demogsurv)"]
    return bool(shutil.which("Rscript")) and not subprocess.call(loading, stderr=subprocess.DEVNULL)


class Benchmarks:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.folder: Path = options.folder.resolve()
        self.folder.mkdir(parents=True, exist_ok=True)

    def build(self, name: str, datasets: list[dict[str, Any]], *flags: str) -> Run:
        study = make("study", self.folder / f"{name}.yml", *datasets)
        return partial(build, study, self.folder / "out", *flags)

    def baseline(self, name: str, path: object) -> Run:
        return partial(python, Path(__file__).with_name("baselines.py"), name, path)

    def demogsurv(self, survey: Path) -> Run:
        script = Path(__file__).with_name("demogsurv.R")
        return partial(command, "Rscript", script, make("fertility_columns", survey))

    def measure(self, *runs: Run) -> list[Cost]:
        return in_turn(runs, self.options.repeats)

    @cached_property
    def example_again(self) -> Run:
        """The fixed cost."""
        arguments = (ROOT / "examples" / "study.yml", self.folder / "example")
        build(*arguments)
        return partial(build, *arguments, keep_cache=True)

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

        def dbt_again(cwd: Path, out: Path) -> Run:
            dbt = Path(sys.executable).with_name("dbt")
            paths = ("--target-path", out, "--log-path", out)
            run = partial(python, dbt, "build", *paths, cwd=cwd, NATALIS_OUT=out)
            run()
            return run

        baseline, by_natalis, by_dbt, first = self.measure(
            dbt_again(project, project / "target"),
            self.example_again,
            dbt_again(ROOT, self.folder / "dbt"),
            partial(build, ROOT / "examples" / "study.yml", self.folder / "out"),
        )
        for how, cost in {"natalis build": by_natalis, "dbt build": by_dbt}.items():
            ratio = f"{cost.seconds / baseline.seconds:.1f} x"
            row(f"the example again, `{how}`", cost, f"one model: {baseline}", ratio)
        row("the example, into a new folder", first, "", "")

    def census(self) -> None:
        dataset, limit = make("census", self.folder, self.options.persons), "--memory-limit=4GB"
        by = {"by": ["region", "residence", "education"]}
        baseline, fixed, whole, split = self.measure(
            self.baseline("census", dataset["persons"]),
            self.example_again,
            self.build("census", [dataset], limit),
            self.build("split_census", [dataset | by], limit),
        )
        ratio = (whole.seconds - fixed.seconds) / baseline.seconds
        name, above = f"census of {self.options.persons:,}", f"above {fixed.seconds:.1f} s"
        row(name, whole, f"bare DuckDB: {baseline}", f"{ratio:.1f} x {above}")
        row("the same, split", split, "unsplit", f"{split.seconds / whole.seconds:.1f} x")

    def survey(self) -> None:
        if not self.options.dhs_model.exists():
            row("726,276 women", f"not run: {self.options.dhs_model} is absent", "", "")
            return
        path = make("repeated_dhs_survey", self.folder, self.options.dhs_model)
        dataset = {"id": "survey", "layout": "dhs", "women": str(path)}
        by = {"by": ["residence", "region", "education", "wealth"]}
        in_pandas, in_duckdb, split, whole, *in_r = self.measure(
            self.baseline("tfr_in_pandas", path),
            self.baseline("exposure_in_duckdb", path),
            self.build("split_survey", [dataset | by]),
            self.build("survey", [dataset]),
            *([self.demogsurv(path)] if has_demogsurv() else []),
        )
        seconds = in_r[0].seconds if in_r else DEMOGSURV_SECONDS
        demogsurv = in_r[0] if in_r else f"not installed, {seconds} s on another machine"
        baselines = f"pandas: {in_pandas}; bare DuckDB: {in_duckdb}; demogsurv: {demogsurv}"
        row("726,276 women", whole, baselines, f"{whole.seconds / seconds:.2f} of demogsurv's time")
        row("the same, split", split, "unsplit", f"{split.seconds / whole.seconds:.1f} x")

    def pooled(self) -> None:
        fixed, few, many = self.measure(
            self.example_again,
            *(self.build(f"pool_{n}", make("surveys", self.folder, n)) for n in (5, 50)),
        )
        ratio = (many.seconds - fixed.seconds) / (few.seconds - fixed.seconds)
        row("50 surveys", many, f"5 surveys: {few}", f"{ratio:.1f} x above {fixed.seconds:.1f} s")

    def formats(self) -> None:
        subprocess.run([sys.executable, ROOT / "benchmarks" / "reading.py"], check=True)

    def spark(self) -> None:
        if not importlib.util.find_spec("pyspark"):
            row("Spark", "not run: pyspark is absent", "", "")
            return
        from .cluster import standalone_cluster

        dataset = make("census", self.folder, self.options.persons)
        on_duckdb, local = self.measure(
            self.build("census", [dataset]), self.build("census", [dataset], "--engine", "spark")
        )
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
