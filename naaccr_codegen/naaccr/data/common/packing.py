"""Patients as plain data, to pass to another process or to keep on disk.

The classes of a model that was made on the spot cannot be pickled, and a Finding only slowly.
"""

from typing import Any

from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    assemble,
    set_tumors,
    take_tumors,
)

#: The patient's record and then its tumors', and all their findings.
Packed = tuple[list[Any], list[Any]]


def pack(patient: Record) -> Packed:
    """Takes the patient apart."""
    records = (patient, *take_tumors(patient))
    # The patient's list has its tumors' findings too, so the last record with one owns it.
    owners = {id(f): at for at, record in enumerate(records) for f in record._notes.findings}
    found = patient._notes.findings
    for record in records:
        vars(record._notes).pop("findings", None)
    return (
        [(vars(record), record._notes) for record in records],
        [
            (
                owners[id(f)],
                f.code,
                f.severity,
                f.item,
                f.line,
                f.message,
                f._meant,
                f._without_value,
            )
            for f in found
        ],
    )


def unpack(model: Model, packed: Packed, file: str | None = None, line: int = 0) -> Record:
    """The reverse of `pack`. `line` is added to every line."""
    (own, *others), found = packed
    patient = assemble(model.patient, *own)
    tumors = [assemble(model.tumor, *other) for other in others]
    set_tumors(patient, tumors)
    for record in (patient, *tumors) if line else ():
        record._notes.line = line + (record._notes.line or 0)
    for owner, code, severity, item, at, message, meant, bare in found:
        finding = Finding(
            code, severity, item, line + at, message, file, _meant=meant, _without_value=bare
        )
        patient.findings.append(finding)
        if owner:
            tumors[owner - 1].findings.append(finding)
    return patient
