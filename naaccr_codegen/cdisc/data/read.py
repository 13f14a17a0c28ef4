"""Opens a study's data in any format, for the data commands."""

from functools import partial
from pathlib import Path

from naaccr_codegen.cdisc.data.cleaning import Cleaner
from naaccr_codegen.cdisc.dictionary import lookup
from naaccr_codegen.cdisc.dictionary.loader import load_define
from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.formats import format_of
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.formats import TABLE_FORMATS
from naaccr_codegen.runtime.cdisc.definitions import Study
from naaccr_codegen.runtime.cdisc.files import file_events
from naaccr_codegen.runtime.cdisc.rows import Clean, Events, Row
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import printable
from naaccr_codegen.runtime.common.sources import Member

#: From what `--from` may name to the reader, which tells the three kinds of JSON apart itself.
_FORMS = {
    **dict.fromkeys(("xml", "dataset-xml"), "xml"),
    **dict.fromkeys(("json", "ndjson", "dsjc"), "json"),
    "xpt": "xpt",
    **dict.fromkeys((each.name for each in TABLE_FORMATS), "table"),
}


def form_of(path: Path, options: DataOptions) -> str:
    """`xml`, `json`, `xpt` or `table`."""
    if options.from_format:
        if options.from_format not in _FORMS:
            raise CodegenError(f"{path}: a study's data has no format {options.from_format!r}")
        return _FORMS[options.from_format]
    probe = Probe(str(path))
    if form := lookup.described_form(probe):
        return form
    if probe.suffix == ".json":
        return "json"
    is_table = format_of(path, TABLE_FORMATS) or lookup.is_study_table(probe)
    return "table" if is_table and not lookup.is_odm(probe) else "xml"


class Defines:
    """Finds the define of each data file, and loads it once for all files of a study."""

    def __init__(self, options: DataOptions, report: Report) -> None:
        self._options, self._report = options, report
        self._loaded: dict[Path, Define] = {}

    def of(self, path: Path) -> Define | None:
        """None if there is no define, and the file describes its own columns."""
        options = self._options
        if not path.exists():
            options.open(path)  # Raises the same error as for any data.
        source = Path(options.dictionary) if options.dictionary else lookup.define_of(path)
        if source is None:
            if form_of(path, options) in ("json", "xpt"):
                return None
            raise CodegenError(f"{path}: found no define.xml beside it; name one with -d")
        if not source.exists():
            cause = f"is a study's data, so -d must name a define.xml, not {source}"
            raise CodegenError(f"{path} {cause}")
        if (key := source.resolve()) not in self._loaded:
            self._loaded[key] = load_define(lookup.read_define(source), self._report)
        return self._loaded[key]


def data_events(study: Study | None, path: Path, options: DataOptions, *names: Path) -> Events:
    """`names` are other files whose names may tell which dataset a table holds."""
    form = form_of(path, options)
    if form == "table" and study:
        from naaccr_codegen.cdisc.data.table_reader import table_events

        yield from table_events(study, path, options, names)
        return
    clean = Cleaner(options) if options.trim or options.missing else None
    named, read_xpt = options.from_format and form, partial(_xpt_events, study, options, clean)
    with options.open(path) as stream:
        yield from file_events(
            study, stream, options.show_values, options.encoding, named, read_xpt, clean
        )
    for text in clean.notes() if clean else ():
        options.note(printable(f"{path}: {text}"))


def is_shifted(row: Row) -> bool:
    """Whether a row of a table or of Dataset-JSON may not fit its columns."""
    return any(f.code == "bad-structure" and f.item is None for f in row.findings)


def _xpt_events(
    study: Study | None, options: DataOptions, clean: Clean | None, member: Member
) -> Events:
    from naaccr_codegen.cdisc.data.xpt.reader import xpt_events

    return xpt_events(study, options, clean, member)
