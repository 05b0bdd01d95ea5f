"""The whole problem, and what follows from it for every schedule."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import and_

from planner.model.errors import Finding
from planner.model.expressions import Expression, VariableValue, walk
from planner.model.problem.activities import Activity
from planner.model.problem.domains import ALWAYS, Availability, cut_down, own_domain
from planner.model.problem.resources import Assignment, Parallel, Sequential
from planner.model.problem.rules import (
    Constraint,
    Link,
    Objective,
    Pin,
    Structure,
    Variable,
    expressions_of,
)
from planner.model.time.calendars import Calendars
from planner.model.time.slots import FOR_EVER, SlotSet
from planner.model.time.steps import Steps, overlay
from planner.model.time.timeline import Timeline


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
            domains.append(cut_down(shared[key], own))
        return tuple(domains)

    def domain_with(self, activity: int, availability: Availability) -> SlotSet:
        """The effective domain that the activity would have with this as its own."""
        cuts = (self.resource_domains[resource] for resource in self.resources_of[activity])
        return cut_down(
            reduce(and_, cuts, own_domain(Availability(availability.calendar), self.calendars)), availability
        )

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
