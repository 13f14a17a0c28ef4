"""Two names that `typing` gained in 3.11. Type checkers know them; at run time they do nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

__all__ = ["Self", "dataclass_transform"]

# Jedi takes Self for the class that defines a method. So one that users call on a subclass has a
# TypeVar instead, or editors would complete nothing of that subclass.
if TYPE_CHECKING:
    from typing_extensions import Self, dataclass_transform  # noqa: UP035, RUF100
else:
    Self = Any

    def dataclass_transform(**options: object) -> Any:
        return lambda decorated: decorated
