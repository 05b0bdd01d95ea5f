"""Lifts a resource's rules where work that has started already broke them."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from msgspec.structs import replace as changed

from planner.model.errors import Finding
from planner.model.expressions import Node
from planner.model.numbers import Number, plain
from planner.model.problem import Order, Override, Parallel, Problem, Sequential
from planner.model.schedules.usage import Piece
from planner.model.time.slots import Run
from planner.model.time.steps import Steps


def with_past_excused(problem: Problem, fixed: dict[int, Run]) -> Problem:
    """`fixed` has the Begin and End of what can no longer move. Pieces before those are the activities' done ones."""
    warnings: list[Finding] = []
    resources = tuple(
        _excuse_clashes(problem, index, fixed)
        if isinstance(resource, Sequential)
        else _excuse_levels(resource, problem.upper_limits[index], fixed, problem, warnings)
        for index, resource in enumerate(problem.resources)
    )
    return replace(problem, resources=resources, warnings=problem.warnings + tuple(warnings))


def _excuse_clashes(problem: Problem, index: int, fixed: dict[int, Run]) -> Sequential:
    """Of two pieces of the past that clash, the one that ends later goes on holding the resource."""
    resource = problem.machines[index]
    past = [(a, *piece) for a in resource.ordered for piece in problem.activities[a].done_pieces]
    past += [(a, *fixed[a]) for a in resource.ordered if a in fixed]
    if not past:
        return resource
    started = {activity for activity, _, _ in past}
    past.sort(key=lambda piece: (piece[2], piece[1]), reverse=True)
    left_out: set[int] = set()
    # Leaving out one piece of an activity leaves out its others, which gives their neighbours new ones.
    while clashing := _clashing(problem, index, [piece for piece in past if piece[0] not in left_out]):
        left_out |= clashing
    latest = next((activity for activity, _, _ in past if activity not in left_out), None)

    def still_open(order: Order) -> bool:
        if order.other is None:
            return order.kind == "last_activity" and order.activity not in fixed
        return order.other not in started and (order.activity not in fixed or order.activity == latest)

    excused = frozenset(left_out & fixed.keys())
    orders = tuple(filter(still_open, resource.orders))
    return changed(resource, excused=excused, excused_done=frozenset(left_out - excused), orders=orders)


def _clashing(problem: Problem, index: int, latest_first: list[Piece]) -> set[int]:
    resource = problem.machines[index]
    longest = max(resource.transitions.values(), default=0)
    clock = problem.open_slots(resource.transition_calendar)
    kept: list[Piece] = []
    clashing = set()
    for piece in latest_first:
        activity, _, end = piece
        fits = not (kept and resource.forbids(activity, kept[-1][0]))
        for steps_ahead, (later, begin, _) in enumerate(reversed(kept)):
            if steps_ahead and clock.count(end, begin) >= longest:
                break
            fits &= problem.ready_after(index, activity, end, later, not steps_ahead) <= begin
        if fits:
            kept.append(piece)
        else:
            clashing.add(activity)
    return clashing


def _excuse_levels(
    resource: Parallel, highs: Steps, fixed: dict[int, Run], problem: Problem, warnings: list[Finding]
) -> Parallel:
    now = problem.timeline.first if problem.now is None else problem.now
    pulses: Counter[int] = Counter()
    stock: Number = resource.initial
    for assignment in resource.assignments:
        domain = problem.domains[assignment.activity]
        happened = (domain.first, domain.first + 1) if domain and domain.last < now else None
        units, at_begin, at_end = (0 if isinstance(amount, Node) else amount for amount in assignment.amounts)
        for begin, end in problem.activities[assignment.activity].done_pieces if units else ():
            pulses.update({begin: units})
            pulses.update({end: -units})
        if (run := fixed.get(assignment.activity, happened)) is None:
            stock += at_begin * (problem.activities[assignment.activity].done is not None)
            continue
        if units:
            pulses.update({run[0]: units})
            pulses.update({run[1]: -units})
        stock += at_begin * (run[0] <= now) + at_end * (run[1] <= now)
    shortfall = min(max(stock, resource.low), resource.high) - stock if stock != resource.initial else 0
    if not resource.limited:
        return changed(resource, checked_from=problem.now)
    if shortfall:
        text = (
            f"The work done leaves '{resource.label}' at {plain(stock)}, outside its range. "
            f"The rest is planned as if it were {plain(stock + shortfall)}."
        )
        warnings.append(Finding(f"{resource.where}/level_range", text, "warning"))
    limits = dict(highs)
    rows = []
    level, limit = stock + shortfall, resource.high
    for start, stop in pairwise(sorted({*pulses, *limits})):
        level, limit = level + pulses[start], limits.get(start, limit)
        if level > limit and level != stock + shortfall and stop > now:
            rows.append(Override(start, stop - 1, level, f"{resource.where}/level_range"))
    return changed(
        resource,
        initial=resource.initial + shortfall,
        capacities=resource.capacities + tuple(rows),
        checked_from=problem.now,
        excused=frozenset(fixed.keys() & resource.activities),
    )
