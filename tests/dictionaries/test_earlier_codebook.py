"""A version without a codebook uses the latest earlier one for its unchanged items."""

import csv
import json

import pytest

import naaccr_codegen
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.codes.codebook import stored_form
from naaccr_codegen.naaccr.dictionary.combine import load_base_set
from naaccr_codegen.naaccr.dictionary.official.find_codebook import NoCodebook
from tests.dictionaries.versions import write_case, write_version
from tests.support import codes, generate, run

FORMS = {"laterality": (2, "digits"), "vitalStatus": (1, "text")}


def write_codebook(folder, version, first="Male"):
    def entry(item_id, number, labels):
        return {"id": item_id, "number": number, "codes": labels, "complete": True}

    items = [
        entry("sex", 220, {"1": first, "2": "Female"}),
        entry("laterality", 410, {"1": "Right", "2": "Left"}) | {"description": "The side."},
        entry("vitalStatus", 1760, {"0": "Dead", "1": "Alive"}),
        {"id": "dateOfDiagnosis", "number": 390, "description": "The day."},
    ]
    content = stored_form(version, "ours", {"items": items, "retired": []})
    (folder / f"naaccr-codebook-{version}.json").write_bytes(content)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Versions 25 and 26 with their codebooks, and 27 and 28 without."""
    folder = tmp_path / "stored"
    monkeypatch.setenv("NAACCR_DICTIONARY_PATH", str(folder))
    for version in ("250", "260", "270", "280"):
        write_version(folder, version, **(FORMS if version > "260" else {}))
    write_codebook(folder, "250", first="Man")
    write_codebook(folder, "260")
    return folder


def loaded(version):
    found = []
    entries = naaccr_codegen.load(version, codebook=True, report=found.append).entries
    return {key for key, e in entries.items() if e.codes or e.description}, found


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as table:
        return list(csv.DictReader(table))


@pytest.mark.parametrize("version", ["27", "28"])
def test_only_unchanged_items_are_explained(folder, version):
    explained, (note,) = loaded(version)
    assert explained == {"sex", "dateOfDiagnosis"}
    assert (note.code, note.severity) == ("earlier-codebook", "warning")
    assert "that of version 26 serves" in note.message
    assert "changed: laterality, vitalStatus. " in note.message
    assert "fetch 27 --codebook" in note.message


@pytest.mark.parametrize("is_damaged", [False, True])
@pytest.mark.parametrize("kind", ["digits", "text"])
def test_without_the_earlier_dictionary_the_codes_decide(folder, kind, is_damaged):
    write_version(folder, "270", laterality=(2, kind), vitalStatus=(1, "alpha"))
    earlier = folder / "naaccr-dictionary-260.xml"
    earlier.write_bytes(earlier.read_bytes()[:900]) if is_damaged else earlier.unlink()
    explained, (note,) = loaded("27")
    assert explained == {"sex", "dateOfDiagnosis"}
    assert "left out: laterality, vitalStatus. `naaccr-codegen fetch 26` gets" in note.message


def test_labels_and_findings(folder, tmp_path):
    case = write_case(tmp_path / "a.csv", "270", sex="1", laterality="01", vitalStatus="7")
    result = run("convert", case, tmp_path / "o.csv", "--labels")
    assert (result.exit_code, result.stderr.count("earlier-codebook: version 27")) == (0, 1)
    (row,) = rows(tmp_path / "o.csv")
    assert {k: v for k, v in row.items() if k.endswith("_label")} == {"sex_label": "Male"}
    assert (row["laterality"], row["vitalStatus"]) == ("01", "7")
    with pytest.warns(Warning, match="earlier-codebook"):
        table = naaccr_codegen.read_table(case, labels=True)
    assert table["sex_label"].to_pylist() == ["Male"]

    write_case(case, "270", sex="7", laterality="07", vitalStatus="7")
    found = map(
        json.loads, run("validate", case, "--codebook", "--format=json").stdout.splitlines()
    )
    assert [(f["code"], f["item"]) for f in found] == [("unlisted-code", "sex")]


def test_a_changed_item_takes_no_label_from_another_input(folder, tmp_path):
    cases = (write_case(tmp_path / f"{v}.csv", v, vitalStatus="1") for v in ("260", "270"))
    run("convert", *cases, tmp_path / "o.csv", "--labels")
    assert [row["vitalStatus_label"] for row in rows(tmp_path / "o.csv")] == ["Alive", ""]


def test_show(folder):
    result = run("show", "27", "sex")
    assert "  1  Male\n" in result.stdout
    assert result.stderr.count("earlier-codebook") == 1
    assert "Right" not in run("show", "27", "laterality").stdout


def test_a_package_records_all_that_decided_its_codes(folder, tmp_path):
    package = generate(tmp_path, "borrowed", "27", "--codebook", "--outputs", "python")
    assert package.ITEMS["sex"].label("1") == "Male"
    assert package.ITEMS["laterality"].description is None
    assert codes(package.validate(package.Tumor(laterality="07"))) == []
    files = load_base_set(Request("27", codebook=True), lambda finding: None).code_files
    assert [file.name[-18:] for file in files] == ["-codebook-260.json", "dictionary-260.xml"]


@pytest.mark.parametrize("pair", [("26", "27"), ("27", "26"), ("27", "28")])
def test_a_codebook_is_not_compared_with_itself(folder, pair):
    comparison = naaccr_codegen.diff(*pair, codebook=True, report=lambda finding: None)
    assert [change for change in comparison.changes if change.code] == []
    (note,) = comparison.notes
    assert note.startswith("Codes and their labels were not compared")


def test_diff_compares_unchanged_items_up_to_the_earlier_codebook(folder):
    comparison = naaccr_codegen.diff("25", "27", codebook=True, report=lambda finding: None)
    assert [(c.item, c.old, c.new) for c in comparison.changes if c.code] == [
        ("sex", "Man", "Male")
    ]
    (note,) = comparison.notes
    assert note.startswith("Version 27 has the codebook of version 26, so later changes")


@pytest.mark.parametrize(("version", "wanted"), [("26", "26"), ("27", "27"), ("28", "26")])
def test_a_pinned_codebook_is_not_passed_over(folder, version, wanted):
    (folder / "naaccr-codebook-260.json").unlink()
    with pytest.raises(naaccr_codegen.CodegenError, match=f"fetch {wanted} --codebook") as raised:
        load_base_set(Request(version, codebook=True), lambda finding: None)
    assert not isinstance(raised.value, NoCodebook)


def test_the_latest_earlier_one_serves(folder):
    write_codebook(folder, "270", first="Newest")
    assert "  1  Newest\n" in run("show", "28", "sex").stdout


def test_before_the_first_there_is_none(folder):
    write_version(folder, "160")
    with pytest.raises(NoCodebook, match="version 16 has no codebook"):
        load_base_set(Request("16", codebook=True), lambda finding: None)
