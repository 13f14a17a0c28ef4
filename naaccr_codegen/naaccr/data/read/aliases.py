"""Reads a table of old and new naaccrIds."""

import re
from collections.abc import Sequence
from pathlib import Path

from naaccr_codegen.engine.inputs import side_file
from naaccr_codegen.engine.tables.read import open_table
from naaccr_codegen.runtime.common.errors import ReadError, Report, warn
from naaccr_codegen.runtime.common.findings import quoted
from naaccr_codegen.runtime.common.tables import fold

_HEADINGS = [re.compile(f"(?:{side})(?:naaccr)?(?:xml)?(?:id)?") for side in ("old|from", "new|to")]
_EXPECTED = "a column `old` and a column `new`"


def read_aliases(path: Path, report: Report = warn) -> dict[str, str]:
    aliases: dict[str, str] = {}
    with side_file(), open_table(path, _score, _EXPECTED, report=report) as table:
        places = _places(table.header)
        for line, cells in table.rows:
            old, new = (str(cells[at]).strip() if at < len(cells) else "" for at in places)
            if not (old and new):
                raise ReadError(table.name, line, "the row needs an old id and a new id")
            if aliases.setdefault(old, new) != new:
                raise ReadError(table.name, line, f"{quoted(old)} has two new ids")
    return aliases


def _score(cells: Sequence[str]) -> int:
    return len(_places(cells)) // 2


def _places(cells: Sequence[str]) -> list[int]:
    found = ([at for at, c in enumerate(cells) if name.fullmatch(fold(c))] for name in _HEADINGS)
    return [places[0] for places in found if places]
