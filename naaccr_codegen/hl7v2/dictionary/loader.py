"""Makes definitions of a table's rows. All of a table's faults are reported together."""

import csv
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.naming import field_name
from naaccr_codegen.engine.resources import DICTIONARIES
from naaccr_codegen.hl7v2.dictionary.checks import Fault, faults_of
from naaccr_codegen.hl7v2.dictionary.lookup import BUNDLED
from naaccr_codegen.hl7v2.dictionary.rows import COLUMNS, read_rows
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, quoted
from naaccr_codegen.runtime.hl7v2.definitions import Definition, Part
from naaccr_codegen.runtime.hl7v2.model import PRIMITIVES, base_of

_BUNDLED_FILE = DICTIONARIES / "hl7v2.csv"
_ID = re.compile(r"([A-Z][A-Z0-9]{1,2})(?:([.-])([1-9][0-9]{0,2}))?")
_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")
_FORMS = {
    "length": ("[1-9][0-9]{0,8}", "a whole number above 0"),
    "optionality": ("[ROCBX]", "one of R, O, C, B and X"),
    "table": ("[0-9]{4}", "a number of four digits"),
    "usage": ("RE?|CE?|O|X", "one of R, RE, C, CE, O and X"),
    "repeats": (f"(?i:{'|'.join((*_YES, *_NO))})", "yes or no"),
}
_OWNER_COLUMNS = ("id", "name", "length", "description")
_EXTRAS = ("extra_components", "extra_fields", "extra_repetitions")


@dataclass(frozen=True)
class TypeTable:
    file: InputFile
    #: Types, then segments, each by id: a table may be sorted in any way.
    definitions: tuple[Definition, ...]

    @property
    def composites(self) -> list[Definition]:
        return [each for each in self.definitions if each.parts and not each.is_segment]

    @property
    def segments(self) -> list[Definition]:
        return [each for each in self.definitions if each.parts and each.is_segment]

    @property
    def type_ids(self) -> set[str]:
        return {*PRIMITIVES, *(each.id for each in self.composites)}


def load_table(reference: str, report: Report) -> TypeTable:
    file = InputFile.read(_BUNDLED_FILE if reference == BUNDLED else Path(reference))
    rows: dict[str, dict[str, str]] = {}
    lines: dict[str, int] = {}
    findings = []
    for line, row in read_rows(file, report):
        item = row["id"]
        faults = list(_row_faults(row))
        if item in lines and not faults:
            faults = [Fault(item, f"is on line {lines[item]} already")]
        findings += [fault.finding(file.name, line) for fault in faults]
        rows[item], lines[item] = row, line
    # Each step builds on the one before, whose faults it would only report again.
    _refuse(file, findings)
    _refuse(file, [f.finding(file.name, lines[f.item]) for f in _numbering_faults(rows)])
    definitions = _definitions(rows)
    _refuse(file, [f.finding(file.name, lines.get(f.item)) for f in faults_of(definitions)])
    return TypeTable(file, definitions if reference == BUNDLED else _marked(definitions))


def _marked(definitions: tuple[Definition, ...]) -> tuple[Definition, ...]:
    """With `is_local` on the parts that ask more than the bundled table does."""
    with _BUNDLED_FILE.open(encoding="utf-8", newline="") as file:
        bundled = {row["id"]: _part(row) for row in csv.DictReader(file)}

    def mark(part: Part) -> Part:
        ours = bundled.get(part.id)
        is_stricter = ours is None or part.demand in {"R", "X"} - {ours.demand, ours.optionality}
        return replace(part, is_local=is_stricter or not {*part.rules} <= {*(ours or part).rules})

    return tuple(replace(d, parts=tuple(map(mark, d.parts))) for d in definitions)


def _refuse(file: InputFile, findings: list[Finding]) -> None:
    if findings:
        in_order = sorted(findings, key=lambda finding: finding.line or 0)
        raise CodegenError(f"{file.name} has {counted(len(findings), 'error')}", in_order)


def _row_faults(row: Mapping[str, str]) -> Iterator[Fault]:
    item = row["id"]
    if not (found := _ID.fullmatch(item)):
        yield Fault(quoted(item), "is not an id such as CX, CX.4, PID or PID-3")
        return
    if not _words(row["name"]):
        yield Fault(item, "needs a name with Latin letters or digits")
    for column, (pattern, form) in _FORMS.items():
        if row[column] and not re.fullmatch(pattern, row[column]):
            yield Fault(item, f"has the {column} {quoted(row[column])}, which is not {form}")
    if found[2] and not row["type"]:
        yield Fault(item, "needs a type")
    if not found[2]:
        cells = {**row, "repeats": "" if row["repeats"].lower() in _NO else row["repeats"]}
        for column in (c for c in COLUMNS if cells[c] and c not in _OWNER_COLUMNS):
            yield Fault(item, f"cannot have {column}; that is for components and fields")


def _numbering_faults(rows: Mapping[str, object]) -> Iterator[Fault]:
    for item in rows:
        owner, mark, number = _split(item)
        if not mark:
            continue
        if number > 1 and (before := f"{owner}{mark}{number - 1}") not in rows:
            yield Fault(item, f"needs {before} before it; give an unwanted row the usage X")
        elif number == 1 and owner not in rows:
            yield Fault(item, f"needs a row for {owner}")
        elif number == 1 and mark == "." and f"{owner}-1" in rows:
            yield Fault(item, f"is a component, but {owner}-1 is a field")
        elif number == 1 and mark == "-" and len(owner) != 3:
            yield Fault(item, "is a field, but a segment's id has three characters")


def _split(item: str) -> tuple[str, str, int]:
    owner, mark, number = [*re.split("([.-])", item), "", "0"][:3]
    return owner, mark, int(number)


def _definitions(rows: Mapping[str, Mapping[str, str]]) -> tuple[Definition, ...]:
    parts: dict[str, list[Part]] = defaultdict(list)
    for item in sorted(rows, key=_split):
        owner, mark, _ = _split(item)
        if mark:
            parts[owner].append(_part(rows[item]))
    made = [
        Definition(item, row["name"], _length(row), row["description"], tuple(parts[item]))
        for item, row in rows.items()
        if not _split(item)[1]
    ]
    return tuple(sorted(map(_with_fields, made), key=lambda d: (d.is_segment, d.id)))


def _part(row: Mapping[str, str]) -> Part:
    return Part(
        id=row["id"],
        name=row["name"],
        field=_words(row["name"]),
        type=row["type"],
        length=_length(row),
        optionality=row["optionality"] or "O",
        table=row["table"] or None,
        usage=row["usage"] or None,
        repeats=row["repeats"].lower() in _YES,
        rules=tuple(rule.strip() for rule in row["rules"].split(";") if rule.strip()),
        description=row["description"],
    )


def _length(row: Mapping[str, str]) -> int | None:
    return int(row["length"]) if row["length"] else None


def _words(name: str) -> str:
    """`Mother's Maiden Name` gives mothers_maiden_name, whichever apostrophe it has."""
    plain = re.sub("['\u2019\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    return "_".join(re.findall("[a-z0-9]+", plain.lower()))


def _with_fields(definition: Definition) -> Definition:
    reserved = {*dir(base_of(definition)), *_EXTRAS, "int"}
    parts = (replace(part, field=field_name(part.field, reserved)) for part in definition.parts)
    return replace(definition, parts=tuple(parts))
