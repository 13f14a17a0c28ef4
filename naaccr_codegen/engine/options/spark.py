"""The declared options as Spark gives them: by names in camel case, and all as text."""

import re
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path

from naaccr_codegen.engine.options import kinds
from naaccr_codegen.engine.options.data import DataOptions, data_options
from naaccr_codegen.engine.options.declaration import SPARK, Option, declared_in
from naaccr_codegen.runtime.common.errors import warn
from naaccr_codegen.runtime.common.suggest import did_you_mean

OPTIONS = {
    re.sub("_(.)", lambda found: found[1].upper(), name): option
    for name, option in declared_in(DataOptions, SPARK).items()
}


def spark_options(texts: Mapping[str, str], others: Collection[str]) -> DataOptions:
    """`others` are the names that the caller reads itself. Case does not count in any."""
    known = {name.lower(): name for name in (*OPTIONS, *others)}
    keywords = {}
    for typed, text in texts.items():
        if (name := known.get(typed.lower())) is None:
            raise ValueError(f"naaccr has no option {typed!r}{did_you_mean(typed, known.values())}")
        if option := OPTIONS.get(name):
            keywords[option.name] = _keyword(name, option, text)
    return data_options(SPARK, keywords, warn)


def is_on(name: str, text: object) -> bool:
    if (value := str(text).lower()) not in ("true", "false"):
        raise ValueError(f"{name} is true or false, not {value!r}")
    return value == "true"


def _keyword(name: str, option: Option, text: str) -> object:
    if option.kind is kinds.FLAG:
        return is_on(name, text)
    if not option.kind.repeats:
        return text
    parts = [part.strip() for part in text.split(",") if part.strip()]
    if option.kind is not kinds.FOLDERS:
        return parts
    # One job may run on clusters that have mounted different folders.
    for missing in (part for part in parts if not Path(part).is_dir()):
        warnings.warn(f"{name}: {missing} is not a folder", stacklevel=2)
    return [part for part in parts if Path(part).is_dir()]
