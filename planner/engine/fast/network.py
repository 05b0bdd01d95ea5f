"""The links between the list scheduler's nodes, and an order in which the nodes can be placed."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.engine.fast.kernels.arrays import NONE
from planner.model.graphs import ordered_despite_loops
from planner.model.problem import Link, Problem


class Arc(NamedTuple):
    """A mode of NONE means in any mode."""

    source: int
    target: int
    source_mode: int = NONE
    target_mode: int = NONE
    from_end: bool = True
    to_end: bool = False
    delay: int = 0
    calendar: int = NONE


def links_with_orders(problem: Problem) -> Iterator[Link]:
    """Sequencing rules are links too, but for `precedes`, of which a link says only half."""
    yield from problem.links
    for resource in problem.machines.values():
        for rule in resource.orders:
            if rule.other is not None:
                pairs = [(rule.activity, rule.other)]
            else:
                others = (other for other in resource.ordered if other != rule.activity)
                pairs = [(rule.activity, o) if rule.kind == "first_activity" else (o, rule.activity) for o in others]
            yield from (Link("end_before_begin", a, b, 0, None, rule.where) for a, b in pairs)


def placing_order(count: int, arcs: list[Arc], members: list[Arc], fixed: set[int]) -> list[int]:
    """Fixed nodes first. Where links form loops, those that hold work back come before those that hurry it."""
    waiting = [0] * count
    successors: list[list[int]] = [[] for _ in range(count)]
    for arc in (*arcs, *members):
        if arc.target not in fixed and arc.source != arc.target:
            waiting[arc.target] += 1
            successors[arc.source].append(arc.target)
    order = sorted(fixed) + [node for node in range(count) if not waiting[node] and node not in fixed]
    for node in order:
        for successor in successors[node]:
            waiting[successor] -= 1
            if not waiting[successor]:
                order.append(successor)
    if len(order) == count:
        return order
    inside: dict[int, list[int]] = {node: [] for node in range(count) if waiting[node]}
    needs: dict[int, list[int]] = {node: [] for node in inside}
    for arc in members:
        if waiting[arc.source]:
            inside[arc.target].append(arc.source)
            needs[arc.target].append(arc.source)
    for arc in arcs:
        if waiting[arc.source] and waiting[arc.target] and arc.delay >= 0 and (arc.from_end or not arc.to_end):
            needs[arc.target].append(arc.source)
    # Whatever else gives way, a span comes after its members.
    return order + ordered_despite_loops({node: inside[node] for node in ordered_despite_loops(needs)})
