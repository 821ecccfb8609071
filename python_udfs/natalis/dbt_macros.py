"""dbt binds all 500 macros to each model, twice. This gives a model only those that it can call."""

import functools
import re
from collections import defaultdict
from typing import Any

from dbt.context.macros import MacroNamespace, MacroNamespaceBuilder
from dbt.contracts.graph.nodes import ModelNode

Macros = dict[str, dict[str, Any]]
"""By package and name."""

_build_namespace = MacroNamespaceBuilder.build_namespace
_COMPUTED_NAME = re.compile(
    r"\b(context|render|attr)\b|\b(dbt|natalis)\s*\[|\bdispatch\((?!\s*['\"]\w+['\"]\s*[,)])"
)
"""Through these, Jinja can call a macro that its text does not name."""


def bind_only_named_macros() -> None:
    setattr(MacroNamespaceBuilder, "build_namespace", _build_small_namespace)  # noqa: B010


def _build_small_namespace(
    builder: MacroNamespaceBuilder, macros_by_package: Macros, ctx: dict[str, Any]
) -> MacroNamespace:
    model = builder.node
    if type(model) is ModelNode and model.language == "sql":
        materialization = f"materialization_{model.config.materialized}"
        text = f"{model.raw_code} {materialization}_default {materialization}_duckdb"
        macros_by_package = reachable_macros(text, macros_by_package)
    return _build_namespace(builder, macros_by_package, ctx)


def reachable_macros(text: str, macros: Macros) -> Macros:
    """Those that `text` names, directly or through others. Any mention counts as a call."""
    named = _macros_by_word(tuple((package, tuple(names)) for package, names in macros.items()))
    reached: Macros = {package: {} for package in macros}
    texts = [text]
    while texts:
        if (words := _words(texts.pop())) is None:
            return macros
        for package, name in (macro for word in words if word in named for macro in named[word]):
            if name not in reached[package]:
                reached[package][name] = macros[package][name]
                texts.append(macros[package][name].macro_sql)
    return reached


@functools.cache
def _words(text: str) -> frozenset[str] | None:
    """None if the text could call any macro."""
    return None if _COMPUTED_NAME.search(text) else frozenset(re.findall(r"\w+", text))


@functools.cache
def _macros_by_word(
    packages: tuple[tuple[str, tuple[str, ...]], ...],
) -> dict[str, list[tuple[str, str]]]:
    """`default__concat` is named by that word, and by the `concat` that dispatches to it."""
    named = defaultdict(list)
    for package, names in packages:
        for name in names:
            for word in {name, name.partition("__")[2]}:
                named[word].append((package, name))
    return dict(named)
