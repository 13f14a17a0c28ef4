"""What a codebook, code lists and descriptions add to a package."""

import json
from pathlib import Path

import pytest
import xmlschema

from tests.dictionaries.codebooks import codebooks  # noqa: F401
from tests.support import assert_passes_checkers, generate, run_python, snapshot


def text_of(package, name):
    return (Path(package.__file__).parent / name).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def documented(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("documented"), "documented", "example", "--codebook")


def test_the_codebook_reaches_every_output(documented, naaccr):
    item = documented.ITEMS["laterality"]
    start, code = " ".join(item.description.split()[:5]), f"- 1: {item.label('1')}"
    schema = json.loads(text_of(documented, "schema/patient.schema.json"))
    types = xmlschema.XMLSchema10(text_of(documented, "schema/items.xsd")).types
    for text in (
        text_of(documented, "models.py"),
        schema["$defs"]["Tumor"]["properties"]["laterality"]["description"],
        str(types["laterality"].annotation),
    ):
        assert (start in text, code in text) == (True, True)
    assert f"'1' = '{item.label('1')}'" in text_of(documented, "layouts/formats.sas")
    assert naaccr.ITEMS["laterality"].description is None
    assert not (Path(naaccr.__file__).parent / "layouts/formats.sas").exists()
    assert_passes_checkers(Path(documented.__file__).parent)


def test_an_import_reads_none_of_it(documented):
    script = (
        "import sys; sys.addaudithook(lambda e, a: e == 'open' and print(a[0]));"
        "import documented; print('used'); documented.ITEMS['laterality'].description"
    )
    before, after = run_python("-c", script, cwd=Path(documented.__file__).parents[1]).stdout.split(
        "used\n"
    )
    assert (".json" in before, "codebook.json" in after) == (False, True)


def test_the_description_in_a_csv_dictionary_stays_text(tmp_path):
    text = 'Say """ & <b> \\ then\nmore ' + "words " * 200
    (tmp_path / "ours.csv").write_text(
        "NAACCR XML ID,NAACCR Number,Name,Length,Record Types,Parent XML Element,Description\n"
        'ourItem,9600,Ours,2,"A,M",Tumor,"{}"\n'.format(text.replace('"', '""'))
    )
    package = generate(tmp_path, "described", "example", "-u", tmp_path / "ours.csv")
    assert package.ITEMS["ourItem"].description.split() == text.split()
    assert 30 < text_of(package, "models.py").count("words") < 70
    assert "&amp; &lt;b&gt;" in text_of(package, "schema/items.xsd")


def test_sas_formats_have_no_entries_that_overlap(tmp_path):
    (tmp_path / "codes").mkdir()
    (tmp_path / "codes/tumorSizeSummary.csv").write_text(
        "002-988,In mm\n500,O'Clock &x\n900-999,Overlaps\nBlank,None\n"
    )
    (tmp_path / "codes/ki67.csv").write_text("0.1-99.9,Per cent\nXXX.9,No\n")
    package = generate(tmp_path, "formatted", "example", "--codes", tmp_path / "codes")
    lines = text_of(package, "layouts/formats.sas").partition("proc format;\n")[2].splitlines()
    assert [line.strip() for line in lines] == [
        *("value $tumorSizeSummary_f (default=10)", "' ' = 'None'", "'002'-'499' = 'In mm'"),
        *("'500' = 'O''Clock &x'", "'501'-'988' = 'In mm'", "'989'-'999' = 'Overlaps'", ";"),
        *("value $ki67_f (default=5)", "'XXX.9' = 'No'", ";", "run;"),
    ]


def test_the_codebook_of_version_26_adds_under_4_mb(codebooks, official, tmp_path):  # noqa: F811
    package = generate(tmp_path, "v26", "26", "--codebook", "--dictionary-path", codebooks)
    large, small = (
        sum(len(content or "") for content in snapshot(Path(each.__file__).parent).values())
        for each in (package, official("260"))
    )
    table = (tmp_path / "v26/layouts/codes.csv").stat().st_size
    assert 1_000_000 < large - small - table < 3_000_000
    assert table < 1_000_000
    assert package.ITEMS["laterality"].label("1").startswith("Right")
