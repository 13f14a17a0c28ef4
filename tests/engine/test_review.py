"""A package as a reviewer meets it: what it holds, what marks it, and how it changes."""

import ast
import difflib
import io
import json
import shutil
from pathlib import Path

import pytest

import naaccr_codegen
from naaccr_codegen.engine import quoting, runtime_files
from tests.support import (
    EXAMPLE_DATA,
    ROOT,
    generate,
    item_def,
    read_all,
    run,
    run_python,
    snapshot,
)

ONE = '[[packages]]\ndictionary = "example"\n'


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    """A package of each standard."""
    folder = tmp_path_factory.mktemp("everything")
    others = "hl7v2", "hl7v3", ROOT / "examples/cdisc/define.xml"
    for arguments in (others, ("example", "--codebook", "--project")):
        assert run("generate", *arguments, "-o", folder, "--no-schema-check").exit_code == 0
    return folder


def files_of(*arguments):
    result = run("generate", "--no-schema-check", "--package", "p", *arguments)
    assert result.exit_code == 0, result.output
    return {name: text.decode() for name, text in snapshot(Path("generated/p")).items() if text}


def test_outputs_choose_the_files():
    every = files_of("example").keys()
    names = ("python", "xsd", "json-schema", "layouts", "sql", "sas")
    each = [files_of("example", "--outputs", name).keys() - {"manifest.json"} for name in names]
    assert sorted(name for files in each for name in files) == sorted(every - {"manifest.json"})
    chosen = files_of("example", "--outputs", "xsd, SQL", "--outputs", "sas")
    assert {Path(name).suffix for name in chosen} == {".xsd", ".sql", ".sas", ".json"}
    assert sorted(path.name for path in Path("generated/p").iterdir()) == [
        "layouts",
        "manifest.json",
        "schema",
    ]


def test_the_config_and_the_api_choose_outputs():
    config = f'outputs = ["sql", "xsd"]\n{ONE}codebook = true\n{ONE.replace("example", "hl7v3")}'
    Path("naaccr-codegen.toml").write_text(config)
    naaccr_codegen.generate(schema_check=False)
    assert not list(Path("generated").rglob("*.py"))
    assert "Codes:" in Path("generated/naaccr_example/schema/items.xsd").read_text("utf-8")
    naaccr_codegen.generate(outputs=["python"])
    assert not list(Path("generated").rglob("*.xsd"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("example", "--outputs", "pyhton"), "did you mean python?"),
        (("example", "--outputs", ""), "at least one"),
        (("hl7v3", "--outputs", "sas"), "that hl7v3 has"),
        (("example", "--outputs", "xsd", "--project"), "needs the output python"),
        (("hl7v3", "--codebook"), "takes no codebook"),
    ],
)
def test_a_choice_that_cannot_be_met(arguments, cause):
    result = run("generate", *arguments)
    assert (result.exit_code, cause in result.stderr, Path("generated").exists()) == (
        2,
        True,
        False,
    )


def test_the_python_of_version_26_is_under_8000_lines(dictionaries):
    files = files_of("26", "--outputs", "python", "--dictionary-path", dictionaries)
    # The largest of the states' dictionaries has 76 items, and an item takes three lines.
    assert sum(text.count("\n") for text in files.values()) <= 8000 - 76 * 3


def test_the_copy_of_the_runtime_is_the_same_code():
    for name, text in runtime_files.all_of(
        ["naaccr", "cdisc", "hl7v2", "hl7v3", "database"]
    ).items():
        source = (ROOT / "naaccr_codegen" / name.removeprefix("_")).read_text(encoding="utf-8")
        assert ast.dump(ast.parse(text)) == ast.dump(ast.parse(source)), name


def test_python_that_was_imported_leaves_nothing_behind():
    files_of("example")
    assert (
        run_python(
            "-m",
            "compileall",
            "-q",
            "generated/p/models.py",
            "generated/p/_runtime/common/dates.py",
        ).returncode
        == 0
    )
    files_of("example", "--outputs", "sql")
    assert {path.name for path in Path("generated/p").iterdir()} == {"layouts", "manifest.json"}


def test_only_the_runtime_that_can_be_reached_is_shipped(everything):
    names = {
        package.name: {path.name for path in package.rglob("*.py")}
        for package in everything.iterdir()
    }
    assert "xml_writer.py" in names["naaccr-example"]
    assert not {"fixed_reader.py", "api.py"} & names["naaccr-example"]
    assert "tablewriter.py" not in names["hl7v3_types"]


def test_a_users_python_gets_the_whole_runtime():
    Path("t/extra").mkdir(parents=True)
    Path("t/extra/ours.py.jinja").write_text("import {{ package }}._runtime.naaccr.fixed_reader\n")
    files = files_of("example", "--templates", "t")
    assert files["ours.py"].startswith("import")
    assert run_python("-c", "import p.ours", cwd="generated").returncode == 0


def test_every_file_that_can_hold_a_comment_says_not_to_edit_it(everything):
    texts = {name: text.decode() for name, text in snapshot(everything).items() if text}
    unmarked = {
        Path(name).suffix for name, text in texts.items() if "do not edit" not in text[:600]
    }
    assert unmarked == {".csv", ".json"}
    xsd = [line for name in texts if name.endswith(".xsd") for line in texts[name].splitlines()]
    assert max(map(len, xsd)) < 500


@pytest.mark.parametrize(
    "command",
    ["ruff format --isolated --check", "ruff check --isolated --select E,I,UP", "black --check"],
)
def test_formatters_leave_it_alone(everything, tmp_path, command):
    if command.startswith("black"):  # It is slow, and all files start alike.
        for name in ("__init__.py", "models.py", "items.py", "_runtime/naaccr/records.py"):
            shutil.copy(everything / "naaccr-example/naaccr_example" / name, tmp_path)
        everything = tmp_path
    done = run_python("-m", *command.split(), everything, env={"BLACK_CACHE_DIR": str(tmp_path)})
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("text", ['a\n\nb"', "\\\n'''\"\"\"", "\r\0\u202e\u2028\x85", "é – ≥\t"])  # noqa: RUF001
def test_a_docstring_stays_text_and_has_real_lines(text):
    literal = quoting.docstring(text)
    assert ast.literal_eval(literal) == text
    assert literal.count("\n") == text.count("\n")
    assert literal.replace("\n", "").isprintable()


def test_one_item_is_a_few_short_lines(dictionaries):
    old = '<ItemDef naaccrId="race1"'
    new = item_def("added", 7, length=2, dataType="digits", parentXmlElement="Patient") + old
    text = (dictionaries / "naaccr-dictionary-260.xml").read_text(encoding="utf-8")
    assert old in text
    rendered = []
    for each in (text, text.replace(old, new)):
        Path("d.xml").write_text(each, encoding="utf-8")
        rendered.append(files_of("d.xml", "--outputs", "python,xsd,json-schema,sql,sas"))
    for name in rendered[0].keys() - {"manifest.json"}:
        before, after = (files[name].splitlines() for files in rendered)
        if before != after:
            diff = difflib.unified_diff(before, after, n=0)
            changed = [line for line in list(diff)[2:] if line[0] in "+-"]
            assert len(changed) <= 45, name
            assert max(map(len, changed)) < 260, name


def test_check_reports_a_package_that_the_config_dropped():
    config = Path("naaccr-codegen.toml")
    config.write_text(f"{ONE}{ONE}name = 'dropped'\nproject = true\n")
    assert run("generate", "--no-schema-check").exit_code == 0
    Path("generated/theirs").mkdir()
    Path("generated/theirs/manifest.json").write_text("[]")
    assert run("generate", "--check").exit_code == 0
    config.write_text(f"{ONE}output = 'elsewhere'\n")
    assert run("generate", "--no-schema-check").exit_code == 0
    result = run("generate", "--check")
    extra = [f"extra: {Path('generated', name)}" for name in ("dropped", "naaccr_example")]
    assert (result.exit_code, result.stdout.splitlines()[1:]) == (1, extra)
    assert "without --check" not in result.stderr
    assert run("generate", "example", "--check").exit_code == 0


@pytest.mark.parametrize(
    "arguments",
    [["hl7v3"], ["--config", "other.toml"], ["--config", "naaccr-codegen.toml", "-o", "generated"]],
)
def test_check_only_warns_of_a_package_that_the_config_is_not_known_to_have_written(arguments):
    for name in ("other.toml", "naaccr-codegen.toml"):
        Path(name).write_text('[[packages]]\ndictionary = "hl7v3"')
    assert run("generate", *arguments, "--no-schema-check").exit_code == 0
    Path("naaccr-codegen.toml").write_text(ONE)
    assert run("generate", "--no-schema-check").exit_code == 0
    result = run("generate", "--check")
    assert (result.exit_code, result.stdout.count("\n")) == (0, 1)
    assert f"{Path('generated/hl7v3_types')}: warning unlisted-package" in result.stderr


def test_a_config_says_so_when_it_takes_over_a_current_package():
    assert run("generate", "example", "--no-schema-check").exit_code == 0
    Path("naaccr-codegen.toml").write_text(ONE)
    assert run("generate", "--check").exit_code == 0
    assert [run("generate").stdout.split()[0] == "wrote" for _ in range(2)] == [True, False]


def test_a_config_knows_its_packages_in_another_checkout():
    Path("a").mkdir()
    Path("a/naaccr-codegen.toml").write_text(f"{ONE}{ONE}name = 'dropped'\n")
    naaccr_codegen.generate(config="a/naaccr-codegen.toml", schema_check=False)
    Path("a").rename("b")
    Path("b/naaccr-codegen.toml").write_text(ONE)
    results = naaccr_codegen.generate(config="b/naaccr-codegen.toml", check=True)
    assert [(r.package, len(r.differences)) for r in results] == [
        ("naaccr_example", 0),
        ("dropped", 1),
    ]
    assert run("generate", "example", "-o", "b/generated", "--check").exit_code == 0


def test_a_copy_of_the_first_release_s_templates_still_works(tmp_path):
    """These are the names that its templates take from the runtime and from the context."""
    built_in = (ROOT / "templates/naaccr/__init__.py.jinja").read_text(encoding="utf-8")
    Path("t/schema").mkdir(parents=True)
    Path("t/__init__.py.jinja").write_text(
        built_in.replace("functions import Functions", "api import Api")
    )
    Path("t/schema/naaccr_data.xsd.jinja").write_text(
        "{{ levels.I.NaaccrData.numbers_test | xml }}\n"
        "{% for test, shape in levels.I.NaaccrData.alternatives %}{{ test | xml }}{% endfor %}"
    )
    Path("t/items.py.jinja").write_text(
        "from ._runtime.naaccr.codes import StoredCodeList\n"
        "from ._runtime.naaccr.items import Item, item_table\n_OTHER_ITEMS = []\n"
        "ITEMS = item_table({% for each in item_arguments %}Item({{ each }}),{% endfor %})"
    )
    package = generate(tmp_path, "with_old_templates", "example", "--codebook", "--templates", "t")
    assert package.write_xml(io.BytesIO(), *read_all(package.read_xml(EXAMPLE_DATA))) == 2
    numbers, tests = Path("with_old_templates/schema/naaccr_data.xsd").read_text().splitlines()
    assert " recordType=10 " in numbers
    assert "contains(&apos; registryType &apos;, concat(" in tests
    assert json.loads(Path("with_old_templates/manifest.json").read_text())["templates"]
