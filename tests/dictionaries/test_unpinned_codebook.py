"""`fetch 27 --codebook`: a second archive, with no digest and none of SEER's lists."""

import functools
import http.server
import threading

import pytest

from naaccr_codegen import diff, load
from naaccr_codegen.naaccr.dictionary.official.catalog import (
    CodebookSource,
    Published,
    read_codebook_source,
)
from naaccr_codegen.naaccr.dictionary.official.fetch_codebook import digest_of
from tests.dictionaries.test_codebook import page, zipped
from tests.dictionaries.versions import write_case, write_version
from tests.support import run, snapshot

PAGES = "docs/naaccr-documentation/naaccr"
LISTS = {"primarySite.csv": "C509,Breast\nC619,Prostate", "birthplaceCountry.csv": "FRA,France"}
PINNED = {
    f"{PAGES}26/laterality.html": page(410, [("1", "Right"), ("2", "Left")]),
    f"{PAGES}26/primarySite.html": page(400, length=4),
    f"{PAGES}26/birthplaceCountry.html": page(254, length=3),
    f"{PAGES}26/formerItem.html": page(999),
    "docs/naaccr-lookups/naaccr-lookups-260.zip": zipped(LISTS),
}
# As in the repository, the later commit has the earlier pages too, and has corrected one.
LATER = PINNED | {
    f"{PAGES}26/laterality.html": page(410, [("1", "Corrected"), ("2", "Left")]),
    f"{PAGES}27/laterality.html": page(410, [("01", "Right"), ("02", "Left")], 2),
    f"{PAGES}27/primarySite.html": page(400, [("C619", "From the page")], 4),
    f"{PAGES}27/birthplaceCountry.html": page(254, length=3),
    f"{PAGES}27/sex.html": page(220, [("1", "Male"), ("2", "Female"), ("7", "")]),
    f"{PAGES}27/999.html": page(999, retired=2027),
}
BOTH = ["naaccr-codebook-260.json", "naaccr-codebook-270.json"]


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """The folder that commands look in. Beside it, `from` has the two archives."""
    folder, at = tmp_path / "stored", "https://example.invalid/archive"
    source = CodebookSource(
        Published("pages of the codebook", f"{at}/bbbbbbbbbb.zip", digest_of(PINNED)),
        ("260",),
        ("260",),
        {"270": Published("pages of version 27's codebook", f"{at}/aaaaaaaaaa.zip")},
    )
    monkeypatch.setattr("naaccr_codegen.cli.fetch.read_codebook_source", lambda: source)
    monkeypatch.setenv("NAACCR_DICTIONARY_PATH", str(folder))
    write_version(folder, "260")
    write_version(folder, "270", laterality=(2, "digits"))
    (tmp_path / "from").mkdir()
    for name, files in (("aaaaaaaaaa", LATER), ("bbbbbbbbbb", PINNED)):
        content = zipped({f"layout-{name}/{path}": text for path, text in files.items()})
        (tmp_path / "from" / f"{name}.zip").write_bytes(content)
    return folder


@pytest.fixture
def later(stored):
    return stored.parent / "from" / "aaaaaaaaaa.zip"


@pytest.fixture
def pinned(stored):
    return stored.parent / "from" / "bbbbbbbbbb.zip"


@pytest.fixture
def mirror(later):
    """Its address, and the paths that were asked for."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *arguments):
            asked.append(self.path)

        def log_message(self, *arguments):
            pass

    handler = functools.partial(Handler, directory=later.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}", asked
        running.shutdown()


def fetch(stored, versions, *origins):
    sources = (f"--from={origin}" for origin in origins)
    return run("fetch", *versions.split(), "--codebook", *sources, "--into", stored)


def books(folder):
    return sorted(path.name for path in folder.glob("*.json"))


def test_the_catalog_pins_version_27_by_commit():
    archive = read_codebook_source().unpinned["270"]
    assert archive.url.endswith("/layout/archive/7d5f61d61d3823010b20b4afc07052a6bf285931.zip")
    assert archive.sha256 is None


@pytest.mark.parametrize("form", ["zips", "folder", "checkouts"])
def test_each_codebook_comes_from_its_own_commit(stored, later, pinned, tmp_path, form):
    for top, files in (("a", LATER), ("b", PINNED)):
        for name, content in files.items():
            (path := tmp_path / "checkouts" / top / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    origins = {"zips": [later, pinned], "folder": [later.parent], "checkouts": [tmp_path / form]}
    result = fetch(stored, "27", *origins[form])
    assert (result.exit_code, result.stderr, books(stored)) == (0, "", BOTH)
    first, second = result.stdout.splitlines()
    assert first.endswith("verified")
    assert "unpinned" in second
    assert second.endswith("only its commit, aaaaaaa")
    assert dict(load("26", codebook=True).entries["laterality"].codes)["1"] == "Right"
    assert dict(load("27", codebook=True).entries["laterality"].codes)["01"] == "Right"


@pytest.mark.parametrize(
    ("versions", "archives"), [("", "b"), ("all", "b"), ("26", "b"), ("27", "ab"), ("26 27", "ab")]
)
def test_the_second_archive_is_got_only_for_its_version(stored, mirror, versions, archives):
    address, asked = mirror
    assert fetch(stored, versions, address).exit_code == 0
    assert "".join(path[1] for path in asked if path.endswith(".zip")) == archives
    assert books(stored) == BOTH[: len(archives)]


def test_lists_and_retired_ids_are_version_26_s(stored, later, tmp_path):
    fetch(stored, "27", later.parent)
    loaded = load("27", codebook=True)
    assert dict(loaded.entries["primarySite"].codes) == {"C509": "Breast", "C619": "From the page"}
    assert [(entry.id, entry.year_retired) for entry in loaded.retired] == [("formerItem", 2027)]
    # Sex 7 is on the page, though its label was lost.
    case = write_case(tmp_path / "a.csv", "270", primarySite="C999", sex="7")
    found = run("validate", case, "--codebook").stdout
    assert "unlisted-code: primarySite" in found
    assert "0 errors, 1 warning\n" in found


def test_a_changed_item_gets_no_list(stored, later):
    fetch(stored, "27", later.parent)
    write_version(stored, "270", birthplaceCountry=(4, "text"))
    found = []
    assert load("27", codebook=True, report=found.append).entries["birthplaceCountry"].codes == ()
    assert [f.message.rpartition("has changed: ")[2] for f in found] == ["birthplaceCountry"]


def test_diff_compares_the_pages_and_not_the_lists(stored, later):
    fetch(stored, "27", later.parent)
    comparison = diff("26", "27", codebook=True)
    assert {change.item for change in comparison.changes if change.code} == {"laterality", "sex"}
    (note,) = comparison.notes
    assert "SEER's lists, such as sites and histologies, were not compared" in note


def test_the_second_archive_alone(stored, later, pinned):
    result = fetch(stored, "27", later)
    assert (result.exit_code, books(stored)) == (0, BOTH[1:])
    assert "bbbbbbbbbb.zip" in result.stderr
    found = []
    entries = load("27", codebook=True, report=found.append).entries
    assert dict(entries["primarySite"].codes) == {"C619": "From the page"}
    assert ["fetch 26 --codebook" in finding.message for finding in found] == [True]
    # The stored one serves while the source lacks its pages.
    assert fetch(stored, "27", pinned).stdout.splitlines()[1].endswith("already there")
    assert dict(load("27", codebook=True).entries["primarySite"].codes)["C509"] == "Breast"


@pytest.mark.parametrize(
    ("versions", "files", "cause"),
    [
        ("27", PINNED, "has no pages of version 27's codebook"),
        ("26 27", LATER, "wrong digest"),
        ("all 27", LATER, "wrong digest"),
        ("28", LATER, "only 26, 27 have one. Commands use an earlier one"),
        *(
            ("27", LATER | {f"{PAGES}27/sex.html": content}, "sex.html is not an item's page")
            for content in (b"", b"\xff", b"<p>Sign in</p>", b"<table><th>A</th></table>")
        ),
    ],
)
def test_a_refused_fetch_stores_nothing(stored, later, versions, files, cause):
    later.write_bytes(zipped(files))
    before = snapshot(stored)
    result = fetch(stored, versions, later)
    assert (result.exit_code, cause in result.stderr) == (2, True)
    assert snapshot(stored) == before
