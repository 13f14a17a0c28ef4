"""The registry of formats that NAACCR data is written in."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import lazy_write, pick_format, suffix_of
from naaccr_codegen.engine.tables.formats import SQLITE, TABLE_FORMATS
from naaccr_codegen.engine.tables.model import TableFormat
from naaccr_codegen.naaccr.data.read.jsonl import SUFFIX
from naaccr_codegen.naaccr.data.write import fixed, jsonl, table
from naaccr_codegen.naaccr.data.write.destination import Destination, OutputFormat
from naaccr_codegen.runtime.naaccr.fixed_layout import SUFFIXES
from naaccr_codegen.runtime.naaccr.records import Record
from naaccr_codegen.runtime.naaccr.xml_writer import write_xml


def _write_xml(to: Destination, patients: Iterable[Record]) -> None:
    write_xml(to.model, to.path, to.root, patients, False, to.report, to.options.item_numbers)


def _table(kind: TableFormat) -> OutputFormat:
    is_columnar = kind.name == "parquet"
    return OutputFormat(
        kind.name,
        kind.suffixes,
        table.write_parquet if is_columnar else partial(table.write, kind),
        is_flat=True,
        has_header=False,
        mixes_roots=True,
        adds_columns=True,
        is_columnar=is_columnar,
    )


def _database(name: str, suffixes: tuple[str, ...], module: str) -> OutputFormat:
    write = lazy_write(f"naaccr.data.write.{module}")
    return OutputFormat(name, suffixes, write, has_header=False, mixes_roots=True)


FORMATS = (
    OutputFormat("xml", (".xml",), _write_xml, needs_record_type=True, is_xml=True),
    *(_table(each) for each in TABLE_FORMATS if each is not SQLITE),
    _database(SQLITE.name, SQLITE.suffixes, "sqlite"),
    OutputFormat(
        "fixed", SUFFIXES, fixed.write, is_flat=True, needs_record_type=True, has_header=False
    ),
    OutputFormat("jsonl", (SUFFIX,), jsonl.write, needs_record_type=True),
    _database("tables", (), "server_tables"),
)


def target_format(target: Path, to: str | None = None) -> OutputFormat:
    if not to and suffix_of(target) in (".json", ".ndjson"):
        advice = (
            "for JSON Lines, name it .jsonl; for Dataset-JSON, name a folder and give --to json"
        )
        names = ", ".join(each.name for each in FORMATS)
        raise CodegenError(f"{target}: the name tells no format; {advice}. The formats are {names}")
    return pick_format(FORMATS, target, "fixed" if to == "fixed-width" else to, "NAACCR data")
