"""An argument means what was typed, on Windows too, and we expand the patterns ourselves."""

import sys
from pathlib import Path

import pytest

from tests.data_commands.helpers import convert, patient, save, save_xml, tumor
from tests.support import EXAMPLE_DATA, ROOT, item_def, run, run_python, write_dictionary


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def typed(*arguments, **variables):
    """In a process of its own, since click expands only the arguments that a process gets."""
    return run_python(
        "-m", "naaccr_codegen", *arguments, env={"PYTHONPATH": str(ROOT), **variables}
    )


def test_brackets_in_a_name_are_no_pattern():
    save(Path("out1.csv"), "mine")
    assert typed("convert", EXAMPLE_DATA, "out[1].csv").returncode == 0
    assert (Path("out1.csv").read_text(), Path("out[1].csv").exists()) == ("mine", True)
    save_xml(Path("cases1.xml"), patient(sex="1"))
    save_xml(Path("cases[1].xml"), patient(sex="x"))
    assert typed("validate", "cases[1].xml").returncode == 1
    Path("cases[1].xml").unlink()
    # Elsewhere, brackets are part of the shell's patterns.
    assert typed("validate", "cases[1].xml").returncode == (2 if sys.platform == "win32" else 0)


@pytest.mark.parametrize("mark", ["~", "$MARK", "%MARK%", "*"])
def test_a_text_stays_as_it_was_typed(mark):
    source = save_xml(Path("a.xml"), patient(tumor(textRemarks="a\nb")))
    assert typed("convert", source, "b.psv", "--line-break", mark, MARK="x").returncode == 0
    assert f"a{mark}b" in Path("b.psv").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere, the shell does it")
def test_a_path_may_still_start_at_home(tmp_path):
    assert typed("convert", EXAMPLE_DATA, "~\\b.csv", USERPROFILE=str(tmp_path)).returncode == 0
    assert Path("b.csv").exists()


def test_a_pattern_in_a_folder_with_brackets_passes_over_excel_s_files():
    convert(EXAMPLE_DATA, save(Path("in [1]/a.xlsx"), ""))
    save(Path("in [1]/~$a.xlsx"), "the name of who has it open")
    assert "wrote 2 patients" in convert("in [1]/*.xlsx", "b.xml")
    assert run("validate", "in [1]/*.xlsx").exit_code == 0


def test_every_command_that_takes_several_files_takes_a_pattern():
    for number, name in enumerate("ab"):
        write_dictionary(Path(f"user-{name}.xml"), item_def(f"my{name.upper()}", 9600 + number))
    save(Path("~$user-a.xml"), "no dictionary")
    linted = run("lint", "*user-*.xml", "--base", "example")
    assert linted.stdout == run("lint", "user-a.xml", "user-b.xml", "--base", "example").stdout
    assert linted.exit_code == 0
    source = save_xml(Path("a.xml"), patient(tumor(myA="1", myB="2")))
    assert run("validate", source, "-d", "example", "-u", "*user-*.xml").exit_code == 0
    result = run("generate", ROOT / "dictionaries" / "example-n*.xml", "--outputs", "sql")
    assert result.stdout == f"wrote {Path('generated/naaccr_example_next')}\n"
