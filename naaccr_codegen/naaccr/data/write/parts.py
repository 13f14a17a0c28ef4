"""Writes the parts of `--split-by` and `--split-every`: all of them, or none."""

import copy
from collections.abc import Collection, Iterable
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.part_paths import PartPaths
from naaccr_codegen.engine.replacing import refuse_overwriting, replacing
from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.common.spool import Spool
from naaccr_codegen.naaccr.data.steps.split import part_of, split_item
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.naaccr.data.write.file import FileWriter
from naaccr_codegen.runtime.common.findings import counted
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION, ROOT
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    has_extras,
)


class PartsWriter(FileWriter):
    """Writes each part in turn, once all patients have been read."""

    def __post_init__(self) -> None:
        super().__post_init__()
        target, options = self.path, self.options
        if options.split_by and options.split_every:
            raise CodegenError("give either --split-by or --split-every, not both")
        self._paths = PartPaths(target, "OUT", options.note)
        if options.append:
            flag = "--replace" if options.replace else "--append"
            raise CodegenError(f"{flag} adds to one database, so it cannot go with splitting")
        self._item = split_item(self.cases, options)
        # Patients wait on disk, so they must be whole.
        self.reads, self.is_columnar = ALL, False

    def _write_all(self, to: Destination, shape: Shape, patients: Iterable[Record]) -> str:
        folder = self._paths.folder
        with replacing() as files:
            files.make_folder(folder)
            with Spool(to.model, folder / "spool") as spool:
                keys: dict[str, None] = {}
                for patient in patients:
                    keys[key := part_of(patient)] = None
                    spool.add(key, patient)
                targets = self._targets(keys)
                for key, group in zip(keys, spool.groups(), strict=True):
                    self._check_target(to, key, target := targets[key])
                    place, report = files.place_for(target), files.naming_targets(to.report)
                    part = to._replace(path=place, report=report)
                    try:
                        self._write_part(part, shape, key, group)
                    except OSError as error:
                        error.filename = str(target)
                        raise
        self._paths.note_older_files([*files.targets, *to.sources])
        return f"{counted(len(keys), 'part')}, {to.path}"

    def _targets(self, keys: Collection[str]) -> dict[str, Path]:
        if self._item:
            return self._paths.of_values(self._item.id, keys)
        return {key: self._paths.named(key.zfill(len(str(len(keys))))) for key in keys}

    def _check_target(self, to: Destination, key: str, target: Path) -> None:
        item = self._item
        is_other_version = (
            item and item.id == RECORD_VERSION and key != to.model.dictionaries.version
        )
        if is_other_version and not self.kind.mixes_roots:
            raise CodegenError(
                f"{target} would follow the dictionary of another version. Split into tables "
                "such as .csv, and then convert each of those"
            )
        refuse_overwriting(target, *to.sources)

    def _write_part(
        self, to: Destination, shape: Shape, key: str, patients: Iterable[Record]
    ) -> None:
        item, root = self._item, copy.deepcopy(to.root)
        is_replaced = item and item.id == "recordType" and to.options.record_type
        is_of_root = item and item.parent == ROOT and shape.keeps(item.id) and not is_replaced
        if item and is_of_root and (key or root._notes.columns is not None):
            setattr(root, item.field, key or None)
            patients = (_without(patient, item.id) for patient in patients)
        self._write_file(to._replace(root=root), patients)


def _without(patient: Record, item_id: str) -> Record:
    """The patient without its row's own value of a root item, which the part's root now has."""
    if has_extras(patient):
        patient.extra_items.pop(item_id, None)
    return patient
