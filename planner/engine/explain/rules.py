"""A problem as a list of the user's own rules, any subset of which is a problem again."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from msgspec.structs import replace as changed

from planner.model import expressions as ex
from planner.model.expansion.horizon import guess_last, serial_length
from planner.model.problem import Activity, Availability, Parallel, Problem, Sequential, Structure, expressions_of
from planner.model.problem.outline import Outline

Kind = Literal[
    "work", "timeline", "derived_start", "status_date",
    "earliest", "deadline", "calendar", "domain", "contiguous", "pin",
    "link", "structure", "mandatory_options", "constraint",
    "resource", "transitions", "order", "resource_window", "resource_calendar", "resource_domain", "downtime",
]  # fmt: skip
ON_ACTIVITIES: tuple[Kind, ...] = ("work", "earliest", "deadline", "calendar", "domain", "contiguous")
ON_RESOURCES: tuple[Kind, ...] = (
    "resource",
    "transitions",
    "order",
    "resource_window",
    "resource_calendar",
    "resource_domain",
    "downtime",
)
_MOST_ELBOW_ROOM = 10_000


class Rule(NamedTuple):
    """`item` is a position in the problem's list for that kind. `work` says that an activity is to be done at all.

    `mandatory_options` says that some members of an alternative are not optional. `timeline` is the timeline's end.
    `derived_start` is its start, which is never dropped, and only told if it was derived.
    """

    kind: Kind
    item: int = 0
    part: int = 0


class RuleBook:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.outline = Outline(problem)
        nodes = list(ex.walk(replace(problem, objectives=()).expressions()))
        self._in_formulas = {node.resource for node in nodes if isinstance(node, ex.Neighbour | ex.Peak)}
        self._renumbers = not nodes
        timeline = problem.timeline
        longer = max(timeline.last + serial_length(problem), 2 * guess_last(problem) - timeline.first)
        self._unhurried = problem if problem.reads_horizon else problem.until(min(longer, 20 * timeline.last + 1000))

    @property
    def elbow_room(self) -> int:
        """So many slots more, at either end of the timeline, would hold all the work."""
        return min(
            _MOST_ELBOW_ROOM,
            2 * serial_length(self.problem) + self._unhurried.timeline.last - self.problem.timeline.first,
        )

    def sources_of_timeline(self, ends: bool) -> list[tuple[str, str]]:
        """Who gave a derived timeline its last slot, or its first, and by which key: window or domain."""
        problem, found = self.problem, []
        edge = problem.timeline.last if ends else problem.timeline.first
        for item in (*problem.activities, *problem.resources):
            own = item.availability
            if edge == (own.last if ends else own.first):
                found.append((item.label, "window"))
            elif own.slots and edge == (own.slots.last if ends else own.slots.first):
                found.append((item.label, "domain"))
        return found

    def mandatory_options(self, structure: Structure) -> list[int]:
        """The members of an alternative that cannot be left out."""
        if structure.kind != "alternative":
            return []
        return [member for member in structure.members if not self.problem.activities[member].optional]

    def rules(self) -> Iterator[Rule]:
        problem = self.problem
        yield from [] if problem.timeline.open_ended else [Rule("timeline")]
        yield from [] if problem.now is None else [Rule("status_date")]
        for index, activity in enumerate(problem.activities):
            own = activity.availability
            has = (
                self._renumbers and index not in self.outline.modes.option_of,
                own.first is not None,
                own.last is not None,
                own.calendar,
                own.slots is not None,
                activity.contiguous,
            )
            yield from (Rule(kind, index) for kind, given in zip(ON_ACTIVITIES, has, strict=True) if given)
        yield from (Rule("pin", index) for index in range(len(problem.pins)))
        yield from (Rule("link", index) for index in range(len(problem.links)))
        yield from (
            Rule("structure", index) for index, each in enumerate(problem.structures) if not self._defines_a_bar(each)
        )
        yield from (
            Rule("mandatory_options", index)
            for index, each in enumerate(problem.structures)
            if self.mandatory_options(each)
        )
        yield from (Rule("constraint", index) for index in range(len(problem.constraints)))
        for index, resource in enumerate(problem.resources):
            own = resource.availability
            cuts = (own.first is not None or own.last is not None, own.calendar, own.slots is not None, own.downtime)
            yield from (Rule(kind, index) for kind, given in zip(ON_RESOURCES[3:], cuts, strict=True) if given)
            yield Rule("resource", index)
            if isinstance(resource, Sequential):
                yield from [Rule("transitions", index)] if resource.transitions else []
                yield from (Rule("order", index, part) for part in range(len(resource.orders)))

    def _defines_a_bar(self, structure: Structure) -> bool:
        return structure.kind == "alternative" and all(
            self.outline.modes.option_of.get(m) == structure.parent for m in structure.members
        )

    def activities_of(self, rule: Rule) -> tuple[int, ...]:
        """The activities without which the rule says nothing."""
        problem = self.problem
        if rule.kind in ON_ACTIVITIES:
            return (rule.item,)
        if rule.kind == "pin":
            return (problem.pins[rule.item].activity,)
        if rule.kind == "link":
            return problem.links[rule.item].source, problem.links[rule.item].target
        if rule.kind in ("structure", "mandatory_options"):
            return (problem.structures[rule.item].parent,)
        if rule.kind == "order" and isinstance(resource := problem.resources[rule.item], Sequential):
            order = resource.orders[rule.part]
            return (order.activity,) if order.other is None else (order.activity, order.other)
        if rule.kind == "constraint":
            nodes = ex.walk(expressions_of(problem.constraints[rule.item]))
            return tuple(dict.fromkeys(node.activity for node in nodes if isinstance(node, ex.Suffix | ex.Neighbour)))
        return ()

    def work_in(self, rules: Iterable[Rule]) -> set[int]:
        """Leaving out work that helps the rest, such as a delivery, would make a clash of its own."""
        problem, shown_as = self.problem, self.outline.shown_as
        if not self._renumbers:
            return set(range(len(problem.activities)))
        bars = set()
        for rule in rules:
            if rule.kind == "work":
                bars.add(rule.item)
            elif rule.kind == "resource":
                bars.update(map(shown_as, _helpers(problem.resources[rule.item])))
            elif rule.kind == "structure" and problem.structures[rule.item].kind == "alternative":
                bars.update(map(shown_as, problem.structures[rule.item].members))
        return {activity for activity in range(len(problem.activities)) if shown_as(activity) in bars}

    def in_force(self, rules: list[Rule]) -> list[Rule]:
        """Without those that speak of work that is left out."""
        work = self.work_in(rules)
        return [rule for rule in rules if work.issuperset(self.activities_of(rule))]

    def with_only(self, rules: list[Rule]) -> Problem:
        kept, work = set(self.in_force(rules)), self.work_in(rules)
        problem = self.problem if Rule("timeline") in kept else self._unhurried
        numbers = {old: new for new, old in enumerate(sorted(work))}
        activities = [self._activity(index, kept) for index in numbers]
        structures = []
        for index, structure in enumerate(problem.structures):
            if structure.parent in work and (Rule("structure", index) in kept or self._defines_a_bar(structure)):
                members = [numbers[member] for member in structure.members if member in work]
                if structure.kind == "alternative" and Rule("mandatory_options", index) not in kept:
                    for member in members:
                        activities[member] = changed(activities[member], optional=True)
                if structure.kind == "span" and len(members) < len(structure.members):
                    members.append(len(activities))  # Stands in for the members that are left out.
                    activities.append(Activity("", "", "", "", optional=True))
                structures.append(changed(structure, parent=numbers[structure.parent], members=tuple(members)))
        links = (link for index, link in enumerate(problem.links) if Rule("link", index) in kept)
        pins = (pin for index, pin in enumerate(problem.pins) if Rule("pin", index) in kept)
        return replace(
            problem,
            activities=tuple(activities),
            resources=tuple(self._resource(index, kept, numbers) for index in range(len(problem.resources))),
            links=tuple(changed(link, source=numbers[link.source], target=numbers[link.target]) for link in links),
            structures=tuple(structures),
            constraints=tuple(
                rule for index, rule in enumerate(problem.constraints) if Rule("constraint", index) in kept
            ),
            pins=tuple(changed(pin, activity=numbers[pin.activity]) for pin in pins),
            objectives=(),
        )

    def _activity(self, index: int, kept: set[Rule]) -> Activity:
        activity = self.problem.activities[index]
        own = activity.availability
        left = Availability(
            own.calendar if ("calendar", index, 0) in kept else None,
            own.first if ("earliest", index, 0) in kept else None,
            own.last if ("deadline", index, 0) in kept else None,
            own.slots if ("domain", index, 0) in kept else None,
            not_before=own.not_before if ("status_date", 0, 0) in kept else None,
            worked=own.worked,
        )
        return changed(activity, availability=left, contiguous=("contiguous", index, 0) in kept)

    def _resource(self, index: int, kept: set[Rule], numbers: dict[int, int]) -> Sequential | Parallel:
        resource = self.problem.resources[index]
        own, windowed = resource.availability, Rule("resource_window", index) in kept
        # A parallel resource's domain also says where its range holds, so there it is no mere restriction.
        needed = isinstance(resource, Parallel) and Rule("resource", index) in kept and bool(_helpers(resource))
        left = (
            own
            if needed
            else Availability(
                own.calendar if Rule("resource_calendar", index) in kept else None,
                own.first if windowed else None,
                own.last if windowed else None,
                own.slots if Rule("resource_domain", index) in kept else None,
                own.downtime if Rule("downtime", index) in kept else None,
            )
        )
        assignments, appointments = (
            tuple(changed(a, activity=numbers[a.activity]) for a in each if a.activity in numbers)
            for each in (resource.assignments, resource.appointments)
        )
        left = changed(left, appointments=own.appointments)
        binds = Rule("resource", index) in kept or index in self._in_formulas
        resource = changed(
            resource,
            assignments=assignments,
            appointments=appointments,
            availability=left,
            limited=resource.limited and binds,
            excused=frozenset(numbers[a] for a in resource.excused if a in numbers),
            groups={numbers[a]: group for a, group in resource.groups.items() if a in numbers},
        )
        if isinstance(resource, Parallel):
            return resource
        transitions = resource.transitions if Rule("transitions", index) in kept and binds else {}
        if not self.problem.resources[index].groups:
            transitions = {
                (numbers[a], numbers[b]): slots
                for (a, b), slots in transitions.items()
                if a in numbers and b in numbers
            }
        orders = (order for part, order in enumerate(resource.orders) if Rule("order", index, part) in kept and binds)
        return changed(
            resource,
            excused_done=frozenset(numbers[a] for a in resource.excused_done if a in numbers),
            transitions=transitions,
            orders=tuple(
                changed(o, activity=numbers[o.activity], other=None if o.other is None else numbers[o.other])
                for o in orders
            ),
        )


def _helpers(resource: Sequential | Parallel) -> Iterable[int]:
    if isinstance(resource, Sequential):
        by_neighbours = resource.forbidden or (resource.transitions and (resource.only_next or resource.needs))
        return resource.ordered if by_neighbours else ()
    only_takes = resource.low <= resource.initial <= resource.high and all(
        not isinstance(amount, ex.Node) and amount >= 0 for each in resource.assignments for amount in each.amounts
    )
    return () if only_takes else resource.activities
