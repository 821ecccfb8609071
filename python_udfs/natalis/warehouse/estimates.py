"""The estimators' results, kept for the next build: the same counts need no second estimate."""

import hashlib
import json
import threading
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import feather

from natalis.caching import key_of, writing
from natalis.readers.microdata import store

Results = dict[bytes, pa.ListArray]
"""By the digest of a call's arguments. Each holds one list."""


class KeptEstimates:
    """One file for each UDF, which holds the calls of the last finished build."""

    def __init__(self, cache: Path) -> None:
        code = store.code_version("../**/*.py")
        self.folder = cache / key_of(code, np.__version__, pd.__version__, pa.__version__)
        self._kept: dict[str, Results] = {}
        self._used: dict[str, Results] = {}
        self._loading = threading.Lock()

    def apply(
        self, name: str, estimate: Callable[..., pa.ListArray], *columns: pa.ChunkedArray
    ) -> pa.ListArray:
        """`estimate(*columns)`, which is given only the rows that it has not met before."""
        with self._loading:
            if name not in self._kept:
                self._kept[name], self._used[name] = self._load(name), {}
        kept, used = self._kept[name], self._used[name]
        keys = [_digest(values) for values in zip(*columns, strict=True)]
        used.update({key: kept[key] for key in keys if key in kept})
        if new := [row for row, key in enumerate(keys) if key not in used]:
            is_all_new = len(new) == len(keys)
            results = estimate(*(column if is_all_new else column.take(new) for column in columns))
            used.update({keys[row]: results.slice(at, 1) for at, row in enumerate(new)})
        return pa.concat_arrays([used[key] for key in keys]) if keys else estimate(*columns)

    def save(self) -> list[Path]:
        """Returns the files that this build used."""
        self.folder.mkdir(parents=True, exist_ok=True)
        for name, used in self._used.items():
            if used and used.keys() != self._kept[name].keys():
                calls = pa.table({"key": [*used], "result": pa.concat_arrays([*used.values()])})
                with writing(self.folder, partial(self._path, name)) as draft:
                    feather.write_feather(calls, draft, compression="uncompressed")
        return [self._path(name) for name, used in self._used.items() if used]

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.arrow"

    def _load(self, name: str) -> Results:
        try:
            calls = feather.read_table(self._path(name), use_threads=False)
        except (OSError, pa.ArrowInvalid):
            return {}
        results = calls["result"].combine_chunks()
        return {key: results.slice(at, 1) for at, key in enumerate(calls["key"].to_pylist())}


def _digest(arguments: tuple[pa.Scalar, ...]) -> bytes:
    digest = hashlib.sha256()
    for value in arguments:
        is_list = value.is_valid and isinstance(value, pa.ListScalar)
        for part in _parts(value.values) if is_list else [repr(value.as_py()).encode()]:
            digest.update(b"%d:" % memoryview(part).nbytes)
            digest.update(part)
    return digest.digest()


def _parts(array: pa.Array) -> Iterator[Any]:
    """Its values as bytes. Arrow's own buffers also hold padding, and anything under a NULL."""
    yield b"%d %d" % (len(array), array.null_count)
    if array.null_count:
        yield array.is_null().to_numpy(zero_copy_only=False)
        array = array.drop_null()
    if isinstance(array, pa.StructArray):
        for field in array.flatten():
            yield from _parts(field)
    elif isinstance(array, pa.ListArray):
        yield array.value_lengths().to_numpy()
        yield from _parts(array.flatten())
    elif isinstance(array, pa.StringArray):
        encoded = array.dictionary_encode()
        yield json.dumps(encoded.dictionary.to_pylist()).encode()
        yield encoded.indices.to_numpy()
    else:
        yield array.to_numpy(zero_copy_only=False)
