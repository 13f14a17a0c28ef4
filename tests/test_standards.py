import enum

import pytest

from tests.support import ROOT, generate, run

DEFINE, STUDY, REPORT = (
    ROOT / "examples" / name for name in ("cdisc/define.xml", "cdisc/ae.xml", "report.hl7")
)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("lint", DEFINE), "lint is for NAACCR only"),
        (("sample", "hl7v2", "out.xml"), "belongs to hl7v2"),
        (("migrate", REPORT, "out.xml", "--to", "example"), "migrate is for NAACCR only"),
        (("compare", REPORT, REPORT), "compare is for NAACCR only"),
        (("generate", STUDY), "holds data"),
        (("convert", REPORT, "out", "--to", "dataset-xml"), "add --to-dictionary"),
    ],
)
def test_a_file_of_another_standard_is_named_as_such(tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    result = run(*arguments)
    assert result.exit_code == 2
    assert cause in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_row_of_data_with_a_word_like_a_heading_is_never_quoted(tmp_path):
    (tmp_path / "rows.csv").write_text("00000001,Smithers,Laterality\n00000002,Jones,Oslo\n")
    result = run("validate", tmp_path / "rows.csv", "-d", "example")
    assert "found no header row" in result.output
    assert "Smithers" not in result.output


@pytest.mark.parametrize(
    ("dictionary", "name"),
    [(DEFINE, "Integer"), (DEFINE, "Date"), ("hl7v2", "DT"), ("hl7v2", "ST"), ("hl7v3", "ST")],
)
def test_a_member_of_an_enum_gives_its_text(tmp_path, dictionary, name):
    kind = getattr(generate(tmp_path, "with_enum", dictionary), name)
    assert str(kind(enum.Enum("Year", {"THIS": "2024"}, type=str).THIS)) == "2024"
