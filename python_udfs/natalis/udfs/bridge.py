"""Turn a typed Python function into a DuckDB function.

A `Rows` parameter is a list of structs in SQL and a DataFrame in Python; so is the result.
NULL in a numeric field is NaN, both ways, and a NULL list is an empty DataFrame.
"""

import importlib
import inspect
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from natalis import udfs

_SCALARS = {
    "BIGINT": pa.int64(),
    "BOOLEAN": pa.bool_(),
    "DOUBLE": pa.float64(),
    "INTEGER": pa.int32(),
    "VARCHAR": pa.string(),
}


def arrow_type(sql_type: str) -> pa.DataType:
    if sql_type.endswith("[]"):
        return pa.list_(arrow_type(sql_type.removesuffix("[]")))
    return _SCALARS[sql_type]


class Rows:
    """The type of a small table: its column names and their SQL types."""

    def __init__(self, **columns: str) -> None:
        self.columns = columns

    def __str__(self) -> str:
        fields = ", ".join(f'"{name}" {sql_type}' for name, sql_type in self.columns.items())
        return f"STRUCT({fields})[]"

    def to_frame(self, value: pa.ListScalar) -> pd.DataFrame:
        structs = value.values if value.is_valid else pa.array([], value.type.value_type)
        arrays = (array.to_numpy(zero_copy_only=False) for array in structs.flatten())
        return pd.DataFrame(dict(zip(self.columns, arrays, strict=True)), copy=False)

    def to_lists(self, frames: list[pd.DataFrame]) -> pa.ListArray:
        filled = [frame for frame in frames if len(frame)]
        whole = pd.concat(filled, ignore_index=True) if filled else pd.DataFrame()
        # A column that a frame lacks is NULL, so an early return can give just a reason.
        arrays = [
            pa.array(_missing_as_none(whole[name]), arrow_type(sql_type), from_pandas=True)
            if name in whole
            else pa.nulls(len(whole), arrow_type(sql_type))
            for name, sql_type in self.columns.items()
        ]
        arrays = [a.combine_chunks() if isinstance(a, pa.ChunkedArray) else a for a in arrays]
        offsets = pa.array(np.cumsum([0, *map(len, frames)]), pa.int32())
        return pa.ListArray.from_arrays(offsets, pa.StructArray.from_arrays(arrays, self.columns))


def _missing_as_none(column: pd.Series) -> Any:
    if column.isna().all():
        return [None] * len(column)
    if column.dtype.kind == "f":
        return column.where(np.isfinite(column))
    return column


@dataclass(frozen=True)
class _Udf:
    function: Callable[..., pd.DataFrame]
    parameters: tuple[Rows | str, ...]
    returns: Rows

    @property
    def __signature__(self) -> inspect.Signature:
        """DuckDB counts a function's parameters, and would count `*columns` as one."""
        return inspect.signature(self.function)

    def __call__(self, *columns: pa.ChunkedArray) -> pa.ListArray:
        frames = [
            self.function(
                *(
                    kind.to_frame(value) if isinstance(kind, Rows) else value.as_py()
                    for kind, value in zip(self.parameters, values, strict=True)
                )
            )
            for values in zip(*columns, strict=True)
        ]
        return self.returns.to_lists(frames)


_REGISTRY: dict[str, _Udf] = {}
Function = TypeVar("Function", bound=Callable[..., pd.DataFrame])


def udf(*parameters: Rows | str, returns: Rows) -> Callable[[Function], Function]:
    """Offer a function to SQL under its own name. Struct fields are matched by name."""

    def remember(function: Function) -> Function:
        _REGISTRY[function.__name__] = _Udf(function, parameters, returns)
        return function

    return remember


def register_udfs(connection: duckdb.DuckDBPyConnection) -> None:
    for module in pkgutil.iter_modules(udfs.__path__):
        importlib.import_module(f"{udfs.__name__}.{module.name}")
    for name, entry in _REGISTRY.items():
        connection.create_function(  # type: ignore[call-overload]
            name,
            entry,
            [duckdb.sqltype(str(parameter)) for parameter in entry.parameters],
            duckdb.sqltype(str(entry.returns)),
            type="arrow",
            null_handling="special",
        )
