"""The codebooks that NAACCR's own pages give."""

import html
import re
import zipfile

import pytest

from naaccr_codegen import diff, load
from naaccr_codegen.engine import search, show
from tests.dictionaries.codebooks import ARCHIVE, codebooks  # noqa: F401
from tests.support import run, unpublished

pytestmark = pytest.mark.usefixtures("_in_the_path")
ROW = re.compile(
    r"code-nbr'>\s*([A-Z0-9.]*[A-Z0-9])\s*</td>\s*<td class='code-desc'>(.+?)</td>\s*</tr>",
    re.DOTALL,
)


@pytest.fixture
def _in_the_path(codebooks, monkeypatch):  # noqa: F811
    monkeypatch.setenv("NAACCR_DICTIONARY_PATH", str(codebooks))


def letters(text):
    return re.sub("[^A-Za-z0-9]", "", text)


@pytest.mark.parametrize("version", ["18", "21", "22", "23", "24", "25", "26"])
def test_every_item_is_described_and_every_plain_row_labelled(version):
    entries = load(version, codebook=True).entries
    # The default user dictionary of version 18 has 17 reserved gaps.
    assert all(e.description for e in entries.values() if not e.id.startswith("reserved"))
    rows = 0
    with zipfile.ZipFile(unpublished(ARCHIVE)) as archive:
        for name in archive.namelist():
            found = re.search(rf"/naaccr{version}/(\w+)\.html", name)
            if found and (entry := entries.get(found[1])):
                labels = dict(entry.codes)
                for code, label in ROW.findall(archive.read(name).decode()):
                    text = html.unescape(re.sub("</?[a-z]+( [^<>]*)?/?>", "", label))
                    if code != "YYYYMMDD" and letters(text):
                        assert letters(labels[code]) == letters(text), (entry.id, code)
                        rows += 1
    assert rows > 2800


def test_the_changes_that_break_pick_lists():
    def added(old, new, item):
        changes = diff(old, new, codebook=True).changes
        return [(c.kind, c.code) for c in changes if c.item == item and c.breaks]

    assert added("24", "25", "brafMutationalAnalysis") == [("code-added", "3")]
    assert added("25", "26", "ruca2010") == [("code-added", code) for code in "ABCD"]
    # Version 24 has other markup, and only there are these labels in Markdown.
    assert not [
        c for c in diff("23", "24", codebook=True).changes if c.item.startswith("tumorSize")
    ]


def test_search_and_width():
    loaded = load("26", codebook=True)
    entries = [*loaded.entries.values(), *loaded.retired]
    best = {"site": "primarySite", "dx date": "dateOfDiagnosis", "dob": "dateOfBirth"}
    best |= {"ER status": "estrogenReceptorSummary", "histology": "histologicTypeIcdO3"}
    best |= {"behavior": "behaviorCodeIcdO3", "insurance": "primaryPayerAtDx"}
    for query, item in best.items():
        assert search.find(entries, query)[0].entry.id == item
    assert re.search(r"\n220 +sex +\(retired 2026\)\n", run("show", "26", "sex").stdout)
    texts = [show.as_text([search.Match(entry, True)], True, 80) for entry in entries]
    texts += [run("show", "26").stdout, run("diff", "24", "26", "--codebook").stdout]
    assert max(len(line) for text in texts for line in text.splitlines()) <= 80


def test_the_traps():
    entries = load("26", codebook=True).entries
    assert "Allegany" not in str([entry.codes for entry in entries.values()])
    assert len(entries["causeOfDeath"].codes) == 3
    for name in ("ageAtDiagnosis", "addrAtDxCity", "addrAtDxPostalCode", "addrAtDxCountry"):
        assert entries[name].partial_codes, name
    assert not any(entries[name].partial_codes for name in ("laterality", "race1", "primarySite"))


@pytest.mark.parametrize("version", ["18", "25"])
def test_values_in_use_are_not_unlisted(version, tmp_path):
    values = {f"secondaryDiagnosis{at}": code for at, code in enumerate(("I10", "E119"), 1)}
    values |= {"secondaryDiagnosis3": "0000000", "ruca2010": "C", "rxSummBrm": "02"}
    values |= {"overRideSiteType": "2"}
    (data := tmp_path / "a.csv").write_text(f"{','.join(values)}\n{','.join(values.values())}\n")
    found = run("validate", data, "-d", version, "--codebook").stdout
    assert re.findall(r"unlisted-code: (\w+)", found) == ["overRideSiteType"]


def test_a_sample_has_no_unlisted_code(shared):
    sample = shared / "naaccr/samples/naaccr-xml-sample-v250-abstract-1000.xml.gz"
    assert run("validate", sample, "--codebook").output == "checked 1 file: no errors\n"


def test_a_retired_item_that_is_kept_has_the_codes_of_its_last_version(tmp_path):
    assert run("convert-dictionary", 26, tmp_path / "kept.xml", "--keep-retired", 24).exit_code == 0
    entries = load("26", user_dictionaries=tmp_path / "kept.xml", codebook=True).entries
    for item_id, version in (("sex", "25"), ("raceCodingSysCurrent", "24")):
        assert entries[item_id].codes == load(version, codebook=True).entries[item_id].codes != ()
