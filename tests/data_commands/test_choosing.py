"""`--where`, `--exclude` and `--items`, and the findings that survive them."""

import sqlite3
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.data_commands.helpers import (
    as_xml,
    content_of,
    convert,
    patient,
    refusal,
    save,
    save_xml,
    tumor,
)
from tests.support import item, run

CASES = [
    patient(
        tumor(primarySite="C509", dateOfDiagnosis="20180304", laterality="1"),
        tumor(primarySite="C619", dateOfDiagnosis="2021"),
        patientIdNumber="00000001",
        sex="1",
        nameLast="Smithers",
    ),
    patient(tumor(primarySite="C500", dateOfDiagnosis="20201231"), patientIdNumber="00000002"),
    patient(patientIdNumber="00000003", sex="2"),
]


@pytest.fixture
def source(tmp_path):
    return save_xml(tmp_path / "a.xml", *CASES)


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        (["primarySite=C50*"], {"1": ["C509"], "2": ["C500"]}),
        (["primarySite=C619, C500"], {"1": ["C619"], "2": ["C500"]}),
        (["dateOfDiagnosis=2018..2020"], {"1": ["C509"], "2": ["C500"]}),
        (["390=2020.."], {"1": ["C619"], "2": ["C500"]}),
        (["primarySite=C*9", "sex=1", "laterality="], {"1": ["C619"]}),
        (["sex!=1"], {"2": ["C500"], "3": []}),
        (["primarySite!="], {"1": ["C509", "C619"], "2": ["C500"]}),
        (["recordType=I"], {}),
        (["primarySite=C50*09,C*1*19,C5*0*0*0"], {}),
        (["primarySite=C*0*0"], {"2": ["C500"]}),
    ],
)
def test_where(source, conditions, expected):
    _, patients = as_xml(source, *(f"--where={each}" for each in conditions))
    found = {p["patientIdNumber"][-1]: [t["primarySite"] for t in ts] for p, ts in patients}
    assert found == expected


def test_where_counts_what_it_left_out_and_may_test_an_item_that_is_not_written(source):
    options = "--where", "primarySite=C61*", "--where", "naaccrRecordVersion=900", "--items", "sex"
    said = convert(source, target := source.with_name("b.csv"), *options)
    assert "left out 2 tumors, and 2 patients without a matching one" in said
    assert target.read_text() == "sex\n1\n"


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("primarySit=C509", "did you mean primarySite?"),
        ("primarySite", "ITEM=VALUES"),
        ("ageAtDiagnosis>=50", "ITEM=VALUES"),
        ("sex==1", "ITEM=VALUES"),
        ("ageAtDiagnosis=10..5", "malformed"),
    ],
)
def test_a_faulty_condition_is_refused(source, condition, message):
    assert message in refusal("convert", source, source.with_name("b.csv"), "--where", condition)


@pytest.mark.parametrize(
    ("condition", "is_doubted"),
    [
        ("race1=1", True),
        ("primarySite=c50*", True),
        ("primarySite=C50", True),
        ("race1=1..2", True),
        ("ageAtDiagnosis=50..60", False),
        ("dateOfDiagnosis=2018", True),
        ("dateOfDiagnosis=3/4/2018", True),
        ("dateOfDiagnosis=2018-01..2019-06,20180304", False),
        ("ageAtDiagnosis=050..060", False),
        ("dateOfDiagnosis=201*,2018..201906", False),
        ("primarySite=C50..C51,C61*,*", False),
    ],
)
def test_a_condition_that_cannot_mean_what_it_seems_to_gets_a_note(source, condition, is_doubted):
    said = convert(source, source.with_name("b.csv"), "--where", condition)
    assert ("--where: '" in said) == is_doubted


@pytest.fixture(scope="module")
def sampled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sampled")
    run("sample", "example", folder / "a.xml", "--patients", 60)
    convert(folder / "a.xml", folder / "a.sqlite")
    with closing(sqlite3.connect(folder / "a.sqlite")) as database:
        yield folder, database


@settings(max_examples=30)
@given(st.data())
def test_where_agrees_with_sql(sampled, data):
    folder, database = sampled
    rows = "FROM tumor JOIN patient USING (patient_key)"
    flags, clauses = [], []
    columns = st.sampled_from(["sex", "race2", "primarySite", "dateOfDiagnosis", "laterality"])
    for column in data.draw(st.lists(columns, min_size=1, max_size=2)):
        cell = f"coalesce({column}, '')"
        values = st.sampled_from(sorted({v for (v,) in database.execute(f"SELECT {cell} {rows}")}))
        size = data.draw(st.integers(1, 6))
        whole = data.draw(values)
        low, high = sorted(data.draw(values)[:size] or "0" for _ in range(2))
        between = (
            f"substr({column}, 1, {len(low)}) >= '{low}' AND "
            f"substr({column}, 1, {len(high)}) <= '{high}'"
        )
        ways = [(whole, f"{cell} = '{whole}'"), (f"{low}*", f"{column} GLOB '{low}*'")]
        ways.append((f"{low}..{high}", between))
        chosen = data.draw(st.lists(st.sampled_from(ways), min_size=1, max_size=2))
        negation = data.draw(st.sampled_from(["", "!"]))
        flags.append(f"--where={column}{negation}={','.join(text for text, _ in chosen)}")
        any_of = " OR ".join(sql for _, sql in chosen)
        clauses.append(f"coalesce({any_of}, 0) = {int(not negation)}")
    query = f"SELECT patientIdNumber, tumorRecordNumber {rows} WHERE {' AND '.join(clauses)}"
    patients = as_xml(folder / "a.xml", *flags)[1]
    found = [(p["patientIdNumber"], t.get("tumorRecordNumber")) for p, ts in patients for t in ts]
    assert found == database.execute(f"{query} ORDER BY tumor_key").fetchall()


def test_only_findings_that_bear_on_the_selection_are_reported(tmp_path):
    left_out = tumor(primarySite="C619", dateOfDiagnosis="2019", laterality="X")
    source = save_xml(tmp_path / "a.xml", patient(left_out, tumor(primarySite="C509")))
    assert "laterality" not in convert(source, tmp_path / "b.xml", "--where", "primarySite=C509")
    # This tumor may be left out only because its value is faulty.
    assert "bad-type" in convert(source, tmp_path / "b.xml", "--where", "laterality=1", status=1)


@pytest.mark.parametrize("option", ["--items=sex,primarySite", "--where=primarySite=C509"])
def test_a_misspelt_heading_survives_a_selection(tmp_path, option):
    source = save(tmp_path / "a.csv", "naaccrRecordVersion,sex,primarySit,mine\n900,1,C509,x\n")
    said = convert(source, tmp_path / "b.psv", option, status=1)
    assert "a.csv:1: warning missing-column: there is no column primarySite" in said
    assert "'primarySit'" in said
    assert "mine" not in said


@pytest.mark.parametrize("attributes", ['"primarySit"', '"site" naaccrNum="400"'])
def test_a_misspelt_id_survives_a_selection(tmp_path, attributes):
    source = save_xml(
        tmp_path / "a.xml", patient(tumor(f"<Item naaccrId={attributes}>C509</Item>"))
    )
    assert "unknown-item" in convert(source, tmp_path / "b.csv", "--items", "400", status=1)
    assert "unknown-item" not in convert(source, tmp_path / "b.csv", "--items", "sex")


@pytest.mark.parametrize("name", ["b.xml", "b.csv", "b.xlsx", "b.sqlite"])
def test_exclude(source, name):
    convert(source, target := source.with_name(name), "--exclude", "nameLast,laterality")
    if name == "b.xlsx":
        convert(target, target := source.with_name("b.psv"))
    assert b"Smithers" not in target.read_bytes()
    assert b"C619" in target.read_bytes()
    assert name == "b.xlsx" or b"nameLast" not in target.read_bytes()


def test_an_excluded_item_does_not_come_back_misspelt_or_misplaced(tmp_path):
    hidden = '<Tumour><Item naaccrId="nameLast">Smithers</Item></Tumour>'
    source = save_xml(tmp_path / "a.xml", patient(hidden, nameLst="Smithers", mine="kept"))
    said = convert(source, target := tmp_path / "b.xml", "--exclude", "nameLast", status=1)
    assert content_of(target)[1] == [({}, [])]
    assert "Smithers" not in target.read_text() + said
    assert "nameLst" in said
    # An item that identifies nobody takes only its own misspellings with it.
    source = save_xml(
        source, patient(f"<Tumour>{item('race1', '02')}</Tumour>", rase1="03", mine="kept")
    )
    convert(source, target, "--exclude", "race1", status=1)
    assert (content_of(target)[1], "Tumour" in target.read_text()) == (
        [({"mine": "kept"}, [])],
        False,
    )


def test_selection_applies_to_dataset_xml(source):
    folder = source.with_name("study")
    convert(source, folder, "--to", "dataset-xml", "--where", "sex=1", "--exclude", "nameLast")
    assert "Smithers" not in (folder / "patient.xml").read_text(encoding="utf-8")
    convert(folder, back := source.with_name("b.xml"), "--where", "primarySite=C619")
    assert [[t["primarySite"] for t in ts] for _, ts in content_of(back)[1]] == [["C619"]]


@pytest.mark.parametrize("bounds", ["20240101..20240131", "2024-01-01..2024-01-31", "2024-01*"])
@pytest.mark.parametrize("item_id", ["pathDateSpecCollect1", "pathDateSpecCollect2"])
def test_one_range_suits_both_kinds_of_date(tmp_path, item_id, bounds):
    tumors = (
        tumor(pathDateSpecCollect1=f"2024-{m}-15T10:00:00Z", pathDateSpecCollect2=f"2024{m}15")
        for m in ("01", "02")
    )
    source = save_xml(tmp_path / "a.xml", patient(*tumors))
    ((_, kept),) = as_xml(source, "--where", f"{item_id}={bounds}")[1]
    assert [each["pathDateSpecCollect2"] for each in kept] == ["20240115"]


def test_an_unknown_id_that_may_be_a_chosen_item_gets_a_warning(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(tumor(topography="C509")))
    for option in ("--items=primarySite", "--where=primarySite=C50*"):
        said = convert(source, tmp_path / "b.csv", option)
        assert "a.xml:3: warning missing-column" in said
        assert "topography" in said


def test_an_excluded_item_is_known_by_its_number(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient('<Item naaccrId="x" naaccrNum="2230">Lee</Item>'))
    assert as_xml(source, "--exclude", "nameLast")[1] == [({}, [])]


def test_where_hides_no_disagreement_from_group(tmp_path):
    rows = "50,20,220,400\n900,00000001,1,C509\n900,00000002,2,C189\n900,00000001,2,C619\n"
    source = save(tmp_path / "a.csv", rows)
    said = convert(source, tmp_path / "b.xml", "--group", "--where", "sex=2")
    assert "differs in sex" in said
    assert "left out 1 tumor, and 1 patient" in said
    assert [p["sex"] for p, _ in content_of(tmp_path / "b.xml")[1]] == ["2", "2"]
