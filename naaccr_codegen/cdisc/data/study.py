"""Converts a study's folder: a file for each dataset and a copy of the define, or one database."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.cdisc.data import dataset, read
from naaccr_codegen.cdisc.data.links import relinked
from naaccr_codegen.cdisc.dictionary import lookup
from naaccr_codegen.cdisc.dictionary.loader import load_define
from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.folders import data_files
from naaccr_codegen.engine.formats import format_of, refuse_packing, suffix_of
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import refuse_overwriting, replacing
from naaccr_codegen.engine.tables.database import refuse_to_destroy
from naaccr_codegen.engine.tables.formats import SQLITE
from naaccr_codegen.runtime.common.atomic import atomic_path, open_output
from naaccr_codegen.runtime.common.errors import ReadError, Report
from naaccr_codegen.runtime.common.findings import counted, printable

# Of a dataset's several forms, the first here is converted. These keep the most.
_PREFERRED = (".json", ".ndjson", ".dsjc", ".xml", ".xpt")


def convert_study(
    sources: Sequence[Path], target: Path, options: DataOptions, report: Report
) -> str:
    """No file is in place before all are written."""
    is_database = options.to == SQLITE.name if options.to else format_of(target, [SQLITE])
    if not is_database and (not options.to or (target.exists() and not target.is_dir())):
        raise CodegenError(
            f"{target}: a study becomes a file for each dataset, so name a folder, and the format "
            "with --to, as in `convert study out --to json`; or name a .sqlite file"
        )
    if options.items or options.append:
        raise CodegenError("--items and --append are for one dataset; name its file")
    to = dataset.format_for(target, options)
    inputs = _inputs(sources, target, options)
    # `--from` has chosen among the forms.
    options = replace(options, from_format=None)
    found = read.Defines(options, report)
    if is_database:
        return _to_database(inputs, found, target, options, report)
    outputs = {
        source: target / stem.with_name(stem.name + to.suffixes[0])
        for stem, source in inputs.items()
    }
    defines = _defines(outputs, found, target, options)
    for output in outputs.values():
        refuse_overwriting(output, *outputs)
    lines = []
    with replacing() as files:
        report = files.naming_targets(report)
        for source, output in outputs.items():
            path = files.place_behind(output)
            written = dataset.convert(source, found.of(source), path, to, options, report)
            lines.append(f"wrote {written} to {output}")
        for path, define in defines.items():
            content = relinked(define.file.content, _links(path.parent, outputs.values()))
            with open_output(files.place_behind(path)) as stream:
                stream.write(content)
            how = "" if content == define.file.content else ", with links to the new files"
            lines.append(f"copied {define.file.name} to {path}{how}")
    return "\n".join([*lines, f"converted {counted(len(outputs), 'dataset')} to {to.name}"])


def _links(folder: Path, files: Iterable[Path]) -> dict[str, str]:
    below = (file.relative_to(folder) for file in files if file.is_relative_to(folder))
    return {file.with_suffix("").as_posix().lower(): file.as_posix() for file in below}


def _to_database(
    inputs: dict[Path, Path],
    defines: read.Defines,
    target: Path,
    options: DataOptions,
    report: Report,
) -> str:
    """Each table is named after its file, so that a split part stays apart from its whole."""
    refuse_packing(target, SQLITE.name)
    if target.exists() and not target.is_file():
        raise CodegenError(f"{target}: a study becomes one database, so name a file")
    refuse_to_destroy(target)
    lines: list[str] = []
    with atomic_path(target) as path:
        for stem, source in inputs.items():
            table, own = stem.as_posix().upper(), replace(options, append=bool(lines))
            written = dataset.convert(source, defines.of(source), path, SQLITE, own, report, table)
            lines.append(f"wrote {written} to the table {table}")
        refuse_to_destroy(target)
    return "\n".join([*lines, f"converted {counted(len(inputs), 'dataset')} to {target}"])


def _inputs(sources: Sequence[Path], target: Path, options: DataOptions) -> dict[Path, Path]:
    """One file for each dataset, by its path within the folder, less the suffix."""

    def why_not(probe: Probe) -> str | None:
        return None if lookup.is_dataset(probe) or lookup.is_define(probe) else "not a dataset"

    wanted = options.from_format and "." + options.from_format.removeprefix("dataset-")
    forms: dict[str, list[tuple[Path, Path]]] = {}
    for source in sources:
        if len(sources) == 1 and lookup.is_define(Probe(str(source))):
            source = source.parent
        top = source if source.is_dir() else source.parent
        # What an earlier run wrote into a folder within the source is no input.
        own = target.resolve() if target.resolve() != top.resolve() else None
        for file in data_files(source, why_not, options.note):
            is_output = (
                own and own.is_relative_to(top.resolve()) and file.resolve().is_relative_to(own)
            )
            is_other = wanted and source.is_dir() and suffix_of(file) != wanted
            if not (is_output or is_other or lookup.is_define(Probe(str(file)))):
                name = file.with_suffix("") if file.suffix.lower() in (".gz", ".zip") else file
                stem = name.relative_to(top).with_suffix("")
                forms.setdefault(stem.as_posix().lower(), []).append((stem, file))
    if not forms:
        raise CodegenError(f"found no dataset in {', '.join(map(str, sources))}")
    inputs = {}
    for found in forms.values():
        (stem, first), *others = sorted(found, key=lambda pair: _rank(pair[1]))
        for _, other in others:
            if other.parent != first.parent:
                raise CodegenError(f"{first} and {other} would become one file; convert each alone")
        if others:
            names = ", ".join(other.name for _, other in others)
            options.note(
                printable(f"{first} is converted, and not {names}; --from picks another form")
            )
        inputs[stem] = first
    return inputs


def _rank(file: Path) -> int:
    return (*_PREFERRED, suffix_of(file)).index(suffix_of(file))


def _defines(
    outputs: dict[Path, Path], defines: read.Defines, target: Path, options: DataOptions
) -> dict[Path, Define]:
    """Where to copy each define, so that the new files find it as the old ones did."""
    copies: dict[Path, Define] = {}
    for source, output in outputs.items():
        if define := defines.of(source):
            is_beside = Path(define.file.name).parent.resolve() == source.parent.resolve()
            folder = output.parent if is_beside or output.parent == target else output.parent.parent
            path = (target if options.dictionary else folder) / lookup.DEFINE
            if copies.setdefault(path, define) is not define:
                raise CodegenError(f"{source} is of another study than the files before it")
    for path, define in list(copies.items()):
        if path.exists() and path.resolve() == Path(define.file.name).resolve():
            # The user's own define is never changed.
            del copies[path]
        elif path.exists() and not _is_same_study(path, define):
            raise CodegenError(f"{path} is not the define of this study; name another folder")
    return copies


def _is_same_study(path: Path, define: Define) -> bool:
    with suppress(ReadError, CodegenError):
        there = load_define(lookup.read_define(path), lambda finding: None).study
        return (there.oid, there.file_oid) == (define.study.oid, define.study.file_oid)
    return False
