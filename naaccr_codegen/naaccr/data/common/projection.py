"""The part of each record that a plan needs, so that a reader may leave out the rest."""

from typing import TYPE_CHECKING, NamedTuple

from naaccr_codegen.runtime.naaccr.cases import CASE_ITEMS

if TYPE_CHECKING:
    from naaccr_codegen.runtime.naaccr.site_rule import SiteRule


class All:
    """The set of every item."""

    def __contains__(self, item_id: object) -> bool:
        return True


ALL = All()
#: The ids of the items whose values a step or a writer looks at.
Reads = frozenset[str] | All


class Projection(NamedTuple):
    """A plan derives it from its steps and its writer. A reader may always give more."""

    #: The items that records must hold, beside faulty ones and those that name a case. None: all.
    items: frozenset[str] | None = None
    #: For a writer of Arrow: the items whose values must stay in Arrow if the records lack them.
    columns: frozenset[str] | None = None
    #: If not, the tumors of a patient without findings may be left out.
    needs_tumors: bool = True
    #: If only this rule looks at tumors, those that surely pass it may be left out.
    only_rule: "SiteRule | None" = None

    @property
    def is_findings_only(self) -> bool:
        """Whether nothing looks at a value but to name the case of a finding."""
        return self.items is not None and self.items <= set(CASE_ITEMS) and not self.needs_tumors


WHOLE = Projection()
