"""`generate`"""

from pathlib import Path
from typing import Any

import click

from naaccr_codegen.api.packages import generate
from naaccr_codegen.cli.options import flags_of
from naaccr_codegen.cli.shared import note, say_done
from naaccr_codegen.engine.folders import expanded_names
from naaccr_codegen.engine.manifest import MANIFEST
from naaccr_codegen.engine.options.declaration import GENERATE
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.output import Result
from naaccr_codegen.standards import output_names


@click.command("generate")
@click.argument("dictionaries", metavar="[DICT]...", nargs=-1)
@flags_of(PackageOptions, GENERATE, outputs=", ".join(output_names()))
@click.option(
    "--config",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Use this config, not the nearest naaccr-codegen.toml or pyproject.toml.",
)
@click.option("--check", is_flag=True, help="Write nothing; exit 1 if the output is stale.")
@click.option("--no-schema-check", is_flag=True, help="Skip xmlschema's check of the new schemas.")
def command(
    dictionaries: tuple[str, ...], check: bool, no_schema_check: bool, **given: Any
) -> None:
    """Write a typed Python package for each dictionary.

    DICT is a version (26, v26, 260), a base dictionary's URI, a file, a bundled name (example,
    hl7v2, hl7v3), or `all` for every version found. Without DICT: the packages in the config.
    """
    results = generate(
        *expanded_names(dictionaries),
        check=check,
        schema_check=not no_schema_check,
        report=note,
        **given,
    )
    for result in results:
        say_done(_checked(result) if check else _written(result))
    if check and any(result.differences for result in results):
        dropped = [r for r in results if any(d.path == r.path for d in r.differences)]
        for result in dropped:
            note(f"The config does not list {result.path}. Delete that folder, or list it.")
        differing = {
            (d.kind, d.path.name) for r in results if r not in dropped for d in r.differences
        }
        if differing == {("changed", MANIFEST)}:
            note(
                "Only the record of the inputs differs. The usual causes are another version of "
                "naaccr-codegen, and a checkout that changed an input's line ends."
            )
        if differing:
            note("The output is stale. Run the same command without --check.")
        raise SystemExit(1)


def _checked(result: Result) -> str:
    lines = [f"{found.kind}: {found.path}" for found in result.differences]
    return "\n".join(lines) or f"{result.path} is up to date"


def _written(result: Result) -> str:
    foreign = [d.path for d in result.differences if d.kind == "extra" and d.path.exists()]
    for path in foreign:
        note(f"warning: {path} is not generated and was left alone; --check fails on it")
    changed = len(result.differences) > len(foreign)
    return f"wrote {result.path}" if changed else f"{result.path} is up to date"
