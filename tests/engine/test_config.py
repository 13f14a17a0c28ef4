"""Bare `generate`: finding, reading and building a config, and the hooks that run it."""

import re
import shlex
from pathlib import Path

import pytest

from naaccr_codegen.configured import packages_of
from naaccr_codegen.engine.config import find_config, read_config
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.toml import read_toml
from tests.support import (
    EXAMPLE_DATA,
    ROOT,
    import_package,
    item_def,
    read_all,
    run,
    snapshot,
    write_dictionary,
)

OWN = "naaccr-codegen.toml"
ONE = '[[packages]]\ndictionary = "example"\n'
IN_PYPROJECT = ONE.replace("[[", "[[tool.naaccr-codegen.")
TWO = """\
output = "src"

[[packages]]
dictionary = "example"
name = "configured"
user-dictionaries = ['inputs\\state.xml']
items = ["race1", "studyId", "studyID"]
rename = { studyID = "old_study" }
codes = "inputs/codes"

[[packages]]
dictionary = "example-next"
output = "dist"
project = true
version = "1.2.3"
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def project(tmp_path):
    Path("inputs/codes").mkdir(parents=True)
    Path("inputs/codes/race1.csv").write_text("01,White\n")
    write_dictionary(Path("inputs/state.xml"), item_def("studyId"), item_def("studyID", 9601))
    Path(OWN).write_text(TWO)
    assert generate().exit_code == 0
    return tmp_path


def generate(*more):
    return run("generate", "--no-schema-check", *more)


def test_every_key_reaches_its_package(project):
    package = import_package(project / "src/configured")
    assert {i.id: i.field for i in package.ITEMS.values()} == {
        "recordType": "record_type",
        "naaccrRecordVersion": "naaccr_record_version",
        "patientIdNumber": "patient_id_number",
        "race1": "race1",
        "studyId": "study_id",
        "studyID": "old_study",
    }
    assert package.ITEMS["race1"].label("01") == "White"
    _, patients = read_all(package.read_xml(EXAMPLE_DATA))
    assert patients[0].tumors[0].extra_items["primarySite"] == "C509"
    about = read_toml(project / "dist/naaccr-example-next/pyproject.toml")[1]["project"]
    assert about["version"] == "1.2.3"


def test_check_covers_every_package_and_generate_mends_them(project):
    Path("src/configured/models.py").write_text("edited")
    Path("src/configured/mine.py").touch()
    Path("dist/naaccr-example-next/pyproject.toml").unlink()
    before = snapshot(project)
    result = generate("--check")
    assert result.exit_code == 1
    assert result.stdout.replace("\\", "/").splitlines() == [
        "changed: src/configured/models.py",
        "extra: src/configured/mine.py",
        "missing: dist/naaccr-example-next/pyproject.toml",
    ]
    assert snapshot(project) == before
    assert "mine.py is not generated" in generate().stderr
    Path("src/configured/mine.py").unlink()
    assert generate("--check").exit_code == 0


def test_an_edited_input_makes_the_output_stale(project):
    Path("inputs/codes/race1.csv").write_text("01,Other\n")
    result = generate("--check")
    assert (result.exit_code, "160-race1.json" in result.stdout) == (1, True)


def test_an_input_with_other_line_ends_is_explained(project):
    Path("inputs/codes/race1.csv").write_bytes(b"01,White\r\n\r\n")
    result = generate("--check")
    assert (result.exit_code, "line ends" in result.stderr) == (1, True)


def test_the_working_folder_does_not_show_in_the_output(project, monkeypatch):
    monkeypatch.chdir(project / "inputs/codes")
    assert generate("--check").exit_code == 0
    monkeypatch.chdir(project.parent)
    assert generate("--check", "--config", project / OWN).exit_code == 0


def test_options_override_the_config():
    Path(OWN).write_text(f'output = "unused"\n{ONE}')
    assert generate("-o", "other", "--project").exit_code == 0
    assert Path("other/naaccr-example/pyproject.toml").is_file()
    assert not Path("unused").exists()


def test_all_is_every_version_found():
    example = (ROOT / "dictionaries/example.xml").read_text(encoding="utf-8")
    Path("official").mkdir()
    for version in ("310", "320"):
        name = f"naaccr-dictionary-{version}.xml"
        text = re.sub(
            'dictionaryUri="[^"]*', f'dictionaryUri="http://naaccr.org/naaccrxml/{name}', example
        )
        Path("official", name).write_text(text.replace('"900"', f'"{version}"'), encoding="utf-8")
    Path(OWN).write_text('dictionary-path = ["official"]\n[[packages]]\ndictionary = "all"')
    assert generate().exit_code == 0
    assert sorted(p.name for p in Path("generated").iterdir()) == ["naaccr_v31", "naaccr_v32"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("26", "26"),
        ('"v26"', "v26"),
        ('"hl7v2"', "hl7v2"),
        ('"urn:x:y"', "urn:x:y"),
        ('"./26"', "sub/26"),
        ('"base.xml"', "sub/base.xml"),
    ],
)
def test_files_are_relative_to_the_config_and_names_are_not(typed, meant):
    Path("sub").mkdir()
    Path("sub", OWN).write_text(f"[[packages]]\ndictionary = {typed}")
    (package,) = packages_of(read_config(Path("sub", OWN)))
    assert package.dictionary.replace("\\", "/") == meant


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("name", "text"), [(OWN, ONE), ("pyproject.toml", IN_PYPROJECT)])
def test_as_windows_saves_it(name, text, encoding):
    Path(name).write_text(f'{text}output = "\u00e9"\n', encoding, newline="\r\n")
    (package,) = read_config(find_config(Path.cwd())).packages
    assert package.values == {"dictionary": "example", "output": "\u00e9"}


def test_the_nearest_config_wins_over_foreign_files():
    Path(OWN).write_text(ONE)
    Path("a/b").mkdir(parents=True)
    Path("a/pyproject.toml").write_text('[project]\ndependencies = ["naaccr-codegen"]')
    Path("a/b/pyproject.toml").write_text("not even TOML")
    assert find_config(Path("a/b")) == Path(OWN)
    Path("pyproject.toml").write_text(IN_PYPROJECT)
    with pytest.raises(CodegenError, match="keep one"):
        find_config(Path("a/b"))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (f"{ONE}user_dictionaries = []", 3, "did you mean user-dictionaries?"),
        (f'{ONE}{ONE}base = "26"', 5, "did you mean dictionary?"),
        (f'ouptut = "x"\n{ONE}', 1, "did you mean output?"),
        (f'codes = "x"\n{ONE}', 1, "belongs to one package"),
        (f'{ONE}project = "true"', 3, "true or false"),
        (f'{ONE}user-dictionaries = "a.xml"', 3, "a list of files"),
        (f"{ONE}items = []", 3, "one or more"),
        (f'{ONE}version = "1.0"', 3, "project = true"),
        (f'{ONE}codes = "lists\\new"', 3, "control character"),
        (f'{ONE}codes = "C:\\lists"', 3, "single quotes"),
        (f"{ONE}name = \u201cours\u201d", 3, "straight quotes"),
        (f'{ONE}name =\u00a0"ours"', 3, "no-break space"),
        ('\n[[packages]]\nname = "x"', 2, "needs a dictionary"),
        ('[packages]\ndictionary = "example"', 1, "double brackets"),
        (f'{ONE}dictionary-path = ["absent"]', 1, "absent is not a folder"),
        (f'{ONE}codes = "absent.zip"', 1, "absent.zip: cannot open"),
        (f'{ONE}items = ["primarysite"]', 1, "did you mean primarySite?"),
        (f'{ONE}items = ["sex"]\nrename.race1 = "race"', 1, "not among the package's items"),
        (f'{ONE}rename.race1 = "race2"', 1, "race1 and race2 would both"),
        (f'{ONE}rename.race1 = "class"', 1, "cannot be the field"),
        (f'{ONE}{ONE}name = "NAACCR_example"', 3, "two packages would be"),
        (f'{ONE}{ONE}output = "generated/naaccr_example"', 3, "would lie in the other"),
        ('[[packages]]\ndictionary = "hl7v3"\ncodes = "x"', 1, "takes no codes"),
    ],
)
def test_a_fault_has_its_line_and_nothing_is_written(tmp_path, text, line, cause):
    Path(OWN).write_text(text, encoding="utf-8")
    result = generate()
    assert result.exit_code == 2
    assert result.stderr.startswith(f"error: {OWN}:{line}: ")
    assert cause in result.stderr
    assert list(snapshot(tmp_path)) == [OWN]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"[project]\n{IN_PYPROJECT}nmae = 'x'", "pyproject.toml:4: unknown key nmae"),
        ("[tool.naaccr_codegen]", "must be spelled [tool.naaccr-codegen]"),
        ("[tool.naaccr-codegen]", "[[tool.naaccr-codegen.packages]]"),
        ("[project]", "name a dictionary"),
    ],
)
def test_faults_in_pyproject(text, cause):
    Path("pyproject.toml").write_text(text)
    result = generate()
    assert (result.exit_code, cause in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "more", [["example", "--config", OWN], ["-u", "x"], ["--package", "x"], ["--codes", "x"]]
)
def test_options_that_would_be_ignored_are_refused(more):
    Path(OWN).write_text(ONE)
    result = generate(*more)
    assert (result.exit_code, "DICT" in result.stderr) == (2, True)


def hook(name, key):
    hooks = (ROOT / ".pre-commit-hooks.yaml").read_text(encoding="utf-8")
    return re.search(rf"- id: naaccr-codegen-{name}\n(?:  .*\n)*?  {key}: (.*)", hooks)[1]


def test_the_check_hook_fails_until_the_output_is_current():
    Path(OWN).write_text(ONE)
    _, *arguments = shlex.split(hook("check", "entry"))
    assert [r.exit_code for r in (run(*arguments), generate(), run(*arguments))] == [1, 0, 0]


def test_the_lint_hook_takes_dictionaries_and_fails_on_a_fault():
    wanted = ["x/NY-Dictionary-260.xml", "user-dictionary.csv", "dictionaries/state.xml"]
    others = ["cases.xml", "dictionaries/codes/race1.csv", "dictionaries/catalog.toml"]
    assert [n for n in wanted + others if re.search(hook("lint", "files"), n)] == wanted
    _, *arguments = shlex.split(hook("lint", "entry"))
    assert run(*arguments, ROOT / "dictionaries/example-user.xml").exit_code == 0
    assert run(*arguments, write_dictionary(Path("d.xml"), item_def(length=0))).exit_code == 1


def test_the_lint_hook_passes_over_code_lists_and_defines():
    Path("race1.csv").write_text("code,label\n01,White\n")
    Path("broken.xml").write_text("<NaaccrDictionary")
    _, *arguments = shlex.split(hook("lint", "entry"))
    assert run(*arguments, "race1.csv", ROOT / "examples/cdisc/define.xml").exit_code == 0
    assert run(*arguments, "race1.csv", "broken.xml").exit_code == 1
