"""Writes a root and its patients to one file of any format, whole or not at all."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import replacing
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.common.thin import Stored, held_fields
from naaccr_codegen.naaccr.data.read.cases import Cases
from naaccr_codegen.naaccr.data.write import header
from naaccr_codegen.naaccr.data.write.destination import Destination, OutputFormat
from naaccr_codegen.naaccr.data.write.writer import Writer, about, columnar_reads, patients_in
from naaccr_codegen.runtime.common.atomic import is_stream, open_output
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted
from naaccr_codegen.runtime.naaccr.cases import PATIENT_ID, on_case
from naaccr_codegen.runtime.naaccr.items import PATIENT, RECORD_VERSION
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Record, line_of, tumors_of


@dataclass
class Written:
    patients: int = 0
    tumors: int = 0

    def __str__(self) -> str:
        return f"{counted(self.patients, 'patient')} and {counted(self.tumors, 'tumor')}"

    def counting(self, patients: Iterable[Record]) -> Iterator[Record]:
        for patient in patients:
            self.patients += 1
            self.tumors += len(tumors_of(patient))
            yield patient


@dataclass(eq=False)
class FileWriter(Writer[str]):
    """Returns the line that says what was written."""

    cases: Cases
    kind: OutputFormat
    path: Path
    options: DataOptions
    report: Report
    #: The input files, which no output may replace.
    sources: Sequence[Path] = ()
    #: Files that belong with the output, and are replaced together with it.
    companions: Mapping[Path, bytes] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _refuse_unfit_options(self.kind, self.path, self.options)
        self._written = Written()
        self.target, self.is_xml = self.path, self.kind.is_xml
        if self.kind.is_columnar:
            self.is_columnar = True
            self.reads = columnar_reads(self.cases, self.options.record_type)

    def write(self, shape: Shape, events: Events) -> str:
        model, root, options = shape.model, shape.root, self.options
        if shape.added and not self.kind.adds_columns:
            cause = f"has no place for the added column {shape.added[0].name}"
            raise CodegenError(f"{self.kind.name} output {cause}; write a table such as .csv")
        if self.kind.has_header:
            model = header.naming_usable_dictionaries(self.cases, shape)
        has_numbers = any(each.root._notes.has_numbers for each in self.cases.headers)
        if has_numbers and self.is_xml and not options.item_numbers:
            options.note(
                "the input's naaccrNum attributes were left out; --item-numbers writes them"
            )
        report, sources = about(self.cases.source, self.report), self.sources or [self.cases.source]
        to = Destination(
            self.path, model, root, options, report, shape.columns, sources, shape.added
        )
        to = to._replace(merged=self.cases.models if options.append else ())
        with closing(events):
            place = self._write_all(to, shape, patients_in(events, report))
        is_table = self.kind.is_flat and self.kind.mixes_roots
        if is_table and RECORD_VERSION in model.items and not shape.keeps(RECORD_VERSION):
            version = model.dictionaries.version
            options.note(
                f"the output has no {RECORD_VERSION} (it would be {version}); read it with -d"
            )
        has_keys = any(each.other_columns is not None for each in self.cases.headers)
        if has_keys and self.kind.name in ("sqlite", "tables"):
            options.note(
                "the rows have new keys, which the input's other tables do not refer to; "
                "those tables were not copied"
            )
        if options.replace:  # A note has told how many of them were written.
            return f"matched {self._written} against {place}"
        return f"wrote {self._written} to {place}"

    def _write_all(self, to: Destination, shape: Shape, patients: Iterable[Record]) -> str:
        """Returns where they went."""
        if not self.companions:
            self._write_file(to, patients)
            return str(to.path)
        with replacing() as files:
            for path, content in self.companions.items():
                with open_output(files.place_behind(path)) as stream:
                    stream.write(content)
            # A database that is added to, a device and a folder stay where they are.
            if not (self.options.append or is_stream(to.path) or to.path.is_dir()):
                place = files.place_behind(to.path)
                to = to._replace(path=place, report=files.naming_targets(to.report))
            self._write_file(to, patients)
        return str(self.path)

    def _write_file(self, to: Destination, patients: Iterable[Record]) -> None:
        with header.with_record_type(self.kind, to, patients) as typed:
            if specification := self.options.specification:
                typed = header.in_specification(specification, to, typed)
            if self.kind.has_header:
                header.drop_bad_attributes(to)
            write_data(self.kind, to, self._written.counting(typed))


def _refuse_unfit_options(kind: OutputFormat, target: Path, options: DataOptions) -> None:
    if options.specification and not kind.has_header:
        raise CodegenError(f"--specification is for XML; {kind.name} output states none")
    if options.item_numbers and not kind.is_xml:
        raise CodegenError(f"--item-numbers is for XML; {kind.name} output has no naaccrNum")
    if options.append and kind.name != "sqlite":
        raise CodegenError(
            f"{target}: {'--replace' if options.replace else '--append'} adds to a SQLite "
            "database; to join files, give several inputs"
        )
    if options.key and not options.append:
        raise CodegenError("--key goes with --append or --replace")
    if (options.labels or options.dates) and not kind.adds_columns:
        raise CodegenError(
            f"--labels and --dates are for a table such as .csv or .parquet, not for {kind.name}"
        )


def write_data(kind: OutputFormat, to: Destination, patients: Iterable[Record]) -> None:
    """Invalid values are written as they are. All that the format cannot hold is reported."""
    if kind.is_flat and (to.columns is None or PATIENT_ID in to.columns):
        patients = _watching_ids(to.model, patients, to.report)
    kind.write(to, patients)


def _watching_ids(model: Model, patients: Iterable[Record], report: Report) -> Iterator[Record]:
    """Pass patients on, and warn of those whose rows would read back as other patients."""
    key = model.items[PATIENT_ID].field if PATIENT_ID in model.items else ""
    before = None
    for patient in patients:
        patient_id, message = vars(patient).get(key), None
        if patient_id is None:
            if key and len(tumors_of(patient)) > 1:
                message = (
                    "the patient has no patientIdNumber, so its rows will read as several patients"
                )
        elif (
            before
            and patient_id == vars(before).get(key)
            and _own_values(model, patient) == _own_values(model, before)
        ):
            message = "the patient has the id and items of the one before; they will read as one"
        if message:
            place = line_of(patient), message, patient._notes.file
            report(on_case(model, Finding("regrouped", "warning", PATIENT_ID, *place), patient))
        before = patient
        yield patient


def _own_values(model: Model, patient: Record) -> Mapping[str, str]:
    notes = patient._notes
    stored = notes.store.values_of(notes.index) if isinstance(notes, Stored) else {}
    # Among inputs of several versions, the latest says which items are a patient's.
    own = {model.items[i].field: v for i, v in stored.items() if model.items[i].parent == PATIENT}
    return {**own, **held_fields(patient)}
