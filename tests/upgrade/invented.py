"""Invents a pair of dictionaries with every kind of change, a map, and data for them."""

import random
from dataclasses import dataclass, replace
from xml.sax.saxutils import escape

from tests.data_commands.helpers import patient, tumor
from tests.support import NAMESPACE, data_xml, item, item_def, write_dictionary

ROOT, PATIENT, TUMOR = "NaaccrData", "Patient", "Tumor"
CODES = ["1", "2", "a", "A", "o'k", ":x", "5%", "\\", "$(a)", "${b}", "é", "\U0001f600", "1 1"]
DATES = [
    *("2024", "202403", "20240301", "2024030109", "202403010930", "20240301093060"),
    *("1799", "202413", "20240300", "20240332", "2024030124", "202403010960", "2024 3", "x"),
]
DATE_TIMES = [
    *("2024", "2024-03", "2024-03-01", "2024-03-01T09:30", "2024-03-01T09:30:59"),
    *("2024-03-01T09", "0000-03-01T09:30", "2024-13-01T09:30", "2024-03-01t09:30", "2024-3"),
    "2024-03-01T09:30:00Z",
]


@dataclass(frozen=True)
class Definition:
    id: str
    number: int
    parent: str = TUMOR
    length: int = 5
    type: str = "text"
    unlimited: bool = False

    def xml(self):
        more = {"allowUnlimitedText": "true" if self.unlimited else None, "dataType": self.type}
        name = f"Item {self.number}: 100% :own"
        return item_def(
            self.id,
            self.number,
            length=self.length,
            parentXmlElement=self.parent,
            naaccrName=name,
            **more,
        )


ALWAYS = [
    Definition("recordType", 10, ROOT, 1),
    Definition("naaccrRecordVersion", 50, ROOT, 3, "digits"),
]


class Pair:
    """`old` and `new` are definitions, and `links` the rows of the map."""

    def __init__(self, seed):
        self.random = draw = random.Random(seed)
        #: Whether the data may have values that a database cannot take along.
        self.is_awkward = seed % 3 == 0
        self.offset = draw.choice([None, "-05:00", "Z"])
        self.old, self.new, self.links, self.values = list(ALWAYS), list(ALWAYS), [], {}
        #: The old items whose values must agree within a patient, and within the file.
        self.of_patient, self.of_file = set(), set()
        own_id = Definition("patientIdNumber", 20, PATIENT, 8)
        self._add(own_id, replace(own_id, length=draw.choice([8, 9])), ["00000001"])
        changes = [getattr(self, name) for name in sorted(vars(Pair)) if name[:7] == "change_"]
        for at, change in enumerate(draw.sample(changes, len(changes)), 1):
            if draw.random() < 0.8:
                change(Definition(f"item{at}", 100 * at, draw.choice([PATIENT, TUMOR, TUMOR])))
        draw.shuffle(self.new)

    def _add(self, was, now, values=CODES):
        self.old += [was] if was else []
        self.new += [now] if now else []
        if was:
            self.values[was.id] = values
            self._goes(was, now or was)

    def _goes(self, was, now):
        if now.parent == ROOT:
            self.of_file.add(was.id)
        elif now.parent == PATIENT:
            self.of_patient.add(was.id)

    def _other(self, one, name="Next"):
        level = self.random.choice([PATIENT, TUMOR])
        return replace(one, id=one.id + name, number=one.number + len(name), parent=level)

    def _link(self, was, now, takes_all=None):
        self._goes(was, now)
        for code in self.random.sample(CODES, 6):
            self.links.append((was.id, now.id, code, self.random.choice(CODES)))
        if self.random.random() < 0.4 if takes_all is None else takes_all:
            self.links.append((was.id, now.id, "", ""))

    def change_nothing(self, one):
        self._add(one, one)

    def change_add(self, one):
        self._add(None, one)

    def change_retire(self, one):
        self._add(one, None)

    def change_rename(self, one):
        self._add(one, replace(one, id=f"{one.id}Renamed", length=self.random.choice([5, 6])))

    def change_case(self, one):
        """A new item that differs from an old one in case alone takes its column's name."""
        self._add(one, self.random.choice([one, None]))
        self._add(None, replace(one, id=one.id.replace("item", "iTem"), number=one.number - 1))

    def change_widen(self, one):
        self._add(one, replace(one, length=40))

    def change_narrow(self, one):
        was = replace(one, unlimited=self.random.random() < 0.5)
        self._add(was, replace(one, length=3), CODES if self.is_awkward else CODES[:8])

    def change_move_up(self, one):
        self._add(replace(one, parent=TUMOR), replace(one, parent=PATIENT))

    def change_move_down(self, one):
        self._add(replace(one, parent=PATIENT), replace(one, parent=TUMOR))

    def change_move_from_root(self, one):
        self._add(replace(one, parent=ROOT), one)

    def change_move_to_root(self, one):
        self._add(one, replace(one, parent=ROOT))

    def change_to_date_time(self, one):
        was = replace(one, type=self.random.choice(["date", "text"]), length=20)
        now = replace(one, type="dateTime", length=25, parent=self.random.choice([PATIENT, TUMOR]))
        self._add(was, now, DATES + DATE_TIMES)

    def change_to_date(self, one):
        values = DATE_TIMES if self.is_awkward else [*DATE_TIMES[:3], "2024-3"]
        was = replace(one, type="dateTime", length=25)
        self._add(was, replace(one, type="date", length=8), values)

    def change_date_time_stays(self, one):
        self._add(*[replace(one, type="dateTime", length=25)] * 2, DATE_TIMES + DATES)

    def change_recode(self, one):
        self._add(one, one)
        self._link(one, one)

    def change_succeed(self, one):
        self._add(one, None)
        self._add(None, now := self._other(one))
        self._link(one, now)

    def change_swap(self, one):
        other = self._other(one)
        for was, now in ((one, other), (other, one)):
            self._add(was, was)
            self._link(was, now, takes_all=True)

    def change_merge(self, one):
        other = self._other(one)
        self._add(one, one, ["1", "2"] if self.is_awkward else ["1"])
        self._add(other, None, ["1"])
        self._goes(other, one)
        self.links.append((other.id, one.id, "", ""))

    def cases(self):
        """The root's values, and pairs of a patient's and its tumors'."""
        draw = self.random
        of_file = {each: draw.choice(self.values[each]) for each in sorted(self.of_file)}

        def record(level, fixed):
            ids = [each.id for each in self.old[len(ALWAYS) :] if each.parent == level]
            drawn = {i: fixed.get(i) or draw.choice(self.values[i]) for i in ids}
            return {i: v for i, v in drawn.items() if i in of_file or draw.random() < 0.8}

        patients = []
        for _ in range(25):
            fixed = {each: draw.choice(self.values[each]) for each in sorted(self.of_patient)}
            is_odd = self.is_awkward and draw.random() < 0.05
            fixed = of_file if is_odd else fixed | of_file
            size = draw.choice([0, 2]) if is_odd else draw.randint(1, 3)
            patients.append((record(PATIENT, fixed), [record(TUMOR, fixed) for _ in range(size)]))
        return {"recordType": "A", "naaccrRecordVersion": "700", **record(ROOT, {})}, patients

    def save(self, folder):
        """Write old.xml, new.xml, map.csv and data.xml."""
        for name, version, definitions in (("old", 700, self.old), ("new", 710, self.new)):
            save_base(folder / f"{name}.xml", version, definitions)
        rows = ["old id,new id,old code,new code", *map(",".join, self.links)]
        (folder / "map.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
        root, patients = self.cases()
        body = _items(root) + "\n".join(
            patient(_items(own), *map(tumor, map(_items, tumors))) for own, tumors in patients
        )
        (folder / "data.xml").write_text(data_xml(body, uri=uri_of(700)), encoding="utf-8")


def uri_of(version):
    return f"{NAMESPACE}-test/naaccr-dictionary-{version}.xml"


def save_base(path, version, definitions):
    given = {"dictionaryUri": uri_of(version), "naaccrVersion": version}
    return write_dictionary(path, *(each.xml() for each in definitions), **given)


def _items(values):
    return "".join(item(item_id, escape(value)) for item_id, value in values.items())
