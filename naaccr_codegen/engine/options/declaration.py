"""Declares an option as a field of a dataclass, and checks the values that users give for it."""

import dataclasses
import warnings
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from naaccr_codegen.engine.options.kinds import FLAG, Kind
from naaccr_codegen.runtime.common.suggest import did_you_mean

# The places that take options.
GENERATE, SHOW, DIFF = "generate", "show", "diff"
VALIDATE, CONVERT, MIGRATE, FRAMES, SPARK = "validate", "convert", "migrate", "read_table", "spark"
COMPARE = "compare"
#: A config's entry for one package, and its top, where defaults for all stand.
CONFIG, CONFIG_TOP = "config", "config top"
READERS = (VALIDATE, CONVERT, MIGRATE, COMPARE, FRAMES)

# The standards that an option may be limited to, by their names.
NAACCR, CDISC, HL7 = "naaccr", "cdisc", "hl7v2"
#: HL7 messages that are converted to NAACCR data.
HL7_CASES = "hl7v2 to naaccr"

#: The headings of `--help`, in order.
HEADINGS = RESULTS, CHECKS, MIGRATING, WRITING, SPLITTING, CHOOSING, LOOKUP, MESSAGES, READING = (
    *("Results", "What to check", "Migrating", "Writing", "Splitting", "Choosing"),
    *("Dictionaries", "HL7 messages", "Reading"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Option:
    """One option. `name` is its field and its keyword."""

    kind: Kind
    places: Collection[str]
    #: `$name` stands for a list that the command fills in.
    help: str = ""
    metavar: str | None = None
    heading: str = READING
    #: With spaces between them, if not just the name with dashes. Empty for a keyword alone.
    flags: str | None = None
    #: In a config, if not the name with dashes.
    key: str | None = None
    #: The standards that take it, the main one first. None are named if all do.
    standards: tuple[str, ...] = ()
    #: A flag that it turns on.
    implies: str | None = None
    #: Whether `generate` refuses it without a DICT, since it cannot suit all of a config.
    needs_dictionary: bool = False
    #: By place, the attributes that differ there.
    variants: Mapping[str, Mapping[str, Any]] = dataclasses.field(default_factory=dict)
    name: str = ""

    @property
    def all_flags(self) -> list[str]:
        return [f"--{self.name.replace('_', '-')}"] if self.flags is None else self.flags.split()

    @property
    def config_key(self) -> str:
        return self.key or self.name.replace("_", "-")

    def checked(self, value: object) -> Any:
        """The field's value for a keyword's."""
        try:
            return self.kind.check(value)
        except ValueError as error:
            raise BadOption(self, str(error)) from None
        except (TypeError, AttributeError):
            kind = type(value).__name__
            raise TypeError(f"{self.name} takes {self.kind.annotation}, not this {kind}") from None


class BadOption(ValueError):
    """The error for a value that an option does not take."""

    def __init__(self, option: Option, cause: str) -> None:
        super().__init__(f"{option.name}: {cause}")
        self.option, self.cause = option, cause


def option(kind: Kind, places: Collection[str], *texts: str, **attributes: Any) -> Any:
    """A dataclass field. The arguments are those of `Option`."""
    declared = Option(kind, places, *texts, **attributes)  # type: ignore[arg-type]
    return dataclasses.field(default=kind.unset, metadata={Option: declared})


@cache
def declared_in(holder: type, place: str | None = None) -> Mapping[str, Option]:
    """By name, a dataclass's options: all of them, or those of one place as they are there."""
    found = ((f.name, f.metadata.get(Option)) for f in dataclasses.fields(holder))
    return {
        name: replace(each, name=name, **each.variants.get(place, {}))
        for name, each in found
        if each and (place is None or place in each.places)
    }


def checked_fields(holder: type, place: str, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that these keywords set. None, like a default, sets nothing."""
    options = declared_in(holder, place)
    for name in keywords:
        if name not in options:
            raise TypeError(f"unexpected keyword argument {name!r}{did_you_mean(name, options)}")
    fields = {}
    for name, given in keywords.items():
        each = options[name]
        if each.kind is FLAG and isinstance(given, str) and given:
            warnings.warn(f"{name}={given!r} counts as True; give True or False", stacklevel=2)
        if given is not None and (value := each.checked(given)) != each.kind.unset:
            fields[name] = value
            if each.implies:
                fields[each.implies] = True
    return fields


def not_taken(options: object, standards: Collection[str]) -> Iterator[Option]:
    """The options that are set, but are for none of these standards."""
    holder: type = type(options)
    for name, each in sorted(declared_in(holder).items()):
        if each.standards and getattr(options, name) and not set(each.standards) & set(standards):
            yield each
