"""`fetch --site-codes`: what is pinned, what is compiled, and what is refused."""

import hashlib
import json
import random
import shutil
import subprocess
import sys
import zipfile

import pytest

from naaccr_codegen.cli import fetch
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.naaccr.dictionary.official.catalog import Published
from naaccr_codegen.naaccr.dictionary.sites.compile import compile_tables
from naaccr_codegen.naaccr.dictionary.sites.labels import short_labels
from tests.site_codes.tables import EXAMPLE, members, write_zip
from tests.support import ROOT, run

STORED = "naaccr-site-codes.json"


def fetched(tmp_path, source):
    return run("fetch", "--site-codes", "--from", source, "--into", tmp_path / "into")


def stored(tmp_path):
    return json.loads((tmp_path / "into" / STORED).read_text("utf-8"))


@pytest.mark.parametrize("top", ["", "eod-9.9/"])
def test_another_edition_is_compiled_and_called_unpinned(tmp_path, top):
    source = write_zip(tmp_path / "later.zip", {top + k: v for k, v in members().items()})
    result = fetched(tmp_path, source)
    assert result.exit_code == 0, result.output
    assert "'example 1.0', unpinned" in result.stdout
    assert stored(tmp_path) == EXAMPLE | {"source": hashlib.sha256(source.read_bytes()).hexdigest()}


def test_the_pinned_zip_is_verified_and_then_not_downloaded(tmp_path, monkeypatch):
    source = write_zip(tmp_path / "pinned.zip")
    pinned = Published("pinned.zip", None, hashlib.sha256(source.read_bytes()).hexdigest())
    monkeypatch.setattr(fetch, "read_site_codes_source", lambda: pinned)
    monkeypatch.setattr(fetch, "read_catalog", dict)
    for place in (tmp_path, source, shutil.copy(source, tmp_path / "pinned (1).zip")):
        assert fetched(tmp_path, place).stdout.endswith("verified\n")
    again = run("fetch", "--site-codes", "--into", tmp_path / "into")
    assert again.stdout.endswith("already there\n")


def test_other_content_under_the_pinned_name_is_refused(tmp_path):
    for place in (write_zip(tmp_path / "eod_public-3.3.zip"), tmp_path):
        result = fetched(tmp_path, place)
        assert (result.exit_code, "wrong SHA-256" in result.stderr) == (2, True)
    assert not (tmp_path / "into").exists()


def test_a_folder_with_another_edition_says_how_to_take_it(tmp_path):
    source = write_zip(tmp_path / "eod_public-9.9.zip")
    assert f"give --from {source}" in " ".join(fetched(tmp_path, tmp_path).stderr.split())


BREAST, SIZE, PICK = "schemas/breast.json", "tables/size.json", "tables/selection_breast.json"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (
            lambda m: m.update({SIZE: '{\n"rows": ['}),
            "size.json: not JSON: Expecting value: line 2",
        ),
        (lambda m: m.update({SIZE: []}), "size.json: expected an object with 'definition'"),
        (lambda m: m.pop(SIZE), "breast.json: the zip lacks tables/size.json"),
        (lambda m: m.pop("tables/histology.json"), "the zip lacks tables/histology.json"),
        (lambda m: m[SIZE]["rows"][1].pop(), "size.json: row 2 does not have a cell for each"),
        (lambda m: m[SIZE]["rows"].append([5, "x"]), "row 4 has a cell that is not text"),
        (lambda m: m[SIZE]["rows"].append(["{{x}}", "x"]), "depends on a variable"),
        (lambda m: m[SIZE]["rows"].clear(), "size.json: it has no rows"),
        (lambda m: m[SIZE]["definition"][0].update(type="X"), "it needs one INPUT column"),
        (lambda m: m[PICK]["definition"][0].update(key="x"), "'x' stands for no NAACCR item"),
        (lambda m: m[BREAST].pop("inputs"), "breast.json: 'inputs' is missing"),
        (lambda m: m[BREAST].update(name=5), "breast.json: 'name' must be text"),
        (lambda m: m[BREAST].update(outputs=[]), "breast.json: it has no output schemaId"),
        (lambda m: m[BREAST].update(id="colon"), "another schema has the id 'colon'"),
        (lambda m: m[BREAST].update(version="2"), "mixes example 1.0 and example 2"),
        (lambda m: m[BREAST]["inputs"][0]["metadata"][0].update(end="x"), "must be a number"),
        (lambda m: m.update({"schemas/ids.txt": "breast\nlung\n"}), "lacks schemas/lung.json"),
    ],
)
def test_a_damaged_table_is_named_and_the_stored_file_stays(tmp_path, damage, message):
    fetched(tmp_path, write_zip(tmp_path / "good.zip"))
    before, found = stored(tmp_path), members()
    damage(found)
    result = fetched(tmp_path, write_zip(tmp_path / "bad.zip", found))
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())
    assert stored(tmp_path) == before


def test_a_cut_zip_is_refused(tmp_path):
    source = write_zip(tmp_path / "cut.zip")
    source.write_bytes(source.read_bytes()[:-200])
    result = fetched(tmp_path, source)
    assert (result.exit_code, "cannot be read as a zip" in result.stderr) == (2, True)


def test_a_changed_byte_is_refused_or_harmless(tmp_path):
    found = members()
    ids = "\n".join(schema["id"] for schema in EXAMPLE["schemas"])
    good = write_zip(tmp_path / "good.zip", found | {"schemas/ids.txt": ids}).read_bytes()
    expected, draw, refused = compile_tables(InputFile("good.zip", good)), random.Random(1), 0
    for _ in range(300):
        content = bytearray(good)
        content[draw.randrange(len(good))] ^= 1 << draw.randrange(8)
        try:
            assert compile_tables(InputFile("bad.zip", bytes(content))) == expected
        except CodegenError:
            refused += 1
    assert refused > 150


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "were not found. Get them with: naaccr-codegen fetch --site-codes"),
        ("{", "is damaged; get it again"),
        (json.dumps(EXAMPLE | {"tables": {}}), "is damaged; get it again"),
        (json.dumps(EXAMPLE).replace("2021, 9999", '"2021", 9999'), "is damaged; get it again"),
        (json.dumps(EXAMPLE | {"format": 2}), "was stored by another naaccr-codegen"),
    ],
    ids=["absent", "cut", "no tables", "wrong type", "later format"],
)
def test_a_stored_file_that_cannot_be_used_says_what_to_do(tmp_path, content, message):
    text = (ROOT / "dictionaries" / "example.xml").read_text("utf-8")
    (tmp_path / "own.xml").write_text(text.replace("/naaccr-codegen/", "/own/"), "utf-8")
    if content:
        (tmp_path / STORED).write_text(content, "utf-8")
    result = run("show", tmp_path / "own.xml", "ki67", "--site-codes")
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())


def test_labels_are_short_plain_and_tell_codes_apart():
    start = "word " * 40
    labels = short_labels(
        {
            "1": "**Spread** to:\n- *bone*\n  + marrow\n\n* 2 x N* or more",
            "2": f"other {start}",
            "3": f"{start}left",
            "4": f"{start}right",
        }
    )
    assert labels["1"] == "Spread to: bone; marrow; 2 x N* or more"
    assert labels["2"] == "other " + "word " * 29 + "[...]"
    assert (labels["3"], labels["4"]) == (f"{start}left", f"{start}right")


def test_a_python_without_lzma_can_fetch(tmp_path):
    code = "import sys; sys.modules['lzma'] = None; from naaccr_codegen.cli import main; main()"
    options = "--site-codes", "--from", write_zip(tmp_path / "a.zip"), "--into", tmp_path / "into"
    subprocess.run([sys.executable, "-c", code, "fetch", *options], check=True, cwd=ROOT)
    assert stored(tmp_path)["edition"] == "example 1.0"


def test_a_member_that_unpacks_to_too_much_is_refused_by_name(tmp_path):
    with zipfile.ZipFile(tmp_path / "other.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("schemas/a.json", "[" + "[]," * 1_000_000 + "[]]")
    result = run(
        "fetch", "--site-codes", "--from", tmp_path / "other.zip", "--into", tmp_path / "to"
    )
    assert (result.exit_code, "schemas/a.json is over the limit of" in result.stderr) == (2, True)
