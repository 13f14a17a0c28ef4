"""`--ignore`, output on a terminal, and `naaccr_codegen.validate`."""

import io
from dataclasses import fields

import pytest

import naaccr_codegen
from naaccr_codegen import validate
from naaccr_codegen.api.keywords import ValidateKeywords
from naaccr_codegen.cli.findings import FindingPrinter
from naaccr_codegen.cli.validate import command
from naaccr_codegen.engine.options.data import DataOptions
from tests.data_commands.helpers import findings, save
from tests.reports.submission import submission
from tests.support import EXAMPLE_DATA, run


@pytest.mark.parametrize(
    ("ignore", "left"),
    [
        ("primarySite", ["race1", "dateOfDiagnosis", "sex"]),
        ("400", ["race1", "dateOfDiagnosis", "sex"]),
        ("too-short:race1, bad-type", ["primarySite", "primarySite", "dateOfDiagnosis"]),
        ("too-long:sex,too-short", ["dateOfDiagnosis", "sex"]),
    ],
)
def test_ignore_takes_an_item_or_a_code_for_one(tmp_path, ignore, left):
    path = submission(tmp_path)
    assert [f["item"] for f in findings(path, "--ignore", ignore)] == left
    assert "matched no" not in run("validate", path, "--ignore", ignore).stderr


@pytest.mark.parametrize(
    ("ignore", "hint"),
    [
        ("primarysite", "did you mean primarySite?"),
        ("too-short:primSite", "did you mean primarySite?"),
        ("to-short:race1", "did you mean too-short?"),
        ("race1:too-short", "did you mean too-short:race1?"),
        ("zzz", "it is no code, and no item with findings"),
    ],
)
def test_an_ignore_that_matches_nothing_gets_a_hint(tmp_path, ignore, hint):
    result = run("validate", submission(tmp_path), "--ignore", ignore)
    assert result.stderr == f"warning: --ignore {ignore} matched no finding; {hint}\n"
    assert result.stdout.endswith("4 errors, 1 warning\n")


@pytest.mark.parametrize("output_format", ["text", "json"])
def test_only_text_on_a_terminal_is_wrapped(monkeypatch, output_format):
    message = "a well-known-word " * 6 + "has 'a  value with spaces' in it"
    finding = naaccr_codegen.Finding("c", "error", "i", 1, message, "f", patient=1, tumor=2)
    monkeypatch.setenv("COLUMNS", "80")
    printed = {}
    for is_terminal in (False, True):
        stream = io.StringIO()
        stream.isatty = is_terminal.__bool__
        monkeypatch.setattr("sys.stdout", stream)
        FindingPrinter(output_format)(finding)
        printed[is_terminal] = stream.getvalue()
    assert printed[False].count("\n") == 1
    if output_format == "json":
        assert printed[True] == printed[False]
    else:
        assert max(map(len, printed[True].splitlines())) <= 80
        assert printed[True].split() == printed[False].split()
        assert "'a  value with spaces'" in printed[True]
        assert "[patient 1, tumor 2]" in printed[True]


def test_help_groups_every_option():
    text = run("validate", "--help").stdout
    assert text.index("Results:") < text.index("--report") < text.index("What to check:")
    assert text.count("FILE...") == 1
    flags = [option.opts[-1] for option in command.params[1:]]
    assert [flag for flag in flags if f" {flag}" not in text] == []


def test_the_function_finds_what_the_command_does(tmp_path):
    path = submission(tmp_path)
    expected = findings(path, "--ignore", "sex", "--require", "race1,400")
    assert "missing-item" in {finding["code"] for finding in expected}
    listed = save(tmp_path / "ids", "race1\n400\n")
    for given, require in ((path, listed), ([str(tmp_path / "*.xml")], iter(["race1", "400"]))):
        found = validate(given, ignore="sex", require=require)
        assert [finding.to_dict() for finding in found] == expected
    with pytest.warns(UserWarning, match="passed over"):
        assert len(validate(tmp_path)) == 5
    table = save(tmp_path / "t.csv", "race1,sex\n1,NA\n")
    assert validate(table, dictionary="example", pad=True, missing="NA", codes=None) == []


def test_the_function_has_a_keyword_for_each_option_of_the_command():
    options = {option.name for option in command.params} & {f.name for f in fields(DataOptions)}
    assert options - set(ValidateKeywords.__annotations__) == set()


def test_the_function_checks_the_other_files_before_it_raises(tmp_path):
    with pytest.raises(naaccr_codegen.CodegenError, match=r"gone\.xml: cannot open") as raised:
        validate(tmp_path / "gone.xml", submission(tmp_path), report_file=tmp_path / "r.csv")
    assert len(raised.value.findings) == 5
    assert len((tmp_path / "r.csv").read_bytes().splitlines()) == 7
    with pytest.raises(naaccr_codegen.CodegenError, match="at least one"):
        validate([])
    with pytest.raises(TypeError, match="did you mean show_values"):
        validate(EXAMPLE_DATA, show_value=True)
