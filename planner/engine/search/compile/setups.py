"""Recognises changeovers that a modeller has written as activities, and restates them as those of the machine.

A job is then a span of a set-up and a run that follows at once, and a formula reads the set-up's length from the
group that came before on the job's machine. Whatever the set-up holds becomes the machine's setter.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from msgspec.structs import replace as changed

from planner.model import expressions as ex
from planner.model.numbers import Number
from planner.model.problem import ALWAYS, Assignment, Condition, Link, Need, Parallel, Problem, Sequential, Structure
from planner.model.problem.modes import Modes


@dataclass(frozen=True)
class SetUp:
    """`lookups` give its length on each machine, and `holders` are the job and its options."""

    activity: int
    run: int
    holders: tuple[int, ...]
    lookups: tuple[ex.Lookup, ...]
    stated_by: tuple[Condition, Structure, Link]


def find_set_ups(problem: Problem) -> list[SetUp]:
    """None at all unless they are plain: nothing else may speak of a job's Begin, or of its set-up."""
    spans = {
        member: each
        for each in problem.structures
        if each.kind == "span" and len(each.members) == 2
        for member in each.members
    }
    links = {link.source: link for link in problem.links if spans and link.kind == "end_at_begin" and link.delay == 0}
    found, modes = [], Modes(problem) if links else None
    for rule in problem.constraints if modes else ():
        if modes and isinstance(rule, Condition) and (length := _length_by_neighbour(rule.expression)):
            activity, lookups = length
            span, link = spans.get(activity), links.get(activity)
            if span and link and set(span.members) == {activity, link.target}:
                holders = tuple(modes.with_options(span.parent))
                found.append(SetUp(activity, link.target, holders, lookups, (rule, span, link)))
    return found if found and _are_plain(problem, found) else []


def _length_by_neighbour(rule: ex.Expression) -> tuple[int, tuple[ex.Lookup, ...]] | None:
    if not (isinstance(rule, ex.Comparison) and rule.relation == "=" and isinstance(rule.difference, ex.Linear)):
        return None
    terms = rule.difference.terms
    lengths = [(weight, term) for weight, term in terms if isinstance(term, ex.Suffix) and term.part == "length"]
    if len(lengths) != 1 or rule.difference.constant:
        return None
    lookups = tuple(term for weight, term in terms if weight == -lengths[0][0] and isinstance(term, ex.Lookup))
    keys = [lookup.key for lookup in lookups]
    by_group = all(isinstance(key, ex.Neighbour) and key.part == "group" and not key.following for key in keys)
    return (lengths[0][1].activity, lookups) if by_group and 0 < len(lookups) == len(terms) - 1 else None


def _are_plain(problem: Problem, found: list[SetUp]) -> bool:
    own = {each for set_up in found for each in set_up.stated_by}
    moved = {each for set_up in found for each in (set_up.activity, *set_up.holders)}
    points = {(link.source, link.from_end) for link in problem.links if link not in own}
    points |= {(link.target, link.to_end) for link in problem.links if link not in own}
    others = [rule.expression for rule in problem.constraints if isinstance(rule, Condition) and rule not in own]
    for node in ex.walk([*others, *(objective.expression for objective in problem.objectives)]):
        if isinstance(node, ex.Suffix):
            points.add((node.activity, node.part in ("end", "present")))
    return (
        not any((each, False) in points for each in moved)
        and not any((set_up.activity, True) in points for set_up in found)
        and not any(pin.activity in moved for pin in problem.pins)
        and all(problem.domains[each] == problem.timeline.slots for each in moved)
        and all(problem.surely_present[set_up.activity] and problem.surely_present[set_up.run] for set_up in found)
    )


def restated(problem: Problem, found: list[SetUp]) -> Problem | None:
    """The same activities, in which a job lasts as its run does. None if the set-ups are not all alike.

    The set-ups are left without a use. One of them marks the start of each machine, for its first changeover.
    """
    tables: dict[int, dict[tuple[int, int], Number]] = {}
    edges: dict[int, int] = {}
    for lookup in (each for set_up in found for each in set_up.lookups):
        key, slots = lookup.key, dict(lookup.table)
        assert isinstance(key, ex.Neighbour)
        machine, table = problem.machines[key.resource], tables.setdefault(key.resource, {})
        if not isinstance(key.edge, int) or edges.setdefault(key.resource, key.edge) != key.edge or machine.transitions:
            return None
        for group in {key.edge, *machine.groups.values()}:
            takes = slots.get(group, lookup.default)
            if table.setdefault((group, machine.groups[key.activity]), takes) != takes or not isinstance(takes, int):
                return None
    uses = {tuple((a.resource, *a.amounts) for a in problem.assignments_of[each.activity]) for each in found}
    needs = [
        Need(resource, units, "")
        for resource, units, *rest in min(uses)
        if not isinstance(units, ex.Node) and rest == [0, 0]
    ]
    if len(uses) > 1 or len(needs) < len(min(uses)) or len(found) < len(tables):
        return None
    set_ups, first = {each.activity for each in found}, problem.timeline.first
    resources = [
        changed(each, assignments=tuple(a for a in each.assignments if a.activity not in set_ups))
        for each in problem.resources
    ]
    for need in needs:
        if isinstance(one := resources[need.resource], Sequential):
            resources[need.resource] = Parallel(
                one.name, one.reference, one.label, one.where, one.kind, one.assignments, high=1
            )
    for (index, table), marker in zip(tables.items(), sorted(set_ups), strict=False):
        resources[index] = changed(
            resources[index],
            assignments=(*resources[index].assignments, Assignment(marker, index)),
            groups=resources[index].groups | {marker: edges[index]},
            transitions={pair: slots for pair, slots in table.items() if slots},
            only_next=True,
            needs=tuple(needs),
        )
    at_once = {"length": 0, "availability": changed(ALWAYS, first=first, last=first)}
    own = {each for set_up in found for each in set_up.stated_by}
    together = [Structure("synchronize", each.holders[0], (each.run,), 1, each.stated_by[1].where) for each in found]
    return replace(
        problem,
        activities=tuple(
            changed(each, **at_once) if at in set_ups else each for at, each in enumerate(problem.activities)
        ),
        resources=tuple(resources),
        links=tuple(each for each in problem.links if each not in own),
        structures=(*(each for each in problem.structures if each not in own), *together),
        constraints=tuple(each for each in problem.constraints if each not in own),
    )


def put_back(problem: Problem, found: Sequence[SetUp], present: list[bool], begins: list[int], ends: list[int]) -> None:
    """Gives the set-ups their times, and lets each job begin with its own."""
    previous: dict[int, int] = {}
    for set_up in sorted(found, key=lambda each: (begins[each.run], ends[each.run])):
        begin = ends[set_up.activity] = begins[set_up.run]
        for lookup in set_up.lookups:
            key = lookup.key
            if isinstance(key, ex.Neighbour) and isinstance(key.edge, int) and present[key.activity]:
                begin -= int(dict(lookup.table).get(previous.get(key.resource, key.edge), lookup.default))
                previous[key.resource] = problem.machines[key.resource].groups[key.activity]
        for activity in (set_up.activity, *set_up.holders):
            begins[activity] = begin if present[activity] else 0
