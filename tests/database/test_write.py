import threading

import pytest
import sqlalchemy as sa

from tests.data_commands.helpers import content_of
from tests.database.helpers import SECRET, add, case, patients_in, refused, root_of
from tests.support import EXAMPLE_DATA, codes, data_xml, item, read_all, stream


def test_the_tables_get_every_value(example, stored, connection):
    with example.read_xml(EXAMPLE_DATA) as cases:
        assert example.database.write(connection, cases.root, cases) == 2
    connection.commit()
    root, patients = content_of(EXAMPLE_DATA)
    assert stored.cases() == [(root | own, tumors) for own, tumors in patients]


def test_odd_and_invalid_values_come_back(example, connection):
    odd = {"textRemarks": " %s ? :a '\"\\\r\n\t\x01 é\U0001f600 ", "ki67": "01.50"}
    patients = [case(example, odd, {}, {"dateOfDiagnosis": "soon"}, sex="X"), case(example)]
    add(example, connection, *patients)
    read = patients_in(example, connection)
    assert read == patients
    assert isinstance(read[0].tumors[2].date_of_diagnosis, example.Date)
    expected = [(f.code, f.item, f.tumor) for f in example.validate(patients[0])]
    assert sorted((f.code, f.item, f.tumor) for f in read[0].findings) == sorted(expected)
    assert len(expected) > 2


@pytest.mark.parametrize("name", ["v250-abstract-10", "v180-incidence-10"])
def test_a_public_sample_comes_back(name, dictionaries, package_of, new_database, engine_of):
    package = package_of(name[1:3], "--dictionary-path", dictionaries)
    source = dictionaries.parent / f"samples/naaccr-xml-sample-{name}.xml.gz"
    root, patients = read_all(package.read_xml(source))
    with engine_of(new_database()).begin() as connection:
        package.database.metadata.create_all(connection)
        package.database.write(connection, root, patients)
        back, read = read_all(package.database.read(connection))
    assert read == patients
    assert back.to_dict() == {"naaccrRecordVersion": name[1:4]} | root.to_dict()


def test_the_transaction_is_the_caller_s(example, stored, connection):
    add(example, connection, case(example, {}))
    assert stored.cases() == []
    connection.rollback()
    assert patients_in(example, connection) == []


@pytest.mark.parametrize(
    ("tumor", "code"),
    [
        ({"mine": SECRET}, "unknown-item"),
        ({"nameLast": SECRET}, "wrong-parent"),
        ({"ki67": "1", "repeated_items": [["ki67", SECRET]]}, "duplicate-item"),
        ({"extensions": [f"<a xmlns='urn:a'>{SECRET}</a>"]}, "not-written"),
        ({"extra_attributes": {"{urn:a}b": SECRET}}, "not-written"),
        ({"medicalRecordNumber": SECRET + "     "}, "too-long"),
        ({"medicalRecordNumber": SECRET * 2}, "too-long"),
        ({"medicalRecordNumber": SECRET + "\0"}, "bad-character"),
        ({"medicalRecordNumber": SECRET + "\ud800"}, "bad-character"),
        ({"medicalRecordNumber": " "}, "blank-value"),
        ({"medicalRecordNumber": ""}, "blank-value"),
        ({"medicalRecordNumber": 7}, "bad-type"),
    ],
)
def test_what_the_tables_cannot_hold_adds_nothing(example, connection, tumor, code):
    good = case(example, {"medicalRecordNumber": "1"}, sex="1")
    add(example, connection, good)
    patients = [*[good] * 300, case(example, {}, tumor, nameLast=SECRET)]
    error = refused(example.WriteError, add, example, connection, *patients)
    assert (codes(error.findings), "patient 301" in str(error)) == ([code], True)
    connection.commit()
    assert patients_in(example, connection) == [good]


def test_an_error_of_the_database_shows_no_value(example, stored, connection):
    stored.run('CREATE UNIQUE INDEX once ON tumor ("medicalRecordNumber")')
    twice = case(example, *[{"medicalRecordNumber": SECRET}] * 2, nameLast=SECRET)
    error = refused(example.WriteError, add, example, connection, case(example), twice)
    assert "patients 1 to 2" in str(error)
    assert {"sqlite": "IntegrityError", "postgresql": "23505"}[stored.engine] in str(error)
    add(example, connection, case(example, sex="1"))
    assert patients_in(example, connection) == [case(example, sex="1")]


def test_a_file_that_breaks_off_adds_nothing(example, connection):
    text = data_xml("<Patient><Tumor/></Patient>" * 400 + "<Patient>")
    with example.read_xml(stream(text)) as cases, pytest.raises(example.ReadError):
        example.database.write(connection, cases.root, cases)
    assert patients_in(example, connection) == []


def test_a_root_item_after_the_patients_is_not_lost(example, connection):
    with example.read_xml(stream(data_xml("<Patient/>" + item("registryType", "1")))) as cases:
        error = refused(example.WriteError, example.database.write, connection, cases.root, cases)
    assert "registryType came after" in str(error)


def test_rows_of_type_i_get_no_identifier(example, connection):
    named = case(example, nameLast=SECRET)
    error = refused(example.WriteError, add, example, connection, named, recordType="I")
    assert codes(error.findings) == ["wrong-record-type"]


def test_another_version_is_neither_written_nor_added_to(example, stored, connection):
    one = case(example)
    error = refused(example.WriteError, add, example, connection, one, naaccrRecordVersion="910")
    assert codes(error.findings) == ["wrong-version"]
    connection.rollback()
    stored.insert([({"naaccrRecordVersion": "890"}, [])])
    error = refused(example.WriteError, add, example, connection, one)
    assert codes(error.findings) == ["wrong-version"]


@pytest.mark.parametrize("change", ["text", "integer", "gone"])
def test_a_column_that_would_alter_the_value(example, stored, connection, change):
    stored.run("ALTER TABLE tumor DROP COLUMN laterality; ALTER TABLE tumor DROP COLUMN ki67")
    if change != "gone":
        stored.run(f"ALTER TABLE tumor ADD COLUMN ki67 {change}")
    assert add(example, connection, case(example, {"primarySite": "C509"})) == 1
    one = case(example, {"ki67": "01"})
    if change == "text":
        add(example, connection, one)
        assert patients_in(example, connection)[1] == one
    else:
        assert "ki67 has no column" in str(refused(ValueError, add, example, connection, one))


def test_a_narrower_column_does_not_cut_spaces(example, new_postgresql, engine_of):
    database = new_postgresql().create(example.folder)
    database.run('ALTER TABLE patient ALTER "nameLast" TYPE varchar(7)')
    with engine_of(database).connect() as connection:
        error = refused(ValueError, add, example, connection, case(example, nameLast=SECRET + " "))
    assert codes(error.findings) == ["too-long"]


def test_keys_follow_those_that_were_loaded(example, stored, connection):
    stored.insert([({"sex": "1"}, [{"laterality": "1"}] * 2)] * 3)
    add(example, connection, case(example, {"laterality": "2"}, sex="2"))
    connection.commit()
    assert stored.query("SELECT patient_key, tumor_key FROM tumor WHERE laterality = '2'") == [
        (4, 7)
    ]


def test_a_new_patient_does_not_inherit_a_deleted_one_s_tumors(example, stored, connection):
    stored.insert([({}, [{"medicalRecordNumber": SECRET}])]).run("DELETE FROM patient")
    add(example, connection, case(example, sex="2"))
    assert patients_in(example, connection) == [case(example, sex="2")]


def test_a_new_tumor_does_not_inherit_a_deleted_one_s_notes(example, stored, connection):
    stored.insert([({}, [{}])])
    stored.run('CREATE TABLE "My notes" (about integer REFERENCES tumor ON DELETE CASCADE)')
    stored.run('INSERT INTO "My notes" SELECT tumor_key FROM tumor')
    stored.run("DELETE FROM tumor")
    add(example, connection, case(example, {"laterality": "2"}))
    connection.commit()
    assert stored.query('SELECT about FROM "My notes" JOIN tumor ON about = tumor_key') == []


def test_writers_at_work_together_keep_their_own_tumors(example, stored, engine_of):
    stored.insert([({"nameLast": "0"}, [{"medicalRecordNumber": "0"}])])
    engine, start = engine_of(stored), threading.Barrier(3)

    def write(first):
        names = map(str, range(first, first + 600))
        patients = [case(example, {"medicalRecordNumber": n}, nameLast=n) for n in names]
        with engine.begin() as connection:
            start.wait()
            add(example, connection, *patients)

    threads = [threading.Thread(target=write, args=[first]) for first in (1, 601, 1201)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    pairs = [(own["nameLast"], t["medicalRecordNumber"]) for own, (t,) in stored.cases()]
    assert sorted(pairs) == sorted((str(n), str(n)) for n in range(1801))


def test_a_role_that_may_only_select_and_insert(wide, new_postgresql, engine_of):
    database = new_postgresql().create(wide.folder)
    role = schema = database.schema
    patients = [case(wide, {"wide499": n}, {}, own319=n) for n in "123"] + [case(wide)]
    with engine_of(database).connect() as connection:  # Its rollback takes the role away.
        connection.exec_driver_sql(
            f"CREATE ROLE {role}; GRANT USAGE ON SCHEMA {schema} TO {role};"
            f"GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA {schema} TO {role}; SET ROLE {role}"
        )
        add(wide, connection, *patients)
        assert patients_in(wide, connection) == patients


def test_another_engine_and_one_without_returning(example, stored, connection):
    dialect, said = connection.dialect, []
    dialect.name = "other"
    dialect.insert_returning = dialect.insert_executemany_returning = False
    dialect.insert_executemany_returning_sort_by_parameter_order = False
    sa.event.listen(connection, "before_cursor_execute", lambda *given: said.append(given[2]))
    root, patients = read_all(example.read_xml(EXAMPLE_DATA))
    example.database.write(connection, root, patients)
    inserts = [text for text in said if text.startswith("INSERT")]
    assert len(inserts) == 5 and "RETURNING" not in "".join(inserts)
    assert patients_in(example, connection) == patients


def test_autocommit_leaves_no_part_either(example, stored, engine_of):
    patients = [*[case(example, {})] * 300, case(example, mine="1")]
    with engine_of(stored, isolation_level="AUTOCOMMIT").connect() as connection:
        error = refused(ValueError, add, example, connection, *patients)
    assert ("autocommit" in str(error)) == (stored.engine == "postgresql")
    assert stored.cases() == []


def test_tables_in_another_schema(example, new_postgresql, engine_of):
    here, there = new_postgresql(), new_postgresql().create(example.folder)
    there.insert([({"recordType": "A"}, [])])
    options = {"schema_translate_map": {None: there.schema}}
    with engine_of(here, execution_options=options).begin() as connection:
        add(example, connection, one := case(example, {"ki67": "1"}))
        assert patients_in(example, connection, example.database.tumor.c.ki67 == "1") == [one]
    assert len(there.cases()) == 2


def test_misuse_is_named(example, naaccr, new_database, engine_of, connection):
    engine, write = engine_of(new_database()), example.database.write
    assert "engine.begin()" in str(refused(TypeError, write, engine, root_of(example), []))
    assert "this package's" in str(refused(TypeError, add, example, connection, naaccr.Patient()))
    with engine.connect() as empty:
        assert "no table patient" in str(refused(example.WriteError, add, example, empty))
