"""dbt derives the JSON schemas that check its settings anew on each run. This keeps them."""

import contextlib
import functools
import json
from typing import Any

import platformdirs
from dbt_common.dataclass_schema import dbtClassMixin

from natalis.caching import dbt_versions, key_of, writing

_derive = vars(dbtClassMixin)["json_schema"].__func__


def keep_json_schemas() -> None:
    once: Any = functools.cache(_json_schema)
    setattr(dbtClassMixin, "json_schema", classmethod(once))  # noqa: B010


def _json_schema(settings: type) -> Any:
    if settings.__module__.partition(".")[0] not in ("dbt", "dbt_common"):
        return _derive(settings)  # No version says when another's class has changed.

    folder = platformdirs.user_cache_path("natalis") / "schemas"
    entry = folder / f"{key_of(settings.__module__, settings.__qualname__, dbt_versions())}.json"
    with contextlib.suppress(OSError, ValueError):
        return json.loads(entry.read_bytes())
    schema = _derive(settings)
    with contextlib.suppress(OSError, TypeError):  # Without the entry, the next build is slower.
        folder.mkdir(parents=True, exist_ok=True)
        with writing(folder, lambda: entry) as draft:
            draft.write_text(json.dumps(schema), encoding="ascii")
    return schema
