"""Makes checked rows of the cells of a Dataset-JSON or SAS transport file."""

import re
from collections.abc import Sequence
from functools import partial
from operator import getitem
from typing import Any

from ..common.findings import Finding, error
from ..common.limits import MEMO_VALUES_OF_AN_ITEM
from . import sas
from .checker import MAX_MEMO_CHARS, Checker
from .columns import Column, DatasetHeader
from .patterns import DECIMAL_TYPES, NUMBER_TYPES, odm_number
from .rows import Clean, Row, placed
from .values import typed

#: A number is the bytes of its digits, which keeps them all and tells it from text.
Cell = str | bytes | bool | None

_JSON_TYPES = {"integer": bytes, "float": bytes, "double": bytes, "boolean": bool}
_TYPE_NAMES = {bytes: "a number", bool: "true or false", str: "a string"}
_WITH_COMMAS = re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")


class _Remarks:
    """The findings and original spellings that the cells of the current row gave."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self.spelled: dict[str, str] = {}


class _Values(dict[Cell, str | None]):
    """Maps one column's cells to its variable's values, and remembers the plain ones."""

    def __init__(self, column: Column, remarks: _Remarks, is_json: bool) -> None:
        self._column, self._remarks, self._is_json = column, remarks, is_json
        variable = column.variable
        self.name = variable.name if variable else column.key
        self._type = variable.data_type if variable else "text"
        self._expected = _JSON_TYPES.get(column.data_type, str)
        self._kind = None
        if variable and self._type in NUMBER_TYPES:
            is_dated = variable._date_kind and column.data_type in sas.KINDS
            self._kind = column.data_type if is_dated else column.date_kind

    def __missing__(self, cell: Cell) -> str | None:
        if cell is None:
            self._column.has_nulls = True
        if cell is None or cell == "":
            self[cell] = None
            return None
        if isinstance(cell, bytes):
            text = cell.decode()
        else:
            text = cell if isinstance(cell, str) else str(cell).lower()
        is_plain = type(cell) is self._expected
        if not is_plain and self._is_json:
            kind = self._column.data_type
            self._fault(f"is {_TYPE_NAMES[type(cell)]}, but its column's dataType is {kind}")
        if self._column.data_type == "decimal" and _WITH_COMMAS.fullmatch(text):
            text = text.replace(",", "")
        value = text
        if self._kind and isinstance(cell, str):
            value = sas.to_number(self._kind, text) or ""
            if not value:
                self._fault(f"is not a whole {self._kind} without an offset, as a SAS number is")
                value = text + sas.YEAR_ALONE if re.fullmatch("[0-9]{4}", text) else text
                is_plain = False
        elif self._type in DECIMAL_TYPES and self._column.is_number:
            value = odm_number(self._type, text)
        value = typed(self._type, value)
        if value != text:
            self._remarks.spelled[self.name] = text
        elif is_plain and len(self) < MEMO_VALUES_OF_AN_ITEM and len(text) < MAX_MEMO_CHARS:
            self[cell] = value
        return value

    def _fault(self, cause: str) -> None:
        self._remarks.findings.append(error("bad-type", self.name, f"{self.name} {cause}"))


def _cleaned(clean: Clean, column: Column, cell: Cell) -> Cell:
    if isinstance(cell, bytes):
        return clean(column.variable, cell.decode()).encode() or ""
    return clean(column.variable, cell) if isinstance(cell, str) else cell


class RowMaker:
    """Numbers and checks the rows of one dataset."""

    def __init__(
        self,
        file: str,
        header: DatasetHeader,
        show_values: bool,
        clean: Clean | None,
        is_json: bool,
    ) -> None:
        self.count = 0
        self._file, self._dataset, self._columns = file, header.dataset, header.columns
        self._show_values, self._clean = show_values, clean
        self._checker = Checker(header.dataset, show_values)
        self._remarks = _Remarks()
        self._values = [_Values(column, self._remarks, is_json) for column in header.columns]
        self._names = [values.name for values in self._values]
        is_known = all(column.variable for column in header.columns)
        self._is_regular = is_known and len(set(self._names)) == len(self._names)

    def row(self, cells: Sequence[Any], line: int | None, faults: Sequence[Finding] = ()) -> Row:
        """Raises TypeError for a cell that is an array or an object."""
        self.count += 1
        remarks = self._remarks
        if self._clean:
            cells = list(map(partial(_cleaned, self._clean), self._columns, cells))
        values = map(getitem, self._values, cells)
        if self._is_regular:
            filled = {
                name: value for name, value in zip(self._names, values, strict=False) if value
            }
            row = Row(self._dataset, filled, None, line)
        else:
            row = Row(self._dataset, {}, None, line)
            for column, value in zip(self._columns, values, strict=False):
                if value:
                    row.add(column.variable, column.key, value)
        row.file, row.number = self._file, self.count
        if remarks.spelled:
            row.spelled, remarks.spelled = remarks.spelled, {}
        found = self._checker.findings(row.values)
        if found or faults or remarks.findings:
            own, remarks.findings = remarks.findings, []
            said = {(finding.code, finding.item) for finding in own}
            found = [*faults, *own, *(f for f in found if (f.code, f.item) not in said)]
            row.findings = placed(found, row, self._show_values)
        return row
