"""Encodings, missing markers, limits and unread formats, in the layer that all standards share."""

import gzip
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naaccr_codegen.engine.item_lists import item_list
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.formats import TABLE_FORMATS
from naaccr_codegen.engine.tables.model import Rows
from naaccr_codegen.engine.tables.read import open_table
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.sources import Member
from naaccr_codegen.runtime.common.tables import text_lines
from tests.data_commands.helpers import refusal, save, save_zip


def read(path, **options):
    found = []
    score = lambda cells: cells.count("a") + cells.count("b")  # noqa: E731
    with open_table(path, score, "a", DataOptions(**options), found.append) as table:
        return [cells for _, cells in table.rows], [(f.line, f.code, f.item) for f in found]


def lines_of(content, size):
    found, chunks = [], (content[at : at + size] for at in range(0, len(content), size))
    lines = list(text_lines(Member("a", content[:4], chunks), None, found.append))
    return lines, [(f.line, f.code) for f in found]


@settings(max_examples=60)
@given(st.text("ab\r\né", max_size=20), st.sampled_from(["utf-8", "cp1252"]), st.integers(1, 7))
def test_lines_do_not_depend_on_where_chunks_end(text, encoding, size):
    lines = io.StringIO(text, newline="").readlines()
    accented = [(at, "guessed-encoding") for at, line in enumerate(lines, 1) if "é" in line]
    assert lines_of(text.encode(encoding), size) == (lines, accented[: encoding == "cp1252"])


@pytest.mark.parametrize("name", ["Muñoz", "JOSÉ\u2019S ñ", "„Fuß“", "5 €"])
def test_windows_1252_far_into_the_file(tmp_path, name):
    path = save(
        tmp_path / "t.csv", ("a,b\n" + f"1,{'x' * 99}\n" * 999 + f"2,{name}\n").encode("cp1252")
    )
    rows, found = read(path)
    assert (rows[-1], found) == (["2", name], [(1001, "guessed-encoding", None)])
    assert read(path, encoding="windows-1252") == (rows, [])


@pytest.mark.parametrize("size", [1, 1000])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"a\n\xc3\xa9\n\xe9\n", "mixes encodings"),
        (b"a\n\xe9\n\xc3\xa9\n", "mixes encodings"),
        (b"a\n\xe9\n\x81\n", "nor Windows-1252"),
        (b"\xef\xbb\xbfa\nb\n\xe9\n", "not valid UTF-8"),
    ],
)
def test_other_bytes_get_a_message(content, cause, size):
    with pytest.raises(ReadError, match=f"a:3: .*{cause}"):
        lines_of(content, size)


def test_a_named_encoding_is_never_overruled(tmp_path):
    with pytest.raises(ReadError, match="not valid UTF-8"):
        read(save(tmp_path / "t.csv", b"a,b\n1,\xe9\n"), encoding="utf-8")


@pytest.mark.parametrize("separator", [",", ", ", "|"])
def test_bare_markers_are_kept_until_asked(tmp_path, separator):
    text = 'a,b,c\n"x""\nNA",NA,"NA"\n"NA",NULL,.\n"9",NA,9\n'.replace(",", separator)
    path = save(tmp_path / "t.csv", text)
    assert read(path) == (
        [['x"\nNA', "NA", "NA"], ["NA", "NULL", "."], ["9", "NA", "9"]],
        [(2, "missing-marker", "b"), (4, "missing-marker", "c")],
    )
    assert read(path, missing=("NA", ".", "9")) == (
        [['x"\nNA', "", "NA"], ["NA", "NULL", ""], ["9", "", ""]],
        [(4, "missing-marker", "b")],
    )


def test_markers_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["a", "b", "c"], ["1", "NA", "#N/A"]):
        book.active.append(row)
    book.save(path := tmp_path / "t.xlsx")
    assert read(path, missing=("#N/A",)) == ([["1", "NA", ""]], [(2, "missing-marker", "b")])


@pytest.mark.parametrize("kind", TABLE_FORMATS[:4], ids=lambda kind: kind.name)
def test_our_own_tables_read_back_whole(tmp_path, kind):
    rows = [["NA", "."], ["'t Hart", "#N/A"], ["=1", "NULL"]]
    kind.write(path := tmp_path / f"t.{kind.name}", Rows(["a", "b"], rows), DataOptions(), id)
    assert read(path) == read(path, missing=("NA", ".")) == (rows, [])
    assert kind.name == "xlsx" or b'\n"\'t Hart"' in path.read_bytes()


@pytest.mark.parametrize(
    ("top", "count", "cause"),
    [
        ("a,b\n", 100_000, ":2: .* limit of 100,000 cells"),
        ("a,b\n", 2_200_000, ":2: .* limit of 100,000 cells"),
        ("", 1_000_001, ":1: found no header row within the limit of 1,000,000"),
    ],
)
def test_too_many_commas(tmp_path, top, count, cause):
    with pytest.raises(ReadError, match=cause):
        read(save(tmp_path / "t.csv", top + "," * count))


def test_commas_in_quotes_are_no_cells(tmp_path):
    commas = "," * 1_500_000
    assert read(save(tmp_path / "t.csv", f'a,b\n1,"{commas}"')) == ([["1", commas]], [])


@pytest.mark.parametrize(
    ("start", "kind"),
    [
        (bytes(12) + b"\xc2\xea\x81\x60", ".sas7bdat"),
        (b"<stata_dta><header>", "Stata"),
        (b"$FL2@(#) SPSS DATA FILE", "SPSS"),
        (gzip.compress(b"X\n\0\0\0\3", mtime=0), "an R file"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
        (b"\xd0\xcf\x11\xe0", ".xls"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, start, kind):
    assert kind in refusal("validate", save(tmp_path / "cases", start))


def test_zip_files_that_are_not_read_are_named(tmp_path):
    assert ".ods" in refusal("validate", save_zip(tmp_path / "a", {"META-INF/manifest.xml": ""}))
    assert "Stata" in refusal("validate", save_zip(tmp_path / "a", {"a.dta": "<stata_dta>"}))
    with zipfile.ZipFile(tmp_path / "a", "w") as archive:
        archive.writestr("a.xml", "<a/>")
        archive.filelist[0].compress_type = 9
    assert "Deflate64" in refusal("validate", tmp_path / "a")


def test_item_lists_as_people_save_them(tmp_path):
    found, text = [], 'naaccrId\r\n# Für 2024\r\nsex # ours\r\n"#400"\r\n\r\nrace1,\r\n'
    path = save(tmp_path / "a.txt", text.encode("cp1252"))
    assert item_list([str(path), "sex, ki67"], found.append) == ("sex", "#400", "race1", "ki67")
    assert [(f.line, f.code) for f in found] == [(2, "guessed-encoding")]
    book = openpyxl.Workbook()
    for row in (["Item"], ["sex"], [400]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert item_list([str(tmp_path / "a.xlsx")]) == ("sex", "400")


@pytest.mark.parametrize(
    "text",
    [
        "Wanted in 2024\n\nnaaccrId\nsex\nrace1\n",
        "sex\nnaaccrId\nrace1\n",
        'sep=;\nItem Number;NAACCR XML ID;Note\n220;sex;"a;\nb"\n160;race1\n',
    ],
)
def test_an_item_list_with_a_title_or_more_columns(tmp_path, text):
    assert item_list([str(save(tmp_path / "a.csv", text))]) == ("sex", "race1")
