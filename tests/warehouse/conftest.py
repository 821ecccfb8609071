import json

import duckdb
import platformdirs
import pytest


@pytest.fixture
def user_cache(tmp_path, monkeypatch):
    """Stands in for the user's cache folder, and does not exist yet."""
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.fixture(scope="module")
def tabulations(example):
    """By name, as dbt compiled them for the example."""
    nodes = json.loads((example.out / "target" / "manifest.json").read_text("utf-8"))["nodes"]
    return {n["name"]: n for n in nodes.values() if n["config"]["materialized"] == "tabulation"}


@pytest.fixture
def work(example):
    with duckdb.connect(example.out / "work.duckdb", read_only=True) as connection:
        yield connection


@pytest.fixture
def views(work):
    return dict(work.sql("from microdata.views").fetchall())
