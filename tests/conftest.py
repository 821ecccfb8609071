"""Warehouses for the tests. Each costs a dbt build, so the two big ones are built once a run."""

import os
from pathlib import Path

import pytest
import yaml
from filelock import FileLock
from hypothesis import settings

from support import SHARED, Warehouse, dbt, natalis

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "reference" / "study.yml").exists():
        pytest.skip("the reference data are not in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """build(study) runs `natalis build` on a study file, or on a dict written beside its output."""

    def run(study, *flags):
        folder = tmp_path_factory.mktemp("build")
        if isinstance(study, dict):
            text = yaml.safe_dump(_paths_as_text(study), allow_unicode=True, sort_keys=False)
            study = folder / "study.yml"
            study.write_text(text, encoding="utf-8")
        return Warehouse(folder / "out", natalis("build", study, "--out", folder / "out", *flags))

    return run


@pytest.fixture(scope="session")
def reference(shared, tmp_path_factory):
    """The reference study, by `natalis build`."""
    study = shared / "reference" / "study.yml"
    return _once("reference", tmp_path_factory, lambda out: natalis("build", study, "--out", out))


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The example, by plain `dbt build`."""
    return _once("example", tmp_path_factory, lambda out: dbt("build", out=out))


def _once(name, tmp_path_factory, run):
    """Build in the folder that all of pytest-xdist's workers share, unless one already has."""
    base = tmp_path_factory.getbasetemp()
    out = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with FileLock(out.with_suffix(".lock")):
        return Warehouse(out, None if (out / "results.duckdb").exists() else run(out))


def _paths_as_text(value):
    if isinstance(value, dict):
        return {key: _paths_as_text(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_paths_as_text(item) for item in value]
    return str(value) if isinstance(value, Path) else value
