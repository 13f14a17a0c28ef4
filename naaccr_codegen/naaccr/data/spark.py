"""Spark: many NAACCR XML files as one table, with a plan for each part that a task reads."""

import json
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pyarrow as pa

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.folders import data_files, expanded
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.column import Column
from naaccr_codegen.naaccr.data.plan import Plan, make_plan
from naaccr_codegen.naaccr.data.read.cases import Cases, made_cases
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.merging import union
from naaccr_codegen.naaccr.data.read.xml.splits import Split, cases_in, splits_of, with_lines
from naaccr_codegen.naaccr.data.steps.add_columns import AddColumns, with_code_lists
from naaccr_codegen.naaccr.data.steps.labels import NoteLabels
from naaccr_codegen.naaccr.data.steps.spark_columns import (
    FILE,
    FINDING_FIELDS,
    FINDINGS,
    UNPLACED,
    SparkColumns,
)
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.naaccr.data.write.arrow.rows import BatchWriter
from naaccr_codegen.naaccr.data.write.arrow.schema import schema_of
from naaccr_codegen.naaccr.data.write.columns import Columns
from naaccr_codegen.runtime.common.errors import warn
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.naaccr import xml_reader
from naaccr_codegen.runtime.naaccr.items import PARENTS, RECORD_TYPES
from naaccr_codegen.runtime.naaccr.model import Model

_DESCRIPTIONS = {
    FILE: "The file that the row is from",
    UNPLACED: "JSON of what the row holds that has no column, or null",
    FINDINGS: "The findings on the row's tumor, patient and root",
}
_FINDING = pa.struct(
    {name: pa.int64() if name == "line" else pa.string() for name in FINDING_FIELDS}
)
_SUFFIXES = (".xml", ".gz", ".zip")


class Dataset:
    """Some files as one table, with the columns of all their dictionaries."""

    def __init__(self, paths: Sequence[str], options: DataOptions, findings: bool) -> None:
        self._encoding = options.encoding
        # All files together say which labels and dates there are, and not each file's own.
        self._options = replace(options, labels=False, dates=False)
        resolver = Resolver(with_code_lists(options), warn)
        files = _xml_files(paths)
        if not files:
            raise CodegenError(f"found no NAACCR XML file in {', '.join(paths) or 'no path'}")
        self._models: dict[Path, Model] = {}
        kinds: dict[tuple[Model, str | None], None] = {}
        for file in files:
            for name, header in _headers(file, self._encoding):
                base, users = (header.get(f"{k}DictionaryUri", "") for k in ("base", "user"))
                model = resolver.for_header(name, base.strip(), users.split()).model
                if self._models.setdefault(file, model) is not model:
                    raise CodegenError(f"{name} has other dictionaries than its zip; unpack it")
                record_type = header.get("recordType")
                kinds[model, record_type if record_type in RECORD_TYPES else None] = None
        items = [item for model, kind in kinds for item in model.columns(kind)]
        items.sort(key=lambda item: PARENTS.index(item.parent))
        self._ids = dict.fromkeys(item.id for item in items)
        own = (FILE, UNPLACED, *[FINDINGS] * findings)
        model = union([*self._models.values()])
        # A plan that is never run tells which columns the steps add.
        nobody = made_cases(files[0], model, model.root(), lambda report: iter(()))
        nobody = nobody._replace(merged=[*self._models.values()])
        added = _plan(
            nobody, options, [AddColumns(Column(n, None, is_noted=True) for n in own)]
        ).shape.added
        columns = Columns(model, [*self._ids], added).current()
        self._schema = schema_of(columns)
        self._columns = dict(zip(self._schema.names, columns, strict=True))

    def fields(self, names: Sequence[str] | None = None) -> Iterator[tuple[str, Any, str]]:
        """Each column's name, Arrow type and description."""
        for name in self._columns if names is None else names:
            if (column := self._columns.get(name)) is None:
                raise CodegenError(f"there is no column {name}{did_you_mean(name, self._columns)}")
            about = column.item.name if column.item else _DESCRIPTIONS[name]
            kind = pa.list_(_FINDING) if name == FINDINGS else self._schema.field(name).type
            yield name, kind, f"{about}: {column.added}" if column.added else about

    def splits(self, size: int, names: Sequence[str]) -> Iterator[Split]:
        for file, model in self._models.items():
            splits = splits_of(model, file, size, self._encoding)
            yield from with_lines(splits) if FINDINGS in names else splits

    def batches(self, split: Split, names: Sequence[str]) -> Iterator[Any]:
        wanted = [self._columns[name] for name in names]
        for cases in cases_in(self._models[split.path], split):
            derived = AddColumns(column for column in wanted if column.added)
            steps = [derived, SparkColumns(split.path, self._ids, wanted)]
            if by_row := {column.key for column in wanted if column.by_row}:
                steps.insert(0, NoteLabels(cases.model, by_row))
            plan = _plan(cases, self._options, steps)
            made = Columns(cases.model, plan.shape.columns or (), plan.shape.added).names
            places = [made.index(column.name) for column in wanted]
            for batch in plan.run():
                if batch.num_rows:
                    yield _for_spark([batch.column(at) for at in places], names)


def _plan(cases: Cases, options: DataOptions, last: Sequence[Step]) -> Plan[Any]:
    # Findings are in a column, and nothing is lost, so there is nothing to report.
    writer = BatchWriter(cases, options, lambda finding: None, may_grow=False)
    return make_plan(cases, options, writer, last=last)


def _for_spark(arrays: list[Any], names: Sequence[str]) -> Any:
    if FINDINGS in names:
        at = names.index(FINDINGS)
        lists = [json.loads(text or "[]") for text in arrays[at].to_pylist()]
        arrays[at] = pa.array(lists, pa.list_(_FINDING))
    return pa.RecordBatch.from_arrays(arrays, list(names))


def _headers(file: Path, encoding: str | None) -> Iterator[tuple[str, dict[str, str]]]:
    for cursor in xml_reader.data_files(file, encoding):
        if isinstance(cursor, Finding):
            warn(cursor)
        else:
            node = xml_reader.enter_root(cursor)
            yield cursor.name, node.attributes(node.element)


def _xml_files(paths: Iterable[str]) -> list[Path]:
    """The files that were named, and the XML data among those of folders and patterns."""
    named = dict.fromkeys(map(_local, paths))
    files = (
        file
        for match in expanded(named)
        for file in data_files(match, lambda probe: None, warnings.warn)
        if file in named or _is_data(file)
    )
    return list(dict.fromkeys(file.absolute() for file in files))


def _local(path: str) -> Path:
    if path.startswith("file:"):
        return Path(url2pathname(urlsplit(path).path))
    if re.match("[A-Za-z][A-Za-z0-9+.-]+:/", path):
        raise CodegenError(f"{path}: give a path that the driver and all executors have mounted")
    return Path(path)


def _is_data(file: Path) -> bool:
    if not file.is_file() or file.name.startswith((".", "_")):
        return False
    suffix, root = file.suffix.lower(), Probe(str(file)).root[0]
    is_dictionary = root == "NaaccrDictionary" and suffix != ".zip"
    return root == "NaaccrData" or (suffix in _SUFFIXES and not is_dictionary)
