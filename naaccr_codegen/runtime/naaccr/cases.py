"""Says which case each finding is about, and warns of patient ids that recur."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import lru_cache

from ..common.findings import Finding, counted, draft_of, finished
from .builder import ReadOptions
from .ids import IdSet
from .model import Model
from .reader import Events
from .records import Record, Root, line_of, tumors_of

PATIENT_ID = "patientIdNumber"
# What a hospital finds a case by, beside the patient's id.
_OF_TUMOR = ("tumorRecordNumber", "reportingFacility", "accessionNumberHosp")
CASE_ITEMS = (PATIENT_ID, *_OF_TUMOR)
_Details = tuple[tuple[str, str], ...]


def value_of(model: Model, record: Record, item_id: str) -> str | None:
    item = model.items.get(item_id)
    return vars(record).get(item.field) if item else None


def may_hold_strays(patient: Record) -> bool:
    """Whether a name may stand in the place of a code, as in a row that does not fit."""
    return bool(
        patient._notes.shifted_line or any(r._notes.doubted for r in (patient, *tumors_of(patient)))
    )


def name_case(model: Model, patient: Record, show_values: bool = False) -> None:
    """Replace the findings of a patient and of its tumors with ones that name their case."""
    found = patient.findings
    named = with_case(model, patient, found, show_values)
    by_id = dict(zip(map(id, found), named, strict=True))
    for tumor in tumors_of(patient):
        if tumor._notes.findings:
            tumor.findings[:] = [by_id.get(id(finding), finding) for finding in tumor.findings]
    found[:] = named


def with_case(
    model: Model,
    patient: Record,
    findings: Sequence[Finding],
    show_values: bool = False,
    about: Record | None = None,
) -> list[Finding]:
    """Copies of findings on a patient or its tumors, with their positions and ids.

    A finding is on the tumor that holds it, unless all are `about` one.
    """
    is_shown = show_values or not may_hold_strays(patient)
    fields = _shown_fields(model, show_values) if is_shown else ()
    owners: dict[int, tuple[int | None, _Details]] = {}
    patient_id, of_tumors = None, []
    for item_id, field in fields:
        if item_id == PATIENT_ID and (value := vars(patient).get(field)):
            patient_id = str(value)
    for number, tumor in enumerate(tumors_of(patient), 1):
        values = vars(tumor)
        details = tuple([(i, str(values[f])) for i, f in fields if values.get(f)])
        of_tumors.append(details)
        for finding in findings if tumor is about else tumor._notes.findings:
            owners[id(finding)] = tumor._notes.position or number, details
    of_patient, position, named = None, patient._notes.position, []
    for finding in findings:
        if (owner := owners.get(id(finding))) is None:
            owner = of_patient = of_patient or (None, _shared(of_tumors))
        draft = draft_of(finding)
        draft.patient, draft.patient_id = position, patient_id
        draft.tumor, draft._details = owner[0], owner[1] + finding._details
        named.append(finished(draft))
    return named


@lru_cache(16)
def _shown_fields(model: Model, show_values: bool) -> tuple[tuple[str, str], ...]:
    items = (model.items[item_id] for item_id in CASE_ITEMS if item_id in model.items)
    return tuple((item.id, item.field) for item in items if show_values or not item.identifying)


def _shared(of_tumors: list[_Details]) -> _Details:
    """A finding on the patient goes to a facility only if it has all of the tumors."""
    if len(of_tumors) == 1:
        return tuple([pair for pair in of_tumors[0] if pair[0] != _OF_TUMOR[0]])
    given = dict(pair for own in of_tumors for pair in own if pair[0] != _OF_TUMOR[0])
    return tuple((i, v) for i, v in given.items() if all(dict(o).get(i, v) == v for o in of_tumors))


def on_case(
    model: Model, finding: Finding, patient: Record, tumor: Record | None = None
) -> Finding:
    """A new finding on a patient that has been read, or on one of its tumors, with its case."""
    (named,) = with_case(model, patient, [finding])
    return named if tumor is None else replace(named, tumor=tumor._notes.position)


def with_cases(model: Model, events: Events, options: ReadOptions, file: str) -> Events:
    """One file's events, with its patients numbered and their findings naming them."""
    repeats = _Repeats(model, file)
    count = 0
    with closing(events):
        for event in events:
            if isinstance(event, Root):
                repeats.has_rows = event._notes.columns is not None
            elif not isinstance(event, Finding):
                notes = event._notes
                notes.position = count = count + 1
                notes.file = file
                for at, tumor in enumerate(tumors_of(event), 1):
                    tumor._notes.position = at
                if not options.group:
                    repeats.check(event)
                if notes.findings:
                    name_case(model, event, options.show_values)
            yield event
    yield from repeats.in_all()


def disagreement(one: Mapping[str, str], other: Mapping[str, str]) -> str:
    """The items in which two patients with one id differ."""
    differing = sorted({item_id for item_id, _ in one.items() ^ other.items()})
    return ", ".join(item_id[:80] for item_id in differing[:10]) or "a blank or a root item"


def repeated(patient: Record, message: str) -> Finding:
    line, file = line_of(patient), patient._notes.file
    return Finding("repeated-patient", "warning", PATIENT_ID, line, message, file)


class _Repeats:
    """Rows get a warning each. XML gets one in all, since its senders do repeat patients."""

    def __init__(self, model: Model, file: str) -> None:
        self.has_rows = False
        self._field = model.items[PATIENT_ID].field if PATIENT_ID in model.items else ""
        self._file = file
        self._seen = IdSet()
        self._before: dict[str, str] = {}
        self._count = 0
        self._first_line: int | None = None

    def check(self, patient: Record) -> None:
        patient_id = vars(patient).get(self._field)
        recurs = patient_id is not None and self._seen.add(patient_id)
        if not self.has_rows:
            if recurs:
                self._count += 1
                self._first_line = self._first_line or line_of(patient)
            return
        before, self._before = self._before, patient.to_dict()
        if not recurs:
            return
        if before.get(PATIENT_ID) == patient_id:
            why = f"the row above has this id, but differs in {disagreement(before, self._before)}"
            message = f"{why}, so the two are read as different patients"
        else:
            message = (
                "an earlier row has this id, but other patients stand between, so the two are "
                "read as different patients; sort by patientIdNumber, or give --group"
            )
        patient.findings.append(repeated(patient, message))

    def in_all(self) -> Iterator[Finding]:
        if self._count:
            message = (
                f"{counted(self._count, 'patient')} with the patientIdNumber of an earlier one, "
                "the first on this line; each is read on its own, unless --group joins them"
            )
            line = self._first_line
            yield Finding("repeated-patient", "warning", PATIENT_ID, line, message, self._file)
