"""`--where` on numbers and partial dates, and options across versions."""

import csv
import random
import warnings

import pytest

import naaccr_codegen
from tests.data_commands.helpers import convert, patient, save, save_xml, tumor
from tests.support import data_xml, item_def, run, write_dictionary

NEXT_URI = "http://example.org/naaccr-codegen/example-next.xml"


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table))


def selected(tmp_path, condition, values, *options):
    """The values that are kept, and what was said."""
    item_id = condition.partition("=")[0].rstrip("!")
    rows = "".join(f"A,900,{value}\n" for value in values.split())
    source = save(tmp_path / "a.csv", f"recordType,naaccrRecordVersion,{item_id}\n{rows}")
    result = run("convert", source, tmp_path / "b.csv", "--where", condition, *options)
    return " ".join(row[item_id] for row in rows_of(tmp_path / "b.csv")), result.stderr


@pytest.mark.parametrize(
    ("condition", "values", "kept"),
    [
        ("ki67=10..20", "1.5 12.0 20.0 20.1 100.0 100 XXX.9", "12.0 20.0"),
        ("ki67=4.0..10.0", "4.5 10 45.0 .5", "4.5 10"),
        ("ki67=20.0..", "3.0 25.0 100.0 XXX.9", "25.0 100.0"),
        ("ki67!=20..", "3.0 25.0 XXX.9", "3.0 XXX.9"),
        ("ageAtDiagnosis=0..19", "008 019 045 100", "008 019"),
        ("ageAtDiagnosis=10..19", "008 019 100 190", "019"),
        ("ageAtDiagnosis=..9", "008 019 090", "008"),
        ("tumorSizeSummary=20..50,990", "002 020 200 990", "020 990"),
        ("race1=1..10", "01 02 10 15 96", "01 02 10"),
        ("histologicTypeIcdO3=81..83", "8000 8140 8399 8500", "8140 8399"),
        ("histologicTypeIcdO3=81..8399", "8000 8140 8399 8500", "8140 8399"),
        ("primarySite=C18..C20", "C179 C187 C209 C210", "C187 C209"),
    ],
)
def test_a_range_compares_measurements_as_numbers(tmp_path, condition, values, kept):
    assert selected(tmp_path, condition, values)[0] == kept


def test_a_user_item_is_a_number_by_its_name_or_its_decimals_or_else_a_note_says_so(tmp_path):
    items = item_def("bodyWeight", 9600), item_def("xx", 9601)
    user = "-u", write_dictionary(tmp_path / "u.xml", *items)
    kept, said = selected(tmp_path, "bodyWeight=10..20", "15 150", *user)
    assert (kept, "not as a number" in said) == ("15", False)
    kept, said = selected(tmp_path, "xx=10..20", "15 150 150.5", *user)
    assert (kept, "not as a number" in said) == ("15 150", True)


@pytest.mark.parametrize(
    ("condition", "remark"),
    [
        ("ageAtDiagnosis=065..", "takes in 2 values of all nines"),
        ("ageAtDiagnosis!=065..", "takes in 2 values of all nines"),
        ("ageAtDiagnosis=065..998", None),
        ("ageAtDiagnosis=065..999", None),
        ("ageAtDiagnosis=065..,999", None),
    ],
)
def test_nines_in_a_range_are_counted(tmp_path, condition, remark):
    said = selected(tmp_path, condition, "099 999 999 010")[1]
    assert remark in said if remark else "all nines" not in said


def test_numbers_in_another_spelling_are_counted(tmp_path):
    kept, said = selected(tmp_path, "ki67=0..20", '"12,5" <0.1 XXX.9 3.0')
    assert (kept, "no plain number, such as 12.5, in 2 tumors" in said) == ("3.0", True)


def test_nines_that_another_condition_leaves_out_are_not_counted(tmp_path):
    other = "--where", "ageAtDiagnosis!=999"
    kept, said = selected(tmp_path, "ageAtDiagnosis=65..", "099 999", *other)
    assert (kept, "all nines" in said) == ("099", False)


@pytest.mark.parametrize(
    ("bounds", "kept", "remark"),
    [
        ("20230101..20231231", "202306 20230620", "1 tumor: 0 kept, 1 left out"),
        ("..2023-06-15", "2022 2023 202306", "2 tumors: 2 kept, 0 left out"),
        ("202306*", "202306 20230620", "1 tumor: 0 kept, 1 left out"),
        ("2023..2024", "2023 202306 20230620", None),
        ("2023*,20230101..20230301", "2023 202306 20230620", None),
    ],
)
def test_dates_that_are_too_partial_to_decide_are_counted(tmp_path, bounds, kept, remark):
    found, said = selected(tmp_path, f"dateOfDiagnosis={bounds}", "2022 2023 202306 20230620")
    assert found == kept
    assert f"too partial to decide in {remark}" in said if remark else "too partial" not in said


def test_a_condition_that_nothing_meets_shows_some_values_but_no_identifiers(tmp_path):
    said = selected(tmp_path, "primarySite=C50*", "509 34 509 1 2 3 4 5")[1]
    assert "values such as '509', '34', '1', '2', '3'\n" in said
    said = selected(tmp_path, "nameLast=Roe", "Doe")[1]
    assert ("nothing meets the condition on nameLast" in said, "Doe" in said) == (True, False)
    assert "nothing meets" not in selected(tmp_path, "primarySite=C50*", "C619 C509")[1]


def test_a_shifted_row_gives_no_sample(tmp_path):
    source = tmp_path / "a.csv"
    save(
        source,
        "recordType,#50,nameLast,addrAtDxCity,sex\nA,900,Roe,Leeds,1\nA,900,Poe,Leeds,1\nA,900,Doe,Jane,Y,\n",
    )
    said = run("convert", source, tmp_path / "b.csv", "--where", "addrAtDxCity=Hull").stderr
    assert ("such as 'Leeds'\n" in said, "Jane" in said) == (True, False)


#: What one tumor has: its id in each version, and its spellings there.
FACTS = [
    (("sex", "sexAssignedAtBirth"), [("1", "1"), ("2", "2")]),
    (("vitalStatus",) * 2, [("0", "0"), ("1", "1")]),
    (("laterality",) * 2, [("1", "1"), ("2", "2")]),
    (("tumorRecordNumber",) * 2, [("01", "001"), ("02", "002")]),
    (("dateOfLastCancerStatus",) * 2, [("2020", "2020"), ("2024", "2024")]),
    (("pathDateSpecCollect2",) * 2, [("20200304", "2020-03-04"), ("2024", "2024")]),
    (("dateRegionalLymphNodeDissection", "dateRegionalLNDissection"), [("2020",) * 2] * 2),
    (("ki67",) * 2, [("5.0", "5.0"), ("12.5", "12.5")]),
]


def in_two_versions(folder, chance):
    picks = [[chance.choice(values) for _, values in FACTS] for _ in range(6)]
    for at, version in enumerate(("900", "910")):
        lines = [["recordType", "naaccrRecordVersion", "patientIdNumber"], *[[] for _ in picks]]
        lines[0] += [ids[at] for ids, _ in FACTS]
        for number, own in enumerate(picks, 1):
            lines[number] = ["A", version, f"{number:08}", *(pair[at] for pair in own)]
        yield save(folder / f"{version}.csv", "".join(",".join(line) + "\n" for line in lines))


@pytest.mark.parametrize("seed", range(32))
def test_the_same_cases_in_two_versions_give_the_same_answer_or_a_warning(tmp_path, seed):
    chance = random.Random(seed)
    (ids, values), at = FACTS[seed % len(FACTS)], chance.randrange(2)
    item_id, value = ids[at], chance.choice(values)[at]
    condition = item_id + chance.choice(["=", "!=", "=..", "!=.."]) + value
    files, found = list(in_two_versions(tmp_path, chance)), []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = naaccr_codegen.read_table(
            *files, where=condition, labels=True, on_finding=found.append
        )
    said = [str(each.message) for each in caught] + [f.message for f in found]
    columns = ["patientIdNumber", *{f"{item_id}_label"} & set(table.column_names)]
    old, new = (
        [[row[c] for c in columns] for row in table.to_pylist() if row["naaccrRecordVersion"] == v]
        for v in ("900", "910")
    )
    is_warned = any(item_id in text and "nothing meets" not in text for text in said)
    assert old == new or is_warned
    if item_id in ("laterality", "dateOfLastCancerStatus", "pathDateSpecCollect2"):
        assert (old, [text for text in said if "version" in text and item_id in text]) == (new, [])


@pytest.mark.parametrize(
    ("target", "option"),
    [
        ("b.csv", ("--where", "sex!=1")),
        ("b.parquet", ("--items", "sex")),
        ("b.csv", ("--exclude", "220")),
        ("{}.csv", ("--split-by", "Sex")),
    ],
)
def test_an_input_whose_dictionary_lacks_the_item_is_named(tmp_path, target, option):
    old = save_xml(tmp_path / "old.xml", patient(tumor(), sex="2"))
    new = save(tmp_path / "new.xml", data_xml(patient(sexAssignedAtBirth="1"), uri=NEXT_URI))
    lines = run("convert", old, new, tmp_path / target, *option).stderr.splitlines()
    (warning,) = [line for line in lines if "warning missing-column:" in line]
    assert warning.startswith(f"{new}:1:")
    assert warning.endswith("they have sexAssignedAtBirth in its place")
    assert "sexAssignedAtBirth" in convert(new, tmp_path / "c.csv", "--items", "sex", status=2)
