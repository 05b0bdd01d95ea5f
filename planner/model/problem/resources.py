"""Resources, as they have been expanded."""

from functools import cached_property
from typing import Literal

from msgspec import Struct

from planner.model import assignments
from planner.model.expressions import Expression, Node
from planner.model.numbers import Number
from planner.model.problem.domains import ALWAYS, Availability, Item
from planner.model.project import ResourceKind

Assignment = assignments.Assignment[int, Expression]
OrderKind = Literal["first_activity", "last_activity", "comes_before", "precedes"]


class Resource(Struct, frozen=True, dict=True):
    name: str
    reference: str
    label: str
    where: str
    kind: ResourceKind
    assignments: tuple[Assignment, ...]
    availability: Availability = ALWAYS
    unit: str = ""
    no_save: bool = False
    excused: frozenset[int] = frozenset()
    """Started activities that hold the resource but broke its order, and so take no place in it."""

    @cached_property
    def activities(self) -> tuple[int, ...]:
        """Those that hold it."""
        return tuple([assignment.activity for assignment in self.assignments])


class Order(Item, frozen=True):
    """A sequencing rule. Only `comes_before` and `precedes` have an `other`."""

    kind: OrderKind
    activity: int
    other: int | None
    where: str


class Sequential(Resource, frozen=True):
    """`transitions` is keyed by two groups if there are `groups`, else by two activities.

    `groups` gives each activity's group as formulas count it, and `group_names` what that is called.
    """

    transitions: dict[tuple[int, int], int] = {}
    groups: dict[int, int] = {}
    group_names: dict[int, str] = {}
    only_next: bool = False
    orders: tuple[Order, ...] = ()

    @cached_property
    def ordered(self) -> tuple[int, ...]:
        """The activities that take a place in its order."""
        return tuple(activity for activity in self.activities if activity not in self.excused)

    def kind_of(self, activity: int) -> int:
        """What `transitions` knows the activity by."""
        return self.groups[activity] if self.groups else activity

    def transition(self, earlier: int, later: int) -> int:
        return self.transitions.get((self.kind_of(earlier), self.kind_of(later)), 0)


class Capacity(Item, frozen=True):
    """Another upper limit from `first` to `last`, both included. None is the timeline's end."""

    first: int | None
    last: int | None
    high: Number
    where: str


class Parallel(Resource, frozen=True):
    low: Number = 0
    high: Number = 0
    initial: Number = 0
    capacities: tuple[Capacity, ...] = ()
    checked_from: int | None = None
    """The range does not bind the past."""

    @cached_property
    def only_holds(self) -> bool:
        """Whether every activity just holds some known units of it, as of a crew."""
        return all(each.is_pulse and not isinstance(each.units, Node) and each.units >= 0 for each in self.assignments)
