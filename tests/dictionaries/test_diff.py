import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naaccr_codegen import diff
from tests.support import (
    ROOT,
    codes,
    data_xml,
    item,
    item_def,
    run,
    write_dictionary,
)

ALL = ("code", "data", "layout")


def changes(folder, old, new, **root):
    """Between two dictionaries with these ItemDefs."""
    paths = [
        write_dictionary(folder / name, *items, **root)
        for name, items in (("old.xml", old), ("new.xml", new))
    ]
    return diff(*paths, report=lambda warning: None).changes


def test_json_gives_the_definition_of_an_added_item_alone(tmp_path):
    added = item_def("added", 9601, naaccrName="New", dataType="digits", recordTypes="A,M")
    old = write_dictionary(tmp_path / "old.xml", item_def("gone"))
    new = write_dictionary(tmp_path / "new.xml", added)
    report = json.loads(run("diff", old, new, "--format", "json").stdout)
    gone, came = report["changes"]
    assert "definition" not in gone
    assert (came["kind"], came["old"], came["new"]) == ("added", None, "New")
    assert came["definition"] == {
        "naaccrId": "added",
        "naaccrNum": 9601,
        "naaccrName": "New",
        "length": 5,
        "dataType": "digits",
        "parentXmlElement": "Tumor",
        "recordTypes": "A,M",
        "padding": "none",
        "startColumn": None,
        "trim": "all",
        "allowUnlimitedText": False,
    }
    comparison = diff(old, new, report=lambda warning: None)
    assert comparison.to_dict() == report
    assert len(set(comparison.changes)) == 2


def test_json_gives_the_definition_of_a_study_s_added_variable(tmp_path):
    old, new = ROOT / "examples/cdisc/define.xml", tmp_path / "define.xml"
    new.write_bytes(old.read_bytes().replace(b'Name="AESER"', b'Name="AESEV"'))
    (added,) = (c for c in diff(old, new).to_dict()["changes"] if c["kind"] == "added")
    assert (added["item"], added["definition"]["DataType"]) == ("AE.AESEV", "text")


def test_the_examples_differ_in_every_way():
    result = run("diff", "example", "example-next", "--format", "json")
    report = json.loads(result.stdout)
    assert (result.exit_code, list(report)) == (0, ["old", "new", "changes"])
    assert report["new"] == "http://example.org/naaccr-codegen/example-next.xml"
    assert {(c["item"], c["kind"], " ".join(c["breaks"])) for c in report["changes"]} == {
        ("sex", "removed", "code data layout"),
        ("race2", "removed", "code data layout"),
        ("sexAssignedAtBirth", "added", "layout"),
        ("tobaccoUseSmokingStatus", "added", "layout"),
        ("dateRegionalLNDissection", "naaccrId", "code data layout"),
        ("ajccTnmClinNSuffix", "naaccrNum", "data"),
        ("causeOfDeath", "naaccrName", ""),
        ("dateOfLastCancerStatus", "parentXmlElement", "code data layout"),
        ("ki67", "dataType", "code data"),
        ("pathDateSpecCollect2", "dataType", "code data"),
        ("pathDateSpecCollect2", "length", "layout"),
        ("medicalRecordNumber", "length", "layout"),
        ("tumorRecordNumber", "length", "data layout"),
        ("ajccTnmClinT", "length", "data layout"),
        ("addrAtDxCity", "recordTypes", "data layout"),
        ("reportingFacility", "padding", ""),
    }
    change = {"item": "tumorRecordNumber", "number": 60, "kind": "length", "old": 2, "new": 3}
    assert change | {"breaks": ["data", "layout"]} in report["changes"]


def test_text():
    text = run("diff", "example", "example-next").stdout
    assert re.search(r"\nlength \(4\)\n +60 +tumorRecordNumber +2 -> 3 +breaks data, layout", text)
    assert text.endswith("\n16 changes to 15 items. Breaking: code 6, data 10, layout 11.\n")
    assert run("diff", "example", "example").stdout.endswith("\nNo changes.\n")


@pytest.mark.parametrize(
    ("edit", "failing"),
    [
        ({}, ""),
        ({"naaccrName": "Other"}, "any"),
        ({"length": 6}, "any breaking layout"),
        ({"naaccrNum": 9601}, "any breaking data"),
        ({"parentXmlElement": "Patient"}, "any breaking code data layout"),
    ],
)
def test_fail_on(tmp_path, edit, failing):
    old = write_dictionary(tmp_path / "old.xml", item_def())
    new = write_dictionary(tmp_path / "new.xml", item_def(**edit))
    assert run("diff", old, new).exit_code == 0
    for condition in ("any", "breaking", *ALL):
        result = run("diff", old, new, "--fail-on", condition)
        assert result.exit_code == (condition in failing.split()), condition


@pytest.mark.parametrize(
    ("old", "new", "is_rename"),
    [
        (("height", "Height"), ("xxHeight", "Height"), True),
        (("StudyID1", "Study"), ("studyId1", "First study"), True),
        (("spreadThrougAir", "A"), ("spreadThroughAir", "B"), True),
        (("height", "Height"), ("weight", "Weight"), False),
        (("study1", "Study 1"), ("study2", "Study 2"), False),
        (("smokingHistory", "Smoking History"), ("familyHistory", "Family History"), False),
        (("nameMale", "Name, male"), ("nameFemale", "Name, female"), False),
        (("stageII", "Stage II"), ("stageIII", "Stage III"), False),
        (("one", "?"), ("other", "-"), False),
    ],
)
def test_a_shared_number_is_a_rename_only_if_the_names_agree(tmp_path, old, new, is_rename):
    found = changes(tmp_path, *([item_def(i, naaccrName=name)] for i, name in (old, new)))
    kinds = [(c.kind, c.breaks) for c in found if c.kind != "naaccrName"]
    assert kinds == ([("naaccrId", ALL)] if is_rename else [("removed", ALL), ("added", ALL[2:])])


def test_defaults_are_no_change(tmp_path):
    spelled = item_def(dataType="text", recordTypes="I,C,M,A", padding="rightBlank", trim="all")
    assert changes(tmp_path, [item_def()], [spelled], specificationVersion="1.5") == ()


def test_ids_that_would_share_a_field_can_be_compared(tmp_path):
    found = changes(tmp_path, [item_def("myID")], [item_def("myID"), item_def("myId", 9601)])
    assert [(c.item, c.kind) for c in found] == [("myId", "added")]


VALUES = {
    "naaccrName": st.sampled_from(["Height", "Größe", "Height "]),
    "length": st.integers(1, 30),
    "dataType": st.sampled_from(["text", "digits", "alpha", "mixed", "numeric", "date"]),
    "parentXmlElement": st.sampled_from(["NaaccrData", "Patient", "Tumor"]),
    "recordTypes": st.sampled_from(["A,M,C,I", "A,M,C", "A,M"]),
    "padding": st.sampled_from(["none", "leftZero", "leftBlank"]),
    "startColumn": st.none() | st.integers(1, 99),
    "trim": st.sampled_from(["all", "none"]),
    "allowUnlimitedText": st.booleans(),
}
FATES = ["kept", "kept", "removed", "added", "naaccrId", "naaccrNum"]


def as_xml(attributes):
    return item_def(**{k: str(v).lower() if type(v) is bool else v for k, v in attributes.items()})


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(FATES),
            st.fixed_dictionaries(VALUES),
            st.fixed_dictionaries({}, optional=VALUES),
        ),
        max_size=6,
    ),
    st.booleans(),
    st.randoms(use_true_random=False),
)
def test_random_edits_come_back_exactly(tmp_path, items, is_base, random):
    old, new, expected = [], [], []
    for at, (fate, attributes, edits) in enumerate(items):
        was = {"naaccrId": f"item{at}", "naaccrNum": 9600 + at, **attributes}
        now = was | edits
        if fate == "naaccrId":
            now["naaccrId"] = f"renamed{at}"
            if not is_base:
                now["naaccrName"] = was["naaccrName"]
        elif fate == "naaccrNum":
            # Perhaps the number that a removed item leaves free.
            is_free = at > 0 and items[at - 1][0] == "removed"
            now["naaccrNum"] = 9599 + at if is_free else 9700 + at
        for side in (was, now):
            side["allowUnlimitedText"] &= side["dataType"] == "text"
        old += [was] * (fate != "added")
        new += [now] * (fate != "removed")
        if fate == "added":
            expected.append((now["naaccrId"], fate, None, now["naaccrName"]))
        elif fate == "removed":
            expected.append((was["naaccrId"], fate, was["naaccrName"], None))
        else:
            expected += [(now["naaccrId"], k, was[k], now[k]) for k in was if was[k] != now[k]]
    random.shuffle(new)
    base = [item_def("recordType", 10)] * is_base
    found = changes(tmp_path, [*base, *map(as_xml, old)], [*map(as_xml, new), *base])
    assert sorted((c.item, c.kind, c.old, c.new) for c in found) == sorted(expected)


SHAPES = [
    *[{"dataType": t, "length": n} for t in ("digits", "numeric", "text") for n in (4, 8)],
    *[{"dataType": t, "length": 4} for t in ("alpha", "mixed")],
    {"dataType": "date", "length": 8},
    {"dataType": "dateTime", "length": 25},
    {"dataType": "text", "length": 25},
    {"dataType": "text", "length": 4, "allowUnlimitedText": "true"},
]
SAMPLES = [
    *["1", "1.5", "2024", "0000", "ABCD", "AB12", "a b", "202403", "20240301", "00000001"],
    *["abcdefgh", "2024-03", "2024-03-01T09:30:00+01:00", "x" * 25, "x" * 26],
]


def test_data_breaks_exactly_when_a_valid_value_becomes_invalid(tmp_path):
    body = (f"<Patient><Tumor>{item('myItem', value)}</Tumor></Patient>" for value in SAMPLES)
    data = tmp_path / "data.xml"
    data.write_text(data_xml("\n".join(body)), encoding="utf-8")
    refused = []
    for at, shape in enumerate(SHAPES):
        user = write_dictionary(tmp_path / f"{at}.xml", item_def(**shape))
        result = run("validate", data, "-d", "example", "-u", user, "--format", "json")
        lines = result.stdout.splitlines()
        refused.append({f["line"] for f in map(json.loads, lines) if f["item"] == "myItem"})
    for one, was in enumerate(SHAPES):
        for other, now in enumerate(SHAPES):
            found = diff(tmp_path / f"{one}.xml", tmp_path / f"{other}.xml", report=[].append)
            assert bool(found.breaking("data")) == bool(refused[other] - refused[one]), (was, now)


@pytest.mark.parametrize("name", ["hl7v2", "hl7v3"])
def test_other_standards(tmp_path, name):
    (source,) = (ROOT / "dictionaries").glob(f"{name}.*")
    edited = tmp_path / source.name
    was = {"hl7v2": "Coded Element", "hl7v3": "Character String"}[name]
    edited.write_bytes(source.read_bytes().replace(was.encode(), b"Another Name", 1))
    assert diff(name, name).changes == ()
    assert (was, "Another Name") in [(c.old, c.new) for c in diff(name, str(edited)).changes]
    for form in ("text", "json", "markdown", "html"):
        assert "Another Name" in run("diff", name, edited, "--format", form).stdout
    mixed = run("diff", name, "example")
    assert (mixed.exit_code, "of one standard" in mixed.stderr) == (2, True)


def test_defines(shared):
    old, new = (shared / "cdisc" / name / "define.xml" for name in ("cdisc01-sdtm", "msg2-sdtm"))
    report = json.loads(run("diff", old, new, "--format", "json").stdout)
    assert {"added", "removed", "Length"} <= {change["kind"] for change in report["changes"]}


def test_warnings_do_not_bury_the_answer(tmp_path):
    path = write_dictionary(
        tmp_path / "u.xml", *(item_def(f"i{n}", 9600 + n, dataType="") for n in range(10))
    )
    lines = run("diff", path, "example-user").stderr.splitlines()
    assert (len(lines), lines[-1]) == (4, "... and 7 more warnings of these kinds")
    warnings = []
    diff(str(path), "example-user", report=warnings.append)
    assert codes(warnings) == ["blank-attribute"] * 10


PUBLISHED_KINDS = {
    "were added": "added",
    "were removed": "removed",
    "name changed": "naaccrName",
    "length changed": "length",
    "allow-unlimited attribute removed": "allowUnlimitedText",
    "data level changed": "parentXmlElement",
    "data type changed": "dataType",
    "padding changed": "padding",
}


def published(path):
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("The following"):
            (kind,) = (kind for words, kind in PUBLISHED_KINDS.items() if words in line)
        elif found := re.fullmatch(
            r' - (\w+) \(#(\d+)\)(?: - from "(.*)" to "(.*)"| - (.*))?', line
        ):
            item_id, number, old, new, name = found.groups()
            whole = {"added": (None, name), "removed": (name, None)}
            values = (whole | {"allowUnlimitedText": (True, False)}).get(kind, (old, new))
            yield item_id, int(number), kind, *map(str, values)
        else:
            assert not line.startswith(" -"), line


@pytest.mark.parametrize(
    ("old", "new", "count"), [("210", "220", 15), ("220", "230", 73), ("230", "240", 53)]
)
def test_the_published_lists(shared, dictionaries, old, new, count):
    path = shared / "naaccr" / "diffs" / f"dictionary-differences-v{old}-and-v{new}.txt"
    found = diff(old, new, dictionary_path=dictionaries).changes
    ours = [(c.item, c.number, c.kind, str(c.old), str(c.new)) for c in found]
    assert (sorted(ours), len(ours)) == (sorted(published(path)), count)


def test_the_ids_shortened_in_version_18(shared, dictionaries, tmp_path):
    listed = (shared / "naaccr" / "diffs" / "renamed-items-naaccr18.csv").read_text("utf-8")
    rows = [[cell.strip() for cell in line.split(",")] for line in listed.splitlines()[1:]]
    text = (dictionaries / "naaccr-dictionary-180.xml").read_text("utf-8")
    for _, long, short in rows:
        text = text.replace(f'naaccrId="{short}"', f'naaccrId="{long}"')
    (tmp_path / "before.xml").write_text(text, "utf-8")
    found = diff(str(tmp_path / "before.xml"), "18", dictionary_path=dictionaries).changes
    assert sorted([c.old, c.new] for c in found) == sorted(row[1:] for row in rows)
    # The list gives this one the number 1819, which version 18 does not have.
    assert [c.number for c in found if [str(c.number), c.old, c.new] not in rows] == [3832]


def test_the_corrections_to_version_26(shared, dictionaries):
    (first,) = (shared / "naaccr" / "revisions").glob("*260*.xml")
    found = diff(str(first), "26", dictionary_path=dictionaries).changes
    assert sorted((c.number, c.kind, c.old, c.new) for c in found) == [
        (331, "dataType", "text", "numeric"),
        (332, "length", 4, 21),
        (1176, "naaccrId", "spreadThrougAirSpacesStas", "spreadThroughAirSpacesStas"),
    ]


def test_the_loss_of_the_default_user_items_is_noted(dictionaries):
    (note,) = diff("21", "22", dictionary_path=dictionaries).notes
    assert note.endswith("npcrSpecificField, stateRequestorItems")
