import importlib
import io
import warnings

import pytest
import sqlalchemy as sa

import naaccr_codegen
from tests.data_commands.helpers import convert, patient, save_xml, tumor
from tests.database.helpers import SECRET, add, case, patients_in, refused
from tests.support import (
    EXAMPLE_DATA,
    codes,
    import_package,
    item_def,
    read_all,
    run,
    write_dictionary,
)

BREAST, COLON = {"primarySite": "C509"}, {"primarySite": "C187"}


def test_where_gives_the_matching_tumors_with_their_patients(example, connection):
    p, t = example.database.patient, example.database.tumor
    both = case(example, COLON, BREAST, sex="2")
    colon, none = case(example, COLON, sex="1"), case(example, sex="2")
    add(example, connection, both, colon, none)
    breast, other = case(example, BREAST, sex="2"), t.alias()
    is_breast = t.c.primarySite.like("C50%")
    has_breast = sa.exists().where(
        other.c.patient_key == p.c.patient_key, other.c.primarySite == "C509"
    )
    for where, expected in [
        (None, [both, colon, none]),
        (is_breast, [breast]),
        (p.c.sex == "2", [both, none]),
        (is_breast | (p.c.sex == "1"), [breast, colon]),
        (t.c.tumor_key.is_(None), [none]),
        (p.c.patient_key.in_(sa.select(t.c.patient_key).where(is_breast)), [both]),
        (has_breast, [both]),
        (sa.text("sex = '1' OR sex = :sex").bindparams(sex="3"), [colon]),
        (sa.false(), []),
    ]:
        assert patients_in(example, connection, where) == expected, where
    error = refused(example.ReadError, patients_in, example, connection, other.c.ki67 == "1")
    assert "subquery" in str(error)


def test_an_empty_result_can_be_written(example, connection):
    with example.database.read(connection) as cases:
        assert example.write_xml(io.BytesIO(), cases.root, cases) == 0


def test_no_patient_is_cut_between_pages(example, connection):
    sizes = [*[3] * 200, 0, 1200, 500, 499, 2, 0]
    tumors = (
        [{"medicalRecordNumber": f"{at}-{n}"} for n in range(size)] for at, size in enumerate(sizes)
    )
    patients = [case(example, *own) for own in tumors]
    add(example, connection, *patients)
    assert patients_in(example, connection) == patients
    assert patients_in(example, connection, sa.text("1 = 0 OR 1 = 1")) == patients


def test_reading_and_writing_on_one_connection(example, connection):
    patients = [case(example, BREAST, nameLast=str(n)) for n in range(1100)]
    add(example, connection, *patients)
    with example.database.read(connection) as cases:
        assert example.database.write(connection, cases.root, cases) == 1100
    assert patients_in(example, connection) == patients * 2


def test_several_roots_are_read_one_at_a_time(example, connection):
    for sex, registry in (("1", SECRET), ("2", "0000000042")):
        add(example, connection, case(example, sex=sex), registryId=registry)
    error = refused(example.ReadError, example.database.read, connection)
    assert "differ in registryId; read one at a time" in str(error)
    where = example.database.column("registryId") == "0000000042"
    root, patients = read_all(example.database.read(connection, where))
    assert (root.registry_id, patients) == ("0000000042", [case(example, sex="2")])


@pytest.mark.parametrize(("types", "read_as"), [("MA", "A"), ("MM", "M"), ("II", "I"), ("AC", "")])
def test_types_a_and_m_go_together(example, connection, types, read_as):
    for each in types:
        add(example, connection, case(example), recordType=each)
    if read_as:
        root, patients = read_all(example.database.read(connection))
        assert (root.record_type, root.findings, len(patients)) == (read_as, [], 2)
    else:
        assert "in recordType" in str(refused(example.ReadError, patients_in, example, connection))


def test_a_root_that_changes_meanwhile_is_noticed(example, connection):
    add(example, connection, case(example))
    with example.database.read(connection) as cases:
        connection.execute(example.database.patient.update().values(registryType="1"))
        assert "in registryType" in str(refused(example.ReadError, list, cases))


def test_rows_of_another_version_are_refused(example, stored, connection):
    versions = [{"naaccrRecordVersion": "900"}, {}, {"naaccrRecordVersion": "890"}]
    stored.insert([({"recordType": "A"} | own, []) for own in versions])
    error = refused(example.ReadError, example.database.read, connection)
    assert "naaccrRecordVersion is not 900" in str(error)
    assert len(patients_in(example, connection, example.database.patient.c.patient_key < 3)) == 2


def test_an_error_does_not_show_the_condition_s_values(example, connection):
    where = sa.func.no_such_function(example.database.patient.c.nameLast) == SECRET
    error = refused(example.ReadError, patients_in, example, connection, where)
    assert "the database failed" in str(error)


@pytest.mark.parametrize("value", ["x'41'", f"CAST(x'{SECRET.encode().hex()}ff' AS text)"])
def test_what_is_no_text_is_refused(example, new_sqlite, engine_of, value):
    database = new_sqlite().create(example.folder)
    database.run(f'INSERT INTO patient ("nameLast") VALUES ({value})')
    with engine_of(database).connect() as connection:
        assert refused(example.ReadError, patients_in, example, connection).file == "database"


def test_retired_and_own_columns_are_left_with_a_warning(package_of, stored, connection):
    new = package_of("example-next", "--package-version", "1")
    stored.run("ALTER TABLE tumor ADD COLUMN ours text; ALTER TABLE tumor ADD COLUMN idle text")
    stored.insert([({"recordType": "A"}, [BREAST | {"ours": SECRET, "ki67": "1"}] * 2)])
    stored.run(run("diff", "example", "example-next", "--format", stored.engine).stdout)
    stored.run("""ALTER TABLE patient ADD COLUMN retired text; UPDATE patient SET retired = '1'""")
    expected = [case(new, *[BREAST | {"ki67": "1"}] * 2)]
    with pytest.warns(new.DataWarning) as heard, new.database.read(connection) as cases:
        assert list(cases) == expected
    assert [(f.item, f.severity) for f in cases.findings] == [
        ("retired", "warning"),
        ("ours", "warning"),
    ]
    assert len(heard) == 2 and SECRET not in str([str(each.message) for each in heard])
    appended = import_package(new.folder)
    database = importlib.import_module(f"{new.__name__}.database")
    database.tumor.append_column(sa.Column("ours", sa.Text))
    database.patient.append_column(sa.Column("retired", sa.Text))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        (found,) = patients_in(appended, connection, database.tumor.c.ours == SECRET)
    assert found.to_dict(nested=True) == expected[0].to_dict(nested=True)


def test_wide_tables_however_they_are_cut(wide, new_database, engine_of):
    tumors = [item.id for item in wide.ITEMS.values() if 10_000 <= item.number < 20_000]
    full = case(wide, {i: i for i in tumors}, BREAST, own0="first", own319="last")
    plain = case(wide, COLON)
    database = new_database().create(wide.folder)
    database.insert([({"recordType": "A"}, [COLON])])
    with engine_of(database).begin() as connection:
        add(wide, connection, full)
        assert patients_in(wide, connection) == [plain, full]
        assert patients_in(wide, connection, wide.database.column("own319") == "last") == [full]
        assert patients_in(wide, connection, wide.database.column("own319").is_(None)) == [plain]
        for engine in ("sqlite", "postgresql", "mssql"):
            tables = wide.database.tables(engine).metadata.tables.values()
            (column,) = (table.c.wide499 for table in tables if "wide499" in table.c)
            (found,) = patients_in(wide, connection, column == "wide499")
            assert found.tumors == full.tumors[:1]
    stored = database.cases()[1][1][0]
    assert (stored["xmin_10000"], stored["patient_key_10001"]) == ("xmin", "patient_key")


def test_a_subquery_on_a_column_that_is_elsewhere_is_refused(wide, new_sqlite, engine_of):
    own = wide.database.tables("mssql").metadata.tables["tumor_2"]
    keys = sa.select(own.c.tumor_key).where(own.c.wide499 == "1")
    where = wide.database.tumor.c.tumor_key.in_(keys)
    with engine_of(new_sqlite().create(wide.folder)).connect() as connection:
        error = refused(wide.ReadError, patients_in, wide, connection, where)
    assert "tables(connection)" in str(error)


def test_a_database_that_convert_made(example, new_sqlite, engine_of, tmp_path):
    convert(EXAMPLE_DATA, whole := tmp_path / "whole.sqlite")
    odd = save_xml(tmp_path / "a.xml", patient(tumor(sex="1", mine="x")))
    convert(odd, tmp_path / "odd.sqlite", status=1)
    convert(EXAMPLE_DATA, tmp_path / "few.sqlite", "--items", "primarySite")
    _, patients = read_all(example.read_xml(EXAMPLE_DATA))
    with engine_of(new_sqlite(whole)).begin() as connection:
        add(example, connection, *patients, registryId="0000000042")
        assert patients_in(example, connection) == patients * 2
    with engine_of(new_sqlite(tmp_path / "odd.sqlite")).begin() as connection:
        with pytest.warns(example.DataWarning, match="tumor.mine"):
            (found,) = patients_in(example, connection)
        assert found.tumors[0].extra_items == {"sex": "1"}
        assert codes(found.findings) == ["wrong-parent"]
    with engine_of(new_sqlite(tmp_path / "few.sqlite")).begin() as connection:
        assert [t.primary_site for t in patients_in(example, connection)[0].tumors] == [
            "C509",
            "C187",
        ]
        where = example.database.tumor.c.ki67.is_(None)
        assert "lacks" in str(refused(example.ReadError, patients_in, example, connection, where))


def test_a_package_with_only_some_items(new_database, engine_of, tmp_path):
    """Its own layout has `myItemId`; in that of all items, this differs from another in case."""
    write_dictionary(tmp_path / "u.xml", item_def("myItemID", 9600), item_def("myItemId", 9601))
    one = '[[packages]]\ndictionary = "example"\nuser-dictionaries = ["u.xml"]\n'
    (config := tmp_path / "c.toml").write_text(
        f'{one}name = "all_items"\noutputs = ["sql"]\n'
        f'{one}name = "few_items"\noutputs = ["sql", "sqlalchemy"]\nitems = ["myItemId"]\n'
    )
    whole, own = (result.path for result in naaccr_codegen.generate(config=config))
    few = import_package(own)
    importlib.import_module("few_items.database")
    small, large = case(few, {"myItemId": "b"}), case(few, {"myItemID": "a", "myItemId": "b"})
    with engine_of(new_database().create(own)).begin() as connection:
        assert "package's items" in str(refused(few.WriteError, add, few, connection, large))
        add(few, connection, small)
        assert patients_in(few, connection) == [small]
    with engine_of(database := new_database().create(whole)).begin() as connection:
        add(few, connection, large, registryType="1")
        assert patients_in(few, connection, few.database.column("myItemId") == "b") == [large]
    assert database.cases()[0][1] == [{"myItemID": "a", "myItemId_9601": "b"}]
