"""Our SQLite databases as an input."""

import gzip
import shutil
import sqlite3
from contextlib import closing

import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.targets import sql
from tests.data_commands.helpers import (
    as_xml,
    content_of,
    convert,
    faults,
    patient,
    refusal,
    save,
    save_xml,
    tumor,
)
from tests.support import (
    EXAMPLE_DATA,
    data_xml,
    item,
    item_def,
    outside,
    run,
    snapshot,
    write_dictionary,
)

NEXT_URI = "http://example.org/naaccr-codegen/example-next.xml"


@pytest.fixture
def stored(tmp_path):
    convert(EXAMPLE_DATA, path := tmp_path / "a #1 %41.sqlite")
    return path


def change(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def test_every_data_command_reads_it_and_leaves_it_as_it_is(stored, tmp_path):
    before = stored.read_bytes()
    assert as_xml(stored, "--from", "sqlite") == content_of(EXAMPLE_DATA)
    assert faults(stored, "--site-codes") == faults(EXAMPLE_DATA, "--site-codes") == []
    assert naaccr_codegen.read_table(stored) == naaccr_codegen.read_table(EXAMPLE_DATA)
    for source, name in ((stored, "b.xml"), (EXAMPLE_DATA, "c.xml")):
        assert run("migrate", source, tmp_path / name, "--to", "example-next").exit_code == 1
    assert content_of(tmp_path / "b.xml") == content_of(tmp_path / "c.xml")
    convert(stored, tmp_path / "study", "--to", "json")
    assert (stored.read_bytes(), list(tmp_path.glob("*.sqlite-*"))) == (before, [])


@pytest.mark.parametrize("sample", outside("naaccr/samples/*-10.xml.gz"))
def test_a_sample_comes_back_with_every_value(sample, dictionaries, tmp_path):
    convert(sample, tmp_path / "a.db", "--dictionary-path", dictionaries)
    root, patients = as_xml(tmp_path / "a.db", "--dictionary-path", dictionaries)
    assert (content_of(sample)[0].items() <= root.items(), patients) == (
        True,
        content_of(sample)[1],
    )


def test_overflow_tables_and_numbered_columns_are_read(tmp_path, monkeypatch):
    monkeypatch.setitem(vars(sql.SQLITE), "max_columns", 9)
    user = write_dictionary(tmp_path / "u.xml", item_def("rowid"), item_def("KI67", 9601))
    one = patient(tumor(rowid=1, KI67=2, ki67=3), tumor(), nameLast="Lee", sex=1)
    source = save_xml(tmp_path / "a.xml", one, patient())
    convert(source, tmp_path / "a.db", "-d", "example", "-u", user)
    assert as_xml(tmp_path / "a.db", "-u", user) == content_of(source)


def test_findings_give_the_row_s_key_and_no_identifying_value(stored):
    change(
        stored,
        """UPDATE tumor SET laterality = 'x' WHERE tumor_key = 3;
        UPDATE patient SET "socialSecurityNumber" = CAST(x'536563726574ff' AS text);
        ALTER TABLE tumor ADD ours; UPDATE tumor SET ours = 7 WHERE tumor_key = 2""",
    )
    found = faults(stored)
    assert {(3, "bad-type", "laterality"), (2, "unknown-item", "ours")} <= set(found)
    assert (1, "bad-character", "socialSecurityNumber") in found
    assert "Secret" not in run("validate", stored).output


def test_tumors_without_a_patient_are_reported(stored):
    change(stored, "DELETE FROM patient WHERE patient_key = 1")
    assert faults(stored) == [(1, "bad-structure", None)]


def test_the_cases_of_several_files_keep_their_roots(tmp_path):
    registries = [item("registryId", f"000000000{n}") + patient(sex=n) for n in (1, 2, 1)]
    for at, body in enumerate(registries):
        convert(save_xml(tmp_path / f"{at}.xml", body), tmp_path / "a.db", "--append")
    assert faults(tmp_path / "a.db") == []
    table = naaccr_codegen.read_table(tmp_path / "a.db", items="registryId,sex")
    assert [(row["registryId"][-1], row["sex"]) for row in table.to_pylist()] == [
        *[("1", "1")] * 2,
        ("2", "2"),
    ]
    assert "--set or --exclude" in refusal("convert", tmp_path / "a.db", tmp_path / "b.xml")
    assert as_xml(tmp_path / "a.db", "--set", "registryId=0000000009")[0]["registryId"][-1] == "9"


def test_types_a_and_m_are_one_root(tmp_path):
    for record_type, expected in (("M", "M"), ("A", "A")):
        source = save_xml(tmp_path / "a.xml", patient(), record_type=record_type)
        convert(source, tmp_path / "a.db", "--append")
        said = convert(tmp_path / "a.db", tmp_path / "b.xml")
        assert content_of(tmp_path / "b.xml")[0]["recordType"] == expected
        assert ("1 patient of record type M" in said) == (expected == "A")


def test_a_database_of_two_versions_can_be_migrated_to_one(tmp_path):
    day = {"dateOfLastCancerStatus": "2020"}
    first = save_xml(tmp_path / "a.xml", patient(tumor(), **day))
    second = save(tmp_path / "b.xml", data_xml(patient(tumor(**day)), uri=NEXT_URI))
    assert run("convert", first, second, tmp_path / "a.db").exit_code == 0
    assert (
        run("migrate", tmp_path / "a.db", tmp_path / "b.db", "--to", "example-next").exit_code == 0
    )
    assert as_xml(tmp_path / "b.db")[1] == [({}, [day])] * 2


def test_the_prefix_is_needed_only_among_several(tmp_path):
    path = tmp_path / "a.db"
    change(path, "CREATE TABLE patient (id); CREATE TABLE tumor (id)")
    assert "--table-prefix" in refusal("convert", EXAMPLE_DATA, path, "--append")
    convert(EXAMPLE_DATA, path, "--append", "--table-prefix", "one_")
    convert(EXAMPLE_DATA, path, "--replace", "--key", "patientIdNumber,tumorRecordNumber")
    assert as_xml(path) == content_of(EXAMPLE_DATA)
    convert(
        save_xml(tmp_path / "a.xml", patient(sex=9)), path, "--append", "--table-prefix", "two_"
    )
    for command in (["validate"], ["convert", "--append", EXAMPLE_DATA]):
        assert "give --table-prefix" in refusal(*command, path)
    assert as_xml(path, "--table-prefix", "two_")[1] == [({"sex": "9"}, [])]


def test_what_is_not_our_database_is_named(stored, tmp_path):
    change(other := tmp_path / "other.db", "CREATE TABLE a (b); CREATE VIEW patient AS SELECT 1")
    assert "no tables patient and tumor" in refusal("validate", other)
    packed = save(tmp_path / "a.sqlite.gz", gzip.compress(stored.read_bytes()))
    assert "this is a SQLite database" in refusal("validate", packed)
    cut = save(tmp_path / "cut.db", stored.read_bytes()[:5000])
    assert "the database is damaged" in refusal("convert", cut, tmp_path / "a.xml")
    change(stored, 'UPDATE patient SET "naaccrRecordVersion" = NULL')
    assert "Name the dictionary with -d" in refusal("validate", stored)
    assert faults(stored, "-d", "example") == []


def test_it_is_not_read_as_part_of_a_folder_nor_overwritten(stored, tmp_path):
    shutil.copy(EXAMPLE_DATA, tmp_path)
    assert "a database; name the file" in convert(tmp_path, stored)
    before = snapshot(tmp_path)
    refusal("convert", stored, stored, "--replace")
    assert snapshot(tmp_path) == before
