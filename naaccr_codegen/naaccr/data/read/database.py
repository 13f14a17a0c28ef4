"""Reads the patient and tumor tables of a SQLite database. A row's key stands for its line."""

import sqlite3
from array import array
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, compress, groupby, repeat
from operator import is_not, itemgetter
from pathlib import Path
from typing import Any
from urllib.parse import quote

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.quoting import sql_name
from naaccr_codegen.engine.tables.sqlite import column_types
from naaccr_codegen.naaccr.data.common.database import prefixes_in, tables_of
from naaccr_codegen.naaccr.data.read.dictionaries import Loaded, Resolver
from naaccr_codegen.naaccr.data.read.input import Body, Opened, Part
from naaccr_codegen.naaccr.data.read.trimming import trimming
from naaccr_codegen.naaccr.targets import sql
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import Finding, counted, printable, quoted
from naaccr_codegen.runtime.common.limits import MAX_RECORD_CHARS, MAX_RECORD_ELEMENTS
from naaccr_codegen.runtime.naaccr.builder import Builder
from naaccr_codegen.runtime.naaccr.header import header_findings
from naaccr_codegen.runtime.naaccr.items import PATIENT, RECORD_VERSION, ROOT, TUMOR
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, Root, add_tumor

_BATCH = 250
_KEYS = ("patient_key", "tumor_key")
_VERSION_PLACE = "a naaccrRecordVersion column"

#: Pairs of a column and its value.
_Values = list[tuple[str, str]]


@dataclass
class _Group:
    """The patients whose rows have the same root items."""

    loaded: Loaded
    root: dict[str, str]
    keys: "array[int]" = field(default_factory=lambda: array("q"))
    #: How many are of record type M.
    modified: int = 0


def parts_in(path: Path, resolver: Resolver, shows_progress: bool) -> Iterator[Part]:
    """A part for each root, since a database may hold the cases of many files."""
    with _read_only(path) as database:
        reader = _Reader(database, _prefix(database, path, resolver.options), str(path), resolver)
        groups = reader.groups()
        patients = sum(len(group.keys) for group in groups)
        share = path.stat().st_size / max(patients, 1) if shows_progress else 0
        for number, group in enumerate(groups, 1):
            name = f"{path}/root {number}" if groups[1:] else str(path)
            yield Part(name, partial(reader.open, name, group, share, number == len(groups)))


@contextmanager
def _read_only(path: Path) -> Iterator[sqlite3.Connection]:
    # Not `as_uri`, which gives a share's server in a form that SQLite refuses.
    whole = quote(path.absolute().as_posix(), "/:", errors="surrogateescape")
    uri = f"file://{whole}" if whole.startswith("/") else f"file:///{whole}"
    with (
        _errors_of(str(path)),
        closing(sqlite3.connect(f"{uri}?mode=ro", uri=True, isolation_level=None)) as database,
    ):
        # The error for a text that is not UTF-8 would quote it.
        database.text_factory = partial(str, encoding="utf-8", errors="surrogateescape")
        if hasattr(database, "setlimit"):  # From Python 3.11 on.
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 4 * MAX_RECORD_CHARS)
        # One transaction, so that a writer cannot come between a patient and its tumors.
        database.executescript("PRAGMA trusted_schema = OFF; BEGIN")
        yield database


@contextmanager
def _errors_of(name: str) -> Iterator[None]:
    try:
        yield
    except sqlite3.DataError:
        cause = f"a row is over the limit of {4 * MAX_RECORD_CHARS:,} bytes"
        raise ReadError(name, None, cause) from None
    except sqlite3.OperationalError as error:
        raise CodegenError(printable(f"{name}: cannot read the database: {error}")) from None
    except sqlite3.Error as error:
        raise ReadError(name, None, f"the database is damaged: {error}") from None


def _prefix(database: sqlite3.Connection, path: Path, options: DataOptions) -> str:
    found, wanted = prefixes_in(database), options.table_prefix
    if wanted in found:
        return wanted
    if len(found) == 1:
        if wanted:  # It may be meant for the output.
            options.note(printable(f"{path} has no {wanted}patient, so {found[0]}patient is read"))
        return found[0]
    cause = "it has no tables patient and tumor with the keys of our layout"
    if found:
        cause = f"give --table-prefix, as one of {', '.join(map(quoted, found))}"
    raise CodegenError(printable(f"{path}: {cause}"))


class _Reader:
    def __init__(
        self, database: sqlite3.Connection, prefix: str, name: str, resolver: Resolver
    ) -> None:
        self._database, self._name, self._resolver = database, name, resolver
        tables = [list(tables_of(database, prefix, level)) for level in ("patient", "tumor")]
        self._patients, self._tumors = (list(map(sql_name, own)) for own in tables)
        self._all_columns = [name for t in chain(*tables) for name in column_types(database, t)]
        self._columns = list(column_types(database, f"{prefix}patient"))

    def groups(self) -> list[_Group]:
        sets = self._dictionaries()
        of_root = {name for loaded in sets.values() for name in _root_columns(loaded)}
        columns = [name for name in self._columns if name in of_root]
        listed = "".join(f", {sql_name(name)}" for name in columns)
        query = f"SELECT patient_key{listed} FROM {self._patients[0]} ORDER BY patient_key"
        groups: dict[object, _Group] = {}
        by_row: dict[object, tuple[_Group, bool]] = {}
        for row in self._database.execute(query):
            if type(row[0]) is not int:
                raise ReadError(self._name, None, "a patient_key is not a whole number")
            if row[1:] not in by_row:
                values = dict(_values(columns, row[1:]))
                loaded = sets[values.get(RECORD_VERSION)]
                own = _root_columns(loaded)
                root = {own[name]: value for name, value in values.items() if name in own}
                if RECORD_VERSION in own:
                    root.setdefault(RECORD_VERSION, loaded.model.dictionaries.version)
                # A modified record is an abstract that was sent again.
                is_modified = root.get("recordType") == "M"
                root |= {"recordType": "A"} if is_modified else {}
                group = groups.setdefault(frozenset(root.items()), _Group(loaded, root))
                by_row[row[1:]] = group, is_modified
            group, is_modified = by_row[row[1:]]
            group.keys.append(row[0])
            group.modified += is_modified
        return list(groups.values()) or [_Group(sets[None], {})]

    def _dictionaries(self) -> dict[str | None, Loaded]:
        """By the version that rows state. A row without one has that of the others."""
        stated: list[str | None] = [None]
        if RECORD_VERSION in self._columns:
            rows = self._database.execute(
                f'SELECT DISTINCT "{RECORD_VERSION}" FROM {self._patients[0]}'
            )
            stated = [_text(value) if value not in (None, "") else None for (value,) in rows]
        known = [version for version in stated if version]
        only = known[0] if len(known) == 1 else None
        return {
            version: self._resolver.for_version(self._name, version or only, _VERSION_PLACE)
            for version in stated or [None]
        }

    def open(self, name: str, group: _Group, share: float, is_last: bool) -> Opened:
        given = self._resolver.options
        options, trimmer = trimming(group.loaded.options, given.trim)
        builder = Builder(group.loaded.model, name, options)
        body = Body(self._events(builder, group, share, is_last), trimmer)
        body.ignores_missing = bool(given.missing)
        known = {*_KEYS, *sql.names_of(builder.model.items.values()).values()}
        body.other_columns = tuple(name for name in self._all_columns if name not in known)
        if 0 < group.modified < len(group.keys):
            size = counted(group.modified, "patient")
            body.remarks.append(f"read {size} of record type M with the others, as type A")
        return group.loaded, body

    def _events(self, builder: Builder, group: _Group, share: float, is_last: bool) -> Events:
        ids = {name: i for i, name in sql.names_of(builder.model.items.values()).items()}
        of_root = _root_columns(group.loaded).keys()
        values = group.root | ({"recordType": "M"} if 0 < group.modified == len(group.keys) else {})
        # The record type comes first, since the other items are checked against it.
        ordered = sorted(values.items(), key=lambda pair: pair[0] != "recordType")
        root = _record(builder, ROOT, group.keys[0] if group.keys else 1, ordered, {})
        assert isinstance(root, Root)
        builder.report(root, root._notes.line or 1, header_findings(builder.model, root))
        yield root
        advance = self._resolver.options.progress
        with _errors_of(builder.file):
            for start in range(0, len(group.keys), _BATCH):
                keys = group.keys[start : start + _BATCH]
                for key, own, tumors in self._cases(keys):
                    own = [pair for pair in own if pair[0] not in of_root]
                    yield _patient(builder, key, own, tumors, ids)
                if advance:
                    advance(int(share * len(keys)))
            if is_last:
                yield from self._without_patients()

    def _cases(
        self, keys: Sequence[int]
    ) -> Iterator[tuple[int, _Values, Iterator[tuple[int, _Values]]]]:
        """Each patient's key and values, and its tumors'."""
        among = f"WHERE patient_key IN ({','.join(map(str, keys))}) ORDER BY patient_key"
        rows = self._rows(self._tumors, "tumor_key", f"{among}, tumor_key")
        groups = groupby(rows, itemgetter(0))
        ahead = next(groups, None)
        for key, _, own in self._rows(self._patients, "patient_key", among):
            if ahead and ahead[0] == key:
                yield key, own, (row[1:] for row in ahead[1])
                ahead = next(groups, None)
            else:
                yield key, own, iter(())

    def _rows(
        self, tables: Sequence[str], key: str, which: str
    ) -> Iterator[tuple[int, int, _Values]]:
        """Each row's patient_key, own key and values, with those of its overflow tables."""
        cursor = self._database.execute(f"SELECT * FROM {tables[0]} {which}")
        names = [column[0] for column in cursor.description]
        of_patient, of_row = names.index("patient_key"), names.index(key)
        for row in cursor:
            values = _values(names, row)
            for table in tables[1:]:
                more = self._database.execute(
                    f"SELECT * FROM {table} WHERE {key} = ?", [row[of_row]]
                )
                for each in more:
                    values += _values([column[0] for column in more.description], each)
            yield row[of_patient], row[of_row], values

    def _without_patients(self) -> Iterator[Finding]:
        """SQLite keeps a deleted patient's tumors, unless it is asked to mind the keys."""
        query = (
            f"SELECT count(*), min(tumor_key) FROM {self._tumors[0]} AS t WHERE NOT EXISTS "
            f"(SELECT 1 FROM {self._patients[0]} AS p WHERE p.patient_key = t.patient_key)"
        )
        count, first = self._database.execute(query).fetchone()
        if count:
            message = f"left out {counted(count, 'tumor')} whose patient_key is no patient's"
            line = first if type(first) is int else None
            yield Finding("bad-structure", "error", None, line, message, self._name)


def _root_columns(loaded: Loaded) -> dict[str, str]:
    """From a column to the id of its item."""
    items = loaded.model.items
    return {name: i for i, name in sql.names_of(items.values()).items() if items[i].parent == ROOT}


def _values(names: Sequence[str], row: Sequence[Any]) -> _Values:
    """The set values. An empty text is unset, as in a table."""
    pairs = compress(zip(names, row, strict=True), map(is_not, row, repeat(None)))
    return [
        (name, value if type(value) is str else _text(value))
        for name, value in pairs
        if value != "" and name not in _KEYS
    ]


def _text(value: object) -> str:
    return value.decode("utf-8", "surrogateescape") if isinstance(value, bytes) else str(value)


def _patient(
    builder: Builder,
    key: int,
    own: _Values,
    tumors: Iterator[tuple[int, _Values]],
    ids: Mapping[str, str],
) -> Record:
    patient = _record(builder, PATIENT, key, own, ids)
    size = count = 0
    for tumor_key, values in tumors:
        size += sum(map(len, map(itemgetter(1), values)))
        count += len(values) + 1
        if size > MAX_RECORD_CHARS or count > MAX_RECORD_ELEMENTS:
            limits = f"{MAX_RECORD_CHARS:,} characters or {MAX_RECORD_ELEMENTS:,} values"
            raise ReadError(builder.file, key, f"the patient's rows are over the limit of {limits}")
        if type(tumor_key) is not int:
            raise ReadError(builder.file, key, "a tumor_key is not a whole number")
        add_tumor(patient, _record(builder, TUMOR, tumor_key, values, ids))
    return patient


def _record(
    builder: Builder, parent: str, line: int, values: _Values, ids: Mapping[str, str]
) -> Record:
    record = builder.new(parent, line)
    for name, value in values:
        if found := builder.add(record, parent, ids.get(name, name), value):
            builder.report(record, line, found)
    return record
