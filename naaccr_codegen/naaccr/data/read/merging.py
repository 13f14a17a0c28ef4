"""Gives the patients of several inputs one model and one root."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.thin import thin_like
from naaccr_codegen.naaccr.data.read.dictionaries import Loaded
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.dictionary.combine import merge
from naaccr_codegen.runtime.common.findings import Finding, printable
from naaccr_codegen.runtime.naaccr import dicts
from naaccr_codegen.runtime.naaccr.guard import about_the_file
from naaccr_codegen.runtime.naaccr.headings import Headings
from naaccr_codegen.runtime.naaccr.items import RECORD_TYPES, RECORD_VERSION, Item
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    Root,
    assemble,
    has_extras,
    line_of,
    set_tumors,
    tumors_of,
)

_R = TypeVar("_R", bound=Record)


class Merger:
    """With `mixes_roots`, a root item that the inputs differ in goes with each patient."""

    def __init__(self, headers: Sequence[Header], mixes_roots: bool, options: DataOptions) -> None:
        first = headers[0]
        self.model, self.root = first.loaded.model, first.root
        if len(headers) == 1:
            return
        if not mixes_roots:
            _refuse_differences(headers, _replaced(first.loaded, options))
        self.model = union([header.loaded.model for header in headers])
        values = [header.values() for header in headers]
        self._shared = {k: v for k, v in values[0].items() if all(o.get(k) == v for o in values)}
        stated = {
            k: v
            for k, v in self._shared.items()
            if k != RECORD_VERSION or k in first.root.to_dict()
        }
        self.root = _as(self.model.root, copy.deepcopy(first.root), stated)
        self.root._notes.doubted |= {
            i for header in headers for i in header.root._notes.doubted
        } & stated.keys()
        self._markup = copy.deepcopy(_markup(first.root))
        types = {header.root.record_type for header in headers}
        if types <= set(RECORD_TYPES):
            # The columns are those of the widest record type.
            self.root.record_type = next(kind for kind in RECORD_TYPES if kind in types)
        uris = (
            uri for header in headers for uri in (header.root.user_dictionary_uri or "").split()
        )
        self.root.user_dictionary_uri = " ".join(dict.fromkeys(uris)) or None
        # The latest can express what all of them hold.
        stated_specifications = filter(None, (h.root.specification_version for h in headers))
        self.root.specification_version = max(
            stated_specifications, key=lambda s: (len(s), s), default=None
        )
        self.root.time_generated = None
        columns = [header.root._notes.columns for header in headers]
        joined = dict.fromkeys(column for own in columns for column in own or ())
        self.root._notes.columns = None if None in columns else list(joined)

    def merged(self, header: Header, events: Events) -> Events:
        """One input's events, with its patients as records of the common model."""
        values, model = header.values(), self.model
        own = {k: v for k, v in values.items() if k not in self._shared}
        is_empty = True
        for patient in events:
            if isinstance(patient, Finding):
                yield patient
                continue
            is_empty = False
            if header.loaded.model is not model:
                tumors = [
                    _as(model.tumor, tumor, dicts.flat(tumor)) for tumor in tumors_of(patient)
                ]
                patient = _as(model.patient, patient, dicts.flat(patient))
                set_tumors(patient, tumors)
            if own:
                patient.extra_items = own | patient.extra_items
                patient._notes.doubted |= header.root._notes.doubted & own.keys()
            yield patient
        if is_empty and own.keys() - {"recordType", RECORD_VERSION}:
            message = "this input has no patient, so no row holds its root's items"
            yield Finding("not-written", "error", None, line_of(header.root), message, header.name)
        if header.values() != values or _markup(header.root) not in (self._markup, _markup(Root())):
            message = (
                "this root has extensions or attributes that the first input's lacks, or items "
                "that come after a patient; convert the file on its own to keep them"
            )
            yield Finding("not-written", "error", None, line_of(header.root), message, header.name)


def _markup(root: Root) -> object:
    attributes = {k: v for k, v in root.extra_attributes.items() if not about_the_file(k)}
    return root.repeated_items, root.extensions, attributes


def _as(cls: type[_R], record: Record, values: dict[str, str]) -> _R:
    """A record of another model, with these items and all else that the given one holds."""
    made: _R = assemble(thin_like(cls, record), vars(cls.from_dict(values)), record._notes)
    if has_extras(record):
        made.repeated_items, made.extensions = record.repeated_items, record.extensions
        made.extra_attributes = record.extra_attributes
    return made


def union(models: Sequence[Model]) -> Model:
    """Every item once, as the latest version defines it."""
    distinct = sorted(dict.fromkeys(models), key=lambda m: m.dictionaries.version, reverse=True)
    if len(distinct) == 1:
        return distinct[0]
    items: dict[str, Item] = {}
    for item in (item for model in distinct for item in model.items.values()):
        if known := items.get(item.id):
            # An item that identifies patients in any input stays out of type I.
            types = {*known.record_types, *item.record_types}
            types -= {"I"} if known.identifying or item.identifying else set()
            items[item.id] = replace(
                known, record_types=tuple(t for t in RECORD_TYPES if t in types)
            )
        else:
            items[item.id] = item
    uris = [uri for model in distinct for uri in model.dictionaries.user_uris]
    # A default user dictionary must be named once any other is.
    uris += [uri for model in distinct if uris and (uri := model.dictionaries.default_user_uri)]
    identity = replace(distinct[0].dictionaries, user_uris=tuple(dict.fromkeys(uris)))
    return Model(identity, items.values())


def _replaced(loaded: Loaded, options: DataOptions) -> set[str]:
    """The items that the options leave out or overwrite, in which inputs may differ."""
    model, aliases = loaded.model, loaded.options.aliases
    # An item that only a later input has is no concern here.
    ids = Headings(model, aliases).item_id
    kept = set(map(ids, options.items)) if options.items else set(model.items)
    overwritten = (*options.exclude, *(name for name, _ in options.set))
    kept = (kept - set(map(ids, overwritten))) | {"recordType"}
    return {i for i in model.items if i not in kept or (i == "recordType" and options.record_type)}


def _refuse_differences(headers: Sequence[Header], replaced: set[str]) -> None:
    first, faults = headers[0], []
    for header in headers[1:]:
        one, other = first.values(), header.values()
        differing = sorted({item_id for item_id, _ in one.items() ^ other.items()} - replaced)
        bases = [each.loaded.model.dictionaries for each in (first, header)]
        if bases[0].base_uri != bases[1].base_uri:
            versions = f"is version {bases[1].version}, and {first.name} is {bases[0].version}"
            faults.append(f"{header.name} {versions}; bring them to one version with `migrate`")
        elif differing:
            faults.append(f"{header.name} differs from {first.name} in {', '.join(differing)}")
    if not faults:
        users = {u.file.sha256: u for h in headers for u in h.loaded.dictionaries.dictionaries[1:]}
        clashes: list[Finding] = []
        merge(first.loaded.dictionaries.base, list(users.values()), clashes.append)
        faults = [str(clash) for clash in clashes if clash.severity == "error"]
    if faults:
        advice = (
            "This format has one version and one set of root items. Write a table such as .csv, "
            "which takes them all; `convert` can also --set or --exclude the items, or give a "
            "--record-type"
        )
        more = [f"... and {len(faults) - 10:,} more"] if len(faults) > 10 else []
        raise CodegenError("\n".join([*map(printable, faults[:10]), *more, advice]))
