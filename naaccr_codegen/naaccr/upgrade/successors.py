"""Chooses the dictionaries that migrated data gets."""

from collections.abc import Sequence
from dataclasses import replace

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.combine import load_base_set, merge
from naaccr_codegen.naaccr.dictionary.model import COMPANIONS, DictionaryFile, DictionarySet
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding


def new_set(
    olds: Sequence[DictionarySet], options: DataOptions, report: Report
) -> tuple[DictionarySet, list[DictionaryFile]]:
    """The target's dictionaries, and the inputs' user dictionaries that do not go with them."""
    plain = Request(options.to_dictionary, (), options.dictionary_path)

    def load(users: Sequence[str], on_finding: Report) -> DictionarySet:
        request = replace(plain, codebook=options.codebook, site_codes=options.site_codes)
        return load_base_set(replace(request, user_dictionaries=tuple(users)), on_finding)

    latest_first = sorted(olds, key=lambda old: old.header.version, reverse=True)
    theirs = {(user.uri, user.file.sha256): user for old in latest_first for user in old.users}
    if options.to_user_dictionaries or not theirs:
        return load(options.to_user_dictionaries, lambda f: report(_as_error(f))), []
    base = load_base_set(plain, lambda finding: None).base
    fitting: list[DictionaryFile] = []
    left: list[DictionaryFile] = []
    for user in theirs.values():
        # An earlier year's retired items join this year's, so that data needs one file beside it.
        fits = not user.uri.startswith(COMPANIONS) and _fits(user, base, fitting, report)
        (fitting if fits else left).append(user)
    new = load([user.file.name for user in fitting], report)
    # A CSV dictionary has the URI that the data's header gave it.
    uris = {user.file.sha256: user.uri for user in fitting}
    users = tuple(replace(user, uri=uris[user.file.sha256]) for user in new.users)
    return replace(new, users=users), left


def _fits(
    user: DictionaryFile, base: DictionaryFile, others: Sequence[DictionaryFile], report: Report
) -> bool:
    found: list[Finding] = []
    merge(base, [*others, user], found.append)
    clash = next((f for f in found if _as_error(f).severity == "error"), None)
    if clash:
        message = (
            f"{clash.message}. The output does not name this dictionary, and its items are "
            "defined beside OUT. It is better to name its successor with --to-user-dictionary"
        )
        report(replace(clash, severity="warning", message=message))
    return clash is None


def _as_error(finding: Finding) -> Finding:
    """Other programs refuse data that names a dictionary of another version."""
    return replace(finding, severity="error") if finding.code == "other-version" else finding
