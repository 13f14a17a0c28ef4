"""Joins a base dictionary and its user dictionaries."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.codes.lists import with_codes
from naaccr_codegen.naaccr.dictionary.loader import Known, load_dictionary, settle
from naaccr_codegen.naaccr.dictionary.model import BASE_URI, DictionaryFile, DictionarySet
from naaccr_codegen.naaccr.dictionary.official.catalog import DEFAULT_USER_VERSIONS
from naaccr_codegen.naaccr.dictionary.official.find_codebook import (
    EARLIER_CODEBOOK,
    NoCodebook,
    find_codebook,
)
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, printable
from naaccr_codegen.runtime.naaccr.items import Item

BORROWED_URI = "this URI is a base dictionary's; a user dictionary needs its own"
# Without these a table cannot tell its record type, its version or its patients.
_ALWAYS_KEPT = ("recordType", "naaccrRecordVersion", "patientIdNumber")


def load_set(request: Request, report: Report) -> DictionarySet:
    lookup = Lookup(request.dictionary_path)
    findings: list[Finding] = []
    base_path = lookup.find(request.dictionary)
    base = load_dictionary(InputFile.read(base_path), findings.append)
    loaded = [
        load_dictionary(InputFile.read(lookup.find_user(name)), findings.append)
        for name in request.user_dictionaries
    ]
    # The order of the flags must not show in the output.
    distinct = {(user.uri, user.file.sha256): user for user in loaded}
    users = tuple(distinct[key] for key in sorted(distinct))
    default = None
    if not users and BASE_URI.fullmatch(base.uri) and base.version in DEFAULT_USER_VERSIONS:
        if path := lookup.default_user(base.version, beside=base_path):
            default = load_dictionary(InputFile.read(path), findings.append)
        else:
            message = (
                "the default user dictionary was not found, so its items are unknown; "
                f"get it with `naaccr-codegen fetch {base.version}`"
            )
            findings.append(_about(base, "missing-dictionary", message))
    items = merge(base, [default] if default else users, findings.append)
    settle(findings, report)
    plain = DictionarySet(base, users, default, tuple(items))
    if request.site_codes:
        from naaccr_codegen.naaccr.dictionary.official.find_site_codes import find_site_codes

        plain = replace(plain, site_codes=find_site_codes(base, items, lookup, report))
    if not (request.codebook or request.codes):
        return plain
    wanted = package_ids(plain, request)
    declared = [item for item in items if item.id in wanted]
    codebook = find_codebook(base, declared, lookup, report) if request.codebook else None
    return with_codes(plain, wanted, codebook, request.codes, report)


def load_base_set(request: Request, report: Report) -> DictionarySet:
    """Load a set for reading data, which needs a base dictionary."""
    found = load_set(request, report)
    if not found.base.is_base:
        name = printable(found.base.file.name)
        raise CodegenError(f"{name} is not a base dictionary; give it as a user dictionary")
    return found


def with_codebook_if_there(
    dictionaries: DictionarySet, request: Request, note: Callable[[str], None]
) -> DictionarySet:
    """The set with its codebook; or as it is, once `note` has been told how to get one."""

    def report(finding: Finding) -> None:
        if finding.code == EARLIER_CODEBOOK:  # The others were reported with the set.
            note(str(finding))

    try:
        return load_set(replace(request, codebook=True), report)
    except NoCodebook:
        pass
    except CodegenError as error:
        note(str(error))
    return dictionaries


def merge(base: DictionaryFile, users: Sequence[DictionaryFile], report: Report) -> list[Item]:
    known = Known(report)
    for dictionary in (base, *users):
        for item in (*dictionary.items, *dictionary.faulty):
            known.add(item, dictionary.file.name, dictionary.lines[item.id])
    owners: dict[str, DictionaryFile] = {}
    for user in users:
        if (owner := owners.setdefault(user.uri, user)) is not user:
            report(_about(user, "uri-clash", uri_clash(owner)))
        if user.uri == base.uri or BASE_URI.fullmatch(user.uri):
            report(replace(_about(user, "bad-uri", BORROWED_URI), severity="error"))
        elif user.version and base.version and user.version != base.version:
            message = f"this dictionary is for version {user.version}, not {base.version}"
            report(_about(user, "other-version", f"{message}; check its naaccrVersion"))
    return known.items


def uri_clash(other: DictionaryFile) -> str:
    return f"{other.file.name} has the same dictionaryUri; give each its own"


def _about(dictionary: DictionaryFile, code: str, message: str) -> Finding:
    return Finding(code, "warning", None, dictionary.raw.root.line, message, dictionary.file.name)


def package_ids(dictionaries: DictionarySet, request: Request) -> set[str]:
    """The ids of the items that a package declares: all, unless the config lists some."""
    ids = {item.id for item in dictionaries.items}
    return ids if request.package_items is None else ids & {*request.package_items, *_ALWAYS_KEPT}
