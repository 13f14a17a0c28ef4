"""Opens NAACCR data of any format, from one file or many, as one stream of patients."""

import re
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.folders import data_files
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.data.common.note import Note
from naaccr_codegen.naaccr.data.common.projection import Projection
from naaccr_codegen.naaccr.data.read.cases import Cases, InputCheck
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.formats import why_not_data
from naaccr_codegen.naaccr.data.read.input import Header, Input
from naaccr_codegen.naaccr.data.read.merging import Merger
from naaccr_codegen.naaccr.data.read.parts import parts_of
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, printable
from naaccr_codegen.runtime.naaccr.cases import PATIENT_ID, value_of
from naaccr_codegen.runtime.naaccr.ids import IdSet
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import (
    Record,
    Root,
)

_HL7 = re.compile(r"\s*(MSH|FHS|BHS)\|\^")


def input_files(sources: Sequence[Path], options: DataOptions) -> list[Path]:
    """The files that were named, and the data files in the folders; each once."""
    files: dict[Path, Path] = {}
    for file in (f for source in sources for f in data_files(source, _why_not, options.note)):
        if files.setdefault(file.resolve(), file) is not file:
            options.note(printable(f"{file} was named twice, and is read once"))
    if not files:
        raise CodegenError(f"found no NAACCR data file in {', '.join(map(str, sources))}")
    return list(files.values())


def _why_not(probe: Probe) -> str | None:
    if probe.suffix != ".zip" and (probe.root[0] == "ODM" or _HL7.match(probe.head)):
        return "data of another standard"
    from naaccr_codegen.engine.reports.files import is_report

    return "a report of findings" if is_report(Path(probe.reference)) else why_not_data(probe)


def one_input(source: Path, only: Input) -> Cases:
    """The cases of one file, sheet or member of a zip."""
    header, body = only

    def events(projection: Projection, checks: Sequence[InputCheck]) -> Events:
        return _findings_first(checks[0](body.events(projection)))

    loaded, notes = header.loaded, partial(body.notes, header)
    return Cases(source, loaded.model, header.root, events, loaded.options.aliases, [header], notes)


@contextmanager
def open_cases(
    files: Sequence[Path],
    resolver: Resolver,
    mixes_roots: bool = False,
    upgraded: Sequence[Header] = (),
) -> Iterator[Cases]:
    """Read every header. Unless `mixes_roots`, all must have one version and root.

    `upgraded` has the header that each input gets from its own steps, if they change it.
    """
    skipped: list[Finding] = []
    with closing(_inputs(files, resolver, skipped.append)) as inputs:
        first = next(inputs)
        headers = [first.header]
        if len(files) > 1 or first.header.name != str(files[0]):
            if pipes := [file for file in files if file.exists() and not file.is_file()]:
                raise CodegenError(f"{pipes[0]}: of several inputs, none can be a pipe")
            ahead = _inputs(files, resolver, lambda finding: None, shows_progress=False)
            headers += [each.header for each in ahead][1:]
        merger = Merger(upgraded or headers, mixes_roots, resolver.options)
        overlap, of_bodies = _Overlap(merger.model), list[Note]()

        def events(projection: Projection, checks: Sequence[InputCheck]) -> Events:
            each = zip(chain([first], inputs), checks, strict=True)
            for at, ((header, body), check) in enumerate(each):
                yield from skipped
                skipped.clear()
                with closing(_findings_first(check(body.events(projection)))) as own:
                    after = upgraded[at] if upgraded else header
                    yield from overlap.count(merger.merged(after, own)) if headers[1:] else own
                of_bodies.extend(body.notes(header))
            yield from skipped

        def notes() -> list[Note]:
            return of_bodies + ([overlap.note(resolver.options.group)] if headers[1:] else [])

        aliases = first.header.loaded.options.aliases
        yield Cases(files[0], merger.model, merger.root, events, aliases, headers, notes)


def _inputs(
    files: Sequence[Path], resolver: Resolver, on_skipped: Report, shows_progress: bool = True
) -> Generator[Input, None, None]:
    for file in files:
        with closing(parts_of(file, resolver, shows_progress)) as parts:
            for part in parts:
                if isinstance(part, Finding):
                    on_skipped(part)
                    continue
                with (opened := part.open()).body:
                    yield opened


def _findings_first(events: Events) -> Events:
    """An input's events without its root, and with each record's findings before it."""
    with closing(events):
        for event in events:
            if not isinstance(event, Finding):
                if found := event._notes.findings:
                    yield from found
                if isinstance(event, Root):
                    continue
            yield event


class _Overlap:
    """Counts the patient ids that more than one input has."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._seen, self._shared = IdSet(), IdSet()
        self._count = 0

    def count(self, events: Events) -> Events:
        own = IdSet()
        for event in events:
            patient_id = isinstance(event, Record) and value_of(self._model, event, PATIENT_ID)
            if patient_id and not own.add(patient_id) and self._seen.add(patient_id):
                self._count += not self._shared.add(patient_id)
            yield event

    def note(self, are_grouped: bool) -> Note:
        advice = "; --group joins those that agree" if self._count and not are_grouped else ""
        text = f"{counted(self._count, 'patient id')} in more than one input{advice}"
        return Note(text, is_routine=not self._count)
