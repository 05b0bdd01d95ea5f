"""A problem from which rules are being lifted."""

from dataclasses import replace
from typing import Any

from msgspec.structs import replace as changed

from planner.engine.explain.rules.survey import Survey
from planner.model.problem import Activity, Parallel, Problem, Sequential


class Draft:
    """Everything keeps its position until `finished`."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.base = problem = survey.problem
        """It gives the timeline and the calendars."""
        self.activities, self.resources = list(problem.activities), list(problem.resources)
        self.links, self.pins = dict(enumerate(problem.links)), dict(enumerate(problem.pins))
        self.structures, self.constraints = dict(enumerate(problem.structures)), dict(enumerate(problem.constraints))

    def machine(self, index: int) -> Sequential:
        resource = self.resources[index]
        assert isinstance(resource, Sequential)
        return resource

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
            resources=tuple(_renumbered(resource, numbers) for resource in self.resources),
            links=tuple(changed(a, source=numbers[a.source], target=numbers[a.target]) for a in self.links.values()),
            structures=tuple(structures),
            constraints=tuple(self.constraints.values()),
            pins=tuple(changed(pin, activity=numbers[pin.activity]) for pin in self.pins.values()),
            objectives=(),
        )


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
