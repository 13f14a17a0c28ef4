"""`read_table`, `read_batches`, `--labels`, `--dates`, and Parquet read back."""

import csv
import datetime
import warnings

import duckdb
import pyarrow
import pyarrow.parquet
import pytest

from naaccr_codegen import CodegenError, convert, read_batches, read_table, validate
from naaccr_codegen.engine.resources import DICTIONARIES
from naaccr_codegen.naaccr.data.write.arrow import batches
from tests.support import ROOT, codes, data_xml, item, item_def, run, write_dictionary

EXAMPLE = DICTIONARIES / "example-data.xml"


def cases(path, *tumors, attributes=""):
    patients = (
        f"<Patient>{item('patientIdNumber', f'{number:08}')}<Tumor>{tumor}</Tumor></Patient>"
        for number, tumor in enumerate(tumors, 1)
    )
    path.write_text(data_xml("\n".join(patients), "A", attributes), encoding="utf-8")
    return path


@pytest.mark.parametrize("suffix", ["xml.gz", "csv", "xlsx", "jsonl", "parquet"])
def test_every_format_gives_one_table(tmp_path, suffix):
    convert(EXAMPLE, tmp_path / f"a.{suffix}")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        table = read_table(tmp_path)
    assert table.equals(read_table(EXAMPLE), check_metadata=True)
    assert table["race1"].to_pylist() == ["01", "01", "02"]
    about = {b"naaccrId": b"race1", b"naaccrNum": b"160", b"naaccrName": b"Race 1"}
    assert table.schema.field("race1").metadata == about


DATES = {
    ("dateOfDiagnosis", "2020"): (2020, None, None),
    ("dateOfDiagnosis", "202011"): (2020, 11, None),
    ("dateOfDiagnosis", "19700101"): (1970, 1, datetime.date(1970, 1, 1)),
    ("dateOfDiagnosis", "18991231"): (1899, 12, datetime.date(1899, 12, 31)),
    ("dateOfDiagnosis", "20230229"): (2023, 2, None),
    ("dateOfDiagnosis", "20209999"): (None, None, None),
    ("dateOfDiagnosis", "2020-11-05"): (None, None, None),
    ("pathDateSpecCollect1", "2024-03"): (2024, 3, None),
    ("pathDateSpecCollect1", "2024-03-31T23:30:00-05:00"): (2024, 3, datetime.date(2024, 3, 31)),
}


def test_no_day_or_month_is_made_up(tmp_path):
    path = cases(tmp_path / "a.xml", *(item(*pair) for pair in DATES))
    rows = read_table(path, dates=True, on_finding=print).to_pylist()
    assert run("convert", path, tmp_path / "a.csv", "--dates").exit_code == 1
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as stream:
        texts = list(csv.DictReader(stream))
    for ((item_id, value), parts), row, text in zip(DATES.items(), rows, texts, strict=True):
        names = [item_id, *(f"{item_id}_{part}" for part in ("year", "month", "date"))]
        assert [row[name] for name in names] == [value, *parts]
        assert [text[name] for name in names] == [value, *(str(part or "") for part in parts)]


def test_labels_stand_beside_their_codes(tmp_path):
    path = cases(tmp_path / "a.xml", item("laterality", 1), item("laterality", 7), "")
    findings = []
    table = read_table(path, items="laterality,ki67", labels=True, on_finding=findings.append)
    assert table.column_names == ["laterality", "laterality_label", "ki67"]
    assert table["laterality_label"].to_pylist() == ["Right", None, None]
    assert codes(findings) == ["unlisted-code"]
    refused = run("convert", path, tmp_path / "b.xml", "--labels")
    assert (refused.exit_code, "are for a table" in refused.output) == (2, True)


@pytest.mark.parametrize("suffix", ["parquet", "csv", "xlsx"])
def test_what_was_added_is_not_read_back_as_items(tmp_path, suffix):
    convert(EXAMPLE, added := tmp_path / f"a.{suffix}", labels=True, dates=True)
    assert validate(added) == []
    assert read_table(added) == read_table(EXAMPLE)


def test_a_frame_that_pandas_saved_reads_back(tmp_path):
    frame = read_table(EXAMPLE, labels=True, dates=True).to_pandas().iloc[[0, 2, 1]]
    frame["nameLast"], frame["race2"] = "NA", frame["race2"].astype(float)
    frame["race1"] = frame["race1"].astype(int)
    frame.to_parquet(tmp_path / "a.parquet")
    findings = []
    table = read_table(tmp_path / "a.parquet", pad=True, on_finding=findings.append)
    assert table.column_names == read_table(EXAMPLE).column_names
    assert table.select(["nameLast", "race1", "race2"]).to_pydict() == {
        "nameLast": ["NA"] * 3,
        "race1": ["01", "02", "01"],
        "race2": [None, "88", None],
    }
    assert codes(findings) == ["repeated-patient"]


def test_a_broken_parquet_file_is_refused(tmp_path):
    convert(EXAMPLE, path := tmp_path / "a.parquet")
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(CodegenError, match=r"a\.parquet:1: the Parquet file is corrupt"):
        read_table(path)
    for table, cause in [
        (pyarrow.table({"sex": [["1"]]}), "sex holds lists"),
        (pyarrow.table({"other": ["1"]}), "no column has a known name"),
        (pyarrow.table({"sex": ["1"]}, metadata={"naaccr-codegen": "2"}), "a later release"),
    ]:
        pyarrow.parquet.write_table(table, path)
        with pytest.raises(CodegenError, match=cause):
            read_table(path, dictionary="example")


def test_one_warning_counts_the_findings(tmp_path):
    path = cases(tmp_path / "a.xml", item("laterality", "x"), item("dateOfDiagnosis", "20230230"))
    for read in (read_table, lambda *given: read_batches(*given).read_all()):
        with pytest.warns(UserWarning, match="1 error and 1 warning.*laterality") as caught:
            assert read(path)["laterality"].to_pylist() == ["x", None]
        assert [each.filename for each in caught] == [__file__]


def test_a_condition_that_cannot_match_is_pointed_out():
    with pytest.warns(UserWarning, match="matches no valid primarySite"):
        table = read_table(EXAMPLE, where="primarySite=c50*")
    assert (table.num_rows, table.schema) == (0, read_table(EXAMPLE).schema)


def test_an_unknown_item_that_comes_late(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_BATCH_ROWS", 2)
    path = cases(tmp_path / "a.xml", item("early", 1), "", "", item("late", 2))
    table = read_table(path, on_finding=print)
    assert table.select(["early", "late"]).to_pydict() == {
        "early": ["1", None, None, None],
        "late": [None, None, None, "2"],
    }
    findings = []
    assert read_batches(path, on_finding=findings.append).read_all() == table.drop_columns("late")
    assert (findings[-1].code, findings[-1].item, findings[-1].line) == ("not-written", "late", 5)


def test_ids_that_differ_only_in_case(tmp_path):
    files = []
    for item_id, number in (("tcrsn", 9702), ("tcrSN", 9701)):
        write_dictionary(tmp_path / f"{number}.xml", item_def(item_id, number))
        uri = f'userDictionaryUri="http://example.org/{number}.xml"'
        tumor = item(item_id, number) + item("KI67", "a") + item("ki67", "b")
        files.append(cases(tmp_path / f"cases{number}.xml", tumor, attributes=uri))
    target = tmp_path / "a.parquet"
    run("convert", *files, target, "--dictionary-path", tmp_path)
    rows = duckdb.read_parquet(str(target)).select("tcrSN, tcrsn_9702, ki67, KI67_").fetchall()
    assert rows == [(None, "9702", "b", "a"), ("9701", None, "b", "a")]
    users = [tmp_path / "9701.xml", tmp_path / "9702.xml"]
    back = read_table(target, user_dictionaries=users, on_finding=print)
    assert back["tcrsn_9702"].to_pylist() == ["9702", None]
    assert back.schema.field("tcrsn_9702").metadata[b"naaccrId"] == b"tcrsn"


def test_what_cannot_be_read_is_an_error(tmp_path):
    (tmp_path / "cut.xml").write_bytes(EXAMPLE.read_bytes()[:-30])
    for read in (read_table, lambda *given: read_batches(*given).read_all()):
        with pytest.raises(CodegenError, match="truncated"):
            read(tmp_path / "cut.xml")
    with pytest.raises(CodegenError, match="for NAACCR only"):
        read_table(ROOT / "examples" / "cdisc" / "vs.xml")
    with pytest.raises(CodegenError, match="did you mean primarySite"):
        read_batches(EXAMPLE, items=["primarySit"])


def test_a_renamed_column_goes_by_its_new_name(tmp_path):
    table = read_table(EXAMPLE, items="naaccrRecordVersion,race1,sex", labels=True)
    names = {"race1": "race2", "sex_label": "textRemarks"}
    table = table.drop_columns([name for name in table.column_names if name == "race1_label"])
    renamed = table.rename_columns([names.get(name, name) for name in table.column_names])
    pyarrow.parquet.write_table(renamed, tmp_path / "a.parquet")
    row = read_table(tmp_path / "a.parquet", on_finding=print).to_pylist()[0]
    assert (row["race1"], row["race2"], row["textRemarks"]) == (None, "01", "Female")


@pytest.mark.parametrize("lower", [False, True])
def test_added_columns_without_their_item_are_no_items(tmp_path, lower):
    table = read_table(EXAMPLE, labels=True, dates=True).drop_columns("dateOfDiagnosis")
    table = table.rename_columns([name.lower() if lower else name for name in table.column_names])
    pyarrow.parquet.write_table(table, tmp_path / "a.parquet")
    findings = []
    back = read_table(tmp_path / "a.parquet", on_finding=findings.append)
    assert back.column_names == read_table(EXAMPLE).column_names
    assert [(f.code, f.item) for f in findings] == [("missing-column", "dateOfDiagnosis")]
