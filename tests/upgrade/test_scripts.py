"""What a script refuses, and the programs that run it."""

import os
import re
import shutil
import subprocess

import pytest
import sqlalchemy
import sqlglot
from alembic.migration import MigrationContext
from alembic.operations import Operations
from psycopg.conninfo import conninfo_to_dict

import naaccr_codegen
from tests.data_commands.helpers import convert, patient, refusal, save, save_xml, tumor
from tests.support import ROOT, item_def, run, unavailable, write_dictionary
from tests.upgrade.invented import Pair

DAY = "dateOfLastCancerStatus"
OLD = {"naaccrRecordVersion": "900"}
CASES = [(OLD | {DAY: "2023", "sex": "2"}, [{"ajccTnmClinT": "cT1"}, {"ki67": "1.0"}])]
STOPPED = "Nothing was changed"


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("layouts")
    naaccr_codegen.generate("example", "example-next", output=folder, outputs="sql")
    return {"old": folder / "naaccr_example", "new": folder / "naaccr_example_next"}


def script(engine, *options, old="example", new="example-next"):
    result = run("diff", old, new, "--format", engine, *options)
    assert result.exit_code == 0, result.output
    return result.stdout


def stopped(database, text):
    """The error of a script that must change nothing."""
    before, failure = database.whole(), database.failure(text)
    assert failure and STOPPED in failure
    assert database.whole() == before
    return failure


def test_retired_columns_stay_and_so_does_all_of_your_own(new_database, packages):
    database = new_database().create(packages["old"])
    database.run(
        'ALTER TABLE tumor ADD COLUMN ours text; CREATE INDEX by_site ON tumor ("primarySite");'
        'CREATE VIEW sites AS SELECT "ki67" FROM tumor'
    )
    database.insert([(CASES[0][0], [{"ours": "x", "ki67": "1.0"}])]).run(script(database.engine))
    tumors = [{"ours": "x", "ki67": "1.0", DAY: "2023"}]
    assert database.cases() == [({"naaccrRecordVersion": "910", "sex": "2"}, tumors)]
    assert "by_site" in str(database.indexes())
    assert database.query("SELECT * FROM sites") == [("1.0",)]


@pytest.mark.parametrize(
    ("start", "cases", "cause", "rows"),
    [
        ("old", [({}, [{}, {"ajccTnmClinT": "Secret name 13"}])], "too long", [(1, 2)]),
        ("old", [({}, [{"ajccTnmClinT": "Secret      " + " "}])], "too long", [(1, 1)]),
        ("old", [({}, []), ({DAY: "2020"}, [])], "have no tumor", [(2,)]),
        ("old", [(OLD, []), ({"naaccrRecordVersion": "890"}, [])], "another version", [(2,)]),
        (
            "new",
            [({}, [{DAY: "2020"}, {}]), ({}, [{DAY: "2020"}, {DAY: "2021"}])],
            "disagr",
            [(2,)],
        ),
        ("new", [({}, [{"pathDateSpecCollect2": "2024-03-01T09:30:00Z"}])], "too long", [(1, 1)]),
    ],
)
def test_it_stops_with_a_query_for_the_rows(new_database, packages, start, cases, cause, rows):
    database = new_database().create(packages[start]).insert(cases)
    way = {} if start == "old" else {"old": "example-next", "new": "example"}
    failure = stopped(database, script(database.engine, **way))
    assert (cause in failure, "Secret" in failure) == (True, False)
    assert database.listed(failure) == rows


def test_a_tumor_without_a_patient_keeps_its_value(new_sqlite, packages):
    database = new_sqlite().create(packages["new"])
    database.query(f"""INSERT INTO tumor (patient_key, "{DAY}") VALUES (7, '2020')""")
    failure = database.failure(script("sqlite", old="example-next", new="example"))
    assert database.listed(failure) == [(7, 1)]


@pytest.mark.parametrize("cases", [CASES, []])
def test_a_second_run_is_refused(new_database, packages, cases):
    database = new_database().create(packages["old"]).insert(cases)
    database.run(text := script(database.engine))
    assert "upgraded already" in stopped(database, text)


def test_a_second_run_is_refused_where_the_version_stays(new_database, packages, tmp_path):
    links = save(tmp_path / "map.csv", "old,new,old code,new code\nsex,sex,1,2\nsex,sex,2,1\n")
    database = new_database().create(packages["old"]).insert(CASES)
    database.run(text := script(database.engine, "--map", links, new="example"))
    assert "has run already" in stopped(database, text)
    assert database.cases()[0][0]["sex"] == "1"
    database.run(script(database.engine, "--new-user", "example-user", new="example"))
    assert "exampleRegion" in database.tables()["tumor"]


def test_rows_that_state_no_version_need_the_whole_layout(new_database, packages):
    database = new_database().create(packages["old"]).insert([({"race1": "01"}, [])])
    database.query('ALTER TABLE tumor DROP COLUMN "laterality"')
    text = script(database.engine)
    assert "no row states its version" in stopped(database, text)
    database.query('ALTER TABLE tumor ADD COLUMN "laterality" text')
    database.run(text)
    assert database.cases() == [({"race1": "01", "naaccrRecordVersion": "910"}, [])]


def test_a_table_that_goes_takes_no_column_of_yours_along(new_postgresql, tmp_path):
    wide = (item_def(f"item{at}", 9000 + at, length=30) for at in range(320))
    user = write_dictionary(tmp_path / "wide.xml", *wide)
    (made,) = naaccr_codegen.generate(
        "example", user_dictionaries=user, output=tmp_path, outputs="sql", report=lambda f: None
    )
    database = new_postgresql().create(made.path)
    database.query("ALTER TABLE tumor_2 ADD ours text")
    failure = stopped(
        database,
        script("postgresql", "--old-user", user, "--new-user", "example-user", "--drop-retired"),
    )
    assert database.listed(failure) == [("ours",)]


@pytest.mark.parametrize("record_type", ["A", "I"])
def test_a_database_that_convert_made_is_upgraded(new_sqlite, tmp_path, record_type):
    source = save_xml(tmp_path / "a.xml", patient(tumor(), **{DAY: 2020}), record_type=record_type)
    convert(source, tmp_path / "a.sqlite")
    (database := new_sqlite(tmp_path / "a.sqlite")).run(script("sqlite"))
    assert database.cases()[0][1] == [{DAY: "2020"}]


def test_a_database_with_some_columns_is_told_which_to_add(new_sqlite, tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(tumor(), **{DAY: 2020}))
    convert(source, tmp_path / "a.sqlite", "--exclude", "ajccTnmClinT,ki67")
    database = new_sqlite(tmp_path / "a.sqlite")
    for (statement,) in database.listed(stopped(database, script("sqlite"))):
        database.query(statement)
    database.run(script("sqlite"))
    assert database.cases()[0][1] == [{DAY: "2020"}]


@pytest.mark.parametrize("release", [".", "0.2.0"])
def test_a_stored_database_is_upgraded(new_sqlite, tmp_path, release):
    database = new_sqlite(
        shutil.copy(ROOT / "tests/release/stored" / release / "cases.sqlite", tmp_path)
    )
    before = database.cases()
    database.run(script("sqlite"))
    assert database.cases() == [(own | {"naaccrRecordVersion": "910"}, t) for own, t in before]


@pytest.mark.parametrize(
    "statement",
    [
        f'CREATE INDEX ours ON patient ("race1", "{DAY}")',
        f'CREATE INDEX ours ON patient ("race1") WHERE "{DAY}" IS NULL',
        f'CREATE VIEW ours AS SELECT "race1", "{DAY}" FROM patient',
    ],
)
def test_what_uses_a_column_that_goes_is_named(new_database, packages, statement):
    database = new_database().create(packages["old"])
    database.query(statement)
    (row,) = database.listed(stopped(database, script(database.engine)))
    assert "ours" in row[-1]


@pytest.mark.parametrize(
    "more",
    [
        " NOT NULL",
        " DEFAULT 'x'",
        """ CHECK ("ajccTnmClinT" <> '')""",
        "TRIGGER",
    ],
)
def test_sqlite_loses_no_rule_of_yours_with_a_column_s_old_type(new_sqlite, packages, more):
    layout, column = (
        (packages["old"] / "layouts/sqlite.sql").read_text(),
        '"ajccTnmClinT" varchar(15)',
    )
    trigger = (
        'CREATE TRIGGER ours AFTER DELETE ON patient BEGIN SELECT "ajccTnmClinT" FROM tumor; END'
    )
    (database := new_sqlite()).run(
        layout + trigger if more == "TRIGGER" else layout.replace(column, column + more)
    )
    (row,) = database.listed(stopped(database, script("sqlite")))
    assert row in (("trigger", "ours"), ("constraint on", "ajccTnmClinT"))


def test_the_way_back_finds_the_retired_columns(new_database, packages, tmp_path):
    database = new_database().create(packages["old"]).insert(CASES)
    database.run(script(database.engine))
    back = {"old": "example-next", "new": "example"}
    assert "--old-user" in stopped(database, script(database.engine, **back))
    run("convert-dictionary", "example-next", tmp_path / "kept.xml", "--keep-retired", "example")
    database.run(script(database.engine, "--old-user", tmp_path / "kept.xml", **back))
    assert database.cases() == CASES


@pytest.mark.parametrize(
    "obstacle",
    [
        "SELECT 1",
        """UPDATE tumor SET "ajccTnmClinT" = '1234567890123'""",
        """UPDATE patient SET "naaccrRecordVersion" = '890'""",
        'CREATE VIEW ours AS SELECT tumor."ajccTnmClinT" FROM tumor',
        "CREATE TRIGGER ours BEFORE UPDATE ON tumor BEGIN SELECT RAISE(ABORT, 'no'); END",
        "CREATE TRIGGER ours BEFORE UPDATE ON patient BEGIN SELECT RAISE(ABORT, 'no'); END",
        'ALTER TABLE tumor DROP COLUMN "ajccTnmClinT"',
    ],
)
def test_the_sqlite_shell_changes_all_or_nothing_without_bail(new_sqlite, packages, obstacle):
    if not shutil.which("sqlite3"):
        unavailable("needs the program sqlite3")
    database = new_sqlite().create(packages["old"]).insert(CASES)
    database.query(obstacle)
    before, text = database.whole(), script("sqlite").encode()
    done = subprocess.run(["sqlite3", database.path], input=text, capture_output=True, check=False)
    works = obstacle == "SELECT 1"
    assert (done.returncode == 0, database.whole() != before) == (works, works), done.stderr


def test_psql_warns_of_times_without_an_offset(new_postgresql, tmp_path):
    was = write_dictionary(tmp_path / "was.xml", item_def(dataType="date", length=14))
    now = write_dictionary(tmp_path / "now.xml", item_def(dataType="dateTime", length=25))
    (made,) = naaccr_codegen.generate(
        "example", user_dictionaries=was, output=tmp_path, outputs="sql"
    )
    database = new_postgresql().create(made.path).insert([({}, [{"myItem": "202403010930"}])])
    result = run(
        "diff", "example", "example", "--format", "postgresql", "--old-user", was, "--new-user", now
    )
    assert "without --utc-offset, a time of day is not valid in myItem" in result.stderr
    env = {**os.environ, "PGOPTIONS": f"-c search_path={database.schema}"}
    command = ["psql", "-X", database.address]
    done = subprocess.run(
        command, input=result.stdout, env=env, capture_output=True, text=True, check=True
    )
    assert "WARNING:  times in myItem have no UTC offset" in done.stderr
    assert database.cases()[0][1] == [{"myItem": "2024-03-01T09:30"}]


@pytest.mark.parametrize("keeps", [True, False])
def test_it_is_part_of_an_alembic_step_s_transaction(new_postgresql, packages, tmp_path, keeps):
    links = save(
        tmp_path / "map.csv", "old,new,old code,new code\nki67,textRemarks,1.0,:a 5% \\:b\n"
    )
    database = new_postgresql().create(packages["old"]).insert(CASES)
    text = script("postgresql", "--map", links, "--utc-offset", "-05:00")
    options = conninfo_to_dict(database.address, options=f"-c search_path={database.schema}")
    engine = sqlalchemy.create_engine("postgresql+psycopg://", connect_args=options)
    with engine.connect() as connection:
        Operations(MigrationContext.configure(connection)).execute(text)
        connection.commit() if keeps else connection.rollback()
    engine.dispose()
    expected = {DAY: "2023", "textRemarks": ":a 5% \\:b"} if keeps else {"ki67": "1.0"}
    assert database.cases()[0][1][1] == expected


def test_it_is_part_of_a_transaction_in_sqlite(new_sqlite, packages):
    database = new_sqlite().create(packages["old"]).insert(CASES)
    database.run(f"BEGIN; {script('sqlite')} ROLLBACK;")
    assert database.cases() == CASES


def statements_of(text):
    """The statements of a SQL Server script, out of the blocks that sqlglot does not know."""
    text = re.sub(r"(?ms)^EXEC \(N'$(.*?)^'\);$", lambda found: found[1].replace("''", "'"), text)
    text = re.sub(r"(?ms)^IF EXISTS \($(.*?)^\)$", r"\1;", text)
    text = re.sub(
        r"(?m)^IF .*|^(BEGIN|END;|(BEGIN|END) (TRY|CATCH);?)$|^ +(THROW|PRINT|IF).*", "", text
    )
    return [each for each in sqlglot.parse(text, read="tsql") if each]


@pytest.mark.parametrize("seed", range(3))
def test_the_sql_server_text_parses(seed, tmp_path):
    Pair(seed).save(tmp_path)
    options = "--map", tmp_path / "map.csv", "--utc-offset", "Z"
    text = script("sqlserver", *options, old=tmp_path / "old.xml", new=tmp_path / "new.xml")
    assert ("never been run" in text, "$(" in text, text.isascii()) == (True, False, True)
    statements = statements_of(text)
    unparsed = {each.sql("tsql")[:30] for each in statements if each.key == "command"}
    assert unparsed == set()
    assert {"select", "alter", "update", "drop"} <= {each.key for each in statements}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("example", "example-next", "--drop-retired"), "give --format"),
        (("hl7v2", "hl7v2", "--format", "sqlite"), "hl7v2 has none"),
        (("example-user", "example-user", "--format", "sqlite"), "--old-user"),
        (("example", "example", "--format", "sqlite", "--utc-offset", "EST"), "such as -05:00"),
    ],
)
def test_bad_options(arguments, cause):
    assert cause in refusal("diff", *arguments)


def test_user_items_are_dropped_only_if_a_successor_lacks_them(tmp_path):
    options = "--format", "sqlite", "--old-user", "example-user", "--drop-retired"
    successor = "--new-user", write_dictionary(tmp_path / "next.xml", item_def())
    for more, fate in (((), "stay"), (successor, "are dropped, with their values")):
        result = run("diff", "example", "example-next", *options, *more)
        assert f"their columns {fate}: exampleConsentDate" in " ".join(result.stderr.split())
        assert ('DROP COLUMN "exampleRegion"' in result.stdout) == bool(more)
        assert 'DROP COLUMN "race2"' in result.stdout
