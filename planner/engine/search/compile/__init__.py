"""Turns a problem into the arrays of the search, with the list of what those could not state."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from planner.engine.search.arrays import (
    BEGIN_OPEN,
    END_OPEN,
    FOR_A_GAIN,
    FOR_A_RULE,
    GATE,
    NONE,
    WORK,
    Demand,
    Node,
    Plan,
)
from planner.engine.search.compile.draft import Draft, Unsupported
from planner.engine.search.compile.durations import Durations
from planner.engine.search.compile.formulas import Formulas, conditions_of
from planner.engine.search.compile.machines import Machines
from planner.engine.search.compile.modes import ModeRows
from planner.engine.search.compile.nodes import Nodes
from planner.engine.search.compile.objective import Objective, read_objectives
from planner.engine.search.compile.precedences import add_links, links_of_order
from planner.engine.search.compile.profiles import Profiles
from planner.engine.search.compile.recognising import recognise
from planner.engine.search.compile.setups import SetUp, find_set_ups, restated
from planner.engine.search.compile.variants import Decisions, Variant
from planner.engine.search.jit.records import as_arrays, as_arrays_like
from planner.engine.search.parameters import HASTE
from planner.model import expressions as ex
from planner.model.control import Control
from planner.model.numbers import Number
from planner.model.problem import Problem
from planner.model.problem.modes import Entangled, Modes
from planner.model.time.slots import SlotSet

_FEW_NODES = 60
_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class CompiledPlan:
    """By node: `tasks` has its activity, and `loops` its leader if it is in a loop. By mode: `variants`."""

    problem: Problem
    rows: Plan
    objective: Objective
    tasks: list[int]
    loops: dict[int, int]
    variants: list[Variant]
    values: list[int]
    """Of all variables, to start from."""
    searched: list[int]
    """The variables that the plan's `variables` stand for."""
    unstated: tuple[str, ...]
    node_of: dict[int, int]
    """By activity."""
    made_from: "CompiledPlan | None" = None
    """A plan that has most of the very same rows."""
    set_ups: tuple[SetUp, ...] = ()
    """Activities that the rows state as changeovers."""

    @cached_property
    def may_start_late(self) -> bool:
        """Whether a placement can leave something later than it has to be.

        Work is placed against a stock, or a neighbour, as it stands before later work is added, and a stretch may
        as well begin sooner. Only on small plans is that worth a search to mend.
        """
        rows = self.rows
        stocks = any(load.after or load.during < 0 for load in rows.loads)
        neighbours = any(row.forbidden or row.tied for row in rows.transitions) or any(
            m.loads < m.loads_stop for m in rows.machines
        )
        stretches = any(mode.longest > mode.duration or mode.pieces > 1 for mode in rows.modes if mode.present)
        waits = rows.has_loops or rows.goals or any(self.waits)
        return len(self) <= _FEW_NODES and bool(stocks or neighbours or stretches or waits or self.unstated)

    @cached_property
    def waits(self) -> list[bool]:
        """By node, whether starting it later than it can may give a better schedule."""
        has_peaks = any(profile.ample != NONE for profile in self.rows.profiles)
        return [node.kind == WORK and bool(node.may_wait or has_peaks) for node in self.rows.nodes]

    @cached_property
    def arrays(self) -> Plan:
        if self.made_from is None:
            return as_arrays(self.rows)
        return as_arrays_like(self.rows, self.made_from.rows, self.made_from.arrays)

    def __len__(self) -> int:
        return len(self.tasks)


def compile_plan(problem: Problem, control: Control, variables: Sequence[Number] | None = None) -> CompiledPlan | None:
    """None if the search cannot take the plan. Variables start from those given, or from their least values."""
    try:
        set_ups = find_set_ups(problem)
        plain = restated(problem, set_ups) if set_ups else None
        plan = _compile(plain or problem, control, variables or [each.values.first for each in problem.variables])
    except (Unsupported, Entangled) as obstacle:
        _log.info("The local search is left out, as the plan has %s.", str(obstacle) or "tasks that share options")
        return None
    if plan.unstated:
        _log.info("The local search does not see: %s.", "; ".join(plan.unstated))
    return plan if plain is None else replace(plan, problem=problem, set_ups=tuple(set_ups))


def _compile(problem: Problem, control: Control, variables: Sequence[Number]) -> CompiledPlan:
    if not problem.activities:
        raise Unsupported("no activities")
    draft, recognised, objective = Draft(problem), recognise(problem, control), read_objectives(problem)
    modes = Modes(problem).by_task()
    companions = (member for each in problem.structures if each.kind == "synchronize" for member in each.members)
    if not all(problem.surely_present[member] for member in companions):
        draft.leave_out("optional members of a synchronize")
    decisions = Decisions(draft, modes, variables)
    durations = Durations(draft, decisions, recognised.limits)
    nodes = Nodes(
        draft, modes, decisions, durations, [*problem.links, *recognised.links, *links_of_order(problem)], control
    )
    conditions = [*conditions_of(draft, recognised.others), *durations.conditions]
    read = set(
        ex.walk([*conditions, *(term for _, term in objective.formulas), *(v.definition for v in problem.variables)])
    )
    peaks = {node.resource: 0.0 for node in read if isinstance(node, ex.Peak)} | objective.peaks
    machines = Machines(draft, nodes.node_of)
    for groups in recognised.machines:
        machines.add_recognised(groups)
    profiles = Profiles(draft, decisions, {a: nodes.tasks[node] for a, node in nodes.node_of.items()}, peaks)
    reads_money = bool(objective.totals["cost"]) or ex.Total("cost") in read
    _add_nodes(
        draft,
        nodes,
        ModeRows(draft, decisions, objective, (machines, profiles), reads_money, recognised.limits),
        control,
    )
    _add_points(draft, nodes, recognised.points)
    add_links(draft.rows, nodes.links, nodes.members, nodes.loops, nodes.fixed)
    if nodes.loops and machines.with_orders and not all(timing.least for timing in nodes.timings):
        draft.leave_out("rules of order, in a loop, on work that takes no time")
    formulas = Formulas(draft, nodes, decisions, machines.numbers, profiles.peaks)
    for condition in conditions:
        control.checkpoint()
        formulas.add(condition, None)
    for node in formulas.timed:
        draft.rows.nodes[node].may_wait = FOR_A_RULE * (nodes.kinds[node] == WORK)
    formulas.timed.clear()
    for weight, term in objective.formulas:
        formulas.add(term, weight)
    for hold in machines.must_follow:
        hold.follows = formulas.activity(hold.follows)
    _mark_waiting(draft, nodes, formulas.timed, bool(objective.totals["earliness"]) or ex.Total("earliness") in read)
    _weigh(draft, objective)
    rows = draft.rows._replace(has_loops=int(bool(nodes.loops)))
    return CompiledPlan(
        problem,
        rows,
        objective,
        nodes.tasks,
        nodes.loops,
        nodes.variants,
        decisions.start,
        formulas.searched,
        tuple(draft.unstated),
        nodes.node_of,
    )


def _add_nodes(draft: Draft, nodes: Nodes, mode_rows: ModeRows, control: Control) -> None:
    rows, weights = draft.rows, draft.rows.weights
    pieces = 2 * max(
        [draft.problem.activities[v.split].pieces for v in nodes.variants if v.split is not None], default=1
    )
    for number, kind in enumerate(nodes.kinds):
        if not number % 128:
            control.checkpoint()
        first, stop = nodes.first_modes[number : number + 2]
        own = [mode_rows.add(nodes.variants[mode], nodes.timings[mode], kind) for mode in range(first, stop)]
        rows.nodes.append(node := Node(kind, number, first, stop))
        if kind == GATE:
            own[0].first_begin = draft.problem.domains[nodes.tasks[number]].first
        if (most := max([mode.pieces for mode in own])) > 1:
            node.pieces, pieces = pieces, pieces + 2 * most
        if any(mode.price or mode.money for mode in own):
            price, money = min(mode.price for mode in own), min(mode.money for mode in own)
            weights.base_price += price
            weights.base_money += money
            for mode in own:
                mode.price, mode.money = mode.price - price, mode.money - money


def _add_points(draft: Draft, nodes: Nodes, points: dict[int, list[tuple[ex.Part, SlotSet]]]) -> None:
    rows = draft.rows
    for activity, allowed in points.items():
        more = [
            Demand(draft.calendar(times.pattern), END_OPEN if part == "end" else BEGIN_OPEN) for part, times in allowed
        ]
        node = rows.nodes[nodes.node_of[activity]]
        for mode in rows.modes[node.modes : node.modes_stop]:
            first = len(rows.demands)
            rows.demands.extend([*rows.demands[mode.demands : mode.demands_stop], *more])
            mode.demands, mode.demands_stop = first, len(rows.demands)


def _mark_waiting(draft: Draft, nodes: Nodes, timed: set[int], counts_earliness: bool) -> None:
    problem, rows = draft.problem, draft.rows
    waiting = (
        {index for index, each in enumerate(problem.activities) if each.due is not None} if counts_earliness else set()
    )
    for index, resource in enumerate(problem.resources):
        in_batches = index in problem.pools and problem.pools[index].sharing == "batch"
        if in_batches or (rows.charges and len(problem.tariffs[index]) > 1):
            waiting.update(resource.activities)
            for machine, _ in problem.changeovers_needing.get(index, ()):
                waiting.update(problem.machines[machine].activities)
    for node in timed | {nodes.node_of.get(activity, NONE) for activity in waiting} - {NONE}:
        rows.nodes[node].may_wait = FOR_A_GAIN * (rows.nodes[node].kind == WORK)


def _weigh(draft: Draft, objective: Objective) -> None:
    """A violation must outweigh whatever the objective can gain by it."""
    rows, totals, weights = draft.rows, objective.totals, draft.rows.weights
    weights.finish, weights.tardiness, weights.earliness = totals["makespan"], totals["tardiness"], totals["earliness"]
    weights.transition_time, weights.money, weights.slot = (
        totals["transition_time"],
        totals["cost"],
        objective.slot_worth,
    )
    weights.base_price += objective.constant
    weights.haste = objective.finest * HASTE / len(rows.nodes)
    money = [*(mode.money for mode in rows.modes), *(row.money for row in rows.transitions)] if weights.money else []
    money += [
        abs(charge.units)
        * max(
            abs(point.slope) + charge.at_begin * abs(point.value)
            for point in rows.points[charge.curve : charge.curve_stop]
        )
        for charge in {(c.curve, c.units): c for c in rows.charges}.values()
    ]
    formulas = max((abs(operand.factor) for operand in rows.operands), default=0.0) * max(
        (abs(w) for w, _ in objective.formulas), default=0.0
    )
    dearest = max(
        weights.slot,
        weights.transition_time,
        formulas,
        weights.money * max(map(abs, money), default=0.0),
        *objective.peaks.values(),
        *[mode.price for mode in rows.modes],
    )
    weights.violation = dearest * max(1000.0, 100.0 * len(rows.nodes))
