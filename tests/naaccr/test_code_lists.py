"""`--codes`: reading the lists, and what packages and the data commands make of them."""

import csv
import io
import json
import pickle
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.codes.table import read_code_list
from naaccr_codegen.naaccr.dictionary.combine import load_set
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.naaccr.items import Item
from tests.naaccr.both_paths import outcome
from tests.support import (
    assert_passes_checkers,
    codes,
    data_xml,
    generate,
    item,
    read_all,
    run,
    run_python,
    stream,
)

HOSTILE = '"""\\N{x} \\\n<b>\u00e9'
LISTS = {
    "race1.csv": "01,White\n99,Unknown\nBlank,Not coded\n",
    "tumorSizeSummary.csv": "000,No mass\n002-988,Millimetres\n500,Half a metre\n",
    "sub/PRIMARYSITE.tsv": "C000-C009\tLip\nC509\tBreast\n",
    "1910.txt": "0.1-9.9\tLow\n",
    "nameLast.csv": 'DOE,"' + HOSTILE.replace('"', '""') + '"\n',
    "histologicTypeIcdO3.csv": "".join(f"{8000 + n},Type {n}\n" for n in range(100)),
}
RACE = Item("race1", 160, "Race 1", 2, "digits", "Patient", ("A",))
CLEAN = '01,White\n07,"M\u00e9tis, other"\n10-19,Others\nBlank,Not coded\n'
BODY = "\n".join(
    f"<Patient>{item('race1', race)}{item('nameLast', name)}</Patient>"
    for race, name in [("01", "DOE"), ("02", "DOE"), ("02", "ROE"), ("1", "DOE")]
)
FOUND = [
    (3, "unlisted-code", "race1"),
    (4, "unlisted-code", "race1"),
    (4, "unlisted-code", "nameLast"),
    (5, "too-short", "race1"),
]


def write_lists(folder, lists):
    for name, text in lists.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
    return folder


@pytest.fixture(scope="module")
def lists(tmp_path_factory):
    return write_lists(tmp_path_factory.mktemp("lists"), LISTS)


@pytest.fixture(scope="module")
def coded(tmp_path_factory, lists):
    return generate(tmp_path_factory.mktemp("coded"), "coded", "example", "--codes", lists)


@pytest.mark.parametrize(
    ("name", "value", "label"),
    [
        ("race1", "01", "White"),
        ("race1", None, "Not coded"),
        ("race1", "Blank", None),
        ("race1", "02", None),
        ("race2", "01", None),
        ("tumorSizeSummary", None, None),
        ("tumorSizeSummary", "500", "Half a metre"),
        *(("tumorSizeSummary", v, "Millimetres") for v in ("002", "050", "988")),
        *(("tumorSizeSummary", v, None) for v in ("001", "989", "50", "0050", "5.0", "002-988")),
        ("tumorSizeSummary", "\u0660\u0665\u0660", None),
        ("primarySite", "C005", "Lip"),
        ("primarySite", "D005", None),
        ("causeOfDeath", "2.5", "Low"),
        ("causeOfDeath", "10", None),
        ("nameLast", "DOE", HOSTILE),
    ],
)
def test_labels(coded, name, value, label):
    assert coded.ITEMS[name].label(value) == label
    assert pickle.loads(pickle.dumps(coded.ITEMS[name])).label(value) == label


def test_a_number_is_no_code(coded):
    with pytest.raises(TypeError, match="text"):
        coded.ITEMS["race1"].label(1)


def test_fields_document_their_first_codes(coded):
    models = Path(coded.__file__).with_name("models.py").read_text()
    assert "Codes:\n    - 01: White\n    - 99: Unknown\n    - blank: Not coded" in models
    assert "- 8029: Type 29\n    - and 70 more" in models
    assert_passes_checkers(Path(coded.__file__).parent)


def test_a_list_is_read_on_first_use_even_from_a_zip(coded, tmp_path):
    folder = Path(coded.__file__).parent
    script = (
        "import sys; sys.addaudithook(lambda e, a: e == 'open' and print(a[0], file=sys.stderr));"
        "import coded; print(coded.ITEMS['race1'].label('01'))"
    )
    done = run_python("-c", script, cwd=folder.parent)
    opened = [Path(line).name for line in done.stderr.splitlines() if line.endswith(".json")]
    assert opened == ["160-race1.json"]
    zipped = shutil.make_archive(tmp_path / "coded", "zip", folder.parent, "coded")
    assert run_python("-c", script, env={"PYTHONPATH": zipped}).stdout == "White\n"


def test_an_unlisted_code_is_a_warning_that_hides_identifiers(coded):
    found = list(coded.validate_file(stream(data_xml(BODY))))
    assert [(f.line, f.code, f.item) for f in found] == FOUND
    assert {f.severity for f in found[:3]} == {"warning"}
    assert ("'02'" in found[0].message, "ROE" in found[2].message) == (True, False)


def test_the_fast_path_agrees_with_lxml(lists):
    model = load_set(Request("example", codes=lists), print).model()
    content = data_xml(BODY).encode()
    assert outcome(model, content, True) == outcome(model, content, False)


@pytest.mark.parametrize("form", ["xml", "delimited"])
def test_an_unlisted_code_is_written_and_read(coded, form):
    patient, written = coded.Patient(race1="02"), io.BytesIO()
    assert codes(coded.validate(patient)) == ["unlisted-code"]
    getattr(coded, f"write_{form}")(written, coded.NaaccrData(record_type="I"), [patient])
    _, (back,) = read_all(getattr(coded, f"read_{form}")(stream(written.getvalue())))
    assert (back.race1, codes(back.findings)) == ("02", ["unlisted-code"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_validate_takes_codes(lists, tmp_path, jobs):
    (data := tmp_path / "cases.xml").write_text(data_xml(BODY))
    result = run("validate", data, "--codes", lists, "--format", "json", "--jobs", jobs)
    found = map(json.loads, result.stdout.splitlines())
    assert [(f["line"], f["code"], f["item"]) for f in found] == FOUND


def test_convert_takes_codes(lists, tmp_path):
    (data := tmp_path / "in.xml").write_text(data_xml(BODY.split("\n")[1]))
    result = run("convert", data, tmp_path / "out.psv", "--codes", lists)
    assert (result.exit_code, "unlisted-code" in result.output) == (0, True)
    assert "|02|" in (tmp_path / "out.psv").read_text()


def loaded(path):
    findings = []
    found = load_set(Request("example", codes=path), findings.append)
    return {i.id: dict(i.codes) for i in found.items if i.codes}, findings


def test_a_zip_gives_what_its_folder_gives(lists, tmp_path):
    zipped = Path(shutil.make_archive(tmp_path / "lists", "zip", lists))
    assert loaded(zipped) == loaded(lists)
    assert len(loaded(zipped)[0]) == len(LISTS)


def test_no_list_is_left_out_in_silence(tmp_path):
    names = ["race1.csv", "raec2.csv", "sex.xlsx", "notes.txt", "~$race1.csv", ".git/sex.csv"]
    found, findings = loaded(write_lists(tmp_path, dict.fromkeys(names, "01,One")))
    assert list(found) == ["race1"]
    assert codes(findings) == ["unused-code-list"] * 2
    assert "sex.xlsx" in findings[0].message
    assert findings[1].message.endswith(": raec2.csv")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "cannot open"),
        ({"other.csv": "1,a"}, "holds no code list"),
        ({"race1.csv": "01,a", "160.csv": "01,a"}, "both list race1"),
    ],
)
def test_faults_of_the_folder(tmp_path, files, cause):
    folder = write_lists(tmp_path / "lists", files)
    result = run("generate", "example", "--codes", folder, "-o", tmp_path / "out")
    assert (result.exit_code, cause in result.stderr) == (2, True)


def read(content):
    findings = []
    file = InputFile("race1.csv", content if isinstance(content, bytes) else content.encode())
    return read_code_list(file, RACE, findings.append), findings


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("-", " \u2013 ").replace("Blank", " BLANK "),
        *(f"{top}\n{CLEAN}" for top in ("code,label", " CODE ,Name", "race1,Description")),
        *(f"{top}\n{CLEAN}" for top in ("Race codes", "race1,", "Codes,\n\ncode,label")),
        "1;White\n7;M\u00e9tis, other\n10-19;Others\nBlank;Not coded",
        "Label\tNote\tCode\nWhite\tx\t01\nM\u00e9tis, other\t\t07\nOthers\t\t10-19\nNot coded\t\t",
    ],
)
def test_lists_as_people_save_them(content):
    found, _ = read(content)
    labels = [found.label(value) for value in ("01", "07", "15", "", "02")]
    assert labels == ["White", "M\u00e9tis, other", "Others", "Not coded", None]
    assert {code for code, _ in found} - {"1", "7"} == {"01", "07", "10-19", ""}


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        ("code,label\n", None, "no codes"),
        ("01,White\n02\n", 2, "a code and a label"),
        ("01,White\n02,Black, other\n", 2, "double quotes"),
        ("White,01\nBlack,02\n", 1, "put the code first"),
        ("01,\u00e9\n".encode() + b"02,\xe9\n", 2, "UTF-8"),
    ],
)
def test_faulty_lists(content, line, cause):
    with pytest.raises(ReadError, match=cause) as raised:
        read(content)
    assert raised.value.line == line


@pytest.mark.parametrize("row", ["01,Other", "5-Jan,Was a range", "19-10,Backwards"])
def test_doubtful_rows_get_a_warning(row):
    found, findings = read(f"01,White\n{row}\n")
    assert [(f.code, f.line) for f in findings] == [("bad-code-list", 2)]
    assert found.label("01") == "White"


def test_every_published_code_has_its_label(shared, dictionaries):
    path, findings = shared / "naaccr/naaccr-lookups-260.zip", []
    found = load_set(Request("260", (), (dictionaries,), codes=path), findings.append)
    listed = {i.id: i for i in found.items if i.codes}
    assert (len(listed), codes(findings)) == (260, ["unused-code-list"] * 2)
    assert "countyAtDx" not in listed
    for name, definition in listed.items():
        text = zipfile.Path(path, f"naaccr-lookups-260/{name}.csv").read_text(encoding="utf-8")
        for code, label in filter(None, csv.reader(io.StringIO(text))):
            value = None if code.lower() == "blank" else re.sub(r"-[0-9]+$", "", code)
            assert definition.label(value) == label.strip(), (name, code)
