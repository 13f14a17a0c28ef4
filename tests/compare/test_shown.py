"""Which values are shown, and how the reports hold them."""

import csv
from pathlib import Path

import openpyxl
import pytest
from lxml import html

import naaccr_codegen
from naaccr_codegen.engine.reports import changes
from naaccr_codegen.engine.tables import xlsx_writer
from naaccr_codegen.naaccr.data.compare.matching import Matcher
from tests.compare.comparing import FACILITY, case, changed, printed, table, xml
from tests.data_commands.helpers import refusal, save
from tests.support import item_def, run, write_dictionary

HIDDEN = "(hidden)"


def test_identifying_and_unknown_values_are_hidden():
    old = table("a.csv", "nameLast,who,nameFirst,sex", "1,Abel,Abel,,1")
    new = table("b.csv", "nameLast,who,nameFirst,sex", "1,Baker,,Bo,2")
    assert [(c["item"], c["old"], c["new"], c["hidden"]) for c in printed(old, new)] == [
        ("nameFirst", None, HIDDEN, True),
        ("nameLast", HIDDEN, HIDDEN, True),
        ("sex", "1", "2", False),
        ("who", HIDDEN, None, True),
    ]
    assert changed(old, new, "--show-values")[1] == ("nameLast", "Abel", "Baker")
    assert "Abel" not in str(naaccr_codegen.compare(old, new).changes)


def test_so_is_such_a_key_also_in_findings():
    old, new = table("a.csv", "nameLast", "1,Abel"), table("b.csv", "nameLast", "1,Bo")
    key = "--key", "patientIdNumber,nameLast"
    assert [c["key"] for c in printed(old, new, *key)] == [
        {"patientIdNumber": "00000001", "nameLast": HIDDEN}
    ] * 2
    assert printed(old, new, *key, "--show-values")[0]["key"]["nameLast"] == "Bo"
    twice = table("c.csv", "nameLast", "1,Abel", "1,Abel")
    assert "nameLast (hidden)]" in refusal("compare", old, twice, *key)


def test_an_item_that_identifies_in_either_version_is_hidden():
    old, new = table("a.csv", "addrAtDxCity", "1,Salem"), table("b.csv", "addrAtDxCity", "1,Troy")
    assert changed(old, new) == [("addrAtDxCity", "Salem", "Troy")]
    new = table("b.csv", "addrAtDxCity", "1,Troy", version="910")
    assert changed(old, new) == changed(new, old) == [("addrAtDxCity", HIDDEN, HIDDEN)]


def test_an_item_that_only_the_other_side_defines_is_hidden():
    user = write_dictionary(Path("u.xml"), item_def("mine"))
    named = 'userDictionaryUri="http://example.org/u.xml"'
    old, new = (xml(f"{n}.xml", case(1, mine=n), attributes=named) for n in "ab")
    assert changed(old, new, "-u", user) == [("mine", "a", "b")]
    assert changed(old, xml("c.xml", case(1, mine="Abel")), "-u", user) == [("mine", *[HIDDEN] * 2)]


def test_all_of_a_shifted_row_or_a_doubted_patient_is_hidden():
    old = table("a.csv", "nameLast,addrAtDxCity,sex", "1,Abel,Troy,1", "2,Baker,Troy,1")
    shifted = table("b.csv", "nameLast,addrAtDxCity,sex", "1,Abel,Troy,2", "2,,Baker")
    doubted = '<Item naaccrId="addrAtDxCity" naaccrNum="2230">Baker</Item>'
    for new in (shifted, xml("b.xml", case(1), case(2, doubted))):
        first, *_, last = printed(old, new, "--exclude", "nameLast")
        assert (first["hidden"], first["key"]["patientIdNumber"]) == (False, "00000001")
        assert (last["hidden"], set(last["key"].values())) == (True, {HIDDEN})
        assert "Baker" not in run("compare", old, new).output


def test_no_value_reaches_the_index_in_the_temporary_folder(monkeypatch):
    dumps, end = [], Matcher.end

    def dumping(self, side):
        for name in ("old", "new"):
            dumps.extend(self._index.execute(f"SELECT * FROM {name}"))
        end(self, side)

    monkeypatch.setattr(Matcher, "end", dumping)
    source = table("a.csv", "nameLast", "1,Abel")
    assert changed(source, source) == changed(source, source) == []
    assert not any(text in str(dumps) for text in ("Abel", "00000001", FACILITY))
    # Each run has a salt of its own.
    assert len({row[0] for row in dumps}) == 2


def rows_of(path):
    if path.suffix == ".csv":
        with path.open(encoding="utf-8", newline="") as stream:
            return list(csv.reader(stream))
    if path.suffix == ".html":
        listed = html.fromstring(path.read_bytes()).findall(".//table")[-1]
        return [[cell.text_content() for cell in row] for row in listed]
    sheets = openpyxl.load_workbook(path).worksheets[1:]
    assert {c.data_type for sheet in sheets for row in sheet for c in row if c.value} == {"s"}
    return [[cell.value or "" for cell in row] for sheet in sheets for row in sheet]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".html"])
def test_a_report_holds_each_change_as_text(suffix):
    old = table("a.csv", "addrAtDxCity,race1,nameLast", "1,=1+1,01,Abel", "2,,,", "3,,,")
    new = table("b.csv", "addrAtDxCity,race1,nameLast", "1,<b> é  &,02,Bo", "3,,,", "3,,,")
    report = Path("new", f"r{suffix}")
    report.parent.mkdir()
    assert "repeated key" in refusal("compare", old, new, "--report", report)
    header, *rows = rows_of(report)
    assert header == [
        *("kind", "reportingFacility", "patientIdNumber", "tumorRecordNumber"),
        *("item", "old", "new", "old file", "old line", "new file", "new line"),
    ]
    formula = "'=1+1" if suffix == ".csv" else "=1+1"
    assert [[row[0], row[2], *row[4:]] for row in rows] == [
        ["not compared", "00000003", "", "", "", "a.csv", "4", "", ""],
        ["not compared", "00000003", "", "", "", "", "", "b.csv", "3"],
        ["not compared", "00000003", "", "", "", "", "", "b.csv", "4"],
        ["changed", "00000001", "addrAtDxCity", formula, "<b> é  &", "a.csv", "2", "b.csv", "2"],
        ["changed", "00000001", "nameLast", HIDDEN, HIDDEN, "a.csv", "2", "b.csv", "2"],
        ["changed", "00000001", "race1", "01", "02", "a.csv", "2", "b.csv", "2"],
        ["removed", "00000002", "", "", "", "a.csv", "3", "", ""],
    ]
    # The report is not read as data, and the next one may replace it.
    save(Path("new", "a.csv"), old.read_bytes())
    assert changed(old, "new", "--report", report) == []
    assert rows_of(report) == [header]


def test_a_long_report_goes_on_or_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setattr(xlsx_writer, "MAX_ROWS", 8)
    monkeypatch.setattr(changes, "MAX_LISTED", 7)
    old, new = xml("a.xml"), xml("b.xml", *map(case, range(9)))
    for name in ("r.xlsx", "r.html"):
        assert naaccr_codegen.compare(old, new, report_file=name).added == 9
    assert [row[0] for row in rows_of(Path("r.xlsx"))].count("added") == 9
    assert openpyxl.load_workbook("r.xlsx")["Summary"]["A2"].value.startswith("9 tumors added")
    assert len(rows_of(Path("r.html"))) == 8
    assert "The last 2 are not listed" in Path("r.html").read_text(encoding="utf-8")


def test_a_report_replaces_no_data():
    old, other = table("a.csv", "sex", "1,1"), table("b.csv", "sex", "1,2")
    before = old.read_bytes(), other.read_bytes()
    for target in (old, other):
        assert "is no report" in refusal("compare", old, old, "--report", target)
    assert (old.read_bytes(), other.read_bytes()) == before
