"""Converts messages to a table with a row for each report."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import pick_format
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.formats import TABLE_FORMATS
from naaccr_codegen.engine.tables.model import Rows
from naaccr_codegen.hl7v2.data.extract import Extractor, plain_text
from naaccr_codegen.hl7v2.data.read import Messages
from naaccr_codegen.hl7v2.data.unplaced import Unplaced, unplaced_notes
from naaccr_codegen.hl7v2.dictionary.mapping import TO_TABLE, load_mapping
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import counted, quoted
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.hl7v2.conversions import TimeStamp
from naaccr_codegen.runtime.hl7v2.times import DT, DTM

# As much as a workbook's cell surely holds, cut between words where there are any.
_CELL = re.compile(r".{1,32000}(?=\s|\Z)|.{1,32000}", re.DOTALL)


def convert(sources: Sequence[Path], target: Path, options: DataOptions, report: Report) -> str:
    try:
        kind = pick_format(TABLE_FORMATS, target, options.to, "a table of reports")
    except CodegenError as error:
        raise CodegenError(f"{error}. For NAACCR data, add --to-dictionary VERSION") from None
    if options.append and kind.name != "sqlite":
        raise CodegenError(
            f"{target}: --append adds to a SQLite database; to join files, give several inputs"
        )
    messages = Messages(sources, target, options, report)
    links = load_mapping(options.map_file or TO_TABLE, messages.model, report)
    for name in options.items or ():
        if name not in links:
            hint = did_you_mean(name, links)
            raise CodegenError(f"--items: the table has no column {quoted(name)}{hint}")
    columns = list(options.items or links)
    extractor = Extractor({name: links[name] for name in columns}, _spell, options.show_values)
    count, unplaced = 0, Counter[Unplaced]()

    def rows() -> Iterator[list[str]]:
        nonlocal count
        for found in messages.reports():
            values, left_behind = extractor.values(found, report)
            unplaced.update(left_behind)
            if kind.name == "xlsx":
                values = dict(_continued(values))
                columns.extend(name for name in values if name not in columns)
            count += 1
            yield [values.get(column, "") for column in columns]

    kind.write(
        target, Rows(columns, rows(), may_grow=kind.name == "xlsx", name="report"), options, report
    )
    # What `--items` leaves out goes without saying.
    notes = [
        *messages.notes(),
        *([] if options.items else unplaced_notes(unplaced, messages.model)),
    ]
    if added := columns[len(options.items or links) :]:
        notes.append(f"what was too long for a cell goes on in {', '.join(added)}")
    return "\n".join([*notes, f"wrote {counted(count, 'report')} to {target}"])


def _continued(values: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A value that is too long for a workbook's cell goes on in `text (2)`, and so on."""
    for name, value in values.items():
        for number, piece in enumerate(_CELL.findall(value), 1):
            yield f"{name} ({number})" if number > 1 else name, piece


def _spell(column: str, content: object) -> str:
    time = content._time() if isinstance(content, TimeStamp) else content
    return (isinstance(time, DT | DTM) and time._iso()) or plain_text(content)
