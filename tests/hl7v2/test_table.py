"""A registry's own table, and the commands."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.standards import load
from tests.hl7v2.samples import REPORT, TABLE, edited, message, obx, places
from tests.support import assert_passes_checkers, generate, run, run_python, snapshot

BIRTH = "PID-7,Date/Time of Birth,TS,,O,,O"
AUTHORITY = "CX.4,Assigning Authority,HD,227,O,0363,"
LAST = "SPM-31,"
ODD = 'a""" \\ <&> {{ 1 }} \u00e9'


def loaded(path):
    return load(Request(str(path)), lambda finding: None)[1].definitions


def rows():
    with TABLE.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ours")
    odd = '"=' + ODD.replace('"', '""') + '"'
    added = f"ZRG,{odd}\nZRG-1,Name,CWE,,R\nZRG-2,Class,NM,,,,,yes\nZRG-3,{odd},ST,,,,,,,{odd}\n"
    table = edited(
        folder, BIRTH, f"{BIRTH[:-1]}R", LAST, added + LAST, "HD.1,Namespace ID", f"HD.1,{odd}"
    )
    assert run("generate", table, "-o", folder / "checked").exit_code == 0
    return table, generate(folder, "epath_of_ours", table)


def test_an_edited_table_changes_the_package_and_the_command(ours, tmp_path):
    table, package = ours
    text = message("ZRG|^a|1~x")
    read = package.parse_message(text)
    assert places(read.findings) == ["missing-value PID-7", "bad-type ZRG-2[2]"]
    assert (read.segments[3].name_.text, read.segments[3].class_[0].to_decimal()) == ("a", 1)
    # A registry's own rule is called that, and holds for any version.
    older = package.parse_message(message().replace("2.5.1", "2.3.1"))
    assert older.findings[-1].message.endswith("is required (your table's rule)")
    (path := tmp_path / "a.hl7").write_bytes(text.encode())
    assert run("validate", path).exit_code == 0
    result = run("validate", path, "-d", table, "--format", "json")
    assert result.exit_code == 1
    assert [json.loads(line)["item"] for line in result.stdout.splitlines()] == [
        "PID-7",
        "ZRG-2[2]",
    ]


def test_a_tables_text_stays_text(ours):
    package = ours[1]
    assert package.ZRG.__doc__ == f"={ODD}."
    with (Path(package.__file__).parent / "layouts/fields.csv").open(encoding="utf-8") as file:
        assert list(csv.DictReader(file))[-1]["name"] == f"'={ODD}"


def test_a_package_carries_its_table(ours):
    table, package = ours
    assert loaded(Path(package.__file__).with_name("table.csv")) == loaded(table)


def test_the_package_passes_checkers(ours):
    assert_passes_checkers(Path(ours[1].__file__).parent)


def test_output_does_not_depend_on_the_hash_seed(epath, tmp_path):
    arguments = "-o", tmp_path, "--package", epath.__name__, "--no-schema-check"
    run_python("-m", "naaccr_codegen", "generate", "hl7v2", *arguments, env={"PYTHONHASHSEED": "7"})
    assert snapshot(tmp_path / epath.__name__) == snapshot(Path(epath.__file__).parent)


def test_a_table_as_a_spreadsheet_saves_it(tmp_path):
    header, *body = rows()
    for row in body:
        row[1] = row[1].replace("'", "\u2019")
        row[3] = row[3] and f"{int(row[3]):,}".replace(",", ".")
        row[5] = row[5].lstrip("0")
        row[7] = "TRUE" if row[7] else "FALSE"
    with (path := tmp_path / "a.csv").open("w", encoding="cp1252", newline="") as file:
        table = [[cell.title() for cell in header], *sorted(body, reverse=True)]
        csv.writer(file, delimiter=";").writerows([["Our table"], *(row[::-1] for row in table)])
    for saved, original in zip(loaded(path), loaded("hl7v2"), strict=True):
        parts = tuple(replace(p, name=p.name.replace("\u2019", "'")) for p in saved.parts)
        assert replace(saved, parts=parts) == original


def test_a_table_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in rows():
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(tmp_path / "a.xlsx")
    assert loaded(tmp_path / "a.xlsx") == loaded("hl7v2")


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("CE.2,Text,ST", "CE.2,Text,STT", 4, "did you mean ST?"),
        ("CE.2,Text,ST", "CE.2,Text,", 4, "needs a type"),
        ("CE.2,Text,ST", "CE.2,Text,CQ", 2, "holds itself"),
        ("CE.2,Text,ST", "CE.2,Text,varies", 4, "the table lacks"),
        ("CE.2,Text,ST,199", "CE.2,Text,ST,0", 4, "length '0'"),
        ("CE.2,Text,ST,199,O,,RE,", "CE.2,Text,ST,199,O,,Q,", 4, "usage 'Q'"),
        ("CE.2,Text,ST,199,O,,RE,", "CE.2,Text,ST,199,O,,RE,yes", 4, "only a field"),
        ("CE.2,Text", "CE.2,Identifier", 4, "would both be identifier"),
        ("CE.2,Text", "CE.2,", 4, "needs a name"),
        ("CE.2,Text", "CE.1,Text", 4, "on line 3 already"),
        ("CE.2,Text", "CE 2,Text", 4, "is not an id"),
        ("CE.2,Text", "CE.7,Text", 5, "needs CE.2 before it"),
        ("CE.2,Text", "QQ.1,Text", 4, "needs a row for QQ"),
        ("CE,Coded Element,,483,,,,", "CE,Coded Element,,483,,,R,", 2, "cannot have usage"),
        ("CE.2,Text", "QQ,Ours\nCE.2,Text", 4, "has no components"),
        ("needs 3,", "wants 3,", 93, "a rule starts with"),
        ("needs 3,", "needs 7,", 93, "the last part is 6"),
        ("typed by 2", "typed by 6", 506, "an earlier field"),
        ("MSH-1,Field Separator,ST", "MSH-1,Field Separator,CE", 251, "for the delimiters"),
    ],
)
def test_a_faulty_table(tmp_path, old, new, line, words):
    start = "\n" * old.startswith("CE")
    with pytest.raises(CodegenError) as caught:
        loaded(edited(tmp_path, start + old, start + new))
    first = caught.value.findings[0]
    assert words in first.message
    assert first.line == line


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",usage,", ",useage,", ":1: the header lacks usage"),
        ("\nCE.2,Text,", "\nCE.2,Text,,,,,,,,,a", ":4: column 11 has a value but no heading"),
    ],
)
def test_a_table_that_cannot_be_read(tmp_path, old, new, words):
    result = run("show", edited(tmp_path, old, new))
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_show_and_diff(tmp_path):
    table = edited(
        tmp_path, BIRTH, f"{BIRTH[:-1]}R", f"{AUTHORITY}R", f"{AUTHORITY}RE", "SSN Number", "SSN"
    )
    assert "date_time_of_birth" in run("show", table, "PID-7").stdout
    changes = json.loads(run("diff", "hl7v2", table, "--format", "json").stdout)["changes"]
    assert {(c["item"], c["kind"]): c["breaks"] for c in changes} == {
        ("CX.4", "usage"): [],
        ("PID-7", "usage"): ["data"],
        ("PID-19", "name"): [],
        ("PID-19", "field"): ["code"],
    }


def test_validate_knows_messages_by_their_content(tmp_path):
    (tmp_path / "a.txt").write_bytes(b"\x0b" + message(obx("NM", "SECRET")).encode() + b"\x1c\r")
    (tmp_path / "table.csv").write_bytes(TABLE.read_bytes())
    result = run("validate", tmp_path, REPORT)
    assert result.exit_code == 1
    assert "a.txt:4: error bad-type: OBX-5" in result.stdout
    assert "SECRET" not in result.output
    assert "SECRET" in run("validate", tmp_path, "--show-values").stdout


@pytest.mark.parametrize("option", [("-d", "example"), ("--pad",)])
def test_validate_refuses_what_is_for_naaccr_data(option):
    result = run("validate", REPORT, *option)
    assert (result.exit_code, "HL7 messages" in result.stderr) == (2, True)


def test_a_table_of_the_first_release_has_no_usage_for_fields(tmp_path):
    header, *body = rows()
    for row in (row for row in body if "-" in row[0]):
        row[6], row[8] = "", row[8].partition("; at most")[0] if "typed" in row[8] else ""
    with (path := tmp_path / "old.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *body])
    assert not any(part.is_local for each in loaded(path) for part in each.parts)
    (data := tmp_path / "a.hl7").write_bytes(message().replace("|LAB|", "||").encode())
    assert [run("validate", data, *d).exit_code for d in ((), ("-d", path))] == [1, 0]
