"""docs/tables.md and docs/validation.md stay true to what a build publishes."""

import re
import subprocess
import sys

import pytest

from support import ROOT

TABLES = (ROOT / "docs" / "tables.md").read_text(encoding="utf-8")
QUERIES = re.findall(r"([^\n]+):\n\n```sql\n(.*?)```", TABLES, flags=re.DOTALL)


def test_every_published_table_has_its_line(example):
    published = example.rows("select schema_name || '.' || table_name from duckdb_tables()")
    listed = re.findall(r"^\| `(\w+\.\w+)` \|", TABLES, flags=re.MULTILINE)
    assert sorted(listed) == sorted(name for (name,) in published)
    assert len(QUERIES) == TABLES.count("```sql")


@pytest.mark.parametrize("query", [pytest.param(query, id=title) for title, query in QUERIES])
def test_each_query_finds_rows_in_the_example(example, query):
    assert example.rows(query)


def test_the_validation_page_gives_todays_figures(reference, shared):
    script = ROOT / "benchmarks" / "validation.py"
    command = [sys.executable, script, reference.path, shared / "reference" / "expected.csv"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8").splitlines()
    assert "|" in printed
    assert [line for line in printed.splitlines() if line not in page] == []
