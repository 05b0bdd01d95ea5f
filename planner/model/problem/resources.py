"""Resources, as they have been expanded."""

from functools import cached_property
from typing import Literal

from msgspec import Struct

from planner.model import assignments
from planner.model.expressions import Expression, Node
from planner.model.numbers import Number
from planner.model.problem.domains import ALWAYS, Availability, Item
from planner.model.project import ResourceKind, Sharing

Assignment = assignments.Assignment[int, Expression]
OrderKind = Literal["first_activity", "last_activity", "comes_before", "precedes"]
GroupPair = tuple[int, int]


class Override(Item, frozen=True):
    """Another limit or rate from `first` to `last`, both included, in the open slots of `calendar` if it has one."""

    first: int | None
    last: int | None
    amount: Number
    where: str
    calendar: str | None = None


class Resource(Struct, frozen=True, dict=True):
    """`transitions` is keyed by two groups if there are `groups`, else by two activities.

    `groups` gives each activity's group as formulas count it, and `group_names` what that is called.
    One that is not `limited` has no rules left but its domain. It keeps its limits, to report overloads by.
    """

    name: str
    reference: str
    label: str
    where: str
    kind: ResourceKind
    assignments: tuple[Assignment, ...]
    availability: Availability = ALWAYS
    unit: str = ""
    no_save: bool = False
    limited: bool = True
    appointments: tuple[Assignment, ...] = ()
    """They count as work and cost, and cut its domain, but do not hold it."""
    rate: Number = 0
    rates: tuple[Override, ...] = ()
    transitions: dict[GroupPair, int] = {}
    groups: dict[int, int] = {}
    group_names: dict[int, str] = {}
    excused: frozenset[int] = frozenset()
    """Activities that hold it, but that its order or its sharing does not bind: they have happened."""

    @cached_property
    def activities(self) -> tuple[int, ...]:
        """Those that hold it."""
        return tuple([assignment.activity for assignment in self.assignments])

    @cached_property
    def longest_transition(self) -> int:
        return max(self.transitions.values(), default=0)

    @property
    def does_work(self) -> bool:
        """Whether its units share out an activity's work."""
        return self.kind in ("person", "crew")

    @property
    def is_paid(self) -> bool:
        return bool(self.rate or self.rates)

    def group_of(self, activity: int) -> int:
        """What `transitions` knows the activity by."""
        return self.groups[activity] if self.groups else activity

    def transition(self, earlier: int, later: int) -> int:
        """There is none between two pieces of one activity."""
        if earlier == later:
            return 0
        return self.transitions.get((self.group_of(earlier), self.group_of(later)), 0)


class Order(Item, frozen=True):
    """A sequencing rule. Only `comes_before` and `precedes` have an `other`."""

    kind: OrderKind
    activity: int
    other: int | None
    where: str


class Need(Item, frozen=True):
    """The units of a parallel resource, such as a setter, that every changeover takes."""

    resource: int
    units: Number
    where: str


class Sequential(Resource, frozen=True):
    only_next: bool = False
    orders: tuple[Order, ...] = ()
    transition_calendar: str | None = None
    needs: tuple[Need, ...] = ()
    transition_costs: dict[GroupPair, Number] = {}
    forbidden: frozenset[GroupPair] = frozenset()
    excused_done: frozenset[int] = frozenset()
    """Activities whose done pieces broke its rules, so that only their rest takes a place in its order."""

    @cached_property
    def ordered(self) -> tuple[int, ...]:
        """The activities that take a place in its order."""
        return tuple([activity for activity in self.activities if activity not in self.excused and self.limited])

    def transition_cost(self, earlier: int, later: int) -> Number:
        if earlier == later or not self.transition_costs:
            return 0
        return self.transition_costs.get((self.groups[earlier], self.groups[later]), 0)

    def forbids(self, earlier: int, later: int) -> bool:
        """Whether the second may not come directly after the first."""
        if earlier == later or not self.forbidden:
            return False
        return (self.groups[earlier], self.groups[later]) in self.forbidden


class Parallel(Resource, frozen=True):
    low: Number = 0
    high: Number = 0
    initial: Number = 0
    capacities: tuple[Override, ...] = ()
    """A later row wins."""
    checked_from: int | None = None
    """The range does not bind the past."""
    sharing: Sharing | None = None
    finest_row: str = ""
    """The place of the amount that has the most decimals, if any has some."""

    @cached_property
    def only_holds(self) -> bool:
        """Whether every activity just holds some known units of it, as of a crew."""
        return all(each.is_pulse and not isinstance(each.units, Node) and each.units >= 0 for each in self.assignments)

    def same_group(self, one: int, other: int) -> bool:
        """Without groups all are of one."""
        return self.groups.get(one) == self.groups.get(other)
