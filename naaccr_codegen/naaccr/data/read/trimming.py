"""`--trim` for NAACCR data, in which the blanks of some items mean something."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from naaccr_codegen.engine.tables.trimming import Trimmer
from naaccr_codegen.runtime.common.tables import Row, Table, filled_columns
from naaccr_codegen.runtime.naaccr.builder import ReadOptions
from naaccr_codegen.runtime.naaccr.items import Item

_WITHOUT_YEAR = re.compile(" {4}(0[1-9]|1[0-2]|  )([0-9 ]{2})?")


class ItemTrimmer(Trimmer):
    def of_item(self, item: Item | None, value: str) -> str:
        """Leave the blanks that say where the rest of a value stands."""
        is_placed = item and (
            item.trim == "none" or (item.data_type == "date" and _WITHOUT_YEAR.fullmatch(value))
        )
        return value if is_placed and value.strip() else self(value)

    def columns(self, table: Table, items: Sequence[Item | None]) -> Table:
        """The table with trimmed cells, so that its rows are compared without the space."""

        def rows() -> Iterator[Row]:
            for line, cells in table.rows:
                for at in filled_columns(cells):
                    cells[at] = self.of_item(items[at] if at < len(items) else None, cells[at])
                yield line, cells

        return replace(table, rows=rows())


def trimming(options: ReadOptions, is_wanted: bool) -> tuple[ReadOptions, ItemTrimmer | None]:
    """The options with which one input's values are trimmed as they are stored."""
    if not is_wanted:
        return options, None
    return replace(options, trim=(trimmer := ItemTrimmer()).of_item), trimmer
