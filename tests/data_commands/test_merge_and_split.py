import csv
import os
import re
from collections import Counter

import pytest

from naaccr_codegen import read_table
from tests.data_commands.helpers import (
    content_of,
    convert,
    faults,
    patient,
    refusal,
    save,
    save_xml,
    tumor,
)
from tests.support import EXAMPLE_DATA, data_xml, item, outside, run, snapshot

USER = 'userDictionaryUri="http://example.org/naaccr-codegen/example-user.xml"'
NEXT = "http://example.org/naaccr-codegen/example-next.xml"


def case(number, *sites, **items):
    tumors = (tumor(primarySite=site) for site in sites)
    return patient(*tumors, patientIdNumber=f"{number:08}", **items)


def merged(*arguments):
    result = run("convert", *arguments)
    assert result.exit_code == 0, result.stderr
    return result.stderr


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return [{k: v for k, v in row.items() if v} for row in csv.DictReader(stream)]


def test_files_folders_and_patterns_become_one_file(tmp_path):
    one = save_xml(tmp_path / "in/a.xml", case(1, "C509"), case(2, "C619"), case(2, "C619"))
    save(tmp_path / "in/notes.txt", "Nothing")
    save_xml(tmp_path / "b1.xml", case(1, "C189", exampleStudyId="S"), attributes=USER)
    save(tmp_path / "b2.csv", "10,50,20,400\nA,900,00000001,C349\n")
    said = merged(tmp_path / "in", tmp_path / "b?.*", one, target := tmp_path / "out.xml")
    assert "1 patient id in more than one input" in said
    assert "passed over" in said
    assert "named twice" in said
    patients = content_of(target)[1]
    assert [ts[0]["primarySite"] for _, ts in patients] == ["C509", "C619", "C619", "C189", "C349"]
    assert patients[3][0]["exampleStudyId"] == "S"
    assert {code for _, code, _ in faults(target)} == {"repeated-patient"}
    merged(one, tmp_path / "b2.csv", target, "--group")
    assert [len(tumors) for _, tumors in content_of(target)[1]] == [2, 2]
    assert "no file matches" in refusal("convert", tmp_path / "z*.xml", target)
    assert "same file" in refusal("convert", tmp_path / "in", one)


@pytest.fixture
def unlike(tmp_path):
    first = item("registryId", "0000000001") + case(1, "C509", sex="1", nameLast="Lee")
    second = item("registryId", "0000000002") + case(2, "C619", sexAssignedAtBirth="2")
    return (
        save(tmp_path / "a.xml", data_xml(first)),
        save(tmp_path / "b.xml", data_xml(second, "I", uri=NEXT)),
        save(tmp_path / "c.xml", data_xml(case(3, "C189"), "I")),
    )


def test_a_table_takes_other_roots_and_versions(unlike, tmp_path):
    merged(*unlike, target := tmp_path / "out.csv")
    a, b, c = rows_of(target)
    assert a == {
        "recordType": "A",
        "naaccrRecordVersion": "900",
        "registryId": "0000000001",
        "patientIdNumber": "00000001",
        "sex": "1",
        "nameLast": "Lee",
        "primarySite": "C509",
    }
    assert b == {
        "recordType": "I",
        "naaccrRecordVersion": "910",
        "registryId": "0000000002",
        "patientIdNumber": "00000002",
        "sexAssignedAtBirth": "2",
        "primarySite": "C619",
    }
    assert (c["recordType"], "registryId" in c) == ("I", False)
    merged(*unlike, target, "--where", "registryId=0000000002", "--record-type", "I")
    assert rows_of(target) == [b]


def test_xml_says_which_files_differ_in_what(unlike, tmp_path):
    said = refusal("convert", *unlike, tmp_path / "out.xml")
    assert re.search(r"b\.xml is version 910, and \S+a\.xml is 900.*migrate", said)
    assert re.search(r"c\.xml differs from \S+a\.xml in recordType, registryId", said)
    assert not (tmp_path / "out.xml").exists()


def test_a_later_root_s_extension_is_not_lost_in_silence(tmp_path):
    first = save_xml(tmp_path / "a.xml", case(1))
    second = save_xml(tmp_path / "b.xml", '<x:a xmlns:x="urn:x"/>', case(2))
    result = run("convert", first, second, tmp_path / "out.xml")
    assert (result.exit_code, "b.xml:1: error not-written" in result.stderr) == (1, True)


def test_split_by_a_tumor_item(tmp_path):
    source = save_xml(tmp_path / "a.xml", case(1, "C509", "C619", "C509"), case(2, "C619"), case(3))
    said = convert(source, tmp_path / "new/{}/cases.xml", "--split-by", "primarySite")
    parts = {path.parent.name: content_of(path)[1] for path in tmp_path.glob("new/*/cases.xml")}
    shape = {k: [(p["patientIdNumber"][-1], len(ts)) for p, ts in v] for k, v in parts.items()}
    assert shape == {"C509": [("1", 2)], "C619": [("1", 1), ("2", 1)], "unset": [("3", 0)]}
    assert "3 parts" in said


def test_split_by_a_root_item_undoes_a_merge(unlike, tmp_path):
    other = save(tmp_path / "d.xml", unlike[0].read_text().replace("0000000001", "0000000002"))
    merged(unlike[0], other, table := tmp_path / "all.csv")
    convert(table, tmp_path / "r{}.xml", "--split-by", "registryId")
    root, patients = content_of(tmp_path / "r0000000002.xml")
    assert (root["registryId"], patients) == ("0000000002", content_of(other)[1])


def test_values_give_safe_and_distinct_names(tmp_path):
    values = ["../x", "a", "A", "a/b", "a\\b", "NUL", "unset", "x.", "\xe9", "{}"]
    patients = (patient(tumor(ajccTnmClinT=value)) for value in values)
    source = save_xml(tmp_path / "a.xml", *patients, patient(tumor()))
    convert(source, tmp_path / "out/{}.xml", "--split-by", "ajccTnmClinT")
    files = sorted((tmp_path / "out").iterdir())
    assert len({file.name.lower() for file in files}) == 11
    assert all(re.fullmatch(r"(?!NUL\.)[\w~]+\.xml", file.name, re.ASCII) for file in files)
    held = [content_of(file)[1][0][1][0].get("ajccTnmClinT", "") for file in files]
    assert sorted(held) == sorted([*values, ""])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.xml", "out"]


@pytest.mark.skipif(os.name == "nt", reason="needs a limit on open files")
def test_many_parts_need_few_open_files(tmp_path):
    import resource

    source = save_xml(tmp_path / "a.xml", *(case(number) for number in range(1, 202)))
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (100, limits[1]))
    try:
        convert(source, tmp_path / "p{}.csv", "--split-every", 1, "--items", "20")
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert rows_of(tmp_path / "p007.csv") == [{"patientIdNumber": "00000007"}]
    assert "left 201 other files" in convert(source, tmp_path / "p{}.csv", "--split-every", 200)


def test_a_part_that_fails_leaves_all_as_it_was(tmp_path):
    too_long = patient(tumor(textRemarks="x" * 40_000))
    source = save_xml(tmp_path / "a.xml", case(1), too_long)
    save(tmp_path / "p1.xlsx", "earlier")
    before = snapshot(tmp_path)
    for target in ("p{}.xlsx", "new/{}/p.xlsx"):
        assert "too-long" in refusal("convert", source, tmp_path / target, "--split-every", 1)
        assert snapshot(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
def test_a_replaced_part_stays_private(tmp_path):
    (tmp_path / "p1.csv").touch(0o600)
    convert(EXAMPLE_DATA, tmp_path / "p{}.csv", "--split-every", 1)
    assert (tmp_path / "p1.csv").stat().st_mode & 0o777 == 0o600
    assert rows_of(tmp_path / "p1.csv")


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        ("{}.xml", ["--split-by", "nameLast"], "identifies patients"),
        ("b.xml", ["--split-by", "sex"], "must hold {}"),
        ("{}.xml", ["--split-by", "sex", "--split-every", 1], "not both"),
        ("{}.xml", ["--split-every", 5], "same file"),
        ("b.csv", ["--append"], "SQLite"),
    ],
)
def test_refusals(tmp_path, target, options, message):
    source = save(tmp_path / "1.xml", EXAMPLE_DATA.read_bytes())
    assert message in refusal("convert", source, tmp_path / target, *options)
    assert list(tmp_path.iterdir()) == [source]


def test_dataset_xml_is_split_into_folders(tmp_path):
    for _ in range(2):
        convert(EXAMPLE_DATA, tmp_path / "s{}", "--to", "dataset-xml", "--split-every", 1)
    convert(tmp_path / "s2", tmp_path / "b.xml")
    assert content_of(tmp_path / "b.xml")[1] == content_of(EXAMPLE_DATA)[1][1:]


def tumors_in(path):
    root, patients = content_of(path)
    return Counter(frozenset((root | own | t).items()) for own, ts in patients for t in ts)


@pytest.mark.parametrize("path", outside("naaccr/samples/*-10.xml.gz"))
def test_split_and_merge_give_back_every_tumor(path, dictionaries, tmp_path):
    options = "--dictionary-path", dictionaries
    convert(path, tmp_path / "parts/{}.xml", "--split-by", "laterality", *options)
    merged(tmp_path / "parts", tmp_path / "all.xml", "--group", *options)
    assert tumors_in(tmp_path / "all.xml") == tumors_in(path)


@pytest.fixture
def without_registry(tmp_path):
    return save(tmp_path / "a.csv", "10,50,40,20\nI,900,0000000001,00000001\nI,900,,00000002\n")


def test_a_row_without_a_root_item_never_gets_another_row_s(without_registry, tmp_path):
    convert(without_registry, tmp_path / "b.csv", status=1)
    assert [row.get("registryId") for row in rows_of(tmp_path / "b.csv")] == ["0000000001", None]
    convert(without_registry, tmp_path / "b.csv", "--where", "registryId=", status=1)
    assert [row["patientIdNumber"] for row in rows_of(tmp_path / "b.csv")] == ["00000002"]
    convert(without_registry, tmp_path / "r{}.xml", "--split-by", "registryId")
    root, patients = content_of(tmp_path / "runset.xml")
    assert ("registryId" in root, patients) == (False, [({"patientIdNumber": "00000002"}, [])])


def test_splitting_by_a_late_root_item_loses_nothing(tmp_path):
    source = save_xml(tmp_path / "a.xml", case(1), item("registryId", "0000000009"))
    convert(source, tmp_path / "r{}.xml", "--split-by", "registryId", status=1)
    assert content_of(tmp_path / "runset.xml")[0]["registryId"] == "0000000009"


def test_no_part_is_written_under_another_version_s_dictionary(tmp_path):
    source = save(tmp_path / "a.csv", "10,50,20\nI,900,00000001\nI,910,00000002\n")
    options = "--split-by", "naaccrRecordVersion"
    assert "into tables" in refusal("convert", source, tmp_path / "v{}.xml", *options)
    convert(source, tmp_path / "v{}.csv", *options)
    assert rows_of(tmp_path / "v910.csv")[0]["naaccrRecordVersion"] == "910"


def test_merged_xml_states_the_latest_specification(tmp_path):
    first = save(tmp_path / "a.xml", data_xml(case(1)).replace('"1.8"', '"1.7"'))
    merged(first, save(tmp_path / "b.xml", data_xml(case(2))), tmp_path / "c.xml")
    assert 'specificationVersion="1.8"' in (tmp_path / "c.xml").read_text()


def test_xml_takes_inputs_that_differ_only_in_what_is_left_out(unlike, tmp_path):
    merged(unlike[0], unlike[2], tmp_path / "d.xml", "--record-type", "I", "--exclude", "40")
    root, patients = content_of(tmp_path / "d.xml")
    assert root == {"recordType": "I"}
    assert [set(own) - {"sex"} for own, _ in patients] == [{"patientIdNumber"}] * 2


def test_the_root_of_an_input_without_patients_is_not_lost_in_silence(unlike, tmp_path):
    empty = save(tmp_path / "e.xml", data_xml(item("registryId", "0000000005")))
    result = run("convert", empty, unlike[0], tmp_path / "d.csv")
    assert (result.exit_code, "e.xml:1: error not-written" in result.stderr) == (1, True)


def test_a_report_in_the_folder_is_passed_over(tmp_path):
    save_xml(tmp_path / "in/a.xml", case(1))
    run("validate", tmp_path / "in", "--report", tmp_path / "in/findings.xlsx")
    assert "a report of findings" in merged(tmp_path / "in", tmp_path / "b.csv")


def test_a_short_row_cannot_name_a_file(tmp_path):
    source = save(tmp_path / "a.csv", "patientIdNumber,ajccTnmClinT,nameLast\n00000001,SMITH\n")
    options = "-d", "example", "--split-by", "ajccTnmClinT"
    said = refusal("convert", source, tmp_path / "{}.csv", *options)
    assert "the row on line 2 does not fit its columns" in said
    assert "SMITH" not in said
    assert list(snapshot(tmp_path)) == ["a.csv"]


@pytest.fixture
def two_versions(tmp_path):
    """Only the later version takes the city to identify patients."""
    body = patient(tumor(addrAtDxCity="Oslo", laterality="1"))
    old, new = data_xml(body), data_xml(body, uri=NEXT)
    return save(tmp_path / "old.xml", old), save(tmp_path / "new.xml", new)


@pytest.mark.parametrize("order", [1, -1])
def test_an_item_that_identifies_in_any_input_stays_out_of_type_i(two_versions, tmp_path, order):
    merged(*two_versions[::order], target := tmp_path / "out.csv", "--record-type", "I")
    assert [row["laterality"] for row in rows_of(target)] == ["1", "1"]
    assert "Oslo" not in target.read_text(encoding="utf-8")


@pytest.mark.parametrize("order", [1, -1])
def test_the_latest_version_defines_a_shared_column(two_versions, order):
    schema = read_table(two_versions[::order]).schema
    assert schema.field("causeOfDeath").metadata[b"naaccrName"] == b"Underlying Cause of Death"


def test_a_row_s_own_root_value_outlasts_a_merge(tmp_path):
    heading = "naaccrRecordVersion,registryId,patientIdNumber\n"
    one = save(tmp_path / "a.csv", f"{heading}900,0000000001,00000001\n900,0000000002,00000002\n")
    other = save(tmp_path / "b.csv", f"{heading}900,0000000003,00000003\n")
    assert run("convert", one, other, target := tmp_path / "out.csv").exit_code == 1
    assert [row["registryId"][-1] for row in rows_of(target)] == ["1", "2", "3"]
