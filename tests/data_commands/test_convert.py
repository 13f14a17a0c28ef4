import csv
import sqlite3
from contextlib import closing
from xml.sax.saxutils import escape

import openpyxl
import pyarrow.parquet
import pytest

from tests.data_commands.helpers import (
    as_xml,
    content_of,
    convert,
    faults,
    patient,
    refusal,
    save,
    save_xml,
    save_zip,
    tumor,
)
from tests.support import EXAMPLE_DATA, data_xml, item

TABLES = ["psv", "csv", "tsv", "xlsx"]
EXTENSION = '<x:note xmlns:x="urn:x">SECRET</x:note>'
AWKWARD = [
    *("=1+1", "+1", "-2+3", "@SUM(A1)", "'=1", "''@", "'plain", "-12.5", "'-12.5", "007", "NA"),
    *('a|b,c;d\te "f"', '"', "a\nb", "a\r\nb", "a\rb", "_x000D_", "#N/A", "\ufeffé😀\u2028x"),
]


def texts(path, values):
    tumors = (tumor(textRemarks=escape(value, {"\r": "&#13;"})) for value in values)
    return save_xml(path, patient(*tumors, patientIdNumber="00000001"))


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def query(path, statement):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(statement).fetchall()


@pytest.mark.parametrize("suffix", [*TABLES, "xml.gz", "zip", "csv.gz", "psv.zip"])
def test_there_and_back(tmp_path, suffix):
    for source in (EXAMPLE_DATA, texts(tmp_path / "texts.xml", AWKWARD)):
        convert(source, middle := tmp_path / f"a.{suffix}")
        first = middle.read_bytes()
        assert as_xml(middle) == content_of(source)
        convert(source, middle)
        assert middle.read_bytes() == first


def test_psv_is_the_standards_form(tmp_path):
    source = texts(tmp_path / "a.xml", ['a|"b"\nc', "=é"])
    convert(source, tmp_path / "a.dat", "--to", "psv", "--items", "20, Remarks")
    expected = 'patientIdNumber|textRemarks\r\n00000001|"a|""b""\u2424c"\r\n00000001|=é\r\n'
    assert (tmp_path / "a.dat").read_bytes() == expected.encode()


def test_the_formula_guard(tmp_path):
    values = ["=1+1", "-2+3", "@a", "-12.5", "a=b"]
    source, target = texts(tmp_path / "a.xml", values), tmp_path / "a.csv"
    assert "textRemarks has 3 values" in convert(source, target, "--items", "textRemarks")
    assert [r["textRemarks"] for r in rows_of(target)] == ["'=1+1", "'-2+3", "'@a", "-12.5", "a=b"]
    for options, first in (((), "=1+1"), (("--raw",), "'=1+1")):
        assert as_xml(target, "-d", "example", *options)[1][0][1] == [{"textRemarks": first}]
    assert "formula-guard" not in convert(source, target, "--raw")
    assert [row["textRemarks"] for row in rows_of(target)] == values


def test_workbook_cells_are_text(tmp_path):
    convert(texts(tmp_path / "a.xml", ["=1+1", "007"]), tmp_path / "a.xlsx", "--items", "2680")
    cells = [cell for (cell,) in openpyxl.load_workbook(tmp_path / "a.xlsx").active.iter_rows()]
    assert [cell.value for cell in cells] == ["textRemarks", "=1+1", "007"]
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}


@pytest.mark.parametrize(
    ("suffix", "value", "cause"),
    [("xlsx", "x" * 32_768, "32,767"), ("psv", "a\u2424b", "--line-break")],
    ids=["long", "symbol"],
)
def test_a_cell_that_would_change_stops_the_write(tmp_path, suffix, value, cause):
    message = refusal("convert", texts(tmp_path / "a.xml", [value]), tmp_path / f"a.{suffix}")
    assert cause in message
    assert "patient 1 (read from line 3)" in message
    assert not (tmp_path / f"a.{suffix}").exists()


def test_another_line_break(tmp_path):
    source = texts(tmp_path / "a.xml", ["a\u2424b\nc"])
    convert(source, tmp_path / "a.psv", "--line-break", "::")
    assert as_xml(tmp_path / "a.psv", "--line-break", "::") == content_of(source)


def test_parquet_is_strings_and_nulls(tmp_path):
    convert(texts(tmp_path / "a.xml", AWKWARD), tmp_path / "a.parquet")
    table = pyarrow.parquet.read_table(tmp_path / "a.parquet")
    assert {str(kind) for kind in table.schema.types} == {"string"}
    assert table["textRemarks"].to_pylist() == AWKWARD
    assert table["sex"].null_count == len(AWKWARD)


def test_sqlite_has_patients_and_tumors(tmp_path):
    convert(EXAMPLE_DATA, target := tmp_path / "a.sqlite")
    columns = "registryId, patientIdNumber, primarySite, tumorSizeSummary"
    assert query(target, f"SELECT {columns} FROM patient JOIN tumor USING (patient_key)") == [
        ("0000000042", "00000001", "C509", "018"),
        ("0000000042", "00000001", "C187", None),
        ("0000000042", "00000002", "C619", None),
    ]
    convert(EXAMPLE_DATA, target, "--items", "sex")
    assert query(target, "SELECT * FROM patient") == [(1, "2"), (2, "1")]


def test_unknown_items_never_take_the_place_of_a_column(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(tumor(tumor_key="9"), sex="1", SEX="x"))
    convert(source, target := tmp_path / "a.db", status=1)
    assert query(target, "SELECT sex, SEX_ FROM patient") == [("1", "x")]
    assert query(target, "SELECT tumor_key, tumor_key_ FROM tumor") == [(1, "9")]


@pytest.mark.parametrize("suffix", [*TABLES, "csv.gz", "parquet"])
def test_invalid_values_and_late_unknown_items_are_carried_over(tmp_path, suffix):
    plain = [patient(tumor(textRemarks='a\n"b'), race1="1")] * 1100
    count = 1100 if suffix == "parquet" else 2
    source = save_xml(tmp_path / "a.xml", *plain[:count], patient(tumor(mine="x")))
    said = convert(source, target := tmp_path / f"a.{suffix}", status=1)
    assert "too-short" in said
    assert "unknown-item" in said
    if suffix == "parquet":
        table = pyarrow.parquet.read_table(target)
        assert table["mine"].to_pylist() == [None] * count + ["x"]
        assert table["race1"].to_pylist() == ["1"] * count + [None]
    else:
        assert as_xml(target, status=1) == content_of(source)


@pytest.mark.parametrize("suffix", ["psv", "parquet", "sqlite"])
def test_what_only_xml_can_hold_is_reported(tmp_path, suffix):
    source = save_xml(tmp_path / "a.xml", patient(EXTENSION), patient(item("sex", "2"), sex="1"))
    said = convert(source, tmp_path / f"a.{suffix}", status=1)
    assert f"{source}:3: error not-written" in said
    assert f"{source}:4: error not-written: sex" in said
    convert(source, tmp_path / "b.xml", status=1)
    assert "SECRET" in (tmp_path / "b.xml").read_text(encoding="utf-8")


def test_a_table_does_not_grow_without_end(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(**{f"mine{n}": "x" for n in range(1001)}))
    assert "not-written: mine1000" in convert(source, tmp_path / "a.csv", status=1)
    assert list(rows_of(tmp_path / "a.csv")[0])[-1] == "mine999"


def test_a_misplaced_item_that_gives_way_is_reported(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(tumor(primarySite="C001"), primarySite="C002"))
    assert "not-written: primarySite" in convert(source, tmp_path / "a.psv", status=1)


def test_patients_that_rows_cannot_tell_apart_are_reported(tmp_path):
    twin = patient(tumor(), patientIdNumber="00000001")
    said = convert(
        save_xml(tmp_path / "a.xml", patient(tumor(), tumor()), twin, twin), tmp_path / "a.psv"
    )
    assert [line for line in (3, 4, 5) if f":{line}: warning regrouped" in said] == [3, 5]


@pytest.mark.parametrize("suffix", ["xml", "csv", "sqlite"])
def test_type_i_leaves_out_all_that_may_identify(tmp_path, suffix):
    inner = tumor(EXTENSION, primarySite="C509", nameFirst="SECRET", mine="SECRET")
    outer = patient(item("nameLast", "SECRET"), inner, "<Tumour>SECRET</Tumour>", nameLast="SECRET")
    source = save_xml(tmp_path / "a.xml", outer, attributes='xmlns:x="urn:x" x:by="SECRET"')
    said = convert(source, target := tmp_path / f"i.{suffix}", "--record-type", "i", status=1)
    assert "that record type I lacks: nameFirst, nameLast" in said
    assert "may hold identifiers: (extensions and extra attributes), mine" in " ".join(said.split())
    assert b"SECRET" not in target.read_bytes() + said.encode()
    assert b"nameLast" not in target.read_bytes()
    assert b"C509" in target.read_bytes()
    if suffix != "sqlite":
        assert faults(target) == []


def test_type_i_keeps_the_rest(tmp_path):
    source = save_zip(tmp_path / "a.zip", dict.fromkeys("ab", EXAMPLE_DATA.read_bytes()))
    root, patients = as_xml(source, "--record-type", "I")
    assert (root["recordType"], len(patients)) == ("I", 4)
    own, tumors = content_of(EXAMPLE_DATA)[1][1]
    del own["nameLast"], tumors[0]["medicalRecordNumber"]
    assert patients[3] == (own, tumors)


def test_a_table_has_the_columns_of_its_record_type(tmp_path):
    for record_type, has in (("I", set()), ("C", {"nameLast"}), ("A", {"nameLast", "textRemarks"})):
        source = save_xml(tmp_path / "a.xml", patient(sex="1"), record_type=record_type)
        convert(source, tmp_path / "a.csv")
        [row] = rows_of(tmp_path / "a.csv")
        assert row.keys() & {"nameLast", "textRemarks", "race2"} == {*has, "race2"}


def test_items(tmp_path):
    source = save_xml(
        tmp_path / "a.xml", patient(tumor(ki67="1"), race1="1", sex="2", nameLast="a")
    )
    listed = save(tmp_path / "ids.txt", "# For the study\r\nki67\r\nsex\r\nnameLast\r\n")
    target = tmp_path / "a.csv"
    assert "nameLast" in convert(source, target, "--items", listed, "--record-type", "I")
    assert target.read_bytes() == b"ki67,sex\r\n1,2\r\n"
    assert as_xml(source, "--items", "sex") == ({"recordType": "A"}, [({"sex": "2"}, [{}])])
    assert "did you mean race1?" in refusal("convert", source, target, "--items", "sex,rase1")
    only = ("--items", "nameLast", "--record-type", "I")
    assert "no item of record type I" in refusal("convert", source, target, *only)


def test_zip_members_with_other_roots_go_into_a_table_alone(tmp_path):
    members = {f"{n}.xml": data_xml(item("registryType", n) + patient(sex="1")) for n in "12"}
    source = save_zip(tmp_path / "a.zip", members)
    assert "registryType" in refusal("convert", source, tmp_path / "a.xml")
    convert(source, tmp_path / "a.csv", "--items", "registryType")
    assert (tmp_path / "a.csv").read_text() == "registryType\n1\n2\n"


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("a.json", "psv"),
        ("a.txt", "no fixed-width"),
        ("a.parquet.gz", ".gz"),
        ("no/a.csv", "a.csv"),
    ],
)
def test_targets_that_cannot_be_written(tmp_path, target, cause):
    assert cause in refusal("convert", EXAMPLE_DATA, tmp_path / target)
    assert not list(tmp_path.iterdir())
