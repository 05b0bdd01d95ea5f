"""A problem from which rules are being lifted."""

from dataclasses import replace
from typing import Any

from msgspec.structs import replace as changed

from planner.engine.explain.rules.survey import Survey
from planner.model.problem import ALWAYS, Activity, Need, Parallel, Problem, Sequential
from planner.model.time.slots import SlotSet


class Draft:
    """Everything keeps its position until `finished`."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.base = problem = survey.problem
        """It gives the timeline and the calendars."""
        self.activities, self.resources = list(problem.activities), list(problem.resources)
        self.links, self.pins = dict(enumerate(problem.links)), dict(enumerate(problem.pins))
        self.structures, self.constraints = dict(enumerate(problem.structures)), dict(enumerate(problem.constraints))
        self.appointments = dict(survey.appointments)
        """Those that still take their slots."""

    def machine(self, index: int) -> Sequential:
        resource = self.resources[index]
        assert isinstance(resource, Sequential)
        return resource

    def pool(self, index: int) -> Parallel:
        resource = self.resources[index]
        assert isinstance(resource, Parallel)
        return resource

    def set_need(self, machine: int, need: Need, **fields: Any) -> None:
        """With no fields, the machine does without it."""
        needs = [each for each in self.machine(machine).needs if each != need]
        self.set_resource(machine, needs=tuple(needs + [changed(need, **fields)] * bool(fields)))

    def set_activity(self, index: int, **fields: Any) -> None:
        self.activities[index] = changed(self.activities[index], **fields)

    def set_resource(self, index: int, **fields: Any) -> None:
        self.resources[index] = changed(self.resources[index], **fields)

    def open_activity(self, index: int, **cuts: Any) -> None:
        """Changes what cuts the activity's own domain."""
        self.set_activity(index, availability=changed(self.activities[index].availability, **cuts))

    def open_resource(self, index: int, **cuts: Any) -> None:
        """Changes what cuts the resource's domain."""
        self.set_resource(index, availability=changed(self.resources[index].availability, **cuts))

    def settle_appointments(self) -> None:
        """Each stays in its place, whatever has been opened around it. Those that were lifted give their slots back."""
        problem = self.survey.problem
        for index, place in self.survey.appointments.items():
            if place is not None:
                self.open_activity(index, slots=problem.domains[index])
        for index, resource in enumerate(self.resources):
            taken = resource.availability.appointments
            if taken and any(each.activity not in self.appointments for each in resource.appointments):
                places = [self.appointments.get(each.activity) for each in resource.appointments]
                kept = (
                    problem.activities[a.activity] for a in resource.appointments if a.activity in self.appointments
                )
                places += [run for each in kept if each.recurrence for run in each.recurrence.times]
                self.open_resource(index, appointments=(taken & SlotSet(filter(None, places))) or None)

    def whole(self) -> Problem:
        """As it stands, with all its activities."""
        return replace(
            self.base,
            activities=tuple(self.activities),
            resources=tuple(self.resources),
            links=tuple(self.links.values()),
            structures=tuple(self.structures.values()),
            constraints=tuple(self.constraints.values()),
            pins=tuple(self.pins.values()),
            objectives=(),
        )

    def finished(self, work: set[int]) -> Problem:
        """With only these activities, numbered anew, and no objectives."""
        numbers = {old: new for new, old in enumerate(sorted(work))}
        activities = [self.activities[index] for index in numbers]
        structures = []
        for structure in self.structures.values():
            if structure.parent in work:
                members = [numbers[member] for member in structure.members if member in work]
                if structure.kind == "span" and len(members) < len(structure.members):
                    members.append(len(activities))  # Stands in for the members that are left out.
                    activities.append(Activity("", "", "", "", optional=True))
                structures.append(changed(structure, parent=numbers[structure.parent], members=tuple(members)))
        return replace(
            self.base,
            activities=tuple(activities),
            resources=tuple(_renumbered(resource, numbers) for resource in _with_sharing_apart(self.resources)),
            links=tuple(changed(a, source=numbers[a.source], target=numbers[a.target]) for a in self.links.values()),
            structures=tuple(structures),
            constraints=tuple(self.constraints.values()),
            pins=tuple(changed(p, activity=numbers[p.activity]) for p in self.pins.values() if p.activity in work),
            objectives=(),
        )


def _with_sharing_apart(resources: list[Sequential | Parallel]) -> list[Sequential | Parallel]:
    """A room whose range is lifted is not limited, so a twin that nobody takes any units of keeps its sharing."""
    kept, twins = list(resources), list[Parallel]()
    for index, room in enumerate(resources):
        if isinstance(room, Parallel) and room.sharing is not None and not room.limited:
            kept[index] = changed(room, sharing=None, transitions={})
            visits = (
                changed(a, resource=len(kept) + len(twins), units=0, at_begin=0, at_end=0) for a in room.assignments
            )
            twin = changed(room, limited=True, assignments=tuple(visits), appointments=(), availability=ALWAYS)
            twins.append(changed(twin, low=0, high=0, initial=0, capacities=(), rate=0, rates=()))
    return [*kept, *twins]


def _renumbered(resource: Sequential | Parallel, numbers: dict[int, int]) -> Sequential | Parallel:
    assignments, appointments = (
        tuple(changed(a, activity=numbers[a.activity]) for a in each if a.activity in numbers)
        for each in (resource.assignments, resource.appointments)
    )
    transitions = resource.transitions
    if not resource.groups:
        transitions = {
            (numbers[a], numbers[b]): t for (a, b), t in transitions.items() if a in numbers and b in numbers
        }
    resource = changed(
        resource,
        assignments=assignments,
        appointments=appointments,
        transitions=transitions,
        excused=frozenset(numbers[a] for a in resource.excused if a in numbers),
        groups={numbers[a]: group for a, group in resource.groups.items() if a in numbers},
    )
    if isinstance(resource, Parallel):
        return resource
    return changed(
        resource,
        excused_done=frozenset(numbers[a] for a in resource.excused_done if a in numbers),
        orders=tuple(
            changed(o, activity=numbers[o.activity], other=None if o.other is None else numbers[o.other])
            for o in resource.orders
        ),
    )
