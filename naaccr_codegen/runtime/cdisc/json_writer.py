"""Writes Dataset-JSON 1.1.

The record count comes before the rows, and a column's type must fit all its values. So the rows
wait in a scratch file until the last one is known.
"""

import json
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import IO

from ..common.errors import Report, WriteError
from ..common.findings import Finding
from . import rules, sas
from .columns import Column, DatasetHeader, column_of
from .definitions import Dataset, Study
from .header import Header, completed
from .json_metadata import attributes_of
from .patterns import has_form
from .rows import Row, where

_BATCH_CELLS = 50_000
_BATCH_CHARS = 2_000_000
_INTEGER = "-?(0|[1-9][0-9]*)"
_NUMBER = re.compile(rf"{_INTEGER}(\.[0-9]+)?([Ee][+-]?[0-9]+)?").fullmatch
#: The values that JSON can hold without quotes, and with all their digits.
_BARE: dict[str, Callable[[str], object]] = {
    "integer": re.compile(rf"{_INTEGER}(\.0+)?").fullmatch,
    "float": _NUMBER,
    "double": _NUMBER,
    "boolean": ("true", "false").__contains__,
}
_text = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class JsonWriter:
    """Takes each record with `add`; `finish` then writes the file."""

    def __init__(
        self,
        study: Study,
        dataset: Dataset,
        header: Header,
        scratch: IO[bytes],
        report: Report,
    ) -> None:
        self.count = 0
        self._study, self._dataset, self._header = study, dataset, header
        self._scratch, self._report = scratch, report
        own = (
            header.columns
            if isinstance(header, DatasetHeader) and header.dataset is dataset
            else ()
        )
        self._columns: dict[tuple[bool, str], Column] = {}
        self._names: list[str] = []
        self._dated: set[str] = set()
        #: For each column, the types that it may still get. The first fits all values so far.
        self._types: list[list[Column]] = []
        for column in own or map(column_of, dataset.variables.values()):
            self._add_column(column)
        self._batch: list[list[str]] = []
        self._chars = 0

    def _add_column(self, column: Column) -> None:
        variable = column.variable
        key = (True, variable.name) if variable else (False, column.key)
        if key not in self._columns:
            self._columns[key] = column
            self._names.append(variable.name if variable else "")
            self._dated.update(self._names[-1:] if column.date_kind else ())
            self._types.append(list(_choices(column)))

    def add(self, row: Row) -> None:
        self.count += 1
        values = row.values
        if row.spelled:
            # SAS dates wait as numbers, in case one of them cannot be written as a date.
            values = values | {n: text for n, text in row.spelled.items() if n not in self._dated}
        cells = [values.get(name, "") for name in self._names]
        if row.extras or len(values) != len(cells) - cells.count(""):
            cells = self._widened(row, values)
        try:
            self._chars += len("".join(cells))
        except TypeError:
            pairs = zip(self._columns, cells, strict=True)
            found = [f for (_, name), cell in pairs for f in rules.text_findings(name, cell)]
            raise WriteError(found, where(self.count, row)) from None
        self._batch.append(cells)
        if len(self._batch) * len(cells) > _BATCH_CELLS or self._chars > _BATCH_CHARS:
            self._save_batch()

    def _widened(self, row: Row, values: dict[str, str]) -> list[str]:
        """The cells of a row that may need further columns."""
        extra = row.extras.extra_items if row.extras else {}
        for name in values:
            if (True, name) not in self._columns:
                self._add_column(column_of(self._dataset.variables[name]))
        for oid in extra:
            if (False, oid) not in self._columns:
                # An ItemOID may be spelled like a variable's name, and yet is not that variable.
                is_taken = oid.upper() in map(str.upper, self._dataset.variables)
                self._add_column(Column(oid, oid + " (ItemOID)" * is_taken, "", "string"))
        return [(values if is_own else extra).get(key, "") for is_own, key in self._columns]

    def _save_batch(self) -> None:
        """Move the rows to the scratch file, and drop the types that a value does not fit."""
        columns = list(zip_longest(*self._batch, fillvalue=""))
        for types, cells in zip(self._types, columns, strict=False):
            texts = set(cells) - {""} if types[1:] else ()
            while types[1:] and not all(map(partial(_fits, types[0]), texts)):
                del types[0]
        self._scratch.write(json.dumps([len(self._batch), columns]).encode() + b"\n")
        self._batch, self._chars = [], 0

    def finish(self, stream: IO[bytes], form: str) -> None:
        if self._batch:
            self._save_batch()
        packer = zlib.compressobj() if form == "dsjc" else None
        for text in self._pieces(form == "json"):
            # Half of a surrogate pair has no UTF-8, and this makes a JSON escape of it.
            data = text.encode(errors="backslashreplace")
            stream.write(packer.compress(data) if packer else data)
        if packer:
            stream.write(packer.flush())

    def _pieces(self, is_one_object: bool) -> Iterator[str]:
        columns = [types[0] for types in self._types]
        for wanted, column in zip(self._columns.values(), columns, strict=True):
            if column.data_type != wanted.data_type:
                message = (
                    f"{column.name} is written as {column.data_type}, since as "
                    f"{wanted.data_type} a value would lose its spelling"
                )
                self._report(Finding("retyped-column", "warning", column.name, None, message))
        header = completed(self._study, self._dataset, self._header)
        start = _text(attributes_of(header, self._dataset, columns, self.count, self._report))
        yield start[:-1] + ',"rows":[' if is_one_object else start
        between = ",\n" if is_one_object else "\n"
        self._scratch.seek(0)
        for at, line in enumerate(self._scratch):
            size, batch = json.loads(line)
            batch += [[""] * size] * (len(columns) - len(batch))
            cells = map(_cells, columns, batch)
            rows = map(",".join, zip(*cells, strict=True)) if columns else [""] * size
            yield (between if at else "\n") + "[" + f"]{between}[".join(rows) + "]"
        yield "\n]}\n" if is_one_object else "\n"


def _choices(given: Column) -> Iterator[Column]:
    """The column as it should be written, and then with the types that hold ever more values."""
    column = replace(given, oid=given.key)
    if variable := given.variable:
        column.name = variable.name or variable.oid
    if column.date_kind:
        yield column
    if column.is_number and column.data_type != "decimal":
        is_whole = variable and variable.data_type == "integer"
        plain = "integer" if is_whole else "float"
        number = replace(column, data_type=plain, target_type=None) if column.date_kind else column
        yield number
        if number.data_type == "integer":
            yield replace(number, data_type="float")
    if column.is_number:
        yield replace(column, data_type="decimal", target_type="decimal")
    if column.data_type == "boolean":
        yield column
    is_text = not column.is_number and column.data_type != "boolean"
    yield column if is_text else replace(column, data_type="string", target_type=None)


def _fits(column: Column, text: str) -> bool:
    if kind := column.date_kind:
        # Text that is no number was read from such a column, and is left as it was.
        return not has_form("float", text) or sas.to_number(kind, _iso(kind, text)) == text
    if column.data_type == "decimal":
        return has_form("float", text) or bool(_NUMBER(text))
    return bool(_BARE[column.data_type](text))


def _iso(kind: str, text: str) -> str:
    return sas.to_iso(kind, text) or text.removesuffix(sas.YEAR_ALONE)


def _cells(column: Column, texts: Sequence[str]) -> Iterable[str]:
    if column.data_type in _BARE:
        return [text or "null" for text in texts]
    kind = column.date_kind
    written = {text: _text(_iso(kind, text) if kind else text) for text in set(texts)}
    if column.is_number or column.has_nulls:
        written[""] = "null"
    return map(written.__getitem__, texts)
