"""`--append`, `--replace` and `--set`."""

import random
import sqlite3
from contextlib import closing

import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.targets import sql
from tests.data_commands.helpers import (
    as_xml,
    content_of,
    convert,
    patient,
    refusal,
    save,
    save_xml,
    tumor,
)
from tests.support import EXAMPLE_DATA, data_xml, item, run

NEXT_URI = "http://example.org/naaccr-codegen/example-next.xml"


def keyed(number, facility="A", **items):
    return {"tumorRecordNumber": f"{number:02}", "reportingFacility": facility, **items}


def case(number, *tumors, **items):
    return {"patientIdNumber": f"{number:08}", **items}, list(tumors)


class Registry:
    def __init__(self, folder):
        self.folder, self.path = folder, folder / "registry.sqlite"

    def file(self, cases, name="in.xml", record_type="A"):
        patients = (patient(*(tumor(**t) for t in tumors), **own) for own, tumors in cases)
        return save_xml(self.folder / name, *patients, record_type=record_type)

    def take(self, cases, *options, record_type="A", status=0):
        source = self.file(cases, record_type=record_type)
        return convert(source, self.path, *(options or ["--replace"]), status=status)

    def cases(self):
        return as_xml(self.path)[1]

    def query(self, text):
        with closing(sqlite3.connect(self.path)) as database, database:
            return database.execute(text).fetchall()

    def dump(self):
        with closing(sqlite3.connect(self.path)) as database:
            return list(database.iterdump())


@pytest.fixture(params=["one table", "overflow tables"])
def registry(tmp_path, request, monkeypatch):
    if request.param == "overflow tables":
        monkeypatch.setitem(vars(sql.SQLITE), "max_columns", 9)
    return Registry(tmp_path)


def test_append_warns_of_a_key_that_is_there(registry):
    assert "already-stored" not in registry.take([case(1, keyed(1))], "--append")
    said = registry.take(
        [case(1, keyed(2), keyed(1)), case(1, keyed(1, "B")), case(2, {})], "--append"
    )
    assert said.count("warning already-stored:") == 1
    assert "tumor_key 1 has this tumor's key" in said
    assert "[patient 1, tumor 2, id 00000001]" in said
    assert "did not look for 1 tumor" in said
    assert registry.query("SELECT count(*) FROM tumor") == [(5,)]


@pytest.mark.parametrize("option", ["--append", "--replace"])
def test_another_version_is_refused(registry, option):
    registry.take([case(1, keyed(1))])
    before, later = (
        registry.dump(),
        save(registry.folder / "b.xml", data_xml(patient(), uri=NEXT_URI)),
    )
    for sources in ([later], [later, registry.folder / "in.xml"]):
        said = " ".join(refusal("convert", *sources, registry.path, option).split())
        assert "it holds version 900, and the data is version" in said
        assert ("`migrate`" in said, "upgrade script" in said) == (True, True)
    assert registry.dump() == before
    registry.query("DELETE FROM patient")
    assert "dateOfLastCancerStatus in another table" in refusal(
        "convert", later, registry.path, option
    )


def test_a_tumor_and_its_patient_s_items_take_the_place_of_the_stored(registry):
    first = keyed(1, primarySite="C509", laterality="1", textRemarks="old")
    registry.take([case(1, first, keyed(2), nameLast="Abel", race1="01"), case(2, keyed(1))])
    registry.query("ALTER TABLE tumor ADD ours text")
    registry.query("UPDATE tumor SET ours = 'x'")
    modified = keyed(1, primarySite="C504")
    said = registry.take([case(1, modified, keyed(3), nameLast="Able")], record_type="M")
    assert "replaced 1 tumor, and added 1" in said
    assert "cleared 3 stored values that the new records lack" in said
    rows = [(1, 1, "x"), (2, 1, "x"), (3, 2, "x"), (4, 1, None)]
    assert registry.query("SELECT tumor_key, patient_key, ours FROM tumor") == rows
    registry.query("UPDATE tumor SET ours = NULL")
    expected = case(1, modified, keyed(2), keyed(3), nameLast="Able")
    assert registry.cases() == [expected, case(2, keyed(1))]


def test_a_new_tumor_joins_its_patient_but_not_another_hospital_s(registry):
    registry.take([case(1, keyed(1), nameLast="Abel")])
    registry.take([case(1, keyed(1, "B"), nameLast="Baker"), case(1, keyed(2), nameLast="Abel")])
    assert registry.cases() == [
        case(1, keyed(1), keyed(2), nameLast="Abel"),
        case(1, keyed(1, "B"), nameLast="Baker"),
    ]


@pytest.mark.parametrize(
    ("cases", "record_type", "cause", "count"),
    [
        ([case(1, {"tumorRecordNumber": "01"})], "A", "the key lacks reportingFacility", 1),
        (
            [case(1, keyed(1, ki67="1")), case(1, keyed(1, ki67="2"))],
            "A",
            "2 tumors of the data",
            2,
        ),
        ([case(1)], "A", "has no tumor, and so no key", 1),
        ([case(2, keyed(1, ki67="1"))], "A", "the database has this key more than once", 1),
        ([case(1, keyed(1))], "I", "the stored case is of record type A", 1),
        ([case(1, keyed(2))], "C", "the stored case is of record type A", 1),
    ],
)
def test_a_doubtful_key_changes_nothing(registry, cases, record_type, cause, count):
    registry.take([case(1, keyed(1), nameLast="Abel"), *[case(2, keyed(1))] * 2], "--append")
    before = registry.dump()
    said = registry.take(cases, record_type=record_type, status=1)
    assert (cause in said, said.count("error not-written:")) == (True, count)
    assert registry.dump() == before


def test_a_shifted_row_replaces_nothing(registry):
    registry.take([case(2, keyed(1, laterality="1", primarySite="C509"))])
    before, head = (
        registry.dump(),
        "reportingFacility,patientIdNumber,tumorRecordNumber,laterality,primarySite",
    )
    source = save(registry.folder / "a.csv", f"{head}\nA,,01,1,C509\nA,00000002,01,C504\n")
    said = convert(source, registry.path, "--replace", "-d", "example", status=1)
    assert ("may belong to other items" in said, registry.dump()) == (True, before)


def test_two_patients_that_disagree_do_not_take_one_row_in_silence(registry):
    said = registry.take([case(1, keyed(1), nameLast="Abel"), case(1, keyed(2), nameLast="Baker")])
    assert registry.cases() == [
        case(1, keyed(1), nameLast="Abel"),
        case(1, keyed(2), nameLast="Baker"),
    ]
    assert "repeated-patient" in said
    registry.take([case(2, keyed(1), keyed(2))])
    said = registry.take([case(2, keyed(1), sex="1"), case(2, keyed(2), sex="2")], status=1)
    assert "stored patient twice, with different items" in said


@pytest.mark.parametrize("order", [1, -1])
def test_of_an_abstract_and_its_modification_the_modification_counts(registry, order):
    abstract = case(1, keyed(1, primarySite="C509"), keyed(2), nameLast="Abel")
    modified = case(1, keyed(1, primarySite="C504"), nameLast="Able")
    files = [registry.file([abstract], "a.xml"), registry.file([modified], "m.xml", "M")]
    assert run("convert", *files[::order], registry.path, "--replace").exit_code == 0
    assert registry.cases() == [case(1, keyed(2), keyed(1, primarySite="C504"), nameLast="Able")]


def test_items_that_are_left_out_keep_their_stored_values(registry):
    registry.take([case(1, keyed(1), nameLast="Abel", sex="1")])
    registry.take(
        [case(1, keyed(1), nameLast="Baker", sex="2")], "--replace", "--exclude", "nameLast"
    )
    assert registry.cases() == [case(1, keyed(1), nameLast="Abel", sex="2")]


def test_a_key_of_your_own(registry):
    options = "--replace", "--key", "medicalRecordNumber,60"
    registry.take([case(1, keyed(1, medicalRecordNumber="X"))], *options)
    registry.take([case(2, keyed(1, "B", medicalRecordNumber="X"))], *options)
    assert registry.cases() == [case(2, keyed(1, "B", medicalRecordNumber="X"))]


def test_a_deleted_row_s_key_is_not_given_to_another(registry):
    registry.take([case(1, keyed(1)), case(2, keyed(1))])
    registry.query("CREATE TABLE notes (t REFERENCES Tumor, p REFERENCES patient (patient_key))")
    registry.query("INSERT INTO notes VALUES (2, 2), ('none', NULL)")
    for name in registry.query("SELECT name FROM sqlite_master WHERE rootpage AND type = 'table'"):
        if level := {"p": "patient", "t": "tumor"}.get(name[0][0]):
            registry.query(f"DELETE FROM {name[0]} WHERE {level}_key = 2")
    registry.take([case(3, keyed(1))])
    assert registry.query("SELECT patient_key, tumor_key FROM tumor") == [(1, 1), (3, 3)]


def test_a_new_name_for_other_tumors_is_told(registry):
    registry.take(
        [case(1, keyed(1), keyed(1, "B")), case(2, keyed(1)), case(3, keyed(1), keyed(2))]
    )
    again = [case(2, keyed(1), nameLast="Carr"), case(3, keyed(1), sex="1")]
    said = registry.take([case(1, keyed(1, "B"), nameLast="Bell"), *again])
    assert "1 stored patient with other tumors got another id, name or identifier" in said
    assert "one person: patient_key 1\n" in said


def test_names_are_not_erased_where_no_record_type_is_stored(registry):
    registry.take([case(1, keyed(1), nameLast="Abel"), case(2, keyed(1, textRemarks="x"))])
    registry.take([case(3, keyed(1))])
    registry.query('UPDATE patient SET "recordType" = NULL')
    before = registry.cases()
    sent = [case(1, keyed(2)), case(2, keyed(1)), case(3, keyed(1), sex="1")]
    assert registry.take(sent, record_type="I", status=1).count("of a fuller record type") == 2
    registry.query('UPDATE patient SET "recordType" = NULL')
    assert registry.cases() == [*before[:2], sent[2]]


def test_an_unknown_item_does_not_overwrite_a_column_of_yours(registry):
    registry.take([case(1, keyed(1, reviewer="ours"), keyed(2))], status=1)
    sent = case(1, keyed(1, reviewer="theirs"), keyed(2, reviewer="theirs"))
    assert registry.take([sent], status=1).count("its stored value stays") == 1
    registry.take([case(1, keyed(1))])
    table = registry.query("SELECT name FROM sqlite_master WHERE sql LIKE '%reviewer%'")[0][0]
    assert registry.query(f"SELECT reviewer FROM {table}") == [("ours",), ("theirs",)]


@pytest.mark.parametrize(
    ("patient_id", "number"), [("1", "01"), ("00000001 ", "02"), ("00000001", "1")]
)
def test_a_key_that_lost_its_zeros_makes_no_second_case(registry, patient_id, number):
    registry.take([case(1, keyed(1))])
    before = registry.dump()
    sent = {"patientIdNumber": patient_id}, [keyed(1) | {"tumorRecordNumber": number}]
    assert "but for zeros or spaces" in registry.take([sent], status=1)
    assert registry.dump() == before


def test_where_tells_of_the_modifications_that_it_leaves_out(registry):
    files = [
        registry.file([case(1, keyed(1, primarySite=site))], f"{kind}.xml", kind)
        for kind, site in (("A", "C509"), ("M", "C504"))
    ]
    for site, count in (("C509", 1), ("C504", 0)):
        done = run("convert", *files, registry.path, "--replace", "--where", f"primarySite={site}")
        assert done.output.count("--where left out 1 tumor of record type M") == count


def test_a_column_of_yours_can_be_excluded(registry):
    registry.take([case(1, keyed(1))])
    registry.query("ALTER TABLE tumor ADD photo blob DEFAULT x'ff00'")
    copy, source = registry.folder / "copy.sqlite", registry.folder / "in.xml"
    assert "photo" in refusal("convert", registry.path, copy)
    assert "the rows have new keys" in convert(registry.path, copy, "--exclude", "photo")
    assert as_xml(copy)[1] == [case(1, keyed(1))]
    assert run("compare", registry.path, source).exit_code == 1
    assert run("compare", registry.path, source, "--exclude", "photo").exit_code == 0
    both = run("convert", registry.path, source, registry.folder / "a.csv", "--exclude", "photo")
    assert (both.exit_code, "photo" in (registry.folder / "a.csv").read_text()) == (0, False)


def test_a_failure_replaces_nothing(registry):
    registry.take([case(1, keyed(1)), case(2, keyed(1))])
    registry.query(
        "CREATE TRIGGER no BEFORE INSERT ON tumor BEGIN SELECT RAISE(ABORT, 'not now'); END"
    )
    before = registry.dump()
    source = registry.file([case(1, keyed(1, ki67="1")), case(3, keyed(1))])
    assert "not now" in refusal("convert", source, registry.path, "--replace")
    assert registry.dump() == before


@pytest.mark.parametrize("seed", range(6))
def test_replacing_twice_equals_replacing_once(registry, seed):
    draw, latest = random.Random(seed), {}
    for round_ in range(4):
        cases = []
        for number in [*draw.sample(range(12), 7), draw.randrange(12)]:
            sites = [{"primarySite": f"C50{draw.randrange(9)}"}, {"ki67": "1.0"}]
            numbers = draw.sample([1, 2, 3], draw.randint(1, 2))
            tumors = (keyed(n, draw.choice("AAB"), **draw.choice(sites)) for n in numbers)
            cases.append(case(number, *tumors, race1=f"0{round_}"))
        source = registry.file(cases, record_type=draw.choice("AM"))
        run("convert", source, registry.path, "--replace")
        once = registry.dump()
        run("convert", source, registry.path, "--replace")
        assert registry.dump() == once
        sent = by_key(cases)
        latest |= {key: each for key, each in sent if [k for k, _ in sent].count(key) == 1}
        assert sorted(by_key(registry.cases())) == sorted(latest.items())


def by_key(cases):
    return [
        ((own["patientIdNumber"], each["reportingFacility"], each["tumorRecordNumber"]), each)
        for own, tumors in cases
        for each in tumors
    ]


def test_a_replacement_reads_only_the_patients_that_it_names(tmp_path, monkeypatch):
    """SQLite's own count of steps, which is no timing."""
    steps, connect = [], sqlite3.connect

    def counting(*arguments, **options):
        database = connect(*arguments, **options)
        database.set_progress_handler(lambda: steps.append(1), 100)
        return database

    counts = []
    for size in (10, 1000):
        (tmp_path / str(size)).mkdir()
        (registry := Registry(tmp_path / str(size))).take([case(n, keyed(1)) for n in range(size)])
        with monkeypatch.context() as patch:
            patch.setattr(sqlite3, "connect", counting)
            registry.take([case(n, keyed(1, ki67="1")) for n in range(5)])
        counts.append(len(steps))
        steps.clear()
    assert 0 < counts[1] <= counts[0] + 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("a.csv", "--replace"), "--replace adds to a SQLite database"),
        (("a.db", "--key", "sex"), "--key goes with --append or --replace"),
        (("a.db", "--replace", "--key", "sxe"), "did you mean sex"),
        (("a.db", "--replace", "--key", "recordType"), "cannot identify a tumor"),
        (("a.db", "--replace", "--exclude", "reportingFacility"), "which the options leave out"),
        (("a.db", "--table-prefix", "A; --"), "small letters"),
        (("a.xml", "--set", "registryId"), "an equals sign"),
        (("a.xml", "--set", "registryId=42"), "too-short"),
        (("a.xml", "--set", "registry=0000000042"), "did you mean registryId"),
        (("a.xml", "--set", "sex=1", "--set", "220=2"), "two values"),
        (("a.xml", "--set", "recordType=I"), "--record-type"),
        (("a.xml", "--set", "nameLast=Lee", "--record-type", "I"), "wrong-record-type"),
        (("a.csv", "--set", "sex=1", "--items", "race1"), "left out"),
    ],
)
def test_bad_options_write_nothing(tmp_path, options, cause):
    assert cause in refusal("convert", EXAMPLE_DATA, tmp_path / options[0], *options[1:])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["out.xml", "out.parquet", "out.sqlite"])
def test_a_registry_stamps_its_id_on_the_files_that_it_merges(tmp_path, name):
    sources = [
        save_xml(tmp_path / f"{at}.xml", root, patient(tumor(), tumor(laterality=1), race1="01"))
        for at, root in enumerate([item("registryId", "0000000001"), item("registryId", "bad"), ""])
    ]
    stamps = {"registryId": "0000000042", "reportingFacility": "F", "race1": "", "20": "00000007"}
    done = naaccr_codegen.convert(sources[:2], tmp_path / name, set=stamps)
    assert (done.errors, "--set replaced 2 other values of race1" in done.summary) == ([], True)
    naaccr_codegen.convert(sources, tmp_path / name, set=stamps)
    root, patients = as_xml(tmp_path / name) if name != "out.xml" else content_of(tmp_path / name)
    assert root["registryId"] == "0000000042"
    assert patients[0][0] == {"patientIdNumber": "00000007"}
    tumors = [each for _, own in patients for each in own]
    assert tumors == [{"reportingFacility": "F"}, {"reportingFacility": "F", "laterality": "1"}] * 3


def test_where_sees_the_old_value_and_a_code_is_checked(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(sex=1), patient(sex=2))
    said = convert(source, tmp_path / "b.xml", "--where", "sex=1", "--set", "sex=7", "--codebook")
    assert content_of(tmp_path / "b.xml")[1] == [({"sex": "7"}, [])]
    assert "warning unlisted-code: --set: sex is not in its code list" in said
