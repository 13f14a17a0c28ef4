import gzip
import json

import pytest
from lxml import etree

from naaccr_codegen.engine.resources import DICTIONARIES
from tests.support import NAMESPACE, data_xml, item, item_def, run, snapshot, write_dictionary

NEXT_URI = "http://example.org/naaccr-codegen/example-next.xml"


def items(**values):
    return "".join(item(item_id, value) for item_id, value in values.items())


def patient(*tumors, **values):
    inner = "".join(f"\n<Tumor>{items(**tumor)}</Tumor>" for tumor in tumors)
    return f"<Patient>{items(**values)}{inner}</Patient>"


def records(path):
    """The items of the root, and of each patient and tumor, in the file's order."""
    levels = (f"{{{NAMESPACE}}}{name}" for name in ("NaaccrData", "Patient", "Tumor"))
    return [
        {i.get("naaccrId"): i.text for i in element.iterchildren(f"{{{NAMESPACE}}}Item")}
        for element in etree.parse(path).iter(*levels)
    ]


def errors(*arguments):
    lines = run("validate", *arguments, "--format", "json").stdout.splitlines()
    return [(f["code"], f["item"]) for f in map(json.loads, lines)]


@pytest.fixture
def migrate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(body, *arguments, to="example-next", links=None, out="out.xml", **header):
        (tmp_path / "in.xml").write_text(data_xml(body, **header))
        if links is not None:
            (tmp_path / "map.csv").write_bytes(links.encode() if isinstance(links, str) else links)
            arguments += ("--map", "map.csv")
        return run("migrate", "in.xml", out, "--to", to, *arguments)

    return command


def test_ids_dates_parents_and_the_version_follow_the_diff(migrate, tmp_path):
    tumor = {"dateRegionalLymphNodeDissection": "20240301", "pathDateSpecCollect2": "202403"}
    body = items(naaccrRecordVersion=900) + patient(tumor, {}, dateOfLastCancerStatus="2023")
    result = migrate(body)
    assert result.exit_code == 0, result.output
    moved = {"dateOfLastCancerStatus": "2023"}
    assert records("out.xml") == [
        {"recordType": "A", "naaccrRecordVersion": "910"},
        {},
        {"dateRegionalLNDissection": "20240301", "pathDateSpecCollect2": "2024-03", **moved},
        moved,
    ]
    assert "changed: 4 values" in result.stdout
    assert errors("out.xml") == []
    assert sorted(snapshot(tmp_path)) == ["in.xml", "out.xml"]


def test_retired_items_are_kept_and_a_likely_link_is_only_pointed_out(migrate):
    result = migrate(patient(sex=2, race2=88))
    assert records("out.xml")[1] == {"sex": "2", "race2": "88"}
    assert "sexAssignedAtBirth may take the place of sex" in result.stdout
    assert "place of race2" not in result.stdout
    assert errors("out.xml", "-u", "out-naaccr-dictionary.xml") == []
    assert run("lint", "out-naaccr-dictionary.xml", "--base", "example-next").exit_code == 0


def test_dropping_says_what_went(migrate, tmp_path):
    result = migrate(patient(sex=2, race1="01"), "--drop-retired")
    assert records("out.xml")[1] == {"race1": "01"}
    assert "1  sex: retired and dropped" in result.stdout
    assert not (tmp_path / "out-naaccr-dictionary.xml").exists()


def test_the_way_back_takes_kept_items_home(migrate):
    before = patient({"pathDateSpecCollect2": "20240301"}, sex=2, dateOfLastCancerStatus="2023")
    migrate(items(recordType="A", naaccrRecordVersion=900) + before)
    user = "-u", "out-naaccr-dictionary.xml"
    result = run("migrate", "out.xml", "back.xml", "--to", "example", *user)
    assert result.exit_code == 0, result.output
    assert records("back.xml") == records("in.xml")


def test_tumors_that_disagree_keep_their_own_values(migrate):
    day = "dateOfLastCancerStatus"
    body = patient({day: 2020}, {day: 2021}) + "\n" + patient({day: 2022}, {}, {day: 2022})
    result = migrate(body, to="example", uri=NEXT_URI)
    assert records("out.xml")[1:] == [{}, {day: "2020"}, {day: "2021"}, {day: "2022"}, {}, {}, {}]
    assert result.exit_code == 1
    assert "in.xml:3: error not-moved" in result.stderr
    assert f"2  {day}: wrong-parent" in result.stdout


def test_a_value_for_tumors_stays_with_a_patient_who_has_none(migrate):
    result = migrate(patient(dateOfLastCancerStatus="2023"))
    assert records("out.xml")[1] == {"dateOfLastCancerStatus": "2023"}
    assert "this patient has no tumor" in result.stderr


@pytest.mark.parametrize(
    ("old", "new", "body", "expected"),
    [
        ("NaaccrData", "Tumor", items(myItem=1) + patient({}, {}), [None, None, "1", "1"]),
        ("NaaccrData", "Patient", items(myItem=1), ["1"]),
        ("Tumor", "NaaccrData", patient({"myItem": 1}) * 2, ["1", None, None, None, None]),
        ("Patient", "NaaccrData", patient(myItem=1) + patient(myItem=2), [None, "1", "2"]),
    ],
)
def test_moves_to_and_from_the_root(migrate, tmp_path, old, new, body, expected):
    was = write_dictionary(tmp_path / "was.xml", item_def(parentXmlElement=old))
    now = write_dictionary(tmp_path / "now.xml", item_def(parentXmlElement=new))
    migrate(body, "-d", "example", "-u", was, "--to-user-dictionary", now)
    assert [record.get("myItem") for record in records("out.xml")] == expected


def test_what_is_no_longer_valid_is_counted_apart_and_never_mended(migrate):
    tumor = {"tumorRecordNumber": "01", "ajccTnmClinT": "x" * 13, "primarySite": "C5099"}
    result = migrate(patient(tumor | {"addrAtDxCity": "Oslo"}), record_type="I")
    assert records("out.xml")[2] == tumor | {"addrAtDxCity": "Oslo"}
    assert result.exit_code == 1
    assert result.stdout.partition("no longer valid: 3 values\n")[2].split("\n")[:3] == [
        "  1  ajccTnmClinT: too-long",
        "  1  tumorRecordNumber: too-short",
        "  1  addrAtDxCity: wrong-record-type",
    ]
    assert "Oslo" not in result.output


def test_unknown_items_extensions_and_late_root_items_survive(migrate):
    extension = '<x:a xmlns:x="urn:x">1</x:a>'
    body = f"<Patient>{items(nope=7, race1='01')}{item('race1', '02')}{extension}</Patient>"
    migrate(body + items(registryId="0000000001"), attributes='userDictionaryUri="urn:theirs"')
    text = etree.tostring(etree.parse("out.xml")).decode()
    for kept in (item("nope", 7), item("race1", "01"), item("race1", "02"), extension):
        assert kept in text
    assert records("out.xml")[0]["registryId"] == "0000000001"
    assert 'userDictionaryUri="urn:theirs"' in text


def test_user_dictionaries_go_along(migrate):
    user = "-u", DICTIONARIES / "example-user.xml"
    uri = 'userDictionaryUri="http://example.org/naaccr-codegen/example-user.xml"'
    assert migrate(patient(exampleStudyId="A1"), *user, attributes=uri).exit_code == 0
    assert errors("out.xml", *user) == []


def test_the_items_of_a_clashing_user_dictionary_are_kept_under_free_numbers(migrate, tmp_path):
    user = write_dictionary(tmp_path / "user.xml", item_def(number=344))
    result = migrate(patient({"myItem": "a"}), "-d", "example", "-u", user, "--drop-retired")
    assert result.exit_code == 0, result.output
    assert records("out.xml")[2] == {"myItem": "a"}
    assert errors("out.xml", "-u", "out-naaccr-dictionary.xml") == []


SEX_MAP = (
    "old id,new id,old code,new code\nsex,sexAssignedAtBirth,1,1\nsex,sexAssignedAtBirth,3,9\n"
)


@pytest.mark.parametrize(
    "links",
    [
        SEX_MAP,
        ("Our map\r\n\r\n" + SEX_MAP.replace(",", ";").replace("old id", "Old_ID")).encode(
            "utf-16"
        ),
    ],
)
def test_a_map_moves_the_codes_that_it_lists(migrate, links):
    result = migrate(patient(sex=1) + patient(sex=3) + patient(sex=4), links=links)
    new = "sexAssignedAtBirth"
    assert records("out.xml")[1:] == [{new: "1"}, {new: "9"}, {"sex": "4"}]
    assert "some values of sex are not in the map" in result.stdout


def test_a_map_of_ids_alone_moves_every_value(migrate):
    migrate(patient(sex=4), links="old,new\nsex,sexAssignedAtBirth\n")
    assert records("out.xml")[1] == {"sexAssignedAtBirth": "4"}


@pytest.mark.parametrize(
    ("links", "cause"),
    [
        (SEX_MAP + "sex,sexAssignedAtBrith,2,2", "map.csv:4: the new dictionary has no item"),
        (SEX_MAP + "sex,sexAssignedAtBirth,3,2", "map.csv:4: an earlier row gives"),
        (SEX_MAP + "sex,race1,2,02", "map.csv:4: an earlier row sends"),
        (SEX_MAP + "sex,sexAssignedAtBirth,2", "map.csv:4: give both"),
        (SEX_MAP + "race2,race1,01,1", "map.csv:4: the new code is not valid"),
        (SEX_MAP + "nameLast,causeOfDeath", "map.csv:4: nameLast identifies patients"),
        (SEX_MAP + "recordType,recordType,A,I", "map.csv:4: recordType is about the file"),
        (SEX_MAP.replace("code", "cdoe"), "map.csv:1: cannot use the column"),
        ("old,new\nsex,sexAssignedAtBirth,1,2", "map.csv:2: a cell of this row has no heading"),
        ("sex,sexAssignedAtBirth", "map.csv:1: found no header row"),
    ],
)
def test_a_faulty_map_writes_nothing(migrate, tmp_path, links, cause):
    result = migrate(patient(sex=1), links=links)
    assert result.exit_code == 2
    assert cause in result.stderr
    assert sorted(snapshot(tmp_path)) == ["in.xml", "map.csv"]


def test_bad_input_and_bad_targets_leave_all_as_it_was(migrate, tmp_path):
    migrate(patient(sex=1))
    before = snapshot(tmp_path) | {"in.xml": None}
    assert migrate(patient(race2=88) + "<Patient>").exit_code == 2
    assert migrate(patient(race2=88), out="in.xml").exit_code == 2
    assert migrate(patient(race2=88), out="out.txt").exit_code == 2
    assert snapshot(tmp_path) | {"in.xml": None} == before


def test_tables_go_in_and_out(migrate):
    migrate(patient({"primarySite": "C509"}, patientIdNumber="00000001", sex=2), out="out.csv")
    user = "-u", "out-naaccr-dictionary.xml"
    assert errors("out.csv", *user) == []
    assert run("migrate", "out.csv", "back.xml", "--to", "example", *user).exit_code == 0
    assert records("back.xml")[1:] == records("in.xml")[1:]


def test_a_table_without_a_record_type_gives_valid_xml(migrate, tmp_path):
    (tmp_path / "in.csv").write_text("patientIdNumber,nameLast\n00000001,Lee\n")
    result = run("migrate", "in.csv", "out.xml", "-d", "example", "--to", "example-next")
    assert "assumed-record-type" in result.stderr
    assert records("out.xml")[0]["recordType"] == "C"
    assert errors("out.xml") == []


def test_the_version_18_sample_reaches_26_with_every_value(shared, dictionaries, tmp_path):
    source = shared / "naaccr" / "samples" / "naaccr-xml-sample-v180-abstract-1000.xml.gz"
    where = "--dictionary-path", dictionaries
    result = run("migrate", source, tmp_path / "out.xml", "--to", 26, *where)
    assert result.exit_code == 0, result.output
    assert errors(tmp_path / "out.xml", "-u", tmp_path / "out-naaccr-dictionary.xml", *where) == []
    with gzip.open(source) as stream:
        assert records(tmp_path / "out.xml")[1:] == records(stream)[1:]


@pytest.mark.parametrize(("old", "new"), [("14", "26"), ("18", "21"), ("26", "16"), ("21", "18")])
def test_no_value_is_lost_between_official_versions(dictionaries, tmp_path, old, new):
    where = "--dictionary-path", dictionaries
    run("sample", old, tmp_path / "in.xml", "--patients", 30, *where)
    result = run("migrate", tmp_path / "in.xml", tmp_path / "out.xml", "--to", new, *where)

    def distinct(name):
        values = (v for record in records(tmp_path / name)[1:] for v in record.values())
        return {value.replace("-", "") for value in values}

    assert distinct("out.xml") == distinct("in.xml")
    found = errors(tmp_path / "out.xml", "-u", tmp_path / "out-naaccr-dictionary.xml", *where)
    assert f"no longer valid: {len(found)} value" in result.stdout


def test_a_time_gets_no_made_up_offset_and_default_items_stay_defined(migrate, dictionaries):
    where = "--dictionary-path", dictionaries
    uri = f"{NAMESPACE}/naaccr-dictionary-180.xml"
    body = patient({"pathDateSpecCollect1": "20240301093000", "stateRequestorItems": "x"}, sex=1)
    assert "pathDateSpecCollect1: bad-type" in migrate(body, *where, to=26, uri=uri).stdout
    assert records("out.xml")[2]["pathDateSpecCollect1"] == "2024-03-01T09:30:00"
    migrate(patient({"stateRequestorItems": "x", "seerRecordNumber": "01"}), *where, to=21, uri=uri)
    assert errors("out.xml", "-u", "out-naaccr-dictionary.xml", *where) == []
