"""The version of a package: plain for the pinned inputs, and with a digest for any others."""

import re
import shutil
from pathlib import Path

import pytest
from packaging.version import Version

import naaccr_codegen
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.package_version import derived_version
from naaccr_codegen.engine.standard import Blueprint
from naaccr_codegen.engine.toml import read_toml
from tests.support import ROOT, generate, item_def, run, snapshot, write_dictionary

ONE = '[[packages]]\ndictionary = "example"\n'
DEFINE = ROOT / "examples/cdisc/define.xml"
QUICK = "--outputs", "python", "--package", "p"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(folder="generated/p"):
    text = Path(folder, "__init__.py").read_text(encoding="utf-8")
    return re.search('^__version__ = "(.*)"$', text, re.MULTILINE)[1]


def version(*arguments):
    result = run("generate", *QUICK, *arguments)
    assert result.exit_code == 0, result.output
    return written()


def configured(keys, *flags, dictionary="example"):
    config = f"[[packages]]\ndictionary = '{dictionary}'\nname = 'p'\noutputs = ['python']\n{keys}"
    Path("naaccr-codegen.toml").write_text(config, encoding="utf-8")
    result = run("generate", *flags)
    assert result.exit_code == 0, result.output
    return written("generated/p/p" if "project" in keys else "generated/p")


def assert_all_local(public, versions):
    assert len(set(versions)) == len(versions)
    for each in versions:
        assert re.fullmatch(re.escape(public) + r"\+[0-9a-f]{1,8}", each)


def test_version_26_its_revision_and_a_state_s_package_differ(dictionaries, shared):
    where = "--dictionary-path", dictionaries
    (revision,) = (shared / "naaccr/revisions").glob("*.xml")
    state = write_dictionary(Path("state.xml"), item_def())
    assert version("26", *where) == "26.0"
    pinned = (dictionaries / "naaccr-dictionary-260.xml").read_bytes()
    Path("windows.xml").write_bytes(pinned.replace(b"\n", b"\r\n"))
    assert version("windows.xml") == "26.0"
    assert_all_local("26.0", [version(revision), version("26", *where, "-u", state)])


def test_the_default_user_dictionary_is_one_of_the_pinned_inputs(dictionaries):
    assert version("21", "--dictionary-path", dictionaries) == "21.0"
    alone = shutil.copy(dictionaries / "naaccr-dictionary-210.xml", ".")
    default = dictionaries / "user-defined-naaccr-dictionary-210.xml"
    assert_all_local("21.0", [version(alone), version(alone, "-u", default)])


def test_all_that_changes_a_package_changes_its_version():
    for folder, name in (("one", "race1.csv"), ("other", "race2.csv")):
        Path(folder).mkdir()
        Path(folder, name).write_text("01,White\n")
        Path(folder, "t/extra").mkdir(parents=True)
        Path(folder, "t/extra/note.md.jinja").write_text(folder)
        Path(f"{folder}.csv").write_text(
            "naaccrId,naaccrNum,length,parentXmlElement\nmyItem,9600,5,Tumor\n"
        )
    keys = [
        *("codebook = true", "site-codes = true", "codes = 'one'", "codes = 'other'"),
        *("items = ['race1']", "items = ['race2']", "templates = 'one/t'", "templates = 'other/t'"),
        *("rename = { race1 = 'race' }", "rename = { race1 = 'first_race' }"),
        *("user-dictionaries = ['one.csv']", "user-dictionaries = ['other.csv']"),
    ]
    assert_all_local("90.0", [configured(each) for each in keys])


def test_order_folder_name_and_line_ends_do_not_count():
    a, b = (
        write_dictionary(Path(f"{name}.xml"), item_def(f"my{name}", number))
        for name, number in (("A", 9600), ("B", 9601))
    )
    first = version("example", "-u", a, "-u", b)
    files = snapshot(Path("generated"))
    Path("elsewhere").mkdir()
    moved = Path(shutil.move(a, "elsewhere")).resolve()
    assert version("example", "-u", b, "-u", moved, "-u", b) == first
    assert snapshot(Path("generated")) == files
    Path("renamed.xml").write_bytes(b.read_text().replace("\n", "\r\n").encode())
    assert version("example", "-u", "renamed.xml", "-u", moved) == first


def test_the_order_of_a_config_s_lists_does_not_count():
    one = configured("items = ['race1', 'sex']\nrename = { race1 = 'a', sex = 'b' }")
    assert configured("items = ['sex', 'race1']\nrename = { sex = 'b', race1 = 'a' }") == one
    every = list(naaccr_codegen.load("example").entries)
    assert configured(f"items = {every}") == "90.0"


def test_the_digest_is_of_the_blueprint_s_inputs_and_in_its_normal_form():
    def of(*contents):
        inputs = tuple(InputFile("f", str(content).encode()) for content in contents)
        return derived_version(Blueprint("p", "26.0", "", inputs, None), {})

    # Committed packages hold such a value, so it must not drift.
    assert of("a", "b") == of("b", "a") == "26.0+a60696fc"
    versions = [of(number) for number in range(3000)]
    assert [str(Version(each)) for each in versions] == versions
    assert min(map(len, versions)) < len("26.0+12345678")


@pytest.mark.parametrize(
    ("name", "file", "plain"),
    [
        ("example", "example.xml", "90.0"),
        ("hl7v2", "hl7v2.csv", "2.5.1"),
        ("hl7v3", "hl7v3.toml", "3.0"),
    ],
)
def test_a_bundled_dictionary_is_pinned_and_an_edited_copy_is_not(tmp_path, name, file, plain):
    assert generate(tmp_path, "versioned", name).__version__ == plain
    head, _, rest = (ROOT / "dictionaries" / file).read_bytes().partition(b"\n")
    Path(file).write_bytes(head + b"\n\n" + rest)
    assert_all_local(plain, [version(file)])


def test_a_study_always_has_a_digest():
    renamed = configured("rename = { AESEQ = 'number' }", dictionary=DEFINE)
    assert_all_local("1.0", [version(DEFINE), renamed])


@pytest.mark.parametrize("given", [None, "26.1rc1+ohio.2"])
def test_the_project_has_the_package_s_version(given):
    options = {"user_dictionaries": "example-user", "outputs": "python", "package": "p"}
    naaccr_codegen.generate("example", project=True, package_version=given, **options)
    project = read_toml(Path("generated/p/pyproject.toml"))[1]["project"]["version"]
    assert project == written("generated/p/p")
    shutil.rmtree("generated")
    assert project == (given or version("example", "-u", "example-user"))


def test_a_config_gives_the_version_and_the_flag_overrides_it():
    assert configured("package-version = '1.2'\ncodebook = true") == "1.2"
    assert configured("package-version = '1.2'", "--package-version", "1.4") == "1.4"
    shutil.rmtree("generated")
    assert configured("project = true\nversion = '1.3'") == "1.3"
    assert configured("project = true\nversion = '1.3'", "--package-version", "1.4") == "1.4"


@pytest.mark.parametrize("bad", ["", "latest", "26.0+", "26.0\n", '1"; import os', "26,1"])
def test_a_bad_version_is_refused(bad):
    result = run("generate", "example", "--package-version", bad)
    assert (result.exit_code, "must be a version such as 26.0.1" in result.stderr) == (2, True)
    with pytest.raises(ValueError, match="package_version: must be a version"):
        naaccr_codegen.generate("example", package_version=bad)
    assert not Path("generated").exists()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("package-version = 26.1", "package-version must be a version in quotes"),
        ("version = '1'\npackage-version = '2'\nproject = true", "keep package-version"),
    ],
)
def test_a_config_s_bad_version_is_refused_with_its_line(keys, cause):
    Path("naaccr-codegen.toml").write_text(ONE + keys)
    result = run("generate")
    assert (result.exit_code, ":3: " in result.stderr, cause in result.stderr) == (2, True, True)


def test_a_user_s_templates_need_not_know_of_the_version():
    Path("t/project").mkdir(parents=True)
    Path("t/__init__.py.jinja").write_text("from .items import ITEMS\n")
    Path("t/project/pyproject.toml.jinja").write_text("version = {{ version | toml }}\n")
    assert run("generate", "example", *QUICK, "--project", "--templates", "t").exit_code == 0
    assert_all_local("90.0", [read_toml(Path("generated/p/pyproject.toml"))[1]["version"]])
