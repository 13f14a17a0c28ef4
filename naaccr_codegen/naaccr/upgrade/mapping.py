"""The `--map` file: links between items, and between their codes, that no diff can know."""

from collections.abc import Collection, Iterator, Sequence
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
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION, Item
from naaccr_codegen.runtime.naaccr.retyped import padded
from naaccr_codegen.runtime.naaccr.upgrade import Link

_HEADINGS = (
    ("oldid", "oldxmlid", "oldnaaccrid", "olditem", "old", "from"),
    ("newid", "newxmlid", "newnaaccrid", "newitem", "new", "to"),
    ("oldcode", "oldvalue"),
    ("newcode", "newvalue"),
)
_EXPECTED = "the columns `old id` and `new id`, and for codes `old code` and `new code`"


def read_links(
    path: Path, olds: Sequence[DictionarySet], new: DictionarySet, report: Report
) -> dict[str, Link]:
    """Keyed by the old id, which any of `olds` may have. Raises CodegenError with every fault."""
    # Of several definitions, one that identifies patients counts.
    defined = sorted((item for old in olds for item in old.items), key=lambda i: i.identifying)
    old_items, new_items = ({item.id: item for item in items} for items in (defined, new.items))
    links: dict[str, Link] = {}
    faults: list[str] = []
    with side_file(), open_table(path, _score, _EXPECTED, report=report) as table:
        for line, (old_id, new_id, old_code, new_code) in _rows(table):
            found = [*_unknown(old_id, old_items, "old"), *_unknown(new_id, new_items, "new")]
            if not found:
                link = links.get(old_id, Link(new_id))
                found += _faults(link, old_items[old_id], new_items[new_id], old_code, new_code)
                if not found:
                    more = {old_code: new_code} if old_code else {}
                    links[old_id] = Link(new_id, {**link.codes, **more}, link.takes_all or not more)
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


def _faults(link: Link, old: Item, new: Item, old_code: str, new_code: str) -> Iterator[str]:
    """Those of one row. `link` has the earlier rows of its item."""
    if link.item_id != new.id:
        yield f"an earlier row sends {old.id} to {link.item_id}"
    elif fixed := {old.id, new.id} & {"recordType", RECORD_VERSION}:
        yield f"{min(fixed)} is about the file, and cannot be mapped"
    elif old.identifying and not new.identifying:
        yield f"{old.id} identifies patients, and {new.id} would bring it into type I files"
    elif bool(old_code) != bool(new_code):
        yield "give both the old and the new code, or neither"
    elif link.codes.get(old_code, new_code) != new_code:
        yield f"an earlier row gives the code {quoted(old_code)} of {old.id} another new code"
    elif new_code:
        # The old code may be invalid on purpose, to mend it.
        for finding in rules.value_findings(new, new_code, show_values=True):
            if finding.severity == "error":
                yield f"the new code is not valid: {finding.message}"
