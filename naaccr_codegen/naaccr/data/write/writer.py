"""The base of every writer of a plan."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Generic, TypeVar

from naaccr_codegen.naaccr.data.common.projection import ALL, Reads
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.items import RECORD_TYPES
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record

_T = TypeVar("_T")


class Writer(ABC, Generic[_T]):
    """The end of a plan. Its attributes are settled when it is made, as those of a step are."""

    #: The items that it takes from records.
    reads: Reads = ALL
    #: Whether it takes all other values from Arrow.
    is_columnar = False
    needs_tumors = True
    is_xml = False
    #: Where the output goes, if that is a path.
    target: Path | None = None

    @abstractmethod
    def write(self, shape: Shape, events: Events) -> _T: ...


def patients_in(events: Events, report: Report) -> Iterator[Record]:
    """The patients, with each finding reported on the way."""
    with closing(events):
        for event in events:
            if isinstance(event, Finding):
                report(event)
            else:
                yield event


def about(source: Path, report: Report) -> Report:
    """Adds the file to the findings that do not know theirs."""
    return lambda finding: report(finding if finding.file else replace(finding, file=str(source)))


def columnar_reads(cases: Cases, record_type: str | None) -> Reads:
    """The items that a writer of Arrow must find in records. `record_type` is the option."""
    of_output = _ids(cases.model, record_type or cases.root.record_type)
    for _, loaded, root, _ in cases.headers:
        # Such an item may contradict a tumor's, which only the whole record shows.
        if root.extra_items or root.repeated_items:
            return ALL
        # Each of these needs a column of its own once it turns up.
        if not record_type and _ids(loaded.model, root.record_type) - of_output:
            return ALL
    return frozenset()


def _ids(model: Model, record_type: str | None) -> set[str]:
    return {item.id for item in model.columns(record_type if record_type in RECORD_TYPES else None)}
