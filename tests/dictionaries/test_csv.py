import csv
import io
from dataclasses import replace

import pytest

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.combine import load_set
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup
from naaccr_codegen.runtime.common.errors import ReadError
from tests.support import codes, data_xml, generate, item, item_def, run, write_dictionary

HEADER = (
    "NAACCR XML ID,NAACCR Number,Name,Start Column,Length,Record Types,Parent XML Element,Data Type"
)
ROWS = (
    'myStudy,9500,"Étude, n\u2019",,12,"A,M,C",Patient,text\n'
    'myRegion,9502,Région,,2,"A,M,C,I",Tumor,digits\n'
)
CLEAN = f"{HEADER}\n{ROWS}"
TWIN = (
    item_def(
        "myStudy",
        9500,
        naaccrName="Étude, n\u2019",
        length=12,
        recordTypes="A,M,C",
        parentXmlElement="Patient",
    ),
    item_def("myRegion", 9502, naaccrName="Région", length=2, dataType="digits"),
)


def load(path):
    warnings = []
    return load_set(Request(str(path)), warnings.append).items, codes(warnings)


def saved(folder, content, name="mine.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def rewritten(separator=",", edit=lambda row: row):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(map(edit, csv.reader(io.StringIO(CLEAN))))
    return text.getvalue()


FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": rewritten("\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "semicolons": rewritten(";"),
    "tabs": rewritten("\t"),
    "sep line": "sep=;\n" + rewritten(";"),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "other case and spaces": f" {HEADER.lower().replace(',', ' , ')}\n{ROWS}",
    "attribute names": "naaccrId,naaccrNum,naaccrName,startColumn,length,recordTypes,"
    f"parentXmlElement,dataType\n{ROWS}",
    "title": f"Our items,,,,,,,\n\n{CLEAN}",
    "empty rows": CLEAN.replace("\n", "\n,,,,,,,\n\n"),
    "empty columns": rewritten(edit=lambda row: ["", *row, ""]),
    "other order": rewritten(edit=lambda row: row[::-1]),
    "padded cells": rewritten(edit=lambda row: [f" {cell} " for cell in row]),
    "whole numbers with a point": CLEAN.replace("9500", "9500.0").replace(",12,", ",12.00,"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_as_people_save_it(tmp_path, form):
    assert load(saved(tmp_path, FORMS[form])) == load(write_dictionary(tmp_path / "t.xml", *TWIN))


def test_windows_1252_is_read_with_a_warning(tmp_path):
    items, _ = load(saved(tmp_path, CLEAN))
    assert load(saved(tmp_path, CLEAN.encode("cp1252"))) == (items, ["guessed-encoding"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", ":1: the file is empty"),
        (ROWS, ":1: found no header row"),
        (b"PK\x03\x04rest", "save it as .xlsx or CSV"),
        (CLEAN.replace("Length", "Size"), ":1: the header lacks Length"),
        (CLEAN.replace("Start Column", "length"), ":1: columns 4 and 5 are both Length"),
        (CLEAN.replace('"A,M,C,I"', "A,M,C,I"), ":3: .*put quotes around"),
        (CLEAN.replace('"A,M,C,I"', '"A,M,C,I'), ":3: a quoted value is not closed"),
        (CLEAN.replace(",12,", ',"1,000",'), ":2: .*'1,000'.*digits alone"),
        (CLEAN.replace(",12,", ",1.000,"), ":2: .*'1.000'"),
        (CLEAN.replace("9502", "9.502E+03"), ":3: .*naaccrNum"),
        (CLEAN.encode() + b"a,9600,\xe9,,1,,Tumor,\n", ":4: this line is not UTF-8"),
    ],
)
def test_a_faulty_table_names_the_cause(tmp_path, content, message):
    with pytest.raises((CodegenError, ReadError), match=message):
        load(saved(tmp_path, content))


def test_a_table_is_taken_wherever_xml_is(tmp_path):
    table = saved(tmp_path, CLEAN)
    package = generate(tmp_path, "from_a_table", "example", "-u", table)
    assert package.ITEMS["myRegion"].data_type == "digits"
    uri = "https://example.org/registry/mine.xml"
    assert Lookup([tmp_path]).find(uri) == table
    body = f"<Patient><Tumor>{item('myRegion', '1')}</Tumor></Patient>"
    data = saved(tmp_path, data_xml(body, attributes=f'userDictionaryUri="{uri}"'), "data.xml")
    for flags in (["-u", table], ["--dictionary-path", tmp_path]):
        output = run("validate", data, *flags).output
        assert ("too-short" in output, "1 error, 0 warnings" in output) == (True, True), output
    twin = write_dictionary(tmp_path / "twin.xml", *TWIN)
    assert run("diff", table, twin, "--fail-on", "any").exit_code == 0
    assert run("lint", table, "--base", "example", "--strict").exit_code == 0


def test_the_round_trip_keeps_items_and_guards_formulas(tmp_path):
    names = ["=1+1", "'=1", "-x", "a &quot;b&quot;, &lt;c&gt; &amp; é", "two&#10;lines"]
    items = [item_def(f"i{n}", 9600 + n, naaccrName=name) for n, name in enumerate(names)]
    items.append(item_def("z", 9700, padding="leftZero", trim="none", allowUnlimitedText="true"))
    source = write_dictionary(tmp_path / "a.xml", *items, specificationVersion="1.5")
    uri = "http://example.org/a.xml"
    there = run("convert-dictionary", source, tmp_path / "b.csv", "--uri", uri)
    back = run("convert-dictionary", tmp_path / "b.csv", tmp_path / "c.xml")
    assert (there.stderr, back.stderr) == ("", "")
    assert load(source) == load(tmp_path / "b.csv") == load(tmp_path / "c.xml")
    assert f'dictionaryUri="{uri}"' in (tmp_path / "c.xml").read_text("utf-8")
    assert (tmp_path / "b.csv").read_bytes().startswith(b"\xef\xbb\xbf" + HEADER.encode())
    assert ',"\'=1+1",' in (tmp_path / "b.csv").read_text("utf-8")


def test_what_the_csv_cannot_hold_is_named(tmp_path):
    items = item_def(naaccrName=" Mine", owner="me"), '<note xmlns="urn:x"/>'
    source = write_dictionary(tmp_path / "a.xml", *items, description="Ours")
    result = run("convert-dictionary", source, tmp_path / "b.csv")
    lost = " ".join(line for line in result.stderr.splitlines() if "not-converted" in line)
    for what in ("dictionaryUri=", "' Mine' became", "owner", "<note>"):
        assert what in lost
    assert "--uri" in run("convert-dictionary", tmp_path / "b.csv", tmp_path / "c.xml").stderr


def test_a_refused_conversion_writes_nothing(tmp_path):
    target = saved(tmp_path, "earlier", "out.xml")
    for content, flags in ((CLEAN.replace("Tumor", "Case"), []), (CLEAN, ["--uri", "a b"])):
        assert run("convert-dictionary", saved(tmp_path, content), target, *flags).exit_code == 2
    assert run("convert-dictionary", "example-user", tmp_path / "out.txt").exit_code == 2
    assert target.read_text("utf-8") == "earlier"


@pytest.mark.parametrize(("name", "unlimited"), [("my", 0), ("path-text", 9)])
def test_the_published_twins(shared, name, unlimited):
    path = shared / "naaccr" / "csv-dictionaries" / f"{name}-dictionary.csv"
    (table, warnings), (xml, _) = load(path), load(path.with_suffix(".xml"))
    # The published form has no column for allowUnlimitedText.
    assert sum(i.allow_unlimited_text for i in xml) == unlimited
    assert (set(table), warnings) == ({replace(i, allow_unlimited_text=False) for i in xml}, [])


def test_every_registry_dictionary_survives_the_round_trip(shared, tmp_path):
    converted = 0
    for path in sorted((shared / "naaccr" / "user-dictionaries").glob("*/*.xml")):
        if run("convert-dictionary", path, tmp_path / "a.csv").exit_code == 0:
            assert run("convert-dictionary", tmp_path / "a.csv", tmp_path / "b.xml").exit_code == 0
            trimmed = tuple(replace(i, name=i.name.strip()) for i in load(path)[0])
            assert load(tmp_path / "b.xml")[0] == trimmed, path
            converted += 1
    assert converted == 61  # One is not well-formed.
