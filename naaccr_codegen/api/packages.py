"""`generate`"""

from pathlib import Path
from typing import TYPE_CHECKING

from naaccr_codegen.api.arguments import as_one_error, warn
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.declaration import GENERATE, checked_fields
from naaccr_codegen.engine.options.kinds import PathLike, as_references
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.output import Result
from naaccr_codegen.runtime.common.errors import Report

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from naaccr_codegen.api.keywords import GenerateKeywords


def generate(
    *dictionaries: PathLike,
    config: PathLike | None = None,
    check: bool = False,
    schema_check: bool = True,
    report: Report = warn,
    **options: "Unpack[GenerateKeywords]",
) -> list[Result]:
    """Write a package for each DICT, or those of the config. With `check`, only compare.

    The options are those of the command. A check of a config also has a result for each package
    that the config wrote and no longer lists.
    """
    from naaccr_codegen import configured
    from naaccr_codegen.build import build
    from naaccr_codegen.engine.config import find_config, read_config

    flags = checked_fields(PackageOptions, GENERATE, options)
    if dictionaries and config:
        raise CodegenError("give either DICT or a config, not both")
    with as_one_error():
        if dictionaries:
            packages = [PackageOptions(name, **flags) for name in as_references(dictionaries)]
            return build(packages, report, check=check, check_schemas=schema_check)
        configured.refuse_flags(flags)
        listed = read_config(Path(config) if config else find_config(Path.cwd()))
        packages = configured.packages_of(listed, flags)
        results = build(packages, report, check=check, check_schemas=schema_check)
        if check:
            default = flags.get("output") or listed.path(listed.output)
            folders = [default, *(package.folder for package in packages)]
            results += configured.dropped(listed, folders, results, report)
        return results
