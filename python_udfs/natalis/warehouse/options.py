"""Settings of a run, which flags and environment variables may lay over the study file's."""

import os
from pathlib import Path

import duckdb

from natalis.errors import InputError
from natalis.study.model import Resources, Study

OPTIONS = {
    "engine": "where microdata are tabulated: duckdb (default) or spark",
    "memory_limit": "most memory for DuckDB, such as 4GB",
    "threads": "threads for DuckDB (default: all cores)",
    "spill_directory": "folder for what exceeds the memory limit",
}


def with_environment(study: Study, **flags: str | None) -> Study:
    """A flag outranks its variable, such as NATALIS_THREADS, which outranks the study file."""
    given = {name: flags.get(name) or os.environ.get(f"NATALIS_{name.upper()}") for name in OPTIONS}
    engine = (given["engine"] or study.engine).lower()
    if engine not in ("duckdb", "spark"):
        raise InputError(f"There is no engine `{engine}`. Choose duckdb or spark.")
    threads, spill = given["threads"], given["spill_directory"]
    if threads and not (threads.isdecimal() and int(threads) > 0):
        raise InputError(f"The number of threads is `{threads}`. Give a whole number above 0.")
    resources = Resources(
        memory_limit=given["memory_limit"] or study.resources.memory_limit,
        threads=int(threads) if threads else study.resources.threads,
        spill_directory=Path(spill).resolve() if spill else study.resources.spill_directory,
    )
    if resources.memory_limit:
        try:
            duckdb.connect(config={"memory_limit": resources.memory_limit}).close()
        except duckdb.Error:
            raise InputError(
                f"The memory limit is `{resources.memory_limit}`. Give a size such as 4GB."
            ) from None
    return study.model_copy(update={"engine": engine, "resources": resources})
