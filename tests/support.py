"""Running natalis as a user does, and reading what it published."""

import os
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
COMMAND = [sys.executable, "-m", "natalis"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT / "python_udfs")}


def natalis(*arguments, cwd=None, env=None, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env={**ENVIRONMENT, **(env or {})},
        capture_output=True,
        text=True,
        **options,
    )


def dbt(*arguments, out, study=None):
    """Plain dbt in the checkout, with its own files kept in the output folder."""
    paths = ["--target-path", out / "target", "--log-path", out / "logs"]
    return subprocess.run(
        [sys.executable, "-m", "dbt.cli.main", *arguments, *paths],
        cwd=ROOT,
        env={**os.environ, "NATALIS_OUT": str(out), "NATALIS_STUDY": str(study or "")},
        capture_output=True,
        text=True,
    )


class Warehouse:
    """A published output folder."""

    def __init__(self, out, process=None):
        assert process is None or process.returncode == 0, process.stdout + process.stderr
        self.out = out
        self.path = out / "results.duckdb"
        self.process = process

    def frame(self, sql, *parameters):
        with duckdb.connect(self.path, read_only=True) as results:
            return results.execute(sql, parameters).df()

    def rows(self, sql, *parameters):
        with duckdb.connect(self.path, read_only=True) as results:
            return results.execute(sql, parameters).fetchall()

    def value(self, sql, *parameters):
        """The one value that a query selects."""
        [(value,)] = self.rows(sql, *parameters)
        return value

    def tables(self):
        names = self.rows("select schema_name || '.' || table_name from duckdb_tables() order by 1")
        return [name for (name,) in names]

    def check(self, *topics):
        """Assert that the reference values of these topics hold; of all topics, by default."""
        script = SHARED / "reference" / "check.py"
        process = subprocess.run(
            [sys.executable, script, self.path, *topics], capture_output=True, text=True
        )
        assert process.returncode == 0, process.stdout + process.stderr


def with_gaps(frame, columns, seed):
    random = np.random.default_rng(seed)
    return frame.assign(**{c: frame[c].mask(random.random(len(frame)) < 0.05) for c in columns})


def assert_same_rows(first, second, name):
    """Equal but for row order, and for the order in which threads happened to add."""
    exact = [column for column in first if first[column].dtype.kind != "f"]
    numbers = [column for column in first if column not in exact]

    def in_order(frame):
        keys = frame[exact].astype(str).join(frame[numbers].round(6))
        return frame.loc[keys.sort_values(exact + numbers).index].reset_index(drop=True)

    pd.testing.assert_frame_equal(
        in_order(first), in_order(second), rtol=1e-8, atol=1e-10, obj=name
    )


def assert_same_results(first, second, but=()):
    assert first.tables() == second.tables()
    for table in sorted(set(first.tables()) - set(but)):
        assert_same_rows(first.frame(f"from {table}"), second.frame(f"from {table}"), table)
