import gzip
import hashlib
import json
from collections import Counter, defaultdict

import pytest

import naaccr_codegen
from naaccr_codegen.engine.resources import DICTIONARIES
from tests.dictionaries.codebooks import codebooks  # noqa: F401
from tests.support import VERSIONS, item_def, read_all, run, write_dictionary


def sample(path, *arguments):
    result = run("sample", arguments[0], path, *arguments[1:])
    assert result.exit_code == 0, result.output
    return path


def assert_valid(*arguments):
    result = run("validate", *arguments, "--format", "json")
    assert (result.exit_code, result.stdout) == (0, "")


def test_the_seed_decides_the_bytes(tmp_path):
    def content(seed):
        return sample(tmp_path / "s.xml", "example", "--seed", seed).read_bytes()

    assert content(1) == content(1)
    assert len({content(seed) for seed in (0, 1, -1)}) == 3


def test_the_file_of_a_seed_does_not_drift(tmp_path):
    content = sample(tmp_path / "s.xml", "example", "--seed", 7).read_bytes()
    assert hashlib.sha256(content).hexdigest().startswith("7941d64bdb512783")


def values_in(package, path):
    """By naaccrId, the distinct values in a file."""
    found = defaultdict(set)
    root, patients = read_all(package.read_xml(path))
    for record in (root, *patients, *(tumor for p in patients for tumor in p.tumors)):
        for item_id, value in record.to_dict().items():
            found[item_id].add(value)
    return found


def test_the_codebook_gives_listed_codes(naaccr, tmp_path):
    plain = sample(tmp_path / "plain.xml", "example")
    assert "unlisted-code" in run("validate", plain, "--codebook").stdout
    path = sample(tmp_path / "s.xml", "example", "--codebook")
    assert_valid(path, "--codebook")
    values = values_in(naaccr, path)
    entries = naaccr_codegen.load("example", codebook=True).entries
    for item_id in ("sex", "laterality", "primarySite"):
        assert values[item_id] == {code for code, _ in entries[item_id].codes}
    assert len(values["addrAtDxCity"]) > 1  # Its list has only UNKNOWN.
    assert len(values["ageAtDiagnosis"]) > 30
    assert sample(tmp_path / "t.xml", "example", "--codebook").read_bytes() == path.read_bytes()


def test_ranges_are_drawn_from_and_codes_that_do_not_fit_are_not(naaccr, tmp_path):
    book = json.loads((DICTIONARIES / "naaccr-codebook-900.json").read_bytes())
    lists = {
        "tumorSizeSummary": ({"7": "Too short", "": "Blank"}, {"008-011": ""}),
        "primarySite": ({}, {"C008-C010": ""}),
        "ki67": ({}, {"0.8-1.1": "", "9.95-10": ""}),
    }
    book["items"] = [
        {"id": i, "number": naaccr.ITEMS[i].number, "codes": c, "ranges": r, "complete": True}
        for i, (c, r) in lists.items()
    ]
    (tmp_path / "naaccr-codebook-900.json").write_text(json.dumps(book))
    path = sample(tmp_path / "s.xml", "example", "--codebook", "--dictionary-path", tmp_path)
    values = values_in(naaccr, path)
    assert values["tumorSizeSummary"] == {"008", "009", "010", "011"}
    assert values["primarySite"] == {"C008", "C009", "C010"}
    hundredths = {"9.95", "9.96", "9.97", "9.98", "9.99", "10.00"}
    assert values["ki67"] == {"0.8", "0.9", "1.0", "1.1", *hundredths}


@pytest.mark.parametrize("version", ["180", "260"])
def test_an_official_codebook_finds_nothing(codebooks, official, tmp_path, version):  # noqa: F811
    options = "--codebook", "--dictionary-path", codebooks
    path = sample(tmp_path / "s.xml", version, *options)
    assert_valid(path, *options)
    _, patients = read_all(official(version).read_xml(path))
    tumors = [(patient, tumor) for patient in patients for tumor in patient.tumors]
    assert all(tumor.primary_site and tumor.age_at_diagnosis for _, tumor in tumors)
    # Leaving out the unlisted codes would satisfy `validate` too.
    assert sum(len(p.to_dict() | t.to_dict()) for p, t in tumors) > 90 * len(tumors)


@pytest.mark.parametrize("record_type", "AMCI")
@pytest.mark.parametrize("name", ["s.xml.gz", "s.psv", "s.xlsx"])
def test_each_record_type_and_format_is_valid(tmp_path, record_type, name):
    user = "-u", DICTIONARIES / "example-user.xml"
    options = "--record-type", record_type, "--patients", 5
    assert_valid(sample(tmp_path / name, "example-next", *user, *options), *user)


def test_awkward_user_items_get_valid_values_or_none(tmp_path):
    kinds = ("text", "digits", "alpha", "mixed", "numeric", "date", "dateTime")
    pairs = [(kind, length) for kind in kinds for length in (1, 3, 6, 9, 14, 25, 200)]
    definitions = [
        item_def(f"my{kind}{length}", 9600 + at, dataType=kind, length=length)
        for at, (kind, length) in enumerate(pairs)
    ]
    user = "-u", write_dictionary(tmp_path / "user.xml", *definitions)
    path = sample(tmp_path / "s.xml.gz", "example", *user)
    assert_valid(path, *user)
    text = gzip.decompress(path.read_bytes()).decode()
    missing = {(kind, length) for kind, length in pairs if f'"my{kind}{length}"' not in text}
    assert missing == {("date", 1), ("date", 3), ("dateTime", 1), ("dateTime", 3)}


@pytest.mark.parametrize("version", VERSIONS)
def test_every_official_version_is_valid(dictionaries, tmp_path, version):
    where = "--dictionary-path", dictionaries
    assert_valid(sample(tmp_path / "s.xml", version, *where, "--patients", 20), *where)


def test_density_is_that_of_real_abstracts(dictionaries, official, tmp_path):
    path = sample(tmp_path / "s.xml", "25", "--dictionary-path", dictionaries, "--patients", 300)
    _, patients = read_all(official("250").read_xml(path))
    rows = [p.to_dict() | tumor.to_dict() for p in patients for tumor in p.tumors]
    pairs = Counter(pair for row in rows for pair in row.items())
    assert 90 < pairs.total() / len(rows) < 110
    assert sum(n for n in pairs.values() if n > 1) > 0.7 * pairs.total()
    assert len({p.patient_id_number for p in patients}) == 300
    assert len({p.name_last for p in patients}) == 300
    assert all(t.date_of_diagnosis > p.date_of_birth for p in patients for t in p.tumors)


def test_a_user_dictionary_is_no_base_and_is_never_overwritten(tmp_path):
    user = write_dictionary(tmp_path / "user.xml", item_def())
    before = user.read_bytes()
    assert "not a base dictionary" in run("sample", user, tmp_path / "s.xml").stderr
    assert run("sample", "example", user, "-u", user).exit_code == 2
    assert user.read_bytes() == before


def test_an_error_in_writing_is_exit_1(tmp_path):
    result = run("sample", "example", tmp_path / "empty.psv", "--patients", 0)
    assert (result.exit_code, "error not-written" in result.stderr) == (1, True)
