"""The registry of formats that NAACCR data is read from, and which of them a file has."""

import re
from contextlib import suppress
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.tables.formats import SQLITE, TABLE_FORMATS
from naaccr_codegen.naaccr.data.read import fixed, jsonl, table
from naaccr_codegen.naaccr.data.read.input import InputFormat, Match
from naaccr_codegen.naaccr.data.read.xml import document as xml
from naaccr_codegen.runtime.common.tables import HEADER_WITHIN, fold

FORMATS = (xml.FORMAT, table.FORMAT, fixed.FORMAT, jsonl.FORMAT)
_SQLITE_START = b"SQLite format 3\0"
_TABLES = [each.name for each in TABLE_FORMATS if each is not SQLITE]


def named_format(name: str) -> InputFormat:
    """The format that `--from` names."""
    readable = {
        n: each for each in FORMATS for n in (_TABLES if each is table.FORMAT else [each.name])
    }
    if found := readable.get("fixed" if name == "fixed-width" else name):
        return found
    if name == SQLITE.name:
        raise CodegenError("--from sqlite: the input is no SQLite database, or is packed or a pipe")
    names = ", ".join([*readable, SQLITE.name])
    raise CodegenError(f"NAACCR data is not read --from {name!r}, only from {names}")


def is_database(path: Path) -> bool:
    with suppress(OSError):  # Reading it as another format will say what is wrong.
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(len(_SQLITE_START)) == _SQLITE_START
    return False


def source_format(name: str, head: str) -> tuple[InputFormat, Match]:
    """The format that fits a text file best. If none does, its reader can best say why."""
    candidates = [xml.FORMAT] if xml.root_name(head) else FORMATS
    matches = [(each, each.match(name, head)) for each in candidates]
    best, match = max(matches, key=lambda pair: pair[1])
    if is_dictionary(head):
        match = Match.NO
    if match == Match.NO or (match == Match.BY_NAME and head.lstrip().startswith("<")):
        best = xml.FORMAT if head.lstrip().startswith("<") else table.FORMAT
    return best, match


def is_dictionary(head: str) -> bool:
    if root := xml.root_name(head):
        return root == "NaaccrDictionary"
    cells = re.split("[|,;\t\n]", "\n".join(head.splitlines()[:HEADER_WITHIN]))
    return "naaccrxmlid" in map(fold, cells)


def why_not_data(probe: Probe) -> str | None:
    """Why a folder's file is passed over. None if it may be data."""
    name = Path(probe.reference).name
    if name.startswith(("._", "~$")):
        return "a system's or a spreadsheet's side file"
    if is_database(Path(probe.reference)):
        return "a database; name the file to read it"
    if probe.suffix in (".zip", ".xlsx", ".psv", ".parquet"):
        return None
    if is_dictionary(probe.head):
        return "a dictionary"
    match = source_format(name, probe.head)[1]
    if match == Match.BY_NAME and probe.head.strip():
        return "no column shows that it is NAACCR data; name the file to check it"
    return None if match else "not a kind of data file that can be checked"
