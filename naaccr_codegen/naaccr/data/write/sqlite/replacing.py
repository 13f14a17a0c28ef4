"""`--replace`: puts tumors in the place of the stored ones that have their keys."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain, islice

from naaccr_codegen.naaccr.data.common.spool import Spool
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.naaccr.data.write.sqlite.keys import Key, Stored, StoredKeys
from naaccr_codegen.naaccr.data.write.sqlite.levels import Level
from naaccr_codegen.naaccr.data.write.sqlite.rows import Rows
from naaccr_codegen.runtime.common.findings import counted
from naaccr_codegen.runtime.naaccr.cases import PATIENT_ID, may_hold_strays
from naaccr_codegen.runtime.naaccr.records import Record, tumors_of
from naaccr_codegen.runtime.naaccr.retyped import padded

# Each record type has the items of those with a lower rank.
_RANKS = {"I": 0, "C": 1, "A": 2, "M": 2}
_MOST_NAMED = 10
#: The item that it is about, and the reason why a tumor has no sure place.
_Doubt = tuple[str | None, str]
_SHIFTED: _Doubt = None, "some of the patient's values may belong to other items"


class Replacer:
    """A tumor whose key is in doubt is reported, and is neither added nor put in any place."""

    def __init__(self, to: Destination, rows: Rows, keys: StoredKeys) -> None:
        self._to, self._rows, self._keys = to, rows, keys
        #: How many tumors of the data have each key. Those of type M are counted apart.
        self._counts: Counter[bytes] = Counter()
        #: By its key, a digest of each patient's row that the data has filled.
        self._written: dict[int, bytes] = {}
        self._done: Counter[str] = Counter()
        self._cleared: Counter[str] = Counter()
        self._personal = {PATIENT_ID, *(i.id for i in to.model.items.values() if i.identifying)}
        #: The keys of the patients whose other tumors are now under another name.
        self._renamed: dict[int, None] = {}

    def write(self, patients: Iterable[Record]) -> None:
        # All keys must be known before the first is used, so the patients wait on disk.
        to = self._to
        with Spool(to.model, to.path) as others, Spool(to.model, to.path) as modified:
            for patient in patients:
                above = self._rows.above(patient) | patient.to_dict()
                is_modified = above.get("recordType") == "M"
                for tumor in tumors_of(patient):
                    key = self._keys.key_in(above | tumor.to_dict())
                    self._counts[self._counted_as(key, is_modified)] += 1
                (modified if is_modified else others).add(None, patient)
            # A modified record is the later one, whatever the order of the inputs.
            for spool in (others, modified):
                self._written.clear()
                for patient in chain.from_iterable(spool.groups()):
                    self._write(patient)

    def _counted_as(self, key: Key, is_modified: bool) -> bytes:
        return self._keys.digest(key) + b"M" * is_modified

    def _write(self, patient: Record) -> None:
        rows, keys = self._rows, self._keys
        own, tumors = rows.case(patient)
        record_type = own.get("recordType")
        content = keys.digest(tuple(chain(*sorted(own.items()))))
        if not tumors:
            rows.guard.lost(None, "the patient has no tumor, and so no key; it is left out")
        shifted = _SHIFTED if may_hold_strays(patient) else None
        found: list[tuple[Record, Key, dict[str, str], Stored | None, Stored | None]] = []
        for tumor, values in zip(tumors_of(patient), tumors, strict=True):
            rows.guard.at(tumor)
            key = keys.key_in(own | values)
            stored = keys.find(key) if all(key) else []
            near = stored[0] if stored else keys.patient_of(key)
            # Patients with one id that differ are never joined.
            if near and self._written.get(near.patient_key, content) != content:
                near = None
            doubt = shifted or self._doubt(key, record_type, stored, near)
            if doubt := doubt or (self._erasure(record_type, stored, near) if near else None):
                rows.guard.lost(doubt[0], f"{doubt[1]}, so the tumor is left out")
                self._done["left out"] += 1
            elif record_type != "M" and self._counts[self._counted_as(key, True)]:
                self._done["superseded"] += 1
            else:
                found.append((tumor, key, values, stored[0] if stored else None, near))
        patient_keys = list(dict.fromkeys(near.patient_key for *_, near in found if near))
        rows.guard.at(patient)
        for patient_key in patient_keys:
            changed = self._replace(rows.patients, patient_key, own)
            named = sum(1 for *_, old, _ in found if old and old.patient_key == patient_key)
            if self._personal.intersection(changed) and rows.tumors.count(patient_key) > named:
                self._renamed[patient_key] = None
        for tumor, key, values, old, near in found:
            if old:
                rows.guard.at(tumor)
                self._replace(rows.tumors, old.tumor_key, values)
            else:
                patient_keys = patient_keys or [rows.add_patient(own)]
                home = near.patient_key if near else patient_keys[0]
                keys.add(key, Stored(rows.add_tumor(home, values), home, record_type))
            self._done["replaced" if old else "added"] += 1
        self._written.update(dict.fromkeys(patient_keys, content))

    def _replace(self, level: Level, key: int, values: Mapping[str, str]) -> list[str]:
        """Returns the ids of the items that got another value."""
        done = level.replace(key, values)
        self._cleared.update(done.cleared)
        for item_id in done.refused:
            cause = "the dictionaries do not know this column here, so its stored value stays"
            self._rows.guard.lost(item_id, cause)
        return done.changed

    def _doubt(
        self, key: Key, record_type: str | None, stored: list[Stored], near: Stored | None
    ) -> _Doubt | None:
        unset = [item_id for item_id, value in zip(self._keys.ids, key, strict=True) if not value]
        if unset:
            advice = "which --set can give or --key leave out"
            return unset[0], f"the key lacks {' and '.join(unset)}, {advice}"
        if (count := self._counts[self._counted_as(key, record_type == "M")]) > 1:
            return None, f"{count:,} tumors of the data have this key"
        if stored[1:]:
            return None, "the database has this key more than once"
        if stored and not near:
            return None, "the data has this tumor's stored patient twice, with different items"
        items = map(self._to.model.items.__getitem__, self._keys.ids)
        tidy = tuple(padded(item, value.strip()) for item, value in zip(items, key, strict=True))
        if not stored and tidy != key and (self._keys.find(tidy) or self._keys.patient_of(tidy)):
            return None, "the key is a stored one but for zeros or spaces; see --pad and --trim"
        return None

    def _erasure(
        self, record_type: str | None, stored: list[Stored], near: Stored
    ) -> _Doubt | None:
        """Whether the stored case has more than the new record's type can hold."""
        rank, kind = _RANKS.get(record_type or "A", 2), f"record type {near.record_type}"
        if near.record_type in _RANKS:
            is_fuller = _RANKS[near.record_type] > rank
        else:
            # The database states no type, so its values must tell.
            rows, items, kind = self._rows, self._to.model.items, "a fuller record type"
            of_tumor = (i for old in stored for i in rows.tumors.held(old.tumor_key))
            held = chain(rows.patients.held(near.patient_key), of_tumor)
            is_fuller = rank < 2 and any(record_type not in items[i].record_types for i in held)
        cause = f"the stored case is of {kind}, whose names or texts type {record_type} would erase"
        return ("recordType", cause) if is_fuller else None

    def notes(self) -> Iterator[str]:
        done = self._done
        text = f"replaced {counted(done['replaced'], 'tumor')}, and added {done['added']:,}"
        yield text + (f"; left out {done['left out']:,}" if done["left out"] else "")
        if count := done["superseded"]:
            yield f"passed over {counted(count, 'tumor')} of which the data also has an M record"
        if renamed := self._renamed:
            yield (
                f"{counted(len(renamed), 'stored patient')} with other tumors got another id, name "
                f"or identifier; check that each is one person: patient_key {_some(renamed)}"
            )
        if cleared := self._cleared:
            named = _some([f"{i} {count:,}" for i, count in cleared.most_common()])
            size = counted(cleared.total(), "stored value")
            yield f"cleared {size} that the new records lack: {named}"


def _some(names: Collection[object]) -> str:
    more = " and more" * (len(names) > _MOST_NAMED)
    return ", ".join(map(str, islice(names, _MOST_NAMED))) + more
