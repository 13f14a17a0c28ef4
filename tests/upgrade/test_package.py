"""`generate --upgrade-from`, and the function that it adds."""

import dataclasses
import importlib
import io
import json
import pickle
import sys

import jedi
import pytest

import naaccr_codegen
from naaccr_codegen.engine.resources import DICTIONARIES, TEMPLATES
from tests.data_commands.helpers import patient, refusal, save, tumor
from tests.support import (
    EXAMPLE_DATA,
    ROOT,
    assert_passes_checkers,
    codes,
    data_xml,
    generate,
    import_package,
    item_def,
    read_all,
    run,
    run_python,
    snapshot,
    stream,
    write_dictionary,
)

FROM_EXAMPLE = "example-next", "--upgrade-from", "example"
MAP = "old id,new id,old code,new code\nsex,sexAssignedAtBirth,1,1\nsex,sexAssignedAtBirth,2,2\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("packages")


@pytest.fixture(scope="module")
def old(folder):
    return generate(folder, "last_year", "example")


@pytest.fixture(scope="module")
def new(folder):
    return generate(folder, "this_year", *FROM_EXAMPLE, "--map", save(folder / "map.csv", MAP))


def test_a_patient_gets_this_package_s_classes(old, new):
    tumors = [old.Tumor(path_date_spec_collect2="202403"), old.Tumor()]
    was = old.Patient(sex="2", date_of_last_cancer_status="2023", tumors=tumors)
    now = new.upgrade(was)
    day = {"date_of_last_cancer_status": "2023"}
    tumors = [new.Tumor(path_date_spec_collect2="2024-03", **day), new.Tumor(**day)]
    assert now == new.Patient(sex_assigned_at_birth="2", tumors=tumors)
    assert type(now.tumors[0].path_date_spec_collect2) is new.DateTime
    assert (now.findings, was.sex) == ([], "2")


def test_a_file_goes_through_and_findings_keep_their_places(old, new):
    root, patients = read_all(old.read_xml(EXAMPLE_DATA))
    upgraded = list(map(new.upgrade, patients))
    short = [(f.file, f.line, f.patient, f.tumor) for f in upgraded[0].tumors[1].findings]
    assert short == [(str(EXAMPLE_DATA), 29, 1, 2)]
    assert codes(upgraded[0].findings) == ["too-short", "too-short"]
    new.write_xml(written := io.BytesIO(), new.upgrade(root), upgraded, check=False)
    root, patients = read_all(new.read_xml(stream(written.getvalue())))
    assert (root.naaccr_record_version, root.findings, patients) == ("910", [], upgraded)


def test_a_retired_value_is_kept_with_a_finding_or_in_its_field(old, new, tmp_path):
    now = new.upgrade(old.Patient(sex="4"))
    assert (now.extra_items, codes(now.findings)) == ({"sex": "4"}, ["unknown-item"])
    assert "sex is retired" in now.findings[0].message
    run("convert-dictionary", "example-next", tmp_path / "kept.xml", "--keep-retired", "example")
    keeping = generate(tmp_path, "keeping", *FROM_EXAMPLE, "-u", tmp_path / "kept.xml")
    now = keeping.upgrade(old.Patient(sex="4"))
    assert (now.sex, now.extra_items, now.findings) == ("4", {}, [])


def test_extras_go_along_and_are_not_shared(old, new):
    extras = {"extra_items": {"nope": "1"}, "repeated_items": [("race1", "02")]}
    was = old.Patient(race1="01", extensions=['<a xmlns="urn:x"/>'], **extras)
    now = new.upgrade(was)
    assert now.to_dict(nested=True) == was.to_dict(nested=True)
    now.extensions.clear()
    assert (len(was.extensions), codes(now.findings)) == (1, ["unknown-item", "duplicate-item"])


def test_no_finding_shows_an_identifying_or_a_doubted_value(old, new):
    rows = "patientIdNumber|race1|nameLast|nameFirst\n00000001|01|Lee|Kim\n00000002|Secret|Kim\n"
    shifted = read_all(old.read_delimited(stream(rows)))[1][1]
    long = old.Patient(tumors=[old.Tumor(addr_at_dx_city="Secret" * 9)])
    for was in (shifted, long):
        now = new.upgrade(was)
        assert now.findings and "Secret" not in f"{now} {now.findings}"
        assert "Secret" in str(new.upgrade(was, show_values=True).findings)


def test_it_takes_subclasses_and_packages_of_some_items(old, new, tmp_path):
    @dataclasses.dataclass
    class Ours(old.Patient):
        note: int = 1

    assert new.upgrade(Ours()) == new.Patient()
    config = (
        '[[packages]]\ndictionary = "example"\nitems = ["race1"]\nrename = { race1 = "race" }\n'
    )
    (made,) = naaccr_codegen.generate(config=save(tmp_path / "naaccr-codegen.toml", config))
    source = stream(data_xml(patient(tumor(laterality=1), race1="01", sex=1)))
    (was,) = read_all(import_package(made.path).read_xml(source))[1]
    tumors = [new.Tumor(laterality="1")]
    assert new.upgrade(was) == new.Patient(race1="01", sex_assigned_at_birth="1", tumors=tumors)


def test_it_takes_the_records_of_a_package_of_release_0_2_0(old, new, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tests/release/stored/0.2.0/package.zip")
    stored = importlib.import_module("stored_package")
    theirs, ours = (read_all(package.read_xml(EXAMPLE_DATA)) for package in (stored, old))
    assert new.upgrade(theirs[0]) == new.upgrade(ours[0])
    assert list(map(new.upgrade, theirs[1])) == list(map(new.upgrade, ours[1]))


def test_what_it_cannot_take(old, new, tmp_path):
    other = generate(tmp_path, "other_year", "example-next")
    for record, cause in (
        (old.Tumor(), "upgrade the tumor's patient"),
        (new.Patient(), "of this package already"),
        (other.Patient(), "--upgrade-from for that version"),
        ({"sex": "1"}, "not builtins.dict"),
        (old.Patient(race1=1), "race1 must be text"),
    ):
        with pytest.raises(TypeError, match=cause):
            new.upgrade(record)


def test_it_can_go_to_another_process(old, new):
    assert (
        pickle.loads(pickle.dumps(new.upgrade))(old.Patient(sex="1")).sex_assigned_at_birth == "1"
    )


PROGRAM = """\
import last_year
import this_year

def both(root: last_year.NaaccrData, one: last_year.Patient) -> None:
    this_year.write_xml("a.xml", this_year.upgrade(root), [this_year.upgrade(one)])
    this_year.upgrade(one).sex
    this_year.upgrade(one.tumors[0])
"""


def test_it_is_typed_and_stands_alone(folder, old, new):
    assert_passes_checkers(folder / "this_year")
    save(folder / "program.py", PROGRAM)
    typed = run_python("-m", "mypy", "--strict", "--config-file=", "program.py", cwd=folder)
    assert [line[:12] for line in typed.stdout.splitlines() if ": error" in line] == [
        "program.py:6",
        "program.py:7",
    ]
    assert not any(
        b"last_year" in (text or b"") for text in snapshot(folder / "this_year").values()
    )
    project = jedi.Project(folder, environment_path=sys.executable)
    offered = jedi.Script(PROGRAM, project=project).complete(6, len("    this_year.upgrade(one)."))
    assert "sex_assigned_at_birth" in [each.name for each in offered]


def test_a_removed_code_is_explained(old, tmp_path):
    book = json.loads((DICTIONARIES / "naaccr-codebook-910.json").read_bytes())
    (entry,) = (each for each in book["items"] if each["id"] == "laterality")
    label = entry["codes"].pop("1")
    save(tmp_path / "naaccr-codebook-910.json", json.dumps(book))
    coded = generate(tmp_path, "coded", *FROM_EXAMPLE, "--codebook", "--dictionary-path", tmp_path)
    (finding,) = coded.upgrade(old.Patient(tumors=[old.Tumor(laterality="1")])).findings
    assert finding.message.endswith(f"was removed; it meant {label!r}")


CONFIG = """\
[[packages]]
dictionary = "example-next"
name = "configured"

[[packages.upgrade-from]]
dictionary = "example"
map = "map.csv"
utc-offset = "-05:00"

[[packages.upgrade-from]]
dictionary = "example"
user-dictionaries = ["state.xml"]
map = "state.csv"
"""


def test_a_config_has_a_map_for_each_old_package(old, tmp_path):
    state = write_dictionary(tmp_path / "state.xml", item_def(length=1, parentXmlElement="Patient"))
    save(tmp_path / "map.csv", MAP)
    save(tmp_path / "state.csv", "old,new\nmyItem,sexAssignedAtBirth\n")
    config = save(tmp_path / "naaccr-codegen.toml", CONFIG)
    (made,) = naaccr_codegen.generate(config=config)
    package, ours = import_package(made.path), generate(tmp_path, "ours", "example", "-u", state)
    now = package.upgrade(
        old.Patient(sex="1", tumors=[old.Tumor(path_date_spec_collect2="202403010930")])
    )
    assert (now.sex_assigned_at_birth, now.tumors[0].path_date_spec_collect2[-9:]) == (
        "1",
        ":00-05:00",
    )
    assert package.upgrade(ours.Patient(sex="1", my_item="2")).sex_assigned_at_birth == "2"
    assert run("generate", "--config", config, "--check").exit_code == 0
    save(tmp_path / "map.csv", MAP + "sex,sexAssignedAtBirth,3,9\n")
    assert "upgrades.json" in run("generate", "--config", config, "--check").stdout
    naaccr_codegen.generate(config=config)
    assert package.__version__ != import_package(made.path).__version__


@pytest.mark.parametrize(
    ("was", "now", "cause"),
    [
        ("utc-offset", "utc_offset", ":8: unknown key utc_offset; did you mean utc-offset"),
        ('"-05:00"', "-5", ":8: utc-offset must be an offset in quotes"),
        ('"-05:00"', '"EST"', ":1: upgrade-from: utc-offset: give an offset"),
        ('"map.csv"', '"none.csv"', "none.csv: cannot open the file"),
        ('dictionary = "example"\nmap', "map", ":5: upgrade-from needs the old dictionary"),
        ('name = "configured"', 'map = "a.csv"', ":3: map belongs to an upgrade"),
        ('map = "state.csv"', "project = true", ":13: project belongs to the package"),
        ('user-dictionaries = ["state.xml"]\nmap = "state.csv"', "", "two entries"),
    ],
)
def test_a_faulty_config(tmp_path, was, now, cause):
    save(tmp_path / "map.csv", MAP)
    config = save(tmp_path / "naaccr-codegen.toml", CONFIG.replace(was, now))
    assert cause in refusal("generate", "--config", config)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("example-next", "--utc-offset", "Z"), "go with --upgrade-from"),
        ((*FROM_EXAMPLE, "--outputs", "sql"), "adds a function to the output python"),
        (("hl7v2", "--upgrade-from", "example"), "takes no upgrade from"),
        (("example", "--upgrade-from", "example-user"), "not a base dictionary"),
    ],
)
def test_bad_options(tmp_path, arguments, cause):
    assert cause in refusal("generate", *arguments, "-o", tmp_path)


def test_a_user_s_older_template_does_not_drop_it_in_silence(tmp_path):
    text = (TEMPLATES / "naaccr/__init__.py.jinja").read_text().replace("if upgrades_file", "if 0")
    save(tmp_path / "own/__init__.py.jinja", text)
    options = "--templates", tmp_path / "own", "-o", tmp_path
    assert "would have no upgrade" in refusal("generate", *FROM_EXAMPLE, *options)


def test_one_state_s_rules_are_not_applied_to_another_s_items(tmp_path):
    ours, theirs = (write_dictionary(tmp_path / f"{name}.xml", item_def()) for name in "ab")
    package = generate(tmp_path, "of_one_state", *FROM_EXAMPLE, "--old-user", ours)
    other = generate(tmp_path, "of_another_state", "example", "-u", theirs)
    with pytest.raises(TypeError, match=r"not of \S+example.xml \+ \S+b.xml"):
        package.upgrade(other.Patient())
