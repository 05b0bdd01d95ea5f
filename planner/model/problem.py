"""A plan with its families expanded, its formulas resolved and its times as slot numbers.

Items refer to each other by position. Each has `where`, a JSON pointer to the declaration it came from.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import and_
from typing import Literal

from msgspec import Struct

from planner.model import assignments
from planner.model.calendars import Calendars
from planner.model.errors import Finding
from planner.model.expressions import Expression, Node, Total, VariableValue, walk
from planner.model.numbers import Number
from planner.model.project import LinkKind, ResourceKind, StructureKind
from planner.model.slots import FOR_EVER, SlotSet
from planner.model.steps import Steps, overlay
from planner.model.timeline import Timeline

Assignment = assignments.Assignment[int, Expression]
OrderKind = Literal["first_activity", "last_activity", "comes_before", "precedes"]


class Item(Struct, frozen=True, gc=False):
    """Items hold no cycles, so the collector can skip them: that spares the window its long pauses."""


class Availability(Item, frozen=True):
    """What cuts the timeline down to one schedule domain."""

    calendar: str | None = None
    first: int | None = None
    last: int | None = None
    slots: SlotSet | None = None
    downtime: SlotSet | None = None
    not_before: int | None = None
    """The slot after the status date, for work that has not started."""
    worked: tuple[int, ...] = ()
    """Slots that were actually worked, and so are open whatever else says."""


ALWAYS = Availability()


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


class Link(Item, frozen=True):
    kind: LinkKind
    source: int
    target: int
    delay: Expression
    calendar: str | None
    where: str

    @property
    def from_end(self) -> bool:
        return self.kind.startswith("end")

    @property
    def to_end(self) -> bool:
        return self.kind.endswith("end")

    @property
    def exact(self) -> bool:
        return "_at_" in self.kind


class Structure(Item, frozen=True):
    kind: StructureKind
    parent: int
    members: tuple[int, ...]
    count: Expression
    where: str


class Variable(Item, frozen=True):
    """Its value times `denominator` is one of `values`. `element_names` names them if they are elements."""

    name: str
    where: str
    values: SlotSet
    definition: Expression | None = None
    denominator: int = 1
    element_names: tuple[str, ...] | None = None
    is_slot: bool = False
    bounds: tuple[Number, Number] | None = None
    """Its range as it was declared, unless that is a set."""


class Condition(Item, frozen=True):
    expression: Expression
    where: str


class Distinct(Item, frozen=True):
    values: tuple[Expression, ...]
    where: str


class Task(Item, frozen=True):
    begin: Expression
    duration: Expression
    end: Expression
    weight: Expression = 1


class TaskSchedule(Item, frozen=True):
    """SequentialSchedule if `high` is None, else ParallelSchedule."""

    tasks: tuple[Task, ...]
    low: Expression | None
    high: Expression | None
    where: str


Constraint = Condition | Distinct | TaskSchedule


class Pin(Item, frozen=True):
    """The activity is present, at whichever of `begin` and `end` are given."""

    activity: int
    begin: int | None
    end: int | None
    where: str
    actual: bool = False
    """Whether it records what has happened, as opposed to the planner's wish."""


class Objective(Item, frozen=True):
    expression: Expression
    maximize: bool
    label: str
    where: str

    @property
    def is_least_makespan(self) -> bool:
        return self.expression == Total("makespan") and not self.maximize


@dataclass(frozen=True, eq=False)
class Problem:
    """`reads_horizon` says that a formula looked at the guessed end of an open-ended timeline."""

    timeline: Timeline
    calendars: Calendars
    activities: tuple[Activity, ...] = ()
    resources: tuple[Sequential | Parallel, ...] = ()
    links: tuple[Link, ...] = ()
    structures: tuple[Structure, ...] = ()
    variables: tuple[Variable, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    objectives: tuple[Objective, ...] = ()
    pins: tuple[Pin, ...] = ()
    warnings: tuple[Finding, ...] = ()
    reads_horizon: bool = False
    latest_named: int = 0
    """The latest slot that a window, domain, due date, capacity row or pin names."""
    now: int | None = None
    """The slot after the status date."""
    constraint_labels: dict[str, str] = field(default_factory=dict)
    """How each declared constraint is named in a sentence, by its place."""
    timeline_is_derived: bool = False
    """The plan declares no timeline, so it has the shortest that covers its windows and domains."""

    def until(self, last: int) -> "Problem":
        """The same rules on a timeline that ends at `last`."""
        timeline = self.timeline.until(last)
        return replace(self, timeline=timeline, calendars=self.calendars.on(timeline))

    @cached_property
    def activity_named(self) -> dict[str, int]:
        return {activity.name: index for index, activity in enumerate(self.activities)}

    @cached_property
    def machines(self) -> dict[int, Sequential]:
        """The resources that keep an order, by position."""
        return {index: each for index, each in enumerate(self.resources) if isinstance(each, Sequential)}

    @cached_property
    def pools(self) -> dict[int, Parallel]:
        """The resources that keep a level within a range, by position."""
        return {index: each for index, each in enumerate(self.resources) if isinstance(each, Parallel)}

    @cached_property
    def assignments_of(self) -> tuple[tuple[Assignment, ...], ...]:
        """For each activity, in the order of the resources."""
        found: list[tuple[Assignment, ...]] = [()] * len(self.activities)
        for resource in self.resources:
            for assignment in resource.assignments:
                found[assignment.activity] += (assignment,)
        return tuple(found)

    @cached_property
    def resources_of(self) -> tuple[tuple[int, ...], ...]:
        """For each activity, the resources that list it."""
        return tuple([tuple([each.resource for each in assignments]) for assignments in self.assignments_of])

    @cached_property
    def surely_present(self) -> tuple[bool, ...]:
        """For each activity, whether it is mandatory or pinned."""
        pinned = {pin.activity for pin in self.pins}
        return tuple([not activity.optional or index in pinned for index, activity in enumerate(self.activities)])

    @cached_property
    def definition_needs(self) -> dict[int, list[int]]:
        """For each variable with a definition, the variables that it uses."""
        return {
            index: [node.variable for node in walk([variable.definition]) if isinstance(node, VariableValue)]
            for index, variable in enumerate(self.variables)
            if variable.definition is not None
        }

    @cached_property
    def resource_domains(self) -> tuple[SlotSet, ...]:
        known: dict[Availability, SlotSet] = {}
        for resource in self.resources:
            if resource.availability not in known:
                known[resource.availability] = own_domain(resource.availability, self.calendars)
        return tuple(known[resource.availability] for resource in self.resources)

    @cached_property
    def domains(self) -> tuple[SlotSet, ...]:
        """Each activity's effective domain: its own, cut by that of every resource that lists it."""
        cuts = [
            None if resource.availability == ALWAYS else domain
            for resource, domain in zip(self.resources, self.resource_domains, strict=True)
        ]
        shared: dict[tuple[str | None, frozenset[SlotSet | None]], SlotSet] = {}
        domains = []
        for activity, resources in zip(self.activities, self.resources_of, strict=True):
            own = activity.availability
            key = own.calendar, frozenset([cuts[resource] for resource in resources])
            if key not in shared:
                start = self.timeline.slots if own.calendar is None else self.calendars[own.calendar]
                shared[key] = reduce(and_, (cut for cut in key[1] if cut is not None), start)
            domains.append(_cut(shared[key], own))
        return tuple(domains)

    def domain_with(self, activity: int, availability: Availability) -> SlotSet:
        """The effective domain that the activity would have with this as its own."""
        cuts = (self.resource_domains[resource] for resource in self.resources_of[activity])
        return _cut(reduce(and_, cuts, own_domain(Availability(availability.calendar), self.calendars)), availability)

    def checked_slots(self, index: int) -> SlotSet:
        """The slots at which a parallel resource's range must hold."""
        resource, domain = self.resources[index], self.resource_domains[index]
        slots = domain.clip(resource.checked_from, None) if isinstance(resource, Parallel) else domain
        # The last level of an open-ended plan lasts for ever, so some open slot will meet it.
        return slots | SlotSet.of([self.timeline.last]) if slots.endless and self.timeline.last not in slots else slots

    @cached_property
    def upper_limits(self) -> tuple[Steps, ...]:
        """For each resource, the most that its level may be, through time."""
        first, stop = self.timeline.first, FOR_EVER
        limits: list[Steps] = []
        for resource in self.resources:
            if isinstance(resource, Sequential):
                limits.append([(first, 1)])
                continue
            periods = [
                (first if row.first is None else row.first, stop if row.last is None else row.last + 1, row.high)
                for row in resource.capacities
            ]
            limits.append(overlay(first, resource.high, periods))
        return tuple(limits)

    def expressions(self) -> Iterator[Expression | None]:
        """Everything that may depend on a decision."""
        for activity in self.activities:
            yield activity.length
            yield activity.size
        for resource in self.pools.values():
            for assignment in resource.assignments:
                yield from assignment.amounts
        yield from (link.delay for link in self.links)
        yield from (structure.count for structure in self.structures)
        yield from (variable.definition for variable in self.variables)
        yield from (objective.expression for objective in self.objectives)
        for constraint in self.constraints:
            yield from expressions_of(constraint)


def least_known(slots: Expression | None) -> int:
    """A duration or delay, if it is known before solving, and otherwise 0."""
    return slots if isinstance(slots, int) else 0


def expressions_of(constraint: Constraint) -> list[Expression | None]:
    if isinstance(constraint, Condition):
        return [constraint.expression]
    if isinstance(constraint, Distinct):
        return list(constraint.values)
    parts = [part for task in constraint.tasks for part in (task.begin, task.duration, task.end, task.weight)]
    return [constraint.low, constraint.high, *parts]


def own_domain(availability: Availability, calendars: Calendars) -> SlotSet:
    name = availability.calendar
    return _cut(calendars.timeline.slots if name is None else calendars[name], availability)


def _cut(slots: SlotSet, availability: Availability) -> SlotSet:
    if availability.first is not None or availability.last is not None:
        slots = slots.clip(availability.first, availability.last)
    if availability.slots is not None:
        slots &= availability.slots
    if availability.not_before is not None:
        slots = slots.clip(availability.not_before, None)
    if availability.downtime is not None:
        slots -= availability.downtime
    missing = [slot for slot in availability.worked if slot not in slots]
    return slots | SlotSet.of(missing) if missing else slots
