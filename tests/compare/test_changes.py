"""What counts as a change, and what becomes of a key that is of no use."""

from pathlib import Path

import pytest

import naaccr_codegen
from tests.compare.comparing import FACILITY, case, changed, printed, table, xml
from tests.data_commands.helpers import VERSION, convert, patient, refusal, save, tumor
from tests.support import EXAMPLE_DATA, data_xml, item, run

SHORT_KEY = ("--key", "patientIdNumber,tumorRecordNumber")
NOTE = '<x:note xmlns:x="urn:x">{}</x:note>'


def test_a_modified_record_changes_just_its_item():
    old = table("a.csv", "primarySite,sex", "1,C509,2", "2,C619,1")
    new = table("m.csv", "sex,primarySite", "1,2,C504", record_type="M")
    key = {"reportingFacility": FACILITY, "patientIdNumber": "00000001", "tumorRecordNumber": "01"}
    change = {"kind": "changed", "key": key, "item": "primarySite", "old": "C509", "new": "C504"}
    places = {"old_file": "a.csv", "old_line": 2, "new_file": "m.csv", "new_line": 2}
    assert printed(old, new) == [{**change, "hidden": False, **places}]
    result = run("compare", old, new)
    named = f"reportingFacility {FACILITY}, patientIdNumber 00000001, tumorRecordNumber 01"
    assert result.stdout.splitlines() == [
        f"m.csv:2: changed primarySite: 'C509' -> 'C504' [{named}]",
        "",
        "1  primarySite",
        "0 tumors added, 0 removed, 1 changed, 0 unchanged",
    ]
    assert "1 tumor that it lacks did not count as removed" in result.stderr


def test_the_function_gives_the_changes_and_the_totals():
    old = table("a.csv", "primarySite,sex", "1,C509,2", "2,C619,1", "3,C187,1", "4,C187,")
    new = table("b.csv", "primarySite,sex", "5,C509,2", "4,,2", "3,C187,1", "1,C509,1")
    done = naaccr_codegen.compare(old, [new])
    assert [(c.kind, c.key["patientIdNumber"][-1], c.item, c.old, c.new) for c in done.changes] == [
        ("added", "5", None, None, None),
        ("changed", "4", "primarySite", "C187", None),
        ("changed", "4", "sex", None, "2"),
        ("changed", "1", "sex", "2", "1"),
        ("removed", "2", None, None, None),
    ]
    assert (done.added, done.removed, done.changed, done.unchanged) == (1, 1, 2, 1)
    assert (list(done.items.items()), done.differs) == ([("sex", 2), ("primarySite", 1)], True)
    assert not naaccr_codegen.compare(old, old).differs


def test_removals_count_unless_all_of_new_is_of_type_m():
    old = table("old.csv", "sex", "1,1", "2,1", "3,1")
    table("new/m.csv", "sex", "1,1", record_type="M")
    assert changed(old, "new") == changed(old, xml("empty.xml", record_type="M")) == []
    table("new/a.csv", "sex", "2,1")
    assert changed(old, "new") == changed(old, "new/*.csv") == [("removed", None, None)]
    assert changed("new/m.csv", old) == [("added", None, None)] * 2


def test_a_patients_item_is_compared_with_each_tumor():
    new = save(Path("new.xml"), EXAMPLE_DATA.read_text().replace('"race1">01', '"race1">03'))
    found = printed(EXAMPLE_DATA, new, *SHORT_KEY)
    assert [(*each["key"].values(), each["item"], each["new"]) for each in found] == [
        ("00000001", "01", "race1", "03"),
        ("00000001", "02", "race1", "03"),
    ]


def test_a_root_item_belongs_to_each_row_wherever_it_stands():
    one, two = "0000000001", "0000000002"
    old = table("a.csv", "registryId", f"1,{one}", f"2,{two}", "3,")
    assert changed(old, table("b.csv", "registryId", "3,", f"2,{two}", f"1,{one}")) == []
    for late in (False, True):
        parts = [item("registryId", one), case(1), case(2), case(3)]
        new = xml("b.xml", *parts[late:], *parts[:late])
        assert changed(old, new) == [("registryId", two, one), ("registryId", None, one)]
    assert changed(new, xml("c.xml", *parts[1:])) == [("registryId", one, None)] * 3
    found = printed(old, table("c.csv", "registryId", f"2,{two}"), "--key", "patientIdNumber")
    assert [each["key"] for each in found] == [{"patientIdNumber": f"0000000{n}"} for n in (1, 3)]


def test_a_root_item_may_be_in_the_key():
    old = table("a.csv", "registryId", "1,0000000001", "1,0000000002")
    new = xml("b.xml", item("registryId", "0000000002"), case(1))
    (found,) = printed(old, new, "--key", "registryId,20")
    assert (found["kind"], found["key"]["registryId"]) == ("removed", "0000000001")


def test_the_header_is_no_change():
    stamp = 'timeGenerated="2026-01-01T00:00:00Z"'
    new = save(Path("b.xml"), data_xml(NOTE.format(1) + case(1), "C", stamp))
    result = run("compare", xml("a.xml", case(1)), new)
    assert (result.exit_code, result.stdout) == (0, "no differences in 1 tumor\n")
    assert "extensions of the roots differ" in result.stderr


def test_cases_outside_any_patient_do_not_pass_for_a_header():
    new = xml("b.xml", case(1), case(2).replace("Patient>", "Pateint>"))
    assert "outside any Patient" in refusal("compare", xml("a.xml", case(1)), new)
    assert changed(new, new) == []


def test_unknown_repeated_and_misplaced_items_are_compared():
    old = xml("a.xml", case(1, item("laterality", "2"), laterality="1", mine="a", sex="1"))
    new = xml("b.xml", case(1, item("laterality", "3"), laterality="1", of_patient={"sex": "1"}))
    assert changed(old, new, "--show-values") == [("laterality", "2", "3"), ("mine", "a", None)]
    # A patient's value does not hide behind a tumor's.
    new = xml("c.xml", case(1, sex="1", of_patient={"sex": "2"}))
    assert changed(xml("d.xml", case(1, sex="1")), new) == [("sex", None, "2")]


@pytest.mark.parametrize("text", ["a`b", "`", "é\u2028\\", "a ", "A"])
def test_values_are_compared_as_they_are(text):
    old, new = xml("a.xml", case(1, addrAtDxCity="a")), xml("b.xml", case(1, addrAtDxCity=text))
    assert (changed(old, new), changed(new, new)) == ([("addrAtDxCity", "a", text)], [])


def test_extensions_are_compared_where_both_sides_can_hold_them():
    old, new = (xml(f"{n}.xml", case(1, NOTE.format(n))) for n in (1, 2))
    assert changed(old, new) == [("(extensions)", "(hidden)", "(hidden)")]
    assert changed(old, new, "--exclude", "(extensions)") == []
    done = naaccr_codegen.compare(old, table("a.csv", "sex", "1,"))
    assert (done.changes, done.not_compared) == ((), {"(extensions)": 1})


def test_what_a_record_type_lacks_is_counted():
    convert(EXAMPLE_DATA, "i.csv", "--record-type", "I")
    for sides in ((EXAMPLE_DATA, "i.csv"), ("i.csv", EXAMPLE_DATA)):
        done = naaccr_codegen.compare(*sides, key=SHORT_KEY[1])
        assert (done.not_compared["nameLast"], done.not_compared["medicalRecordNumber"]) == (3, 1)
        assert done.summary == "no differences in 3 tumors; 7 values not compared"
    # A value that is there all the same is compared, and so is one that type M leaves out.
    old = table("a.csv", "nameLast", "1,Abel")
    new = table("b.csv", "nameLast", "1,Baker", record_type="I")
    assert changed(old, new, "--show-values") == [("nameLast", "Abel", "Baker")]
    new = table("m.csv", "sex", "1,", record_type="M")
    assert changed(old, new, "--show-values") == [("nameLast", "Abel", None)]


def test_exclude_takes_items_and_unknown_columns():
    old, new = (table(f"{n}.csv", "sex,mine,laterality", f"1,{n},{n},{n}") for n in (1, 2))
    assert changed(old, new, "--exclude", "220,mine,patientIdNumber") == [("laterality", "1", "2")]
    assert "no item 'sexx'" in refusal("compare", old, new, "--exclude", "sexx")


def test_options_for_reading_apply_to_both_sides():
    old, new = table("a.csv", "race1,sex", "1,1,NA"), table("b.csv", "race1,sex", "1,01,")
    assert changed(old, new) == [("race1", "1", "01"), ("sex", "NA", None)]
    for sides in ((old, new), (new, old)):
        assert changed(*sides, "--pad", "--missing", "NA", "--group", "--jobs", "2") == []


def test_a_patient_without_tumors_goes_by_its_own_part_of_the_key():
    old = xml("a.xml", patient(patientIdNumber="00000001", sex="1"), case(2))
    new = xml("b.xml", patient(tumor(), patientIdNumber="00000001", sex="2"), case(2))
    (found,) = printed(old, new)
    assert (list(found["key"].values()), found["new"]) == ([None, "00000001", None], "2")
    assert [kind for kind, *_ in changed(old, xml("c.xml", case(1), case(2)))] == [
        "added",
        "removed",
    ]
    assert "incomplete-key" in refusal("compare", old, new, "--key", "tumorRecordNumber")


def test_a_key_that_no_tumor_has_is_refused_with_the_one_to_give():
    result = run("compare", EXAMPLE_DATA, EXAMPLE_DATA)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.endswith(f"give {' '.join(SHORT_KEY)}\n")


@pytest.mark.parametrize(
    ("faulty", "code", "lines"),
    [
        (patient(tumor(tumorRecordNumber="01"), patientIdNumber="00000002"), "incomplete", [5]),
        (patient(sex="1"), "incomplete", [5]),
        (case(3, item("tumorRecordNumber", "02")), "incomplete", [5]),
        (case(2), "repeated", [4, 5]),
    ],
)
def test_a_key_of_no_use_is_reported_and_the_rest_is_compared(faulty, code, lines):
    sound = xml("a.xml", case(1, laterality="1"), case(2))
    bad = xml("b.xml", case(1, laterality="2"), case(2), faulty)
    for sides in ((sound, bad), (bad, sound), (bad, bad)):
        result = run("compare", *sides)
        assert (result.exit_code, "no differences" in result.output) == (2, False)
        assert ("changed laterality" in result.stdout) == (sound in sides)
        assert "0 tumors added, 0 removed" in result.stdout
    with pytest.raises(naaccr_codegen.CodegenError, match=f"{code} key") as caught:
        naaccr_codegen.compare(sound, bad)
    found = [(f.file, f.line) for f in caught.value.findings if f.code == f"{code}-key"]
    assert found == [("b.xml", line) for line in lines]


def test_a_file_that_breaks_off_gives_no_removals():
    old = xml("a.xml", case(1), case(2))
    result = run("compare", old, save(Path("b.xml"), data_xml(VERSION + case(1))[:-14]))
    assert (result.exit_code, result.stdout) == (2, "")


def test_text_abridges_a_flood_and_shows_where_a_long_text_differs():
    old, new = (
        xml(f"{end}.xml", *(case(n, addrAtDxCity="x" * 99 + end) for n in range(203)))
        for end in "ab"
    )
    lines = run("compare", old, new).stdout.splitlines()
    assert f"...'{'x' * 20}a' -> ...'{'x' * 20}b'" in lines[0]
    assert (lines[200][:14], lines[202]) == ("... and 3 more", "203  addrAtDxCity")
    assert len(printed(old, new)) == 203
