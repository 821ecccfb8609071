"""The parse of the project is shared between output folders, but never outlives its sources."""

import pytest
from dbt.contracts.graph.manifest import Manifest

from natalis.warehouse.parsed_project import parsed_project

SOURCES = ["dbt_project.yml", "macros/a.sql", "models/b/c.md", "seeds/d.csv", "tests/sql/e.sql"]


@pytest.fixture
def parses(tmp_path, user_cache):
    """parses() asks for the manifest, and says whether dbt had to parse the project."""
    for name in SOURCES:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("first")
    fresh = Manifest()

    def parse():
        (tmp_path / "partial_parse.msgpack").write_bytes(fresh.to_msgpack())
        return fresh

    def ask():
        manifest = parsed_project(tmp_path, tmp_path, parse)
        assert isinstance(manifest, Manifest)
        return manifest is fresh

    return ask


def test_any_change_to_the_project_is_parsed_once(parses, tmp_path, user_cache):
    assert [parses(), parses()] == [True, False]
    for name in [*SOURCES, "models/new.sql"]:
        (tmp_path / name).write_text("second")
        assert [parses(), parses()] == [True, False], name
    assert len(list(user_cache.iterdir())) == 4


def test_a_damaged_entry_is_made_again(parses, user_cache):
    parses()
    [entry] = user_cache.iterdir()
    entry.write_bytes(entry.read_bytes()[:50])
    assert [parses(), parses()] == [True, False]


def test_a_cache_that_cannot_be_written_only_costs_a_parse(parses, user_cache):
    user_cache.write_text("a file, not a folder")
    assert [parses(), parses()] == [True, True]


def test_a_failed_parse_is_not_kept(tmp_path, user_cache):
    (tmp_path / "partial_parse.msgpack").write_bytes(Manifest().to_msgpack())
    assert parsed_project(tmp_path, tmp_path, lambda: None) is None
    assert not user_cache.exists()
