"""The columnar reader's screen changes no finding and no count, and labels are each tumor's."""

import csv
import random

import pyarrow.parquet
import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.data.read.xml import blocks, parallel
from naaccr_codegen.naaccr.data.read.xml.site_screen import SiteScreen
from naaccr_codegen.runtime.common import sources
from tests.support import data_xml, item, item_def, run, write_dictionary

# For each item: the usual value, and the others.
_OF_TUMOR = {
    "primarySite": ("C481", ["C509", "C187", "C619", "C999", "C5", None]),
    "histologicTypeIcdO3": ("8500", ["8800", "9999", None]),
    "dateOfDiagnosis": (
        "20210607",
        ["2024", "20200229", "2017", "20160229", "21", "0000", " 2021", None],
    ),
    "gradeClinical": ("9", ["1", "L", "77", "&#57;", None]),
    "ki67": (None, ["12.5", "101", "a&amp;b"]),
    "schemaId": (None, ["90030", "90031"]),
    "laterality": (None, ["xx"]),
}


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 3_000)
    monkeypatch.setattr(parallel, "_WORTH_LOADING", 0)
    monkeypatch.setattr(sources, "CHUNK_BYTES", 700)


def write(folder, seed, count=300):
    draw = random.Random(seed)

    def tumor():
        pairs = (
            (k, u if draw.random() < 0.9 else draw.choice(o)) for k, (u, o) in _OF_TUMOR.items()
        )
        return f"<Tumor>{''.join(item(k, v) for k, v in pairs if v)}</Tumor>\n"

    def patient(number):
        own = item("patientIdNumber", f"{number:08}")
        own += draw.choice(["", *(item("sex", code) for code in "11122224")])
        return f"<Patient>{own}{''.join(tumor() for _ in range(draw.randrange(4)))}</Patient>"

    # The last patients have nothing that the reader is asked for.
    body = "\n".join(
        [*map(patient, range(count)), *[f"<Patient>{item('race1', 99)}</Patient>"] * 150]
    )
    uri = 'userDictionaryUri="http://example.org/user.xml"'
    (folder / "cases.xml").write_text(data_xml(body, attributes=uri), encoding="utf-8")
    return folder / "cases.xml", "-u", write_dictionary(folder / "user.xml", item_def("schemaId"))


@pytest.mark.parametrize(
    ("seed", "options", "is_screened"),
    [
        *((seed, (), True) for seed in range(4)),
        (4, ("--jobs", "2"), None),
        (5, ("--required-by", "npcr"), False),
        (6, ("--require", "ki67"), False),
    ],
)
def test_both_readers_agree(tmp_path, small_blocks, monkeypatch, seed, options, is_screened):
    passed, verdict = [], SiteScreen.verdict

    def watched(*arguments):
        passes, early = verdict(*arguments)
        passed.append(passes.sum())
        return passes, early

    monkeypatch.setattr(SiteScreen, "verdict", watched)
    arguments = "validate", *write(tmp_path, seed), "--site-codes", "--format", "json", *options
    by_columns = run(*arguments)
    assert is_screened in (None, sum(passed) > 50)
    monkeypatch.setattr(parallel, "_has_arrow", lambda: False)
    by_records = run(*arguments)
    assert (by_columns.stdout, by_columns.stderr) == (by_records.stdout, by_records.stderr)
    assert "wrong-site-code" in by_records.stdout
    assert "diagnosed before 2018" in by_records.stderr


def test_the_screen_checks_the_first_year_that_has_schemas(tmp_path, small_blocks):
    values = item("primarySite", "C509") + item("histologicTypeIcdO3", 8500)
    values += item("gradeClinical", 7)
    tumors = (f"<Tumor>{values}{item('dateOfDiagnosis', y)}</Tumor>" for y in (2017, 2018) * 100)
    # A patient without an item of its own would go to the record reader.
    body = "".join(f"<Patient>{item('sex', 2)}{tumor}</Patient>" for tumor in tumors)
    (tmp_path / "a.xml").write_text(data_xml(body))
    with pytest.warns(UserWarning, match="100 tumors diagnosed before 2018"):
        found = naaccr_codegen.validate(tmp_path / "a.xml", site_codes=True)
    assert [(f.code, f.patient) for f in found] == [
        ("wrong-site-code", number) for number in range(2, 201, 2)
    ]


@pytest.mark.filterwarnings("ignore:.*(finding|were not checked)")
@pytest.mark.parametrize("options", [(), ("--items", "gradeClinical"), ("--group",)])
def test_labels_follow_each_tumors_schema(tmp_path, small_blocks, options):
    cases = [
        ("C509", "2024", "2", "1", "Low score"),
        ("C187", "2021", "2", "1", "First of four grades"),
        ("C187", "2024", "2", "1", None),
        ("C187", "2017", "2", "1", None),
        ("C481", "2024", "2", "L", "Low"),
        ("C481", "2024", "1", "L", None),
        ("C481", "2024", None, "L", None),
        ("C481", "2024", None, "9", "Not graded"),
    ] * 20
    body = "\n".join(
        f"<Patient>{item('patientIdNumber', f'{at:08}')}{item('sex', sex) if sex else ''}<Tumor>"
        f"{item('primarySite', site)}{item('histologicTypeIcdO3', 8500)}"
        f"{item('dateOfDiagnosis', year)}{item('gradeClinical', grade)}</Tumor></Patient>"
        for at, (site, year, sex, grade, _) in enumerate(cases)
    )
    source, expected = tmp_path / "cases.xml", [case[-1] for case in cases]
    source.write_text(data_xml(body), encoding="utf-8")
    for name in ("out.csv", "out.parquet"):
        result = run("convert", source, tmp_path / name, "--site-codes", "--labels", *options)
        assert result.exit_code == 0, result.output
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as table:
        assert [row["gradeClinical_label"] or None for row in csv.DictReader(table)] == expected
    frame = naaccr_codegen.read_table(source, site_codes=True, labels=True)
    for table in (pyarrow.parquet.read_table(tmp_path / "out.parquet"), frame):
        assert table["gradeClinical_label"].to_pylist() == expected
