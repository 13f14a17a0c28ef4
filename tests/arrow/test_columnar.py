"""The columnar reader gives the values, findings, lines and refusals of the record reader."""

import csv
import datetime
import multiprocessing
import random
import re
import sys

import pyarrow.parquet
import pytest

import naaccr_codegen
from naaccr_codegen.naaccr.data.read.xml import blocks, columnar, parallel, workers
from naaccr_codegen.naaccr.data.write.arrow import batches
from naaccr_codegen.runtime.common import sources
from naaccr_codegen.runtime.naaccr.builder import ReadOptions
from tests.arrow.both_readers import MODEL, ODD_MARKUP, ODD_VALUES, by_columns, by_lxml, document
from tests.naaccr.both_paths import outcome
from tests.support import data_xml, item, run_python

pytestmark = pytest.mark.filterwarnings("ignore:.*(was written with|were not checked)")
OPTIONS = ReadOptions(show_values=True)


@pytest.fixture
def scanned(monkeypatch):
    """For each block that was scanned, whether the columnar reader could take it."""
    taken, scan = [], columnar.ColumnarReader._scanned

    def watched(*arguments):
        outcome = scan(*arguments)
        taken.append(outcome is not None)
        return outcome

    monkeypatch.setattr(columnar.ColumnarReader, "_scanned", watched)
    return taken


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 2_000)
    monkeypatch.setattr(parallel, "_WORTH_LOADING", 0)
    monkeypatch.setattr(sources, "CHUNK_BYTES", 700)
    monkeypatch.setattr(batches, "_BATCH_ROWS", 9)


def check(seed):
    draw = random.Random(seed)
    text = document(draw, 4, record_type=draw.choice("AAAAI"))
    if draw.random() < 0.1:
        text = re.sub("<(/?)(?=[IPTN])", r"<\1n:", text).replace("xmlns=", "xmlns:n=")
    content = text.encode()
    if draw.random() < 0.1:
        content = b'<?xml version="1.0" encoding="cp1252"?>' + text.encode("cp1252", "replace")
    if draw.random() < 0.15:
        at = draw.randrange(600, len(content))
        content = (
            content[:at] + draw.choice([b"", b"\xff", b"\x81", b">", b"<"]) + content[at + 1 :]
        )
    options = ReadOptions(draw.random() < 0.5, None, {"oldSex": "sex"}, draw.random() < 0.2)
    sizes = [draw.randrange(100, 900) for _ in range(3)]
    found = by_columns(content, options, draw.randrange(500, 4_000), sizes)
    assert found == by_lxml(content, options), seed


def test_any_file_at_any_block_boundary(scanned):
    for seed in range(100):
        check(seed)
    assert 0 < scanned.count(False) < len(scanned) / 5


def in_a_block(patients):
    """A file whose second block starts with these patients."""
    first = f"<Patient>{item('sex', 1)}{' ' * 1_000}</Patient>"
    content = data_xml(f"{first}\n{patients}\n{first}").encode()
    cut = content.index(b"</Patient>") + len(b"</Patient>")
    return content, 1, (520, cut - 520, len(content))


def test_each_odd_value_of_each_type(scanned):
    ids = ["laterality", "addrAtDxState", "gradeClinical", "dateOfDiagnosis", "textRemarks"]
    ids += ["schemaIdVersionCurrent", "pathDateSpecCollect1", "reportingFacility"]
    for value in ODD_VALUES:
        tumor = "".join(item(item_id, value) for item_id in ids)
        content, *cuts = in_a_block(f"<Patient>{item('sex', 1)}<Tumor>{tumor}</Tumor></Patient>")
        assert by_columns(content, OPTIONS, *cuts) == by_lxml(content, OPTIONS), value
    assert scanned.count(True) > len(ODD_VALUES) * 0.8


def test_the_record_reader_takes_long_texts_as_lxml_does():
    long = "word " * 20 + "end"
    for odd in ODD_VALUES:
        for value in (odd + long, long + odd, f"{long}&amp;lt;{odd}&gt;{long}"):
            tumor = item("textRemarks", value) + "\n" + item("addrAtDxNoStreet", value)
            content = data_xml(f"<Patient><Tumor>{tumor}</Tumor></Patient>" * 2).encode()
            assert outcome(MODEL, content, fast=True) == outcome(MODEL, content, fast=False), value


def test_each_odd_markup_in_each_place(scanned):
    pieces = ["<Patient>", item("sex", 1), "<Tumor>", item("laterality", 1), "</Tumor>"]
    pieces.append("</Patient>")
    for markup in ODD_MARKUP:
        for at in range(len(pieces)):
            content, *cuts = in_a_block("\n".join([*pieces[:at], markup, *pieces[at:]]))
            assert by_columns(content, OPTIONS, *cuts) == by_lxml(content, OPTIONS), (markup, at)
    assert {True, False} == set(scanned)


def test_every_day_of_the_calendar_and_beyond(scanned):
    days = [
        f"{y}{m:02}{d:02}" for y in (1900, 2024) for m in range(14) for d in (0, 1, *range(28, 33))
    ]
    body = (f"<Patient>{item('dateOfBirth', day)}{item('sex', 1)}</Patient>" for day in days)
    content, *cuts = in_a_block("".join(body))
    assert by_columns(content, OPTIONS, *cuts) == by_lxml(content, OPTIONS)
    assert scanned == [True]


CHOICES = [
    {},
    {"items": ["primarySite", "patientIdNumber", "textRemarks", "sex"]},
    {"exclude": ["nameLast", "sex"], "where": "primarySite=C50*"},
    {"where": ["textRemarks=a*", "sex=1"], "items": "laterality"},
    {"record_type": "I"},
    {"pad": True, "strip_control": True},
    {"labels": True, "dates": True},
    {"labels": True, "site_codes": True},
]


def attempt(work, *arguments, **options):
    try:
        return work(*arguments, **options)
    except naaccr_codegen.CodegenError as error:
        return str(error)


def rows_of(path):
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as stream:
            rows = list(csv.DictReader(stream))
        breaks = str.maketrans("\u2424\u240d", "\n\r")
        return [{k: (value or "").translate(breaks) for k, value in row.items()} for row in rows]
    rows = pyarrow.parquet.read_table(path).to_pylist()
    return [{key: str(value or "") for key, value in row.items()} for row in rows]


def check_convert(seed, folder):
    draw, options = random.Random(seed), CHOICES[seed % len(CHOICES)]
    files = [folder / "a.xml", folder / "b.xml"][: draw.choice([1, 1, 2])]
    for file in files:
        text = document(draw, record_type=draw.choice("AAAI"))
        if draw.random() < 0.3:
            text = text.replace("example.xml", "example-next.xml")
        file.write_bytes(text.encode())
    assert_same_tables(files, folder, options, seed)


def assert_same_tables(files, folder, options, case):
    seen = []
    for target in (folder / "out.parquet", folder / "out.csv"):
        done = attempt(naaccr_codegen.convert, files, target, raw=True, **options)
        if not isinstance(done, str):
            findings = [(finding, finding._details) for finding in done.findings]
            done = done.summary.replace(target.suffix, ""), findings, rows_of(target)
        seen.append(done)
    assert seen[0] == seen[1], case


def test_parquet_has_the_rows_and_findings_of_a_text_table(small_blocks, scanned, tmp_path):
    for seed in range(32):
        check_convert(seed, tmp_path)
    assert scanned.count(True) > 60


@pytest.mark.parametrize("inputs", [1, 2])
def test_a_misplaced_item_changes_no_other_row(small_blocks, scanned, tmp_path, inputs):
    def patient(own="", of_tumor=""):
        tumor = f"<Tumor>{item('laterality', 1)}{of_tumor}</Tumor>"
        return f"<Patient>{item('sex', 1)}{own}{tumor}</Patient>"

    files = [tmp_path / "a.xml", tmp_path / "b.xml"][:inputs]
    for item_id in ("registryId", "recordType", "naaccrRecordVersion", "race1", "ki67"):
        for odd in (patient(item(item_id, 7)), patient("", item(item_id, 7))):
            for number, file in enumerate(files):
                root = item("registryId", f"{number:010}")
                file.write_text(data_xml(root + patient() * 50 + odd + patient() * 40))
            assert_same_tables(files, tmp_path, {}, odd)
    assert scanned.count(True) >= 20


@pytest.mark.parametrize("options", [{}, {"require": "sex,laterality"}, {"site_codes": True}])
def test_validate_finds_the_same(small_blocks, scanned, monkeypatch, tmp_path, options):
    def findings():
        found = naaccr_codegen.validate(tmp_path, **options)
        return [(finding, finding._details) for finding in found]

    for seed in range(6):
        (tmp_path / f"{seed}.xml").write_bytes(document(random.Random(seed)).encode())
    by_columnar, blocks_taken = findings(), scanned.count(True)
    monkeypatch.setattr(parallel, "_has_arrow", lambda: False)
    assert by_columnar == findings()
    assert by_columnar
    assert scanned.count(True) == blocks_taken > 10


def test_real_processes_give_the_same_table(small_blocks, monkeypatch, tmp_path):
    def read(jobs):
        findings = []
        table = naaccr_codegen.read_table(path, dates=True, jobs=jobs, on_finding=findings.append)
        return table, findings

    path = tmp_path / "a.xml"
    text = document(random.Random(1), 0, 100).replace("C619", "C61").replace("AR<", "AR<!---->R<")
    path.write_bytes(text.encode())
    monkeypatch.setattr(workers.Workers, "_are_ready", lambda *given: True)
    table, findings = read(2)
    assert (table, findings) == read(1)
    assert datetime.date(2024, 12, 31) in table["dateOfDiagnosis_date"].to_pylist()
    assert not multiprocessing.active_children()


def test_validate_does_without_a_broken_pyarrow(small_blocks, scanned, monkeypatch, tmp_path):
    (tmp_path / "a.xml").write_bytes(document(random.Random(1), 0).replace("C619", "C6").encode())
    expected = naaccr_codegen.validate(tmp_path)
    scanned.clear()
    monkeypatch.setitem(sys.modules, "naaccr_codegen.naaccr.data.read.xml.scan", None)
    assert naaccr_codegen.validate(tmp_path) == expected != []
    assert scanned == [False]


def test_the_columnar_reader_takes_over_in_mid_file(scanned, monkeypatch):
    monkeypatch.setattr(parallel, "_columnar_from", lambda member, projection: 4_000)
    for seed in range(10):
        check(seed)
    assert True in scanned


def test_a_small_file_is_validated_without_numpy():
    program = (
        "import sys, naaccr_codegen; from naaccr_codegen.engine.resources import DICTIONARIES\n"
        "naaccr_codegen.validate(DICTIONARIES / 'example-data.xml'); print('numpy' in sys.modules)"
    )
    assert run_python("-c", program).stdout == "False\n"
