import re

import pytest
from lxml import etree

from naaccr_codegen.cdisc.data.bridge.layout import sas_name
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.data.sample import Sampler
from naaccr_codegen.naaccr.dictionary.combine import load_set
from naaccr_codegen.runtime.naaccr.xml_writer import write_xml
from tests.cdisc.studies import (
    changed,
    official_schema,
    read_by_odmlib,
    study_copy,
    validated,
    write,
)
from tests.support import EXAMPLE_DATA, data_xml, generate, item, read_all, run, snapshot


def exported(source, folder, *arguments):
    return run("convert", source, folder, "--to", "dataset-xml", *arguments)


def outline(path):
    """A NAACCR file as lxml alone sees it."""

    def of(element):
        items = {i.get("naaccrId"): i.text for i in element.iterchildren("{*}Item")}
        below = element.iterchildren("{*}Patient", "{*}Tumor")
        return dict(element.attrib), items, list(map(of, below))

    return of(etree.parse(path).getroot())


def sample(path, dictionaries, version, tumors):
    model = load_set(Request(version, dictionary_path=(dictionaries,)), print).model()
    sampler = Sampler(model, "A", seed=6)

    def patients():
        count = 0
        for patient in sampler.patients(10 * tumors):
            yield patient
            if (count := count + len(patient.tumors)) >= tumors:
                return

    write_xml(model, path, sampler.root(), patients())
    return path


@pytest.fixture
def folder(tmp_path):
    assert exported(EXAMPLE_DATA, tmp_path / "out").exit_code == 0
    return tmp_path / "out"


def test_a_thousand_tumors_come_back_intact(dictionaries, tmp_path):
    source = sample(tmp_path / "cases.xml", dictionaries, "260", 1000)
    assert exported(source, tmp_path / "out", "--dictionary-path", dictionaries).exit_code == 0
    # No dictionary is at hand on the way back.
    assert run("convert", tmp_path / "out", tmp_path / "back.xml").exit_code == 0
    before = outline(source)
    assert outline(tmp_path / "back.xml") == before
    assert sum(len(tumors) for _, _, tumors in before[2]) >= 1000
    assert [*sorted(snapshot(tmp_path / "out"))] == ["define.xml", "patient.xml", "tumor.xml"]
    names = re.findall('SASFieldName="(.*?)"', (tmp_path / "out" / "define.xml").read_text("utf-8"))
    assert len({name.upper() for name in names}) == len(names) > 700
    assert all(re.fullmatch("[A-Z][A-Z0-9]{0,7}", name) for name in names)


def test_the_official_schemas_and_odmlib_take_what_is_written(shared, tmp_path):
    text = EXAMPLE_DATA.read_text(encoding="utf-8")
    source = write(tmp_path / "in.xml", changed(text, ("</Tumor>", item("odd", "o") + "</Tumor>")))
    exported(source, folder := tmp_path / "out")
    files = [folder / f"{name}.xml" for name in ("patient", "tumor", "extra")]
    official_schema("define2-0-0").validate(folder / "define.xml")
    for file in files:
        official_schema("dataset1-0-0").validate(file)
    patients, tumors, (extra,) = read_by_odmlib(folder / "define.xml", *files)
    assert extra == {"PATSEQ": "1", "TUMSEQ": "1", "KIND": "item", "NAME": "odd", "VALUE": "o"}
    _, of_root, expected = outline(EXAMPLE_DATA)
    assert patients == [{"PATSEQ": str(n), **of_root, **p[1]} for n, p in enumerate(expected, 1)]
    assert tumors == [
        {"PATSEQ": str(n), "TUMSEQ": str(m), **tumor[1]}
        for n, patient in enumerate(expected, 1)
        for m, tumor in enumerate(patient[2], 1)
    ]


def test_the_result_is_a_study_like_any_other(folder, tmp_path):
    assert validated(folder) == (0, [])
    package = generate(tmp_path, "bridged", folder / "define.xml")
    sites = [tumor.primary_site for tumor in package.read_dataset(folder / "tumor.xml")]
    assert sites == [t[1]["primarySite"] for p in outline(EXAMPLE_DATA)[2] for t in p[2]]


def test_a_sas_name_depends_on_the_number_alone():
    numbers = [400, 9_999_999, 10_000_000, 999_999_999]
    assert list(map(sas_name, numbers)) == ["N400", "N9999999", "XAAJRFUA", "XA5ZVSP7"]


_EXTENSION = '<x:Note xmlns:x="urn:x">a &amp; b\n</x:Note>'


@pytest.mark.parametrize(
    "body",
    [
        item("registryId", "0000000001"),
        "<Patient/><Patient><Tumor/><Tumor/></Patient><Patient/>",
        f"{_EXTENSION}<Patient>{_EXTENSION}<Tumor/><Tumor>{_EXTENSION}</Tumor></Patient>",
        f"<Patient>{item('nameLast', ' A&#13;&#10;&#9;&#7; ')}{item('nameLast', 'B')}</Patient>",
        f"<Patient>{item('primarySite', 'C509')}<Tumor>{item('PATSEQ', 'p')}</Tumor></Patient>",
        f"<Patient><Tumor>{item('primarySite', 'far too long')}</Tumor></Patient>",
        f"<Patient/>{item('registryId', '0000000001')}",
    ],
)
@pytest.mark.parametrize("record_type", "AI")
def test_odd_content_comes_back(naaccr, tmp_path, body, record_type):
    attributes = 'xmlns:y="urn:y" y:batch="7" timeGenerated="2025-01-01T00:00:00Z"'
    source = write(tmp_path / "in.xml", data_xml(body, record_type, attributes))
    assert exported(source, tmp_path / "out").exit_code in (0, 1)
    assert run("convert", tmp_path / "out", tmp_path / "back.xml").exit_code in (0, 1)
    assert read_all(naaccr.read_xml(tmp_path / "back.xml")) == read_all(naaccr.read_xml(source))


def test_record_type_i_leaves_identifiers_out(tmp_path):
    name = outline(EXAMPLE_DATA)[2][0][1]["nameLast"].encode()
    assert exported(EXAMPLE_DATA, tmp_path, "--record-type", "I").exit_code == 0
    assert not any(name in text or b"nameLast" in text for text in snapshot(tmp_path).values())


def test_a_new_conversion_leaves_nothing_of_the_old(tmp_path):
    exported(write(tmp_path / "in.xml", data_xml(_EXTENSION)), folder := tmp_path / "out")
    assert (folder / "extra.xml").exists()
    assert exported(EXAMPLE_DATA, folder).exit_code == 0
    assert not (folder / "extra.xml").exists()


def test_a_failed_conversion_changes_nothing(folder, tmp_path):
    cut = write(tmp_path / "cut.xml", EXAMPLE_DATA.read_text(encoding="utf-8")[:-40])
    study = study_copy(tmp_path)
    before = snapshot(tmp_path)
    for source, target in ((cut, folder), (cut, tmp_path / "new"), (EXAMPLE_DATA, study)):
        assert exported(source, target).exit_code == 2
    for source, target in ((folder, folder / "tumor.xml"), (study, tmp_path / "back.xml")):
        assert run("convert", source, target).exit_code == 2
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("tumor.xml", 'PriorFileOID="', 'PriorFileOID="x', "belongs to another define.xml"),
        ("tumor.xml", 'PATSEQ" Value="1"', 'PATSEQ" Value="2"', "must be sorted"),
        ("tumor.xml", 'TUMSEQ" Value="1"', 'TUMSEQ" Value="x"', "TUMSEQ must be a whole number"),
        ("patient.xml", 'PATSEQ" Value="2"', 'PATSEQ" Value="3"', "no record above"),
        ("patient.xml", 'PATSEQ" Value="2"', 'PATSEQ" Value="1"', "none given twice"),
        ("tumor.xml", "</ODM>", "", "truncated"),
    ],
)
def test_tumors_never_reach_the_wrong_patient(folder, name, old, new, message):
    write(folder / name, changed((folder / name).read_text(encoding="utf-8"), (old, new)))
    result = run("convert", folder, folder.parent / "back.xml")
    assert result.exit_code == 2 and message in result.stderr
    assert not (folder.parent / "back.xml").exists()


def test_an_edited_value_meets_the_naaccr_rules(folder):
    text = (folder / "tumor.xml").read_text(encoding="utf-8")
    write(folder / "tumor.xml", re.sub('(dateOfDiagnosis" Value=")[^"]*', r"\1soon", text))
    result = run("convert", folder, folder.parent / "back.csv")
    assert result.exit_code == 1
    assert re.search(r"tumor.xml:\d+: error bad-type: dateOfDiagnosis", result.stderr)
    assert "soon" in (folder.parent / "back.csv").read_text(encoding="utf-8")


def test_fixed_width_records_come_back_as_a_direct_conversion_writes_them(dictionaries, tmp_path):
    source = sample(tmp_path / "in.xml", dictionaries, "180", 2)
    lookup = "--dictionary-path", dictionaries
    # Text over its length widens the variable, and must not move the columns after it.
    text = re.sub('<Item naaccrId="textRemarks">[^<]*</Item>', "", source.read_text("utf-8"))
    write(source, changed(text, ("</Tumor>", item("textRemarks", "x" * 1100) + "</Tumor>")))
    exported(source, folder := tmp_path / "out", *lookup)
    for arguments in ([], ["--record-type", "I"]):
        run("convert", source, tmp_path / "direct.txt", *lookup, *arguments)
        run("convert", folder, tmp_path / "back.txt", *arguments)
        assert (tmp_path / "back.txt").read_bytes() == (tmp_path / "direct.txt").read_bytes()
    for there, back in ((["--items", "recordType,sex"], []), (["--record-type", "I"], ["A"])):
        exported(source, folder, *lookup, *there)
        result = run("convert", folder, tmp_path / "no.txt", *(f"--record-type={t}" for t in back))
        assert result.exit_code == 2 and "no whole fixed-width layout" in result.stderr
