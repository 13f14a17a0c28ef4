"""Reads tables with a row for each tumor, in any of the engine's table formats."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from naaccr_codegen.engine.formats import suffix_of
from naaccr_codegen.engine.tables.read import delimited_table
from naaccr_codegen.naaccr.data.common.column import added_headings
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.input import Body, InputFormat, Match, Opened
from naaccr_codegen.naaccr.data.read.replay import Replay
from naaccr_codegen.naaccr.data.read.trimming import ItemTrimmer
from naaccr_codegen.naaccr.data.read.zeros import watching_zeros
from naaccr_codegen.runtime.common.findings import Finding, quoted
from naaccr_codegen.runtime.common.sources import Member
from naaccr_codegen.runtime.common.tables import HEADER_WITHIN, HeaderScore, NoHeader, Table, fold
from naaccr_codegen.runtime.naaccr.headings import EXPECTED_HEADER, Headings, name_and_number
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION
from naaccr_codegen.runtime.naaccr.unflatten import table_events

_VERSION_HEADINGS = ("naaccrrecordversion", "recordversion")
_TELLING_HEADINGS = {*_VERSION_HEADINGS, "patientidnumber", "primarysite"}
_TELLING_NUMBERS = {"10", "20", "50", "400"}
_VERSION_WITHIN_ROWS = 100
_VERSION = re.compile(r"[vV]?([1-9][0-9]{1,2})(?:[.,]0+)?")

_OpenTable = Callable[[HeaderScore, str], Table]


def _match(name: str, head: str) -> Match:
    for line in head.splitlines()[:HEADER_WITHIN]:
        cells = {cell.strip(' "') for cell in re.split("[|,;\t]", line)} - {""}
        is_numbered = all(map(str.isdigit, cells)) and len(cells & _TELLING_NUMBERS) > 1
        if is_numbered or any(_tells(c, _TELLING_HEADINGS, _TELLING_NUMBERS) for c in cells):
            return Match.BY_CONTENT
    return Match.BY_NAME if suffix_of(name) in (".psv", ".csv", ".tsv", ".xlsx") else Match.NO


def _tells(heading: str, names: Collection[str], numbers: Collection[str]) -> bool:
    name, number, is_sure = name_and_number(heading.strip())
    return fold(heading) in names or (number in numbers and (is_sure or fold(name) in names))


def _read(member: Member, head: str, resolver: Resolver) -> Opened:
    replay, options = Replay(member), resolver.options
    return open_rows(
        member.name,
        lambda score, expected: delimited_table(replay.first(), score, expected, options),
        lambda score, expected: delimited_table(replay.again(), score, expected, options),
        resolver,
    )


#: Its reader tells the separator from the header.
FORMAT = InputFormat("psv", _match, _read)


def open_rows(
    name: str, first: _OpenTable, again: _OpenTable, resolver: Resolver, has_nulls: bool = False
) -> Opened:
    """A table is opened twice: first to learn its version, and then with that dictionary."""
    version = (
        None if resolver.options.dictionary else _version_in(first, resolver.read_options.aliases)
    )
    loaded = resolver.for_version(name, version, "a naaccrRecordVersion column (see --aliases)")
    headings = Headings(loaded.model, loaded.options.aliases, loaded.options.groups)
    table = again(headings.score, EXPECTED_HEADER)
    if added := added_headings(table.header, loaded.model):
        table = _without_columns(table, list(added))
        present = headings.ids(table.header)
        for item_id in (each for each in dict.fromkeys(added.values()) if each not in present):
            message = f"there is no column {item_id}; those that were added to it are not read"
            place = table.header_line, message, table.name
            table.findings.append(Finding("missing-column", "warning", item_id, *place))
    table.findings.extend(_misnumbered(table, headings))
    ids, trimmer = headings.ids(table.header), None
    items = [loaded.model.items.get(item_id) for item_id in ids]
    if resolver.options.trim:
        trimmer = ItemTrimmer(() if has_nulls else resolver.options.missing)
        table = trimmer.columns(table, items)
    if resolver.options.pad:
        table = watching_zeros(table, items)
    body = Body(table_events(loaded.model, table, headings, loaded.options), trimmer)
    body.ignores_missing = has_nulls and bool(resolver.options.missing)
    return loaded, body


def _misnumbered(table: Table, headings: Headings) -> Iterator[Finding]:
    for heading in (each for each in table.header if not headings.item_id(each)):
        named, numbered, is_sure = headings.meanings(heading.strip())
        if named and (numbered or is_sure):
            message = (
                f"the heading {quoted(heading)} has the name of {named}, but the number of "
                f"{numbered or 'no item'}, so it is read as neither; mend it, or give --aliases"
            )
            yield Finding("wrong-number", "error", None, table.header_line, message, table.name)


def _without_columns(table: Table, places: Sequence[int]) -> Table:
    def kept(cells: list[str]) -> list[str]:
        for at in reversed(places):
            del cells[at : at + 1]
        return cells

    rows = ((line, kept(cells)) for line, cells in table.rows)
    return replace(table, header=kept([*table.header]), rows=rows)


def _version_in(open_table: _OpenTable, aliases: Mapping[str, str]) -> str | None:
    names = {
        *_VERSION_HEADINGS,
        *(fold(old) for old, new in aliases.items() if new == RECORD_VERSION),
    }
    try:
        table = open_table(lambda cells: len(_version_columns(cells, names)), "")
    except NoHeader:
        return None
    at = _version_columns(table.header, names)[0]
    cells = (row[at].strip() for _, row in islice(table.rows, _VERSION_WITHIN_ROWS) if row[at:])
    # A cell that is no version, or one respelled as 250.0, gets its finding later.
    return next((found[1] for cell in cells if (found := _VERSION.fullmatch(cell))), None)


def _version_columns(cells: Sequence[str], names: set[str]) -> list[int]:
    filled = [cell.strip() for cell in cells if cell.strip()]
    # Item 50 heads a column only in a row of item numbers, which has no repeats or leading zeros.
    numbers = len(set(filled)) == len(filled) and all(c.isdigit() and c[0] != "0" for c in filled)
    headings = {*names, "50"} if numbers else names
    return [at for at, cell in enumerate(cells) if cell and _tells(cell, headings, ["50"])]
