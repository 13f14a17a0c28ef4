"""What every writer watches: errors, identifiers in a type I file, and values left behind."""

import copy
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..common.errors import Report, WriteError, refuse_errors, warn
from ..common.findings import Finding, Severity
from ..common.tablewriter import CellError
from .cases import on_case
from .extensions import extension_findings
from .items import ROOT
from .model import Model
from .records import Record, Root, line_of

_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"


def about_the_file(attribute: str) -> bool:
    """Whether an attribute is no part of the data, as with xsi:schemaLocation."""
    return attribute in (f"{_XSI}schemaLocation", f"{_XSI}noNamespaceSchemaLocation")


class Guard:
    """Checks what a writer writes. With `check`, a fault raises WriteError.

    Without it, `report` gets every lost value; if there is no `report`, each item warns once.
    With `may_be_empty`, a table without rows is an answer, and loses nothing.
    """

    def __init__(
        self,
        model: Model,
        root: Root,
        check: bool,
        report: Report | None = None,
        may_be_empty: bool = False,
    ) -> None:
        model.parent_of(root, ROOT)
        self.model = model
        self.check = check
        #: The root as it was at the start. A reader may still add to the original.
        self.root = copy.deepcopy(root)
        self._live_root = root
        self._report = report
        self._may_be_empty = may_be_empty
        self._reported: set[tuple[str, str | None, str]] = set()
        self._record: Record = root
        self._tumor: Record | None = None
        #: The patients so far.
        self.count = 0

    def next_patient(self, patient: Record) -> None:
        self._record, self._tumor = patient, None
        self.count += 1

    def at(self, record: Record) -> None:
        """Note which of the patient's records is being written."""
        self._tumor = record if isinstance(record, self.model.tumor) else None

    def _finding(self, code: str, severity: Severity, item_id: str | None, message: str) -> Finding:
        record = self._record
        line = line_of(self._tumor or record)
        finding = Finding(code, severity, item_id, line, message, record._notes.file)
        return (
            finding
            if record is self._live_root
            else on_case(self.model, finding, record, self._tumor)
        )

    @property
    def _where(self) -> str:
        # The position, since even a patient's number is not for a log.
        if self._record is self._live_root:
            return "the root"
        line = line_of(self._record)
        return f"patient {self.count}" + (f" (read from line {line})" if line else "")

    def refuse(self, findings: Iterable[Finding]) -> None:
        refuse_errors(findings, self._where)

    def impossible(self, finding: Finding) -> WriteError:
        """The error for a value that the format cannot hold."""
        return WriteError([finding], self._where)

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Say which patient a cell belongs to that the format cannot hold."""
        try:
            yield
        except CellError as error:
            raise WriteError(error.findings, self._where) from None

    def writing(self, item_id: str) -> None:
        """Note an item that goes into the file unchecked."""
        item = self.model.items.get(item_id)
        if self.root.record_type == "I" and (item is None or item.identifying):
            kind = "identifies patients" if item else "is unknown and may identify patients"
            self._refuse_or_warn(
                "wrong-record-type", item_id, f"{item_id} {kind}, yet is in a type I file"
            )

    def writing_extension(self, xml: str, parent: str) -> None:
        """Warn of misplaced content in a type I file: a misspelt Tumor tag may hold names."""
        if not self.check and self.root.record_type == "I" and any(extension_findings(xml, parent)):
            message = "misplaced content may identify patients, yet is in a type I file"
            self._refuse_or_warn("wrong-record-type", None, message)

    def lost(self, item_id: str | None, message: str) -> None:
        if self._report and not self.check:
            self._report(self._finding("not-written", "error", item_id, message))
        else:
            self._refuse_or_warn("not-written", item_id, message)

    def lost_markup(self, record: Record, parent: str) -> None:
        """For a format that holds items alone."""
        if record.extensions:
            self.lost(None, f"only XML can hold the extensions of {parent}")
        if any(not about_the_file(name) for name in record.extra_attributes):
            self.lost(None, f"only XML can hold the extra attributes of {parent}")

    def _refuse_or_warn(self, code: str, item_id: str | None, message: str) -> None:
        if self.check:
            self.refuse([self._finding(code, "error", item_id, message)])
        if (code, item_id, message) not in self._reported:
            self._reported.add((code, item_id, message))
            (self._report or warn)(self._finding(code, "warning", item_id, message))

    def finish_rows(self) -> None:
        """`finish`, for a format that repeats the root in its rows."""
        if not (self.count or self._may_be_empty) and self.root.to_dict().keys() - {"recordType"}:
            self.lost(None, "a table without rows cannot hold the root's items")
        self.finish()

    def finish(self) -> None:
        """Account for root content that turned up after the root was written."""
        self._record = live = self._live_root
        self._tumor = None
        for name in sorted(live._notes.differs_later):
            self.lost(name, f"the members of the zip file differ in {name}; one file holds one")
        before = self.root.to_dict()
        for item_id in sorted(live.to_dict().keys() - before.keys()):
            self.lost(item_id, f"the root item {item_id} came after the first patient")
        if (live.extensions, live.repeated_items) != (
            self.root.extensions,
            self.root.repeated_items,
        ):
            self.lost(None, "content of the root came after the first patient")
