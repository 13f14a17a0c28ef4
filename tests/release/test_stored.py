"""What a release wrote must open in every later one. Never regenerate the files in stored/.

Those at its top are of release 0.1.0.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.codes.codebook import read_codebook
from naaccr_codegen.naaccr.dictionary.sites.stored import read_site_codes
from tests.support import ROOT, read_all, run, run_python, snapshot

STORED = Path(__file__).with_name("stored")


@pytest.mark.parametrize(
    ("release", "name", "file", "text"),
    [
        (".", "stored_cases", "models.py", "    site: str | None"),
        ("0.2.0", "stored_codes", "__init__.py", "SITE_SCHEMAS"),
    ],
)
def test_a_stored_config_and_manifest_still_rule_their_folder(tmp_path, release, name, file, text):
    shutil.copy(STORED / release / "config.toml", tmp_path)
    package, manifest = tmp_path / "out" / name, STORED / release / "manifest.json"
    for listed in json.loads(manifest.read_bytes())["files"]:
        (package / listed).parent.mkdir(parents=True, exist_ok=True)
        (package / listed).write_text("of the earlier release")
    shutil.copy(manifest, package)
    arguments = "generate", "--config", tmp_path / "config.toml"
    assert run(*arguments, "--no-schema-check").exit_code == 0
    assert run(*arguments, "--check").exit_code == 0
    assert b"of the earlier release" not in snapshot(package).values()
    assert text in (package / file).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "name",
    [
        *("cases.psv", "cases.csv", "cases.xlsx", "cases.parquet", "dataset-xml"),
        *("0.2.0/cases.jsonl", "0.2.0/cases.parquet", "0.2.0/cases.csv", "0.2.0/cases.xlsx"),
        *("0.2.0/dataset-json", "cases.sqlite", "0.2.0/cases.sqlite"),
    ],
)
def test_stored_data_reads_whole(naaccr, tmp_path, name):
    result = run("convert", STORED / name, tmp_path / "out.xml")
    assert result.exit_code == 0, result.output
    root, patients = read_all(naaccr.read_xml(tmp_path / "out.xml"))
    stored_root, expected = read_all(naaccr.read_xml(STORED / "cases.xml"))
    assert (root.to_dict(), patients) == (stored_root.to_dict(), expected)
    assert patients[0].tumors[0].text_remarks == '=1+1 | "Å", a\nb\rc'


def test_a_package_reads_the_stored_delimited_file(naaccr):
    _, patients = read_all(naaccr.read_delimited(STORED / "cases.psv"))
    assert patients == read_all(naaccr.read_xml(STORED / "cases.xml"))[1]
    assert [len(patient.tumors) for patient in patients] == [2, 0]


@pytest.mark.parametrize("release", [".", "0.2.0"])
def test_a_stored_database_is_added_to_and_replaced(tmp_path, release):
    target = shutil.copy(STORED / release / "cases.sqlite", tmp_path)
    for options, count in ((["--append"], 4), ([], 2)):
        assert run("convert", STORED / "cases.xml", target, *options).exit_code == 0
        with closing(sqlite3.connect(target)) as database:
            assert database.execute("SELECT count(*) FROM patient").fetchone() == (count,)


@pytest.mark.parametrize("suffix", ["json", "ndjson", "dsjc"])
def test_a_stored_dataset_has_its_values(tmp_path, suffix):
    for name in ("xml", suffix):
        source = STORED / "0.2.0/study" / f"vs.{name}"
        assert run("convert", source, tmp_path / f"{name}.csv").exit_code == 0
    assert (tmp_path / f"{suffix}.csv").read_bytes() == (tmp_path / "xml.csv").read_bytes()


def test_the_stored_cache_is_read():
    cache = STORED / "0.2.0/cache"
    codebook = read_codebook(InputFile.read(cache / "naaccr-codebook-900.json"), "900")
    assert codebook.items["sex"]["codes"]["2"] == "Female"
    schemas = read_site_codes(InputFile.read(cache / "naaccr-site-codes.json")).schemas
    assert schemas["breast"].label("gradeClinical", "1") == "Low score"


def test_a_stored_hl7_mapping_still_applies(naaccr, tmp_path):
    stored, target = STORED / "0.2.0", tmp_path / "cases.xml"
    options = "--to-dictionary", "example", "--map", stored / "mapping.csv"
    assert run("convert", stored / "report.hl7", target, *options).exit_code == 0
    (patient,) = read_all(naaccr.read_xml(target))[1]
    assert (patient.name_last, patient.sex) == ("Example", "2")


_CATCHING = """
import importlib, io, sys, warnings
sys.path[:0] = sys.argv[1:3]
first, second = map(importlib.import_module, sys.argv[3:])
for one, other in ((first, second), (second, first)):
    try:
        one.read_xml(io.BytesIO(b"<a/>"))
    except other.ReadError as error:
        print(error.line, [f.code for f in one.validate_file(io.BytesIO(b"<a/>"))])
    try:
        one.write_xml(io.BytesIO(), one.NaaccrData(record_type="A"), [one.Patient(sex="x")])
    except other.WriteError as error:
        print([f.code for f in error.findings])
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        root, named = one.NaaccrData(record_type="I"), one.Patient(name_last="x")
        one.write_xml(io.BytesIO(), root, [named], check=False)
    print([each.category is other.DataWarning for each in heard])
"""


@pytest.mark.parametrize("order", [1, -1])
def test_a_stored_package_and_a_new_one_share_their_exceptions(order):
    folders = STORED / "0.2.0/package.zip", ROOT / "generated"
    done = run_python("-c", _CATCHING, *folders, *["stored_package", "naaccr_example"][::order])
    assert done.stdout.splitlines() == ["1 ['malformed']", "['bad-type']", "[True]"] * 2, (
        done.stderr
    )
