"""Runs each page's `sh` and `python` blocks, in order, in a scratch copy of the examples."""

import os
import re
import shlex
import shutil
import sys

import pytest

from tests.support import ROOT, data_xml, run, run_python

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [block for block in found if block[0] or block[1] in ("sh", "python")]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    for name in ("dictionaries", "examples", "generated"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "generated")
    committed = {path.name for path in (ROOT / "generated").iterdir()}
    # Other tests' copies of these packages must not stand in for the page's.
    for name in [name for name in sys.modules if name.partition(".")[0] in committed]:
        monkeypatch.delitem(sys.modules, name)
    yield tmp_path
    made = {path.name for path in (tmp_path / "generated").iterdir()}
    for name in [name for name in sys.modules if name.partition(".")[0] in made]:
        del sys.modules[name]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_the_commands_and_snippets_run(page, scratch):
    names = {}
    for file, language, text in blocks(page):
        if file:
            (scratch / file).parent.mkdir(parents=True, exist_ok=True)
            (scratch / file).write_text(text, encoding="utf-8")
        elif language == "python":
            sys.path_importer_cache.clear()
            exec(compile(text, page.name, "exec"), names)  # noqa: S102
        else:
            for line in text.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert program == "naaccr-codegen"
                result = run(*arguments)
                assert result.exit_code == line.endswith("# exit 1"), f"{line}\n{result.output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [p.name for p in PAGES[2:] if f"(docs/{p.name})" not in readme] == []


def test_the_first_example_is_typed_and_takes_an_undated_tumor(scratch):
    (scratch / "first.py").write_text(blocks(PAGES[0])[0][2], encoding="utf-8")
    undated = data_xml("<Patient><Tumor/></Patient>")
    (scratch / "dictionaries/example-data.xml").write_text(undated, encoding="utf-8")
    paths = {"PYTHONPATH": "generated", "MYPYPATH": "generated"}
    assert run_python("first.py", env=paths).stdout.endswith("None undated\n")
    typed = run_python("-m", "mypy", "--strict", "first.py", env=paths)
    assert typed.returncode == 0, typed.stdout


def test_the_yearly_upgrade_ends_in_a_wheel_that_works(scratch):
    page = ROOT / "docs/yearly-upgrade.md"
    test_the_commands_and_snippets_run(page, scratch)
    (line,) = re.findall(r"^\$ (pip wheel .*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    built = run_python("-m", *line.split(), "--no-build-isolation", "--no-index")
    assert built.returncode == 0, built.stderr
    program = "import last_year as a, this_year as b; print(b.upgrade(a.Patient(sex='1')))"
    paths = os.pathsep.join(["generated", "this_year-91.0.1-py3-none-any.whl"])
    done = run_python("-c", program, env={"PYTHONPATH": paths})
    assert done.stdout == "Patient(sex_assigned_at_birth='1')\n", done.stderr
