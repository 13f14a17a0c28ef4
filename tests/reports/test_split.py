"""`validate --split-by`: a report for each value, with nothing of the others in it."""

import os
import warnings
from collections import Counter
from pathlib import Path

import pytest

import naaccr_codegen
from naaccr_codegen.engine.reports import split
from naaccr_codegen.naaccr.data.read.xml import blocks, columnar, parallel
from naaccr_codegen.runtime.common import sources
from tests.data_commands.helpers import findings, patient, refusal, save, save_xml, save_zip, tumor
from tests.reports.submission import submission
from tests.reports.test_tables import COLUMNS, SUFFIXES, lines_of, summary_of
from tests.safety.test_no_leaks import text_of
from tests.support import ROOT, data_xml, item, item_def, run, snapshot, write_dictionary

A, B, C = "0000000001", "0000000002", "0000000003"
HEADER = "naaccrRecordVersion,patientIdNumber,sex,reportingFacility,primarySite"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def splitting(*arguments, by="reportingFacility", report="out/{}.csv", status=1):
    result = run("validate", *arguments, "--split-by", by, "--report", report)
    assert result.exit_code == status, result.output
    return result


def reports(*columns):
    """By a report's name, these cells of each row."""
    tables = {path.stem: lines_of(path) for path in Path("out").iterdir()}
    return {
        name: [tuple(row[header.index(column)] for column in columns) for row in rows]
        for name, (header, *rows) in tables.items()
    }


def table(name, *rows, header=HEADER):
    return save(Path(name), "\n".join([header, *rows, ""]))


def at(facility, site="C509", **values):
    return tumor(reportingFacility=facility, primarySite=site, **values)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_each_value_gets_its_findings_with_their_original_places(suffix):
    path = submission(Path())
    result = splitting(path, report=f"out/{{}}{suffix}")
    assert reports("line", "patient", "tumor", "item") == {
        A: [("3", "1", "", "race1"), ("3", "1", "1", "primarySite")],
        B: [("4", "2", "2", "primarySite"), ("4", "2", "2", "dateOfDiagnosis")],
        "unset": [("5", "3", "", "sex")],
    }
    assert result.stdout == run("validate", path).stdout
    assert f"wrote 3 reports, {Path('out', '{}' + suffix)}" in result.stderr


def test_warnings_that_a_split_of_the_data_would_lose():
    path = table("a.csv", f"900,00000001,1,{A},C509", "900,00000002,1,2,C509")
    path.write_text(path.read_text() + f"900,00000001,1,{B},C509\n")
    splitting(path, status=0)
    assert reports("code") == {A: [], "2": [("retyped-value",)], B: [("repeated-patient",)]}
    assert lines_of(Path("out", f"{A}.csv")) == [COLUMNS]


def test_a_finding_on_a_patient_goes_to_each_facility_with_its_own_ids():
    tumors = at(A, accessionNumberHosp="202400001"), at(B), tumor(primarySite="C619")
    path = save_xml(Path("a.xml"), patient(*tumors, patientIdNumber="00000007", sex="X"))
    accession = item_def("accessionNumberHosp", length=9, recordTypes="A,M,C,I")
    splitting(path, "-d", "example", "-u", write_dictionary(Path("u.xml"), accession))
    assert reports("patientIdNumber", "reportingFacility", "accessionNumberHosp", "item") == {
        A: [("00000007", A, "202400001", "sex")],
        B: [("00000007", B, "", "sex")],
        "unset": [("00000007", "", "", "sex")],
    }


def test_a_finding_on_a_file_goes_to_all_of_its_values_and_no_others():
    both = save_xml(Path("both.xml"), patient(at(A)), patient(at(B)), "<Patient>")
    splitting(both, save_xml(Path("third.xml"), patient(at(C))))
    broken = [("both.xml", "malformed")]
    assert reports("file", "code") == {A: broken, B: broken, C: []}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_nothing_of_the_others(suffix):
    def sent(facility, patient_id, site):
        return data_xml(patient(at(facility, site), patientIdNumber=patient_id, race1="1") * 2)

    members = {"north.xml": sent(A, "11111111", "NORTH"), "south.xml": sent(B, "22222222", "SOUTH")}
    save_zip(Path("in.zip"), members | {"south-notes.txt": "hello", "south-2.csv": "x,y\n"})
    save(Path("in/south-3.xml"), sent(B, "22222222", "SOUTH"))
    save(Path("in/south.pdf"), "%PDF-")
    arguments = "in.zip", "in", "south-gone.xml", "--ignore", "race1"
    splitting(*arguments, report=f"out/{{}}{suffix}", status=2)
    texts = {path.stem: text_of(path).lower() for path in Path("out").iterdir()}
    assert [word in texts[A] for word in ("north", "south", "22222222", B)] == [1, 0, 0, 0]
    assert [word in texts[B] for word in ("south", "north", "11111111", A)] == [1, 0, 0, 0]
    assert all(name in texts["unset"] for name in ("south-gone.xml", "south-notes.txt"))
    if suffix == ".xlsx":
        assert summary_of(Path("out", f"{A}.xlsx"))[1:5] == [
            ("2 errors and 1 warning in 1 file.",),
            ("Identifying values are withheld. The rest is still patient data.",),
            (f"Only the cases with reportingFacility '{A}', and the findings on their files.",),
            ("--ignore race1 left out 2 findings",),
        ]


def test_recurring_ids_are_counted_for_each_value():
    own = (patient(at(each), patientIdNumber="00000001") for each in (A, B, B, C))
    result = splitting(save_xml(Path("a.xml"), *own), status=0)
    found = {
        name: [(line, text[:10]) for line, text in rows]
        for name, rows in reports("line", "message").items()
    }
    assert found == {A: [], B: [("4", "2 patients")], C: [("6", "1 patient ")]}
    assert "3 patients with" in result.stdout


@pytest.mark.parametrize("by", ["registryId", "reportingFacility"])
def test_the_first_rows_root_item_stays_with_the_rows_that_have_it(by):
    rows = "900,1,1,1,1", "900,2,1,2,0000000002"
    header = "naaccrRecordVersion,sex,race1,reportingFacility,registryId"
    splitting(table("a.csv", *rows, header=header), "--ignore", "race1,retyped-value", by=by)
    other = B if by == "registryId" else "2"
    assert reports("code") == {"1": [("too-short",)], other: [("bad-structure",)]}


@pytest.mark.parametrize(
    ("by", "names"),
    [("sex", {"X", "unset"}), ("#400", {"C5", "C619", "C18", "unset"}), ("recordType", {"A"})],
)
def test_items_of_any_level(by, names):
    path = submission(Path())
    splitting(path, by=by)
    found = reports("message")
    assert found.keys() == names
    assert Counter(row for rows in found.values() for row in rows) == Counter(
        (finding["message"],) for finding in findings(path)
    )


@pytest.mark.parametrize("name", ["a.jsonl", "a.xlsx", "a.parquet", "a.xml.gz"])
def test_inputs_of_any_format_and_version(name):
    run("convert", submission(Path()), name)
    later = table("b.csv", f"910,00000001,{B},C1", header=HEADER.replace("sex,", ""))
    splitting(name, later, "--require", "reportingFacility")
    assert {value: sorted(rows) for value, rows in reports("item").items()} == {
        A: [("primarySite",), ("race1",)],
        B: [("dateOfDiagnosis",), ("primarySite",), ("primarySite",)],
        "unset": [("reportingFacility",), ("sex",)],
    }


def test_with_group():
    rows = f"900,00000001,1,{A},C5", f"900,00000002,1,{C},C509", f"900,00000001,1,{B},C509"
    splitting(table("a.csv", *rows, f"900,00000002,2,{B},C509"), "--group")
    assert reports("code") == {A: [("too-short",)], B: [("repeated-patient",)], C: []}


def test_a_row_that_ends_the_file_loses_no_finding_before_it():
    splitting(table("a.csv", f"900,00000001,1,{A},C5", f"900,00000002,1,{B},C6", "1,2,3,4,5,6"))
    both = [("too-short",), ("malformed",)]
    assert reports("code") == {A: both, B: both}


def test_a_value_that_may_be_a_name_names_no_file():
    rows = [f"900,0000000{n},1,{A},C509" for n in range(3)]
    shifted = table("a.csv", *rows, "900,00000009,1,SMITH")
    doubted = '<Item naaccrId="reportingFacility" naaccrNum="2230">SMITH</Item>'
    splitting(shifted, save_xml(Path("b.xml"), patient(tumor(doubted))), "--show-values")
    found = reports("code")
    assert (found.keys(), found[A]) == ({A, "unset"}, [])
    assert {("bad-structure",), ("wrong-number",)} <= set(found["unset"])


def test_values_that_are_unsafe_or_alike_as_names():
    values = "../a", "a", "A", "con", "unset"
    path = save_xml(Path("a.xml"), *(patient(at(value)) for value in values), patient(tumor()))
    result = splitting(path, "--ignore", "reportingFacility", status=0)
    assert reports().keys() == {"___a", "A", "a~2", "con_", "unset", "unset~2"}
    assert f"reportingFacility '../a' is in {Path('out/___a.csv')}" in result.stderr


def test_an_input_that_lacks_the_item():
    user = write_dictionary(
        Path("u.xml"), item_def("mine", recordTypes="A,M,C,I"), naaccrVersion="900"
    )
    has = table("has.csv", "900,1", header="naaccrRecordVersion,mine")
    no_column = table("column.csv", "900,1", header="naaccrRecordVersion,sex")
    no_item = save_xml(Path("item.xml"), patient(tumor(item("mine", "SMITH"))))
    splitting(has, no_column, no_item, "-u", user, by="mine")
    assert reports("file", "code") == {
        "1": [],
        "unset": [
            ("column.csv", "missing-column"),
            *(("item.xml", code) for code in ("missing-column", "unknown-item")),
        ],
    }


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("sex",), "--split-by needs a report"),
        (("sex", "--report", "r.csv"), "must hold {}"),
        (("sex", "--report", "{}.txt"), "must end in .csv"),
        (("nameLast", "--report", "out/{}.csv"), "nameLast identifies patients"),
        (("primarySight", "--report", "out/{}.csv"), "did you mean primarySite"),
        (("sex", "--report", "{}.csv"), "2.csv is the same file as the input"),
        (("sex", "--report", "data-{}.csv"), "holds a table that is no report"),
    ],
)
def test_refusals_leave_no_report(tmp_path, options, cause):
    for name in ("2.csv", "data-2.csv"):
        table(name, f"900,00000001,1,{A},C509", f"900,00000002,2,{A},C509")
    before = snapshot(tmp_path)
    assert cause in refusal("validate", "2.csv", "--split-by", *options)
    assert (snapshot(tmp_path), Path("out").exists()) == (before, False)


def test_data_of_another_standard_is_not_checked_and_says_so():
    splitting(ROOT / "examples/report.hl7", save_xml(Path("a.xml"), patient(at(A))), status=2)
    assert reports("severity") == {A: [], "unset": [("not checked",)]}


def test_from_python_with_a_folder_for_each_and_an_earlier_report():
    Path("out").mkdir()
    save(Path("out/old/r.html"), "earlier")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        found = naaccr_codegen.validate(
            submission(Path()), split_by="reportingFacility", report_file="out/{}/r.html"
        )
    assert found == naaccr_codegen.validate("cases.xml")
    assert {path.parent.name for path in Path("out").rglob("r.html")} == {A, B, "unset", "old"}
    assert "left 1 other file with such a name" in str(notes[-1].message)


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on open files")
def test_hundreds_of_values_need_few_open_files(monkeypatch):
    import resource

    monkeypatch.setattr(split, "_HELD_IN_MEMORY", 70)
    path = save_xml(Path("a.xml"), *(patient(at(f"{n % 300:010}", "C5")) for n in range(900)))
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (200, limits[1]))
    try:
        splitting(path)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert reports("patient") == {
        f"{n:010}": [(str(n + 1 + lap),) for lap in (0, 300, 600)] for n in range(300)
    }


@pytest.mark.parametrize("by", ["reportingFacility", "primarySite", "sex"])
@pytest.mark.parametrize("options", [(), ("--jobs", "2"), ("--site-codes",)])
def test_both_readers_agree(tmp_path, monkeypatch, by, options):
    def made(n):
        site, year = ("C5", "C509", "C619")[n % 3], 2016 + n % 4
        values = {"dateOfDiagnosis": year, "histologicTypeIcdO3": 8500, "gradeClinical": n % 9}
        own = at(f"{n % 4:010}", site, **values), at(f"{n // 50:010}", "C000")
        return patient(*own, patientIdNumber=f"{n % 190:08}", sex="12X"[n % 7 % 3])

    path = save_xml(Path("a.xml"), *map(made, range(200)))
    splitting(path, *(() if "--jobs" in options else options), by=by)
    by_records = snapshot(tmp_path / "out")
    scans, scanned = [], columnar.ColumnarReader._thin
    monkeypatch.setattr(columnar.ColumnarReader, "_thin", lambda *a: scans.append(1) or scanned(*a))
    monkeypatch.setattr(parallel, "_WORTH_LOADING", 0)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 4_000)
    monkeypatch.setattr(sources, "CHUNK_BYTES", 2_000)
    splitting(path, *options, by=by, report="again/{}.csv")
    assert (snapshot(tmp_path / "again"), bool(scans)) == (by_records, True)


@pytest.mark.parametrize("options", [(), ("--jobs", "2")])
def test_a_misplaced_tumor_item_is_quoted_to_nobody(options):
    shared = patient(at("0000000001"), at("0000000002"), primarySite="ABCDE")
    source = save_xml(Path("a.xml"), '<Item naaccrId="laterality">ZZ</Item>', shared)
    splitting(source, *options)
    for text in (path.read_text() for path in Path("out").iterdir()):
        assert ("primarySite has 5" in text, "laterality has 2" in text) == (True, True)
        assert ("ABCDE" in text, "ZZ" in text) == (False, False)


def test_a_report_says_that_its_file_has_data_without_a_sure_value():
    source = save_xml(Path("a.xml"), patient(at("0000000001")), patient(tumor(laterality="x")))
    splitting(source, report="out/{}.html")
    assert "also has data with no sure" in Path("out/0000000001.html").read_text("utf-8")


def test_a_pattern_without_the_option_gets_a_warning():
    result = run("validate", save_xml(Path("a.xml")), "--report", "r{}.csv")
    assert "without --split-by" in result.stderr
