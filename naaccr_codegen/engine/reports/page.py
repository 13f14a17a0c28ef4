"""Writes a report as one web page that needs no other file."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from jinja2 import Template

from naaccr_codegen.engine import display
from naaccr_codegen.engine.render import environment
from naaccr_codegen.engine.reports.rows import NOT_CHECKED, Row, Spool
from naaccr_codegen.engine.reports.summary import NONE, OTHERS, Summary, facility_in
from naaccr_codegen.engine.resources import TEMPLATES
from naaccr_codegen.runtime.common.atomic import open_output
from naaccr_codegen.runtime.common.findings import counted

#: The page lists this many findings at most. Its totals and charts count them all.
MAX_LISTED = 100_000


def write(target: Path, rows: Spool, summary: Summary) -> None:
    errors = min(summary.total.errors, MAX_LISTED)
    warnings = min(summary.total.warnings, MAX_LISTED - errors)
    page = _template().generate(
        summary=summary,
        no_name=NONE,
        others=OTHERS,
        errors_left_out=summary.total.errors - errors,
        warnings_left_out=summary.total.warnings - warnings,
        data=_data(rows.columns(), _first(rows, {"error": errors, "warning": warnings})),
    )
    with open_output(target) as stream:
        stream.writelines(piece.encode() for piece in page)


@cache
def _template() -> Template:
    env = environment(TEMPLATES)
    env.filters.update(html=display.html, number="{:,}".format, counted=counted)
    return env.get_template("report/page.html.jinja")


def _first(rows: Spool, room: dict[str, int]) -> Iterator[Row]:
    """As many findings of each severity as there is room for."""
    for row in rows:
        if row["severity"] != NOT_CHECKED and room[row["severity"]]:
            room[row["severity"]] -= 1
            yield row
            if not any(room.values()):
                return


def _data(columns: list[str], rows: Iterator[Row]) -> Iterator[str]:
    """JSON, in pieces. A cell is the position of its text in `texts`, since most texts recur.

    A row's last cell, after those of the columns, is its facility.
    """
    texts: dict[str, int] = {"": 0}
    yield f'{{"columns":{_json(columns)},"rows":['
    for at, row in enumerate(rows):
        cells = [*(row.get(column, "") for column in columns), facility_in(row)]
        yield "," * bool(at) + _json([texts.setdefault(cell, len(texts)) for cell in cells])
    yield '],"texts":['
    for at, text in enumerate(texts):
        yield "," * bool(at) + _json(text)
    yield "]}"


def _json(value: object) -> str:
    """ASCII, and with no `<`, which could end the script element around it."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
