"""The rules of Dataset-JSON's specification that its schema leaves out."""

import pytest

from tests.cdisc.forms import loaded, saved, vs_json, vs_row
from tests.cdisc.studies import DEFINE, changed, dataset_xml, record, validated, write
from tests.support import run

CREATED, MODIFIED = "datasetJSONCreationDateTime", "dbLastModifiedDateTime"


def converted(source, *options):
    """The output's attributes and the remarks. The output must be free of findings."""
    target = source.with_name(f"out{source.suffix.replace('xml', 'json')}")
    result = run("convert", source, target, *options)
    assert (result.exit_code < 2, validated(target)) == (True, (0, []))
    return loaded(target), result.stderr


@pytest.mark.parametrize("form", ["json", "ndjson", "dsjc"])
@pytest.mark.parametrize(
    "empty",
    [
        *({name: ""} for name in ("name", "itemGroupOID", "fileOID", "studyOID")),
        {"metaDataVersionOID": ""},
        {"columns": {"DOMAIN": {"itemOID": ""}}},
    ],
    ids=str,
)
def test_an_empty_name_or_oid_is_an_error_and_is_not_written(tmp_path, form, empty):
    source = saved(tmp_path / f"a.{form}", vs_json(vs_row(), **empty))
    assert validated(source) == (1, [("bad-attribute", None, 1)])
    written, said = converted(source)
    assert (written["rows"][0][2], "must not be empty" in said) == ("S1", True)


@pytest.mark.parametrize("form", ["json", "ndjson", "dsjc"])
@pytest.mark.parametrize(
    ("created", "modified", "verdict"),
    [
        ("01T10:00:00", "01T10:00:00.000", None),
        ("01T10:00:00", "01T10:00:00.0000001", "error"),
        ("01T10:00:00-05:00", "01T14:00:00Z", None),
        ("01T10:00:00+00:30", "01T09:45:00Z", "error"),
        ("01T10:00:00Z", "01T09:45:00-00:30", "error"),
        ("01T10:00:00Z", "01T09:00:00", None),
        ("01T10:00:00", "01T12:00:00Z", "warning"),
        ("01T10:00:00Z", "02T10:00:00", "error"),
    ],
)
def test_the_database_is_not_modified_after_the_file(tmp_path, form, created, modified, verdict):
    times = {CREATED: f"2024-03-{created}", MODIFIED: f"2024-03-{modified}"}
    source = saved(tmp_path / f"a.{form}", vs_json(vs_row(), **times))
    found = [("bad-attribute", None, 1)] if verdict else []
    assert validated(source) == (verdict == "error", found)
    written, said = converted(source)
    assert written[MODIFIED] == times[MODIFIED]
    assert (written[CREATED] != times[CREATED]) == ("set to now" in said) == bool(verdict)


def test_a_time_in_the_future_is_left_out(tmp_path):
    text = changed(dataset_xml(record()), ("FileOID", 'AsOfDateTime="2999-01-01T00:00:00" FileOID'))
    written, said = converted(write(tmp_path / "ae.xml", text), "-d", DEFINE)
    assert (written[CREATED], MODIFIED in written) == ("2025-01-01T00:00:00", False)
    assert "warning bad-attribute: AsOfDateTime is after" in said
    assert f"{MODIFIED} is left out" in said


def test_a_record_without_a_dataset_gets_a_name(tmp_path):
    text = changed(dataset_xml(record()), ('ItemGroupOID="IG.AE"', ""))
    written, _ = converted(write(tmp_path / "ae.xml", text), "-d", DEFINE)
    assert (written["name"], written["itemGroupOID"]) == ("DATA", "IG.DATA")
