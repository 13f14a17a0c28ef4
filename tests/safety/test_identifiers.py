"""The right answer for each way in which a name may stand where none belongs."""

import pytest

from tests.data_commands.helpers import (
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
from tests.support import item_def, run, write_dictionary

HEADER = "nameLast,nameFirst,addrAtDxCity,sex,textRemarks"
EXAMPLE = "-d", "example"
HIDING = [("--record-type", "I"), ("--exclude", "nameFirst"), ("--items", "addrAtDxCity")]


@pytest.mark.parametrize("hiding", [*HIDING, ("--split-by", "addrAtDxCity")])
@pytest.mark.parametrize("end", ["", ","])
def test_a_row_with_a_cell_more_is_refused_with_its_line(tmp_path, hiding, end):
    rows = ["Lee,Ann,Bath,2,", "Roe,Jo,Rye,1,", "Doe,Jr,Bob,,,"]
    source = save(tmp_path / "a.csv", "\n".join([HEADER, *(row + end for row in rows)]))
    said = refusal("convert", source, tmp_path / "{}.xml", *EXAMPLE, *hiding)
    assert ("the row on line 4 does not fit" in said, "Bob" in said) == (True, False)
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]
    # Where no identifier is left out, it only warns.
    assert [(f["line"], f["severity"]) for f in findings(source, *EXAMPLE)] == [(4, "warning")]


@pytest.mark.parametrize(("header_end", "row_end"), [("", ","), (",", ""), (",", ","), ("", ",,")])
@pytest.mark.parametrize("count", [1, 30])
def test_a_table_whose_lines_all_end_alike_still_reads(tmp_path, header_end, row_end, count):
    lines = [HEADER + header_end, *["Lee,Ann,Bath,2," + row_end] * count]
    source = save(tmp_path / "a.csv", "\n".join(lines))
    assert faults(source, *EXAMPLE) == []
    convert(source, target := tmp_path / "b.xml", *EXAMPLE, "--record-type", "I")
    assert content_of(target)[1] == [({"sex": "2"}, [{"addrAtDxCity": "Bath"}])] * count


@pytest.mark.parametrize("last", ["", "note"])
def test_row_names_are_named_as_the_cause(tmp_path, last):
    text = f"patientIdNumber|nameLast|sex|textRemarks\n1|00000001|Quill|2|{last}\n"
    said = run("validate", save(tmp_path / "a.psv", text), *EXAMPLE).stdout
    assert ("may be a row name" in said, "Quill" in said) == (True, False)


def test_a_first_row_that_where_leaves_out_still_gave_the_root(tmp_path):
    rows = "nameLast,registryId,sex,race1\nDoe,Jr,0000000042,1,\n" + "Lee,,2,\n" * 3
    options = "--where", "sex=2", "--record-type", "I"
    source = save(tmp_path / "a.csv", rows)
    assert "line 2 does not fit" in refusal(
        "convert", source, tmp_path / "b.xml", *EXAMPLE, *options
    )


@pytest.mark.parametrize("note", ["Breast, left\nER+, PR+, HER2-", "One.\nTwo,three"])
def test_an_ordinary_note_of_several_lines_is_no_stray_quote(tmp_path, note):
    source = save(
        tmp_path / "a.csv", f'sex,primarySite,textRemarks,laterality\n2,C509,"{note}",1\n'
    )
    assert faults(source, *EXAMPLE) == []


def test_a_second_header_of_item_numbers_is_no_patient(tmp_path):
    same = save(tmp_path / "a.csv", "220,2230,70\n2,Lee,Bath\n220,2230,70\n1,Roe,Rye\n")
    assert "wrote 2 patients" in convert(same, tmp_path / "b.csv", *EXAMPLE)
    other = save(same, "220,2230,70\n2,Lee,Bath\n220,70,2230\n1,Rye,Roe\n")
    assert "a.csv:3: a second header" in refusal("convert", other, tmp_path / "b.csv", *EXAMPLE)


def test_a_piece_of_a_note_with_a_row_s_separators_is_no_row(tmp_path):
    source = save(
        tmp_path / "a.csv", "recordType,sex,textRemarks\nA,2,Seen with\nAnn,Quill,and son\n"
    )
    said = refusal("convert", source, tmp_path / "b.xml", *EXAMPLE, "--record-type", "I")
    assert ("line 3 does not fit" in said, "Quill" in said) == (True, False)


def test_a_package_shows_no_value_of_such_a_row(naaccr, tmp_path):
    source = save(
        tmp_path / "a.csv", "nameLast,sex,laterality,race1\nLee,2,1,\nDoe,Quill,Quill,1,\n"
    )
    with naaccr.read_delimited(source) as reader:
        sound, shifted = reader
    found = [*naaccr.validate(shifted), *naaccr.validate(shifted.tumors[0])]
    assert {finding.item for finding in found} >= {"sex", "laterality"}
    assert ("Quill" in f"{shifted!r} {found}", "sex='2'" in repr(sound)) == (False, True)
    assert "Quill" in str(naaccr.validate(shifted, show_values=True))


def test_an_extension_goes_with_any_identifier_and_is_counted(tmp_path):
    note = '<x:note xmlns:x="urn:x">Quill</x:note>'
    source, target = save_xml(tmp_path / "a.xml", patient(tumor(note), sex="1")), tmp_path / "b.xml"
    assert "left out 1 value that no dictionary" in convert(source, target, "--exclude", "nameLast")
    assert "Quill" not in target.read_text(encoding="utf-8")
    convert(source, target, "--exclude", "sex")
    assert "Quill" in target.read_text(encoding="utf-8")


def test_a_value_with_an_identifier_s_number_is_left_out_and_counted(tmp_path):
    odd = '<Item naaccrId="addrAtDxCity" naaccrNum="2230">Quill</Item>'
    source, target = save_xml(tmp_path / "a.xml", patient(tumor(odd))), tmp_path / "b.xml"
    said = convert(source, target, "--record-type", "I", status=1)
    assert "left out 1 value that may belong to an identifying item: addrAtDxCity" in said
    assert content_of(target)[1] == [({}, [{}])]
    convert(source, target, status=1)
    assert content_of(target)[1] == [({}, [{"addrAtDxCity": "Quill"}])]


@pytest.mark.parametrize("name", ["b.csv", "b.parquet"])
def test_the_user_items_that_type_i_keeps_are_listed(tmp_path, name):
    items = item_def("myPhone", length=10), item_def("myUnset", 9601)
    user = write_dictionary(tmp_path / "u.xml", *items, item_def("myName", 9602, recordTypes="A"))
    source = save_xml(tmp_path / "a.xml", patient(tumor(myPhone="5555550100", myName="Quill")))
    said = convert(source, tmp_path / name, *EXAMPLE, "-u", user, "--record-type", "I")
    assert "check that none identifies patients: myPhone wrote" in " ".join(said.split())
