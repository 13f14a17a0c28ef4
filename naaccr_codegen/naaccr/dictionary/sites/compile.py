"""Compiles SEER's zip of schemas and tables to the codes, labels and requirements that we use."""

import io
import json
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.sites.labels import short_labels
from naaccr_codegen.naaccr.dictionary.zips import opened_zip
from naaccr_codegen.runtime.common.findings import printable, quoted
from naaccr_codegen.runtime.naaccr.site_rule import SCHEMA_ID
from naaccr_codegen.runtime.naaccr.site_schemas import AGENCIES, DIAGNOSIS, HISTOLOGY, SITE

#: The zip may have a folder of its own on top.
MEMBER = re.compile(r"(?:[^/]+/)?(schemas|tables)/([^/.][^/]*\.json|ids\.txt)")
_MAX_BYTES = 50_000_000
# As objects, JSON may take forty times its size. The largest real member has 30 KB.
_MAX_MEMBER_BYTES = 2_000_000
_KEYS = {
    "site": SITE,
    "hist": HISTOLOGY,
    "year_dx": DIAGNOSIS,
    "sex_at_birth": "sexAssignedAtBirth",
}
_FLAGS = {f"{agency.upper()}_REQUIRED": agency for agency in AGENCIES}
# No result may depend on the day on which it is worked out.
_THIS_YEAR, _LAST_YEAR = "{{ctx_year_current}}", 9999

_T = TypeVar("_T")
_Json = Mapping[str, Any]


class _Fault(Exception):
    """What is wrong with a schema or a table."""


def compile_tables(file: InputFile) -> dict[str, Any]:
    """The content of a stored file. Tables that no input uses, such as staging's, are left out."""
    with opened_zip(file.name, io.BytesIO(file.content)) as archive:
        members = [(m, MEMBER.fullmatch(m.filename)) for m in archive.infolist()]
        if sum(member.file_size for member, name in members if name) > _MAX_BYTES:
            raise CodegenError(
                f"{file.name}: the tables are over the limit of {_MAX_BYTES:,} bytes"
            )
        for member in (m for m, name in members if name and m.file_size > _MAX_MEMBER_BYTES):
            cause = f"{member.filename} is over the limit of {_MAX_MEMBER_BYTES:,} bytes"
            raise CodegenError(printable(f"{file.name}: {cause}"))
        found = {f"{n[1]}/{n[2]}": _content(archive, member) for member, n in members if n}
    return _Compiler(file.name, found).content()


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # With a size, only so much is unpacked, whatever the member holds in truth.
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


class _Compiler:
    def __init__(self, name: str, members: Mapping[str, bytes]) -> None:
        self._name, self._members = name, members
        self._tables: dict[str, dict[str, str]] = {}
        self._may_be_blank: set[str] = set()

    def content(self) -> dict[str, Any]:
        schemas: dict[str, _Json] = {}
        editions = set()
        paths = {path for path in self._members if re.fullmatch(r"schemas/.*\.json", path)}
        # A schema that is lost would turn its tumors' codes into warnings.
        listed = self._members.get("schemas/ids.txt", b"").decode("utf-8-sig", "replace").split()
        if lost := {f"schemas/{name}.json" for name in listed} - paths:
            raise CodegenError(printable(f"{self._name} lacks {min(lost)}, which ids.txt lists"))
        for path in sorted(paths):
            with self._opened(path) as source:
                editions.add(f"{_get(source, 'algorithm', str)} {_get(source, 'version', str)}")
                schema = self._schema(source)
                if schemas.setdefault(schema["id"], schema) is not schema:
                    raise _Fault(f"another schema has the id {quoted(schema['id'])} too")
        if len(editions) != 1:
            cause = (
                f"mixes {' and '.join(sorted(editions))}" if editions else "has no schemas/*.json"
            )
            raise CodegenError(printable(f"{self._name} {cause}"))
        with self._faults_of(self._name):
            self._compile_table("primary_site")
            self._compile_table("histology")
        return {
            "edition": editions.pop(),
            "schemas": [schemas[key] for key in sorted(schemas)],
            "tables": dict(sorted(self._tables.items())),
            "may_be_blank": sorted(self._may_be_blank),
        }

    @contextmanager
    def _faults_of(self, place: str) -> Iterator[None]:
        try:
            yield
        except _Fault as fault:
            raise CodegenError(printable(f"{place}: {fault}. Nothing was stored")) from None

    @contextmanager
    def _opened(self, path: str) -> Iterator[_Json]:
        if path not in self._members:
            raise _Fault(f"the zip lacks {path}")
        with self._faults_of(f"{self._name}/{path}"):
            try:
                source = json.loads(self._members[path])
            except (ValueError, RecursionError) as error:
                raise _Fault(f"not JSON: {error}") from None
            yield source

    def _schema(self, source: _Json) -> _Json:
        ids, items = dict(_KEYS), {}
        required: dict[str, list[tuple[str, int, int]]] = {}
        for each in _get(source, "inputs", list):
            key = _get(each, "key", str)
            if not (item_id := _get(each, "naaccr_xml_id", str, "")):
                continue
            ids[key] = item_id
            items[item_id] = self._compile_table(_get(each, "table", str, ""), key)
            for note in _get(each, "metadata", list, []):
                # Early editions give just the name.
                note = {"name": note} if isinstance(note, str) else note
                if agency := _FLAGS.get(_get(note, "name", str)):
                    years = _get(note, "start", int, 0), _get(note, "end", int, _LAST_YEAR)
                    required.setdefault(agency, []).append((item_id, *years))
        return {
            "id": _get(source, "id", str),
            "naaccr_id": _naaccr_id(source),
            "name": _get(source, "name", str),
            "selection": self._selection(_get(source, "schema_selection_table", str), ids),
            "items": items,
            "required": required,
        }

    def _selection(self, name: str, ids: Mapping[str, str]) -> list[dict[str, str]]:
        with self._opened(f"tables/{name}.json") as table:
            columns, rows = _grid(table)
            inputs = {key: at for at, (key, kind) in enumerate(columns) if kind == "INPUT"}
            if unknown := inputs.keys() - ids.keys():
                raise _Fault(f"the column {quoted(min(unknown))} stands for no NAACCR item")
            if not inputs:
                raise _Fault("it has no INPUT column")
            return [
                {ids[key]: _cell(row[at]) for key, at in inputs.items() if row[at] != "*"}
                for row in rows
            ]

    def _compile_table(self, name: str, key: str = "") -> str:
        """Add an input's table if it is new, and return its name. Without one, any code will do."""
        if not name:
            self._tables[name] = {"*": ""}
        if name in self._tables:
            return name
        with self._opened(f"tables/{name}.json") as table:
            columns, rows = _grid(table)
            inputs = {column: at for at, (column, kind) in enumerate(columns) if kind == "INPUT"}
            if len(inputs) != 1 and key not in inputs:
                raise _Fault("it needs one INPUT column")
            code = inputs.get(key, min(inputs.values()))
            texts = [at for at, (_, kind) in enumerate(columns) if kind == "DESCRIPTION"]
            texts.sort(key=lambda at: not columns[at][0].lower().startswith("desc"))
            descriptions: dict[str, str] = {}
            for row in rows:
                cell, text = _cell(row[code]), row[texts[0]] if texts else ""
                descriptions.setdefault(cell, text)
                if "" in cell.split(",") and not _is_only_about_years(text):
                    self._may_be_blank.add(name)
        self._tables[name] = short_labels(descriptions)
        return name


def _naaccr_id(source: _Json) -> str:
    for output in _get(source, "outputs", list, []):
        named = _get(output, "key", str, ""), _get(output, "naaccr_xml_id", str, "")
        if named[0] == "naaccr_schema_id" or named[1] == SCHEMA_ID:
            return _get(output, "default", str)
    raise _Fault(f"it has no output {SCHEMA_ID}, as the Extent of Disease schemas do")


def _grid(table: _Json) -> tuple[list[tuple[str, str]], list[list[str]]]:
    """A table's columns, each with its key and type, and its rows."""
    columns = [(_get(c, "key", str), _get(c, "type", str)) for c in _get(table, "definition", list)]
    rows = []
    for number, row in enumerate(_get(table, "rows", list), 1):
        if not isinstance(row, list) or len(row) != len(columns):
            raise _Fault(
                f"row {number} does not have a cell for each of the {len(columns)} columns"
            )
        if not all(cell is None or isinstance(cell, str) for cell in row):
            raise _Fault(f"row {number} has a cell that is not text")
        rows.append([cell or "" for cell in row])
    if not rows:
        raise _Fault("it has no rows")
    return columns, rows


def _cell(text: str) -> str:
    text = text.replace(_THIS_YEAR, str(_LAST_YEAR - 1))
    if "{{" in text:
        raise _Fault(f"the cell {quoted(text)} depends on a variable")
    return ",".join(part.strip() for part in text.split(","))


def _is_only_about_years(text: str) -> bool:
    """Whether a blank is for the years in which the item is not collected, and no other case."""
    lines = [line for line in text.splitlines() if line.strip()]
    return bool(lines) and all(re.search(r"\b20[0-9]{2}\b", line) for line in lines)


def _get(source: object, name: str, kind: type[_T], default: _T | None = None) -> _T:
    if not isinstance(source, dict):
        raise _Fault(f"expected an object with {name!r}")
    value = default if source.get(name) is None else source[name]
    if not isinstance(value, kind) or isinstance(value, bool):
        expected = {str: "text", int: "a number", list: "a list"}[kind]
        raise _Fault(f"{name!r} is missing" if value is None else f"{name!r} must be {expected}")
    return value
