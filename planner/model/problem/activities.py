"""An activity, as it has been expanded."""

from planner.model.expressions import Expression
from planner.model.numbers import Number
from planner.model.problem.domains import ALWAYS, Availability, Item


class Activity(Item, frozen=True):
    """`name` is as results give it, `reference` as a formula writes it, `label` as people see it."""

    name: str
    reference: str
    label: str
    where: str
    length: Expression | None = None
    size: Expression | None = None
    optional: bool = False
    contiguous: bool = False
    availability: Availability = ALWAYS
    priority: Number = 0
    due: int | None = None
    weight: Number = 1
    no_save: bool = False
    percent: int | float | None = None
    """How complete it is, if it has started."""

    @property
    def has_duration(self) -> bool:
        return self.size is not None or self.length is not None

    @property
    def least_size(self) -> int:
        return least_known(self.size)

    @property
    def least_length(self) -> int:
        return max(least_known(self.length), self.least_size)


def least_known(slots: Expression | None) -> int:
    """A duration or delay, if it is known before solving, and otherwise 0."""
    return slots if isinstance(slots, int) else 0
