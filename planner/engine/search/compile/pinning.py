"""Adds pins to a plan that was compiled without them, so that one compilation serves drag after drag."""

from collections.abc import Sequence
from dataclasses import replace

from msgspec.structs import replace as changed

from planner.engine.search.arrays import FIXED, WORK, ModeRow, Node, Plan
from planner.engine.search.compile import CompiledPlan, compile_plan
from planner.model.control import Control
from planner.model.numbers import Number
from planner.model.problem import Pin, Problem


class LastCompiled:
    """Compiles problems, and keeps the last without its pins. Threads may share it."""

    def __init__(self) -> None:
        self._last: tuple[Problem, Sequence[Number], CompiledPlan | None] | None = None

    def plan_for(self, problem: Problem, control: Control, variables: Sequence[Number]) -> CompiledPlan | None:
        """What `compile_plan` gives, but for the numbers of its nodes and modes."""
        last = self._last
        if last is None or last[1] != variables or not problem.is_same_but_for_pins(last[0]):
            free = problem.with_pins(tuple(pin for pin in problem.pins if pin.actual))
            last = self._last = free, variables, compile_plan(free, control, variables)
        if last[2] is not None and (pinned := _with_pins(last[2], problem)) is not None:
            return pinned
        return compile_plan(problem, control, variables) if problem.pins != last[0].pins else None


def _with_pins(plan: CompiledPlan, problem: Problem) -> CompiledPlan | None:
    """None if a pin changes more than its own node. The rows of `plan` are shared, and left as they are."""
    old = plan.rows
    rows = old._replace(nodes=[*old.nodes], modes=[*old.modes], links=[*old.links], neighbours=[*old.neighbours])
    for pin in problem.pins:
        if not pin.actual and not _add_pin(plan, rows, pin):
            return None
    return replace(plan, problem=problem, rows=rows, made_from=plan)


def _add_pin(plan: CompiledPlan, rows: Plan, pin: Pin) -> bool:
    number = plan.node_of.get(pin.activity)
    if number is None or number in plan.loops or rows.nodes[number].kind not in (WORK, FIXED):
        return False
    node = rows.nodes[number] = changed(rows.nodes[number])
    kept = [mode for mode in range(node.modes, node.modes_stop) if pin.activity in plan.variants[mode].mode]
    if not kept or kept[-1] - kept[0] >= len(kept):
        return False
    node.modes, node.modes_stop = kept[0], kept[-1] + 1
    if pin.begin is not None:
        for mode in kept:
            row = rows.modes[mode] = changed(rows.modes[mode])
            row.first_begin, row.last_begin = max(row.first_begin, pin.begin), min(row.last_begin, pin.begin)
        if node.kind == WORK:
            _place_first(rows, number, node)
    return True


def _place_first(rows: Plan, number: int, node: Node) -> None:
    """It waits for no other node now, so it is for those before it to keep their links."""
    ranges: list[Node | ModeRow] = [node, *rows.modes[node.modes : node.modes_stop]]
    links = [link for each in ranges for link in rows.links[each.links : each.links_stop]]
    for source in rows.neighbours[node.predecessors : node.predecessors_stop]:
        own = rows.nodes[source] = changed(rows.nodes[source])
        returns = rows.links[own.returns : own.returns_stop] + [link for link in links if link.source == source]
        own.returns, own.returns_stop = len(rows.links), len(rows.links) + len(returns)
        rows.links.extend(returns)
        following = [other for other in rows.neighbours[own.successors : own.successors_stop] if other != number]
        own.successors, own.successors_stop = len(rows.neighbours), len(rows.neighbours) + len(following)
        rows.neighbours.extend(following)
    node.kind, node.may_wait, node.predecessors_stop = FIXED, 0, node.predecessors
