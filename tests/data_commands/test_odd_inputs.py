"""Numbered headings, odd roots, padded values, and what a written header says."""

import json

import pytest
from lxml import etree

from tests.data_commands.helpers import (
    VERSION,
    as_xml,
    content_of,
    convert,
    faults,
    findings,
    patient,
    save,
    save_xml,
    tumor,
)
from tests.support import NAMESPACE, data_xml, item, item_def, run, write_dictionary


def root_of(path):
    return etree.parse(path).getroot()


@pytest.mark.parametrize(
    "form",
    [
        *("{name} [{n}]", "{name} ({n})", "{name} #{n}", "{name} (NAACCR Item #{n})", "N18_{n}"),
        *("{n}_{name}", "{n} - {name}", "#{n} {name}", "{id}_{n}", "Our own word [{n}]"),
    ],
)
def test_a_heading_may_have_the_number_beside_the_name(tmp_path, form):
    items = [
        ("recordType", 10, "Record Type"),
        ("naaccrRecordVersion", 50, "Record Version"),
        ("race1", 160, "Race 1"),
        ("primarySite", 400, "Primary Site"),
    ]
    header = ",".join(form.format(id=i, n=n, name=name) for i, n, name in items)
    root, patients = as_xml(save(tmp_path / "a.txt", f"{header}\nI,900,01,C509\n"))
    assert (root["recordType"], patients) == ("I", [({"race1": "01"}, [{"primarySite": "C509"}])])


@pytest.mark.parametrize("heading", ["Last Name [400]", "400_Last Name", "nameLast_N400"])
def test_a_name_that_belongs_to_another_number_is_read_as_neither(tmp_path, heading):
    source = save(tmp_path / "a.csv", f"recordType,50,sex,{heading}\nA,900,1,Roe\n")
    said = convert(source, tmp_path / "b.csv", "--record-type", "I", "-d", "example", status=1)
    assert "has the name of nameLast, but the number of primarySite" in said
    assert "Roe" not in said + (tmp_path / "b.csv").read_text()


@pytest.mark.parametrize("heading", ["10_year_survival", "Visit (20)", "Note #400", "sex_2"])
def test_a_number_in_some_other_heading_names_no_item(tmp_path, heading):
    source = save(tmp_path / "a.csv", f"recordType,race1,{heading}\nA,01,x\n")
    assert faults(source, "-d", "example") == [(2, "unknown-item", heading)]
    assert "--aliases" in convert(source, tmp_path / "b.csv", "-d", "example", status=1)


def test_unknown_headings_name_the_option(tmp_path):
    source = save(tmp_path / "a.csv", "pid,topo\n00000001,C509\n")
    assert "--aliases" in findings(source, "-d", "example")[0]["message"]
    assert "--aliases" in run("validate", source).stderr


@pytest.mark.parametrize("name", ["b.xml", "b.jsonl", "b.csv"])
def test_a_root_with_two_record_types_is_written_with_one(tmp_path, name):
    source = save(tmp_path / "a.xml", data_xml(item("recordType", "I") + patient(sex="1")))
    said = convert(source, tmp_path / name, status=1)
    assert "attribute is 'A', but the item is 'I'" in said
    assert ("--record-type" in said, "1 error" in said) == (True, True)
    assert as_xml(tmp_path / name)[0]["recordType"] == "A"


@pytest.mark.parametrize(
    ("last", "record_type"),
    [({"sex": "1"}, "I"), ({"nameLast": "Roe"}, "C"), ({"unheardOf": "x"}, "A")],
)
def test_a_bare_root_gets_a_type_and_tells_its_version(tmp_path, last, record_type):
    body = VERSION + patient(tumor(primarySite="C509"), sex="2") + patient(**last)
    source = save(tmp_path / "a.xml", f'<NaaccrData xmlns="{NAMESPACE}">{body}</NaaccrData>')
    root, patients = as_xml(source, status=1)
    assert root == {"recordType": record_type, "naaccrRecordVersion": "900"}
    assert patients == [({"sex": "2"}, [{"primarySite": "C509"}]), (last, [])]


def test_a_borrowed_default_uri_is_pointed_out(tmp_path):
    uri = f"{NAMESPACE}/user-defined-naaccr-dictionary-210.xml"
    (tmp_path / "own").mkdir()
    own = write_dictionary(tmp_path / "own/study.xml", item_def("arm"), dictionaryUri=uri)
    copy = write_dictionary(
        tmp_path / "own/copy.xml", item_def("stateRequestorItems", 2220), dictionaryUri=uri
    )
    assert ["default user" in run("lint", each).output for each in (own, copy)] == [True, False]
    body, named = patient(tumor(arm="B")), f'userDictionaryUri="{uri}"'
    source = save_xml(tmp_path / "a.xml", body, attributes=named)
    said = run("validate", source, "--dictionary-path", own.parent).output
    assert (f"{own} was passed over" in said, "copy.xml" in said) == (True, False)
    assert findings(source, "-u", own) == []


@pytest.mark.parametrize("name", ["a.xml", "a.jsonl", "a.csv", "a.xlsx", "a.parquet"])
def test_trim_works_on_every_format_and_counts(tmp_path, name):
    tumors = tumor(ki67="  5.0", textRemarks="a  b\n"), tumor(ki67="12.0\u00a0")
    padded = save_xml(tmp_path / "in.xml", patient(*tumors, patientIdNumber="00000001", sex="1"))
    convert(padded, source := tmp_path / name, status=1)
    for options in ((), ("--jobs", 2), (padded,)):
        result = run("convert", source, *options, tmp_path / "b.xml", "--trim")
        assert (result.exit_code, result.stderr.count("around 3 values")) == (
            0,
            len(options) % 2 + 1,
        )
        tumors = content_of(tmp_path / "b.xml")[1][0][1]
        assert tumors == [{"ki67": "5.0", "textRemarks": "a  b"}, {"ki67": "12.0"}]
    assert findings(source, "--trim") == []


def test_cells_are_trimmed_before_they_are_compared_padded_or_missed(tmp_path):
    rows = "I,900, 1,C509,   NA\nI ,900,1 ,C619,  \n"
    source = save(tmp_path / "a.csv", f"recordType,50,patientIdNumber,primarySite,ki67\n{rows}")
    _, patients = as_xml(source, "-d", "example", "--trim", "--pad", "--missing", "NA")
    sites = [{"primarySite": "C509"}, {"primarySite": "C619"}]
    assert patients == [({"patientIdNumber": "00000001"}, sites)]


def test_trim_leaves_the_blanks_that_hold_a_place(tmp_path):
    user = write_dictionary(tmp_path / "u.xml", item_def("flags", trim="none"))
    values = {"flags": "  1", "dateOfDiagnosis": "    0203"}
    source = save_xml(tmp_path / "a.xml", patient(tumor(**values)))
    assert as_xml(source, "--trim", "-d", "example", "-u", user, status=1)[1][0][1] == [values]


def test_missing_values_in_fixed_width(tmp_path, dictionaries):
    table = "recordType,naaccrRecordVersion,patientIdNumber,race1,sex\nI,180,00000001,NA,1\n"
    known = "--dictionary-path", dictionaries
    convert(save(tmp_path / "a.csv", table), fixed := tmp_path / "a.txt", *known, status=1)
    assert as_xml(fixed, *known, status=1)[1][0][0]["race1"] == "NA"
    assert "race1" not in as_xml(fixed, *known, "--missing", "NA")[1][0][0]
    assert "1 value unset: race1 1" in convert(fixed, tmp_path / "b.csv", *known, "--missing", "NA")


@pytest.mark.parametrize("name", ["a.xml", "a.jsonl", "a.parquet"])
def test_a_format_with_its_own_missing_values_says_that_it_keeps_the_text(tmp_path, name):
    convert(save_xml(tmp_path / "in.xml", patient(nameLast="NA")), source := tmp_path / name)
    assert "does not apply" in convert(source, tmp_path / "b.xml", "--missing", "NA")
    assert content_of(tmp_path / "b.xml")[1] == [({"nameLast": "NA"}, [])]


def test_pad_restores_what_is_sure_and_reports_the_other_short_columns(tmp_path):
    header = "recordType,naaccrRecordVersion,medicalRecordNumber,causeOfDeath,race1\n"
    damaged = save(tmp_path / "a.csv", f"{header}A,900,77,0,96\nA,900,78,C509,1\n")
    short = [(2, "retyped-value", i) for i in ("medicalRecordNumber", "causeOfDeath")]
    assert faults(damaged, "--pad") == short
    lists = "--codes", save(tmp_path / "codes/causeOfDeath.csv", "0000,Alive\nC509,Breast\n").parent
    assert faults(damaged, "--pad", *lists) == short[:1]
    assert as_xml(damaged, "--pad", *lists)[1][0][0]["causeOfDeath"] == "0000"
    assert faults(save(tmp_path / "b.csv", f"{header}A,900,77,0000,01\n"), "--pad") == []


def test_item_numbers_are_written_on_request_and_missed_aloud(tmp_path):
    source = save_xml(tmp_path / "a.xml", patient(tumor(primarySite="C509", sex="1"), odd="x"))
    assert "naaccrNum" not in convert(source, tmp_path / "plain.xml", status=1)
    convert(source, numbered := tmp_path / "b.xml", "--item-numbers", status=1)
    numbers = [each.get("naaccrNum") for each in root_of(numbered).iter("{*}Item")]
    assert numbers == ["10", "50", None, "400", "220"]
    assert "--item-numbers writes them" in convert(numbered, tmp_path / "c.xml", status=1)
    assert "is for XML" in convert(source, tmp_path / "c.csv", "--item-numbers", status=2)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ((), ["open.xml", "secret.xml", "absent.xml"]),
        (("--exclude", "open"), ["secret.xml", "absent.xml"]),
        (("--record-type", "I"), ["open.xml"]),
        (("--items", "sex"), []),
    ],
)
def test_a_header_names_the_user_dictionaries_that_can_still_be_used(tmp_path, options, named):
    write_dictionary(tmp_path / "open.xml", item_def("open"))
    write_dictionary(tmp_path / "secret.xml", item_def("secret", 9601, recordTypes="A,M"))
    uris = " ".join(f"http://example.org/{name}.xml" for name in ("open", "secret", "absent"))
    body = patient(tumor(open="1", secret="2"), sex="1")
    source = save_xml(tmp_path / "a.xml", body, attributes=f'userDictionaryUri="{uris}"')
    for name in ("b.xml", "b.jsonl"):
        convert(source, tmp_path / name, "--dictionary-path", tmp_path, *options)
    first = json.loads((tmp_path / "b.jsonl").read_text().partition("\n")[0])
    for header in (root_of(tmp_path / "b.xml"), first["root"]["attributes"]):
        assert [uri.split("/")[-1] for uri in header.get("userDictionaryUri", "").split()] == named


def test_a_merged_file_has_no_input_s_time(tmp_path):
    timed = 'timeGenerated="2024-03-01T09:30:00Z"'
    one, other = (save_xml(tmp_path / f"{n}.xml", patient(sex=n), attributes=timed) for n in "12")
    convert(one, tmp_path / "copy.xml")
    run("convert", one, other, tmp_path / "both.xml")
    times = [root_of(tmp_path / name).get("timeGenerated") for name in ("copy.xml", "both.xml")]
    assert times == ["2024-03-01T09:30:00Z", None]
