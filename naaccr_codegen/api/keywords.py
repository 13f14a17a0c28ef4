"""The keywords of the public functions, for type checkers, which cannot run code.

`make keywords` writes this file from the declarations in `engine/options/`. Do not edit it.
"""

from collections.abc import Mapping
from typing import TypedDict

from naaccr_codegen.engine.options.kinds import PathLike, Paths, Texts


class GenerateKeywords(TypedDict, total=False):
    user_dictionaries: Paths
    dictionary_path: Paths
    codes: PathLike | None
    codebook: bool
    site_codes: bool
    output: PathLike | None
    package: str | None
    package_version: str | None
    project: bool
    outputs: Texts | None
    templates: PathLike | None
    table_prefix: str | None
    upgrade_from: Paths
    old_user_dictionaries: Paths
    map_file: PathLike | None
    utc_offset: str | None


class ValidateKeywords(TypedDict, total=False):
    dictionary: PathLike | None
    user_dictionaries: Paths
    dictionary_path: Paths
    codes: PathLike | None
    codebook: bool
    site_codes: bool
    aliases: PathLike | None
    uri_aliases: Mapping[str, str]
    from_format: str | None
    group: bool
    missing: Texts
    encoding: str | None
    line_break: str | None
    pad: bool
    trim: bool
    raw: bool
    table_prefix: str | None
    jobs: int
    report_file: PathLike | None
    show_values: bool
    require: Paths
    required_by: str | None
    ignore: Texts
    split_by: str | None
    lenient: bool


class ConvertKeywords(TypedDict, total=False):
    dictionary: PathLike | None
    user_dictionaries: Paths
    dictionary_path: Paths
    codes: PathLike | None
    codebook: bool
    site_codes: bool
    aliases: PathLike | None
    uri_aliases: Mapping[str, str]
    from_format: str | None
    group: bool
    missing: Texts
    encoding: str | None
    line_break: str | None
    pad: bool
    trim: bool
    raw: bool
    table_prefix: str | None
    jobs: int
    show_values: bool
    where: Texts
    items: Paths | None
    exclude: Paths
    record_type: str | None
    to: str | None
    labels: bool
    dates: bool
    specification: str | None
    item_numbers: bool
    strip_control: bool
    append: bool
    replace: bool
    key: Paths
    set: Mapping[str, str] | Texts
    split_by: str | None
    split_every: int | None
    to_dictionary: PathLike | None
    map_file: PathLike | None
    lenient: bool


class MigrateKeywords(TypedDict, total=False):
    dictionary: PathLike | None
    user_dictionaries: Paths
    dictionary_path: Paths
    codes: PathLike | None
    codebook: bool
    site_codes: bool
    aliases: PathLike | None
    uri_aliases: Mapping[str, str]
    from_format: str | None
    group: bool
    missing: Texts
    encoding: str | None
    line_break: str | None
    pad: bool
    trim: bool
    raw: bool
    table_prefix: str | None
    jobs: int
    show_values: bool
    specification: str | None
    item_numbers: bool
    strip_control: bool
    to_user_dictionaries: Paths
    map_file: PathLike | None
    utc_offset: str | None
    drop_retired: bool


class CompareKeywords(TypedDict, total=False):
    dictionary: PathLike | None
    user_dictionaries: Paths
    dictionary_path: Paths
    codes: PathLike | None
    codebook: bool
    site_codes: bool
    aliases: PathLike | None
    uri_aliases: Mapping[str, str]
    from_format: str | None
    group: bool
    missing: Texts
    encoding: str | None
    line_break: str | None
    pad: bool
    trim: bool
    raw: bool
    table_prefix: str | None
    jobs: int
    report_file: PathLike | None
    show_values: bool
    exclude: Paths
    key: Paths
    map_file: PathLike | None
    utc_offset: str | None


class FrameKeywords(TypedDict, total=False):
    dictionary: PathLike | None
    user_dictionaries: Paths
    dictionary_path: Paths
    codes: PathLike | None
    codebook: bool
    site_codes: bool
    aliases: PathLike | None
    uri_aliases: Mapping[str, str]
    from_format: str | None
    group: bool
    missing: Texts
    encoding: str | None
    line_break: str | None
    pad: bool
    trim: bool
    raw: bool
    table_prefix: str | None
    jobs: int
    show_values: bool
    where: Texts
    items: Paths | None
    exclude: Paths
    labels: bool
    dates: bool
