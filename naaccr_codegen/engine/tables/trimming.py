"""`--trim`: takes the space from around values, and counts them."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from naaccr_codegen.runtime.common.findings import counted
from naaccr_codegen.runtime.common.tables import Row, Table
from naaccr_codegen.runtime.common.xmltext import SPACE

# Web pages and spreadsheets pad with the no-break space.
_SPACE = f"{SPACE}\N{NO-BREAK SPACE}"


class Trimmer:
    """Trims the values of one reading. One that is then in `missing` becomes empty."""

    def __init__(self, missing: Collection[str] = ()) -> None:
        self.count = 0
        self._missing = missing

    def __call__(self, value: str) -> str:
        if (trimmed := value.strip(_SPACE)) == value:
            return value  # It may be a kind of cell, which `strip` would forget.
        self.count += 1
        return "" if trimmed in self._missing else trimmed

    def table(self, table: Table) -> Table:
        def rows() -> Iterator[Row]:
            for line, cells in table.rows:
                yield line, [cell and self(cell) for cell in cells]

        return replace(table, rows=rows())


def trim_note(count: int) -> str:
    return f"--trim took the space from around {counted(count, 'value')}"
