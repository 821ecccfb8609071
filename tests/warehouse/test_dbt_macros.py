"""A model is given every macro that it could call, and few others."""

from types import SimpleNamespace

import pytest

from natalis.dbt_macros import reachable_macros

MACROS = {
    package: {name: SimpleNamespace(macro_sql=sql) for name, sql in macros.items()}
    for package, macros in {
        "natalis": {"outer": "{{ inner() }}", "inner": "{{ outer() }}", "unused": "1"},
        "dbt": {
            "concat": "{{ adapter.dispatch('concat', 'dbt')() }}",
            "default__concat": "1",
            "run_hooks": "{{ render(hook) }}",
        },
        "dbt_duckdb": {"duckdb__concat": "{{ inner() }}"},
    }.items()
}
ALL = {name for macros in MACROS.values() for name in macros}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("select 1 as outer_limit", set()),
        ("{{ natalis.outer() }}", {"outer", "inner"}),
        ("{{ dbt.concat() }}", ALL - {"unused", "run_hooks"}),
        ("{{ context['un' ~ 'used']() }}", ALL),
        ("{{ natalis['un' ~ 'used']() }}", ALL),
        ("{{ adapter.dispatch('con' ~ 'cat')() }}", ALL),
        ("{{ run_hooks() }}", ALL),
    ],
)
def test_calls_are_followed_through_macros_and_a_computed_name_reaches_all(text, names):
    assert {name for found in reachable_macros(text, MACROS).values() for name in found} == names
