"""What Jedi, which IPython, Spyder and many editors use, completes in a user's program."""

import re

import jedi
import pytest

from tests.release.surface import fixed_width_dictionary
from tests.support import ROOT, run

IMPORTS = """
import naaccr_example as naaccr, naaccr_v18 as old, with_sites
import cdisc_example as study, naaccr_epath as epath, hl7v3_types as v3
"""
TUMORS = "\n for patient in cases:\n  for tumor in patient.tumors:\n   tumor."


@pytest.fixture(scope="module")
def completions(tmp_path_factory):
    """From the text of a program to the names that are offered at its end."""
    folder = tmp_path_factory.mktemp("completion")
    others = fixed_width_dictionary(folder), ROOT / "examples/cdisc/define.xml"
    for arguments in (
        ("example", "hl7v2", "hl7v3", *others),
        ("example", "--site-codes", "--package", "with_sites"),
    ):
        assert run("generate", *arguments, "--outputs", "python", "-o", folder).exit_code == 0
    project, environment = jedi.Project(folder), jedi.InterpreterEnvironment()

    def complete(program):
        script = jedi.Script(program, project=project, environment=environment)
        return {completion.name for completion in script.complete()}

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jedi.settings, "cache_directory", str(folder / "cache"))
        yield complete


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("cases.", "root"),
        ("cases.root.", "registry_id"),
        ("patient.", "name_last"),
        ("tumor.", "primary_site"),
        ("diagnosed.", "year"),
    ],
)
def test_inside_the_loop_of_the_readme(completions, typed, name):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    program = re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1]
    assert name in completions(program + " " * 12 + typed)


@pytest.mark.parametrize(
    ("program", "name"),
    [
        (f"with naaccr.read_delimited('a') as cases:{TUMORS}", "primary_site"),
        (f"with old.read_fixed_width('a') as cases:{TUMORS}", "primary_site"),
        (f"with old.read_xml('a') as cases:{TUMORS}", "primary_site"),
        (f"with with_sites.read_xml('a') as cases:{TUMORS}", "primary_site"),
        ("for patient in naaccr.read_xml('a'):\n patient.", "name_last"),
        ("naaccr.Tumor.from_dict({}).", "primary_site"),
        ("with study.read_dataset('a', study.AE) as rows:\n for row in rows:\n  row.", "aeseq"),
        ("with study.read_dataset('a') as rows:\n rows.header.", "file_oid"),
        ("study.AE.from_dict({}).", "aeseq"),
        ("with epath.read_messages('a') as file:\n for message in file:\n  message.", "reports"),
        ("epath.CX.parse('a').", "id_number"),
        ("epath.CX.from_xml('a').", "id_number"),
        ("for each in epath.CX.parse_repetitions('a'):\n each.", "id_number"),
        ("epath.PID.parse('a').", "patient_name"),
        ("v3.CV.from_xml('a').", "code_system"),
        ("v3.CV.parse('a').", "code_system"),
        ("v3.PQ.from_v2(quantity).", "unit"),
        ("v3.BIN.from_bytes(b'').", "encoding"),
    ],
)
def test_every_reader_gives_its_own_class(completions, program, name):
    assert name in completions(IMPORTS + program)
