"""`migrate` on several inputs, with an offset, and against the new version's codes."""

import json

import pytest

import naaccr_codegen
from naaccr_codegen.engine.resources import DICTIONARIES
from tests.data_commands.helpers import (
    content_of,
    faults,
    patient,
    refusal,
    save,
    save_xml,
    tumor,
)
from tests.support import NAMESPACE, data_xml, item_def, run, write_dictionary

NEXT_URI = "http://example.org/naaccr-codegen/example-next.xml"
DAY = "dateOfLastCancerStatus"
TO_NEXT = "--to", "example-next"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def migrated(*arguments, status=0):
    result = run("migrate", *arguments)
    assert result.exit_code == status, result.output
    return result


def test_inputs_of_any_version_and_format_become_one(tmp_path):
    save_xml(tmp_path / "in/a.xml", patient(tumor(), sex=1, race1="01", **{DAY: 2020}))
    save(tmp_path / "in/b.xml", data_xml(patient(race1="01"), uri=NEXT_URI))
    save(tmp_path / "in/c.csv", "recordType,naaccrRecordVersion,sex,race2\nA,900,2,88\n")
    rows = "old,new,old code,new code\nsex,sexAssignedAtBirth\nrace1,race1,01,02\n"
    result = migrated("in", "out.xml", *TO_NEXT, "--map", save(tmp_path / "map.csv", rows))
    assert content_of(tmp_path / "out.xml")[1] == [
        ({"sexAssignedAtBirth": "1", "race1": "02"}, [{DAY: "2020"}]),
        # It is of the new version, so its codes are the new ones already.
        ({"race1": "01"}, []),
        ({"sexAssignedAtBirth": "2", "race2": "88"}, []),
    ]
    assert "2  sex: mapped to sexAssignedAtBirth" in result.stdout
    assert faults("out.xml") == []


def test_roots_that_differ_need_a_table(tmp_path):
    sources = [save_xml(tmp_path / f"{t}.xml", patient(race1="01"), record_type=t) for t in "AI"]
    assert "differs from" in refusal("migrate", *sources, "out.xml", *TO_NEXT)
    assert naaccr_codegen.migrate(sources, "out.csv", to="example-next").errors == []
    rows = (tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [row[:5] for row in rows[1:]] == ["A,910", "I,910"]


def test_findings_name_their_own_input(tmp_path):
    sources = [
        save_xml(tmp_path / f"{n}.xml", patient(tumor(tumorRecordNumber="01"))) for n in "ab"
    ]
    with pytest.warns(UserWarning, match="2 errors"):
        found = naaccr_codegen.migrate(sources, "out.xml", to="example-next").errors
    assert [(f.file, f.line, f.patient, f.tumor) for f in found] == [
        (str(s), 3, 1, 1) for s in sources
    ]


def test_no_input_is_overwritten(tmp_path):
    save_xml(tmp_path / "in/a.xml", patient())
    assert "a.xml" in refusal("migrate", "in", "in/a.xml", *TO_NEXT)


def test_rows_are_grouped_before_a_value_moves_up(tmp_path):
    head = f"naaccrRecordVersion,patientIdNumber,laterality,{DAY}\n"
    save(tmp_path / "a.csv", f"{head}910,00000001,1,2020\n910,00000002,1,\n910,00000001,2,\n")
    save(tmp_path / "b.csv", f"{head}900,00000001,3,2020\n")
    migrated("a.csv", "b.csv", "out.xml", "--to", "example", "--group")
    first = {"patientIdNumber": "00000001", DAY: "2020"}, [{"laterality": n} for n in "123"]
    assert content_of(tmp_path / "out.xml")[1][0] == first


def test_a_root_item_that_moves_down_is_each_row_s_own(tmp_path):
    was = write_dictionary(tmp_path / "was.xml", item_def(parentXmlElement="NaaccrData"))
    now = write_dictionary(tmp_path / "now.xml", item_def())
    save(tmp_path / "a.csv", "naaccrRecordVersion,myItem,laterality\n900,a,1\n900,b,1\n900,,1\n")
    run("migrate", "a.csv", "out.xml", "--to", "example", "-u", was, "--to-user-dictionary", now)
    tumors = [tumors[0] for _, tumors in content_of(tmp_path / "out.xml")[1]]
    assert [each.get("myItem") for each in tumors] == ["a", "b", None]
    assert faults("out.xml", "-u", now) == []


@pytest.mark.parametrize(
    ("old", "offset", "new", "status"),
    [
        ("20241215093059", "-05:00", "2024-12-15T09:30:59-05:00", 0),
        ("202412150930", "+10", "2024-12-15T09:30:00+10:00", 0),
        ("202412150930", "\u22120330", "2024-12-15T09:30:00-03:30", 0),
        ("202412150930", "utc", "2024-12-15T09:30:00Z", 0),
        ("20241215", "Z", "2024-12-15", 0),
        ("2024121509", "Z", "2024-12-15T09", 1),
    ],
)
def test_a_time_gets_the_offset(tmp_path, old, offset, new, status):
    was = write_dictionary(tmp_path / "was.xml", item_def(dataType="date", length=14))
    now = write_dictionary(tmp_path / "now.xml", item_def(dataType="dateTime", length=25))
    users = "-d", "example", "-u", was, "--to-user-dictionary", now
    source = save_xml(tmp_path / "a.xml", patient(tumor(myItem=old)))
    migrated(source, "out.xml", *TO_NEXT, *users, "--utc-offset", offset, status=status)
    assert content_of(tmp_path / "out.xml")[1] == [({}, [{"myItem": new}])]


def test_an_offset_that_was_left_out_can_be_given_later(tmp_path):
    times = ["2024-12-15T09:30:00", "2024-12-15T09:30:00+01:00"]
    source = save_xml(tmp_path / "a.xml", patient(*(tumor(pathDateSpecCollect1=t) for t in times)))
    result = migrated(source, "out.xml", "--to", "example", "--utc-offset", "Z")
    assert "the output does not have this fault" in result.stderr
    tumors = content_of(tmp_path / "out.xml")[1][0][1]
    assert [each["pathDateSpecCollect1"] for each in tumors] == [f"{times[0]}Z", times[1]]


@pytest.mark.parametrize("offset", ["5", "+15:00", "-05:60", "EST", ""])
def test_a_bad_offset_is_refused(tmp_path, offset):
    source = save_xml(tmp_path / "a.xml", patient())
    assert "such as -05:00" in refusal("migrate", source, "b.xml", *TO_NEXT, "--utc-offset", offset)


@pytest.fixture
def fewer_codes(tmp_path):
    """A codebook of the next version, in which laterality has lost the code 1."""
    book = json.loads((DICTIONARIES / "naaccr-codebook-910.json").read_bytes())
    (entry,) = (each for each in book["items"] if each["id"] == "laterality")
    label = entry["codes"].pop("1")
    save(tmp_path / "books/naaccr-codebook-910.json", json.dumps(book))
    return ("--codebook", "--dictionary-path", tmp_path / "books"), label


def test_a_code_that_was_removed_is_counted_and_explained(tmp_path, fewer_codes):
    options, label = fewer_codes
    save_xml(tmp_path / "a.xml", patient(tumor(laterality=1), tumor(laterality=8)))
    result = migrated("a.xml", "out.xml", *TO_NEXT, *options)
    assert f"the code '1' of laterality was removed; it meant {label!r}" in result.stderr
    # The other was never a code.
    assert result.stderr.count("unlisted-code:") == 2
    assert "no longer valid: 1 value\n  1  laterality: unlisted-code" in result.stdout


def test_so_is_one_that_has_left_a_partial_list(tmp_path, fewer_codes):
    path = tmp_path / "books/naaccr-codebook-910.json"
    save(path, path.read_text().replace('"complete": true', '"complete": false'))
    save_xml(tmp_path / "a.xml", patient(tumor(laterality=1), tumor(laterality=2)))
    result = migrated("a.xml", "out.xml", *TO_NEXT, *fewer_codes[0])
    assert "the code '1' of laterality was removed" in result.stderr
    assert "no longer valid: 1 value\n" in result.stdout


def test_a_mapped_code_is_checked_in_its_new_item(tmp_path):
    save_xml(tmp_path / "a.xml", patient(sex=4))
    links = save(tmp_path / "map.csv", "old,new,old code,new code\nsex,sexAssignedAtBirth,4,7\n")
    result = migrated("a.xml", "out.xml", *TO_NEXT, "--map", links, "--codebook")
    assert "1  sexAssignedAtBirth: unlisted-code" in result.stdout


def test_site_codes_are_checked_anew_and_reported_once(tmp_path):
    breast = {"primarySite": "C509", "histologicTypeIcdO3": "8500", "dateOfDiagnosis": "2022"}
    save_xml(tmp_path / "a.xml", patient(*(tumor(**breast, gradeClinical=g) for g in "1X")))
    links = save(
        tmp_path / "map.csv", "old,new,old code,new code\ngradeClinical,gradeClinical,1,Y\n"
    )
    result = migrated("a.xml", "out.xml", *TO_NEXT, "--map", links, "--site-codes")
    assert [result.stderr.count(f"gradeClinical '{code}' is not") for code in "XY"] == [1, 1]
    assert "no longer valid: 1 value\n  1  gradeClinical: wrong-site-code" in result.stdout


def test_a_version_before_any_codebook_is_checked_against_the_new_one(tmp_path, fewer_codes):
    text = (DICTIONARIES / "example.xml").read_text().replace('"900"', '"160"')
    uri = f"{NAMESPACE}/naaccr-dictionary-160.xml"
    early = save(
        tmp_path / "early.xml", text.replace("http://example.org/naaccr-codegen/example.xml", uri)
    )
    save(tmp_path / "a.xml", data_xml(patient(tumor(laterality=1)), uri=uri))
    result = migrated("a.xml", "out.xml", *TO_NEXT, "-d", early, *fewer_codes[0])
    assert "1  laterality: unlisted-code" in result.stdout


def test_an_item_that_no_longer_identifies_is_pointed_out_and_still_hidden(tmp_path):
    was = write_dictionary(tmp_path / "was.xml", item_def(length=9, recordTypes="A,M,C"))
    now = write_dictionary(tmp_path / "now.xml", item_def())
    source = save_xml(tmp_path / "a.xml", patient(tumor(myItem="Secret")))
    users = "-d", "example", "-u", was, "--to-user-dictionary", now
    said = migrated(source, "out.xml", *TO_NEXT, *users, status=1).stderr
    assert "now.xml:2: warning wrong-record-type: myItem was kept out of record type I" in said
    assert ("too-long" in said, "Secret" in said) == (True, False)
