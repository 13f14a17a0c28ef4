"""Writes NAACCR data of any format as a folder of datasets with their define.xml."""

import uuid
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from naaccr_codegen.cdisc.data.bridge import layout
from naaccr_codegen.cdisc.data.bridge.layout import EXTRAS, PATIENTS, PATSEQ, TUMORS, TUMSEQ
from naaccr_codegen.cdisc.dictionary import lookup
from naaccr_codegen.cdisc.dictionary.loader import load_define
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import suffix_of
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.render import environment
from naaccr_codegen.engine.replacing import refuse_overwriting, replacing
from naaccr_codegen.engine.resources import TEMPLATES
from naaccr_codegen.engine.version import VERSION
from naaccr_codegen.naaccr.data.convert import convert_files
from naaccr_codegen.naaccr.data.write.destination import Destination, OutputFormat
from naaccr_codegen.runtime.cdisc.definitions import Study, Variable, by_name
from naaccr_codegen.runtime.cdisc.extensions import is_schema_hint
from naaccr_codegen.runtime.cdisc.header import Header, now
from naaccr_codegen.runtime.cdisc.rows import Row
from naaccr_codegen.runtime.cdisc.writer import FORMATS, Writer
from naaccr_codegen.runtime.common.atomic import open_output
from naaccr_codegen.runtime.common.errors import ReadError, Report
from naaccr_codegen.runtime.common.findings import counted
from naaccr_codegen.runtime.naaccr.fixed_layout import slots
from naaccr_codegen.runtime.naaccr.items import RECORD_TYPES, Item
from naaccr_codegen.runtime.naaccr.records import Record, fields_of, has_extras, tumors_of


def export(sources: Sequence[Path], folder: Path, options: DataOptions, report: Report) -> str:
    form = "xml" if options.to == "dataset-xml" else options.to
    if form not in FORMATS:
        raise CodegenError(
            f"{form} is not written; registry data goes out as dataset-xml, json, ndjson or dsjc"
        )
    kind = OutputFormat(str(options.to), (), partial(_write, sources, form), is_xml=form == "xml")
    return convert_files(sources, folder, options, report, kind)


def _write(sources: Sequence[Path], form: str, to: Destination, patients: Iterable[Record]) -> None:
    folder, model, root = to.path, to.model, to.root
    names = layout.file_names(form)
    earlier = _earlier_files(folder, names.values(), sources)
    items = model.columns(root.record_type if root.record_type in RECORD_TYPES else None)
    if to.columns:
        items = [model.items[item_id] for item_id in to.columns]
    with replacing() as replacement:
        with ExitStack() as files:
            output = _Output(to, form, files, items, lambda n: replacement.place_behind(folder / n))
            for number, patient in enumerate(patients, 1):
                output.patient(number, patient)
            counts = output.finish()
        for name in set(earlier) - {names[oid] for oid in counts}:
            replacement.delete(folder / name)
    if extras := counts.get(EXTRAS):
        to.options.note(f"{names[EXTRAS]} holds {counted(extras, 'value')} that no variable fits")


def _earlier_files(folder: Path, names: Iterable[str], sources: Sequence[Path]) -> list[str]:
    """The data files of an earlier export. Refuses a folder where another file is in the way."""
    is_file = suffix_of(folder)[1:] in FORMATS or folder.suffix.lower() in (".gz", ".zip")
    if (is_file or folder.exists()) and not folder.is_dir():
        raise CodegenError(f"{folder}: registry data becomes several files, so name a folder")
    paths = [folder / name for name in (lookup.DEFINE, *names)]
    for path in paths:
        refuse_overwriting(path, *sources)
    ours = []
    with suppress(ReadError, CodegenError):
        define = load_define(lookup.read_define(paths[0]), lambda finding: None)
        if layout.is_registry_define(define):
            ours = [lookup.DEFINE, *layout.linked_files(define)]
    for path in paths:
        if path.exists() and path.name not in ours:
            raise CodegenError(f"{path} is not from an earlier conversion; name another folder")
    return ours[1:]


class _Output:
    """The files of an export. `place` says where to write the file of a name."""

    def __init__(
        self,
        to: Destination,
        form: str,
        files: ExitStack,
        items: list[Item],
        place: Callable[[str], Path],
    ) -> None:
        model, root = self._model, self._root = to.model, to.root
        self._to, self._form, self._files = to, form, files
        self._names, self._place = layout.file_names(form), place
        self._items = {item.id: item for item in items if item.id not in layout.KEYS}
        self._datasets = layout.datasets(items)
        # A FileOID of its own, so that the files of two conversions cannot be mixed unnoticed.
        version = f"MDV.NAACCR.{model.dictionaries.version}"
        self._study = Study("NAACCR", version, f"NAACCR.{uuid.uuid4()}", self._datasets)
        self._header = Header(
            creation_date_time=now(), source_system="naaccr-codegen", source_system_version=VERSION
        )
        self._writers: dict[str, Writer] = {}
        self._unlimited = {item.id for item in items if item.allow_unlimited_text}
        # A part of a fixed-width layout would give short records, so it is all or nothing.
        placed = {slot.item.id for slot in slots(model, root.record_type)}
        self._with_columns = placed if placed <= self._items.keys() else set()
        self._longest: Counter[str] = Counter()
        self._of_root = {k: v for k, v in _fields(root).items() if k in self._items}
        for oid in (PATIENTS, TUMORS):
            self._open(oid)

    def _open(self, oid: str) -> None:
        # The Length of an unlimited text is known only at the end, and stands in the define.
        own = self._datasets[oid].variables.values()
        variables = (replace(v, length=None) if v.name in self._unlimited else v for v in own)
        dataset = replace(self._datasets[oid], variables=by_name(*variables))
        path, report = self._place(self._names[oid]), self._to.report
        self._writers[oid] = Writer(
            self._study, dataset, self._header, path, self._form, report, self._files
        )

    def _write(self, oid: str, values: dict[str, str]) -> None:
        if oid not in self._writers:
            self._open(oid)
        dataset = self._datasets[oid]
        for name in values if oid == EXTRAS else self._unlimited.intersection(values):
            key = dataset.variables[name].oid
            self._longest[key] = max(self._longest[key], len(values[name]))
        self._writers[oid].write(Row(dataset, values))

    def patient(self, number: int, patient: Record) -> None:
        keys = {PATSEQ: str(number)}
        self._record(PATIENTS, keys, patient, self._of_root)
        for at, tumor in enumerate(tumors_of(patient), 1):
            self._record(TUMORS, keys | {TUMSEQ: str(at)}, tumor, {})

    def _record(
        self, oid: str, keys: dict[str, str], record: Record, above: dict[str, str]
    ) -> None:
        values = _fields(record)
        unplaced = {k: values.pop(k) for k in sorted(values.keys() - self._items.keys())}
        self._write(oid, keys | above | values)
        if unplaced or has_extras(record):
            self._extras(keys, record, unplaced, record.extra_attributes)

    def _extras(
        self,
        keys: dict[str, str],
        record: Record,
        unplaced: Mapping[str, str],
        attributes: Mapping[str, str],
    ) -> None:
        items = (*unplaced.items(), *record.extra_items.items(), *record.repeated_items)
        for kind, name, value in (
            *((layout.ITEM, *pair) for pair in items),
            *((layout.EXTENSION, "", xml) for xml in record.extensions),
            *((layout.ATTRIBUTE, *pair) for pair in attributes.items()),
        ):
            self._write(EXTRAS, keys | {layout.KIND: kind, layout.NAME: name, layout.VALUE: value})

    def finish(self) -> dict[str, int]:
        """Returns the number of records of each dataset. The root is whole only now."""
        root = self._root
        placed = {"recordType", *(self._of_root if self._writers[PATIENTS].count else ())}
        unplaced = {k: v for k, v in _fields(root).items() if k not in placed}
        attributes = {k: v for k, v in root.extra_attributes.items() if not is_schema_hint(k)}
        self._extras({}, root, unplaced, attributes)
        for writer in self._writers.values():
            writer.finish()
        stream = self._files.enter_context(open_output(self._place(lookup.DEFINE)))
        stream.write(self._define().encode())
        return {oid: writer.count for oid, writer in self._writers.items()}

    def _define(self) -> str:
        datasets = [self._datasets[oid] for oid in self._writers]
        variables = {v.oid: v for dataset in datasets for v in dataset.variables.values()}
        template = environment(TEMPLATES / "cdisc").get_template("_registry_define.xml.jinja")
        return template.render(
            study=self._study,
            header=self._header,
            version=self._model.dictionaries.version,
            datasets=datasets,
            files=self._names,
            structures=layout.STRUCTURES,
            dataset_aliases={PATIENTS: self._root_aliases()},
            item_defs=list(map(self._item_def, variables.values())),
        )

    def _item_def(self, variable: Variable) -> tuple[Variable, int, str, Mapping[str, object]]:
        length = max(variable.length or 1, self._longest[variable.oid])
        if not variable.oid.startswith("IT."):
            return variable, length, variable.name, {}
        item = self._items[variable.name]
        aliases = layout.item_aliases(item, item.id in self._with_columns)
        return variable, length, layout.sas_name(item.number), aliases

    def _root_aliases(self) -> dict[str, object]:
        root, known = self._root, self._model.dictionaries
        uris = dict.fromkeys([*(root.user_dictionary_uri or "").split(), *known.user_uris])
        return {
            "baseDictionaryUri": root.base_dictionary_uri or known.base_uri,
            "userDictionaryUri": " ".join(uris) or None,
            "naaccrVersion": known.version,
            "recordType": root.record_type,
            "specificationVersion": root.specification_version or known.specification,
            "timeGenerated": root.time_generated,
            **{k: v for k, v in root.extra_attributes.items() if is_schema_hint(k)},
        }


def _fields(record: Record) -> dict[str, str]:
    """The record's set fields by naaccrId, without its `extra_items`."""
    items = record._items
    return {items[field].id: value for field, value in fields_of(record).items() if field in items}
