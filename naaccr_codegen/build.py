"""The build step: load, render, and then write or compare."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from naaccr_codegen import standards
from naaccr_codegen.engine import output, render
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.naming import check_package_name
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.output import Folder, Result
from naaccr_codegen.engine.package_version import derived_version
from naaccr_codegen.engine.standard import Blueprint, Standard
from naaccr_codegen.engine.user_templates import PROJECT, user_templates
from naaccr_codegen.naaccr.dictionary.official.lookup import Lookup
from naaccr_codegen.runtime.common.errors import OpenError, Report
from naaccr_codegen.runtime.common.findings import Finding, located
from naaccr_codegen.runtime.common.suggest import did_you_mean

#: The DICT that stands for every version found.
ALL = "all"


def build(
    packages: Iterable[PackageOptions],
    report: Report,
    *,
    check: bool = False,
    check_schemas: bool = True,
) -> list[Result]:
    """Render every package, and then write them all. With `check`, only compare."""
    results: list[Result] = []
    folders: list[Folder] = []
    kinds: dict[Path, set[str]] = {}
    report = _once(report)
    for given in packages:
        try:
            for options in _each_version(given):
                standard, dictionary = standards.load(options, report)
                blueprint = standard.blueprint(dictionary, options)
                if _has_upgrades(options):
                    blueprint = standard.with_upgrades(blueprint, dictionary, options, report)
                result, own = _rendered(options, standard, blueprint, check_schemas and not check)
                if not check:
                    result = replace(
                        result, differences=result.differences or output.new_owner(own[0])
                    )
                _refuse_overlap(result, results)
                results.append(result)
                folders += own
                if options.templates:
                    used = kinds.setdefault(options.templates, set())
                    used.update([standard.name, PROJECT] if options.project else [standard.name])
        except CodegenError as error:
            raise CodegenError(located(error.message, given.place), error.findings) from None
        except OpenError as error:
            raise CodegenError(located(str(error), given.place)) from None
    for folder, used in kinds.items():
        if not any(user_templates(folder, kind) for kind in used):
            raise CodegenError(f"{folder} holds no templates for {' or '.join(sorted(used))}")
    if not check:
        output.write(folders)
    return results


def _once(report: Report) -> Report:
    """A report that passes each finding on once, since packages share dictionaries."""
    heard: set[Finding] = set()

    def report_new(finding: Finding) -> None:
        if finding not in heard:
            heard.add(finding)
            report(finding)

    return report_new


def _each_version(options: PackageOptions) -> Iterator[PackageOptions]:
    if options.dictionary != ALL:
        yield options
        return
    for version in Lookup(options.dictionary_path).versions():
        yield replace(options, dictionary=version)


def _has_upgrades(options: PackageOptions) -> bool:
    if options.upgrade_from or options.upgrades:
        return True
    if options.old_user_dictionaries or options.map_file or options.utc_offset:
        raise CodegenError("--old-user, --map and --utc-offset go with --upgrade-from")
    return False


def _rendered(
    options: PackageOptions, standard: Standard[Any], blueprint: Blueprint, check_schemas: bool
) -> tuple[Result, list[Folder]]:
    blueprint = replace(blueprint, version=_version(options, standard, blueprint))
    package = blueprint.package if options.package is None else options.package
    check_package_name(package)
    outputs = {name: standard.output(name, blueprint) for name in _selected(options, standard)}
    files = render.render_package(standard, blueprint, package, outputs, options.templates)
    if "python" in outputs:
        _refuse_outdated_template(options, files["__init__.py"])
    folders = []
    if options.project:
        requires = [library for each in outputs.values() for library in each.requires]
        folders.append(
            render.project_around(options.folder, blueprint, package, options.templates, requires)
        )
    folders.append(Folder((folders[0].path if folders else options.folder) / package, files))
    folders[0] = replace(folders[0], owner=options.owner)
    differences = tuple(found for folder in folders for found in output.compare(folder))
    if check_schemas and any(found.path.suffix == ".xsd" for found in differences):
        from naaccr_codegen.engine import schemas  # xmlschema is slow to import.

        for each in outputs.values():
            if each.schemas:
                schemas.check_schemas(files, each.schemas)
    return Result(package, folders[0].path, differences), folders


def _refuse_outdated_template(options: PackageOptions, init: bytes) -> None:
    """A user's copy of the template may be older than an option, which would then do nothing."""
    for is_wanted, name, lack, variable in (
        (options.site_codes, "SITE_SCHEMAS", "check no site codes", "site_codes_file"),
        (_has_upgrades(options), "Upgrader", "have no upgrade", "upgrades_file"),
    ):
        if is_wanted and name.encode() not in init:
            raise CodegenError(
                f"{options.templates}: your __init__.py.jinja has no {name}, so the package "
                f"would {lack}; copy the lines on {variable} from the built-in template"
            )


def _version(options: PackageOptions, standard: Standard[Any], blueprint: Blueprint) -> str:
    if given := options.package_version or options.version:
        return given
    templates = user_templates(options.templates, standard.name) if options.templates else {}
    return derived_version(blueprint, templates)


def _selected(options: PackageOptions, standard: Standard[Any]) -> Sequence[str]:
    """The targets to run. One list may serve several standards, so each takes those it has."""
    on_request = standard.targets_on_request
    if options.outputs is None:
        return [name for name in standard.targets if name not in on_request]
    known = standards.output_names()
    for name in options.outputs:
        if name not in known:
            hint = did_you_mean(name, known) or f"; the outputs are {', '.join(known)}"
            raise CodegenError(f"there is no output {name!r}{hint}")
    brought = [other for name in options.outputs for other in on_request.get(name, ())]
    selected = [name for name in standard.targets if name in (*options.outputs, *brought)]
    if not selected:
        own = ", ".join(standard.targets)
        raise CodegenError(f"choose at least one of the outputs that {standard.name} has: {own}")
    if options.project and "python" not in selected:
        raise CodegenError("a project needs the output python, or pip has nothing to install")
    if _has_upgrades(options) and "python" not in selected:
        raise CodegenError(
            "upgrade-from adds a function to the output python; for a database, "
            "`diff OLD NEW --format ENGINE` writes the script"
        )
    return selected


def _refuse_overlap(result: Result, earlier: Iterable[Result]) -> None:
    # Case does not count on Windows and macOS, and output must work there too.
    own = Path(os.path.realpath(result.path).lower())
    for other in earlier:
        theirs = Path(os.path.realpath(other.path).lower())
        if own == theirs:
            raise CodegenError(f"two packages would be {result.path}; give one another name")
        if own.is_relative_to(theirs) or theirs.is_relative_to(own):
            raise CodegenError(f"one of {other.path} and {result.path} would lie in the other")
