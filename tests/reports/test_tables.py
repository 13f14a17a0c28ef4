"""`validate --report` as .csv and .xlsx, and where a report may be written."""

import csv
import tracemalloc

import openpyxl
import pytest

from naaccr_codegen import Finding
from naaccr_codegen.engine.reports import summary
from naaccr_codegen.engine.reports.files import open_report
from naaccr_codegen.engine.tables import xlsx_writer
from tests.data_commands.helpers import findings, patient, refusal, save, save_xml, save_zip, tumor
from tests.reports.submission import submission
from tests.support import EXAMPLE_DATA, ROOT, run, snapshot

COLUMNS = [
    *("file", "line", "patient", "tumor", "patientIdNumber"),
    *("tumorRecordNumber", "reportingFacility", "accessionNumberHosp"),
    *("item", "item number", "item name", "severity", "code", "message"),
]
SUFFIXES = [".csv", ".xlsx", ".html"]


def lines_of(path):
    if path.suffix == ".csv":
        with path.open(encoding="utf-8", newline="") as stream:
            return list(csv.reader(stream))
    book = openpyxl.load_workbook(path)
    return [["" if c is None else str(c) for c in row] for row in book["Findings"].values]


def reported(target, *arguments, status=1):
    result = run("validate", *arguments, "--report", target)
    assert result.exit_code == status, result.output
    header, *rows = lines_of(target)
    return [dict(zip(header, row, strict=True)) for row in rows]


def summary_of(path):
    rows = openpyxl.load_workbook(path)["Summary"].values
    return [tuple(cell for cell in row if cell not in (None, " ")) for row in rows]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_row_names_the_case_and_the_item(tmp_path, suffix):
    path, target = submission(tmp_path), tmp_path / f"report{suffix}"
    rows = reported(target, path)
    assert list(rows[0]) == COLUMNS
    assert [row["message"] for row in rows] == [f["message"] for f in findings(path)]
    assert list(rows[2].values())[:-1] == [
        *(str(path), "4", "2", "2", "00000012", "07", "0000000002", ""),
        *("primarySite", "400", "Primary Site", "error", "too-short"),
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_clean_file_has_the_same_columns(tmp_path, suffix):
    assert reported(tmp_path / f"r{suffix}", EXAMPLE_DATA, status=0) == []
    assert lines_of(tmp_path / f"r{suffix}") == [COLUMNS]


def test_the_workbook_opens_on_totals_and_has_filters(tmp_path):
    path, target = submission(tmp_path), tmp_path / "r.xlsx"
    reported(target, path, EXAMPLE_DATA, "--ignore", "sex")
    book = openpyxl.load_workbook(target)
    sheet = book["Findings"]
    assert (book.active.title, sheet.freeze_panes, sheet.auto_filter.ref) == (
        *("Summary", "A2", "A1:N5"),
    )
    assert (sheet["A1"].font.b, sheet["B2"].value, sheet["E2"].value) == (True, 3, "00000011")
    assert sheet.column_dimensions["B"].width < 10
    assert sheet.column_dimensions["N"].width > 40
    assert set(summary_of(target)) >= {
        ("3 errors and 1 warning in 2 files.",),
        ("--ignore sex left out 1 finding",),
        ("Patients with findings", 2),
        ("too-short", 3, 0),
        ("0000000002", 1, 1),
        ("primarySite", 2, 0, "Primary Site"),
        (str(EXAMPLE_DATA), 0, 0),
    }


def test_patients_at_the_same_place_in_two_files_count_twice(tmp_path):
    paths = [save_xml(tmp_path / name, patient(race1="1", sex="X")) for name in ("a.xml", "b.xml")]
    reported(target := tmp_path / "r.xlsx", *paths)
    assert ("Patients with findings", 2) in summary_of(target)


def test_findings_go_on_in_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_writer, "MAX_ROWS", 31)
    for count, heights in ((60, [31, 31]), (61, [31, 31, 2])):
        path = save_xml(tmp_path / "a.xml", *[patient(race1="1")] * count)
        reported(tmp_path / "r.xlsx", path)
        sheets = openpyxl.load_workbook(tmp_path / "r.xlsx").worksheets[1:]
        assert [sheet.max_row for sheet in sheets] == heights
        assert [c.value for sheet in sheets for c in sheet["C"][1:]] == [*range(1, count + 1)]


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    odd = tumor(reportingFacility="=1+1", primarySite="C5", tumorRecordNumber="@\n")
    path = save_xml(tmp_path / "a.xml", patient(odd, **{"x" * 40_000: "1"}))
    rows = reported(tmp_path / "r.csv", path)
    assert (rows[-1]["reportingFacility"], rows[-1]["tumorRecordNumber"][:2]) == ("'=1+1", "'@")
    assert reported(tmp_path / "r.xlsx", path)[-1]["reportingFacility"] == "=1+1"
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_identifying_values_are_reported_on_request_only(tmp_path, suffix):
    path = save_xml(tmp_path / "a.xml", patient(socialSecurityNumber="SECRET", nameLast="NAME"))
    target = tmp_path / f"r{suffix}"
    for options in ((), ("--show-values",)):
        run("validate", path, "--report", target, *options)
        text = str(lines_of(target) + summary_of(target)) if suffix == ".xlsx" else None
        text = text or target.read_text(encoding="utf-8")
        assert ("SECRET" in text, "NAME" in text) == (bool(options), False)


def test_files_that_could_not_be_checked_are_in_the_report(tmp_path):
    cut = save_zip(tmp_path / "a.zip", {"cut.xml": EXAMPLE_DATA.read_bytes()[:900]})
    arguments = (tmp_path / "gone.xml", cut, EXAMPLE_DATA)
    rows = reported(tmp_path / "r.xlsx", *arguments, status=2)
    assert [(row["file"], row["severity"], row["code"]) for row in rows] == [
        (str(tmp_path / "gone.xml"), "not checked", ""),
        (f"{cut}/cut.xml", "error", "malformed"),
    ]
    assert "cannot open" in rows[0]["message"]
    verdict = "2 of 3 files could not be checked in full. 1 error so far."
    totals = summary_of(tmp_path / "r.xlsx")
    assert totals[1] == (verdict,)
    assert next(r for r in totals if str(cut) in r)[3].startswith("cut.xml was not checked to its")


def test_a_report_that_cannot_be_written_is_refused_before_the_work(tmp_path):
    path = submission(tmp_path)
    table = save(tmp_path / "t.csv", "naaccrRecordVersion,race1\n900,1\n")
    ids = save(tmp_path / "ids.csv", "sex\n")
    page = save(tmp_path / "data.html", path.read_bytes())
    run("convert", path, tmp_path / "t.xlsx")
    (tmp_path / "folder.csv").mkdir()
    before = snapshot(tmp_path)
    for target, others, cause in [
        ("r.pdf", (), ".csv, .xlsx or .html"),
        ("nowhere/r.csv", (), "no folder"),
        ("folder.csv", (), "is a folder"),
        ("t.csv", (table,), "name another"),
        ("t.csv", (), "a table that is no report"),
        ("t.xlsx", (), "a table that is no report"),
        ("ids.csv", ("--require", ids), "same file"),
        ("data.html", (page,), "same file"),
    ]:
        result = run("validate", path, *others, "--report", tmp_path / target)
        assert (result.exit_code, result.stdout) == (2, "")
        assert cause in result.stderr
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_earlier_report_in_the_folder_is_replaced_and_not_checked(tmp_path, suffix):
    path, target = submission(tmp_path), tmp_path / f"r{suffix}"
    first = run("validate", tmp_path, "--report", target)
    second = run("validate", tmp_path, path, "--report", target)
    assert (second.exit_code, second.stdout) == (1, first.stdout)
    assert f"passed over {target}" in second.stderr
    assert sorted(tmp_path.iterdir()) == sorted([path, target])
    if suffix != ".html":
        assert "a report of findings" in refusal("validate", target)


def test_an_interrupted_check_leaves_the_earlier_report(tmp_path):
    target = save(tmp_path / "r.html", "earlier")
    with pytest.raises(KeyboardInterrupt), open_report(target, False) as report:
        report.add(Finding("bad-type", "error", "sex", 1, "message"))
        raise KeyboardInterrupt
    assert snapshot(tmp_path) == {"r.html": b"earlier"}


def test_findings_are_not_kept_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(summary, "_NAMES_COUNTED", 50)
    with open_report(tmp_path / "r.csv", False) as report:
        tracemalloc.start()
        for n in range(1, 6_001):
            report.add(Finding("unknown-item", "error", f"i{n}", n, f"{n:1000}", "a", patient=n))
        held = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
    assert held < 500_000
    assert (report.summary.items[summary.OTHERS].errors, report.summary.cases) == (
        *(5_950, {"patient": 6_000}),
    )
    assert [line[1] for line in lines_of(tmp_path / "r.csv")[1:]] == [*map(str, range(1, 6_001))]


def test_every_standard_shares_one_report(tmp_path):
    study = tmp_path / "study"
    for name in ("define.xml", "ae.xml"):
        text = (ROOT / "examples/cdisc" / name).read_text(encoding="utf-8")
        save(study / name, text.replace('AESEQ" Value="1"', 'AESEQ" Value="x"'))
    message = (ROOT / "examples/report.hl7").read_bytes().replace(b"OBX|1|", b"OBX|x|")
    paths = (submission(tmp_path), study / "ae.xml", save(tmp_path / "m.hl7", message))
    rows = reported(tmp_path / "r.csv", *paths)
    assert len(rows) == len(findings(*paths))
    for path, position in zip(paths, ("patient", "record", "message number"), strict=True):
        assert next(row for row in rows if row["file"] == str(path))[position] == "1"
