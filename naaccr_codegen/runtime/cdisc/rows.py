"""A record as readers and writers pass it, with no class of its own."""

from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field, replace

from ..common.findings import Finding, error, quoted
from . import extensions
from .definitions import Dataset, Variable
from .header import Header


@dataclass(kw_only=True, repr=False)
class Extras:
    """All that a record holds beside its variables."""

    extra_items: dict[str, str] = field(default_factory=dict)
    """Values whose ItemOID the dataset does not define, by that OID."""
    repeated_items: list[tuple[str, str]] = field(default_factory=list)
    """The second and later values of an ItemOID that a file gave more than once."""
    extensions: list[str] = field(default_factory=list)
    """Elements other than ItemData, each as XML text that stands alone."""
    extra_attributes: dict[str, str] = field(default_factory=dict)
    """Other attributes of ItemGroupData, keyed by `{namespace}name`."""
    item_extensions: dict[str, str] = field(default_factory=dict)
    """By ItemOID, an ItemData that has more than a value: its XML text, less the value."""

    def _is_extended(self) -> bool:
        return bool(self.extensions or self.extra_attributes or self.item_extensions)


EXTRAS = tuple(Extras.__dataclass_fields__)


@dataclass(slots=True, repr=False)
class Row:
    """One record as plain data. `values` holds the variables that are set, by name."""

    dataset: Dataset
    values: dict[str, str]
    extras: Extras | None = None
    line: int | None = None
    findings: list[Finding] = field(default_factory=list)
    #: The file, or the member of a zip, that it was read from.
    file: str | None = None
    #: Its position in the dataset, from 1.
    number: int | None = None
    #: The file's own text for values that ODM spells otherwise: SAS dates, and exponents.
    spelled: dict[str, str] | None = None

    def add(self, variable: Variable | None, oid: str, value: str) -> bool:
        """Keep a value in its place, or as an extra item. False if it repeats an earlier one."""
        holder = self.values if variable else self.own_extras().extra_items
        key = variable.name if variable else oid
        if key in holder:
            self.own_extras().repeated_items.append((oid, value))
            return False
        holder[key] = value
        return True

    def own_extras(self) -> Extras:
        if self.extras is None:
            self.extras = Extras()
        return self.extras


#: Changes a value before it is typed or checked. An empty result is a missing value.
Clean = Callable[[Variable | None, str], str]
#: Each file's header, its rows, and the findings that belong to no row.
Events = Generator[Header | Row | Finding, None, None]


def placed(findings: Iterable[Finding], row: Row, show_values: bool) -> list[Finding]:
    """The findings with their file and record. A report gets the keys that may be shown."""
    dataset = row.dataset
    details = [("dataset", dataset.name)]
    if show_values or dataset.reference_data:
        keys = (f"{key.name}={row.values.get(key.name, '')}" for key in dataset._keys)
        details.append(("keys", ", ".join(keys)))
    return [
        replace(
            f, line=f.line or row.line, file=row.file, record=row.number, _details=tuple(details)
        )
        for f in findings
    ]


def where(number: int, row: Row) -> str:
    """How a writer names a record: by position, since even a subject's id is not for a log."""
    return f"record {number}" + (f" (read from line {row.line})" if row.line else "")


def unknown_dataset(oid: str) -> Dataset:
    """Stands in for an ItemGroupOID that the define lacks, so that the values are kept."""
    return Dataset(oid, oid, "", {})


def undefined_dataset(dataset: Dataset) -> Finding:
    message = f"the define has no ItemGroupDef with the OID {quoted(dataset.oid)}"
    return error("unknown-dataset", None, message)


def unknown_item(dataset: Dataset, oid: str) -> Finding:
    return error("unknown-item", oid, f"{dataset.name} has no ItemOID {quoted(oid)}")


def duplicate_item(dataset: Dataset, oid: str) -> Finding:
    name = variable.name if (variable := dataset._by_oid.get(oid)) else oid
    return error("duplicate-item", name, f"{name} is given more than once")


def extras_findings(dataset: Dataset, extras: Extras) -> Iterator[Finding]:
    """For a record in memory. A reader finds the same as it goes, with their lines."""
    yield from (unknown_item(dataset, oid) for oid in extras.extra_items)
    yield from (duplicate_item(dataset, oid) for oid, _ in extras.repeated_items)
    yield from extension_findings(extras)


def extension_findings(extras: Extras) -> Iterator[Finding]:
    yield from extensions.attribute_findings("ItemGroupData", extras.extra_attributes)
    for xml in extras.extensions:
        yield from extensions.element_findings("ItemGroupData", xml)
    for xml in extras.item_extensions.values():
        yield from extensions.item_findings(xml)
