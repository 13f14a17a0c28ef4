"""Ordinary files that must be read, and output that other programs must take."""

import pytest

import naaccr_codegen
from tests.data_commands.helpers import (
    as_xml,
    content_of,
    convert,
    faults,
    findings,
    patient,
    refusal,
    save,
    save_xml,
    tumor,
)
from tests.support import (
    EXAMPLE_DATA,
    NAMESPACE,
    codes,
    data_xml,
    item,
    item_def,
    read_all,
    run,
    write_dictionary,
)

OLD, NEW = "https://example.org/old.xml?v=1", "https://example.org/new.xml"


@pytest.mark.parametrize("name", ["b.psv", "b.csv", "b.xlsx"])
def test_our_tables_tell_their_version(naaccr, tmp_path, name):
    source = save(tmp_path / "a.xml", data_xml(patient(sex="1")))
    assert "-d" not in convert(source, tmp_path / name).split()
    assert as_xml(tmp_path / name)[0]["naaccrRecordVersion"] == "900"
    naaccr.write_delimited(tmp_path / "c.psv", *read_all(naaccr.read_xml(source)))
    assert faults(tmp_path / "c.psv") == []
    assert "read it with -d" in convert(source, tmp_path / name, "--items", "sex")


@pytest.mark.parametrize("header", ["#50\t#400", "VERSION_N50\tSITE_N400", "Item #50\tsite_n400"])
def test_numbered_headings(tmp_path, header):
    root, patients = as_xml(save(tmp_path / "a.txt", f"{header}\n900\tC509\n"))
    assert (root["naaccrRecordVersion"], patients) == ("900", [({}, [{"primarySite": "C509"}])])


def test_aliases_count_when_the_version_is_looked_for(tmp_path):
    aliases = save(
        tmp_path / "aliases.csv", "old,new\nVERS,naaccrRecordVersion\nSITE,primarySite\n"
    )
    source = save(tmp_path / "a.csv", "VERS,SITE\n900,C509\n")
    assert as_xml(source, "--aliases", aliases)[1] == [({}, [{"primarySite": "C509"}])]


def test_from_names_the_format(tmp_path):
    source = save(tmp_path / "a.xml", "sex\n1\n")
    assert as_xml(source, "--from", "csv", "-d", "example")[1] == [({"sex": "1"}, [])]
    assert "only from xml" in refusal("validate", source, "--from", "tables")
    assert "no SQLite database" in refusal("validate", source, "--from", "sqlite")


def test_a_package_takes_windows_1252_with_a_warning(naaccr, tmp_path):
    with naaccr.read_delimited(save(tmp_path / "a.csv", b"sex,nameLast\n1,Mu\xf1oz\n")) as reader:
        assert [p.name_last for p in reader] == ["Mu\xf1oz"]
        assert codes(reader.findings) == ["guessed-encoding"]


@pytest.fixture
def old(tmp_path):
    """A dictionary with a fixed-width layout and a grouped item."""
    places = [
        ("recordType", 1, 1, "NaaccrData"),
        ("naaccrRecordVersion", 17, 3, "NaaccrData"),
        ("patientIdNumber", 20, 8, "Patient"),
        ("site", 28, 4, "Tumor"),
    ]
    definitions = [
        item_def(name, at, startColumn=at, length=size, parentXmlElement=parent)
        for name, at, size, parent in places
    ]
    definitions.append(item_def("name", 32, startColumn=32, length=8, recordTypes="A,M,C"))
    uri = f"{NAMESPACE}/naaccr-dictionary-220.xml"
    header = {"dictionaryUri": uri, "naaccrVersion": "220", "specificationVersion": "1.4"}
    path = write_dictionary(tmp_path / "naaccr-dictionary-220.xml", *definitions, **header)
    group = '<GroupedItemDef naaccrId="siteAndName" naaccrNum="99" length="12" contains="28,32" '
    groups = f'<GroupedItemDefs>{group}parentXmlElement="Tumor"/></GroupedItemDefs>'
    path.write_text(path.read_text().replace("</ItemDefs>", f"</ItemDefs>{groups}"))
    return path


def line(record_type="I", version="220", rest="00000001C509"):
    return f"{record_type:16}{version:3}{rest}\n"


def test_a_record_of_another_version_stops_a_selection(old, tmp_path):
    source = save(tmp_path / "a.txt", line() + line(version="180", rest="SmithersJohn"))
    options = "--dictionary-path", tmp_path, "--items", "site"
    said = refusal("convert", source, tmp_path / "b.csv", *options)
    assert "a.txt:2: error wrong-version" in said
    assert "columns of version 220 do not apply" in said
    assert "Smithers" not in said
    assert "line 2" in refusal(
        "convert", source, tmp_path / "b.csv", *options, "--record-type", "I"
    )


@pytest.mark.parametrize(
    ("record_type", "version", "expected"),
    [
        (" ", "220", []),
        ("X", "220", ["bad-attribute"]),
        ("I", "22", ["wrong-version"]),
        ("I", "", []),
        (" ", "", []),
    ],
)
def test_odd_fixed_width_records_are_read_with_d(old, tmp_path, record_type, version, expected):
    source = save(tmp_path / "a.txt", line(record_type, version))
    options = "-d", old, *(() if (record_type + version).strip() else ("--from", "fixed"))
    assert [code for _, code, _ in faults(source, *options)] == expected
    root, patients = as_xml(source, *options, status=int(bool(expected)))
    assert patients == [({"patientIdNumber": "00000001"}, [{"site": "C509"}])]
    assert root["recordType"] == (record_type.strip() or "I")


def test_a_grouped_item_is_named_as_such(old, tmp_path):
    (finding,) = findings(save(tmp_path / "a.csv", "site,SITEANDNAME\nC509,x\n"), "-d", old)
    assert finding["message"].endswith(
        "grouped item, which data cannot hold; give its members: site, name"
    )


@pytest.mark.parametrize("attributes", ['"site" naaccrNum="400"', '"item400"'])
def test_an_unknown_id_names_the_item_with_its_number(tmp_path, attributes):
    source = save_xml(
        tmp_path / "a.xml", patient(tumor(f"<Item naaccrId={attributes}>C509</Item>"))
    )
    assert findings(source)[0]["message"].endswith("number 400 is primarySite")


def test_a_faulty_header_is_reported_and_not_copied(tmp_path):
    text = data_xml(attributes='timeGenerated="2025-03-04T09:10:11:"').replace('"1.8"', '"one"')
    said = convert(save(tmp_path / "a.xml", text), tmp_path / "b.xml", status=1)
    assert "timeGenerated is not valid" in said
    assert faults(tmp_path / "b.xml") == []


def test_strip_control(tmp_path):
    source = save(tmp_path / "a.csv", "50,10,2680,2230\n900,A,one\vtwo\v,\x07\n")
    assert "--strip-control" in convert(source, tmp_path / "b.xml", status=1)
    said = convert(source, tmp_path / "b.xml", "--strip-control")
    assert "a.csv:2: warning bad-character: textRemarks holds U+000B" in said
    assert content_of(tmp_path / "b.xml")[1] == [({}, [{"textRemarks": "one two"}])]


def test_specification(tmp_path):
    timed = patient(tumor(pathDateSpecCollect1="2024-03-01"))
    source, target = save_xml(tmp_path / "a.xml", timed), tmp_path / "b.xml"
    said = refusal("convert", source, target, "--specification", "1.7")
    assert "a.xml:3: specification 1.7 cannot express pathDateSpecCollect1" in said
    assert not target.exists()
    convert(source, target, "--specification", "1.7", "--exclude", "pathDateSpecCollect1")
    assert 'specificationVersion="1.7"' in target.read_text()
    assert "1.0 to 1.8" in refusal("convert", source, target, "--specification", "1.9")
    assert "for XML" in refusal("convert", source, tmp_path / "b.csv", "--specification", "1.8")
    two = save_xml(source, attributes='userDictionaryUri="urn:a urn:b"')
    assert "need 1.2" in refusal("convert", two, target, "--specification", "1.1")


@pytest.fixture
def moved(tmp_path):
    """Data that names a dictionary by its old URI, and that dictionary."""
    body = patient(tumor(myItem="12"))
    source = save_xml(tmp_path / "a.xml", body, attributes=f'userDictionaryUri="{OLD}"')
    return source, write_dictionary(tmp_path / "new.xml", item_def(), dictionaryUri=NEW)


def test_uri_alias(moved, tmp_path):
    source, dictionary = moved
    options = "-u", dictionary, "--record-type", "I"
    said = convert(source, target := tmp_path / "b.xml", *options)
    assert "--uri-alias" in said
    assert "that no dictionary in use defines" in said
    convert(source, target, *options, "--uri-alias", f"{OLD}={NEW}")
    assert content_of(target)[1] == [({}, [{"myItem": "12"}])]
    assert f'userDictionaryUri="{NEW}"' in target.read_text()


def test_to_user_dictionary_replaces_the_old_uris(moved, tmp_path):
    source, dictionary = moved
    options = "--to", "example-next", "--to-user-dictionary", dictionary
    result = run("migrate", source, target := tmp_path / "b.xml", *options)
    assert result.exit_code == 0, result.stderr
    assert f'userDictionaryUri="{NEW}"' in target.read_text()
    assert faults(target, "-u", dictionary) == []


def test_migrate_names_no_dictionary_of_the_old_version(moved, tmp_path):
    user = write_dictionary(
        tmp_path / "old.xml", item_def(), dictionaryUri=OLD, naaccrVersion="900"
    )
    arguments = (
        "migrate",
        moved[0],
        (target := tmp_path / "b.xml"),
        "--to",
        "example-next",
        "-u",
        user,
    )
    result = run(*arguments)
    assert (result.exit_code, "--to-user-dictionary" in result.stderr) == (0, True)
    assert OLD not in target.read_text()
    assert faults(target, "-u", tmp_path / "b-naaccr-dictionary.xml") == []
    assert content_of(target)[1] == [({}, [{"myItem": "12"}])]
    assert run(*arguments, "--to-user-dictionary", user).exit_code == 1


def test_migrate_moves_a_misplaced_item_unless_it_conflicts(tmp_path):
    first = patient(tumor(), tumor(laterality="1"), laterality="1")
    source = save_xml(tmp_path / "a.xml", first, patient(tumor(race1="01"), tumor()))
    result = run("migrate", source, target := tmp_path / "b.xml", "--to", "example")
    assert (result.exit_code, "laterality: moved to Tumor" in result.stdout) == (0, True)
    assert content_of(target)[1] == [({}, [{"laterality": "1"}] * 2), ({"race1": "01"}, [{}, {}])]
    save_xml(source, patient(tumor(laterality="2"), laterality="1", patientIdNumber="00000009"))
    result = run("migrate", source, target, "--to", "example")
    assert (
        "a tumor has another value; it stays where it was [patient 1, id 00000009]" in result.stderr
    )
    assert content_of(target)[1][0][0]["laterality"] == "1"


def test_the_functions_for_build_scripts(tmp_path):
    target = tmp_path / "a.csv"
    done = naaccr_codegen.convert(EXAMPLE_DATA, target, items=["sex", "400"], where="sex=2")
    assert (done.findings, target.read_text().splitlines()[0]) == ((), "sex,primarySite")
    with pytest.warns(UserWarning, match="was written with"):
        done = naaccr_codegen.migrate(EXAMPLE_DATA, tmp_path / "b.xml", to="example-next")
    assert {finding.item for finding in done.errors} == {"tumorRecordNumber"}
    broken = save(tmp_path / "c.xml", data_xml(item("sex", "1"))[:-9])
    with pytest.raises(naaccr_codegen.CodegenError, match=r"c\.xml:3"):
        naaccr_codegen.convert(broken, target)
    with pytest.raises(TypeError, match="did you mean exclude"):
        naaccr_codegen.convert(EXAMPLE_DATA, target, excludes="sex")


def test_columns_that_differ_only_in_case_stay_apart(tmp_path):
    source = save(tmp_path / "a.csv", "naaccrRecordVersion,ki67,KI67\n900,,5.0\n")
    assert as_xml(source, status=1)[1] == [({}, [{"KI67": "5.0"}])]
