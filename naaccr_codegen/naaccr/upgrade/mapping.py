"""The `--map` file: links between items, and between their codes, that no diff can know."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import side_file
from naaccr_codegen.engine.tables.read import open_table
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, located, printable, quoted
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.common.tables import Table, fold
from naaccr_codegen.runtime.naaccr import rules
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.retyped import padded

_HEADINGS = (
    ("oldid", "oldxmlid", "oldnaaccrid", "olditem", "old", "from"),
    ("newid", "newxmlid", "newnaaccrid", "newitem", "new", "to"),
    ("oldcode", "oldvalue"),
    ("newcode", "newvalue"),
)
_EXPECTED = "the columns `old id` and `new id`, and for codes `old code` and `new code`"


@dataclass
class Link:
    """The new item and the new codes for the values of one old item."""

    item: Item
    codes: dict[str, str] = field(default_factory=dict)
    #: A row without codes sends the values that `codes` lacks along unchanged.
    takes_all: bool = False

    def carry(self, value: str) -> str | None:
        return self.codes.get(value, value if self.takes_all else None)


def read_links(
    path: Path, old: DictionarySet, new: DictionarySet, report: Report
) -> dict[str, Link]:
    """Keyed by the old id. Raises CodegenError with every faulty row."""
    old_items, new_items = ({item.id: item for item in s.items} for s in (old, new))
    links: dict[str, Link] = {}
    faults: list[str] = []
    with side_file(), open_table(path, _score, _EXPECTED, report=report) as table:
        for line, (old_id, new_id, old_code, new_code) in _rows(table):
            found = [*_unknown(old_id, old_items, "old"), *_unknown(new_id, new_items, "new")]
            if not found:
                link = links.setdefault(old_id, Link(new_items[new_id]))
                found += _add(link, old_items[old_id], new_items[new_id], old_code, new_code)
                if padded(old_items[old_id], old_code) not in (old_code, new_code):
                    message = (
                        f"the old code {quoted(old_code)} matches no valid value of {old_id}; "
                        "a spreadsheet may have stripped its zeros"
                    )
                    report(Finding("retyped-value", "warning", old_id, line, message, table.name))
            faults += (printable(located(fault, table.name, line)) for fault in found)
    if faults:
        raise CodegenError("\n".join(faults))
    return links


def _columns(header: Sequence[str]) -> list[int | None]:
    folded = [fold(cell) for cell in header]
    return [next((at for at, f in enumerate(folded) if f in names), None) for names in _HEADINGS]


def _score(header: Sequence[str]) -> int:
    columns = _columns(header)
    return 0 if None in columns[:2] else sum(at is not None for at in columns)


def _rows(table: Table) -> Iterator[tuple[int, list[str]]]:
    columns = _columns(table.header)
    # A column of codes under a misspelt heading would send every value along unchanged.
    for at, heading in enumerate(table.header):
        if at not in columns and any(word in fold(heading) for word in ("old", "new", "code")):
            cause = f"cannot use the column {quoted(heading)}; expected {_EXPECTED}"
            raise CodegenError(located(cause, table.name, table.header_line))
    for line, cells in table.rows:
        if any(c.strip() for at, c in enumerate(cells) if not any(table.header[at : at + 1])):
            raise CodegenError(located("a cell of this row has no heading", table.name, line))
        cells += [""] * len(table.header)
        yield line, ["" if at is None else cells[at].strip() for at in columns]


def _unknown(item_id: str, known: Collection[str], side: str) -> Iterator[str]:
    if item_id not in known:
        yield f"the {side} dictionary has no item {quoted(item_id)}{did_you_mean(item_id, known)}"


def _add(link: Link, old: Item, new: Item, old_code: str, new_code: str) -> Iterator[str]:
    if link.item is not new:
        yield f"an earlier row sends {old.id} to {link.item.id}"
    elif old.identifying and not new.identifying:
        yield f"{old.id} identifies patients, and {new.id} would bring it into type I files"
    elif bool(old_code) != bool(new_code):
        yield "give both the old and the new code, or neither"
    elif not old_code:
        link.takes_all = True
    elif link.codes.setdefault(old_code, new_code) != new_code:
        yield f"an earlier row gives the code {quoted(old_code)} of {old.id} another new code"
    else:
        # The old code may be invalid on purpose, to mend it.
        for finding in rules.value_findings(new, new_code, show_values=True):
            if finding.severity == "error":
                yield f"the new code is not valid: {finding.message}"
