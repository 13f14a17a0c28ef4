"""Makes NAACCR data again of the folder that `export` wrote. Its define is all that is needed."""

import re
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import chain
from pathlib import Path

from naaccr_codegen.cdisc.data import read
from naaccr_codegen.cdisc.data.bridge import layout
from naaccr_codegen.cdisc.data.bridge.layout import EXTRAS, PATIENTS, PATSEQ, TUMORS
from naaccr_codegen.cdisc.dictionary import lookup
from naaccr_codegen.cdisc.dictionary.loader import load_define
from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.naaccr.data.convert import write_cases
from naaccr_codegen.naaccr.data.read.cases import made_cases
from naaccr_codegen.naaccr.data.write.formats import target_format
from naaccr_codegen.naaccr.dictionary.model import LATEST_SPECIFICATION, keyed_model
from naaccr_codegen.runtime.cdisc.extensions import XSI, is_schema_hint
from naaccr_codegen.runtime.cdisc.header import Header, has_extensions
from naaccr_codegen.runtime.cdisc.rows import Row
from naaccr_codegen.runtime.cdisc.writer import FORMATS
from naaccr_codegen.runtime.common.errors import ReadError, Report
from naaccr_codegen.runtime.common.findings import Finding, error, quoted
from naaccr_codegen.runtime.naaccr.builder import Builder, ReadOptions
from naaccr_codegen.runtime.naaccr.fixed_layout import has_layout
from naaccr_codegen.runtime.naaccr.header import ATTRIBUTE_FIELDS, header_findings
from naaccr_codegen.runtime.naaccr.items import PATIENT, RECORD_TYPES, ROOT, TUMOR
from naaccr_codegen.runtime.naaccr.model import DictionaryIdentity, Model
from naaccr_codegen.runtime.naaccr.records import Record, Root, add_tumor

# The NAACCR rules judge the values, so these would be said twice.
_ON_VALUES = ("too-long", "blank-value", "bad-character", "unknown-item", "duplicate-item")
_Key = tuple[int, int]
_ROOT_KEY = 0, 0


def restore(path: Path, source: Path, target: Path, options: DataOptions, report: Report) -> str:
    """`path` is the define, and `source` is that or its folder."""
    define = load_define(lookup.read_define(path), report)
    refuse_overwriting(target, path, *_files(define).values())
    kind = target_format(target, options.to)
    model = _model(define)
    if kind.name == "fixed" and not _has_whole_layout(define, model, options.record_type):
        raise CodegenError(
            f"{path} holds no whole fixed-width layout of this record type, as after --items or "
            "from version 21 on; convert to XML first, and then that file"
        )
    if options.dictionary or options.user_dictionaries or options.codes or options.aliases:
        options.note(f"{path.name} describes the items, so no other dictionary was used")
    pending: list[Finding] = []

    def patients(on_finding: Report) -> Iterator[Record]:
        for patient in chain(reader.patients(), [None]):
            for finding in pending:
                on_finding(finding)
            pending.clear()
            if patient:
                yield patient

    with ExitStack() as stack:
        reader = _Reader(define, path.parent, model, options, pending.append, stack)
        return write_cases(
            made_cases(source, model, reader.root, patients), kind, target, options, report
        )


def _files(define: Define) -> dict[str, Path]:
    """The files that the define links to, or else those of the format that is there."""
    folder, linked = Path(define.file.name).parent, layout.linked_files(define)
    forms = sorted(map(layout.file_names, FORMATS), key=lambda names: names[PATIENTS] not in linked)
    found = next((names for names in forms if (folder / names[PATIENTS]).exists()), forms[0])
    return {oid: folder / name for oid, name in found.items()}


def _has_whole_layout(define: Define, model: Model, record_type: str | None) -> bool:
    """Whether the define has every item of the record type's fixed-width layout."""
    own = define.aliases[PATIENTS].get("recordType", "A")
    covered = "".join(RECORD_TYPES).partition(own)[2]
    return has_layout(model) and record_type in (None, own, *covered)


def _model(define: Define) -> Model:
    given = define.aliases[PATIENTS]
    dictionaries = DictionaryIdentity(
        given["baseDictionaryUri"],
        given.get("naaccrVersion", ""),
        given.get("specificationVersion", LATEST_SPECIFICATION),
        tuple(given.get("userDictionaryUri", "").split()),
    )
    items = (
        layout.item_of(variable, define.aliases.get(variable.oid, {}))
        for oid in (PATIENTS, TUMORS)
        for variable in define.study.datasets[oid].variables.values()
    )
    return keyed_model(dictionaries, filter(None, items))


class _File:
    """One dataset's rows in the order of their keys, with the next one in view."""

    def __init__(self, define: Define, oid: str, options: DataOptions, report: Report) -> None:
        self.name = str(_files(define)[oid])
        self._study, self._oid, self._options, self._report = define.study, oid, options, report
        self._rows = self._read()
        self.next = next(self._rows, None)

    def close(self) -> None:
        self._rows.close()

    def take(self) -> Row:
        assert self.next
        row, self.next = self.next[1], next(self._rows, None)
        return row

    def note_shift(self, row: Row, record: Record) -> bool:
        """Whether a record's row may not fit its columns. XML names each value, and always fits."""
        if is_shifted := not self.name.endswith(".xml") and read.is_shifted(row):
            record._notes.shifted_line, record._notes.file = row.line or 1, self.name
        return is_shifted

    def refuse_orphan(self, before: _Key | None = None) -> None:
        if self.next and (before is None or self.next[0] < before):
            raise ReadError(self.name, self.next[1].line, "no record above has these keys")

    def _read(self) -> Generator[tuple[_Key, Row], None, None]:
        if self._oid not in self._study.datasets:
            return
        last, header = _ROOT_KEY, Header()
        with closing(read.data_events(self._study, Path(self.name), self._options)) as events:
            for event in events:
                if isinstance(event, Header):
                    header = event
                    if not self._belongs(event):
                        cause = (
                            "its PriorFileOID or fileOID says that it belongs to another define.xml"
                        )
                        raise ReadError(self.name, None, cause)
                elif isinstance(event, Finding):
                    self._report(event)
                else:
                    key = self._key(event)
                    # The root's extras come last, since a file may hold them anywhere.
                    if self._oid != EXTRAS or key != _ROOT_KEY:
                        if key < last or (key == last and self._oid != EXTRAS):
                            cause = "the records must be sorted by their keys, and none given twice"
                            raise ReadError(self.name, event.line, cause)
                        last = key
                    yield key, event
        if has_extensions(header):
            self._lost(None)

    def _belongs(self, header: Header) -> bool:
        """Dataset-JSON has no PriorFileOID, but the fileOID that is written starts with it."""
        own = re.match(r"NAACCR\.[-0-9a-f]{36}", header.file_oid or "")
        return (header.prior_file_oid or (own and own[0])) in (None, self._study.file_oid)

    def _key(self, row: Row) -> _Key:
        if row.dataset.oid != self._oid:
            cause = f"this record is of {quoted(row.dataset.oid)}, not {self._oid}"
            raise ReadError(self.name, row.line, cause)
        numbers = []
        for name in layout.KEYS:
            text = row.values.pop(name, None)
            is_needed = self._oid == TUMORS or (self._oid, name) == (PATIENTS, PATSEQ)
            if (text or is_needed) and not re.fullmatch("0*[1-9][0-9]{0,17}", text or ""):
                raise ReadError(self.name, row.line, f"{name} must be a whole number from 1 up")
            numbers.append(int(text or 0))
        for finding in row.findings:
            if finding.code not in _ON_VALUES or self._oid == EXTRAS:
                self._report(finding)
        if row.extras and row.extras._is_extended():
            self._lost(row.line)
        return numbers[0], numbers[1]

    def _lost(self, line: int | None) -> None:
        message = "NAACCR data has no place for an extension of Dataset-XML"
        self._report(Finding("not-written", "warning", None, line, message, self.name))


class _Reader:
    """Joins the three files as they stream."""

    def __init__(
        self,
        define: Define,
        folder: Path,
        model: Model,
        options: DataOptions,
        report: Report,
        stack: ExitStack,
    ) -> None:
        def opened(oid: str, on_finding: Report = report) -> _File:
            return stack.enter_context(closing(_File(define, oid, options, on_finding)))

        self._model, self._report = model, report
        self._builder = Builder(
            model, str(folder), ReadOptions(options.show_values, pad=options.pad)
        )
        self._patients, self._tumors, self._extras = map(opened, (PATIENTS, TUMORS, EXTRAS))
        given = define.aliases[PATIENTS]
        self.root: Root = model.root()
        for name, field in ATTRIBUTE_FIELDS.items():
            setattr(self.root, field, given.get(name))
        self.root.extra_attributes = {k: v for k, v in given.items() if is_schema_hint(k)}
        self.root._notes.prefixes = {XSI: "xsi"}
        self._builder.record_type = self.root.record_type
        for finding in header_findings(model, self.root):
            report(replace(finding, file=define.file.name))
        self._of_root: dict[str, str] = {}
        if first := self._patients.next:
            self._of_root = self._root_values(first[1])
            for pair in self._of_root.items():
                self._add(self.root, ROOT, *pair, self._patients, first[1])
        ahead = opened(EXTRAS, lambda finding: None)
        while ahead.next:
            if ahead.next[0] == _ROOT_KEY:
                self._add_extra(self.root, ROOT, ahead.take())
            else:
                ahead.take()

    def _root_values(self, row: Row) -> dict[str, str]:
        items = self._model.items
        return {k: v for k, v in row.values.items() if k in items and items[k].parent == ROOT}

    def patients(self) -> Iterator[Record]:
        tumors = self._tumors
        while self._patients.next:
            key, row = self._patients.next
            of_root = self._root_values(row)
            row.values = {k: v for k, v in row.values.items() if k not in of_root}
            patient = self._record(PATIENT, self._patients)
            self._keep_disagreement(patient, of_root, row)
            tumors.refuse_orphan(key)
            while tumors.next and tumors.next[0][0] == key[0]:
                add_tumor(patient, tumor := self._record(TUMOR, tumors))
                if line := tumor._notes.shifted_line:
                    patient._notes.shifted_line, patient._notes.file = line, tumors.name
            yield patient
        tumors.refuse_orphan()
        self._pass_root_extras()
        self._extras.refuse_orphan()

    def _keep_disagreement(self, patient: Record, of_root: dict[str, str], row: Row) -> None:
        for item_id in self._of_root | of_root if of_root != self._of_root else ():
            if self._of_root.get(item_id) != of_root.get(item_id):
                if item_id in of_root:
                    patient.extra_items[item_id] = of_root[item_id]
                message = f"{item_id} is one value for the whole file, but differs from the first"
                self._report_at(error("bad-structure", item_id, message), self._patients, row)

    def _pass_root_extras(self) -> None:
        while self._extras.next and self._extras.next[0] == _ROOT_KEY:
            self._extras.take()

    def _record(self, parent: str, file: _File) -> Record:
        assert file.next
        key, row = file.next[0], file.take()
        record = self._builder.new(parent, row.line or 0)
        file.note_shift(row, record)
        pairs = list(row.values.items())
        if row.extras:
            known = row.dataset._by_oid
            others = (*row.extras.extra_items.items(), *row.extras.repeated_items)
            pairs += [(known[oid].name if oid in known else oid, value) for oid, value in others]
        for pair in pairs:
            self._add(record, parent, *pair, file, row)
        extras = self._extras
        self._pass_root_extras()
        while extras.next and extras.next[0] == key:
            self._add_extra(record, parent, extras.take())
            self._pass_root_extras()
        extras.refuse_orphan(key)
        return record

    def _add(
        self, record: Record, parent: str, item_id: str, value: str, file: _File, row: Row
    ) -> None:
        found = self._builder.add(record, parent, item_id, value)
        if file.note_shift(row, record):
            found = self._builder.doubted(record, item_id, found)
        for finding in found:
            self._report_at(finding, file, row)

    def _report_at(self, finding: Finding, file: _File, row: Row) -> None:
        self._report(replace(finding, file=file.name, line=row.line))

    def _add_extra(self, record: Record, parent: str, row: Row) -> None:
        kind, name, value = (
            row.values.get(n, "") for n in (layout.KIND, layout.NAME, layout.VALUE)
        )
        if kind == layout.ITEM:
            self._add(record, parent, name, value, self._extras, row)
        elif kind == layout.EXTENSION:
            record.extensions.append(value)
        elif kind == layout.ATTRIBUTE:
            record.extra_attributes[name] = value
        else:
            cause = f"KIND must be {layout.ITEM}, {layout.EXTENSION} or {layout.ATTRIBUTE}"
            raise ReadError(self._extras.name, row.line, cause)
