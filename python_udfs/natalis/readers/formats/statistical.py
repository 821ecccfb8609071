"""Stata and SPSS files. Values that the file declares missing arrive as NULL."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from natalis.readers.formats.base import BatchWriter, DataFile, Variable, code_text, damaged


class StatisticalFile(DataFile):
    def __init__(self, name: str, path: Path, encoding: str | None) -> None:
        # Polars takes a third of a second to load, which a cached build need not pay.
        import polars_readstat

        self._encoding = encoding
        with _reporting_damage(name):
            self._reader = polars_readstat.ScanReadstat(str(path), preserve_order=True)
            self._metadata = self._reader.metadata
        variables = [
            Variable(
                entry["name"],
                self._mended(entry["label"] or ""),
                {
                    code_text(code): self._mended(label).strip()
                    for code, label in (entry.get("value_labels") or {}).items()
                },
            )
            for entry in self._metadata["variables"]
        ]
        super().__init__(name, path, variables)

    def _mended(self, text: str) -> str:
        """Stata before version 14 records no encoding, so its text was taken for Windows-1252."""
        if text.isascii() or self._metadata["encoding"].lower() != "windows-1252":
            return text
        try:
            raw = b"".join(c.encode("latin-1" if ord(c) < 256 else "cp1252") for c in text)
            return raw.decode(self._encoding or "utf-8")
        except UnicodeError:
            return text

    def convert(self, keys: Sequence[str], target: Path) -> None:
        import polars as pl
        import polars_readstat

        frame = polars_readstat.scan_readstat(str(self.path), reader=self._reader)
        frame = frame.select(pl.nth(self._position(key)).alias(key) for key in keys)
        schema = pl.DataFrame(schema=frame.collect_schema()).to_arrow().schema
        with BatchWriter(target, schema) as writer:
            batches = iter(frame.collect_batches())
            while True:
                with _reporting_damage(self.name):
                    batch = next(batches, None)
                if batch is None:
                    break
                writer.write(pa.table(batch.to_arrow(), schema=schema))
        promised = self._metadata["row_count"]
        if promised and promised > 0 and writer.rows != promised:
            raise damaged(self.name, f"{writer.rows:,} rows, where its header says {promised:,}")

    def _position(self, key: str) -> int:
        return list(self._reader.schema).index(self.variables[key].name)


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    from polars.exceptions import PolarsError

    try:
        yield
    except (RuntimeError, ValueError, PolarsError) as error:
        raise damaged(name, error) from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Each Rust extension has its own class.
            raise
        raise damaged(name, error) from None
