"""The variables of the DATA step that reads each record type's delimited file."""

import re
import zlib
from dataclasses import dataclass
from functools import cached_property

from naaccr_codegen.engine.quoting import sas
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.naaccr.targets.columns import column_names
from naaccr_codegen.naaccr.targets.package import Package
from naaccr_codegen.naaccr.targets.sas_formats import format_of
from naaccr_codegen.runtime.naaccr.items import RECORD_TYPES, Item

_NAME_BYTES = 32
_MOST_IN_A_ROW = 6
_LONGEST_VALUE = 32_767
_LONGEST_LINE = 2**30 - 1


@dataclass(frozen=True)
class Variable:
    name: str
    item: Item

    @property
    def length(self) -> int:
        return min(self.item.length, _LONGEST_VALUE)

    @property
    def room(self) -> int:
        """The bytes in which a value is measured: the longest valid one, and some to spare."""
        if self.item.allow_unlimited_text:
            return _LONGEST_VALUE
        return min(4 * self.item.length + 32, _LONGEST_VALUE)


class Row:
    """A few variables, as one line of each list in which the program names them all."""

    def __init__(self, variables: list[Variable]) -> None:
        self.quoted_ids = ", ".join(sas(v.item.id) for v in variables)
        self.quoted_names = " ".join(sas(v.name) for v in variables)
        self.lengths = " ".join(str(v.length) for v in variables)
        self.cells = " ".join(f"cell{v.item.number} ${v.room}" for v in variables)


@dataclass(frozen=True)
class Step:
    record_type: str
    variables: tuple[Variable, ...]

    @cached_property
    def rows(self) -> list[Row]:
        """The variables, a few to a line.

        A name decides where a line starts, not a count, so a new item does not move all the rest.
        """
        rows: list[list[Variable]] = []
        for variable in self.variables:
            starts = zlib.crc32(variable.name.encode()) % 5 == 0
            if not rows or starts or len(rows[-1]) == _MOST_IN_A_ROW:
                rows.append([])
            rows[-1].append(variable)
        return [Row(row) for row in rows]

    @property
    def longest_line(self) -> int:
        """SAS cuts a longer line. The header's ids count too, and so do a cell's quotes."""
        cells = (max(v.room, len(v.item.id.encode())) + len('""|') for v in self.variables)
        return min(max(sum(cells), _LONGEST_VALUE), _LONGEST_LINE)


def output(package: Package) -> Output:
    model = package.model
    names = column_names(model.columns(None), _NAME_BYTES, spell=_spelling)
    steps = {
        record_type: Step(
            record_type, tuple(Variable(names[i.id], i) for i in model.columns(record_type))
        )
        for record_type in RECORD_TYPES
    }
    # A format's name starts with $, and cannot end in a digit.
    coded = [item for item in model.columns(None) if item.codes]
    stems = column_names(coded, _NAME_BYTES - len("$_f"), spell=_spelling)
    formats = [made for item in coded if (made := format_of(item, f"{stems[item.id]}_f"))]
    files = [*steps, "formats"] if formats else steps
    context = {"sas_steps": steps, "sas_formats": formats}
    return Output([f"layouts/{name}.sas" for name in files], context)


def _spelling(item_id: str) -> str:
    name = re.sub(r"[^A-Za-z0-9]", "_", item_id)
    # SAS keeps names such as _N_ and _ALL_ for itself.
    return name if name[0].isalpha() else f"item{name}"
