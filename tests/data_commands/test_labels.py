"""`--labels`: each row's own term, version and stage."""

import json
import shutil

import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.dictionary.codes.histology import joined_terms, term_for
from naaccr_codegen.naaccr.dictionary.sites.shared_labels import SharedLabels
from naaccr_codegen.runtime.naaccr.site_schemas import SiteSchemas
from tests.data_commands.helpers import convert, patient, save, save_xml, tumor
from tests.data_commands.test_filters import NEXT_URI, rows_of
from tests.dictionaries.codebooks import codebooks  # noqa: F401
from tests.support import ROOT, data_xml, run, unpublished

TERMS = joined_terms(
    {
        "8001/3": "Grave growth (C70._)",
        "8001/0": "Mild growth [or lump] (C70._, C71.0) [obs]",
        "8002/3": "Breast growth (C50._) [BREAST ONLY]",
        "8003/3": "New growth; t(1;2) [2021+. FOR PRE-2021 USE 8001/3]",
        "8004/3": "Old growth [FOR 2010 - 2020 ONLY. 2021+, USE CODE 8001/3. SEE THE MANUAL]",
        "8005/3": "Wart [2018+ CASES FOR C60._, USE 8001/3. ALL OTHER SITES USE 8005/3]",
        "8006/1": "Rare growth [REPORTABLE 2021+], see 8001/3 (an update) (C77._)",
        "8006/2": "Passing name [REPORTABLE 2017-2020 ONLY]",
        "8007/3": "Gland growth [EXCLUDES C61.9, USE 8001/3 FOR PROSTATE]",
    }
)


@pytest.mark.parametrize(
    ("code", "behavior", "site", "year", "term"),
    [
        ("8001", "0", "C719", 2024, "Mild growth [or lump]"),
        ("8001", "3", "C700", 2024, "Grave growth"),
        ("8001", "2", "C700", 2024, None),
        ("8001", "", "C700", 2024, None),
        ("8002", "3", "C509", 2024, "Breast growth"),
        ("8002", "3", "C259", 2024, None),
        ("8002", "2", "C509", 2024, None),
        ("8002", "", "", None, "Breast growth"),
        ("8003", "3", "C400", 2021, "New growth; t(1;2)"),
        ("8003", "3", "C400", 2020, None),
        ("8004", "3", "C400", 2009, None),
        ("8004", "3", "C400", 2020, "Old growth"),
        ("8004", "3", "C400", 2021, None),
        ("8005", "3", "C601", 2017, "Wart"),
        ("8005", "3", "C601", 2018, None),
        ("8005", "3", "C021", 2018, "Wart"),
        ("8006", "1", "C021", 2000, "Rare growth"),
        ("8006", "2", "C021", 2016, None),
        ("8007", "3", "C619", None, None),
        ("8007", "3", "C079", None, "Gland growth"),
    ],
)
def test_a_histology_has_the_term_for_its_behavior_site_and_year(code, behavior, site, year, term):
    assert term_for(code, TERMS[code], behavior, site, year) == term


@pytest.fixture
def with_terms(tmp_path):
    """The options for the example dictionary, with a codebook that has TERMS and some advice."""
    shutil.copy(ROOT / "dictionaries/example.xml", tmp_path)
    book = json.loads((ROOT / "dictionaries/naaccr-codebook-900.json").read_text("utf-8"))
    items = {each["id"]: each for each in book["items"]}
    items["histologicTypeIcdO3"] |= {"codes": {}, "listed": TERMS}
    advice = "(If this item is required by your standard setter, use of code 9 is an error.)"
    items["laterality"]["codes"]["9"] += f" {advice}"
    save(tmp_path / "naaccr-codebook-900.json", json.dumps(book))
    return "-d", tmp_path / "example.xml", "--dictionary-path", tmp_path


@pytest.mark.parametrize("name", ["b.csv", "b.parquet"])
def test_a_term_needs_none_of_its_items_in_the_output(tmp_path, with_terms, name):
    tumors = [
        tumor(histologicTypeIcdO3=code, behaviorCodeIcdO3=behavior, primarySite="C259")
        for code, behavior in (("8001", "0"), ("8002", "3"), ("8001", "3"))
    ]
    source = save_xml(tmp_path / "a.xml", *[patient(*tumors, patientIdNumber="00000001")])
    options = "--labels", "--items", "histologicTypeIcdO3", *with_terms
    assert "has no label in 1 tumor" in convert(source, tmp_path / name, *options)
    assert labels_in(tmp_path / name, "histologicTypeIcdO3") == [
        "Mild growth [or lump]",
        None,
        "Grave growth",
    ]


def labels_in(path, item_id):
    if path.suffix == ".csv":
        return [row[f"{item_id}_label"] or None for row in rows_of(path)]
    import pyarrow.parquet

    return pyarrow.parquet.read_table(path)[f"{item_id}_label"].to_pylist()


def test_an_official_range_and_advice_are_no_labels_but_a_users_range_is(tmp_path, with_terms):
    tumors = [tumor(tumorSizeSummary=size, laterality="9") for size in ("012", "999")]
    source = save_xml(tmp_path / "a.xml", patient(*tumors, patientIdNumber="00000001"))
    convert(source, target := tmp_path / "b.csv", "--labels", *with_terms)
    assert labels_in(target, "tumorSizeSummary") == [None, "Not known"]
    assert labels_in(target, "laterality") == ["Not known"] * 2
    own = save(tmp_path / "codes/tumorSizeSummary.csv", "001-020,Up to 20 mm\n999,Unsaid\n")
    convert(source, target, "--labels", "--codes", own.parent, "--codebook")
    assert labels_in(target, "tumorSizeSummary") == ["Up to 20 mm", "Unsaid"]


@pytest.mark.parametrize("options", [(), ("--group",)])
@pytest.mark.parametrize("name", ["b.csv", "b.parquet"])
def test_each_row_has_the_labels_of_its_own_version(tmp_path, name, options):
    cases = patient(tumor(behaviorCodeIcdO3="6"), vitalStatus="0") + patient(vitalStatus="0")
    old = save(tmp_path / "old.xml", data_xml(cases))
    new = save(tmp_path / "new.xml", data_xml(cases, uri=NEXT_URI))
    result = run("convert", old, new, tmp_path / name, "--labels", *options)
    assert "differ from another input's in behaviorCodeIcdO3, vitalStatus" in result.stderr
    assert labels_in(tmp_path / name, "vitalStatus") == ["Dead"] * 2 + ["Deceased"] * 2
    assert labels_in(tmp_path / name, "behaviorCodeIcdO3") == ["Spread from elsewhere", *[None] * 3]


def shared_in(*tables):
    schemas = [
        {"id": f"s{at}", "naaccr_id": "", "name": "", "items": {"x": f"t{at}"}, "required": {}}
        for at in range(len(tables))
    ]
    content = {"tables": {f"t{at}": table for at, table in enumerate(tables)}, "may_be_blank": []}
    return SharedLabels(SiteSchemas({"schemas": schemas, **content}), "x")


def test_a_code_that_means_the_same_everywhere_has_one_label():
    stages = [{"1": f"Here only; organ {n}", "9": "Not known"} for n in range(20)]
    shared = shared_in(*stages)
    assert {shared.of("1", own["1"]) for own in stages} == {"Here only"}
    grades = [{"1": f"G1: kind {n}", "2": "Fairly like", "9": f"No grade; {n}"} for n in range(20)]
    shared = shared_in(*grades, {"2": "Borderline", "9": "None; No grade"})
    assert shared.of("1", "G1: kind 3") == "G1: kind 3"
    assert shared.of("2", "Borderline") == "Borderline"
    assert shared.of("9", "No grade; 3") == shared.of("9", "None; No grade") == "No grade"


def test_codes_that_only_begin_alike_keep_their_labels():
    tables = [{"1": f"Spread to: bone {n}", "2": f"Spread to: lung {n}"} for n in range(20)]
    assert shared_in(*tables).of("1", "Spread to: bone 3") == "Spread to: bone 3"


@pytest.mark.filterwarnings("ignore:.*site codes were not checked")
def test_the_official_tables(codebooks, tmp_path):  # noqa: F811
    tables = unpublished("naaccr/site-codes/eod_public-3.3.zip")
    run("fetch", "25", "--site-codes", "--from", codebooks, "--from", tables, "--into", tmp_path)
    ids = "dateOfDiagnosis,primarySite,histologicTypeIcdO3,behaviorCodeIcdO3,summaryStage2018"
    rows = [
        "2024,C700,9530,0,8,013,050",
        "2024,C259,8500,3,1,998,999",
        "2024,C509,8500,3,1,013,050",
        "2012,C509,8104,3,1,013,050",
    ]
    text = "\n".join([f"{ids},countyAtDx,tumorSizeSummary", *rows])
    table = naaccr_codegen.read_table(
        save(tmp_path / "a.csv", text),
        dictionary="25",
        dictionary_path=[tmp_path, codebooks],
        labels=True,
        codebook=True,
        site_codes=True,
        on_finding=[].append,
    ).to_pydict()
    terms = table["histologicTypeIcdO3_label"]
    assert [term and term.split()[0] for term in terms] == ["Meningioma,", None, "Invasive", None]
    assert "malignant" not in terms[0]
    assert len(set(table["summaryStage2018_label"][1:])) == 1
    for item_id in ("countyAtDx", "tumorSizeSummary"):
        assert list(map(bool, table[f"{item_id}_label"])) == [False, True, False, False]
