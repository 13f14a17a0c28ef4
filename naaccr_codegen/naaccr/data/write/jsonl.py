"""Writes JSON Lines: a header line with the root, and then a patient a line, in the nested form."""

import json
from collections.abc import Iterable
from typing import Any

from naaccr_codegen.naaccr.data.read.jsonl import NAME, SUFFIX, VERSION
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.runtime.common.atomic import open_output
from naaccr_codegen.runtime.common.findings import error
from naaccr_codegen.runtime.common.limits import MAX_RECORD_CHARS
from naaccr_codegen.runtime.naaccr.guard import Guard
from naaccr_codegen.runtime.naaccr.header import too_many_uris
from naaccr_codegen.runtime.naaccr.items import PATIENT, ROOT, TUMOR
from naaccr_codegen.runtime.naaccr.records import Record, tumors_of

# ASCII alone, so that neither a reader's default encoding nor its idea of a line break matters.
_encode = json.JSONEncoder(separators=(",", ":")).encode


def write(to: Destination, patients: Iterable[Record]) -> None:
    guard = to.guard()
    with open_output(to.path, SUFFIX) as stream:
        _watch(guard, guard.root, ROOT)
        stream.write(_line(guard, _header(guard)))
        for patient in patients:
            guard.next_patient(patient)
            _watch(guard, patient, PATIENT)
            for tumor in tumors_of(patient):
                _watch(guard, tumor, TUMOR)
            stream.write(_line(guard, patient.to_dict(nested=True)))
        guard.finish()


def _header(guard: Guard) -> dict[str, Any]:
    known, root = guard.model.dictionaries, guard.root
    root.base_dictionary_uri = root.base_dictionary_uri or known.base_uri
    uris = dict.fromkeys([*(root.user_dictionary_uri or "").split(), *known.user_uris])
    root.user_dictionary_uri = " ".join(uris) or None
    if root.specification_version and too_many_uris(" ".join(uris), root.specification_version):
        root.specification_version = "1.2"
    header = {"format": NAME, "version": VERSION}
    header["root"] = root.to_dict(nested=True)
    if root.extra_attributes and root._notes.prefixes:
        header["prefixes"] = dict(root._notes.prefixes)
    return header


def _watch(guard: Guard, record: Record, parent: str) -> None:
    """Warn of identifiers in a type I file."""
    if guard.root.record_type == "I":
        guard.at(record)
        for item_id in record.to_dict():
            guard.writing(item_id)
        for xml in vars(record).get("extensions", ()):
            guard.writing_extension(xml, parent)


def _line(guard: Guard, value: object) -> bytes:
    text = _encode(value)
    if len(text) > MAX_RECORD_CHARS:
        message = f"its line would be over the limit of {MAX_RECORD_CHARS:,} characters"
        raise guard.impossible(error("too-long", None, message))
    return f"{text}\n".encode()
