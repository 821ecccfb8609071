"""Running natalis as a user does, and reading what it published."""

import os
import subprocess
import sys
from pathlib import Path

import duckdb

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

    def check(self, *topics):
        """Assert that the reference values of these topics hold; of all topics, by default."""
        script = SHARED / "reference" / "check.py"
        process = subprocess.run(
            [sys.executable, script, self.path, *topics], capture_output=True, text=True
        )
        assert process.returncode == 0, process.stdout + process.stderr
