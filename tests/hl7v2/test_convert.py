"""Messages to tables and to NAACCR data."""

import csv
import json
import re
import sqlite3
from contextlib import closing

import openpyxl
import pytest

from tests.hl7v2.samples import MSH, OBR, OBX, PID, REPORT, cases, message, obx, saved
from tests.support import SHARED, run, unpublished

LONG = " ".join(f"word{number}" for number in range(1000))


def table(source, folder, *options):
    result = run("convert", source, folder / "o.csv", *options)
    with (folder / "o.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file)), result


def test_a_row_for_each_report(tmp_path):
    (row,), result = table(REPORT, tmp_path)
    assert result.exit_code == 0
    assert row.items() >= {
        ("control_id", "EX-0001"),
        ("laboratory_id", "99D0000000"),
        ("medical_record_number", "A0001"),
        ("last_name", "Example"),
        ("birth_date", "1961-02-03"),
        ("accession_number", "S24-0001"),
        ("collected", "2024-03-12T10:15-05:00"),
        (
            "final_diagnosis",
            "Skin, left forearm, excision:\nMelanoma, margins clear on H&E sections.",
        ),
    }
    assert json.loads(row["answers"])[1]["codes"] == [["ICDO3", "8720/3"]]
    assert row["text"].startswith("A synthetic report.")
    assert "Phone Number Home (PID-13): 1" in result.stderr
    assert "PID-7" not in result.stderr


def test_a_folder_goes_into_one_table_of_any_format(tmp_path):
    (folder := tmp_path / "in").mkdir()
    saved(folder, message(OBX, OBR.replace("S1", "S2"), OBX))
    saved(folder, message(obx("TX", "b")) + f"{MSH.replace('ORU', 'ADT')}\r{PID}\r", "b.txt")
    saved(folder, "A note", "README.txt")
    result = run("convert", folder, tmp_path / "o.sqlite", "--items", "accession_number,text")
    assert "left out 1 message with no order or result" in result.stderr
    with closing(sqlite3.connect(tmp_path / "o.sqlite")) as database:
        rows = database.execute("SELECT * FROM report").fetchall()
    assert rows == [("S1", "1:\na"), ("S2", "1:\na"), ("S1", "1:\nb")]


def test_a_long_text_goes_on_in_further_cells_of_a_workbook(tmp_path):
    source = saved(tmp_path, message() + message(obx("TX", LONG * 5)))
    assert run("convert", source, tmp_path / "o.xlsx", "--items", "text").exit_code == 0
    header, _, cells = openpyxl.load_workbook(tmp_path / "o.xlsx").active.values
    assert (header, "".join(cells)) == (("text", "text (2)"), f"1:\n{LONG * 5}")


def test_what_is_faulty_is_reported_and_kept(tmp_path):
    lines = obx("TX", "A\nB: melanoma \udc81"), obx("ED", "^AP^PDF^Base64^QUJD")
    text = message(*lines).replace("Doe", "Doe||19611301\n|F")
    (path := tmp_path / "a.hl7").write_bytes(text.encode(errors="surrogateescape"))
    (row,), result = table(path, tmp_path)
    assert (row["birth_date"], row["sex"]) == ("19611301", "F")
    assert row["text"] == "1:\nA\nB: melanoma \\X81\\\n1: [attached document]"
    assert (result.exit_code, "warning attachment" in result.stderr) == (1, True)


def test_the_example_as_a_case(tmp_path):
    (case,), result = cases(REPORT, tmp_path)
    assert case.pop("textDxProcPath").endswith("Malignant melanoma (ICDO3 8720/3)")
    assert case == {
        "socialSecurityNumber": "000000000",
        "nameLast": "Example",
        "nameFirst": "Patient",
        "dateOfBirth": "19610203",
        "sex": "2",
        "race1": "01",
        "histologicTypeIcdO3": "8720",
        "behaviorCodeIcdO3": "3",
        "medicalRecordNumber": "A0001",
        "pathDateSpecCollect1": "2024-03-12T10:15:00-05:00",
    }
    assert (result.exit_code, "(OBR-3): 1" in result.stderr) == (0, True)


def test_nothing_is_guessed_or_mixed(tmp_path):
    pid = "PID|1||7^^^H^PI~000-00-0000^^^H^SS||Alias^Al^^^^^A~Doe^^^^^^L||1961|O"
    text = message(OBX, OBR, OBX).replace(PID, pid).replace("20240312", "202403121015")
    (first, second), result = cases(saved(tmp_path, text), tmp_path)
    assert (
        first
        == second
        == {
            "socialSecurityNumber": "000000000",
            "nameLast": "Doe",
            "dateOfBirth": "1961",
            "pathDateSpecCollect1": "2024-03-12",
            "textDxProcPath": "1:\na",
        }
    )
    for words in ("unmapped-code: PID-8", "(PID-3, in part): 2", "UTC offset", "1 patient and 2"):
        assert words in result.stderr


def test_what_is_too_long_goes_whole_into_a_user_item(tmp_path):
    source = saved(tmp_path, message(obx("TX", LONG)).replace("7^^^H", f"{'7' * 16}^^^H^MR"))
    (case,), result = cases(source, tmp_path)
    assert case["textDxProcPathWhole"] == f"1:\n{LONG}"
    assert re.fullmatch(r"1:\n(word\d+ )+\[cut; all is in \w+\]", case["textDxProcPath"])
    assert (case.get("medicalRecordNumber"), case["medicalRecordNumberWhole"]) == (None, "7" * 16)
    assert result.stderr.count("warning kept-whole:") == 2
    (case,), _ = cases(source, tmp_path, "--items", "textDxProcPath")
    assert set(case) == {"textDxProcPath", "textDxProcPathWhole"}
    (tmp_path / "o-naaccr-dictionary.xml").unlink()
    (case,), _ = cases(source, tmp_path, "--record-type", "I")
    assert (list(case), list(tmp_path.glob("o-*"))) == ([], [])


def test_a_mapping_of_ones_own(tmp_path):
    lines = [
        "Target;Source;Codes",
        'race1;pid-10.1;"2106-3=01; 2054-5=02"',
        "textRemarks;Final_Diagnosis",
    ]
    (case,), _ = cases(REPORT, tmp_path, "--map", saved(tmp_path, "\r\n".join(lines), "m.csv"))
    assert (case["race1"], case["textRemarks"][:5], len(case)) == ("01", "Skin,", 2)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("nameLst,PID-5.1", "did you mean nameLast"),
        ("registryId,MSH-4.1", "the whole file"),
        ("nameLast,PID5", "is no place"),
        ("nameLast,PID-5.40", "has no PID-5.40"),
        ("nameLast,PID-5.1,PID-3.5 is MR", "own field"),
        ("sex,PID-8,,M:1", "pairs such as"),
        ("sex,PID-8,,as race1", "no earlier row"),
        ("textRemarks,text,2", "has none"),
        ("sex,PID-8,,,2", "newer naaccr-codegen"),
    ],
)
def test_a_faulty_mapping_writes_nothing(tmp_path, row, words):
    mapping = saved(tmp_path, f"target,source,when,codes,mapping_version\n{row}\n", "m.csv")
    result = run("convert", REPORT, tmp_path / "o.xml", "--to-dictionary=example", "--map", mapping)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [mapping])
    assert "m.csv:2: error bad-table" in result.stderr
    assert words in result.stderr


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [("o.xml", [], "--to-dictionary"), ("o.csv", ["--append"], "adds to a SQLite database")],
)
def test_a_refusal_leaves_the_target(tmp_path, name, options, words):
    result = run("convert", REPORT, target := saved(tmp_path, "kept", name), *options)
    assert (result.exit_code, words in result.stderr, target.read_text()) == (2, True, "kept")


@pytest.mark.parametrize(("version", "sex"), [("16", "sex"), ("26", "sexAssignedAtBirth")])
def test_the_path_items_of_an_official_version(dictionaries, tmp_path, version, sex):
    source = saved(tmp_path, REPORT.read_bytes().decode().replace("^00000^", "^00000-0001^"))
    (case,), _ = cases(source, tmp_path, "--dictionary-path", dictionaries, version=version)
    assert case.items() >= {
        (sex, "2"),
        ("addrCurrentPostalCode", "000000001"),
        ("pathReportingFacId1", "99D0000000"),
        ("pathReportNumber1", "S24-0001"),
        ("pathOrderingFacNo1", "0000000002"),
        ("pathReportType1", "01"),
    }
    assert "pathOrderPhysLicNo1" not in case


def test_the_guides_messages_keep_every_word(dictionaries, tmp_path):
    unpublished("hl7v2")
    paths = [*SHARED.glob("hl7v2/*.hl7"), *SHARED.glob("hl7v2-more/*.txt")]
    texts = [path.read_text(encoding="utf-8").strip() + "\n" for path in paths]
    # Some share an accession number, and would be versions of one report.
    texts = [re.sub(r"(?m)^OBR\|1\|\|", rf"\g<0>{n}-", text) for n, text in enumerate(texts)]
    source = saved(tmp_path, "".join(texts))
    rows, _ = table(source, tmp_path)
    made, _ = cases(source, tmp_path, "--dictionary-path", dictionaries, version="26")
    for text, row, case in zip(texts, rows, made, strict=True):
        values = [line.split("|")[5] for line in text.splitlines() if line[:4] == "OBX|"]
        words = re.findall(r"\w+", re.sub(r"\\(\.br|S)\\", " ", " ".join(values)))
        assert set(words) <= set(re.findall(r"\w+", row["text"]))
        assert case.get("textDxProcPathWhole", case["textDxProcPath"]) == row["text"].strip()


def test_where_chooses_reports_but_not_by_a_text_that_was_cut(tmp_path):
    source = saved(tmp_path, message(obx("TX", LONG)) + message().replace("Doe", "Roe"))
    rows, _ = table(source, tmp_path, "--to-dictionary", "example", "--where", "nameLast=Roe")
    assert [row["nameLast"] for row in rows] == ["Roe"]
    _, result = table(source, tmp_path, "--to-dictionary", "example", "--where", "textDxProcPath=a")
    assert (result.exit_code, "would miss" in result.stderr) == (2, True)


def test_trim_is_refused_by_name(tmp_path):
    for command in (["validate", REPORT], ["convert", REPORT, tmp_path / "o.csv"]):
        result = run(*command, "--trim")
        assert (result.exit_code, "--trim is not for HL7" in result.stderr) == (2, True)
