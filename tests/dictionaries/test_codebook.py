"""`fetch --codebook` on a small archive of our own, and what the commands make of it."""

import io
import json
import zipfile
from dataclasses import replace

import pytest

from naaccr_codegen import diff, load
from naaccr_codegen.naaccr.dictionary.codes.codebook import Codebook
from naaccr_codegen.naaccr.dictionary.codes.extract import extract
from naaccr_codegen.naaccr.dictionary.official.catalog import CodebookSource, Published
from naaccr_codegen.naaccr.dictionary.official.fetch_codebook import digest_of
from naaccr_codegen.runtime.naaccr.items import Item
from tests.support import EXAMPLE_URI, NAMESPACE, ROOT, data_xml, item, run, snapshot


def page(number, rows=(), length=1, heading="Codes", retired="", old=False, text="Some text."):
    summary = {"Item #": number, "Length": length, "Source of Standard": "Us"}
    summary |= {"Year Implemented": 2004, "Year Retired": retired}
    cells = (
        "".join(f"<{t}>{c}</{t}>" for c in cs)
        for t, cs in (("th", summary), ("td", summary.values()))
    )
    table = "".join(
        f"<tr class='code-row'><td class='code-nbr'>{code}</td>"
        f"<td class='code-desc'>{label}</td></tr>"
        for code, label in rows
    )
    table = f"<table>{table}</table>"
    return (
        "<table><tr>{}</tr><tr>{}</tr></table>".format(*cells)
        + "<br/><strong>Alternate Names</strong><br/>&nbsp;One (old)\n<br/>Two"
        + "<div class='content chap10-para-head'><strong>Description</strong></div>"
        + f"<div class='content chap10-para'>{text}</div>"
        + f"<div class='content chap10-para'><strong>{heading}</strong></div>"
        + (f"<div class='content chap10-para'>{table}</div>" if old else table)
        + "<div class='content chap10-para'><p>A note.</p></div>"
    ).encode()


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


OLD_SIDES = [("1", "On the\n  <em>right</em>"), ("2", "Left&#8217;s"), ("3", "<1 side"), ("", "")]
OLD_SIDES += [("4", "Both"), ("Blank", "Not coded")]
NEW_SIDES = [("1", "On the *right*"), ("2", "Left's"), ("3", "One side"), ("5", "Middle")]
TEXT = "<p>First &lt;b&gt;,\n10<sup>3</sup>.</p><ul><li><p>A point</p></li></ul><script/>"
PAGES = {
    "naaccr22/laterality": page(410, OLD_SIDES, old=True),
    "naaccr22/race2": page(161),
    "naaccr26/161": page(161, retired=2025),
    "naaccr26/laterality": page(410, NEW_SIDES, text=TEXT),
    "naaccr26/ageAtDiagnosis": page(
        230, [(f"00{n}", "Young") for n in range(7)] + [("...", "")], 3
    ),
    "naaccr26/addrAtDxCity": page(70, [("UNKNOWN", "No city<br/>Not stated")], 50),
    "naaccr26/sex": page(220, [("8", "A"), ("9", "B")], heading="Codes (in addition to ours)"),
    "naaccr26/tumorSizeSummary": page(756, [("001-500", "Size"), ("999*", "Unknown")], 3),
    "naaccr26/birthplaceCountry": page(254, [("ZZU", "From the page")], 3),
    "naaccr26/histologicTypeIcdO3": page(522, length=4),
    "naaccr26/causeOfDeath": page(1910, length=4),
    "naaccr26/countyAtDx": page(90, length=3),
}
LISTS = {
    "birthplaceCountry": "ZZU,From the list\nFRA,France",
    "laterality": "7,Only in the list",
    "causeOfDeath": "C509,Breast",
    "countyAtDx": "001,A county of one state",
    "histologicTypeIcdO3_preferredTermsOnly": "8001/0,Mild\n8001/3,Grave\n8002/3,Other",
}
FILES = {f"docs/naaccr-documentation/{name}.html": content for name, content in PAGES.items()}
FILES["docs/naaccr-lookups/naaccr-lookups-260.zip"] = zipped(
    {f"lists/{name}.csv": text for name, text in LISTS.items()}
)


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Runs `fetch --codebook` on an archive, into a folder that commands look in."""
    archive = Published("pages of the codebook", None, digest_of(FILES))
    source = CodebookSource(archive, ("220", "260"), ("260",))
    monkeypatch.setattr("naaccr_codegen.cli.fetch.read_codebook_source", lambda: source)
    monkeypatch.setenv("NAACCR_DICTIONARY_PATH", str(tmp_path / "to"))
    (tmp_path / "to").mkdir()
    text = (ROOT / "dictionaries/example.xml").read_text("utf-8")
    for version, race in (("220", "race2"), ("260", "secondRace")):
        base = text.replace(EXAMPLE_URI, f"{NAMESPACE}/naaccr-dictionary-{version}.xml")
        base = base.replace('"900"', f'"{version}"').replace('"race2"', f'"{race}"')
        base = base.replace(
            'naaccrId="ki67" naaccrNum="3863"', 'naaccrId="countyAtDx" naaccrNum="90"'
        )
        (tmp_path / "to" / f"naaccr-dictionary-{version}.xml").write_text(base, "utf-8")

    def run_fetch(version="26", files=FILES):
        others = {"top/README.md": "", "top/docs/naaccr-documentation/naaccr16/sex.html": ""}
        content = zipped({f"top/{name}": content for name, content in files.items()} | others)
        (tmp_path / "a.zip").write_bytes(content)
        return run(
            "fetch", version, "--codebook", "--from", tmp_path / "a.zip", "--into", tmp_path / "to"
        )

    return run_fetch


def test_one_download_stores_every_version(fetch, tmp_path):
    missing = run("show", "26", "laterality")
    assert (missing.exit_code, "fetch 26 --codebook" in missing.stderr) == (0, True)
    assert "fetch 22 --codebook" in run("diff", "22", "26", "--codebook").stderr
    result = fetch()
    assert (result.stderr, result.stdout.count("verified")) == ("", 2)
    assert fetch("22", {}).stdout.count("already there") == 2
    assert "  5  Middle\n" in run("show", "26", "laterality").stdout


@pytest.mark.parametrize(
    ("version", "files", "cause"),
    [
        ("16", FILES, "version 16 has no codebook; only 22, 26 have one"),
        ("26", {}, "has no pages of the codebook"),
        ("26", FILES | {"docs/naaccr-documentation/naaccr26/sex.html": b"x"}, "wrong digest"),
    ],
)
def test_a_refused_fetch_stores_nothing(fetch, tmp_path, version, files, cause):
    before = snapshot(tmp_path / "to")
    result = fetch(version, files)
    assert (result.exit_code, cause in result.stderr) == (2, True)
    assert snapshot(tmp_path / "to") == before


def test_from_a_checkout_on_windows(fetch, tmp_path):
    for name, content in FILES.items():
        (path := tmp_path / "layout" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.replace(b"\n", b"\r\n") if name.endswith("html") else content)
    run("fetch", "26", "--codebook", "--from", tmp_path / "layout", "--into", tmp_path / "other")
    fetch()
    assert len(snapshot(tmp_path / "other").items() & snapshot(tmp_path / "to").items()) == 2


def test_what_a_page_gives(fetch):
    fetch()
    loaded = load("26", codebook=True)
    side = loaded.entries["laterality"]
    assert side.description == "First <b>, 10^3.\n- A point"
    assert (side.alternate_names, side.code_notes) == (("One (old)", "Two"), "A note.")
    assert (side.source_of_standard, side.year_implemented) == ("Us", 2004)
    assert side.codes == (("1", "On the right"), *NEW_SIDES[1:])
    codes = {name: dict(entry.codes) for name, entry in loaded.entries.items()}
    assert codes["birthplaceCountry"] == {"FRA": "France", "ZZU": "From the page"}
    assert codes["histologicTypeIcdO3"] == {"8001": "Grave (/3); Mild (/0)", "8002": "Other (/3)"}
    assert codes["countyAtDx"] == codes["causeOfDeath"] == {}
    assert [(e.id, e.number, e.year_retired) for e in loaded.retired] == [("race2", 161, 2025)]
    assert load("26").entries["laterality"].description is None


def test_a_label_s_lines_are_shown_apart_and_used_as_one(fetch):
    fetch()
    assert "No city <br>Not stated" in run("show", "26", "--format", "html").stdout
    city = load("26", codebook=True).entries["addrAtDxCity"]
    assert city.codes == (("UNKNOWN", "No city Not stated"),)


def test_a_codebook_without_each_term_s_behavior_is_pointed_out_and_renewed(fetch, tmp_path):
    fetch()
    book = tmp_path / "to/naaccr-codebook-260.json"
    book.write_text(book.read_text("utf-8").replace("Other (/3)", "Other"), "utf-8")
    (source := tmp_path / "a.csv").write_text("naaccrRecordVersion,histologicTypeIcdO3\n260,8002\n")
    labelling = "convert", source, tmp_path / "b.csv", "--labels"
    assert "renews it" in run(*labelling).stderr
    assert fetch("26", {}).stdout.count("already there") == 2
    assert fetch().stdout.count("verified") == 2
    assert "renews it" not in run(*labelling).stderr


def extracted(name, rows, length, listed=""):
    files = {
        f"docs/naaccr-documentation/naaccr26/{name}.html": page(1, rows, length),
        "docs/naaccr-lookups/naaccr-lookups-260.zip": zipped({f"{name}.csv": listed}),
    }
    return extract(files, "260")["items"][0]


@pytest.mark.parametrize(
    ("rows", "length", "is_complete"),
    [
        ([("1", "Reviewed"), ("Blank", "Not reviewed")], 1, True),
        ([("Blank", "Not coded")], 1, False),
        ([("(01-29)", "A group"), ("01-29", "Some")], 2, True),
        ([("01-29", "Some"), ("A1 - B9", "Others")], 2, False),
        ([("Z14.0 - Z22.9", "Some diagnoses")], 7, False),
    ],
)
def test_which_lists_are_complete(rows, length, is_complete):
    assert extracted("some", rows, length).get("complete", False) is is_complete


def test_a_span_of_diagnoses_labels_no_value():
    found = extracted("some", [("Z14.0 - Z22.9", "Carrier of _ABC_ (C70._, C71._)")], 7)
    assert "ranges" not in found
    assert found["code_notes"].startswith("Z14.0 - Z22.9: Carrier of ABC (C70._, C71._)\n")


def test_a_page_that_lags_behind_seers_list_is_not_complete():
    rows = [("1", "Urban"), ("2", "Rural")]
    assert extracted("ruca2010", rows, 1, "1,Urban")["complete"]
    assert "complete" not in extracted("ruca2010", rows, 1, "1,Urban\nA,No tract")


def test_only_a_complete_list_judges(fetch, tmp_path):
    fetch()
    values = {"laterality": "7", "tumorSizeSummary": "501", "ageAtDiagnosis": "045"}
    values |= {"addrAtDxCity": "OGDEN", "histologicTypeIcdO3": "9999"}
    tumor = "".join(item(*pair) for pair in values.items())
    patient = item("sex", "1") + item("birthplaceCountry", "USA")
    uri = f"{NAMESPACE}/naaccr-dictionary-260.xml"
    data = tmp_path / "data.xml"
    data.write_text(data_xml(f"<Patient>{patient}<Tumor>{tumor}</Tumor></Patient>", uri=uri))

    def unlisted(*flags):
        lines = run("validate", data, "--format", "json", *flags).stdout.splitlines()
        return [f["item"] for f in map(json.loads, lines) if f["code"] == "unlisted-code"]

    assert (unlisted("--codebook"), unlisted()) == (["laterality", "tumorSizeSummary"], [])
    # SEER's lists only fill in. One of the user's own takes the codebook's place.
    (tmp_path / "seer.zip").write_bytes(FILES["docs/naaccr-lookups/naaccr-lookups-260.zip"])
    assert unlisted("--codebook", "--codes", tmp_path / "seer.zip") == unlisted("--codebook")
    own = {"laterality.csv": "7,Ours", "sex.csv": "2,F", "addrAtDxCity.csv": "PROVO,Provo\n..."}
    (tmp_path / "own.zip").write_bytes(zipped(own))
    assert unlisted("--codebook", "--codes", tmp_path / "own.zip") == ["sex", "tumorSizeSummary"]


def test_a_user_item_that_only_shares_an_id_gets_no_codes():
    stored = json.loads((ROOT / "dictionaries/naaccr-codebook-900.json").read_bytes())
    codebook = Codebook(None, "", {each["id"]: each for each in stored["items"]}, ())
    official = Item("sex", 220, "Sex", 1, "digits", "Patient", ("A",))
    assert codebook.explain(official).label("2") == "Female"
    namesake = codebook.explain(replace(official, number=9600))
    assert (namesake.label("2"), namesake.description) == (None, None)


def test_markup_is_no_change(fetch):
    fetch()
    changes = [c for c in diff("22", "26", codebook=True).changes if c.item == "laterality"]
    assert [(c.kind, c.code, c.old, c.new, c.breaks) for c in changes] == [
        ("code-label", "3", "<1 side", "One side", ()),
        ("code-removed", "4", "4", None, ("code", "data")),
        ("code-added", "5", None, "5", ("code",)),
    ]


@pytest.mark.parametrize(
    ("was", "now", "cause"),
    [
        ('"format": 1', '"format": 2', "stored by another naaccr-codegen"),
        ('"version": "260"', '"version": "250"', "not the codebook of version 260"),
        ('"Middle"', "5", "is damaged"),
        ("]", "", "is damaged"),
    ],
)
def test_a_stored_file_that_is_wrong(fetch, tmp_path, was, now, cause):
    fetch()
    path = tmp_path / "to" / "naaccr-codebook-260.json"
    path.write_text(path.read_text("utf-8").replace(was, now), "utf-8")
    refused, shown = run("diff", "26", "26", "--codebook"), run("show", "26", "sex")
    assert (refused.exit_code, cause in refused.stderr) == (2, True)
    assert (shown.exit_code, "--codebook" in shown.stderr) == (0, True)
    assert "verified" in fetch().stdout
