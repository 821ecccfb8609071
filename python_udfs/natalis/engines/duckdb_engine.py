"""Count on this machine."""

from collections.abc import Mapping
from pathlib import Path

import duckdb
import pyarrow as pa

from natalis.study.model import Resources

CATALOG = "work"
"""dbt names relations after its target file, work.duckdb."""


def duckdb_settings(resources: Resources, default_spill: Path) -> dict[str, str]:
    settings = {
        "autoinstall_known_extensions": "false",
        "temp_directory": str(resources.spill_directory or default_spill),
    }
    if resources.memory_limit:
        settings["memory_limit"] = resources.memory_limit
    if resources.threads:
        settings["threads"] = str(resources.threads)
    return settings


class DuckDBEngine:
    name = "duckdb"

    def __init__(self, resources: Resources, default_spill: Path) -> None:
        self.connection = duckdb.connect(config={**duckdb_settings(resources, default_spill)})
        self.connection.execute("set enable_progress_bar = false")
        self.connection.execute(f"attach ':memory:' as {CATALOG}; use {CATALOG}")

    def query(self, sql: str, relations: Mapping[str, str | pa.Table] | None = None) -> pa.Table:
        for name, definition in (relations or {}).items():
            schema, table = name.split(".")
            if isinstance(definition, pa.Table):
                self.connection.register(f"given_{table}", definition)
                definition = f"select * from given_{table}"
            self.connection.execute(f"create schema if not exists {schema}")
            self.connection.execute(f"create or replace view {name} as {definition}")
        return self.connection.sql(sql).to_arrow_table()

    def close(self) -> None:
        self.connection.close()
