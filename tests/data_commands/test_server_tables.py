"""`--to tables`, loaded into a real PostgreSQL by its own scripts."""

import csv
import hashlib
import os
import re
import subprocess
import uuid
from pathlib import Path

import psycopg
import pytest
import sqlglot

from tests.data_commands.helpers import content_of, convert, patient, refusal, save, save_xml, tumor
from tests.support import EXAMPLE_DATA, item_def, snapshot, write_dictionary


@pytest.fixture
def server():
    """Runs a folder's scripts with psql, and reads the cases back, in a schema of its own."""
    if not (address := os.environ.get("NAACCR_TEST_POSTGRES")):
        pytest.skip("needs PostgreSQL; run the tests under .ci/with-postgres")
    schema = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(address, client_encoding="utf-8", autocommit=True) as connection:
        connection.execute(f"CREATE SCHEMA {schema}; SET search_path = {schema}")
        yield Server(address, schema, connection)
        connection.execute(f"DROP SCHEMA {schema} CASCADE")


class Server:
    def __init__(self, address, schema, connection):
        self.address, self.schema, self.execute = address, schema, connection.execute

    def run(self, folder, *scripts):
        env = {**os.environ, "PGOPTIONS": f"-c search_path={self.schema}"}
        command = ["psql", "-X", self.address, *(f"--file={script}" for script in scripts)]
        return subprocess.run(command, cwd=folder, env=env, capture_output=True, check=False)

    def rows(self, source):
        query = f"SELECT jsonb_strip_nulls(to_jsonb(t)) FROM (SELECT * FROM {source}) t"
        return [row for (row,) in self.execute(query)]

    def cases(self):
        patients, tumors = (self.rows(f"{name} ORDER BY 1") for name in ("patient", "tumor"))
        found = {own.pop("patient_key"): (own, []) for own in patients}
        for own in tumors:
            del own["tumor_key"]
            found[own.pop("patient_key")][1].append(own)
        return list(found.values())


def cases_of(path, version):
    root, patients = content_of(path)
    return [(root | {"naaccrRecordVersion": version} | own, tumors) for own, tumors in patients]


def test_two_conversions_load_one_after_the_other(server, tmp_path):
    odd = tumor(textRemarks='=1+1, "\xc5" \\N\nb&#13;c; DROP TABLE tumor', ki67="NULL")
    second = save_xml(tmp_path / "b.xml", patient(odd, tumor(), nameLast="\\."), patient(sex="1"))
    convert(EXAMPLE_DATA, tmp_path / "a", "--to", "tables")
    assert "spreadsheet would run 1 value" in convert(second, tmp_path / "b", "--to", "tables")
    assert server.run(tmp_path / "a", "postgresql.sql", "load-postgresql.sql").returncode == 0
    assert server.run(tmp_path / "b", "load-postgresql.sql").returncode == 0
    assert server.cases() == cases_of(EXAMPLE_DATA, "900") + cases_of(second, "900")
    assert server.execute(
        "INSERT INTO patient DEFAULT VALUES RETURNING patient_key"
    ).fetchone() == (5,)


def test_a_value_that_does_not_fit_loads_nothing(server, tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(tumor(primarySite="C50999")))
    convert(source, tmp_path / "a", "--to", "tables", status=1)
    assert server.run(tmp_path / "a", "postgresql.sql", "load-postgresql.sql").returncode != 0
    assert server.cases() == []


def test_the_public_sample_loads_whole(server, dictionaries, tmp_path):
    source = dictionaries.parent / "samples/naaccr-xml-sample-v250-abstract-1000.xml.gz"
    convert(source, tmp_path / "a", "--to", "tables", "--dictionary-path", dictionaries)
    assert server.run(tmp_path / "a", "postgresql.sql", "load-postgresql.sql").returncode == 0
    assert server.cases() == cases_of(source, "250")


def test_wide_tables_get_the_files_of_each_server(server, tmp_path):
    items = (item_def(f"wide{n}", 10_000 + n, length=40) for n in range(400))
    user = write_dictionary(tmp_path / "user.xml", *items)
    source = save_xml(tmp_path / "a.xml", patient(tumor(wide0="first", wide399="last")))
    convert(source, folder := tmp_path / "a", "--to", "tables", "-d", "example", "-u", user)
    assert server.run(folder, "postgresql.sql", "load-postgresql.sql").returncode == 0
    (row,) = server.rows("tumor JOIN tumor_2 USING (tumor_key)")
    assert (row["wide0"], row["wide399"]) == ("first", "last")
    assert "/tumor_2.sqlserver.csv'" in (folder / "load-sqlserver.sql").read_text()


def test_tables_with_a_prefix_load(server, tmp_path):
    convert(EXAMPLE_DATA, folder := tmp_path / "a", "--to", "tables", "--table-prefix", "ncr_")
    assert server.run(folder, "postgresql.sql", *["load-postgresql.sql"] * 2).returncode == 0
    rows = server.rows("ncr_patient JOIN ncr_tumor USING (patient_key) ORDER BY tumor_key")
    sites = [(row["patient_key"], row["primarySite"]) for row in rows]
    assert sites == [(1, "C509"), (1, "C187"), (2, "C619"), (3, "C509"), (3, "C187"), (4, "C619")]
    script = (folder / "load-sqlserver.sql").read_text(encoding="utf-8")
    assert re.findall(r"BULK INSERT (\w+) FROM '.*/(.*)'", script) == [
        (name, f"{name}.sqlserver.csv") for name in ("ncr_patient", "ncr_tumor")
    ]


def test_sql_server_gets_utf16_and_a_check_of_every_value(tmp_path):
    text = 'Ż\U0001f600 "a",\nb'
    source = save_xml(tmp_path / "a.xml", patient(tumor(textRemarks=text, ki67="1"), tumor()))
    convert(source, folder := tmp_path / "a", "--to", "tables")
    utf8, utf16 = ((folder / f"tumor{end}.csv").read_bytes() for end in ("", ".sqlserver"))
    assert utf16 == b"\xff\xfe" + utf8.decode().encode("utf-16-le")
    script = (folder / "load-sqlserver.sql").read_text(encoding="utf-8")
    assert "CODEPAGE" not in script and script.count("DATAFILETYPE = 'widechar'") == 2
    assert "sqlcmd -b -f 65001 -d DATABASE" in script
    assert "COUNT_BIG(*) FROM tumor) <> 2 THROW" in script
    query, stated = re.findall(r"IF \(\n(.*?)\n\) <> (\d+) THROW", script, re.DOTALL)[1]
    rows = sqlglot.parse_one(query, "tsql").find(sqlglot.exp.Values).expressions
    places = {row.expressions[1].name: int(row.expressions[0].name) for row in rows}
    assert int(stated) == sum(
        places[name] * int(hashlib.sha256(value.encode("utf-16-le")).hexdigest()[:8], 16)
        for name, value in (("textRemarks", text), ("ki67", "1"))
    )


def test_the_files_fit_a_package_s_tables_whatever_is_selected(naaccr, tmp_path):
    convert(EXAMPLE_DATA, tmp_path / "a", "--to", "tables", "--exclude", "nameLast")
    layouts = Path(naaccr.__file__).with_name("layouts")
    for name in ("postgresql.sql", "sqlserver.sql"):
        assert (tmp_path / "a" / name).read_text() == (layouts / name).read_text()
    with (tmp_path / "a/patient.csv").open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert [(row["patient_key"], row["nameLast"]) for row in rows] == [("1", ""), ("2", "")]


def test_what_has_no_column_is_reported(tmp_path):
    differing = patient(tumor(sex="1", mine="x"), tumor(sex="2"))
    source = save_xml(tmp_path / "a.xml", differing, patient(laterality="1"))
    said = convert(source, tmp_path / "a", "--to", "tables", status=1)
    lost = [line for line in said.splitlines() if line.startswith("1  error not-written")]
    assert sorted(line.split()[-1] for line in lost) == ["laterality", "mine", "sex"]


def test_only_an_earlier_conversion_is_replaced(tmp_path):
    save(tmp_path / "own/patient.csv", "mine")
    before = snapshot(tmp_path)
    assert "name another" in refusal("convert", EXAMPLE_DATA, tmp_path / "own", "--to", "tables")
    assert snapshot(tmp_path) == before
    convert(EXAMPLE_DATA, tmp_path / "a", "--to", "tables", "--where", "sex=9")
    convert(EXAMPLE_DATA, tmp_path / "a", "--to", "tables")
    assert len((tmp_path / "a/patient.csv").read_text(encoding="utf-8").splitlines()) == 3


def test_a_value_that_would_end_the_load_is_reported(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(tumor(textRemarks="a\n\\.\nb")))
    assert "textRemarks has a line" in convert(source, tmp_path / "a", "--to", "tables", status=1)


def test_postgresql_takes_no_cases_of_another_version(server, tmp_path):
    convert(EXAMPLE_DATA, tmp_path, "--to", "tables")
    assert server.run(tmp_path, "postgresql.sql", "load-postgresql.sql").returncode == 0
    server.execute("""UPDATE patient SET "naaccrRecordVersion" = '910'""")
    before, done = server.cases(), server.run(tmp_path, "load-postgresql.sql")
    assert (done.returncode, b"another version than 900" in done.stderr) == (3, True)
    assert server.cases() == before
