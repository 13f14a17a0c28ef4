"""Code learns of a finding from its fields, and never changes one."""

import ast
import copy
import dataclasses
import pickle
from dataclasses import replace

import pytest

from naaccr_codegen import Finding
from naaccr_codegen.naaccr.data.read.xml import blocks
from naaccr_codegen.runtime.common.findings import draft_of, finished
from naaccr_codegen.runtime.naaccr import cases, rules
from naaccr_codegen.runtime.naaccr.records import add_tumor
from tests.arrow.both_readers import MODEL
from tests.data_commands.helpers import convert, patient, save_xml
from tests.support import ROOT, item, run


def all_fields(finding):
    return [getattr(finding, field.name) for field in dataclasses.fields(Finding)]


def test_a_draft_keeps_every_field_and_is_frozen_once_finished():
    finding = Finding(**{field.name: field.name for field in dataclasses.fields(Finding)})
    made = finished(draft_of(finding))
    assert (type(made), all_fields(made)) == (Finding, all_fields(finding))
    assert all_fields(pickle.loads(pickle.dumps(made))) == all_fields(finding)
    with pytest.raises(dataclasses.FrozenInstanceError):
        made.line = 1


def test_naming_a_case_leaves_the_findings_that_were_there_as_they_were():
    person, tumor = MODEL.patient.from_dict({"patientIdNumber": "00000007"}), MODEL.tumor()
    tumor.findings.append(first := rules.unknown("nope"))
    add_tumor(person, tumor)
    before = copy.copy(first)
    cases.name_case(MODEL, person)
    assert all_fields(first) == all_fields(before)
    assert [(f.tumor, f.patient_id) for f in person.findings] == [(1, "00000007")]
    assert tumor.findings[0] is person.findings[0]


@pytest.mark.parametrize("target", ["b.xml", "b.csv", "b.jsonl"])
def test_an_excluded_name_stays_out_however_a_message_is_worded(tmp_path, monkeypatch, target):
    unknown = rules.unknown
    monkeypatch.setattr(rules, "unknown", lambda *given: replace(unknown(*given), message="?"))
    source = save_xml(
        tmp_path / "a.xml", item("n2230", "JONES"), patient(item2230="SMITH", sex="1")
    )
    convert(source, tmp_path / target, "--exclude", "nameLast")
    written = (tmp_path / target).read_text(encoding="utf-8")
    assert ("sex" in written, "SMITH" in written, "JONES" in written) == (True, False, False)


def test_so_it_does_when_another_process_finds_it(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 1)
    sound = [patient(sex="1", nameFirst="A" * 40)] * 3_000
    source = save_xml(tmp_path / "a.xml", *sound, patient(item2230="SMITH"), *sound)
    assert run("convert", source, tmp_path / "b.xml", "--exclude", 2230, "--jobs", 2).exit_code == 0
    assert "SMITH" not in (tmp_path / "b.xml").read_text(encoding="utf-8")


def test_no_code_compares_or_takes_apart_a_message():
    reading = []
    for path in (ROOT / "naaccr_codegen").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Compare | ast.Attribute | ast.Subscript):
                parts = (
                    each for each in ast.iter_child_nodes(node) if isinstance(each, ast.Attribute)
                )
                reading += [f"{path.name}:{p.lineno}" for p in parts if p.attr == "message"]
    assert reading == []
