"""Judges one schedule slot by slot, from the specification and without `planner`.

Here `placed` maps each activity's name to its pieces, `((begin, end), ...)`, and an absent one has none. A `Stay` is
one piece on a resource, and `orders` maps each limited sequential resource to its stays in their order.
"""

from collections import namedtuple
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from tests.work.reading import CONSTANT, SUFFIXES, TOTALS, Plan, free_variables

Stay = namedtuple("Stay", "begin end name")


@dataclass
class Verdict:
    """What a schedule breaks, and its exact figures, shaped as in the JSON result. A malformed one has no figures."""

    violations: list
    objectives: list = field(default_factory=list)
    totals: dict = field(default_factory=dict)
    peaks: dict = field(default_factory=dict)
    levels: dict = field(default_factory=dict)
    overloads: dict = field(default_factory=dict)
    activities: dict = field(default_factory=dict)

    @property
    def valid(self):
        return not self.violations


def judge(project, schedule, levelling=True):
    """The verdict on a schedule shaped like the JSON result, of which only the decisions are read.

    Those are `variables`, `sequences`, and each activity's `present`, `begin`, `end` and `pieces` (one if left out).
    """
    ranges, stated = free_variables(project), schedule.get("variables", {})
    if outside := [name for name, values in ranges.items() if stated.get(name) not in values]:
        return Verdict([f"{name} is outside its range" for name in outside])
    plan = Plan(project, {name: stated[name] for name in ranges}, levelling)
    placed = dict.fromkeys(plan.activities, ())
    for name in plan.activities:
        entry = schedule["activities"][name]
        if entry["present"]:
            pieces = placed[name] = tuple(map(tuple, entry.get("pieces", [(entry["begin"], entry["end"])])))
            if not pieces or extent(pieces) != (entry["begin"], entry["end"]):
                return Verdict([f"{name} does not begin and end with its pieces"])
            if not all(slot in plan.slots for piece in pieces for slot in piece):
                return Verdict([f"{name} is outside the timeline"])
    orders = {}
    for resource in ordered_resources(plan):
        names = schedule["sequences"][resource.name]
        if sorted(names) != sorted(stay.name for stay in stays(resource, placed)):
            return Verdict([f"the sequence of {resource.name} does not name each piece once"])
        pieces_left = {name: iter(placed[name]) for name in names}
        orders[resource.name] = [Stay(*next(pieces_left[name]), name) for name in names]
    return Trial(plan, placed, orders).verdict()


def extent(pieces):
    return pieces[0][0], pieces[-1][1]


def ordered_resources(plan):
    return [each for each in plan.resources.values() if each.sequential and each.limited]


def stays(resource, placed):
    return [Stay(begin, end, name) for name in resource.holders for begin, end in placed.get(name, ())]


def own_terms(activity, pieces):
    """What one activity adds to each term of a formula that is a sum over activities."""
    if not pieces:
        return {(suffix, activity.name): 0 for suffix in SUFFIXES}
    (begin, end), worked = extent(pieces), activity.worked(pieces)
    suffixes = {"Begin": begin, "End": end, "Length": end - begin, "Size": len(worked), "Present": 1}
    terms = {(suffix, activity.name): value for suffix, value in suffixes.items()}
    terms["cost", None] = activity.cost
    for resource in activity.resources:
        if resource.kind == "stock":
            terms["cost", None] += max(0, -resource.at_begin[activity.name]) * resource.rate[begin]
        else:
            terms["cost", None] += resource.units[activity.name] * sum(resource.rate[slot] for slot in worked)
    if activity.due is not None:
        terms["tardiness", None] = activity.weight * max(0, end - 1 - activity.due)
        terms["earliness", None] = activity.weight * max(0, activity.due - (end - 1))
    return terms


def held_levels(plan, resource, placed):
    """The level at each slot, before any changeover raises it."""
    level = dict.fromkeys(plan.slots, resource.initial)
    for name in resource.holders:
        if not (pieces := placed.get(name)):
            continue
        changes = [(begin, end, resource.units[name]) for begin, end in pieces]
        if resource.has_lasting_changes:
            begin, end = extent(pieces)
            changes += [(begin, plan.last + 1, resource.at_begin[name]), (end, plan.last + 1, resource.at_end[name])]
        for first, after, amount in changes:
            for slot in range(first, after):
                level[slot] += amount
    return level


def link_holds(plan, link, source, target):
    if not (source and target):
        return True
    source_point, relation, target_point = link["kind"].split("_")
    x, y = extent(source)[source_point == "end"], extent(target)[target_point == "end"]
    distance = y - x
    if "calendar" in link:
        if x > y and link["delay"] >= 0:
            return False
        open_slots = plan.calendars[link["calendar"]]
        distance = sum(slot < y for slot in open_slots) - sum(slot < x for slot in open_slots)
    if relation == "at":
        return distance == link["delay"]
    return distance >= link["delay"]


def structure_holds(structure, placed):
    parent = placed[structure["parent"]]
    members = [extent(placed[name]) for name in structure["members"] if placed[name]]
    if not parent:
        return structure["kind"] == "synchronize" or not members
    if structure["kind"] == "span":
        return bool(members) and extent(parent) == (min(b for b, _ in members), max(e for _, e in members))
    if structure["kind"] == "alternative" and len(members) != structure["count"]:
        return False
    return all(member == extent(parent) for member in members)


def leaves_transition(resource, a, b):
    """Whether stay b begins after stay a and the transition between them."""
    counted = sum(slot in resource.transition_slots for slot in range(a.end, b.begin))
    return a.end <= b.begin and counted >= resource.transition(a.name, b.name)


def may_share(resource, a, b):
    """Whether two stays keep the `sharing` of a parallel resource."""
    if resource.group[a.name] == resource.group[b.name]:
        if resource.sharing == "group":
            return True
        if (a.begin, a.end) == (b.begin, b.end):
            return True
    return leaves_transition(resource, a, b) or leaves_transition(resource, b, a)


def _runs(slots):
    """Rising slots as a list of `[first, last]`."""
    runs = []
    for slot in slots:
        if runs and runs[-1][1] == slot - 1:
            runs[-1][1] = slot
        else:
            runs.append([slot, slot])
    return runs


class Trial:
    """One whole schedule of a plan, with its levels and the value of every term."""

    def __init__(self, plan, placed, orders):
        self.plan, self.placed, self.orders = plan, placed, orders
        self.levels = {name: held_levels(plan, each, placed) for name, each in plan.resources.items()}
        self.terms = {(total, None): 0 for total in TOTALS} | {CONSTANT: 1}
        for name, activity in plan.activities.items():
            for term, value in own_terms(activity, placed[name]).items():
                self.terms[term] = self.terms.get(term, 0) + value
        ends = [extent(pieces)[1] for pieces in placed.values() if pieces]
        self.terms["makespan", None] = max(ends, default=plan.first) - plan.first
        self._changeover_violations = []
        for name, order in orders.items():
            for a, b in pairwise(order):
                if a.name != b.name:
                    self._change_over(plan.resources[name], a, b)
        for name, resource in plan.resources.items():
            self.terms["peak", name] = max((self.levels[name][slot] for slot in resource.domain), default=0)

    def _change_over(self, resource, a, b):
        groups, time = (resource.group[a.name], resource.group[b.name]), resource.transition(a.name, b.name)
        self.terms["transition_time", None] += time
        self.terms["cost", None] += resource.costs[groups]
        if groups in resource.forbidden:
            self._changeover_violations.append(f"{b.name} may not follow {a.name} on {resource.name}")
        if not (time and resource.needs):
            return
        setters = [(self.plan.resources[name], units) for name, units in resource.needs]
        usable = resource.transition_slots.intersection(*(setter.domain for setter, _ in setters))
        slots = [slot for slot in range(a.end, b.begin) if slot in usable][-time:]
        if len(slots) < time:
            self._changeover_violations.append(f"no time to change {resource.name} from {a.name} to {b.name}")
            return
        for setter, units in setters:
            self.terms["cost", None] += units * sum(setter.rate[slot] for slot in slots)
            for slot in range(slots[0], slots[-1] + 1):
                self.levels[setter.name][slot] += units

    def value(self, terms):
        return sum(factor * self.terms[term] for term, factor in terms.items())

    def overloaded_slots(self, resource):
        level = self.levels[resource.name]
        return [slot for slot in sorted(resource.domain) if not resource.least <= level[slot] <= resource.most[slot]]

    def violations(self):
        """Each rule that the schedule breaks, in words."""
        plan, placed = self.plan, self.placed
        yield from self._changeover_violations
        for resource in plan.resources.values():
            if resource.limited:
                yield from self._resource_violations(resource)
        for number, link in enumerate(plan.links):
            if not link_holds(plan, link, placed[link["from"]], placed[link["to"]]):
                yield f"link {number} is broken"
        for structure in plan.structures:
            if not structure_holds(structure, placed):
                yield f"the {structure['kind']} of {structure['parent']} is broken"
        for terms, least, most in plan.constraints:
            if not least <= self.value(terms) <= most:
                yield "a constraint is broken"
        for name, activity in plan.activities.items():
            for fault in plan.misplacements(activity, placed[name]):
                yield f"{name} {fault}"

    def _resource_violations(self, resource):
        if self.overloaded_slots(resource):
            yield f"{resource.name} is outside its range"
        if resource.sequential:
            yield from self._order_violations(resource)
        elif resource.sharing:
            for a, b in combinations(stays(resource, self.placed), 2):
                if a.name != b.name and not may_share(resource, a, b):
                    yield f"{a.name} and {b.name} break the sharing of {resource.name}"

    def _order_violations(self, resource):
        order = self.orders[resource.name]
        for (i, a), (j, b) in combinations(enumerate(order), 2):
            if (j == i + 1 or not resource.only_next) and not leaves_transition(resource, a, b):
                yield f"{b.name} is too soon after {a.name} on {resource.name}"
        place = {stay.name: number for number, stay in enumerate(order)}
        for name, wanted in ((resource.first, 0), (resource.last, len(order) - 1)):
            if place.get(name, wanted) != wanted:
                yield f"{name} is not at its end of {resource.name}"
        for rows, furthest in ((resource.comes_before, len(order)), (resource.precedes, 1)):
            for a, b in rows:
                if a in place and b in place and not 0 < place[b] - place[a] <= furthest:
                    yield f"{a} and {b} are out of order on {resource.name}"

    def verdict(self):
        plan = self.plan
        verdict = Verdict(list(self.violations()), [self.value(terms) for _, terms in plan.objectives])
        verdict.totals = {total: self.terms[total, None] for total in TOTALS}
        verdict.activities = {name: self._entry(activity) for name, activity in plan.activities.items()}
        for name, resource in plan.resources.items():
            level = self.levels[name]
            verdict.peaks[name] = self.terms["peak", name]
            verdict.levels[name] = [[slot, level[slot]] for slot in plan.slots if level[slot] != level.get(slot - 1)]
            if slots := self.overloaded_slots(resource):
                verdict.overloads[name] = _runs(slots)
        return verdict

    def _entry(self, activity):
        if not (pieces := self.placed[activity.name]):
            return {"present": False}
        terms = own_terms(activity, pieces)
        entry = {suffix.lower(): terms[suffix, activity.name] for suffix in SUFFIXES}
        work = activity.workers() * entry["size"]
        return entry | {"present": True, "pieces": list(map(list, pieces)), "work": work, "cost": terms["cost", None]}
