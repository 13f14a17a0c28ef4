"""Keeps the errors of a database from the caller: their text and parameters quote values."""

import re
from collections.abc import Callable
from typing import TypeVar

from sqlalchemy.exc import SQLAlchemyError, StatementError

_T = TypeVar("_T")


class Failure(Exception):
    """A reason not to go on, which quotes no value."""


def without_values(work: Callable[[], _T], error: Callable[[str], Exception]) -> _T:
    """Do the work, and raise `error` of a safe text in place of what the database raises."""
    try:
        return work()
    except Failure as failure:
        cause = str(failure)
    except StatementError as refusal:
        cause = _described(refusal.orig or refusal)
    except SQLAlchemyError:
        raise  # It is about the use of SQLAlchemy, and has seen no row.
    except (UnicodeError, OverflowError) as refusal:  # A driver cannot encode a value.
        cause = _described(refusal)
    # Within `except`, even `from None` would leave the original in `__context__`.
    raise error(cause)


def _described(error: BaseException) -> str:
    facts = [type(error).__name__]
    codes = (getattr(error, name, None) for name in ("sqlstate", "pgcode", "sqlite_errorname"))
    facts += [code for code in codes if isinstance(code, str) and re.fullmatch(r"\w+", code)][:1]
    for kind in ("table", "column", "constraint"):
        if name := getattr(getattr(error, "diag", None), f"{kind}_name", None):
            facts.append(f"{kind} {name}")
    return (
        f"the database failed ({', '.join(facts)}); its message is left out, as it may quote data"
    )
