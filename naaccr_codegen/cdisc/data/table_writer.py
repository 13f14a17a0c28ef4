"""Writes one dataset as a table."""

from collections.abc import Iterable, Iterator, Sequence

from naaccr_codegen.cdisc.data.table_reader import Headings, date_kind
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.runtime.cdisc import sas
from naaccr_codegen.runtime.cdisc.columns import DatasetHeader
from naaccr_codegen.runtime.cdisc.definitions import Dataset
from naaccr_codegen.runtime.cdisc.header import Header
from naaccr_codegen.runtime.cdisc.losses import Losses
from naaccr_codegen.runtime.cdisc.rows import Row
from naaccr_codegen.runtime.common.findings import printable


def with_dates(dataset: Dataset, rows: Iterable[Row], options: DataOptions) -> Iterator[Row]:
    """The rows, whose SAS numbers `--dates` shows as dates. Without it, a note names them."""
    kinds = {name: kind for name, v in dataset.variables.items() if (kind := date_kind(v))}
    numbers: dict[str, None] = {}
    for row in rows:
        for name, kind in kinds.items():
            text = (row.spelled or {}).get(name) or row.values.get(name, "")
            if name not in numbers and (iso := sas.to_iso(kind, text)):
                if options.dates:
                    row.spelled = (row.spelled or {}) | {name: iso}
                else:
                    numbers[name] = None
        yield row
    if numbers:
        said = f"{dataset.name} has SAS numbers in {', '.join(numbers)}"
        options.note(printable(f"{said}, as the input does; --dates writes them as dates"))


class TableLayout:
    """A dataset's rows as cells. A column is added for each unknown ItemOID, as it turns up."""

    def __init__(
        self, dataset: Dataset, header: Header, items: Sequence[str] | None, first: Iterable[str]
    ) -> None:
        self._dataset = dataset
        self._names = list(items or dataset.variables)
        self.columns = list(self._names)
        self._added: dict[str, int] = {}
        own = header.columns if isinstance(header, DatasetHeader) and not items else ()
        for column in own:
            if not column.variable:
                self._add(column.key, column.name)
        # A header cannot be empty, and an unknown dataset has only what its records name.
        for oid in () if self.columns else first or [dataset.name]:
            self._add(oid, oid)

    def _add(self, oid: str, heading: str) -> None:
        # An ItemOID may be spelled like a variable's name, and yet is not that variable.
        headings = Headings(self._dataset)
        while heading in self.columns or headings.variable(heading):
            heading += " (ItemOID)"
        self._added[oid] = len(self.columns)
        self.columns.append(heading)

    def cells(self, rows: Iterable[Row], losses: Losses) -> Iterator[list[str]]:
        for row in rows:
            values = row.values | row.spelled if row.spelled else row.values
            cells = [values.get(name, "") for name in self._names]
            if row.extras or self._added:
                extra = row.extras.extra_items if row.extras else {}
                for oid in extra:
                    if oid not in self._added:
                        self._add(oid, oid)
                cells += [""] * (len(self.columns) - len(cells))
                for oid, value in extra.items():
                    cells[self._added[oid]] = value
                losses.of_row(row)
            if not any(map(str.strip, cells)):
                message = "a record without any value is an empty row, which readers pass over"
                losses.add(None, row, "warning", message)
            yield cells
