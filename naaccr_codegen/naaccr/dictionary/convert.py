"""Writes a dictionary as XML, CSV or a workbook, with a new URI or version if need be."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.engine import quoting
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.naaccr.dictionary.conversion_losses import losses
from naaccr_codegen.naaccr.dictionary.csv_dictionary import (
    COLUMNS,
    EXTRA_COLUMNS,
    ROOT_COLUMNS,
    uri_from_name,
)
from naaccr_codegen.naaccr.dictionary.loader import (
    as_version,
    interpret,
    load_dictionary,
    read_dictionary,
    settle,
)
from naaccr_codegen.naaccr.dictionary.model import DictionaryFile, UncheckedDictionary
from naaccr_codegen.naaccr.dictionary.specification import has_columns, latest_allowing
from naaccr_codegen.naaccr.dictionary.written import Row, rows_of, xml_text
from naaccr_codegen.naaccr.dictionary.xml_dictionary import comments_in
from naaccr_codegen.runtime.common.atomic import open_output
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted, quoted
from naaccr_codegen.runtime.common.xmltext import FORBIDDEN
from naaccr_codegen.runtime.naaccr import patterns


def convert_dictionary(
    source: InputFile,
    target: Path,
    uri: str | None,
    version: str | None,
    report: Report,
    change: Callable[[DictionaryFile], DictionaryFile] = lambda dictionary: dictionary,
) -> int:
    """Write the form that the target's name asks for. Returns the number of items.

    `change` gets the dictionary with its new URI and version, and gives the one to write.
    """

    def warn(code: str, line: int, message: str, item: str | None = None) -> None:
        report(Finding(code, "warning", item, line, message, source.name))

    if (suffix := target.suffix.lower()) not in (".xml", ".csv", ".xlsx"):
        raise CodegenError(f"{target}: the name of the output must end in .xml, .csv or .xlsx")
    if target.exists() and Path(source.name).exists() and target.samefile(source.name):
        raise CodegenError(f"{target} is the input; give the output another name")
    findings: list[Finding] = []
    old = read_dictionary(source, findings.append)
    dictionary = interpret(_with_root(old, uri, version), findings.append)
    settle(findings, report)
    dictionary = change(dictionary)
    line, is_nameless = old.root.line, dictionary.uri == uri_from_name(old.file.name)
    if version and not has_columns(dictionary.version):
        if placed := sum(bool(item.start_column) for item in dictionary.items):
            message = f"left out the startColumn of {counted(placed, 'item')}"
            warn("not-converted", line, f"{message}, as versions after 18 have none")
        dictionary = _without_columns(dictionary)
    if version and not uri and not is_nameless:
        message = "the copy has the dictionaryUri of the original; give it its own with --uri"
        warn("uri-clash", line, message)
    if suffix == ".xml":
        _write(target, _xml(dictionary).encode())
        if old.is_table and is_nameless:
            message = f"the dictionaryUri is just {dictionary.uri!r}; give the full one with --uri"
            warn("missing-uri", line, message)
    else:
        with_root = bool(uri or version) or old.is_table
        _write_table(target, _table(dictionary, with_root, is_nameless), report)
    written = load_dictionary(InputFile.read(target), lambda finding: None)
    for at, item, message in losses(dictionary, written):
        warn("not-converted", at, message, item)
    return len(dictionary.items)


def dictionary_xml(uri: str, version: str | None, specification: str, rows: Iterable[Row]) -> str:
    return xml_text(_root(uri, version, specification), rows, {})


def _root(uri: str, version: str | None, specification: str) -> dict[str, str]:
    return {
        "dictionaryUri": uri,
        "naaccrVersion": version or "",
        "specificationVersion": specification,
    }


def _with_root(raw: UncheckedDictionary, uri: str | None, text: str | None) -> UncheckedDictionary:
    attributes = dict(raw.root.attributes)
    if uri is not None:
        if uri.split() != [uri] or FORBIDDEN.search(uri):
            raise CodegenError(f"{quoted(uri)} cannot be a URI: give one without spaces")
        attributes["dictionaryUri"] = uri
    if text is not None:
        if not (version := as_version(text)):
            raise CodegenError(f"{quoted(text)} is not a version; write it as 26, v26 or 260")
        attributes["naaccrVersion"] = version
    return replace(raw, root=replace(raw.root, attributes=attributes))


def _without_columns(dictionary: DictionaryFile) -> DictionaryFile:
    specification = dictionary.specification
    if specification == "1.0":  # It requires them.
        specification = latest_allowing(dictionary.raw.items)
    items = tuple(replace(item, start_column=None) for item in dictionary.items)
    return replace(dictionary, items=items, specification=specification)


def _xml(dictionary: DictionaryFile) -> str:
    raw = dictionary.raw
    root = _root(dictionary.uri, dictionary.version, dictionary.specification)
    modified = raw.root.attributes.get("dateLastModified", "").strip()
    root["dateLastModified"] = modified if re.fullmatch(patterns.TIMESTAMP, modified) else ""
    root["description"] = dictionary.description
    places = [(raw.root.line - 1, ""), *((dictionary.lines[i.id], i.id) for i in dictionary.items)]
    comments: dict[object, list[str]] = {}
    for line, comment in () if raw.is_table else comments_in(raw.file):
        at = bisect_left(places, (line, ""))
        comments.setdefault(places[at][1] if at < len(places) else None, []).append(comment)
    return xml_text(root, rows_of(dictionary, described=False), comments)


def _table(dictionary: DictionaryFile, with_root: bool, is_nameless: bool) -> list[list[str]]:
    """The header and the rows. A column that SEER's form lacks is there only if it is needed."""
    root = {
        "dictionaryUri": "" if is_nameless else dictionary.uri,
        "naaccrVersion": dictionary.version or "",
    }
    rows = [{**row, **(root if with_root else {})} for row in rows_of(dictionary)]
    for row in rows[:1]:
        row["description"] = dictionary.description
    extra = EXTRA_COLUMNS | ROOT_COLUMNS
    columns = COLUMNS | {name: extra[name] for name in extra if any(r.get(name) for r in rows)}
    return [list(columns.values()), *([str(row.get(n, "")) for n in columns] for row in rows)]


def _write_table(target: Path, table: Sequence[Sequence[str]], report: Report) -> None:
    if target.suffix.lower() == ".csv":
        text = quoting.csv_file(table)
        # Without the mark, Excel reads UTF-8 as Windows-1252.
        _write(target, text.encode("utf-8" if text.isascii() else "utf-8-sig"))
        return
    from naaccr_codegen.engine.tables.formats import TABLE_FORMATS
    from naaccr_codegen.engine.tables.model import Rows

    workbook = next(form for form in TABLE_FORMATS if form.name == "xlsx")
    workbook.write(target, Rows(table[0], table[1:]), DataOptions(), report)


def _write(target: Path, content: bytes) -> None:
    with open_output(target) as stream:
        stream.write(content)
