"""`Item.codes` and layouts/codes.csv, as a program and a database take them."""

import csv
import pickle
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from naaccr_codegen.engine.quoting import database_csv
from tests.dictionaries.codebooks import codebooks  # noqa: F401
from tests.naaccr.test_layouts import postgresql  # noqa: F401
from tests.support import ROOT, generate

LISTS = {
    "race1": "1,White\n99,Unknown\n2,Lost\n02,Black\nBlank,Not coded\n",
    "tumorSizeSummary": "000,No mass\n2-988,Millimetres\n500,Half a metre\n",
    "primarySite": "C000-C009,Lip\n...\n",
    "ajccTnmClinT": '1,One\n01,Other\n-,=Dash\n+A,"Métis, ""b""\nc"\nNA,\n\'x,@Quote\n',
}
ROWS = [
    ("race1", 160, "code", "01", "White", "01", "01", 1, 1),
    ("race1", 160, "code", "99", "Unknown", "99", "99", 2, 1),
    ("race1", 160, "code", "02", "Black", "02", "02", 3, 1),
    ("race1", 160, "blank", "", "Not coded", "", "", 4, 1),
    ("primarySite", 400, "range", "C000-C009", "Lip", "C000", "C009", 1, 0),
    ("tumorSizeSummary", 756, "code", "000", "No mass", "000", "000", 1, 1),
    ("tumorSizeSummary", 756, "code", "500", "Half a metre", "500", "500", 2, 1),
    ("tumorSizeSummary", 756, "range", "002-988", "Millimetres", "002", "988", 3, 1),
    ("ajccTnmClinT", 1001, "code", "1", "One", "1", "1", 1, 1),
    ("ajccTnmClinT", 1001, "code", "01", "Other", "01", "01", 2, 1),
    ("ajccTnmClinT", 1001, "code", "-", "=Dash", "-", "-", 3, 1),
    ("ajccTnmClinT", 1001, "code", "+A", 'Métis, "b"\nc', "+A", "+A", 4, 1),
    ("ajccTnmClinT", 1001, "code", "NA", "", "NA", "NA", 5, 1),
    ("ajccTnmClinT", 1001, "code", "'x", "@Quote", "'x", "'x", 6, 1),
]
_PAGE = (ROOT / "docs/schemas-and-layouts.md").read_text(encoding="utf-8")
CREATE = re.search(r"CREATE TABLE naaccr_code .*?;", _PAGE, re.DOTALL)[0]
SELECT = 'SELECT * FROM naaccr_code ORDER BY "naaccrNum", position'


@pytest.fixture(scope="module")
def coded(tmp_path_factory):
    lists = tmp_path_factory.mktemp("lists")
    for item_id, text in LISTS.items():
        (lists / f"{item_id}.csv").write_bytes(text.encode())
    return generate(tmp_path_factory.mktemp("picks"), "with_picks", "example", "--codes", lists)


def table_of(package):
    return Path(package.__file__).parent / "layouts/codes.csv"


def in_sqlite(package):
    with (
        closing(sqlite3.connect(":memory:")) as database,
        table_of(package).open(encoding="utf-8", newline="") as file,
    ):
        database.execute(CREATE)
        header, *rows = csv.reader(file)
        database.executemany(f"INSERT INTO naaccr_code VALUES ({','.join('?' * 9)})", rows)
        found = database.execute(SELECT)
        assert [column[0] for column in found.description] == header
        return found.fetchall()


def test_codes_and_ranges_are_apart(coded):
    size = coded.ITEMS["tumorSizeSummary"].codes
    assert isinstance(size, coded.CodeList)
    assert size.codes == {"000": "No mass", "500": "Half a metre"}
    assert size.ranges == (coded.CodeRange("002", "988", "Millimetres"),)
    site = coded.ITEMS["primarySite"].codes
    assert (site.codes, site.ranges) == ({}, (coded.CodeRange("C000", "C009", "Lip"),))
    assert coded.ITEMS["sex"].codes is None
    with pytest.raises(TypeError):
        size.codes["001"] = "Ours"


def test_a_code_that_lost_its_zeros_is_there_once_and_in_its_place(coded):
    race = coded.ITEMS["race1"].codes
    for each in (race, pickle.loads(pickle.dumps(race))):
        assert list(each.codes.items()) == [("01", "White"), ("99", "Unknown"), ("02", "Black")]
    assert list(coded.ITEMS["ajccTnmClinT"].codes.codes)[:2] == ["1", "01"]


def test_iterating_and_asking_see_the_whole_list(coded):
    race, size = (coded.ITEMS[item_id].codes for item_id in ("race1", "tumorSizeSummary"))
    assert [code for code, _ in race] == ["1", "99", "2", "02", "", "01"]
    assert list(size)[-1] == ("002-988", "Millimetres")
    assert (race.label("1"), race.label(""), race.complete) == ("White", "Not coded", True)
    assert (size.allows("018"), size.allows("999")) == (True, False)


def test_the_table_loads_into_sqlite(coded):
    assert in_sqlite(coded) == ROWS


def test_the_table_loads_into_postgresql(coded, postgresql):  # noqa: F811
    cursor = postgresql.connection.execute(CREATE)
    with cursor.copy("COPY naaccr_code FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(table_of(coded).read_bytes())
    assert cursor.execute(SELECT).fetchall() == ROWS


def test_without_codes_the_table_is_empty(naaccr):
    assert in_sqlite(naaccr) == []


def test_a_nul_is_spelled_out():
    assert database_csv(["a", "b"], [["x\0", 1]]) == 'a,b\r\n"x\\x00",1\r\n'


@pytest.mark.parametrize("version", ["18", "26"])
def test_an_official_table_has_every_label(codebooks, tmp_path, version):  # noqa: F811
    options = "--codebook", "--dictionary-path", codebooks, "--outputs", "python,layouts"
    package = generate(tmp_path, "official_picks", version, *options)
    labels = {(row[0], row[3]): row[4] for row in in_sqlite(package)}
    listed = {(i.id, code): text for i in package.ITEMS.values() for code, text in i.codes or ()}
    assert labels == listed
    assert labels["laterality", "1"].startswith("Right")
