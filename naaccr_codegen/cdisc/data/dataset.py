"""Converts the file of one dataset."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path

from naaccr_codegen.cdisc.data import read
from naaccr_codegen.cdisc.data.table_writer import TableLayout, with_dates
from naaccr_codegen.cdisc.dictionary.lookup import stem_of
from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import Format, pick_format, refuse_packing
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.engine.tables.formats import TABLE_FORMATS
from naaccr_codegen.engine.tables.model import Rows, TableFormat
from naaccr_codegen.runtime.cdisc.columns import DatasetHeader, column_of
from naaccr_codegen.runtime.cdisc.definitions import Dataset, Study
from naaccr_codegen.runtime.cdisc.header import CONTAINER_FIELDS, ROOT_FIELDS, Header
from naaccr_codegen.runtime.cdisc.losses import Losses
from naaccr_codegen.runtime.cdisc.rows import Events, Row
from naaccr_codegen.runtime.cdisc.writer import FORMATS, write_rows
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, quoted
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.common.xmltext import FORBIDDEN

_FORMATS = (*(Format(name, (f".{name}",)) for name in FORMATS), *TABLE_FORMATS)
_LATER_MEMBER = "only the first member's extensions can be written"


def format_for(target: Path, options: DataOptions) -> Format:
    name = "xml" if options.to == "dataset-xml" else options.to
    to = pick_format(_FORMATS, target, name, "a dataset")
    if to.name == "dsjc":
        refuse_packing(target, to.name)
    if options.strip_control and to.name != "xml":
        raise CodegenError(f"--strip-control is for XML output; {to.name} keeps such characters")
    if options.dates and not isinstance(to, TableFormat):
        raise CodegenError(f"--dates is for a table, not for {to.name}")
    if options.append and to.name != "sqlite":
        raise CodegenError(f"--append is for a SQLite database, not for {to.name}")
    return to


def convert(
    source: Path,
    define: Define | None,
    target: Path,
    to: Format,
    options: DataOptions,
    report: Report,
    name: str = "",
) -> str:
    """Returns what was written, as in `3 records of AE`. `name` is for a database's table."""

    def on_source(finding: Finding) -> None:
        report(finding if finding.file else replace(finding, file=str(source)))

    if define:
        refuse_overwriting(target, define.file.name)
    with closing(
        read.data_events(define.study if define else None, source, options, target)
    ) as events:
        reader = _OneDataset(
            source, _for_xml(events, options) if to.name == "xml" else events, on_source
        )
        rows: Iterable[Row] = reader
        dataset, header = reader.dataset, reader.header
        if dataset is None and to.name != "xml":
            dataset = _named_by_file(define.study.datasets.values() if define else (), source)
        if dataset and options.items:
            if read.form_of(source, options) != "xml":
                rows = map(_in_place, rows)
            rows = _only(_checked_names(dataset, options.items), rows)
        if isinstance(to, TableFormat) and dataset:
            losses = Losses("a table", on_source)
            table = TableLayout(dataset, header, options.items, reader.first_extra_items)
            cells = table.cells(with_dates(dataset, rows, options), losses)
            to.write(
                target,
                Rows(table.columns, cells, None, True, name or dataset.name),
                options,
                report,
            )
            losses.of_header(header)
        else:
            if dataset and options.items and to.name != "xml":
                header = _with_columns(header, dataset, options.items)
            study = define.study if define else _own_study(source, header, to)
            write_rows(study, dataset, header, rows, target, to.name, on_source)
            if header is not reader.header:
                Losses("Dataset-JSON", on_source).of_header(reader.header)
    return counted(reader.count, "record") + (f" of {dataset.name}" if dataset else "")


def _named_by_file(datasets: Iterable[Dataset], source: Path) -> Dataset:
    """Dataset-XML without records names no dataset."""
    for dataset in datasets:
        if dataset.name.upper() == stem_of(source):
            return dataset
    raise CodegenError(
        f"{source} holds no record, so nothing tells the table's columns; name it after its dataset"
    )


def _own_study(source: Path, header: Header, to: Format) -> Study:
    if to.name == "xml" and not (header.study_oid and header.metadata_version_oid):
        raise CodegenError(f"{source}: Dataset-XML needs the OIDs of a define; name one with -d")
    return Study(header.study_oid or "", header.metadata_version_oid or "", None, {})


class _OneDataset:
    """The rows of a file that must hold a single dataset. Findings go to the report."""

    def __init__(self, source: Path, events: Events, report: Report) -> None:
        self.count = 0
        self.header = Header()
        self._name, self._report = str(source), report
        self._rows = self._read(events)
        self._first = first = next(self._rows, None)
        named = self.header.dataset if isinstance(self.header, DatasetHeader) else None
        self.dataset = first.dataset if first else named
        self.first_extra_items = first.extras.extra_items if first and first.extras else {}

    def __iter__(self) -> Iterator[Row]:
        for row in chain([self._first] if self._first else [], self._rows):
            own = self.dataset
            if own and row.dataset.oid != own.oid:
                raise CodegenError(
                    f"{self._name}:{row.line}: {quoted(row.dataset.name)} "
                    f"follows {quoted(own.name)}, but a file holds one dataset; convert each alone"
                )
            self.count += 1
            yield row

    def _read(self, events: Events) -> Iterator[Row]:
        first: Header | None = None
        later, losses = Header(), Losses("the output", self._report)
        for event in events:
            if isinstance(event, Row):
                for finding in event.findings:
                    self._report(finding)
                yield event
            elif isinstance(event, Finding):
                self._report(event)
            elif first and DatasetHeader in (type(first), type(event)):
                # Parts in Dataset-XML are joined, but these may be one dataset in two forms.
                raise CodegenError(
                    f"{self._name} holds several datasets or forms; unpack or split it first"
                )
            elif self.count:
                losses.of_header(later, _LATER_MEMBER)
                later = event
            else:
                first = self.header = event
        losses.of_header(later, _LATER_MEMBER)


def _for_xml(events: Events, options: DataOptions) -> Events:
    """Write a space for each character that XML forbids, or else point to that option."""
    for event in events:
        if isinstance(event, Row) and (event.findings or event.extras):
            extra = event.extras.extra_items if event.extras else {}
            for values in (event.values, extra):
                for name in [name for name, value in values.items() if FORBIDDEN.search(value)]:
                    finding = _forbidden(event, name, values, options.strip_control)
                    others = (
                        f for f in event.findings if (f.code, f.item) != ("bad-character", name)
                    )
                    event.findings = [*others, finding]
        yield event


def _forbidden(row: Row, name: str, values: dict[str, str], strip: bool) -> Finding:
    codes = ", ".join(sorted({f"U+{ord(c):04X}" for c in FORBIDDEN.findall(values[name])}))
    cause = f"{name} holds {codes}, which XML does not allow"
    if strip:
        values[name] = FORBIDDEN.sub(" ", values[name])
        message = f"{cause}; a space is written in its place"
        return Finding("bad-character", "warning", name, row.line, message, record=row.number)
    message = f"{cause}, so other programs will refuse the output; --strip-control writes a space"
    return Finding("bad-character", "error", name, row.line, message, record=row.number)


def _checked_names(dataset: Dataset, names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        if name not in dataset.variables:
            hint = did_you_mean(name, dataset.variables)
            raise CodegenError(f"--items: {dataset.name} has no variable {name!r}{hint}")
    return names


def _in_place(row: Row) -> Row:
    if read.is_shifted(row):
        raise CodegenError(
            f"{row.file}:{row.line}: record {row.number} does not fit its columns, so a variable "
            "that is left out may stand in the place of a chosen one. Mend it before using --items"
        )
    return row


def _only(names: tuple[str, ...], rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        values = {name: row.values[name] for name in names if name in row.values}
        spelled = row.spelled and {n: text for n, text in row.spelled.items() if n in names}
        yield replace(row, values=values, extras=None, spelled=spelled)


def _with_columns(header: Header, dataset: Dataset, names: Sequence[str]) -> Header:
    """A header that has Dataset-JSON written with these columns alone."""
    own = header.columns if isinstance(header, DatasetHeader) else ()
    known = {column.variable.name: column for column in own if column.variable}
    columns = [known.get(name) or column_of(dataset.variables[name]) for name in names]
    return DatasetHeader(
        dataset=dataset,
        columns=columns,
        **{
            name: getattr(header, name)
            for name in (*ROOT_FIELDS.values(), *CONTAINER_FIELDS.values())
        },
    )
