"""Checks the order on sequential resources, and the level of parallel ones."""

from collections.abc import Iterator
from itertools import pairwise

from planner.model.numbers import plain
from planner.model.problem import Order, Parallel, Sequential
from planner.model.schedules.checker.violation import Violation
from planner.model.schedules.evaluation import Evaluation
from planner.model.time.steps import amount_at


def sequence_violations(state: Evaluation) -> Iterator[Violation]:
    for index, resource in state.problem.machines.items():
        yield from _sequence(state, index, resource)


def level_violations(state: Evaluation) -> Iterator[Violation]:
    for index, resource in state.problem.pools.items():
        yield from _level(state, index, resource)


def _sequence(state: Evaluation, index: int, resource: Sequential) -> Iterator[Violation]:
    schedule, activities = state.schedule, state.problem.activities
    order = schedule.sequences[index]
    longest = max(resource.transitions.values(), default=0)
    for place, (earlier, following) in enumerate(pairwise(order), 1):
        if schedule.ends[earlier] > schedule.begins[following]:
            text = f"{activities[earlier].label} and {activities[following].label} overlap on {resource.label}."
            yield Violation(resource.where, text, (earlier, following))
            continue
        for later in map(order.__getitem__, range(place, place + 1 if resource.only_next else len(order))):
            gap = schedule.begins[later] - schedule.ends[earlier]
            if gap >= longest:
                break
            if gap < resource.transition(earlier, later):
                key = "group_transition" if resource.groups else "transition"
                between = f"from {activities[earlier].label} to {activities[later].label}"
                text = f"{resource.label} has too little time to change {between}."
                yield Violation(f"{resource.where}/{key}", text, (earlier, later))
    for rule in resource.orders:
        if fault := _order_fault(rule, state.place_in_sequence(index)):
            names = (rule.activity,) if rule.other is None else (rule.activity, rule.other)
            text = " ".join([activities[rule.activity].label, fault, *(activities[a].label for a in names[1:])])
            yield Violation(rule.where, f"{text} on {resource.label}.", names)


def _order_fault(rule: Order, places: dict[int, int]) -> str:
    if (place := places.get(rule.activity)) is None:
        return ""
    if rule.other is None:
        wanted, word = (0, "first") if rule.kind == "first_activity" else (len(places) - 1, "last")
        return "" if place == wanted else f"must be {word}"
    if (other := places.get(rule.other)) is None:
        return ""
    if rule.kind == "precedes":
        return "" if other == place + 1 else "must come directly before"
    return "" if place < other else "must come before"


def _level(state: Evaluation, index: int, resource: Parallel) -> Iterator[Violation]:
    problem, schedule = state.problem, state.schedule
    timeline, checked = problem.timeline, problem.checked_slots(index)
    levels, limits = state.level(index), problem.upper_limits[index]
    slots = sorted({slot for slot, _ in levels + limits})
    for start, stop in pairwise([*slots, max(slots[-1], timeline.last) + 1]):
        level, high = amount_at(levels, start), amount_at(limits, start)
        if resource.low <= level <= high or (slot := checked.next_open(start)) is None or slot >= stop:
            continue
        side = f"above {plain(high)}" if level > high else f"below {plain(resource.low)}"
        running = tuple(
            a for a in resource.activities if schedule.present[a] and schedule.begins[a] <= slot < schedule.ends[a]
        )
        text = f"{resource.label} is at {plain(level)} at {timeline.label(slot)}, {side}."
        yield Violation(f"{resource.where}/level_range", text, running)
