"""Lifts a resource's rules where work that has started already broke them."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from msgspec.structs import replace as changed

from planner.model.errors import Finding
from planner.model.expressions import Node
from planner.model.numbers import Number, plain
from planner.model.problem import Capacity, Order, Parallel, Problem, Sequential
from planner.model.time.slots import Run
from planner.model.time.steps import Steps


def with_past_excused(problem: Problem, fixed: dict[int, Run]) -> Problem:
    """`fixed` has the Begin and End of everything that has started."""
    warnings: list[Finding] = []
    resources = tuple(
        _excuse_clashes(resource, fixed)
        if isinstance(resource, Sequential)
        else _excuse_levels(resource, problem.upper_limits[index], fixed, problem, warnings)
        for index, resource in enumerate(problem.resources)
    )
    return replace(problem, resources=resources, warnings=problem.warnings + tuple(warnings))


def _excuse_clashes(resource: Sequential, fixed: dict[int, Run]) -> Sequential:
    """Of two started activities that clash, the one that ends later goes on holding the resource."""
    started = sorted((a for a in resource.activities if a in fixed), key=lambda a: fixed[a][::-1], reverse=True)
    if not started:
        return resource
    kept: list[int] = []
    longest = max(resource.transitions.values(), default=0)
    for activity in started:
        end = fixed[activity][1]
        near = (
            kept[-1:] if resource.only_next else [other for other in kept[::-1] if fixed[other][0] < end + longest + 1]
        )
        if all(end + resource.transition(activity, later) <= fixed[later][0] for later in near):
            kept.append(activity)
    excused = frozenset(started) - set(kept)

    def still_open(order: Order) -> bool:
        if order.other is None:
            return order.kind == "last_activity" and order.activity not in fixed
        return order.other not in fixed and (order.activity not in fixed or order.activity == kept[0])

    return changed(resource, excused=excused, orders=tuple(filter(still_open, resource.orders)))


def _excuse_levels(
    resource: Parallel, highs: Steps, fixed: dict[int, Run], problem: Problem, warnings: list[Finding]
) -> Parallel:
    now = problem.timeline.first if problem.now is None else problem.now
    pulses: Counter[int] = Counter()
    stock: Number = resource.initial
    for assignment in resource.assignments:
        domain = problem.domains[assignment.activity]
        happened = (domain.first, domain.first + 1) if domain and domain.last < now else None
        if (run := fixed.get(assignment.activity, happened)) is None:
            continue
        units, at_begin, at_end = (0 if isinstance(amount, Node) else amount for amount in assignment.amounts)
        if units:
            pulses.update({run[0]: units})
            pulses.update({run[1]: -units})
        stock += at_begin * (run[0] <= now) + at_end * (run[1] <= now)
    shortfall = min(max(stock, resource.low), resource.high) - stock if stock != resource.initial else 0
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
            rows.append(Capacity(start, stop - 1, level, f"{resource.where}/level_range"))
    return changed(
        resource,
        initial=resource.initial + shortfall,
        capacities=resource.capacities + tuple(rows),
        checked_from=problem.now,
    )
