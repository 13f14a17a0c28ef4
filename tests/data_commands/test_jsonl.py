import gzip
import json

import pytest

from tests.data_commands.helpers import save
from tests.support import EXAMPLE_DATA, EXAMPLE_URI, data_xml, item, read_all, run

ROOT = {"recordType": "A", "attributes": {"baseDictionaryUri": EXAMPLE_URI}}
HEADER = json.dumps({"format": "naaccr-jsonl", "version": 1, "root": ROOT})
NOTE = '<x:a xmlns:x="urn:x">b</x:a>'
ODD = data_xml(
    item("registryId", "0000000001")
    + NOTE
    + f"<Patient>{item('race1', '1')}{item('race1', '02')}{item('tumors', '2')}{NOTE}"
    + f"<Tumor>{item('textRemarks', ' Å&#13;&#10;&#x2028;&quot;&#1;')}{item('sex', '1')}</Tumor>"
    + '<Tumor/></Patient><Patient a="b"/>',
    attributes='xmlns:y="urn:y" y:by="us" timeGenerated="2024-03-01T09:30:00Z"',
)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def findings(name):
    return list(map(json.loads, run("validate", name, "--format", "json").stdout.splitlines()))


@pytest.mark.parametrize("name", ["cases.jsonl", "cases.jsonl.gz", "cases.jsonl.zip"])
@pytest.mark.parametrize(
    "xml", [EXAMPLE_DATA.read_text(encoding="utf-8"), ODD], ids=["plain", "odd"]
)
def test_nothing_is_lost_either_way(tmp_path, name, xml):
    (tmp_path / "in.xml").write_text(xml, encoding="utf-8")
    outputs = [run("convert", *pair).output for pair in (("in.xml", name), (name, "back.xml"))]
    assert "not-written" not in "".join(outputs)
    run("convert", "in.xml", "direct.xml")
    assert (tmp_path / "back.xml").read_bytes() == (tmp_path / "direct.xml").read_bytes()
    there, back = (
        sorted(
            (f["code"], f["item"] or "", f["patient"] or 0, f["tumor"] or 0) for f in findings(each)
        )
        for each in ("in.xml", name)
    )
    assert there == back


def test_a_line_is_a_package_s_nested_form(naaccr, tmp_path):
    assert run("convert", EXAMPLE_DATA, "cases.jsonl").exit_code == 0
    first, *lines = map(json.loads, (tmp_path / "cases.jsonl").read_text("ascii").splitlines())
    root, patients = read_all(naaccr.read_xml(EXAMPLE_DATA))
    assert (first["format"], first["version"]) == ("naaccr-jsonl", 1)
    assert naaccr.NaaccrData.from_dict(first["root"]) == root
    assert lines == [patient.to_dict(nested=True) for patient in patients]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_findings_have_lines_and_cases(tmp_path, encoding):
    lines = [HEADER, "", '{"sex": null}', '{"tumors": [{}, {"laterality": "11", "ki67": 1.50}]}']
    (tmp_path / "any.txt").write_bytes("\r\n".join(lines).encode(encoding))
    assert [(f["line"], f["code"], f["patient"], f["tumor"]) for f in findings("any.txt")] == [
        (4, "too-long", 2, 2),
        (4, "bad-type", 2, 2),
    ]
    run("convert", "any.txt", "out.xml")
    assert ">1.50<" in (tmp_path / "out.xml").read_text()


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('{"nameLast": "SECRET"}', 1, "must be a header"),
        (HEADER.replace('n": 1', 'n": 2'), 1, "upgrade"),
        (HEADER.replace("baseDictionaryUri", "base"), 1, "attributes must be"),
        (HEADER.replace('"root"', '"sex": "1", "root"'), 1, "unknown key"),
        (f'{HEADER}\n{{}}\n{{"nameLast": "SECRET', 3, "unterminated string"),
        (f'{HEADER}\n["SECRET"]', 2, "one JSON object"),
        (f'{HEADER}\n{{"nameLast": "SECRET", "nameLast": "B"}}', 2, "'nameLast' twice"),
        (f'{HEADER}\n{{"nameLast": ["SECRET"]}}', 2, "must be text"),
        (f'{HEADER}\n{{"tumors": [{{"tumors": []}}]}}', 2, "a Tumor has no tumors"),
        (f"{HEADER}\n{HEADER}", 2, "second header"),
        (f'{HEADER}\n{{"a":' + "[" * 100_000, 2, "too deeply"),
        (f'{HEADER}\n{{"tumors":[' + "{}," * 300_000 + "{}]}", 2, "400,000 values"),
        (f'{HEADER}\n{{"a":"' + "x" * 16_000_000, 2, "16,000,000 characters"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_cannot_be_read(tmp_path, text, line, cause):
    (tmp_path / "in.jsonl").write_text(text)
    result = run("convert", "in.jsonl", "out.xml")
    assert (result.exit_code, (tmp_path / "out.xml").exists()) == (2, False)
    assert f"in.jsonl:{line}:" in result.stderr
    assert cause in result.stderr
    assert "SECRET" not in result.output


def test_a_truncated_file_is_an_error(tmp_path):
    lines = [HEADER, *(f'{{"patientIdNumber": "{n:08}"}}' for n in range(2000))]
    (tmp_path / "in.jsonl.gz").write_bytes(gzip.compress("\n".join(lines).encode())[:-500])
    assert "truncated" in findings("in.jsonl.gz")[-1]["message"]


def test_a_prefix_stays_a_name(naaccr, tmp_path):
    root = ROOT | {"extra_attributes": {"{urn:y}by": "us"}}
    header = json.loads(HEADER) | {"root": root, "prefixes": {"urn:y": 'a="b"><c'}}
    (tmp_path / "in.jsonl").write_text(json.dumps(header))
    assert run("convert", "in.jsonl", "out.xml").exit_code == 0
    assert read_all(naaccr.read_xml("out.xml"))[0].extra_attributes == {"{urn:y}by": "us"}


@pytest.mark.parametrize(
    "body",
    [
        f"{item('nameLast', 'X')}<Patient/>",
        f"<Patient>{item('nameLast', 'X')}</Patient>",
        f"<Patient><Tumor>{item('medicalRecordNumber', 'X')}</Tumor></Patient>",
    ],
)
def test_an_identifier_in_a_type_i_file_is_warned_of(tmp_path, body):
    (tmp_path / "in.xml").write_text(data_xml(body, "I"))
    assert "identifies patients" in run("convert", "in.xml", "out.jsonl").output


def test_a_patient_has_a_limit_on_its_tumors(tmp_path):
    header = {
        "format": "naaccr-jsonl",
        "version": 1,
        "root": {"recordType": "A", "naaccrRecordVersion": "900"},
    }
    lines = map(json.dumps, [header, {"tumors": [{}] * 100_001}])
    (finding,) = findings(save(tmp_path / "a.jsonl", "\n".join(lines)))
    assert (finding["line"], "limit of 100,000 tumors" in finding["message"]) == (2, True)
