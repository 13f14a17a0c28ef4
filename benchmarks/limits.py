"""Under a 1 GB cap: input past a limit is refused at once, and time below is linear.

The cap needs Linux. Files are packed, since a small file that unpacks to much is the worst case.
"""

from __future__ import annotations

import gzip
import subprocess
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat
from pathlib import Path

from benchmarks.harness import ROOT, Command, Row, in_turn, python

_CAPPED = (
    "import resource; resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9));"
    "from naaccr_codegen.cli import main; main()"
)
_HEADER = "naaccrRecordVersion,textRemarks\n"
_XML = (
    '<NaaccrData xmlns="http://naaccr.org/naaccrxml" recordType="A" specificationVersion="1.8" '
    'baseDictionaryUri="urn:example"><Patient>'
)
_JSONL = '{"format":"naaccr-jsonl","version":1,"root":{"recordType":"A"}}\n{"tumors":['
_ITEM = '<Item naaccrId="nameLast">'
_TEXT_CELL = '<c t="inlineStr"><is><t>{}</t></is></c>'
_TOP = f"<row>{_TEXT_CELL.format('naaccrRecordVersion')}{_TEXT_CELL.format('textRemarks')}</row>"
_MILLION = 1_000_000

Pieces = Iterable[str]
Make = Callable[[Path], None]


def _many(text: str, count: int, before: str = "", after: str = "") -> Pieces:
    return chain([before], repeat(text * 1000, count // 1000), [text * (count % 1000), after])


def _text(pieces: Pieces) -> Make:
    def make(path: Path) -> None:
        with gzip.open(path, "wt", compresslevel=1, encoding="utf-8") as stream:
            stream.writelines(pieces)

    return make


def _workbook(rows: Pieces = (), strings: Pieces = (), styles: Pieces = ()) -> Make:
    link = '<Relationship Id="a" Type="/worksheet" Target="sheet.xml"/>'
    parts: dict[str, Pieces] = {
        "workbook.xml": ['<workbook><sheets><sheet name="a" id="a"/></sheets></workbook>'],
        "_rels/workbook.xml.rels": [f"<Relationships>{link}</Relationships>"],
        "sheet.xml": chain([f"<worksheet><sheetData>{_TOP}"], rows, ["</sheetData></worksheet>"]),
        "sharedStrings.xml": chain(["<sst>"], strings, ["</sst>"]),
        "styles.xml": chain(["<styleSheet><cellXfs>"], styles, ["</cellXfs></styleSheet>"]),
    }

    def make(path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, pieces in parts.items():
                with archive.open(f"xl/{name}", "w") as part:
                    part.writelines(piece.encode() for piece in pieces)

    return make


def _members(path: Path) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for number in range(300_000):
            archive.writestr(f"{number}.xml", "")


def _parquet(text: str, rows: int, columns: int = 1) -> Make:
    """Each cell points to one value."""

    def make(path: Path) -> None:
        import pyarrow.parquet

        cells = pyarrow.DictionaryArray.from_arrays(pyarrow.array([0] * rows), [text])
        names = ["textRemarks", *(f"c{number}" for number in range(1, columns))]
        table = pyarrow.Table.from_arrays([cells] * columns, names)
        pyarrow.parquet.write_table(table, path, compression="zstd", store_schema=False)

    return make


def _site_codes(path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("schemas/a.json", "".join(_many("[],", 15 * _MILLION, "[", "[]]")))


def _past_a_limit() -> dict[str, Make]:
    cell = '<row><c t="inlineStr"><is><t>', "</t></is></c></row>"
    return {
        "Table, a line of 200 MB": _text(_many("x", 200 * _MILLION, _HEADER)),
        "Table, a value of 15 MB": _text(_many("x", 15 * _MILLION, _HEADER, "\n")),
        "Table, 15 million commas in a row": _text(_many(",", 15 * _MILLION, _HEADER, "\n")),
        "Table, 15 million commas and no header": _text(_many(",", 15 * _MILLION)),
        "Table, a row of 5 million lines": _text(_many('"\n",', 5 * _MILLION, _HEADER)),
        "XML, a value of 200 MB": _text(_many("x", 200 * _MILLION, _XML + _ITEM)),
        "XML, 5 million items in a patient": _text(_many(f"{_ITEM}x</Item>", 5 * _MILLION, _XML)),
        "XML, 5 million levels": _text(_many("<a>", 5 * _MILLION, _XML)),
        "JSON Lines, 190,000 tumors in a patient": _text(_many("{},", 190_000, _JSONL, "{}]}")),
        "Parquet, 256 rows that share a value of 3 MB": _parquet("x" * 3 * _MILLION, 256),
        "Parquet, a value of 300 MB": _parquet("x" * 300 * _MILLION, 1000),
        "Parquet, rows of 30 values of 1.9 MB": _parquet("x" * 1_900_000, 256, 30),
        "Parquet, 50,000 columns": _parquet("x", 256, 50_000),
        "Site codes, a table of 45 MB": _site_codes,
        "Zip, 300,000 members": _members,
        "Workbook, 10 million cells in a row": _workbook(_many("<c/>", 10 * _MILLION, "<row>")),
        "Workbook, a cell of 400 MB": _workbook(_many("x", 400 * _MILLION, *cell)),
        "Workbook, 5 million styles": _workbook(styles=_many('<xf numFmtId="0"/>', 5 * _MILLION)),
        "Workbook, 20 million strings": _workbook((), _many("<si><t>a</t></si>", 20 * _MILLION)),
    }


def _below_the_limits(scale: int) -> dict[str, Make]:
    cells = "900," + ",".join(["x" * 450_000 * scale] * 8) + "\n"
    header = "naaccrRecordVersion" + ",textRemarks" * 8 + "\n"
    row = f"<row>{_TEXT_CELL.format(900)}{_TEXT_CELL.format('a')}</row>"
    return {
        "Table, lines of 14 MB": _text([header, *[cells] * 5]),
        "Workbook, 100,000 rows": _workbook(_many(row, 25_000 * scale)),
        "Workbook, a million empty rows": _workbook(_many("<row><c/></row>", 250_000 * scale)),
        "Workbook, 2 million strings": _workbook((), _many("<si><t>a</t></si>", 500_000 * scale)),
    }


def rows(folder: Path, repeats: int) -> Iterator[Row]:
    def validate(name: str, make: Make) -> Command:
        make(folder / name)
        if make is _site_codes:
            options = "--site-codes", "--from", folder / name, "--into", folder
            return python("-c", _CAPPED, "fetch", *options)
        return python("-c", _CAPPED, "validate", folder / name, "-d", "example")

    def output(command: Command) -> str:
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        return " ".join((done.stdout + done.stderr).split())

    small = validate("small", _text([_HEADER, "900,a\n"]))
    for work, make in _past_a_limit().items():
        command = validate("past", make)
        if "limit" not in (said := output(command)) or "Traceback" in said:
            raise SystemExit(f"{work}: the refusal names no limit: {said[-500:]}")
        runs = in_turn({"past": command, "small": small}, repeats, (0, 1, 2))
        yield Row(f"Refuse: {work}", runs["past"], "a table of one row", runs["small"], "under 3 s")
    quarters = _below_the_limits(1)
    for work, make in _below_the_limits(4).items():
        commands = {"whole": validate("whole", make), "quarter": validate("part", quarters[work])}
        if "malformed" in (said := output(commands["whole"])) or "Traceback" in said:
            raise SystemExit(f"{work}: not read: {said[-500:]}")
        runs = in_turn(commands, repeats, (0, 1))
        yield Row(f"Read: {work}", runs["whole"], "a quarter of it", runs["quarter"], "4 or less")
