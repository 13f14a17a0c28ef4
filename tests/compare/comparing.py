"""What the tests of `compare` share."""

import json
from pathlib import Path

from tests.data_commands.helpers import patient, save, save_xml, tumor
from tests.support import run

FACILITY = "0000000011"


def case(number, *children, of_patient=None, **items):
    """A patient with one tumor, whose key is whole."""
    own = tumor(*children, reportingFacility=FACILITY, tumorRecordNumber="01", **items)
    return patient(own, patientIdNumber=f"{number:08}", **of_patient or {})


def xml(name, *patients, **header):
    return save_xml(Path(name), *patients, **header)


def table(name, headings, *rows, record_type="A", version="900"):
    """Each row is a patient's number, and then its cells under `headings`."""
    start = "recordType,naaccrRecordVersion,reportingFacility,tumorRecordNumber,patientIdNumber"
    lines = [f"{record_type},{version},{FACILITY},01,0000000{row}" for row in rows]
    return save(Path(name), "\n".join([f"{start},{headings}", *lines, ""]))


def printed(*arguments):
    """The objects that `--format json` prints. The exit status must agree with them."""
    result = run("compare", *arguments, "--format", "json")
    found = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.exit_code == bool(found), result.stderr
    return found


def changed(*arguments):
    return [
        (each["item"] or each["kind"], each["old"], each["new"]) for each in printed(*arguments)
    ]
