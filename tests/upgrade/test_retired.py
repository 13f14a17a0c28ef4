"""The dictionary of retired items."""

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
    save_zip,
    tumor,
)
from tests.support import generate, item_def, read_all, run, write_dictionary

TO_NEXT = "--to", "example-next"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def done(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.output
    return result


def ids_in(path):
    return list(naaccr_codegen.load(path).entries)


def test_it_is_the_same_for_any_data_and_can_be_made_beforehand(tmp_path):
    done("convert-dictionary", "example-next", "before.xml", "--keep-retired", "example")
    package = generate(tmp_path, "built_before", "example-next", "-u", "before.xml")
    for name, values in (("a", {"sex": "1"}), ("b", {"race2": "88"})):
        done("migrate", save_xml(tmp_path / "in.xml", patient(**values)), f"{name}.xml", *TO_NEXT)
        beside = tmp_path / f"{name}-naaccr-dictionary.xml"
        assert beside.read_bytes() == (tmp_path / "before.xml").read_bytes()
        root, (one,) = read_all(package.read_xml(f"{name}.xml"))
        assert (root.findings, one.findings, one.extra_items, one.to_dict()) == ([], [], {}, values)


def test_it_is_found_beside_the_data_that_names_it(tmp_path):
    for name in ("with", "without"):
        (tmp_path / name).mkdir()
        done("migrate", save_xml(tmp_path / "in.xml", patient(sex=1)), f"{name}/a.xml", *TO_NEXT)
    (tmp_path / "without/a-naaccr-dictionary.xml").unlink()
    (tmp_path / "with/a-naaccr-dictionary.xml").rename("with/renamed.xml")
    zipped = save_zip(tmp_path / "with/a.zip", {"in/a.xml": (tmp_path / "with/a.xml").read_bytes()})
    assert faults("with/a.xml", zipped) == []
    found = naaccr_codegen.validate("with/a.xml", "without/a.xml")
    assert [f.code for f in found] == ["missing-dictionary", "unknown-item"]


def test_no_other_dictionary_is_taken_from_beside_the_data(tmp_path):
    write_dictionary(tmp_path / "theirs.xml", item_def())
    named = 'userDictionaryUri="http://example.org/theirs.xml"'
    source = save_xml(tmp_path / "a.xml", patient(tumor(myItem=1)), attributes=named)
    assert [code for _, code, _ in faults(source)] == ["missing-dictionary", "unknown-item"]


def test_the_years_add_up_to_one_file(tmp_path):
    lines = (DICTIONARIES / "example-next.xml").read_text().splitlines()
    text = "\n".join(line for line in lines if '"race1"' not in line)
    third = save(tmp_path / "third.xml", text.replace("910", "920").replace("-next", "-third"))
    done("migrate", save_xml(tmp_path / "in.xml", patient(sex=1, race1="01")), "a.xml", *TO_NEXT)
    for source, target in (("a.xml", "b.xml"), ("in.xml", "c.xml"), ("a.xml", "a.csv")):
        done("migrate", source, target, "--to", third)
    (second,) = tmp_path.glob("a-naaccr-dictionary-*.xml")
    names = ("b-naaccr-dictionary", "c-naaccr-dictionary", second.stem)
    assert len({(tmp_path / f"{name}.xml").read_bytes() for name in names}) == 1
    done("migrate", "in.xml", "c.jsonl", *TO_NEXT)
    assert faults("c.jsonl") == faults("c.xml", "-d", third) == []
    assert faults("a.xml") == faults("b.xml", "-d", third) == []
    assert content_of(tmp_path / "b.xml")[1] == [({"sex": "1", "race1": "01"}, [])]


def test_a_live_item_of_last_year_s_state_dictionary_is_not_called_retired(tmp_path):
    state = write_dictionary(tmp_path / "state.xml", item_def(), naaccrVersion=900)
    source = save_xml(tmp_path / "in.xml", patient(tumor(myItem=1)))
    said = done("migrate", source, "a.xml", *TO_NEXT, "-d", "example", "-u", state).stdout
    assert ("myItem: kept from its user dictionary" in said, "retired" in said) == (True, False)


def test_unlimited_text_stays_valid_whatever_its_length(tmp_path):
    long = item_def(allowUnlimitedText="true")
    state = write_dictionary(
        tmp_path / "state.xml", long, naaccrVersion=900, specificationVersion=1.4
    )
    source = save_xml(tmp_path / "in.xml", patient(tumor(myItem="x" * 9000)))
    done("migrate", source, "a.xml", *TO_NEXT, "-d", "example", "-u", state)
    assert faults("a.xml") == []
    found = naaccr_codegen.lint("a-naaccr-dictionary.xml", base="example-next")
    assert {finding.code for finding in found} == {"unusual-number"}


@pytest.mark.parametrize("name", ["next.xml", "next.csv", "next.xlsx"])
def test_it_is_folded_into_a_state_s_own(tmp_path, name):
    own = item_def("race2", 9601, parentXmlElement="Patient"), item_def(number=220)
    state = write_dictionary(tmp_path / "state.xml", *own)
    root = "--naaccr-version", 910, "--uri", "urn:ours/xx-naaccr-dictionary-910.xml"
    done("convert-dictionary", state, name, *root, "--keep-retired", "example")
    entries = naaccr_codegen.load(name).entries.values()
    assert [(e.id, e.number) for e in entries] == [("race2", 9601), ("myItem", 220), ("sex", 9500)]
    source = save_xml(tmp_path / "in.xml", patient(sex=1, race2=88))
    done("migrate", source, "a.xml", *TO_NEXT, "--to-user-dictionary", name)
    assert not (tmp_path / "a-naaccr-dictionary.xml").exists()
    assert faults("a.xml", "-u", name) == []


def test_several_versions_can_be_kept(dictionaries):
    olds = "--keep-retired", 21, "--keep-retired", 25
    done("convert-dictionary", 26, "kept.xml", *olds, "--dictionary-path", dictionaries)
    assert {"sex", "dateOfBirthFlag", "stateRequestorItems"} <= set(ids_in("kept.xml"))
    found = naaccr_codegen.lint("kept.xml", base="26", dictionary_path=dictionaries)
    assert [finding for finding in found if finding.severity == "error"] == []


@pytest.mark.parametrize(
    ("source", "cause"), [("example-user", "give --naaccr-version"), ("example", "has every item")]
)
def test_it_needs_two_versions(source, cause):
    assert cause in refusal("convert-dictionary", source, "a.xml", "--keep-retired", "example")
