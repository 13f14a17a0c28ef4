"""`migrate`: two plans, since the new header depends on what the patients hold."""

from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.replacing import refuse_overwriting
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.convert import write_cases
from naaccr_codegen.naaccr.data.plan import make_plan
from naaccr_codegen.naaccr.data.read.dictionaries import Loaded, Resolver
from naaccr_codegen.naaccr.data.read.files import input_files, open_cases
from naaccr_codegen.naaccr.data.read.input import Header
from naaccr_codegen.naaccr.data.steps.upgrade import ApplyUpgrade, TakeSurvey
from naaccr_codegen.naaccr.data.write.destination import Destination
from naaccr_codegen.naaccr.data.write.formats import target_format
from naaccr_codegen.naaccr.data.write.header import infer_record_type
from naaccr_codegen.naaccr.data.write.writer import Writer, about
from naaccr_codegen.naaccr.dictionary.model import COMPANIONS
from naaccr_codegen.naaccr.upgrade import retired
from naaccr_codegen.naaccr.upgrade.derive import upgrades_to
from naaccr_codegen.naaccr.upgrade.successors import new_set
from naaccr_codegen.naaccr.upgrade.summary import summary
from naaccr_codegen.runtime.common.atomic import check_writable
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import counted
from naaccr_codegen.runtime.naaccr.builder import Builder, ReadOptions
from naaccr_codegen.runtime.naaccr.migration import Migration
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.survey import Survey


def migrate_files(
    sources: Sequence[Path], target: Path, options: DataOptions, report: Report
) -> list[str]:
    """Reports the data's findings and the new ones. Returns the lines of the summary."""
    kind = target_format(target)
    check_writable(target)
    for source in sources:
        if source.exists() and not (source.is_file() or source.is_dir()):
            raise CodegenError(f"{source}: migrate reads its input twice, so it cannot be a pipe")
    files = input_files(sources, options)
    refuse_overwriting(target, *files)
    resolver = Resolver(options, report, needs_codebook=False)
    with open_cases(files, resolver, mixes_roots=True) as data:
        headers = data.headers
        sets = {header.loaded.model: header.loaded.dictionaries for header in headers}
        olds = list(sets.values())
        new, left = new_set(olds, options, report)
        made = upgrades_to(new, olds, options.map_file, options.utc_offset, report)
        upgrades, items = dict(zip(sets, made, strict=True)), {item.id: item for item in new.items}
        surveys = [TakeSurvey(Survey(upgrades[h.loaded.model], items), h.root) for h in headers]
        make_plan(data, replace(options, group=False), _NoWriter(), surveys).run()

    gone = retired.retired_items(olds, new)
    of_users = {item_id for user in left for item_id in user.lines}
    dropped = {item.id for item in gone} - of_users if options.drop_retired else set()
    is_needed = any(each.survey.retired - dropped for each in surveys)
    kept = [item for item in gone if item.id not in dropped] if is_needed else []
    inputs = [each.file.name for one in (*olds, new) for each in one.dictionaries]
    refuse_overwriting(target, *inputs)
    beside, written = retired.dictionary_path(target), new
    if kept:
        written = retired.with_retired(new, kept, beside)
        beside = retired.free_path(target, written.users[-1].file, inputs)
        refuse_overwriting(beside, *files, *inputs)
    loaded = resolver.prepared(written)

    steps = []
    for header, first in zip(headers, surveys, strict=True):
        on_input = about(Path(header.name), report)
        infer_record_type(
            kind, Destination(target, header.loaded.model, first.root, options, on_input)
        )
        steps.append(
            _step(header._replace(root=first.root), loaded, first.survey, dropped, options)
        )
    companions = {beside: written.users[-1].file.content} if kept else {}
    with open_cases(files, resolver, kind.mixes_roots, [step.header for step in steps]) as data:
        wrote = write_cases(data, kind, target, options, report, files, steps, companions)

    live = {i for user in left if not user.uri.startswith(COMPANIONS) for i in user.lines}
    done = [(h.loaded.dictionaries, s.migration) for h, s in zip(headers, steps, strict=True)]
    lines = [*summary(done, new, live), wrote]
    if kept:
        size = counted(len(kept), "item" if live else "retired item")
        advice = "keep it beside the data" if kind.has_header else "pass it with -u"
        lines.append(f"wrote {size} to {beside}; {advice}")
    return lines


class _NoWriter(Writer[None]):
    """The end of the first plan. The findings are left to the second."""

    def write(self, shape: Shape, events: Events) -> None:
        with closing(events):
            for _ in events:
                pass


def _step(
    old: Header, new: Loaded, survey: Survey, dropped: Collection[str], options: DataOptions
) -> ApplyUpgrade:
    builder = Builder(new.model, old.name, ReadOptions(options.show_values))
    migration = Migration(survey.upgrade, builder, survey, dropped)
    uris = (
        []
        if options.to_user_dictionaries
        else survey.upgrade.unsupplied(old.root.user_dictionary_uri)
    )
    return ApplyUpgrade(migration, old._replace(loaded=new, root=migration.root(old.root, uris)))
