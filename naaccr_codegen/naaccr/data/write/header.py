"""Mends or refuses a header, so that the output is a file that other programs can read."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.common.spool import Spool
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.write.destination import Destination, OutputFormat
from naaccr_codegen.naaccr.dictionary.model import LATEST_SPECIFICATION, specification_number
from naaccr_codegen.naaccr.dictionary.specification import MAX_ID_CHARS
from naaccr_codegen.runtime.common.findings import Finding, located, printable
from naaccr_codegen.runtime.naaccr import dicts, header
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.records import Record, has_extras, line_of, tumors_of


def infer_record_type(
    kind: OutputFormat, to: Destination, ids: Iterable[str] | None = None
) -> None:
    """Give data without a record type the one that fits, if the target format needs one.

    `ids` are the items that it holds, for data that has no columns.
    """
    root = to.root
    columns = to.columns or root._notes.columns or ids
    if root.record_type is not None or columns is None or not kind.needs_record_type:
        return
    items = [to.model.items.get(item_id) for item_id in columns]
    fitting = (t for t in "IC" if all(item and t in item.record_types for item in items))
    root.record_type = next(fitting, "A")
    message = (
        f"the data has no recordType, so it is written as {root.record_type}, the smallest type "
        "that has all its items; `convert --record-type` picks another"
    )
    to.report(Finding("assumed-record-type", "warning", "recordType", line_of(root), message))


@contextmanager
def with_record_type(
    kind: OutputFormat, to: Destination, patients: Iterable[Record]
) -> Iterator[Iterable[Record]]:
    """Leave the root with one record type. If only the patients can tell it, they wait on disk."""
    root = to.root
    if has_extras(root):
        # The reader has reported the other, with both values.
        root.repeated_items = [pair for pair in root.repeated_items if pair[0] != "recordType"]
    infer_record_type(kind, to)
    if root.record_type is not None or not kind.needs_record_type:
        yield patients
        return
    ids = set(_ids_in(root))
    with Spool(to.model, to.path) as spool:
        for patient in patients:
            ids.update(*map(_ids_in, (patient, *tumors_of(patient))))
            spool.add(None, patient)
        infer_record_type(kind, to, ids)
        yield chain.from_iterable(spool.groups())


def _ids_in(record: Record) -> list[str]:
    """The ids of its items. An extension, which may hold anything, counts as an unknown one."""
    return [*dicts.flat(record), *[""] * bool(has_extras(record) and record.extensions)]


def naming_usable_dictionaries(cases: Cases, shape: Shape) -> Model:
    """Take out of the root the user dictionaries that have no item left. Returns the model."""
    model, root = shape.model, shape.root
    ids: dict[str, set[str]] = {}
    for user in (u for each in cases.headers for u in each.loaded.dictionaries.dictionaries[1:]):
        ids.setdefault(user.uri, set()).update(user.lines)

    def is_usable(uri: str) -> bool:
        if uri in ids:
            return not ids[uri] or any(map(shape.keeps, ids[uri]))
        # The items of one that was not supplied are unknown ones.
        return uri in model.dictionaries.user_uris or shape.keeps("")

    named, known = (root.user_dictionary_uri or "").split(), model.dictionaries
    if all(map(is_usable, (*named, *known.user_uris))):
        return model
    root.user_dictionary_uri = " ".join(filter(is_usable, named)) or None
    identity = replace(known, user_uris=tuple(filter(is_usable, known.user_uris)))
    return Model(identity, model.items.values(), (model.root, model.patient, model.tumor))


def drop_bad_attributes(to: Destination) -> None:
    """A faulty time or specification describes the input, and would make the output invalid."""
    for name in ("timeGenerated", "specificationVersion"):
        field = header.ATTRIBUTE_FIELDS[name]
        alone = to.model.root(**{field: getattr(to.root, field)})
        if any(header.header_findings(to.model, alone)):
            setattr(to.root, field, None)
            to.options.note(f"the input's {name} is not valid, and was not copied")


def in_specification(
    specification: str, to: Destination, patients: Iterable[Record]
) -> Iterator[Record]:
    """Set the root's specification. The patients raise at a value that it cannot express."""
    latest = specification_number(LATEST_SPECIFICATION)
    if not re.fullmatch(f"1\\.[0-{latest}]", specification):
        raise CodegenError(f"--specification takes a version from 1.0 to {LATEST_SPECIFICATION}")
    root, known = to.root, to.model.dictionaries
    uris = {*(root.user_dictionary_uri or "").split(), *known.user_uris}
    if header.too_many_uris(" ".join(uris), specification):
        raise CodegenError("--specification: several user dictionaries need 1.2 or later")
    root.specification_version = specification

    def check(record: Record, file: str | None) -> None:
        for item_id, value in record.to_dict().items():
            item = to.model.items.get(item_id)
            if why := _beyond(specification_number(specification), item_id, item, value):
                cause = f"specification {specification} cannot express {item_id[:80]}: {why}"
                raise CodegenError(printable(located(cause, file, line_of(record))))

    def checked() -> Iterator[Record]:
        check(root, None)
        for patient in patients:
            for record in (patient, *tumors_of(patient)):
                check(record, patient._notes.file)
            yield patient

    return checked()


def _beyond(minor: int, item_id: str, item: Item | None, value: str) -> str | None:
    """Why specification 1.`minor` has no place for a value, by appendix A of the standard."""
    if minor >= 4 and len(item_id) > MAX_ID_CHARS:
        return f"from 1.4 on, an id has at most {MAX_ID_CHARS} characters"
    if item and minor < 8 and item.data_type == "dateTime":
        return "the type dateTime came with 1.8. `convert --exclude` can leave the item out"
    if item and minor < 1 and item.allow_unlimited_text and len(value) > item.length:
        return "text beyond an item's length came with 1.1"
    return None
