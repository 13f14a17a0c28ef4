"""The tables are not applied to an item that has another length or type than they expect."""

import csv
import json
import pickle

import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.data.read.xml import blocks, parallel
from naaccr_codegen.naaccr.data.read.xml.site_screen import SiteScreen
from naaccr_codegen.naaccr.dictionary.official.catalog import read_site_codes_source
from naaccr_codegen.runtime.common import sources
from tests.dictionaries.versions import write_case, write_version
from tests.site_codes.tables import EXAMPLE
from tests.support import NAMESPACE, codes, data_xml, generate, item, item_def, run, unpublished

BREAST = {"dateOfDiagnosis": "20220301", "primarySite": "C509", "histologicTypeIcdO3": "8500"}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Version 26, and the example's tables in the place of the pinned ones."""
    folder = tmp_path / "stored"
    monkeypatch.setenv("NAACCR_DICTIONARY_PATH", str(folder))
    write_version(folder, "260")
    content = EXAMPLE | {"source": read_site_codes_source().sha256}
    (folder / "naaccr-site-codes.json").write_text(json.dumps(content), "utf-8")
    return folder


def check(path, *options):
    result = run("validate", path, "--site-codes", "--format", "json", *options)
    found = map(json.loads, result.stdout.splitlines())
    return [(finding["code"], finding["item"]) for finding in found], result.stderr


@pytest.mark.parametrize("version", ["250", "270"])
@pytest.mark.parametrize(
    ("form", "value"), [((2, "mixed"), "01"), ((2, "text"), "01"), ((1, "digits"), "7")]
)
def test_the_codes_tell_a_change(folder, tmp_path, version, form, value):
    (folder / "naaccr-dictionary-260.xml").unlink()
    write_version(folder, version, gradeClinical=form)
    case = write_case(tmp_path / "a.csv", version, **BREAST, gradeClinical=value, ki67="101")
    found, notes = check(case)
    assert found == [("wrong-site-code", "ki67")]
    assert "label them: gradeClinical\n" in notes
    assert ("`naaccr-codegen fetch 26`" in notes) == (version == "270")


def test_the_dictionary_tells_a_change_that_the_codes_do_not(folder, tmp_path):
    write_version(folder, "270", ki67=(6, "text"))
    found, notes = check(write_case(tmp_path / "a.csv", "270", **BREAST, ki67="XXXX.9"))
    assert (found, "label them: ki67\n" in notes) == ([], True)


def test_an_unchanged_version_gets_no_note(folder, tmp_path):
    write_version(folder, "270")
    found, notes = check(write_case(tmp_path / "a.csv", "270", **BREAST, gradeClinical="7"))
    assert (found, "unused-site-codes" in notes) == ([("wrong-site-code", "gradeClinical")], False)


def test_it_is_not_required_labelled_or_shown(folder, tmp_path):
    write_version(folder, "270", gradeClinical=(2, "text"))
    case = write_case(tmp_path / "a.csv", "270", **BREAST, summaryStage2018="7")
    assert check(case, "--required-by", "seer")[0] == [("missing-site-item", "ki67")]

    write_case(case, "270", **BREAST, gradeClinical="1", summaryStage2018="7")
    run("convert", case, tmp_path / "o.csv", "--site-codes", "--labels")
    with (tmp_path / "o.csv").open(encoding="utf-8-sig", newline="") as table:
        (row,) = csv.DictReader(table)
    assert (row["gradeClinical"], row.get("gradeClinical_label")) == ("1", None)
    assert row["summaryStage2018_label"] == "Spread to distant sites"

    shown = run("show", "27", "gradeClinical", "--site-codes")
    assert ("Low score" in shown.stdout, shown.stderr.count("unused-site-codes")) == (False, 1)


def test_a_package(folder, tmp_path):
    write_version(folder, "270", item_def("schemaId", length=6), gradeClinical=(2, "mixed"))
    package = generate(tmp_path, "refitted", "27", "--site-codes", "--outputs", "python")
    breast = package.SITE_SCHEMAS["breast"]
    assert ("gradeClinical" in breast.items, breast.required("npcr", 2024)) == (False, set())
    values = BREAST | {"gradeClinical": "01", "schemaId": "900100", "ki67": "101"}
    for validate in (package.validate, pickle.loads(pickle.dumps(package.validate))):
        assert [f.item for f in validate(package.Tumor.from_dict(values))] == ["ki67"]


def test_the_screen_passes_such_values(folder, tmp_path, monkeypatch):
    write_version(folder, "270", item_def("schemaId", length=6), gradeClinical=(2, "mixed"))
    passed, verdict = [], SiteScreen.verdict

    def watched(*arguments):
        passes, early = verdict(*arguments)
        passed.append(passes.sum())
        return passes, early

    monkeypatch.setattr(SiteScreen, "verdict", watched)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 3_000)
    monkeypatch.setattr(sources, "CHUNK_BYTES", 700)
    monkeypatch.setattr(parallel, "_WORTH_LOADING", 0)
    values = BREAST | {"gradeClinical": "01", "schemaId": "900100"}
    tumor = "".join(item(*pair) for pair in values.items())
    body = "\n".join(
        f"<Patient>{item('patientIdNumber', f'{n:08}')}"
        f"<Tumor>{tumor}{item('ki67', '101' if n == 20 else '1.0')}</Tumor></Patient>"
        for n in range(50)
    )
    uri = f"{NAMESPACE}/naaccr-dictionary-270.xml"
    (tmp_path / "a.xml").write_text(data_xml(body, uri=uri), "utf-8")
    assert check(tmp_path / "a.xml")[0] == [("wrong-site-code", "ki67")]
    assert sum(passed) > 20


@pytest.mark.parametrize(
    ("form", "value"), [((5, "digits"), "85000"), ((4, "text"), "8500")], ids=["longer", "retyped"]
)
def test_a_changed_key_does_not_stop_the_checks(folder, tmp_path, form, value):
    write_version(folder, "270", histologicTypeIcdO3=form)
    values = BREAST | {"histologicTypeIcdO3": value, "gradeClinical": "7"}
    found, _ = check(write_case(tmp_path / "a.csv", "270", **values))
    assert found == [("wrong-site-code", "gradeClinical")]


def test_seers_tables_with_the_official_versions(dictionaries, tmp_path):
    tables = unpublished("naaccr/site-codes/eod_public-3.3.zip")
    run("fetch", "--site-codes", "--from", tables, "--into", tmp_path)
    expected = {"18": ["figoStage, seerSiteSpecificFact1"], "24": [], "25": [], "26": []}
    expected |= {version: ["seerSiteSpecificFact1"] for version in ("21", "23")}
    for version, ids in expected.items():
        found = []
        path = [tmp_path, dictionaries]
        naaccr_codegen.load(version, site_codes=True, dictionary_path=path, report=found.append)
        assert codes(found) == ["unused-site-codes"] * len(ids)
        assert [finding.message.rpartition(": ")[2] for finding in found] == ids
