"""`convert` for CDISC: it tells a dataset from a study's folder and from registry data."""

from collections.abc import Sequence
from pathlib import Path

from naaccr_codegen.cdisc.data import dataset
from naaccr_codegen.cdisc.data.bridge.layout import is_registry_define
from naaccr_codegen.cdisc.data.read import Defines
from naaccr_codegen.cdisc.dictionary import lookup
from naaccr_codegen.cdisc.dictionary.loader import load_define
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.runtime.common.errors import Report


def convert_files(
    sources: Sequence[Path], target: Path, options: DataOptions, report: Report
) -> str:
    source = sources[0]
    probe = Probe(str(source))
    if define := exported_define(probe, options):
        from naaccr_codegen.cdisc.data.bridge.restore import restore

        if len(sources) > 1:
            raise CodegenError(f"{source}: registry data is restored from one folder at a time")
        return restore(define, source, target, options, report)
    if lookup.is_registry_data(probe, options.dictionary, options.from_format):
        from naaccr_codegen.cdisc.data.bridge.export import export

        return export(sources, target, options, report)
    if len(sources) > 1 or source.is_dir() or lookup.is_define(probe) or target.is_dir():
        from naaccr_codegen.cdisc.data.study import convert_study

        return convert_study(sources, target, options, report)
    to = dataset.format_for(target, options)
    written = dataset.convert(
        source, Defines(options, report).of(source), target, to, options, report
    )
    return f"wrote {written} to {target}"


def exported_define(source: Probe, options: DataOptions) -> Path | None:
    """The source's define, if it is exported registry data that is now to be converted back."""
    path = Path(source.reference)
    define = lookup.define_in(path) if path.is_dir() else path if lookup.is_define(source) else None
    if define is None or options.to in lookup.STUDY_FORMATS:
        return None
    file = lookup.read_define(define)
    # Most defines are spared the loading. NULs are UTF-16.
    may_be_export = b"baseDictionaryUri" in file.content.replace(b"\0", b"")
    return (
        define if may_be_export and is_registry_define(load_define(file, lambda f: None)) else None
    )
