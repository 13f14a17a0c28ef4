"""Writes workbooks. A cell is text, and so never a formula, unless it is a `Number`.

openpyxl is not used for this. It would spool the patients to the system's temporary folder, cut
long cells in silence, refuse control characters and stamp the file with the time.
"""

import re
import shutil
import zipfile
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import IO, NamedTuple

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import refuse_packing
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.model import Rows
from naaccr_codegen.runtime.common.atomic import open_output, scratch_file
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.missing import MARKERS
from naaccr_codegen.runtime.common.tables import filled_columns
from naaccr_codegen.runtime.common.tablewriter import CellError
from naaccr_codegen.runtime.common.xmltext import FORBIDDEN_CLASS, escape

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CELL_CHARS = 32_767

# What XML cannot hold is spelled _xHHHH_, and so is the underscore of text that looks like that.
_NEEDS_ESCAPE = re.compile(f"[{FORBIDDEN_CLASS}]|_(?=x[0-9A-Fa-f]{{4}}[_{FORBIDDEN_CLASS}])")
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
# Style 1 has number format 49, "Text", so that what is typed later keeps its zeros too.
# Style 2 is for a Heading, 3 for a Number, and 4 for text such as NA, as if typed with an
# apostrophe in front, which tells a reader that it is a value.
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}">'
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="3"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill>'
    '<fill><patternFill patternType="solid"><fgColor rgb="FFDDE5F0"/></patternFill></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
    '</cellStyleXfs><cellXfs count="5">'
    '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
    '<xf numFmtId="49" fontId="1" fillId="2" borderId="0" xfId="0" applyNumberFormat="1" '
    'applyFont="1" applyFill="1"/>'
    '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" applyAlignment="1">'
    '<alignment horizontal="left"/></xf>'
    '<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" '
    'quotePrefix="1"/>'
    '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)


class Heading(str):
    """A cell in bold, on a tint."""


class Number(str):
    """The digits of a cell that sorts and sums as a number."""


class Worksheet(NamedTuple):
    """A sheet to write. Its first row, `columns`, is frozen, and may get longer as rows come."""

    #: Letters, digits and spaces.
    name: str
    columns: Sequence[str]
    rows: Iterable[Sequence[str]]
    #: In characters, for each column.
    widths: Sequence[int] = ()
    filters: bool = False


def write(target: Path, rows: Rows, options: DataOptions, report: Report) -> None:
    write_workbook(target, [Worksheet("data", rows.columns, rows.lists)])


def write_workbook(target: Path, sheets: Sequence[Worksheet]) -> None:
    refuse_packing(target, "xlsx")
    with open_output(target) as stream, zipfile.ZipFile(stream, "w") as archive:
        for name, content in _fixed_parts(range(1, len(sheets) + 1)).items():
            archive.writestr(_entry(name), _DECLARATION + content)
        listed = filtered = ""
        for number, sheet in enumerate(sheets, 1):
            with scratch_file(target) as scratch:
                height = _spool(target, sheet, scratch)
                _add_sheet(archive, number, sheet, height, scratch)
            listed += f'<sheet name="{sheet.name}" sheetId="{number}" r:id="rId{number}"/>'
            if sheet.filters:
                # Spreadsheets keep a filter's range under this name, and sort by it.
                filtered += (
                    f'<definedName name="_xlnm._FilterDatabase" localSheetId="{number - 1}" '
                    f"hidden=\"1\">'{sheet.name}'!$A$1:${_letters(len(sheet.columns) - 1)}${height}"
                    "</definedName>"
                )
        workbook = (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}">'
            f"<bookViews><workbookView/></bookViews><sheets>{listed}</sheets>"
            f"{filtered and f'<definedNames>{filtered}</definedNames>'}</workbook>"
        )
        archive.writestr(_entry("xl/workbook.xml"), _DECLARATION + workbook)


def _fixed_parts(numbers: range) -> dict[str, str]:
    types = "".join(
        f'<Override PartName="/xl/worksheets/sheet{n}.xml" ContentType="{_TYPE}.worksheet+xml"/>'
        for n in numbers
    )
    links = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATION}/worksheet" Target="worksheets/sheet{n}.xml"/>'
        for n in numbers
    )
    relationships = f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>{types}'
            f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/></Types>'
        ),
        "_rels/.rels": (
            f'{relationships}<Relationship Id="rId1" Type="{_RELATION}/officeDocument" '
            'Target="xl/workbook.xml"/></Relationships>'
        ),
        "xl/_rels/workbook.xml.rels": (
            f'{relationships}{links}<Relationship Id="rId{numbers.stop}" '
            f'Type="{_RELATION}/styles" Target="styles.xml"/></Relationships>'
        ),
        "xl/styles.xml": _STYLES,
    }


def _spool(target: Path, sheet: Worksheet, scratch: IO[bytes]) -> int:
    """Write the rows below the first, and return the number of the last."""
    line = 1
    for line, row in enumerate(sheet.rows, 2):
        if line > MAX_ROWS:
            raise _too_large(target, f"{MAX_ROWS:,} rows")
        scratch.write(_row(sheet.columns, line, row))
    if len(sheet.columns) > MAX_COLUMNS:
        raise _too_large(target, f"{MAX_COLUMNS:,} columns")
    return line


def _add_sheet(
    archive: zipfile.ZipFile, number: int, sheet: Worksheet, height: int, scratch: IO[bytes]
) -> None:
    cells = f"A1:{_letters(len(sheet.columns) - 1)}{height}"
    top = _top(sheet, cells).encode() + _row(sheet.columns, 1, sheet.columns)
    filters = f'<autoFilter ref="{cells}"/>' if sheet.filters else ""
    scratch.write(f"</sheetData>{filters}</worksheet>".encode())
    entry = _entry(f"xl/worksheets/sheet{number}.xml")
    # Told the size, zipfile uses zip64 only if it must. Not every spreadsheet reads that.
    entry.file_size = len(top) + scratch.tell()
    with archive.open(entry, "w") as part:
        part.write(top)
        scratch.seek(0)
        shutil.copyfileobj(scratch, part)


def _too_large(target: Path, limit: str) -> CodegenError:
    return CodegenError(f"{target}: a sheet holds at most {limit}; write .csv or .parquet")


def _entry(name: str) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)
    entry.compress_type = zipfile.ZIP_DEFLATED
    return entry


def _top(sheet: Worksheet, cells: str) -> str:
    spans = [(at, at, width) for at, width in enumerate(sheet.widths, 1)]
    widths = "".join(
        f'<col min="{first}" max="{last}" width="{width}" customWidth="1" style="1"/>'
        for first, last, width in spans or [(1, len(sheet.columns), 18)]
    )
    return (
        f'{_DECLARATION}<worksheet xmlns="{_MAIN}"><dimension ref="{cells}"/><sheetViews>'
        '<sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>'
        f"</sheetViews><cols>{widths}</cols><sheetData>"
    )


def _row(columns: Sequence[str], line: int, row: Sequence[str]) -> bytes:
    cells = (
        f'<c r="{_letters(at)}{line}" s="3"><v>{cell}</v></c>'
        if (kind := type(cell := row[at])) is Number
        else f'<c r="{_letters(at)}{line}" t="inlineStr" '
        f's="{2 if kind is Heading else 4 if cell in MARKERS else 1}">'
        f"<is>{_text(columns[at], cell)}</is></c>"
        for at in filled_columns(row)
    )
    return f'<row r="{line}">{"".join(cells)}</row>'.encode()


def _text(column: str, cell: str) -> str:
    # A spreadsheet counts UTF-16 units, two for some characters.
    if len(cell) > MAX_CELL_CHARS // 2 and (
        len(cell.encode("utf-16-le", "surrogatepass")) > 2 * MAX_CELL_CHARS
    ):
        message = f"is longer than the {MAX_CELL_CHARS:,} characters of a cell; write .csv"
        raise CellError.of("too-long", column, message)
    if cell.isalnum():
        return f"<t>{cell}</t>"
    cell = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", cell)
    return f'<t xml:space="preserve">{escape(cell)}</t>'


@cache
def _letters(at: int) -> str:
    return (_letters(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)
