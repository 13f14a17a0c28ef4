"""Copying typed values between the records of two packages."""

import json
import shutil
import sys
import zipfile

import pytest

from tests.support import ROOT, run_python

PROGRAM = """
import naaccr_example as new
import stored_package as old

def copy(was: old.Tumor, time: old.DateTime | None, number: old.Numeric | None) -> new.Tumor:
    now = new.Tumor(path_date_spec_collect1=new.DateTime.of(time))
    now.schema_id_version_current = new.Numeric.of(number)
    now.date_of_diagnosis = new.Date.of(was.date_of_diagnosis)
    return now

def first_range(codes: new.CodeList) -> tuple[str, new.CodeRange]:
    return codes.codes["1"] + new.__version__, codes.ranges[0]

def misuse(was: old.Tumor, now: new.Tumor) -> None:
    now.path_date_spec_collect1 = new.Date.of(was.date_of_diagnosis)  # refused
    now.date_of_diagnosis = was.date_of_diagnosis  # refused
    print(new.Date.of(was.date_of_diagnosis).year)  # refused

was = old.Tumor(date_of_diagnosis=old.Date("202403"))
print(copy(was, old.DateTime("2024-03-15T10:00:00Z"), old.Numeric("01.50")).to_dict())
print(copy(old.Tumor(), None, None).to_dict())
"""
REFUSED = [at for at, line in enumerate(PROGRAM.split("\n"), 1) if line.endswith("# refused")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The program, beside a package of today and one of release 0.2.0."""
    folder = tmp_path_factory.mktemp("copying")
    shutil.copytree(ROOT / "generated/naaccr_example", folder / "naaccr_example")
    with zipfile.ZipFile(ROOT / "tests/release/stored/0.2.0/package.zip") as archive:
        archive.extractall(folder)
    (folder / "program.py").write_text(PROGRAM)
    return folder


def test_the_text_is_copied_as_it_is(folder):
    done = run_python("program.py", cwd=folder)
    copied = {
        "pathDateSpecCollect1": "2024-03-15T10:00:00Z",
        "schemaIdVersionCurrent": "01.50",
        "dateOfDiagnosis": "202403",
    }
    assert done.stdout.splitlines() == [repr(copied), "{}"], done.stderr


def test_mypy_passes_the_copy_and_refuses_a_misuse(folder):
    done = run_python("-m", "mypy", "--strict", "--config-file=", "program.py", cwd=folder)
    places = [line.split(": ")[0] for line in done.stdout.splitlines() if ": error" in line]
    assert places == [f"program.py:{line}" for line in REFUSED], done.stdout


def test_pyright_passes_the_copy_and_refuses_a_misuse(folder):
    if not shutil.which("node"):
        pytest.skip("pyright would download Node.js")
    arguments = "--outputjson", "--pythonpath", sys.executable, "program.py"
    offline = {"PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}
    done = run_python("-m", "pyright", *arguments, cwd=folder, env=offline)
    found = json.loads(done.stdout)["generalDiagnostics"]
    assert [each["range"]["start"]["line"] + 1 for each in found] == REFUSED, found


@pytest.mark.parametrize("kind", ["Date", "DateTime", "Numeric"])
@pytest.mark.parametrize("text", ["2024", "20240230", " 007 ", ""])
def test_any_text_survives(naaccr, kind, text):
    cls = getattr(naaccr, kind)
    assert (type(cls.of(text)), cls.of(text), cls.of(None)) == (cls, text, None)
