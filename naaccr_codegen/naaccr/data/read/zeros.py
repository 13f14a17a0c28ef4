"""`--pad` for the columns whose dictionary does not say that their values have leading zeros."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from naaccr_codegen.runtime.common.findings import Finding, counted
from naaccr_codegen.runtime.common.tables import NumberCell, Row, Table, filled_columns
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.retyped import padded, takes_zeros

_ZIP_DIGITS = 5


def watching_zeros(table: Table, items: Sequence[Item | None]) -> Table:
    """Restore the zeros that a code list is sure of. If any were lost, report the other columns."""

    def rows() -> Iterator[Row]:
        has_lost_zeros = False
        counts: Counter[Item] = Counter()
        first_lines: dict[Item, int] = {}
        for line, cells in table.rows:
            for at in filled_columns(cells):
                item, cell = items[at] if at < len(items) else None, cells[at]
                if not (item and len(cell) < item.length and cell.isdigit() and cell.isascii()):
                    continue
                if takes_zeros(item):
                    has_lost_zeros |= padded(item, cell) != cell
                elif code := _listed_form(item, cell):
                    has_lost_zeros |= code != cell
                    cells[at] = code
                elif _may_lack_zeros(item, cell):
                    counts[item] += 1
                    first_lines.setdefault(item, line)
            yield line, cells
        for item, count in counts.items() if has_lost_zeros else ():
            message = (
                f"{item.id} has {counted(count, 'short value')} in a file that has lost leading "
                "zeros; --pad cannot be sure of these, so export the column as text"
                + ", or try --codebook"
                * (item.codes is None)
            )
            place = first_lines[item], message, table.name
            table.findings.append(Finding("retyped-value", "warning", item.id, *place))

    return replace(table, rows=rows())


def _listed_form(item: Item, digits: str) -> str | None:
    """The one code of the item's list that is these digits, with or without zeros before them."""
    if item.codes is None:
        return None
    forms = [digits.zfill(length) for length in range(len(digits), item.length + 1)]
    listed = [form for form in forms if item.codes.label(form) is not None]
    is_sure = len(listed) == 1 and (item.codes.complete or len(listed[0]) == item.length)
    return listed[0] if is_sure else None


def _may_lack_zeros(item: Item, cell: str) -> bool:
    is_whole_zip = len(cell) == _ZIP_DIGITS and "postal" in item.id.lower()
    # The reader warns of each number in a workbook.
    is_reported = type(cell) is NumberCell
    has_zero = cell.startswith("0") and len(cell) > 1
    return item.data_type in ("text", "numeric") and not (is_whole_zip or is_reported or has_zero)
