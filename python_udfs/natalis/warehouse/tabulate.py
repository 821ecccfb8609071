"""Run a tabulation on each dataset's microdata, unless the cache has its counts."""

import hashlib
import json
import threading
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path

import pyarrow as pa
from pyarrow import feather

from natalis import relations
from natalis.engines import RELATION, Engine, Reused
from natalis.readers.prepared import Microdata
from natalis.warehouse.datasets import ReadDataset
from natalis.warehouse.households import added_up, household_ranges
from natalis.warehouse.sources import arrow_table, no_records
from natalis.warehouse.turns import Turns

_REUSED_VIEWS = {f"staging.stg_{name}" for name in ("women", "births", "children", "parity_spells")}
"""Several tabulations read each, and making one again costs more than most tabulations do."""
_PERSONS = "microdata.persons"
_MOST_RECORDS_KEPT = 4_000_000
"""Women and births, of all datasets together. Their views take about 200 bytes for each."""
_OVERLAP_BELOW_RECORDS = 250_000
"""So few keep only one core busy, and need little memory: tabulations of them may overlap."""


def dependencies(sql: str, views: Mapping[str, str]) -> list[str]:
    """The relations under a query that dbt compiled, each after those that it reads."""
    found: list[str] = []
    for name in dict.fromkeys(map(".".join, RELATION.findall(sql))):
        found += [*dependencies(views.get(name, ""), views), name]
    return list(dict.fromkeys(found))


class Tabulator:
    def __init__(self, engine: Engine, cache: Path) -> None:
        self.engine = engine
        self.cache = cache
        self.used: set[Path] = set()
        self.has_counted = False
        self._records_kept: dict[str, int] = {}
        self._reserving, self._large_queries = threading.Lock(), Turns()

    def all_counts(
        self,
        sql: str,
        views: Mapping[str, str],
        datasets: Iterable[ReadDataset],
        can_wait: bool = False,
        household_sums: Sequence[str] = (),
    ) -> pa.Table | None:
        """The query's rows for all datasets, or None if there are none."""
        tables = [
            counts.add_column(0, "dataset_id", pa.repeat(dataset.id, len(counts)))
            for dataset in datasets
            if (counts := self.counts(sql, views, dataset, can_wait, household_sums))
        ]
        return pa.concat_tables(tables, promote_options="permissive") if tables else None

    def counts(
        self,
        sql: str,
        views: Mapping[str, str],
        dataset: ReadDataset,
        can_wait: bool = False,
        household_sums: Sequence[str] = (),
    ) -> pa.Table | None:
        """The query's rows without `dataset_id`, or None if it reads nothing of this dataset.

        Give `household_sums`, its columns of counts, if each household adds to them on its own.
        """
        needed = dependencies(sql, views)
        records = dataset.microdata
        if records is None or not any(f"microdata.{name}" in needed for name in records.queries):
            return None

        key = [self.engine.name, records.fingerprint, dataset.fieldwork, sql]
        key += [views.get(name, name) for name in needed]
        path = self.cache / f"{hashlib.sha256(json.dumps(key).encode()).hexdigest()[:32]}.arrow"
        self.used.add(path)
        try:
            return feather.read_table(path)
        except (FileNotFoundError, pa.ArrowInvalid):
            pass

        self.has_counted = True
        defined = {**_sources(records, dataset.fieldwork), **views}
        if (reused := _REUSED_VIEWS.intersection(needed)) and self._has_room_for(records):
            defined |= {name: Reused(views[name]) for name in reused}
        may_overlap = dataset.records < _OVERLAP_BELOW_RECORDS
        with nullcontext() if may_overlap else self._large_queries.take(can_wait):
            given = {name: defined[name] for name in needed}
            if household_sums and (ranges := household_ranges(records)):
                persons = f"select * from ({given[_PERSONS]}) as persons"
                parts = ({**given, _PERSONS: f"{persons} where {part}"} for part in ranges)
                counts = added_up([self.engine.query(sql, part) for part in parts], household_sums)
            else:
                counts = self.engine.query(sql, given)
        counts = counts.drop_columns("dataset_id")
        self.cache.mkdir(parents=True, exist_ok=True)
        feather.write_feather(counts, path.with_suffix(".partial"), compression="uncompressed")
        path.with_suffix(".partial").replace(path)
        return counts

    def _has_room_for(self, records: Microdata) -> bool:
        """First come, first kept: each tabulation visits every dataset, so evicting cannot help."""
        size = sum(
            count.read - sum(count.left_out.values())
            for count in records.provenance.records
            if count.input in ("women", "births")
        )
        with self._reserving:
            if size and size + sum(self._records_kept.values()) <= _MOST_RECORDS_KEPT:
                self._records_kept[records.fingerprint] = size
        return records.fingerprint in self._records_kept


def _sources(records: Microdata, fieldwork: dict[str, object]) -> dict[str, str | pa.Table]:
    """One dataset's sources. A small number stands in for its id, which is slow to group by."""
    sources: dict[str, str | pa.Table] = {
        f"microdata.{name}": "select cast(0 as tinyint) as dataset_id, * "
        f"from ({records.queries.get(name) or no_records(columns)}) as records"
        for name, columns in relations.RECORDS.items()
    }
    lookups = {
        "microdata.subgroups": records.subgroups,
        "microdata.fieldwork": arrow_table(relations.FIELDWORK, [fieldwork]),
    }
    for name, table in lookups.items():
        ids = pa.repeat(pa.scalar(0, pa.int8()), len(table))
        sources[name] = table.add_column(0, "dataset_id", ids)
    return sources
