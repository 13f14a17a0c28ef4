"""Reads one dataset from a table that has a column for each variable."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.read import open_table
from naaccr_codegen.engine.tables.trimming import Trimmer, trim_note
from naaccr_codegen.runtime.cdisc import sas
from naaccr_codegen.runtime.cdisc.checker import Checker
from naaccr_codegen.runtime.cdisc.columns import DatasetHeader
from naaccr_codegen.runtime.cdisc.definitions import Dataset, Study, Variable
from naaccr_codegen.runtime.cdisc.patterns import DECIMAL_TYPES, NUMBER_TYPES, odm_number
from naaccr_codegen.runtime.cdisc.rows import Events, Row, duplicate_item, placed
from naaccr_codegen.runtime.cdisc.values import VALUE_TYPES
from naaccr_codegen.runtime.common.findings import Finding, error, printable, quoted, warning
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.common.tables import NumberCell, Table, TypedCell, filled_columns, fold
from naaccr_codegen.runtime.common.widths import with_misfits


class Headings:
    """Knows a column by its variable's name in any case, or by its OID or label."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset

    @cached_property
    def _spellings(self) -> Mapping[str, Variable]:
        known: dict[str, Variable] = {}
        for attribute in ("name", "oid", "label"):
            meanings: dict[str, list[Variable]] = {}
            for variable in self.dataset.variables.values():
                meanings.setdefault(fold(getattr(variable, attribute)), []).append(variable)
            known = {key: of[0] for key, of in meanings.items() if key and len(of) == 1} | known
        return known

    def variable(self, heading: str) -> Variable | None:
        return self.dataset.variables.get(heading.strip()) or self._spellings.get(fold(heading))

    def score(self, cells: Sequence[str]) -> int:
        return len({variable.name for variable in map(self.variable, cells) if variable})


def table_events(study: Study, path: Path, options: DataOptions, names: Sequence[Path]) -> Events:
    everyone = [Headings(dataset) for dataset in study.datasets.values()]

    def score(cells: Sequence[str]) -> int:
        # Data names variables too, as IDVAR does. Taken for the header, it would be quoted.
        known = max(headings.score(cells) for headings in everyone)
        return known if known >= min(3, sum(map(bool, map(str.strip, cells))) / 2) else 0

    expected = "the names of one dataset's variables"
    found: list[Finding] = []
    with open_table(path, score, expected, options, found.append) as opened:
        trimmer = Trimmer(options.missing)
        table = trimmer.table(opened) if options.trim else opened
        first = next(table.rows, None)
        best = score(table.header)
        fitting = [headings for headings in everyone if headings.score(table.header) == best]
        headings = _choose(table, fitting, first[1] if first else [], (path, *names))
        dataset = headings.dataset
        yield DatasetHeader(dataset=dataset, reference_data=dataset.reference_data)
        reader = _Rows(table, headings, options.show_values)
        yield from reader.header_findings(options.items or ())
        for line, cells, misfit in with_misfits(table, chain([first] if first else [], table.rows)):
            yield from found
            found.clear()
            yield reader.row(line, cells, misfit)
        yield from found
    if trimmer.count:
        options.note(printable(f"{path}: {trim_note(trimmer.count)}"))


def _choose(
    table: Table, fitting: list[Headings], first: list[str], files: Sequence[Path]
) -> Headings:
    """The dataset of a table: by its columns, then by its domain, and last by a file's name."""

    def has_domain(headings: Headings) -> bool:
        dataset = headings.dataset
        variables = map(headings.variable, table.header)
        cells = {v.name: cell.strip() for v, cell in zip(variables, first, strict=False) if v}
        if "DOMAIN" in cells:
            return cells["DOMAIN"] in (dataset.domain, dataset.name)
        related = cells.get("RDOMAIN", "")
        return bool(related) and dataset.name.startswith(f"SUPP{related}")

    fitting = list(filter(has_domain, fitting)) or fitting
    for file in files:
        stem = fold(file.name.partition(".")[0])
        fitting = [h for h in fitting if fold(h.dataset.name) == stem] or fitting
    whole = [h for h in fitting if len(h.dataset.variables) == h.score(table.header)]
    fitting = whole or fitting
    if len(fitting) > 1:
        names = [headings.dataset.name for headings in fitting]
        raise CodegenError(
            f"{table.name}:{table.header_line}: these columns fit the datasets "
            f"{', '.join(names[:8])}{', ...' if names[8:] else ''} alike; "
            f"if it is one of them, name the file after it, such as {names[0].lower()}.csv"
        )
    return fitting[0]


def date_kind(variable: Variable) -> str | None:
    """The kind of date that a table may show for a number. Many defines give no DisplayFormat."""
    if variable.data_type not in NUMBER_TYPES:
        return None
    return variable._date_kind or sas.kind_by_name(variable.name)


def _number(variable: Variable, text: str) -> str:
    """The value of a cell in a numeric column, which may show a SAS date as a date."""
    if (kind := date_kind(variable)) and (number := sas.to_number(kind, text)):
        return number
    return odm_number(variable.data_type, text) if variable.data_type in DECIMAL_TYPES else text


class _Rows:
    def __init__(self, table: Table, headings: Headings, show_values: bool) -> None:
        self._table, self._dataset = table, headings.dataset
        self._variables = list(map(headings.variable, table.header))
        self._ids = [heading or f"column{at}" for at, heading in enumerate(table.header, 1)]
        self._checker = Checker(self._dataset, show_values)
        self._show_values, self._count = show_values, 0
        self._numbers = [v for v in self._variables if v and v.data_type in NUMBER_TYPES]
        self._retyped: set[str] = set()

    def header_findings(self, chosen: Sequence[str]) -> Iterator[Finding]:
        """`chosen` are the variables that are to be written."""
        line, file, known = self._table.header_line, self._table.name, self._dataset.variables
        pairs = zip(self._table.header, self._variables, strict=True)
        unknown = [heading for heading, variable in pairs if heading and not variable]
        for heading in unknown:
            hint = did_you_mean(heading[:80], known) if len(unknown) < 20 else ""
            message = f"{self._dataset.name} has no variable {quoted(heading)}{hint}"
            yield Finding("unknown-item", "error", heading, line, message, file)
        for name in chosen:
            if name in known and known[name] not in self._variables:
                message = f"the file has no column for {name}{did_you_mean(name, unknown)}"
                yield Finding("missing-column", "warning", name, line, message, file)

    def row(self, line: int, cells: list[str], misfit: Finding | None) -> Row:
        found = [misfit] if misfit else []
        self._count += 1
        row = Row(self._dataset, {}, line=line, file=self._table.name, number=self._count)
        for at in filled_columns(cells):
            variable, cell = self._variables[at], cells[at]
            if variable and variable.name not in row.values:
                row.values[variable.name] = str(cell)
                if type(cell) is not str:
                    found += self._workbook_findings(variable, cell)
            else:
                found += self._keep(row, at, str(cell))
        for variable in self._numbers:
            text = row.values.get(variable.name, "")
            if text and not text.isdigit() and (number := _number(variable, text)) != text:
                row.values[variable.name] = number
                row.spelled = (row.spelled or {}) | {variable.name: text}
        if found := found + self._checker.findings(row.values):
            row.findings = placed(found, row, self._show_values)
        return row

    def _keep(self, row: Row, at: int, cell: str) -> Iterator[Finding]:
        variable = self._variables[at]
        oid = variable.oid if variable else self._ids[at]
        if not row.add(variable, oid, cell):
            yield duplicate_item(self._dataset, oid)
        elif not self._table.header[at]:
            yield error("unknown-item", oid, f"column {at + 1} has a value, but no heading")

    def _workbook_findings(self, variable: Variable, cell: str) -> Iterator[Finding]:
        name = variable.name
        is_retyped = isinstance(cell, NumberCell | TypedCell)
        if is_retyped and variable.data_type not in VALUE_TYPES and name not in self._retyped:
            self._retyped.add(name)
            message = (
                f"{name} is text, but the file holds numbers or dates in its column, "
                "so leading zeros or the spelling may be lost"
            )
            yield warning("retyped-cell", name, message)
