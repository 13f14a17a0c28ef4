import csv
import json
import re
import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.cdisc.forms import dated_define, loaded, saved, table_of, vs_json, vs_row, vs_xpt
from tests.cdisc.studies import (
    DEFINE,
    EXAMPLE,
    changed_define,
    dataset_xml,
    record,
    study_copy,
    validated,
    write,
)
from tests.support import EXAMPLE_DATA, run, snapshot

_DM = """<ItemGroupDef OID="IG.DM" Name="DM" Domain="DM">
<ItemRef ItemOID="IT.STUDYID"/><ItemRef ItemOID="IT.USUBJID"/><ItemRef ItemOID="IT.COUNTRY"/>
</ItemGroupDef><ItemDef OID="IT.COUNTRY" Name="COUNTRY" DataType="text"/><ItemDef """
_NOT_IN_USA = """<def:WhereClauseDef OID="WC.WEIGHT">
<RangeCheck def:ItemOID="IT.COUNTRY" Comparator="NE"><CheckValue>USA</CheckValue></RangeCheck>"""


@pytest.fixture
def folder(tmp_path):
    return study_copy(tmp_path)


def findings(*arguments):
    return list(map(json.loads, run("validate", *arguments, "--format=json").stdout.splitlines()))


def test_keys_are_unique_within_each_form(folder):
    saved(folder / "vs.json", vs_json(vs_row(), vs_row(2)))
    saved(folder / "vs.xpt", vs_xpt(vs_row(), vs_row(2)))
    assert validated(folder) == (0, [])
    saved(folder / "vs.xpt", vs_xpt(vs_row(), vs_row(2), vs_row(1, USUBJID="S2"), vs_row(2)))
    write(folder / "ae.xml", dataset_xml(record(), record(number=2, AESEQ="01")))
    found = [(f["code"], f["file"][-6:], f["record"], f["message"]) for f in findings(folder)]
    assert found == [
        ("duplicate-key", "ae.xml", 2, "record 1 has the same key: STUDYID, USUBJID, AESEQ"),
        ("duplicate-key", "vs.xpt", 4, "record 2 has the same key: STUDYID, USUBJID, VSSEQ"),
    ]
    assert "USUBJID 'S1'" in findings(folder, "--show-values")[0]["message"]
    assert [f["code"] for f in findings(folder / "ae.xml")] == ["duplicate-key"]


_SUPPAE = """<ItemGroupDef OID="IG.SUPPAE" Name="SUPPAE"><ItemRef ItemOID="QVAL"/></ItemGroupDef>
<def:ValueListDef OID="VL.Q"><ItemRef ItemOID="IT.USUBJID" KeySequence="4"/></def:ValueListDef>
<ItemDef OID="QVAL" Name="QVAL" DataType="text"><def:ValueListRef ValueListOID="VL.Q"/></ItemDef>
<ItemDef """


@pytest.mark.parametrize(
    "change",
    [("<ItemDef ", _SUPPAE), ('Name="AE"', 'Name="AE" def:DomainKeys="USUBJID, QNAM.AESITE"')],
    ids=["KeySequence", "DomainKeys"],
)
def test_a_part_of_a_key_need_not_be_unique(folder, change):
    changed_define(folder / "define.xml", change)
    result = run("validate", write(folder / "ae.xml", dataset_xml(record(), record(number=2))))
    assert result.exit_code == 0 and "the keys of AE are not checked" in result.stderr


def test_a_report_names_the_record_and_shows_keys_only_if_asked(folder, tmp_path):
    saved(folder / "vs.xpt", vs_xpt(*[vs_row(USUBJID="SECRET")] * 2))
    report = tmp_path / "report.csv"
    assert run("validate", folder, "--report", report).exit_code == 1
    (row,) = csv.DictReader(report.read_text("utf-8-sig").splitlines())
    assert (row["code"], row["dataset"], row["record"]) == ("duplicate-key", "VS", "2")
    assert "SECRET" not in str(row)
    run("validate", folder, "--report", report, "--show-values")
    assert "STUDYID=EXAMPLE, USUBJID=SECRET, VSSEQ=1" in report.read_text("utf-8-sig")


def test_a_dataset_without_a_file_is_noted(folder):
    (folder / "ta.xml").unlink()
    write(folder / "ae.xml", dataset_xml())
    assert validated(folder) == (0, [("missing-dataset", "TA", None)])
    write(folder / "split" / "ae1.xml", dataset_xml(record()))
    assert validated(folder / "split") == (0, [])
    changed_define(folder / "define.xml", ('Name="TA"', 'Name="TA" def:HasNoData="Yes"'))
    assert validated(folder) == (0, [])


def test_a_where_clause_looks_into_dm(folder):
    clause = '<def:WhereClauseDef OID="WC.WEIGHT">'
    changed_define(folder / "define.xml", ("<ItemDef ", _DM), (clause, _NOT_IN_USA))
    (folder / "vs.xml").unlink()
    rows = (vs_row(USUBJID=subject, VSORRES="heavy") for subject in ("US", "CA", "NONE"))
    source = saved(folder / "vs.ndjson", vs_json(*rows))
    assert "where clauses of VSORRES that look into another" in run("validate", source).stderr
    write(folder / "people.csv", "STUDYID,USUBJID,COUNTRY\nE,US,USA\nE,CA,CAN\n")
    assert validated(folder) == validated(source) == (1, [("value-level-bad-type", "VSORRES", 3)])
    assert "not checked for 1 record" in run("validate", folder).stderr


@pytest.mark.parametrize("form", ["json", "dsjc", "csv", "xlsx", "dataset-xml"])
def test_a_study_is_converted_as_a_whole(study, tmp_path, form):
    assert run("convert", EXAMPLE, tmp_path / "out", "--to", form).exit_code == 0
    suffix = form.removeprefix("dataset-").encode()
    relinked = re.sub(rb"\b(ae|ta|vs)\.xml", rb"\1." + suffix, DEFINE.read_bytes())
    assert (tmp_path / "out" / "define.xml").read_bytes() == relinked
    assert validated(tmp_path / "out") == (0, [])
    assert run("convert", tmp_path / "out", tmp_path / "back", "--to", "xml").exit_code == 0
    for name in ("ae.xml", "ta.xml", "vs.xml"):
        back = study.read_dataset(tmp_path / "back" / name)
        assert list(back) == list(study.read_dataset(EXAMPLE / name))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_only_the_links_to_converted_files_change(tmp_path, encoding):
    text = DEFINE.read_text("utf-8").replace("UTF-8", encoding).replace("vs.xml", "./a%20b/vs.xpt")
    define = saved(tmp_path / "in" / "define.xml", text.encode(encoding))
    saved(tmp_path / "in" / "a b" / "VS.XPT", vs_xpt(vs_row()))
    for target in ("out", "in"):
        assert run("convert", tmp_path / "in", tmp_path / target, "--to", "json").exit_code == 0
    wanted = text.replace('"./a%20b/vs.xpt', '"a%20b/VS.json').replace("vs.xpt", "VS.json")
    assert (tmp_path / "out" / "define.xml").read_bytes() == wanted.encode(encoding)
    assert define.read_bytes() == text.encode(encoding)


def test_an_empty_dataset_is_told_by_its_files_name(folder, tmp_path):
    write(folder / "ae.xml", dataset_xml())
    assert run("convert", folder, tmp_path / "out", "--to", "json").exit_code == 0
    empty = loaded(tmp_path / "out" / "ae.json")
    assert (empty["itemGroupOID"], empty["records"], empty["rows"]) == ("IG.AE", 0, [])


def test_a_define_may_bear_the_studys_name(folder):
    (folder / "define.xml").rename(folder / "s1_define.xml")
    source = saved(folder / "vs.xpt", vs_xpt(vs_row(VSTESTCD="OTHER")))
    assert validated(source) == (1, [("unlisted-code", "VSTESTCD", None)])


def test_a_sas_date_is_a_date_in_a_table_from_any_form(tmp_path):
    dated_define(tmp_path)
    sources = [saved(tmp_path / "vs.json", vs_json(vs_row(VSSTRESN=19725))), tmp_path / "vs.xml"]
    run("convert", *sources)
    for source in sources:
        said, table = table_of(source)
        assert table["VSSTRESN"] == ["19725"] and "SAS numbers in VSSTRESN" in said
    for source in (*sources, saved(tmp_path / "vs.xpt", vs_xpt(vs_row(VSSTRESN=19725)))):
        said, table = table_of(source, "--dates")
        assert table["VSSTRESN"] == ["2014-01-02"] and "SAS numbers" not in said


def test_a_date_whose_format_the_define_lacks_comes_back_from_a_table(tmp_path):
    changed_define(tmp_path / "define.xml", ('Name="VSSTRESN"', 'Name="ADT"'))
    content = vs_xpt(vs_row(VSSTRESN=19725), date_format="DATE").replace(b"VSSTRESN", b"ADT     ")
    assert run("convert", saved(tmp_path / "vs.xpt", content), tmp_path / "vs.csv").exit_code == 0
    assert ",2014-01-02," in (tmp_path / "vs.csv").read_text()
    assert run("convert", tmp_path / "vs.csv", tmp_path / "vs.xml").exit_code == 0
    assert 'Value="19725"' in (tmp_path / "vs.xml").read_text()


@pytest.mark.parametrize("first", ["name", "records", "studyOID"])
def test_no_dataset_is_passed_over_for_the_order_of_its_attributes(folder, tmp_path, first):
    dataset = vs_json(*map(vs_row, range(1, 99)), studyOID="EXAMPLE")
    saved(folder / "vs2.json", {name: dataset[name] for name in (first, "rows", *dataset)})
    assert run("convert", folder, tmp_path / "out", "--to", "json").exit_code == 0
    assert loaded(tmp_path / "out" / "vs2.json")["records"] == 98


def test_an_early_file_of_version_1_0_is_named_as_such(folder):
    saved(folder / "old.json", {"clinicalData": {"studyOID": "EXAMPLE"}})
    result = run("validate", folder)
    assert result.exit_code == 2 and "Dataset-JSON 1.0" in result.stderr


def test_null_for_an_optional_attribute_is_only_a_warning(folder):
    source = saved(folder / "vs.json", vs_json(vs_row(), columns={"VSSEQ": {"length": None}}))
    assert validated(source) == (0, [("bad-attribute", None, 1)])


def test_one_of_several_forms_is_converted(folder):
    saved(folder / "VS.XPT", vs_xpt(vs_row()))
    write(folder / "split" / "ae1.xml", dataset_xml(record()))
    for _ in range(2):
        result = run("convert", folder, folder / "out", "--to", "json")
        assert "vs.xml is converted, and not VS.XPT" in result.stderr
        names = {"ae.json", "ta.json", "vs.json", "define.xml", "split", "split/ae1.json"}
        assert snapshot(folder / "out").keys() == names
    run("convert", folder, folder.parent / "other", "--to", "json", "--from", "xpt")
    assert snapshot(folder.parent / "other").keys() == {"VS.json", "define.xml"}


def test_a_study_becomes_one_database_that_destroys_no_other(folder, tmp_path):
    write(folder / "split" / "ae.xml", dataset_xml(record()))
    target = tmp_path / "study.sqlite"
    for _ in range(2):
        assert run("convert", folder, target).exit_code == 0
    with closing(sqlite3.connect(target)) as database:
        tables = "AE", "TA", "VS", "SPLIT/AE"
        counts = [database.execute(f'SELECT count(*) FROM "{t}"').fetchone()[0] for t in tables]
        database.execute("CREATE TABLE mine (x)")
    assert counts == [3, 2, 3, 1]
    assert "the table 'mine'" in run("convert", folder, target).stderr


def test_a_folder_without_a_define_is_converted(tmp_path):
    source = saved(tmp_path / "a" / "vs.xpt", vs_xpt(vs_row())).parent
    assert run("convert", source, tmp_path / "out", "--to", "ndjson").exit_code == 0
    assert loaded(tmp_path / "out" / "vs.ndjson")["rows"] == [vs_row(VSSTRESN="64.5")]


def test_a_failed_study_changes_nothing(folder, tmp_path):
    changed_define(tmp_path / "other" / "define.xml", ('Study OID="EXAMPLE"', 'Study OID="X"'))
    write(folder / "vs.xml", dataset_xml(record("VS"))[:-30])
    before = snapshot(tmp_path)
    for arguments, cause in (
        ([tmp_path / "out", "--to", "json"], "vs.xml:"),
        ([tmp_path / "other", "--to", "json"], "not the define of this study"),
        ([folder, "--to", "xml"], "is the same file as the input"),
        ([tmp_path / "out.csv"], "name a folder"),
    ):
        result = run("convert", folder, *arguments)
        assert result.exit_code == 2 and cause in result.stderr
        assert snapshot(tmp_path) == before


@pytest.mark.parametrize("form", ["json", "ndjson", "dsjc"])
def test_registry_data_goes_out_as_json_and_back(tmp_path, form):
    out = tmp_path / "registry"
    for to in ("dataset-xml", form):
        assert run("convert", EXAMPLE_DATA, out, "--to", to).exit_code == 0
    assert snapshot(out).keys() == {"define.xml", f"patient.{form}", f"tumor.{form}"}
    assert validated(out) == (0, [])
    for source, name in ((out, "back.psv"), (EXAMPLE_DATA, "direct.psv")):
        assert run("convert", source, tmp_path / name).exit_code == 0
    assert (tmp_path / "back.psv").read_bytes() == (tmp_path / "direct.psv").read_bytes()
    run("convert", EXAMPLE_DATA, tmp_path / "later", "--to", form)
    shutil.copy(tmp_path / "later" / f"tumor.{form}", out)
    assert "belongs to another define" in run("convert", out, tmp_path / "mixed.xml").stderr


def test_a_selection_hides_no_fault_of_the_file(folder):
    source = write(folder / "in.csv", "STUDYID,DOMAIN,USUBJID,AESEQ,AETRM\nE,AE,S1,1\n")
    result = run("convert", source, folder / "out.csv", "--items", "USUBJID,AETERM")
    said = result.stderr
    assert (result.exit_code, "in.csv:2: record 1 does not fit its columns" in said) == (2, True)
    assert "missing-column: the file has no column for AETERM; did you mean AETRM?" in said
    assert "in.csv:2: error bad-structure" in said


def test_a_tables_own_warnings_are_passed_on(folder):
    rows = "".join(f"E,AE,S1,{number},Rash,N\n" for number in range(1, 99))
    text = f"STUDYID,DOMAIN,USUBJID,AESEQ,AETERM,AEDECOD\n{rows}E,AE,S1,99,Cé,NA\n"
    source = saved(folder / "in.csv", text.encode("cp1252"))
    assert sorted(f["code"] for f in findings(source)) == ["guessed-encoding", "missing-marker"]
    table = table_of(source, "--missing", "NA")[1]
    assert (table["AETERM"][-1], table["AEDECOD"][-1]) == ("Cé", "")


def test_a_table_may_spell_numbers_as_r_and_pandas_do(study, folder):
    text = "STUDYID,DOMAIN,USUBJID,VSSEQ,VSTESTCD,VSSTRESN\nE,VS,S1,1.0,WEIGHT,1e-02\n"
    assert run("convert", write(folder / "in.csv", text), folder / "out.xml").exit_code == 0
    (weight,) = study.read_dataset(folder / "out.xml")
    assert (weight.vsseq, weight.vsstresn) == ("1", "0.01")


def test_strip_control_writes_a_space_and_says_so(study, folder):
    source = saved(folder / "vs.json", vs_json(vs_row(USUBJID="a\x0bb")))
    result = run("convert", source, folder / "out.xml")
    assert result.exit_code == 1 and "--strip-control" in result.stderr
    result = run("convert", source, folder / "out.xml", "--strip-control")
    assert result.exit_code == 0 and "USUBJID holds U+000B" in result.stderr
    assert next(study.read_dataset(folder / "out.xml")).usubjid == "a b"


def test_a_finding_on_a_study_s_output_names_the_file_in_its_place(folder, tmp_path):
    write(folder / "ae.csv", "STUDYID,DOMAIN,USUBJID,AESEQ,AETERM\nE,AE,S1,1,=1\n")
    said = run("convert", folder, tmp_path / "out", "--from", "csv", "--to", "tsv").stderr
    assert f"{tmp_path / 'out' / 'ae.tsv'}: warning formula-guard" in said
