"""Writes the parts of `--split-by` and `--split-every`: all of them, or none."""

import copy
import glob
from collections.abc import Collection, Iterable
from itertools import takewhile
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.naming import FileNames
from naaccr_codegen.engine.replacing import refuse_overwriting, replacing
from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.common.spool import Spool
from naaccr_codegen.naaccr.data.steps.split import part_of, split_item
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.naaccr.data.write.file import FileWriter
from naaccr_codegen.runtime.common.findings import (
    counted,
    printable,
    quoted,
)
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION, ROOT
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    has_extras,
)

_MARK = "{}"


class PartsWriter(FileWriter):
    """Writes each part in turn, once all patients have been read."""

    def __post_init__(self) -> None:
        super().__post_init__()
        target, options = self.path, self.options
        if options.split_by and options.split_every:
            raise CodegenError("give either --split-by or --split-every, not both")
        if _MARK not in str(target):
            raise CodegenError(f"{target}: OUT must hold {_MARK}, which each part's name replaces")
        if options.append:
            raise CodegenError("--append adds to one database, so it cannot go with splitting")
        self._item = split_item(self.cases, options)
        # Patients wait on disk, so they must be whole.
        self.reads, self.is_columnar = ALL, False

    def _write_all(self, to: Destination, shape: Shape, patients: Iterable[Record]) -> str:
        folder = Path(*takewhile(lambda part: _MARK not in part, to.path.parts))
        with replacing() as files:
            files.make_folder(folder)
            with Spool(to.model, folder / "spool") as spool:
                keys: dict[str, None] = {}
                for patient in patients:
                    keys[key := part_of(patient)] = None
                    spool.add(key, patient)
                names = self._names(keys)
                for key, group in zip(keys, spool.groups(), strict=True):
                    target = self._target_of(to, key, names[key])
                    place, report = files.place_for(target), files.naming_targets(to.report)
                    part = to._replace(path=place, report=report)
                    try:
                        self._write_part(part, shape, key, group)
                    except OSError as error:
                        error.filename = str(target)
                        raise
        _note_older_files(to, files.targets)
        return f"{counted(len(keys), 'part')}, {to.path}"

    def _names(self, keys: Collection[str]) -> dict[str, str]:
        if self._item is None:
            return {key: key.zfill(len(str(len(keys)))) for key in keys}
        names = FileNames()
        # Sorted, so that a value's name does not depend on the order of the input.
        return {key: names.of(key) for key in sorted(keys, key=lambda k: (not k.isalnum(), k))}

    def _target_of(self, to: Destination, key: str, name: str) -> Path:
        item, target = self._item, Path(str(to.path).replace(_MARK, name))
        if item and key and name != key:
            to.options.note(printable(f"{item.id} {quoted(key)} is in {target}"))
        is_other_version = (
            item and item.id == RECORD_VERSION and key != to.model.dictionaries.version
        )
        if is_other_version and not self.kind.mixes_roots:
            raise CodegenError(
                f"{target} would follow the dictionary of another version. Split into tables "
                "such as .csv, and then convert each of those"
            )
        refuse_overwriting(target, *to.sources)
        return target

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


def _note_older_files(to: Destination, written: Iterable[Path]) -> None:
    pattern = glob.escape(str(to.path)).replace(_MARK, "*")
    if older := set(map(Path, glob.glob(pattern))) - set(written) - set(to.sources):  # noqa: PTH207
        size = counted(len(older), "other file")
        to.options.note(printable(f"left {size} with such a name as it was, such as {min(older)}"))


def _without(patient: Record, item_id: str) -> Record:
    """The patient without its row's own value of a root item, which the part's root now has."""
    if has_extras(patient):
        patient.extra_items.pop(item_id, None)
    return patient
