"""What a misspelt name probably meant."""

from collections.abc import Iterable


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that is spelled most like this one, if any is near."""
    import difflib  # Most runs misspell nothing.

    by_folded = {other.lower(): other for other in sorted(known)}
    near = difflib.get_close_matches(name.lower(), by_folded, 1)
    return by_folded[near[0]] if near else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a message: `; did you mean X?`, or nothing if no known name is near."""
    return "" if (near := closest(name, known)) is None else f"; did you mean {near}?"


def no_field(instance: object, name: str, fields: Iterable[str]) -> str:
    return f"{type(instance).__name__} has no field {name!r}{did_you_mean(name, fields)}"
