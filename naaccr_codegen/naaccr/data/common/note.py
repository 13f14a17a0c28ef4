"""A remark on a run that is no finding on the data."""

from typing import NamedTuple


class Note(NamedTuple):
    text: str
    #: Whether it only counts what the user asked for. A data frame warns of all others.
    is_routine: bool = False
