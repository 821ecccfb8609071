"""A dataset's microdata as queries over Parquet, under canonical names.

mapping     which expression gives each column, from the study, the layout and the header
conversion  those columns as Parquet, and as a `source` that SQL can read
binding     each expression typed; `coercion` then makes it a canonical column
records     the `scans` of an input, profiled in one pass
samples     the inputs together: `design`, `calendars`, `histories` and `rosters`
"""

import dataclasses
import tempfile
from importlib.metadata import version
from pathlib import Path

from natalis import relations
from natalis.engines import Engine
from natalis.errors import InputError
from natalis.readers import formats
from natalis.readers.checksums import describe_file
from natalis.readers.layouts import Layout, load_layout
from natalis.readers.microdata import store, subgroups
from natalis.readers.microdata.binding import Binder
from natalis.readers.microdata.conversion import Converter, GivenFile, partitions
from natalis.readers.microdata.mapping import map_inputs
from natalis.readers.microdata.samples import read_samples
from natalis.readers.prepared import InputFile, Microdata
from natalis.study.model import Dataset, MicrodataFile

_SETTINGS = {"layout", "calendar", "open_age", "date", "by"}
"""Besides the inputs themselves, the keys of a dataset that bear on how it is read."""
_CODE = ("*.py", "formats/*.py", "layouts/*.*", "microdata/*.py", "../relations.py")


def read_microdata(dataset: Dataset, cache: Path, engine: Engine) -> list[Microdata]:
    """One entry for each sample in the dataset's files; none if it has only tables."""
    inputs = {name: file for name in relations.RECORDS if (file := getattr(dataset, name))}
    if not inputs:
        return []
    layout, folder = load_layout(dataset.layout), cache.absolute() / "microdata"
    described: list[InputFile] = []
    given = {name: _locate(name, file, layout, cache, described) for name, file in inputs.items()}
    fingerprint = store.key_of(
        dataset.model_dump(include=_SETTINGS),
        {name: file.model_dump(include={"columns", "where"}) for name, file in inputs.items()},
        {name: [file.content_key for file in files] for name, files in given.items()},
        (store.code_version(*_CODE), engine.name, version("duckdb")),
    )
    # The queries name their files, so a moved folder needs a new entry but keeps its fingerprint.
    paths = [folder, *(file.path for file in described)]
    has_tables = any(table for _, table in dataset.tables)
    memo = folder / f"{store.key_of(fingerprint, paths, has_tables)}.json"
    results = store.recall(memo, subgroups.SCHEMA)
    if results is None:
        folder.mkdir(parents=True, exist_ok=True)
        results = _read(dataset, layout, given, folder, engine)
        store.remember(memo, results)
    return [
        dataclasses.replace(
            result,
            fingerprint=store.key_of(fingerprint, result.sample),
            provenance=dataclasses.replace(result.provenance, files=tuple(described)),
            cutoff_year=dataset.cutoff_year or result.cutoff_year,
            cache_entries=(*result.cache_entries, memo),
        )
        for result in results
    ]


def _locate(
    input: str, options: MicrodataFile, layout: Layout, cache: Path, described: list[InputFile]
) -> list[GivenFile]:
    if options.table:
        raise InputError(
            f"`{input}` names a catalog `table`, which only `--engine spark` can read."
        )
    found: dict[str, GivenFile] = {}
    for path in options.files:
        located = formats.locate(path.absolute(), options.member, getattr(layout, input).member)
        if any(located.paths == other.located.paths for other in found.values()):
            continue  # A glob may match both the codebook and the data of one extract.
        files = [describe_file(input, path, cache) for path in located.paths]
        key = store.key_of(
            [file.sha256 for file in files],
            (located.data.member, options.encoding, options.decimal, partitions(path)),
        )
        if key in found:
            raise InputError(
                f"{path} is a duplicate of {found[key].located.data.path}, so its records would "
                f"count twice. Remove one of them from `{input}`."
            )
        found[key] = GivenFile(located, key, options)
        described += files
    return list(found.values())


def _read(
    dataset: Dataset,
    layout: Layout,
    given: dict[str, list[GivenFile]],
    folder: Path,
    engine: Engine,
) -> list[Microdata]:
    converter = Converter(dataset, layout, given)
    with tempfile.TemporaryDirectory(suffix=".partial", dir=folder) as scratch:
        mappings = map_inputs(dataset, layout, converter.open(Path(scratch)))
        sources = converter.convert(mappings, folder)
    for input, files in converter.files.items():
        notes = (note for file in files for note in file.notes)
        mappings[input].notes += [dataclasses.replace(note, input=input) for note in notes]
    binders = {input: Binder(source, engine) for input, source in sources.items()}
    return [
        dataclasses.replace(result, cache_entries=tuple(converter.cache_entries))
        for result in read_samples(dataset, mappings, binders)
    ]
