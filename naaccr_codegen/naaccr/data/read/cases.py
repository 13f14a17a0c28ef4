"""The reader of a plan: patients from any source, with all that is known before the first."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.common.projection import Projection
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, Root

#: Applies the steps that an input has to itself. Its events start with its root.
InputCheck = Callable[[Events], Events]


class Cases(NamedTuple):
    #: The file that a writer's findings are about, unless a patient knows its own.
    source: Path
    model: Model
    root: Root
    #: Gives the patients once, each after its findings. It takes a check for each header.
    events: Callable[[Projection, Sequence[InputCheck]], Events]
    aliases: Mapping[str, str] = MappingProxyType({})
    #: One for each file, sheet or member of a zip. Cases that were made of other data have none.
    headers: Sequence[Header] = ()
    #: Gives its remarks, once all has been read.
    notes: Callable[[], Iterable[Note]] = tuple
    #: The models that `model` is the union of, if no headers tell them.
    merged: Sequence[Model] = ()

    @property
    def models(self) -> list[Model]:
        """The distinct models of the inputs."""
        own = [header.loaded.model for header in self.headers] or self.merged or [self.model]
        return list(dict.fromkeys(own))


def made_cases(
    source: Path, model: Model, root: Root, patients: Callable[[Report], Iterator[Record]]
) -> Cases:
    """Cases of whole records. `patients` reports the findings on each before it gives that one."""

    def events(projection: Projection, checks: Sequence[InputCheck]) -> Events:
        found: list[Finding] = []
        try:
            for patient in patients(found.append):
                yield from found
                found.clear()
                yield patient
        except Exception:
            yield from found
            raise
        yield from found

    return Cases(source, model, root, events)
