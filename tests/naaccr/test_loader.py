import ast
import csv
import inspect
import json

import pytest
import xmlschema
from lxml import etree

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.naming import field_name
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.combine import load_set
from naaccr_codegen.naaccr.targets import python
from naaccr_codegen.naaccr.targets.package import blueprint
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.limits import MAX_DICTIONARY_BYTES
from naaccr_codegen.runtime.common.xmltext import escape_attribute
from tests.support import (
    assert_passes_checkers,
    codes,
    data_xml,
    import_package,
    item,
    item_def,
    read_all,
    run,
    stream,
    write_dictionary,
)


def load(*users, **options):
    warnings = []
    return load_set(
        Request("example", tuple(map(str, users)), **options), warnings.append
    ), warnings


@pytest.mark.parametrize(
    ("attributes", "code", "name", "value"),
    [
        ({"dataType": ""}, "blank-attribute", "data_type", "text"),
        ({"dataType": "Digits"}, "bad-value", "data_type", "digits"),
        ({"datatype": "date"}, "unknown-attribute", "data_type", "date"),
        ({"naaccrId": "StudyID1"}, "bad-id", "id", "StudyID1"),
        ({"padding": "leftBlank"}, "retired-attribute", "padding", "leftBlank"),
        ({"allowUnlimitedText": "true"}, "retired-attribute", "allow_unlimited_text", True),
        ({"recordTypes": "c, a"}, "bad-value", "record_types", ("A", "C")),
        ({"rim": "all"}, "unknown-attribute", "trim", "all"),
    ],
)
def test_a_clear_meaning_loads_with_a_warning(tmp_path, attributes, code, name, value):
    loaded, warnings = load(write_dictionary(tmp_path / "u.xml", item_def(**attributes)))
    assert [(w.code, w.line) for w in warnings] == [(code, 2)]
    assert getattr(loaded.items[-1], name) == value


@pytest.mark.parametrize(
    ("attributes", "expected", "uri"),
    [
        ({"dictionaryUri": None}, ["missing-uri"], "u.xml"),
        ({"dictionaryUri": "urn:a b"}, ["bad-uri"], "urn:a%20b"),
        ({"dictionaryUri": "urn:a", "dateLastModified": "2022-11-30"}, ["bad-timestamp"], "urn:a"),
        ({"dictionaryUri": "urn:a", "naaccrVersion": "220"}, ["other-version"], "urn:a"),
        ({"dictionaryUri": "urn:a", "specificationVersion": None}, [], "urn:a"),
    ],
)
def test_a_faulty_root_loads(tmp_path, attributes, expected, uri):
    loaded, warnings = load(write_dictionary(tmp_path / "u.xml", item_def(), **attributes))
    assert (codes(warnings), loaded.header.user_uris) == (expected, (uri,))


def test_all_faults_come_at_once(tmp_path):
    path = write_dictionary(
        tmp_path / "u.xml",
        item_def("a", 9601, length="0"),
        item_def("b", None),
        item_def("c", 9603, dataType="integer", parentXmlElement="Case"),
        item_def("d e", 9604),
        "<Itemdef/>",
        item_def("race1", 9605),
        item_def("f", 400),
    )
    with pytest.raises(CodegenError) as raised:
        load(path)
    assert sorted((f.line, f.code) for f in raised.value.findings) == [
        *[(2, "bad-number"), (3, "missing-attribute"), (4, "bad-value"), (4, "bad-value")],
        *[(5, "bad-id"), (6, "bad-structure"), (7, "id-clash"), (8, "number-clash")],
    ]
    assert {f.file for f in raised.value.findings} == {str(path)}
    assert "primarySite (number 400) at " in raised.value.findings[-1].message


def test_user_dictionaries_may_repeat_but_not_clash(tmp_path):
    a, b = (write_dictionary(tmp_path / name, item_def()) for name in ("a.xml", "b.xml"))
    loaded, warnings = load(a, b, a)
    assert (warnings, len(loaded.users), loaded) == ([], 2, load(b, a)[0])
    write_dictionary(b, item_def(length=6))
    with pytest.raises(CodegenError, match=r"b\.xml:2: .*a\.xml:2"):
        load(a, b)


def python_fields(path, **rename):
    options = PackageOptions("example", rename=tuple(rename.items()))
    output = python.output(blueprint(load(path)[0], options).subject)
    return {each.id: each.field for each in output.context["items"]}


def test_two_items_with_one_field_need_a_rename(tmp_path):
    path = write_dictionary(tmp_path / "u.xml", item_def("studyId"), item_def("studyID", 9601))
    with pytest.raises(CodegenError, match=r"studyID and studyId .*rename"):
        python_fields(path)
    assert python_fields(path, studyID="old_study")["studyID"] == "old_study"


def test_an_id_with_a_capital_first_gets_a_field(tmp_path):
    path = write_dictionary(tmp_path / "u.xml", item_def("StudyID1"))
    assert python_fields(path)["StudyID1"] == "study_id1"


@pytest.mark.parametrize(
    ("item_id", "field"),
    [
        *[("race1", "race1"), ("histologicTypeIcdO3", "histologic_type_icd_o3")],
        *[("ajccTnmClinNSuffix", "ajcc_tnm_clin_n_suffix"), ("date1stCrsRx", "date1st_crs_rx")],
        *[("a-b.c", "a_b_c"), ("class", "class_"), ("1st", "item_1st"), ("_x", "item_x")],
    ],
)
def test_field_names(item_id, field):
    assert field_name(item_id) == field


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"<a/>", "not a NAACCR"), (b" " * (MAX_DICTIONARY_BYTES + 1), "limit")],
    ids=["empty", "other", "large"],
)
def test_unreadable_dictionaries(tmp_path, content, cause):
    (tmp_path / "u.xml").write_bytes(content)
    with pytest.raises(ReadError, match=cause):
        load(tmp_path / "u.xml")


def test_dictionary_text_stays_text(tmp_path):
    name = '=""" \\N{x} \'\n{{ 7*7 }} {% x %} --> <&> \u00e9\U0001f600\\'
    ids = ["tumors", "findings", "toDict", "str", "list", "field", "self", "1st", "caf\u00e9"]
    definitions = [item_def(i, 9601 + at, parentXmlElement="Patient") for at, i in enumerate(ids)]
    path = write_dictionary(
        tmp_path / "u.xml",
        item_def(naaccrName=escape_attribute(name)),
        *definitions,
        dictionaryUri=escape_attribute('urn:"""\\{{x}}'),
    )
    result = run("generate", "example", "-u", path, "-o", tmp_path, "--package", "hostile")
    assert result.exit_code == 0, result.output
    folder = tmp_path / "hostile"
    package = import_package(folder)
    assert package.ITEMS["myItem"].name == name
    assert package.USER_DICTIONARY_URIS == ('urn:"""\\{{x}}',)
    constants = ast.walk(ast.parse((folder / "models.py").read_text(encoding="utf-8")))
    texts = (inspect.cleandoc(str(n.value)) for n in constants if isinstance(n, ast.Constant))
    assert any(name in text for text in texts)
    assert name in "".join(etree.parse(folder / "schema/items.xsd").getroot().itertext())
    assert (
        json.loads((folder / "layouts/A.schema.json").read_text(encoding="utf-8"))["fields"][-1][
            "title"
        ]
        == name
    )
    with (folder / "layouts/A.csv").open(encoding="utf-8", newline="") as table:
        assert list(csv.DictReader(table))[-1]["naaccrName"] == f"'{name}"
    xml = data_xml(f"<Patient>{''.join(item(i, 'v') for i in ids)}<Tumor/></Patient>")
    (patient,) = read_all(package.read_xml(stream(xml)))[1]
    assert (patient.to_dict(), patient.findings) == (dict.fromkeys(ids, "v"), [])
    assert xmlschema.XMLSchema11(str(folder / "schema/naaccr_data.xsd")).is_valid(xml)
    assert_passes_checkers(folder)


@pytest.mark.parametrize("specification", ["1.9", "1.10", "2.0"])
def test_what_a_later_specification_adds_loads_with_one_warning_each(tmp_path, specification):
    new = {"dataType": "time", "padding": "dots", "section": "x"}
    described = item_def("b", 9602, **new).replace("/>", "><Note>x</Note></ItemDef>")
    lines = [item_def("a", 9601, **new), described, "<Note/>"]
    path = write_dictionary(tmp_path / "u.xml", *lines, specificationVersion=specification)
    loaded, warnings = load(path)
    assert [(i.id, i.data_type, i.padding) for i in loaded.items[-2:]] == [
        ("a", "text", "none"),
        ("b", "text", "none"),
    ]
    assert sorted(w.line for w in warnings) == [1, 2, 2, 2, 3]
    with pytest.raises(CodegenError, match="6 faults"):
        load(write_dictionary(path, *lines))


@pytest.mark.parametrize(
    "line",
    [f"<Section>{item_def()}</Section>", item_def().replace("ItemDef", "Field"), "<Itemdef/>"],
)
def test_a_later_specification_hides_no_item(tmp_path, line):
    with pytest.raises(CodegenError, match="bad-structure"):
        load(write_dictionary(tmp_path / "u.xml", line, specificationVersion="1.9"))


def test_a_fault_hides_no_clash(tmp_path):
    lines = item_def("a", 400, length="x"), item_def("b", 9601, dataType="x"), item_def("b", 9602)
    with pytest.raises(CodegenError) as raised:
        load(write_dictionary(tmp_path / "u.xml", *lines))
    assert sorted((f.line, f.code) for f in raised.value.findings) == [
        *[(2, "bad-number"), (2, "number-clash"), (3, "bad-value"), (4, "id-clash")]
    ]


def test_a_redefinition_says_what_differs(tmp_path):
    with pytest.raises(
        CodegenError, match=r"redefines primarySite .* which has length 4 and dataType mixed;"
    ):
        load(write_dictionary(tmp_path / "u.xml", item_def("primarySite", 400)))


def test_a_shared_uri_is_a_warning_and_is_listed_once(tmp_path):
    a = write_dictionary(tmp_path / "a.xml", item_def(), dictionaryUri="urn:a")
    b = write_dictionary(tmp_path / "b.xml", item_def("other", 9601), dictionaryUri="urn:a")
    loaded, warnings = load(a, b)
    assert (codes(warnings), loaded.header.user_uris) == (["uri-clash"], ("urn:a",))


@pytest.mark.parametrize(
    ("content", "line"),
    [(b'<a>\n<b c="\xe9"/></a>', 2), (b'<?xml version="1.0" encoding="x"?>', 1)],
)
def test_a_wrong_encoding_gets_advice_that_applies(tmp_path, content, line):
    (tmp_path / "u.xml").write_bytes(content)
    with pytest.raises(ReadError, match=f"u.xml:{line}.*save the file as UTF-8") as raised:
        load(tmp_path / "u.xml")
    assert "--encoding" not in str(raised.value)


@pytest.mark.parametrize(
    ("arguments", "ending"),
    [
        (["show", "exmaple"], "did you mean example?"),
        (["show", "example", "-u", "25"], "Give a file, a URI, or one of example, "),
        (["generat"], "did you mean generate?"),
    ],
)
def test_a_miss_says_what_would_do(arguments, ending):
    result = run(*arguments)
    assert (result.exit_code, ending in result.stderr) == (2, True), result.stderr
