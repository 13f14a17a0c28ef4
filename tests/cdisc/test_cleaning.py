"""`--trim` and `--missing` in CDISC's own formats."""

import pytest

from tests.cdisc.forms import loaded, saved, table_of, vs_json, vs_row, vs_xpt
from tests.cdisc.studies import changed_define, dataset_xml, record, study_copy, validated, write
from tests.support import run

DECIMAL = {"VSSTRESN": {"dataType": "decimal", "targetDataType": "decimal"}}


def padded(folder, form):
    """Four records, of which the later ones take the fast paths."""
    pairs = list(enumerate([" 64.5", " 64.5", "  NA", "NA"], 1))
    days = [{"VSDTC": f"2024-03-0{n}T08:00:00", "VSORRES": text} for n, text in pairs]
    if form == "xml":
        content = dataset_xml(*(record("VS", n, VSSEQ=n, **days[n - 1]) for n, _ in pairs))
    else:
        rows = [vs_row(n, **days[n - 1]) for n, _ in pairs]
        content = vs_xpt(*rows) if form == "xpt" else vs_json(*rows)
    return saved(folder / f"vs.{form}", content)


@pytest.mark.parametrize("form", ["xml", "json", "ndjson", "dsjc", "xpt"])
def test_each_format_is_trimmed_and_then_emptied(tmp_path, form):
    source = padded(study_copy(tmp_path), form)
    assert table_of(source)[1]["VSORRES"] == [" 64.5", " 64.5", "  NA", "NA"]
    assert table_of(source, "--trim")[1]["VSORRES"] == ["64.5", "64.5", "NA", "NA"]
    assert table_of(source, "--missing", "NA")[1]["VSORRES"] == [" 64.5", " 64.5", "  NA", ""]
    said, table = table_of(source, "--trim", "--missing", "NA")
    assert table["VSORRES"] == ["64.5", "64.5", "", ""]
    for remarks in (said, run("validate", source, "--trim", "--missing", "NA").stderr):
        assert remarks.count("--trim took the space from around 3 values") == 1
        assert remarks.count("--missing made 2 values missing: VSORRES 2") == 1
    assert "value-level-bad-type" in str(validated(source))
    assert "bad-type" not in str(validated(source, "--trim", "--missing", "NA"))


def test_padded_decimals_stay_decimals(tmp_path):
    rows = (vs_row(n, VSSTRESN=text) for n, text in enumerate([" 61.50", "104.25", "   NA"], 1))
    source, target = (
        saved(tmp_path / "a.json", vs_json(*rows, columns=DECIMAL)),
        tmp_path / "o.json",
    )
    assert run("convert", source, target, "--missing", "NA", "--trim").exit_code == 0
    written = loaded(target)
    assert [row[6] for row in written["rows"]] == ["61.50", "104.25", None]
    assert written["columns"][6]["dataType"] == "decimal"


@pytest.mark.parametrize("form", ["json", "xpt"])
def test_a_number_can_stand_for_missing(tmp_path, form):
    rows = vs_row(VSSTRESN=-999), vs_row(2, VSSTRESN=999)
    source = saved(tmp_path / f"vs.{form}", vs_xpt(*rows) if form == "xpt" else vs_json(*rows))
    assert table_of(source, "--missing=-999")[1]["VSSTRESN"] == ["", "999"]


def test_a_term_of_a_code_list_is_a_value(tmp_path):
    changed_define(tmp_path / "define.xml", ('CodedValue="N"', 'CodedValue="NA"'))
    unknown = '<ItemData ItemOID="IT.X" Value=" x "/>'
    text = dataset_xml(record(AESER=" NA", AETERM="NA", more=unknown))
    said, table = table_of(write(tmp_path / "ae.xml", text), "--trim", "--missing", "NA")
    assert (table["AESER"], table["AETERM"], table["IT.X"]) == (["NA"], [""], ["x"])
    assert "error missing-value: AETERM" in said
    assert "--missing kept 1 value that a code list has as a term: AESER 1" in said


@pytest.mark.parametrize("name", ["vs.csv", "vs.xlsx", "vs.parquet"])
def test_a_table_is_trimmed_too(tmp_path, name):
    source = padded(study_copy(tmp_path), "xml")
    run("convert", source, table := source.with_name(name))
    said, columns = table_of(table, "-d", source.with_name("define.xml"), "--trim")
    assert columns["VSORRES"] == ["64.5", "64.5", "NA", "NA"]
    assert "around 3 values" in said
