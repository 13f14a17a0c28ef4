"""The codes that have a sure counterpart in NAACCR data."""

import csv
import re

import pytest

from naaccr_codegen.hl7v2.dictionary.mapping import TO_NAACCR
from tests.hl7v2.samples import cases, obx, report, saved
from tests.support import run

CODED = re.compile("race.|spanish.*|marital.*|telephone|primarySite|.*IcdO3")
ITEMS = {
    "Patient": ["race3", "spanishHispanicOrigin", "telephone"],
    "Tumor": ["maritalStatusAtDx", "pathReportType1"],
}


@pytest.fixture
def convert(tmp_path):
    """Gives a message's values and remarks, by the example with the items that it lacks."""
    pairs = ((parent, item) for parent, items in ITEMS.items() for item in items)
    definitions = "".join(
        f'<ItemDef naaccrId="{item}" naaccrNum="{number}" naaccrName="{item}" length="10" '
        f'recordTypes="A" parentXmlElement="{parent}"/>'
        for number, (parent, item) in enumerate(pairs, 90001)
    )
    text = (
        '<NaaccrDictionary dictionaryUri="urn:ours" specificationVersion="1.8" '
        f'xmlns="http://naaccr.org/naaccrxml"><ItemDefs>{definitions}</ItemDefs></NaaccrDictionary>'
    )
    user = saved(tmp_path, text, "user.xml")

    def values(message, pattern=CODED):
        target = tmp_path / "o.csv"
        result = run(
            "convert", saved(tmp_path, message), target, "--to-dictionary=example", "-u", user
        )
        with target.open(encoding="utf-8-sig", newline="") as file:
            (row,) = csv.DictReader(file)
        return " ".join(
            f"{k}={v}" for k, v in sorted(row.items()) if v and re.fullmatch(pattern, k)
        ), result.stderr

    return values


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [
        (10, "2028-9^Asian^HL70005", "race1=96"),
        (10, "2034-7~2106-3~2054-5", "race1=04 race2=01 race3=02"),
        (10, "2028-9~2034-7~2108-9", "race1=04 race2=01"),
        (10, "2106-3~2106-3", "race1=01"),
        (10, "2086-7~2036-2", "race1=06"),
        (10, "B^Black^L^2054-5^Black^CDCREC", "race1=02"),
        (10, "2086-7^Guamanian or Chamorro^CDCREC", ""),
        (10, "W^White^L", ""),
        (22, "2135-2^Hispanic^HL70189", "spanishHispanicOrigin=6"),
        (22, "2135-2~2148-5", "spanishHispanicOrigin=1"),
        (22, "N", "spanishHispanicOrigin=0"),
        (22, "N^Navajo^L", ""),
        (16, "C^Common law^HL70002", "maritalStatusAtDx=2"),
        (16, "U^Unmarried^L", ""),
        (16, "G^Living together^HL70002", ""),
        (13, "^PRN^PH^^1^555^5550100", "telephone=5555550100"),
        (13, "(555)555-0100", "telephone=5555550100"),
        (13, "^PRN^FX^^^555^5550199~^PRN^CP^^^555^5550100", "telephone=5555550100"),
        (13, "^WPN^PH^^^555^5550100", ""),
        (13, "^PRN^PH^^44^555^5550100", ""),
        (13, "^PRN^PH^^^^5550100", ""),
        (13, "^PRN^PH^^^555^5550100^12", ""),
        (13, "555-555-0199^PRN^PH^^^555^5550100", ""),
    ],
)
def test_a_patients_codes(convert, field, value, expected):
    values, remarks = convert(report("Nevus", patient={field: value}))
    assert (values, f"(PID-{field}): 1" in remarks) == (expected, not expected)


def coded(code, question="31205-8^Histology^LN", system="ICDO3"):
    return obx("CWE", f"{code}^^{system}^^^^3", question)


SITE = "1^Tumor Site^L"
MORPHOLOGY = "behaviorCodeIcdO3=3 histologicTypeIcdO3=8140"


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        ([coded("8140/3"), coded("C24.1", SITE)], f"{MORPHOLOGY} primarySite=C241"),
        ([obx("CWE", "2^^CAPECC^81403^^ICDO3^1^3", "2^Histologic Type^L")], MORPHOLOGY),
        ([coded("M-8140/3", system="ICD-O-3"), coded("81403")], MORPHOLOGY),
        ([coded("8140"), coded("3", "31206-6^^LN")], MORPHOLOGY),
        ([coded("C509", "21855-2^^LN"), coded("C773", SITE)], "primarySite=C509"),
        ([coded("8140/3"), coded("8500/3")], ""),
        ([coded("8500/2"), coded("8500/3")], "histologicTypeIcdO3=8500"),
        ([coded("8140/6"), coded("C22.0", SITE)], "histologicTypeIcdO3=8140"),
        ([coded("C50.9", SITE, "I10")], ""),
        ([coded("C22.0", "1^Metastatic tumor site^L"), coded("C22.0", "1^Margin^L")], ""),
        ([coded("8140/3", "1^Prior histology^L")], ""),
        ([coded("8140/3"), coded("8500/3")[:-1] + "W"], MORPHOLOGY),
        ([coded("8500/3")[:-1] + "W "], ""),
        ([coded("8500/3")[:-1] + "X"], ""),
        ([coded("8140/32", "22637-3^^LN")], MORPHOLOGY),
        ([coded("8140/3", "1^Diagnosis^L")], MORPHOLOGY),
        ([coded("8140/3", "1^Discharge diagnosis^L"), coded("C509", "^Admitting diagnosis")], ""),
        ([obx("ST", "8140/3", "31205-8^Histology^LN")], ""),
    ],
)
def test_a_diagnosis_is_taken_only_if_it_is_coded_and_single(convert, results, expected):
    assert convert(report("Nevus", more=results))[0] == expected


@pytest.mark.parametrize(("statuses", "expected"), [("F", MORPHOLOGY), ("X", ""), ("FX", "")])
def test_a_cancelled_addendum_gives_no_code(convert, statuses, expected):
    addenda = (
        report("More", status, sent=f"2024031{at}", kind="35265-8^^LN", more=[coded("8140/3")])
        for at, status in enumerate(statuses)
    )
    assert convert(report("Nevus") + "".join(addenda))[0] == expected


def test_several_codes_get_a_warning(convert):
    _, remarks = convert(report("Nevus", more=[coded("8140/3"), coded("8500/3")]))
    assert "several-codes: the report has 2 ICD-O-3 codes for histology" in remarks


@pytest.mark.parametrize(
    ("code", "kind"), [("22049-1", "11"), ("60569-1", "01"), ("60570-9", "01"), ("60571-7", "01")]
)
def test_report_types(convert, code, kind):
    values, _ = convert(report("Nevus", kind=f"{code}^^LN"), "pathReportType1")
    assert values == f"pathReportType1={kind}"


def test_every_code_of_the_mapping_has_its_check_digit():
    codes = re.findall(r"([0-9]{4,5})-([0-9])=", TO_NAACCR.read_text(encoding="utf-8"))
    assert len(codes) > 50
    for digits, check in codes:
        doubled = (int(digit) * (2 - at % 2) for at, digit in enumerate(reversed(digits)))
        assert -sum(n // 10 + n % 10 for n in doubled) % 10 == int(check), digits


def test_an_item_that_the_version_lacks_is_named_in_words(tmp_path):
    _, result = cases(saved(tmp_path, report("Nevus", patient={22: "H"}) + "ZPD|1\r"), tmp_path)
    assert "  patient: Ethnic Group (PID-22): 1\n" in result.stderr
    assert "  whole segments: custom (ZPD): 1\n" in result.stderr
