"""What a check reports."""

from dataclasses import KW_ONLY, dataclass, field, fields, replace
from typing import Any, Literal

Severity = Literal["error", "warning"]

_SHOWN_CHARS = 60
# The fields that say which case a finding is about, and what text calls them.
_CASE = {
    "patient": "patient",
    "tumor": "tumor",
    "patient_id": "id",
    "message_number": "message",
    "control_id": "control id",
    "record": "record",
}


@dataclass(frozen=True, slots=True)
class Finding:
    """One fault. `line` and `file` are None for an object that was checked in memory."""

    code: str
    severity: Severity
    item: str | None
    line: int | None
    message: str
    file: str | None = None
    _: KW_ONLY
    #: NAACCR: the patient's position in the file, and the tumor's in the patient, from 1.
    patient: int | None = None
    tumor: int | None = None
    patient_id: str | None = None
    #: HL7: the message's position in the file, from 1, and its MSH-10.
    message_number: int | None = None
    control_id: str | None = None
    #: CDISC: the record's position in its dataset, from 1.
    record: int | None = None
    #: Further columns for a report, by heading.
    _details: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)
    #: The item's number, where the dictionary gives it one.
    _item_number: int | None = field(default=None, compare=False, repr=False)
    #: Of an unknown item: the id of the item whose number it has.
    _meant: str | None = field(default=None, compare=False, repr=False)
    #: If the message quotes the value: the same message without it.
    _without_value: str | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        named = ((word, getattr(self, name)) for name, word in _CASE.items())
        case = ", ".join(f"{word} {str(value)[:_SHOWN_CHARS]}" for word, value in named if value)
        text = f"{self.severity} {self.code}: {self.message}" + (f" [{case}]" if case else "")
        return printable(located(text, self.file, self.line))

    def to_dict(self) -> dict[str, str | int | None]:
        """The form that `--format json` prints."""
        return {
            "file": self.file,
            "line": self.line,
            "severity": self.severity,
            "code": self.code,
            "item": self.item,
            "message": self.message,
            **{name: getattr(self, name) for name in _CASE},
        }


def _set_state(finding: Finding, state: list[object]) -> None:
    # Pickles of release 0.1.0 lack the later fields.
    for at, each in enumerate(fields(finding)):
        object.__setattr__(finding, each.name, state[at] if at < len(state) else each.default)


# In the class's body, Python 3.10's `dataclass` would overwrite it.
Finding.__setstate__ = _set_state  # type: ignore[attr-defined]


class _Draft:
    __slots__ = Finding.__slots__


def draft_of(finding: Finding) -> Any:
    """A copy to change, and then to freeze with `finished`. `replace` takes five times as long."""
    new: Any = _Draft()
    new.code, new.severity, new.item = finding.code, finding.severity, finding.item
    new.line, new.message, new.file = finding.line, finding.message, finding.file
    new.patient, new.tumor, new.patient_id = finding.patient, finding.tumor, finding.patient_id
    new.message_number, new.control_id = finding.message_number, finding.control_id
    new.record, new._details = finding.record, finding._details
    new._item_number, new._meant = finding._item_number, finding._meant
    new._without_value = finding._without_value
    return new


def finished(draft: Any) -> Finding:
    draft.__class__ = Finding
    finding: Finding = draft
    return finding


def error(code: str, item: str | None, message: str) -> Finding:
    """A finding that has no place yet."""
    return Finding(code, "error", item, None, message)


def warning(code: str, item: str | None, message: str) -> Finding:
    return Finding(code, "warning", item, None, message)


def without_value(finding: Finding) -> Finding:
    """The finding as it may be shown if its value might belong to another item."""
    return replace(finding, message=finding._without_value or finding.message)


def located(text: str, *place: str | int | None) -> str:
    """Put `file:line:column: ` before the text, as far as those are known."""
    prefix = ":".join(str(part) for part in place if part is not None)
    return f"{prefix}: {text}" if prefix else text


def printable(text: str) -> str:
    """Spell out control characters, so that a file's text cannot forge lines on a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def quoted(value: str) -> str:
    """A value as a message shows it: in quotes, and cut if it is long."""
    return repr(value[:_SHOWN_CHARS]) + ("..." if len(value) > _SHOWN_CHARS else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
