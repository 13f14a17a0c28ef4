"""The standards, and which of them a dictionary belongs to."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from naaccr_codegen.cdisc.standard import Cdisc
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.inputs import Probe
from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.options.declaration import HL7, HL7_CASES, not_taken
from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.engine.standard import Standard
from naaccr_codegen.hl7v2.standard import Hl7v2
from naaccr_codegen.hl7v3.standard import Hl7v3
from naaccr_codegen.naaccr.standard import Naaccr
from naaccr_codegen.runtime.common.errors import Report

# Asked in this order whether a file is theirs.
_SPECIFIC: tuple[Standard[Any], ...] = (Hl7v2(), Hl7v3(), Cdisc())
#: It takes every file that no other owns, so its messages explain a miss.
DEFAULT = Naaccr()
STANDARDS = (*_SPECIFIC, DEFAULT)


def _first(test: Callable[[Standard[Any]], object]) -> Standard[Any]:
    return next(filter(test, _SPECIFIC), DEFAULT)


def owner_of(probe: Probe) -> Standard[Any]:
    """The standard of a file that may be a dictionary or data."""
    return _first(lambda standard: standard.owns_dictionary(probe) or standard.owns_data(probe))


def why_not_data(probe: Probe) -> str | None:
    return owner_of(probe).why_not_data(probe)


def refuse_others(command: str, *references: str | None) -> None:
    """For a command that knows NAACCR alone, whose own message would mislead."""
    for probe in map(Probe, filter(None, references)):
        if (standard := owner_of(probe)) is not DEFAULT:
            cause = f"{command} is for NAACCR only, and this belongs to {standard.name}"
            raise CodegenError(f"{probe.reference}: {cause}")


def load(request: Request, report: Report) -> tuple[Standard[Any], Any]:
    probe = Probe(request.dictionary)
    standard = _first(lambda standard: standard.owns_dictionary(probe))
    if standard is DEFAULT and owner_of(probe) is not DEFAULT:
        raise CodegenError(f"{request.dictionary} holds data, and is not a dictionary")
    for option in not_taken(request, [standard.name]):
        cause = f"a {standard.name} dictionary takes no {option.config_key.replace('-', ' ')}"
        raise CodegenError(f"{request.dictionary}: {cause}")
    return standard, standard.load(request, report)


def output_names() -> list[str]:
    """The outputs that any standard has."""
    return list(dict.fromkeys(name for each in reversed(STANDARDS) for name in each.targets))


def to_validate(path: Path, options: DataOptions) -> Standard[Any]:
    """The standard that validates a file. Refuses an option that it does not take."""
    probe = Probe(str(path))
    standard = _named_by(options) or _first(lambda standard: standard.owns_data(probe))
    _refuse_options(path, options, standard, [standard.name])
    return standard


def to_convert(path: Path, options: DataOptions) -> Standard[Any]:
    """The standard that converts a file. Refuses an option that it does not take."""
    probe = Probe(str(path))
    standard = _named_by(options) or _first(lambda standard: standard.converts(probe, options.to))
    _refuse_options(path, options, standard, standard.converts_as(probe, options))
    return standard


def _named_by(options: DataOptions) -> Standard[Any] | None:
    """`-d` and `--from` decide first, since a table cannot always tell its own standard."""
    named = Probe(options.dictionary)
    standard = _first(lambda standard: options.dictionary and standard.owns_dictionary(named))
    if standard is DEFAULT:
        standard = _first(lambda standard: options.from_format in standard.reads)
    return None if standard is DEFAULT else standard


def _refuse_options(
    path: Path, options: DataOptions, standard: Standard[Any], taken: Collection[str]
) -> None:
    for option in not_taken(options, taken):
        owner = _first(lambda other: other.name == option.standards[0])  # noqa: B023
        cause = f"{option.all_flags[0]} is for {owner.data_name}, not for {standard.data_name}"
        if standard.name == HL7 and HL7_CASES in option.standards:
            cause += ", unless `convert --to-dictionary` makes NAACCR data of them"
        raise CodegenError(f"{path}: {cause}")
