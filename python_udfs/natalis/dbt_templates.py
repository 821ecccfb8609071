"""dbt compiles the Jinja of every model and macro to Python on each run. This keeps the result."""

import contextlib
from typing import Any

import jinja2
import platformdirs
from dbt_common.clients import jinja as dbt_jinja

from natalis.caching import dbt_versions


def keep_compiled_templates() -> None:
    """Jinja's own cache serves only templates that come from a loader, and dbt's are strings."""
    setattr(dbt_jinja.MacroFuzzEnvironment, "compile", _compile)  # noqa: B010


def _compile(environment: jinja2.Environment, source: Any, *more: Any, **options: Any) -> Any:
    is_plain = isinstance(source, str) and not (more or options or dbt_jinja.MACRO_DEBUGGING)
    if not is_plain or environment.undefined is not jinja2.Undefined:
        return jinja2.Environment.compile(environment, source, *more, **options)

    # It is code, so it stays out of the output folder, which may come from someone else.
    folder = platformdirs.user_cache_path("natalis") / "templates"
    cache = jinja2.FileSystemBytecodeCache(str(folder))
    key = cache.get_cache_key(f"{dbt_versions()} {type(environment).__name__} {source}")
    bucket = jinja2.bccache.Bucket(environment, key, cache.get_source_checksum(source))
    with contextlib.suppress(Exception):  # A damaged file can fail in any way.
        cache.load_bytecode(bucket)
    if bucket.code is None:
        bucket.code = jinja2.Environment.compile(environment, source)
        with contextlib.suppress(OSError):  # Without the entry, the next build is only slower.
            folder.mkdir(parents=True, exist_ok=True)
            cache.dump_bytecode(bucket)
    return bucket.code
