"""Seeded synthetic patients that are valid for any dictionary.

Valid means the dictionary's rules, and any code lists. The codes are drawn at random and mean
nothing clinically.
"""

import datetime
import itertools
import random
import string
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.naaccr.data.write.file import Written, write_data
from naaccr_codegen.naaccr.data.write.formats import target_format
from naaccr_codegen.naaccr.dictionary.combine import load_base_set
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.naaccr.codes import Range
from naaccr_codegen.runtime.naaccr.items import PATIENT, ROOT, TUMOR, Item
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.records import Record, Root, add_tumor

# How many items a record has on average, as in real abstracts.
_DENSITY = {ROOT: 10, PATIENT: 20, TUMOR: 80}
_PRESENCE = 0.9
_ALWAYS = frozenset(
    {
        *("recordType", "naaccrRecordVersion", "patientIdNumber", "nameLast", "nameFirst"),
        *("dateOfBirth", "tumorRecordNumber", "primarySite", "dateOfDiagnosis", "ageAtDiagnosis"),
    }
)
_ALPHABETS = {"alpha": string.ascii_uppercase, "mixed": string.digits + "ABCX"}
_SYLLABLES = [consonant + vowel for consonant in "BDKLMNRSTVZ" for vowel in "AEIOU"]
_WORDS = (
    *("biopsy", "left", "right", "margin", "clear", "node", "negative", "positive", "lesion"),
    *("no", "evidence", "of", "invasion", "scan", "shows", "grade", "follow-up", "planned"),
)
_DATES = ("date", "dateTime")
_CODE_CHARS = 15
_SENTENCE_CHARS = 100


@dataclass
class _Case:
    """The facts that the values of one record must agree on."""

    number: int
    born: datetime.date
    diagnosed: datetime.date
    tumor: int = 0


_Draw = Callable[[_Case], str]


def write_sample(
    request: Request,
    target: Path,
    count: int,
    record_type: str,
    seed: int,
    report: Report,
    progress: Callable[[int], None] | None = None,
) -> Written:
    kind = target_format(target)
    found = load_base_set(request, report)
    refuse_overwriting(target, *(dictionary.file.name for dictionary in found.dictionaries))
    model = found.model()
    sampler = Sampler(model, record_type, seed, {i for user in found.users for i in user.lines})

    def patients() -> Iterator[Record]:
        for patient in sampler.patients(count):
            yield patient
            if progress:
                progress(1)

    written = Written()
    write_data(
        kind,
        Destination(target, model, sampler.root(), DataOptions(), report),
        written.counting(patients()),
    )
    return written


class Sampler:
    def __init__(
        self, model: Model, record_type: str, seed: int, favour: Collection[str] = ()
    ) -> None:
        """`favour` names items to use whatever the density, such as a registry's own."""
        self._model = model
        self._record_type = record_type
        # Seeded with text, since Random takes 1 and -1 for the same seed.
        self._random = random.Random(str(seed))
        self._draws: dict[str, list[tuple[Item, _Draw]]] = {}
        for parent, density in _DENSITY.items():
            items = [i for i in model.columns(record_type) if i.parent == parent]
            chosen = {i.id for i in items if i.id in _ALWAYS or i.id in favour}
            others = [i.id for i in items if i.id not in chosen]
            room = max(0, round(density / _PRESENCE) - len(chosen & _ALWAYS))
            chosen.update(self._random.sample(others, min(room, len(others))))
            self._draws[parent] = [(i, self._drawer(i)) for i in items if i.id in chosen]

    def root(self) -> Root:
        root = self._model.root.from_dict(self._values(ROOT, self._case(0)))
        root.record_type = self._record_type
        return root

    def patients(self, count: int) -> Iterator[Record]:
        for number in range(1, count + 1):
            case = self._case(number)
            patient = self._model.patient.from_dict(self._values(PATIENT, case))
            for case.tumor in range(1, self._random.choices((1, 2, 3), (94, 5, 1))[0] + 1):
                add_tumor(patient, self._model.tumor.from_dict(self._values(TUMOR, case)))
            yield patient

    def _case(self, number: int) -> _Case:
        diagnosed = self._after(datetime.date(2010, 1, 1), 5000)
        age = datetime.timedelta(self._random.randrange(20 * 365, 90 * 365))
        return _Case(number, diagnosed - age, diagnosed)

    def _values(self, parent: str, case: _Case) -> dict[str, str]:
        values = {}
        for item, draw in self._draws[parent]:
            if item.id in _ALWAYS or self._random.random() < _PRESENCE:
                value = draw(case)
                # A dictionary can define what no value fits, such as a date of length 2.
                if not self._model.value_findings(item, value):
                    values[item.id] = value
        return values

    def _drawer(self, item: Item) -> _Draw:
        known = self._known(item)
        # The other known items must agree with the rest of their record.
        if (not known or item.id == "primarySite") and (listed := self._listed(item)):
            return listed
        if known:
            return known
        if item.data_type in _DATES:
            return lambda case: self._date(item, self._after(case.diagnosed, 365))
        if item.data_type == "text" and item.length > _CODE_CHARS:
            if item.length >= _SENTENCE_CHARS:
                return lambda _: self._sentence(item.length)
            if item.identifying:
                return lambda _: self._name()[: item.length]
            return self._one_of([self._name()[: item.length] for _ in range(12)])
        if item.identifying and item.length > 4:
            return lambda _: self._code(item)
        return self._one_of([self._code(item) for _ in range(self._random.randint(2, 8))])

    def _known(self, item: Item) -> _Draw | None:
        def padded(number: int) -> str:
            return str(number).zfill(item.length)

        def age(case: _Case) -> int:
            born, day = case.born, case.diagnosed
            return day.year - born.year - ((day.month, day.day) < (born.month, born.day))

        known: dict[str, _Draw] = {
            "recordType": lambda _: self._record_type,
            "naaccrRecordVersion": lambda _: self._model.dictionaries.version,
            "patientIdNumber": lambda case: padded(case.number),
            "tumorRecordNumber": lambda case: padded(case.tumor),
            "dateOfBirth": lambda case: self._date(item, case.born),
            "dateOfDiagnosis": lambda case: self._date(item, case.diagnosed),
            "ageAtDiagnosis": lambda case: padded(age(case)),
            "primarySite": lambda _: f"C{self._random.randrange(81):02}9",
            # No social security number starts with 000.
            "socialSecurityNumber": lambda case: padded(case.number % 10**6),
        }
        return known.get(item.id)

    def _listed(self, item: Item) -> _Draw | None:
        """Draw any code or range of the item's list, all equally often."""
        codes = item.codes
        # A partial list of such an item has only the words for an unknown name, id or date.
        is_open = item.identifying or item.length > _CODE_CHARS or item.data_type in _DATES
        if codes is None or (is_open and not codes.complete):
            return None
        # A list may hold codes of earlier versions, which no longer fit the item.
        fitting = [code for code in codes.codes if not self._model.value_findings(item, code)]
        spans = filter(None, map(Range.parse, codes.tables()["ranges"]))
        entries: list[str | Range] = [*fitting, *spans]

        def draw(_: _Case) -> str:
            entry = self._random.choice(entries)
            return entry if isinstance(entry, str) else self._within(entry)

        return draw if entries else None

    def _within(self, span: Range) -> str:
        """A value of the range, with the leading zeros and the decimals that its ends have."""
        places = max(len(end.partition(".")[2]) for end in (span.low, span.high))
        low, high = (int(Decimal(end).scaleb(places)) for end in (span.low, span.high))
        width = len(span.low.partition(".")[0])
        digits = str(self._random.randint(low, high)).zfill(width + places)
        return span.letters + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)

    def _one_of(self, codes: list[str]) -> _Draw:
        weights = list(itertools.accumulate(1 / rank**2 for rank in range(1, len(codes) + 1)))
        return lambda _: self._random.choices(codes, cum_weights=weights)[0]

    def _code(self, item: Item) -> str:
        alphabet = _ALPHABETS.get(item.data_type, string.digits)
        size = min(item.length, 4) if item.data_type == "numeric" else item.length
        code = "".join(self._random.choices(alphabet, k=size))
        return f"{int(code[:-2])}.{code[-1]}" if item.data_type == "numeric" and size > 2 else code

    def _after(self, day: datetime.date, days: int) -> datetime.date:
        return day + datetime.timedelta(self._random.randrange(days))

    def _date(self, item: Item, day: datetime.date) -> str:
        if item.data_type == "dateTime":
            text = f"{day}T{self._random.randrange(24):02}:{self._random.randrange(60):02}:00-05:00"
            sizes: tuple[int, ...] = (25, 10, 7)
        else:
            text, sizes = day.strftime("%Y%m%d"), (8, 6)
        return text[: next((size for size in sizes if size <= item.length), 4)]

    def _name(self) -> str:
        return "".join(self._random.choices(_SYLLABLES, k=5))

    def _sentence(self, limit: int) -> str:
        words = self._random.choices(_WORDS, k=self._random.randint(3, 20))
        return " ".join(words)[:limit].strip().capitalize()
