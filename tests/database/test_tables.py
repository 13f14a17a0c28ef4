"""`metadata` against the layouts and the upgrade scripts, with and without a prefix."""

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.dialects import mssql

from tests.database.helpers import add, case, patients_in
from tests.support import run

PREFIXES = pytest.mark.parametrize("prefix", [(), ("--table-prefix", "ncr_")], ids=["", "prefix"])


def differences(engine, metadata):
    with engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        return compare_metadata(context, metadata)


@PREFIXES
@pytest.mark.parametrize(
    "step",
    [("example", "example-next"), *((str(v), str(v + 1)) for v in range(21, 26))],
    ids="-".join,
)
def test_the_layout_and_then_its_upgrade(
    step, prefix, package_of, new_database, engine_of, request
):
    options = prefix
    if step[0].isdigit():
        options += ("--dictionary-path", request.getfixturevalue("dictionaries"))
    old, new = (package_of(version, *options) for version in step)
    engine = engine_of(database := new_database().create(old.folder))
    assert differences(engine, old.database.metadata) == []
    with engine.begin() as connection:
        add(old, connection, case(old, {"primarySite": "C509"}, patientIdNumber="00000001"))
    assert differences(engine, new.database.metadata) != []
    database.run(run("diff", *step, "--format", database.engine, "--drop-retired", *options).stdout)
    assert differences(engine, new.database.metadata) == []
    with engine.connect() as connection:
        expected = case(new, {"primarySite": "C509"}, patientIdNumber="00000001")
        assert patients_in(new, connection) == [expected]
    assert set(database.tables()) == {"".join(prefix[1:]) + name for name in ("patient", "tumor")}


def test_create_all_makes_the_engine_s_own_layout(wide, new_database, engine_of):
    ours, layout = new_database(), new_database().create(wide.folder)
    wide.database.metadata.create_all(engine := engine_of(ours))
    assert ours.tables() == layout.tables()
    assert ("tumor_2" in ours.tables()) == (ours.engine == "postgresql")
    for each in (engine, engine_of(layout)):
        assert differences(each, wide.database.tables(each).metadata) == []
    wide.database.metadata.drop_all(engine)
    assert ours.tables() == {}


def test_your_own_table_is_created_with_them(package_of, wide_dictionary, new_database, engine_of):
    metadata = package_of(
        "example", "-u", wide_dictionary, "--table-prefix", "a_"
    ).database.metadata
    key = sa.Column("patient_key", sa.ForeignKey("a_patient.patient_key"))
    own = sa.Table("a_call", metadata, key)
    metadata.create_all(engine_of(database := new_database()))
    metadata.remove(own)
    assert {"a_call", "a_patient", "a_tumor"} <= database.tables().keys()


def test_engines_share_tables_that_they_cut_alike(example):
    database = example.database
    for name in ("sqlite", "postgresql", "mssql", "mysql"):
        assert database.tables(name).tumor is database.tumor


def test_sql_server_gets_the_columns_of_its_layout(wide):
    layout = (wide.folder / "layouts/sqlserver.sql").read_text(encoding="utf-8")
    declared = wide.database.tables("mssql").metadata.tables
    parts = [part.partition(");")[0] for part in layout.split("CREATE TABLE ")[1:]]
    assert [part.split()[0] for part in parts] == list(declared)
    for part, table in zip(parts, declared.values(), strict=True):
        lines = [line.strip(" ,") for line in part.splitlines() if line.startswith('    "')]
        items = (column for column in table.c if column.comment)
        assert lines == [f'"{c.name}" {c.type.compile(mssql.dialect()).lower()}' for c in items]


def test_column_finds_an_item_under_any_name(wide):
    found = [wide.database.column(each) for each in ("sex", "xmin", "wide499")]
    assert list(map(str, found)) == ["patient.sex", "tumor.xmin_10000", "tumor_2.wide499"]
    with pytest.raises(KeyError, match="did you mean laterality"):
        wide.database.column("lateralty")
