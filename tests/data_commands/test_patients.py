"""Which rows are one patient, and which case a finding is about."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naaccr_codegen.naaccr.data.read.xml import blocks, parallel
from naaccr_codegen.runtime.naaccr.ids import IdSet
from tests.data_commands.helpers import (
    as_xml,
    convert,
    faults,
    findings,
    patient,
    refusal,
    save,
    save_xml,
    tumor,
)
from tests.support import codes, read_all, run

HEADER = "recordType,naaccrRecordVersion,patientIdNumber,sex,tumorRecordNumber,primarySite\n"


def table(tmp_path, *rows):
    return save(tmp_path / "a.csv", HEADER + "".join(f"I,900,{row}\n" for row in rows))


def sites(content):
    return [(own["patientIdNumber"][-1], [t.get("primarySite") for t in ts]) for own, ts in content]


def test_rows_out_of_order_get_a_warning_and_group_joins_them(tmp_path):
    source = table(tmp_path, "00000001,2,02,C541", "00000002,1,01,C619", "00000001,2,01,C502")
    (finding,) = findings(source)
    assert (finding["code"], finding["line"], finding["patient"]) == ("repeated-patient", 4, 3)
    assert "--group" in finding["message"]
    assert len(as_xml(source)[1]) == 3
    assert findings(source, "--group") == []
    assert sites(as_xml(source, "--group")[1]) == [("1", ["C502", "C541"]), ("2", ["C619"])]


@pytest.mark.parametrize("options", [(), ("--group",), ("--items", "patientIdNumber,primarySite")])
def test_rows_that_disagree_are_named_and_kept_apart(tmp_path, options):
    source = table(tmp_path, "00000001,2,01,C502", "00000001,,02,C541")
    said = convert(source, tmp_path / "a.xml", *options)
    assert "a.csv:3: warning repeated-patient" in said
    assert "differs in sex" in said
    assert "wrote 2 patients" in said


def test_validate_with_group_reports_only_what_cannot_be_joined(tmp_path):
    rows = "00000001,2,01,C502", "00000002,1,01,C619", "00000001,1,02,C541", "00000002,1,02,C189"
    assert faults(table(tmp_path, *rows), "--group") == [(4, "repeated-patient", "patientIdNumber")]


def test_xml_gets_one_warning_with_the_count(naaccr, tmp_path):
    again = patient(tumor(primarySite="C509"), patientIdNumber="00000001")
    source = save_xml(tmp_path / "a.xml", again, patient(), patient(), again, again)
    (finding,) = findings(source)
    assert (finding["code"], finding["line"]) == ("repeated-patient", 6)
    assert finding["message"].startswith("2 patients")
    assert codes(naaccr.validate_file(source)) == ["repeated-patient"]
    assert [len(tumors) for _, tumors in as_xml(source, "--group")[1]] == [3, 0, 0]


@settings(max_examples=25)
@given(st.lists(st.integers(1, 3), min_size=1, max_size=6), st.randoms())
def test_shuffling_rows_changes_no_patient(tmp_path, tumor_counts, draw):
    rows = [
        f"{number:08},{draw_sex},{at:02},C{draw.randrange(100, 999)}"
        for number, count in enumerate(tumor_counts, 1)
        for draw_sex in [draw.choice(["1", "2", ""])]
        for at in range(1, count + 1)
    ]
    root, expected = as_xml(table(tmp_path, *rows))
    draw.shuffle(rows)
    same_root, found = as_xml(table(tmp_path, *rows), "--group")
    assert (same_root, sorted(found, key=lambda p: p[0]["patientIdNumber"])) == (root, expected)


@given(st.lists(st.text("01 #\xe9", max_size=3) | st.sampled_from(["1" * 17, "1" * 18, "\ud800"])))
def test_the_id_set_is_a_set(texts):
    ids = IdSet()
    assert [ids.add(text) for text in texts] == [t in texts[:at] for at, t in enumerate(texts)]


FAULTY = [
    patient(tumor(primarySite="C509"), patientIdNumber="00000001"),
    patient(tumor(), tumor(laterality="X"), patientIdNumber="00000002", race1="1"),
    patient(tumor("<!---->", laterality="Y")),
]
CASES = [(2, None, "00000002"), (2, 2, "00000002"), (3, 1, None)]


def cases(found):
    return [(f["patient"], f["tumor"], f["patient_id"]) for f in found]


@pytest.mark.parametrize("suffix", ["xml", "psv", "csv", "xlsx"])
def test_findings_name_their_case_in_every_format(tmp_path, suffix):
    target = tmp_path / f"b.{suffix}"
    said = convert(save_xml(tmp_path / "a.xml", *FAULTY), target, status=1)
    assert "'X' [patient 2, tumor 2, id 00000002]\n" in said
    assert cases(findings(target)) == CASES


@pytest.mark.parametrize("columnar_from", [0, 10**9])
def test_jobs_name_the_same_cases(tmp_path, monkeypatch, columnar_from):
    monkeypatch.setattr(parallel, "_WORTH_LOADING", columnar_from)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 1)
    source = save_xml(tmp_path / "a.xml", *FAULTY * 700)
    found = findings(source, "--jobs", 2)
    assert found == findings(source)
    assert cases(found)[-2:] == [(2100, 1, None), (None, None, None)]


def test_a_package_names_the_case(naaccr, tmp_path):
    source = save_xml(tmp_path / "a.xml", *FAULTY)
    patients = read_all(naaccr.read_xml(source))[1]
    assert cases(f.to_dict() for p in patients for f in p.findings) == CASES
    assert cases(f.to_dict() for f in naaccr.validate_file(source)) == CASES
    assert cases(f.to_dict() for f in naaccr.validate(patients[1])) == CASES[:2]


def test_a_lost_value_names_its_case(tmp_path):
    twice = tumor('<Item naaccrId="primarySite">C619</Item>', primarySite="C509")
    source = save_xml(tmp_path / "a.xml", patient(tumor(), twice, patientIdNumber="00000007"))
    said = convert(source, tmp_path / "a.csv", status=1)
    assert "a cell holds one [patient 1, tumor 2, id 00000007]" in said


def test_the_id_of_a_shifted_row_is_withheld(tmp_path):
    source = table(tmp_path, "Smithers,2,01")
    assert "Smithers" not in run("validate", source).output
    assert {f["patient_id"] for f in findings(source, "--show-values")} == {"Smithers"}


def test_require(tmp_path):
    first = patient(tumor(primarySite="C509"), tumor(), patientIdNumber="00000001", sex="1")
    source = save_xml(tmp_path / "a.xml", first, patient())
    for jobs in (1, 2):
        found = findings(source, "--require", "registryId,sex,400", "--jobs", jobs)
        assert {(f["code"], f["severity"]) for f in found} == {("missing-item", "error")}
        assert [(f["item"], f["patient"], f["tumor"]) for f in found] == [
            ("registryId", None, None),
            ("primarySite", 1, 2),
            ("sex", 2, None),
            ("primarySite", 2, None),
        ]
    assert "did you mean primarySite?" in refusal("validate", source, "--require", "primarySit")
