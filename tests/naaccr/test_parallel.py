"""Several processes, and byte ranges, give what one reader gives."""

import gzip
import multiprocessing
import random
import zipfile
from concurrent.futures import Future

import pytest

from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.data.common.projection import WHOLE
from naaccr_codegen.naaccr.data.read.xml import blocks, parallel, splits, workers
from naaccr_codegen.naaccr.dictionary.combine import load_set
from naaccr_codegen.runtime.common import sources
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.sources import open_members
from naaccr_codegen.runtime.naaccr.builder import ReadOptions
from naaccr_codegen.runtime.naaccr.cases import with_cases
from naaccr_codegen.runtime.naaccr.xml_reader import xml_events
from tests.naaccr.both_paths import Trickle, describe
from tests.support import data_xml, item, run, stream

MODEL = load_set(Request("example"), print).model()
OPTIONS = ReadOptions(show_values=True)

SOUND = [
    "<!-- <Patient></Patient> <Patient></Patient> -->",
    "<?note </Patient> ?>",
    f"<Patient><Tumor>{item('textRemarks', '<![CDATA[</Patient></Patient>]]>')}</Tumor></Patient>",
    f"<Patient>{item('nameLast', 'Åström --> ?>')}{item('nope', 1)}</Patient>",
    "<Patient/>",
]
IRREGULAR = [
    item("registryId", "0000000001"),
    item("recordType", "I"),
    "stray",
    "\ufeff",
    '<Patient><x:a xmlns:x="urn:x"><Patient></Patient></x:a></Patient>',
    "<Patient><Tumor></Patient>",
    "<Patient>&nope;</Patient>",
    "</NaaccrData>",
    "<!-- ",
]


def patient(number):
    site = item("primarySite", "C509" if number % 3 else "C50999")
    own = item("patientIdNumber", f"{number:08}") + item("nameLast", "Lee")
    return f"<Patient>{own}\n<Tumor>{site}{item('dateOfDiagnosis', 2024)}</Tumor></Patient>"


def document(seed, oddities):
    draw = random.Random(seed)
    parts = [patient(number) for number in range(60)]
    for _ in range(draw.randrange(4)):
        parts.insert(draw.randrange(len(parts) + 1), draw.choice(oddities))
    text = data_xml(draw.choice(["\n", ""]).join(parts))
    return text.replace("\n", draw.choice(["\n", "\r\n", "\r", " "]))


def outcome(events):
    seen = []
    try:
        for event in events:
            seen.append(describe(event))
    except ReadError as error:
        seen.append(str(error))
    return seen


def in_parallel(text):
    member = next(open_members(Trickle(text.encode(), (90, 150, 35))))
    events = parallel.XmlBody(MODEL, member, OPTIONS, 2).events(WHOLE)
    return with_cases(MODEL, events, OPTIONS, member.name)


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 600)
    monkeypatch.setattr(sources, "CHUNK_BYTES", 300)


@pytest.fixture
def results(small_blocks, monkeypatch):
    """Do the workers' part in this process, and keep what they return."""
    returned = []

    def submit(self, block, record_type):
        returned.append(self._reader.read(block, record_type))
        future = Future()
        future.set_result(returned[-1])
        return future

    monkeypatch.setattr(workers.Workers, "_submit", submit)
    monkeypatch.setattr(workers.Workers, "_are_ready", lambda *given: True)
    return returned


def test_blocks_give_the_events_lines_and_errors_of_one_reader(results):
    for seed in range(150):
        text = document(seed, SOUND + IRREGULAR)
        if seed % 3 == 0:
            text = text.replace('recordType="A"', "")
        if seed % 7 == 0:
            text = text[: len(text) * 2 // 3]
        expected = outcome(xml_events(MODEL, stream(text), OPTIONS))
        assert outcome(in_parallel(text)) == expected, seed
    assert 0 < results.count(None) < len(results) / 2


def test_real_processes_read_a_zip_of_two_files(small_blocks, tmp_path):
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        archive.writestr("a.xml", document(1, SOUND))
        archive.writestr("b.xml", document(5, SOUND).replace('recordType="A"', 'recordType="I"'))
    arguments = "validate", tmp_path / "two.zip", "--format", "json"
    one = run(*arguments)
    assert run(*arguments, "--jobs", 2).stdout == one.stdout
    assert len(one.stdout.splitlines()) > 100
    assert not multiprocessing.active_children()


def test_a_fault_in_compressed_data_comes_in_its_place(small_blocks, tmp_path):
    packed = gzip.compress(data_xml("\n".join(map(patient, range(3000)))).encode())
    (tmp_path / "cut.gz").write_bytes(packed[: len(packed) // 3])
    arguments = "validate", tmp_path / "cut.gz", "--format", "json"
    one = run(*arguments).stdout
    assert run(*arguments, "--jobs", 3).stdout == one
    assert "truncated" in one.splitlines()[-1]


def test_convert_writes_and_reports_the_same_with_jobs(small_blocks, tmp_path):
    (tmp_path / "in.xml").write_bytes(document(1, SOUND).encode())
    seen = []
    for jobs in (1, 2):
        result = run("convert", tmp_path / "in.xml", tmp_path / "out.psv", "--jobs", jobs)
        seen.append((result.exit_code, result.output, (tmp_path / "out.psv").read_bytes()))
    assert seen[0] == seen[1]
    assert seen[0][2].count(b"C509") == 60
    assert not multiprocessing.active_children()


def test_a_killed_worker_costs_nothing(small_blocks):
    text = data_xml("\n".join(map(patient, range(200))))
    seen, killed = [], 0
    for event in in_parallel(text):
        seen.append(describe(event))
        if len(seen) == 30:
            for child in multiprocessing.active_children():
                child.kill()
                killed += 1
    assert killed
    assert seen == outcome(xml_events(MODEL, stream(text), OPTIONS))


def read_in_splits(path, size):
    parts = splits.splits_of(MODEL, path, size)
    cases = (each for part in parts for each in splits.cases_in(MODEL, part))
    return len(parts), [
        (each.root, patient) for each in cases for patient in each.events(WHOLE, ())
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "windows-1252"])
def test_byte_ranges_hold_each_patient_once(tmp_path, encoding):
    path = tmp_path / "cases.xml"
    declaration = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    for seed in range(25):
        path.write_bytes((declaration + document(seed, SOUND)).encode(encoding))
        count, pairs = read_in_splits(path, 20 + 40 * seed)
        root, *patients = xml_events(MODEL, path, OPTIONS)
        assert count > 2
        assert pairs == [(root, patient) for patient in patients]


@pytest.mark.parametrize(
    "pack", [lambda t: gzip.compress(t.encode()), lambda t: t.encode("utf-16")]
)
def test_a_file_that_cannot_be_searched_is_one_split(tmp_path, pack):
    (tmp_path / "cases").write_bytes(pack(data_xml("".join(map(patient, range(60))))))
    count, pairs = read_in_splits(tmp_path / "cases", 100)
    assert (count, len(pairs)) == (1, 60)


@pytest.mark.parametrize(
    ("oddity", "line", "cause"),
    [
        ("<Patient><Tumor></Patient>", 82, "does not match"),
        (item("registryId", "0000000001"), 82, "something else among"),
        (f'<Patient><x:a xmlns:x="u:x">{"<Patient></Patient>" * 40}</x:a></Patient>', None, "cut"),
    ],
)
def test_a_faulty_range_is_an_error_with_the_line_in_the_whole_file(tmp_path, oddity, line, cause):
    parts = [patient(number) for number in range(60)]
    parts.insert(40, oddity)
    (tmp_path / "cases.xml").write_text(data_xml("\n".join(parts)))
    with pytest.raises(ReadError, match=cause) as raised:
        read_in_splits(tmp_path / "cases.xml", 300)
    assert raised.value.line == line
