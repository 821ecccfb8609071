"""Compiled templates are shared between builds, but never stand in for another source."""

import jinja2
import pytest
from dbt.clients.jinja import get_rendered
from dbt_common.clients.jinja import MacroFuzzEnvironment
from dbt_common.exceptions import CompilationError

from natalis.dbt_templates import keep_compiled_templates


@pytest.fixture
def compiled(user_cache, monkeypatch):
    """The sources that Jinja had to compile."""
    sources, real = [], jinja2.Environment.compile

    def compile(environment, source):
        sources.append(source)
        return real(environment, source)

    monkeypatch.setattr(MacroFuzzEnvironment, "compile", None)  # So that it is put back.
    monkeypatch.setattr(jinja2.Environment, "compile", compile)
    keep_compiled_templates()
    return sources


def test_a_source_is_compiled_once_and_rendered_with_each_context(compiled):
    asked = [("{{ x + 1 }}", 1), ("{{ x + 1 }}", 5), ("{{ x + 2 }}", 5)]
    assert [get_rendered(source, {"x": x}) for source, x in asked] == ["2", "6", "7"]
    assert compiled == ["{{ x + 1 }}", "{{ x + 2 }}"]


def test_text_and_native_templates_are_kept_apart(compiled):
    source = "{{ '5' | as_number }}"
    assert [get_rendered(source, {}), get_rendered(source, {}, native=True)] == ["5", 5]


def test_a_syntax_error_is_still_dbts_to_report(compiled):
    with pytest.raises(CompilationError):
        get_rendered("{{ 1 + }}", {})


def test_a_damaged_entry_is_made_again(compiled, user_cache):
    get_rendered("{{ 1 }}", {})
    [entry] = (user_cache / "templates").iterdir()
    entry.write_bytes(entry.read_bytes()[:30])
    assert [get_rendered("{{ 1 }}", {}) for _ in range(2)] == ["1", "1"]
    assert len(compiled) == 2


def test_a_cache_that_cannot_be_written_only_costs_time(compiled, user_cache):
    user_cache.write_text("a file, not a folder")
    assert [get_rendered("{{ 1 }}", {}) for _ in range(2)] == ["1", "1"]
