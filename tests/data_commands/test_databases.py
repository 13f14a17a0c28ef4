"""A SQLite database is replaced only if it is all ours, and added to whole or not at all."""

import sqlite3
from contextlib import closing

import pytest

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables import sqlite
from naaccr_codegen.engine.tables.model import Rows
from tests.data_commands.helpers import convert, patient, refusal, save, save_xml, tumor

CASES = (
    "SELECT nameLast, primarySite FROM patient JOIN tumor USING (patient_key) ORDER BY tumor_key"
)
UNMARK = "PRAGMA application_id = 0; PRAGMA user_version = 0;"


def script(path, statements):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(statements)


def select(path, query):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchall()


def one_table(path, name, columns, *rows, append=False):
    sqlite.write(path, Rows(columns, rows, name=name), DataOptions(append=append), print)


@pytest.fixture
def lee(tmp_path):
    source = save_xml(tmp_path / "lee.xml", patient(tumor(primarySite="C509"), nameLast="Lee"))
    convert(source, tmp_path / "a.db")
    return tmp_path / "a.db"


@pytest.fixture
def kim(tmp_path):
    return save_xml(tmp_path / "kim.xml", patient(tumor(primarySite="C619"), nameLast="Kim"))


@pytest.mark.parametrize("change", ["", UNMARK, "ANALYZE; VACUUM", "PRAGMA journal_mode = WAL"])
def test_a_database_of_ours_is_replaced(lee, kim, change):
    script(lee, change)
    convert(kim, lee)
    assert select(lee, CASES) == [("Kim", "C619")]


@pytest.mark.parametrize("mark", ["", UNMARK])
@pytest.mark.parametrize(
    "addition",
    [
        "CREATE TABLE notes (text)",
        'CREATE TABLE "notes" ("a" TEXT)',
        "CREATE TABLE tumor_2 AS SELECT * FROM tumor",
        "CREATE VIEW breast AS SELECT * FROM tumor",
        "CREATE INDEX by_site ON tumor (primarySite)",
        "ALTER TABLE tumor ADD reviewed TEXT",
    ],
)
def test_what_its_user_added_is_never_destroyed(lee, kim, mark, addition):
    script(lee, mark + addition)
    before = lee.read_bytes()
    assert "--append" in refusal("convert", kim, lee)
    assert lee.read_bytes() == before
    convert(kim, lee, "--append")
    assert select(lee, CASES) == [("Lee", "C509"), ("Kim", "C619")]
    assert "--append" in refusal("convert", kim, lee)


def test_a_table_of_our_name_is_not_ours(tmp_path, kim):
    script(path := tmp_path / "a.db", "CREATE TABLE patient (name)")
    assert "holds the table 'patient'" in refusal("convert", kim, path)
    assert "no column patient_key" in refusal("convert", kim, path, "--append")
    assert select(path, "SELECT name FROM sqlite_master") == [("patient",)]


def test_an_encrypted_database_is_kept(tmp_path, kim):
    assert "encrypted" in refusal("convert", kim, save(tmp_path / "a.db", b"\x9a" * 4096))


def test_append_adds_the_columns_that_are_new(tmp_path, kim):
    path = tmp_path / "a.db"
    convert(kim, path, "--append", "--items", "nameLast")
    for unknown in ("tcrSN", "tcrsn", "tcrsn"):
        source = save_xml(tmp_path / "b.xml", patient(tumor(primarySite="C509", **{unknown: "01"})))
        convert(source, path, "--append", status=1)
    assert select(path, "SELECT patient_key, primarySite, tcrSN, tcrsn_ FROM tumor") == [
        (1, None, None, None),
        (2, "C509", "01", None),
        (3, "C509", None, "01"),
        (4, "C509", None, "01"),
    ]
    convert(kim, path)
    assert select(path, CASES) == [("Kim", "C619")]


def test_a_failed_append_changes_nothing(tmp_path, lee):
    before = lee.read_bytes()
    source = save_xml(tmp_path / "b.xml", patient(tumor(new="1")), patient(), "<Patient>")
    refusal("convert", source, lee, "--append")
    assert lee.read_bytes() == before


def test_the_version_is_filled_in(tmp_path):
    convert(save(tmp_path / "a.csv", "sex\n1\n"), tmp_path / "a.db", "-d", "example")
    assert select(tmp_path / "a.db", "SELECT naaccrRecordVersion FROM patient") == [("900",)]


def test_datasets_share_a_database(tmp_path):
    path = tmp_path / "a.db"
    one_table(path, "VS", ["A"], ["01"])
    one_table(path, "DM", ["A"], ["x"], append=True)
    one_table(path, "VS", ["B", "A"], ["2", "03"], append=True)
    assert select(path, "SELECT * FROM VS") == [("01", None), ("03", "2")]
    one_table(path, "AE", ["A"])
    assert select(path, "SELECT name FROM sqlite_master") == [("AE",)]


def test_a_dataset_of_the_first_release_is_ours(tmp_path):
    script(path := tmp_path / "a.db", 'CREATE TABLE "VS" ("A" TEXT); ALTER TABLE "VS" ADD "B" TEXT')
    one_table(path, "DM", ["A"], ["x"])
    assert select(path, "SELECT name FROM sqlite_master") == [("DM",)]


def test_codes_never_go_into_a_column_of_numbers(tmp_path):
    script(path := tmp_path / "a.db", 'CREATE TABLE "VS" ("A" INTEGER)')
    with pytest.raises(CodegenError, match="'A' of \"VS\" is not text"):
        one_table(path, "VS", ["A"], ["01"], append=True)
