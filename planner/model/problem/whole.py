"""The whole problem, and what follows from it for every schedule."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, reduce
from operator import and_

from msgspec.structs import replace as changed

from planner.model.errors import Finding
from planner.model.expressions import Expression, VariableValue, walk
from planner.model.numbers import Number
from planner.model.problem.activities import Activity
from planner.model.problem.domains import ALWAYS, Availability, cut_down, own_domain
from planner.model.problem.resources import Assignment, Override, Parallel, Sequential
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

_FREE_OF_PINS = (
    "activity_named",
    "activity_referred_to",
    "assignments_of",
    "resources_of",
    "partly_done",
    "resource_domains",
    "domains",
    "changeover_slots",
    "upper_limits",
    "tariffs",
)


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
    finish_by: int | None = None
    """The last slot to work, if the plan is scheduled back from that."""

    def until(self, last: int) -> "Problem":
        """The same rules on a timeline that ends at `last`."""
        timeline = self.timeline.until(last)
        return replace(self, timeline=timeline, calendars=self.calendars.on(timeline))

    def with_pins(self, pins: tuple[Pin, ...]) -> "Problem":
        """The same rules with other pins. What has been worked out, and does not depend on pins, is shared."""
        latest = max([self.latest_named, *(pin.begin for pin in pins if pin.begin is not None and not pin.actual)])
        other = replace(self, pins=pins, latest_named=latest)
        vars(other).update({name: getattr(self, name) for name in _FREE_OF_PINS})
        return other

    def is_same_but_for_pins(self, other: "Problem") -> bool:
        """Whether one comes from the other by `with_pins`."""
        keys = (each.name for each in fields(self) if each.name not in ("pins", "latest_named"))
        actual, other_actual = ([pin for pin in each.pins if pin.actual] for each in (self, other))
        return actual == other_actual and all(getattr(self, key) is getattr(other, key) for key in keys)

    @cached_property
    def activity_referred_to(self) -> dict[str, int]:
        """By the reference that a gesture writes."""
        return {activity.reference: index for index, activity in enumerate(self.activities)}

    @cached_property
    def activity_named(self) -> dict[str, int]:
        return {activity.name: index for index, activity in enumerate(self.activities)}

    @cached_property
    def machines(self) -> dict[int, Sequential]:
        """The sequential resources, by position. One that is not limited has an empty order."""
        return {index: each for index, each in enumerate(self.resources) if isinstance(each, Sequential)}

    @cached_property
    def pools(self) -> dict[int, Parallel]:
        """The resources that keep a level within a range, by position."""
        return {at: each for at, each in enumerate(self.resources) if isinstance(each, Parallel) and each.limited}

    @cached_property
    def assignments_of(self) -> tuple[tuple[Assignment, ...], ...]:
        """For each activity, in the order of the resources."""
        found: list[tuple[Assignment, ...]] = [()] * len(self.activities)
        for resource in self.resources:
            for assignment in resource.assignments + resource.appointments:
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
    def wanted_late(self) -> frozenset[int]:
        """The activities that are as late as possible: by their own key, that of a parent, or the plan's."""
        if self.finish_by is not None:
            return frozenset(range(len(self.activities)))
        found = {index for index, activity in enumerate(self.activities) if activity.as_late_as_possible}
        while found and (more := {m for each in self.structures if each.parent in found for m in each.members} - found):
            found |= more
        return frozenset(found)

    @cached_property
    def recurring(self) -> tuple[int, ...]:
        return tuple([index for index, activity in enumerate(self.activities) if activity.recurrence is not None])

    @cached_property
    def partly_done(self) -> tuple[int, ...]:
        """The activities that have pieces behind them."""
        return tuple([index for index, activity in enumerate(self.activities) if activity.done is not None])

    @cached_property
    def changeovers_needing(self) -> dict[int, list[tuple[int, Number]]]:
        """For each resource that does changeovers: the machines, and the units that each needs."""
        found: dict[int, list[tuple[int, Number]]] = {}
        for index, machine in self.machines.items():
            for need in machine.needs:
                found.setdefault(need.resource, []).append((index, need.units))
        return found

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
        for index, (activity, resources) in enumerate(zip(self.activities, self.resources_of, strict=True)):
            own = activity.availability
            if activity.interrupts:
                domains.append(self.domain_with(index, own))
                continue
            key = own.calendar, frozenset([cuts[resource] for resource in resources])
            if key not in shared:
                shared[key] = reduce(and_, (cut for cut in key[1] if cut is not None), self.open_slots(own.calendar))
            domains.append(cut_down(shared[key], own))
        return tuple(domains)

    @cached_property
    def domains_for_appointments(self) -> tuple[SlotSet, ...]:
        """Appointments do not take slots from each other."""
        owns = [changed(resource.availability, appointments=None) for resource in self.resources]
        known = {own: own_domain(own, self.calendars) for own in set(owns)}
        return tuple(known[own] for own in owns)

    def domain_with(self, activity: int, availability: Availability) -> SlotSet:
        """The effective domain that the activity would have with this as its own."""
        if self.activities[activity].recurrence is not None:
            return own_domain(availability, self.calendars)  # It takes place without those who are away.
        domains = self.domains_for_appointments if self.activities[activity].interrupts else self.resource_domains
        cuts = {domains[resource] for resource in self.resources_of[activity]}
        return cut_down(reduce(and_, cuts, self.open_slots(availability.calendar)), availability)

    def open_slots(self, calendar: str | None) -> SlotSet:
        """Without a calendar, the whole timeline."""
        return self.timeline.slots if calendar is None else self.calendars[calendar]

    @cached_property
    def changeover_slots(self) -> dict[int, SlotSet]:
        """For each sequential resource, the slots in which a changeover between direct neighbours can be done."""
        return {
            index: reduce(
                and_,
                (self.resource_domains[need.resource] for need in machine.needs),
                self.open_slots(machine.transition_calendar),
            )
            for index, machine in self.machines.items()
        }

    def ready_after(self, machine: int, earlier: int, end: int, later: int, next_to_it: bool = True) -> int:
        """The earliest Begin that a machine's transition allows `later`, after `earlier` ends at `end`."""
        resource = self.machines[machine]
        slots = resource.transition(earlier, later) if next_to_it or not resource.only_next else 0
        if resource.transition_calendar is None and not (resource.needs and next_to_it):
            return end + slots
        clock = self.changeover_slots[machine] if next_to_it else self.open_slots(resource.transition_calendar)
        ready = clock.end_after(end, slots)
        return max(end + slots, self.timeline.last + 1) if ready is None else ready

    def level_slots(self, index: int) -> SlotSet:
        """The slots at which a resource's level counts."""
        slots = self.resource_domains[index]
        # The last level of an open-ended plan lasts for ever, so some open slot will meet it.
        if slots.endless and self.timeline.last not in slots:
            return slots | SlotSet.of([self.timeline.last])
        return slots

    def checked_slots(self, index: int) -> SlotSet:
        """The slots at which a resource's range applies: not those of the past."""
        resource = self.resources[index]
        return self.level_slots(index).clip(resource.checked_from if isinstance(resource, Parallel) else self.now, None)

    @cached_property
    def upper_limits(self) -> tuple[Steps, ...]:
        """For each resource, the most that its level may be, through time."""
        return tuple(
            self.steps(each.high, each.capacities) if isinstance(each, Parallel) else self.steps(1, ())
            for each in self.resources
        )

    @cached_property
    def tariffs(self) -> tuple[Steps, ...]:
        """For each resource, its rate through time."""
        return tuple(self.steps(each.rate, each.rates) for each in self.resources)

    def steps(self, usual: Number, overrides: tuple[Override, ...]) -> Steps:
        """An amount through time. Where overrides overlap, the later one wins."""
        periods = []
        for row in overrides:
            start = self.timeline.first if row.first is None else row.first
            stop = FOR_EVER if row.last is None else row.last + 1
            runs = [(start, stop)] if row.calendar is None else self.calendars[row.calendar].runs(start, stop)
            periods += [(*run, row.amount) for run in runs]
        return overlay(self.timeline.first, usual, periods)

    def expressions(self) -> Iterator[Expression | None]:
        """Everything that may depend on a decision."""
        for activity in self.activities:
            yield activity.length
            yield activity.size
            yield from activity.length_range or ()
            yield from activity.size_range or ()
        for resource in self.resources:
            for assignment in resource.assignments + resource.appointments if isinstance(resource, Parallel) else ():
                yield from assignment.amounts
        yield from (link.delay for link in self.links)
        yield from (structure.count for structure in self.structures)
        yield from (variable.definition for variable in self.variables)
        yield from (objective.expression for objective in self.objectives)
        for constraint in self.constraints:
            yield from expressions_of(constraint)
