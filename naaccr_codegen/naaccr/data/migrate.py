"""`migrate`: two plans, since the new header depends on what the patients hold."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.convert import write_cases
from naaccr_codegen.naaccr.data.plan import make_plan
from naaccr_codegen.naaccr.data.read.dictionaries import Resolver
from naaccr_codegen.naaccr.data.read.files import open_cases
from naaccr_codegen.naaccr.data.steps.upgrade import ApplyUpgrade
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.naaccr.data.write.formats import target_format
from naaccr_codegen.naaccr.data.write.header import infer_record_type
from naaccr_codegen.naaccr.data.write.writer import Writer, about, patients_in
from naaccr_codegen.naaccr.dictionary.combine import load_base_set, merge
from naaccr_codegen.naaccr.dictionary.model import DEFAULT_USER_URI, DictionaryFile, DictionarySet
from naaccr_codegen.naaccr.upgrade import retired
from naaccr_codegen.naaccr.upgrade.items import Upgrade
from naaccr_codegen.naaccr.upgrade.mapping import read_links
from naaccr_codegen.naaccr.upgrade.records import Migration
from naaccr_codegen.naaccr.upgrade.summary import summary
from naaccr_codegen.naaccr.upgrade.survey import Survey
from naaccr_codegen.runtime.common.atomic import check_writable
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding, counted
from naaccr_codegen.runtime.naaccr.builder import Builder, ReadOptions
from naaccr_codegen.runtime.naaccr.items import Item
from naaccr_codegen.runtime.naaccr.reader import Events


def migrate_file(source: Path, target: Path, options: DataOptions, report: Report) -> list[str]:
    """Reports the data's findings and the new ones. Returns the lines of the summary."""
    kind = target_format(target)
    check_writable(target)
    if source.exists() and not (source.is_file() or source.is_dir()):
        raise CodegenError(f"{source}: migrate reads its input twice, so it cannot be a pipe")
    resolver = Resolver(options, report)
    with open_cases([source], resolver) as data:
        old, old_root = data.headers[0].loaded.dictionaries, data.root
        if len({header.loaded.model for header in data.headers}) > 1:
            raise CodegenError(
                f"{source}: its parts have different dictionaries; migrate each alone"
            )
        new, clashing = _new_set(old, options, report)
        links = read_links(options.map_file, old, new, report) if options.map_file else {}
        upgrade = Upgrade(old, new, links)
        survey = make_plan(data, replace(options, group=False), _SurveyWriter(upgrade)).run()
    kept = survey.retired(upgrade)
    if options.drop_retired:
        kept = [item for item in kept if any(item.id in user.lines for user in clashing)]
    beside = retired.dictionary_path(target)
    inputs = [d.file.name for d in (*old.dictionaries, *new.dictionaries)]
    refuse_overwriting(target, *inputs)
    if kept:
        refuse_overwriting(beside, source, *inputs)
        kept += _of_default_user(new, upgrade, survey)
        new = retired.with_retired(new, kept, survey.longest, beside)
    model = new.model()
    builder = Builder(model, str(source), ReadOptions(options.show_values))
    migration = Migration(upgrade, survey, builder, {item.id for item in kept}, report)
    infer_record_type(
        kind, Destination(target, data.model, old_root, options, about(source, report))
    )
    companions = {beside: new.users[-1].file.content} if kept else {}
    with open_cases([source], resolver) as data:
        uris = (
            [] if options.to_user_dictionaries else _unsupplied(old_root.user_dictionary_uri, old)
        )
        step = ApplyUpgrade(upgrade, migration, model, migration.root(old_root, uris))
        wrote = write_cases(data, kind, target, options, report, (), step, companions)
    lines = [*summary(upgrade, migration), wrote]
    if kept:
        size = counted(len(kept), "item" if clashing else "retired item")
        lines.append(f"wrote {size} to {beside}; pass it with -u")
    return lines


class _SurveyWriter(Writer[Survey]):
    """The end of the first plan. The findings are left to the second."""

    def __init__(self, upgrade: Upgrade) -> None:
        self._upgrade = upgrade

    def write(self, shape: Shape, events: Events) -> Survey:
        return Survey.of(self._upgrade, shape.root, patients_in(events, lambda finding: None))


def _new_set(
    old: DictionarySet, options: DataOptions, report: Report
) -> tuple[DictionarySet, list[DictionaryFile]]:
    """The target's dictionaries, and the user dictionaries that cannot go with them."""

    def load(users: Sequence[str], on_finding: Report) -> DictionarySet:
        return load_base_set(
            Request(options.to_dictionary, tuple(users), options.dictionary_path), on_finding
        )

    if options.to_user_dictionaries or not old.users:
        return load(options.to_user_dictionaries, lambda f: report(_as_error(f))), []
    base = load((), lambda finding: None).base
    fitting: list[DictionaryFile] = []
    clashing: list[DictionaryFile] = []
    for user in old.users:
        found: list[Finding] = []
        merge(base, [user], found.append)
        unfit = (f for f in found if f.severity == "error" or f.code == "other-version")
        if clash := next(unfit, None):
            message = (
                f"{clash.message}. The output does not name this dictionary, and its items are "
                "defined beside OUT. It is better to name its successor with --to-user-dictionary"
            )
            report(replace(clash, severity="warning", message=message))
        (clashing if clash else fitting).append(user)
    new = load([user.file.name for user in fitting], report)
    # A CSV dictionary has the URI that the data's header gave it.
    uris = {user.file.sha256: user.uri for user in fitting}
    users = tuple(replace(user, uri=uris[user.file.sha256]) for user in new.users)
    return replace(new, users=users), clashing


def _as_error(finding: Finding) -> Finding:
    """Other programs refuse data that names a dictionary of another version."""
    return replace(finding, severity="error") if finding.code == "other-version" else finding


def _of_default_user(new: DictionarySet, upgrade: Upgrade, survey: Survey) -> list[Item]:
    """The default user dictionary is in force only while a file names no other."""
    used = {upgrade.twin_id(item_id) for item_id in survey.longest}
    used |= {link.item.id for link in upgrade.links.values()}
    return [
        item for item in (new.default_user.items if new.default_user else ()) if item.id in used
    ]


def _unsupplied(uris: str | None, old: DictionarySet) -> list[str]:
    """The URIs of user dictionaries that were not supplied. The output still names them."""
    known = {dictionary.uri for dictionary in old.dictionaries}
    return [u for u in (uris or "").split() if not (u in known or DEFAULT_USER_URI.fullmatch(u))]
