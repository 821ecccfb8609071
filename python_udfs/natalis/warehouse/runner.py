"""Run `dbt build` on the packaged project, writing nothing outside the output folder."""

import logging
import os
import sys
import threading
from contextlib import closing
from importlib import import_module
from pathlib import Path
from typing import Any

from natalis.errors import NatalisError
from natalis.study.model import Study
from natalis.warehouse.build import Build
from natalis.warehouse.progress import Progress

_PACKAGE = Path(__file__).parents[1]
PROJECT = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _PACKAGE.parents[1]


def build_study(study: Study, out: Path, verbose: bool = False) -> None:
    """Returns only if the results were published."""
    in_place = sys.stderr.isatty() and not verbose
    with closing(Build(out, study)) as build, Progress(in_place) as progress:
        build.progress = progress
        # Reading waits on the disk and on DuckDB, so dbt takes its seconds to load meanwhile.
        loading = threading.Thread(target=import_module, args=["dbt.cli.main"], daemon=True)
        _clear_dbt_variables(build.out)
        loading.start()
        if study.engine == "spark":
            loading.join()  # pyspark imports some of the same modules.
        try:
            if not build.datasets:
                raise NatalisError(f"{study.path} names no dataset.")
        finally:
            loading.join()
        # Everything in it is made again, and a killed build may have left it in any state.
        for leftover in ("work.duckdb", "work.duckdb.wal"):
            (build.out / leftover).unlink(missing_ok=True)
        progress("Starting dbt")
        outcome = _run_dbt(build, verbose)
    if not build.has_published:
        raise build.failure or NatalisError(
            f"{_what_failed(outcome)}\nThe last results are untouched. "
            f"The log is {out / 'logs' / 'dbt.log'}."
        )


def _clear_dbt_variables(out: Path) -> None:
    """Settings meant for the user's own dbt projects must not steer this one."""
    for name in [name for name in os.environ if name.startswith("DBT_")]:
        del os.environ[name]
    os.environ["NATALIS_OUT"] = str(out)


def _run_dbt(build: Build, verbose: bool) -> Any:
    from dbt.cli.main import dbtRunner

    # On a full disk, every line of the log would otherwise print a traceback.
    logging.raiseExceptions = False

    def show_progress(event: Any) -> None:
        if event.info.name == "LogStartLine":
            step = event.data
            build.progress(f"Building {step.node_info.node_name} ({step.index} of {step.total})")

    return dbtRunner(callbacks=[show_progress]).invoke(
        [
            "build",
            *("--project-dir", str(PROJECT), "--profiles-dir", str(PROJECT)),
            *("--target-path", str(build.out / "target"), "--log-path", str(build.out / "logs")),
            *("--log-level", "info" if verbose else "none", "--log-level-file", "info"),
            # Unit tests check the SQL against fixed rows, whatever the study.
            *("--exclude-resource-type", "unit_test"),
            "--no-send-anonymous-usage-stats",
            "--no-use-colors-file",
            "--no-write-json",
            "--fail-fast",
        ]
    )


def _what_failed(outcome: Any) -> str:
    if isinstance(outcome.exception, KeyboardInterrupt):
        raise outcome.exception
    failed = [result for result in outcome.result or () if result.status in ("error", "fail")]
    messages = [f"{result.node.name}: {result.message}" for result in failed]
    return "\n".join(messages) or str(outcome.exception or "The build did not finish.")
