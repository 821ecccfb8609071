"""Where microdata are read and counted. Every engine takes SQL in DuckDB's dialect."""

from collections.abc import Mapping
from typing import Protocol

import pyarrow as pa


class Engine(Protocol):
    name: str

    def query(self, sql: str, relations: Mapping[str, str | pa.Table] | None = None) -> pa.Table:
        """Run a query whose result is small.

        `relations` defines the `schema.name` relations that it reads, each as a query or a small
        table, and each after those that it depends on.
        """
        ...

    def close(self) -> None: ...
