"""The list scheduler, as the rest of the engine uses it."""

import heapq
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from planner.engine.fast import compiling
from planner.engine.fast.flattening import FlatPlan, as_arrays
from planner.engine.fast.kernels.arrays import BREACH, FIXED, GATE, NEVER, NONE, TALLIES, WORK, Placement
from planner.model.control import Control
from planner.model.graphs import ordered_despite_loops
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import Schedule, in_time_order

_POSTPONEMENTS = 12
_LOADING_SECONDS = 0.8
"""About what the compiled kernel takes to load. A list that would take longer without it waits for it."""


@dataclass(frozen=True)
class Taste:
    """How modes are chosen, in slots: a price on work, on changeovers, and on leaving the mode that was asked for.

    With a `lookback`, work starts no sooner than all of the block of so many nodes before it, which saves time.
    """

    thrift: float = 0.0
    setup_dislike: float = 0.0
    loyalty: float = NEVER
    lookback: int = 0

    def values(self) -> list[float]:
        return [self.thrift, self.setup_dislike, float(self.loyalty), float(self.lookback)]


@dataclass(frozen=True)
class Placed:
    """By node."""

    order: list[int]
    begins: list[int]
    ends: list[int]
    modes: list[int]
    cost: float
    breach: float


def new_placement(
    plan: FlatPlan, order: Sequence[int], choices: Sequence[int] | None, releases: Sequence[int] | None, taste: Taste
) -> Placement:
    count, flat = len(plan), plan.lists
    return Placement(
        list(order),
        list(choices or [NONE] * count),
        list(releases or [flat.origin] * count),
        [0] * count,
        [0] * count,
        flat.mode_from[:-1],
        list(flat.empty_lanes),
        [0.0] * TALLIES,
        taste.values(),
    )


def place(
    plan: FlatPlan,
    order: Sequence[int],
    control: Control,
    choices: Sequence[int] | None = None,
    releases: Sequence[int] | None = None,
    taste: Taste = Taste(),
) -> Placed:
    """`choices` has a mode for each node, or NONE to leave it to taste. No node starts before its release."""
    kernel: Any = compiling.loaded("placing")
    flat, state, stride = plan.lists, new_placement(plan, order, choices, releases, taste), 32
    started = time.monotonic() if kernel is None else math.inf
    if kernel is None:
        kernel = compiling.plain("placing")
    else:
        flat, state, stride = plan.arrays, as_arrays(state), 4096
    for _ in range(_POSTPONEMENTS):
        kernel.restart(flat, state)
        for start in range(0, len(plan), stride):
            control.checkpoint()
            kernel.place_range(flat, state, start, min(start + stride, len(plan)), math.inf)
            spent = time.monotonic() - started
            if spent > _LOADING_SECONDS / 8 and spent * (len(plan) / (start + stride) - 1) > _LOADING_SECONDS:
                started = math.inf
                if compiling.compiled("placing", control) is not None:
                    return place(plan, order, control, choices, releases, taste)
        asked = sum(state.release) if isinstance(state.release, list) else state.release.sum()
        cost = kernel.settle(flat, state, True)
        if asked == (sum(state.release) if isinstance(state.release, list) else state.release.sum()):
            break
    return placed_from(state, cost, float(state.tally[BREACH]))


def placed_from(state: Placement, cost: float, breach: float) -> Placed:
    order, begins, ends, modes = (
        x if isinstance(x, list) else x.tolist() for x in (state.order, state.begin, state.end, state.mode)
    )
    return Placed(order, begins, ends, modes, cost, breach)


def listed_by(plan: FlatPlan, keys: Sequence[Any]) -> list[int]:
    """The nodes by rising key, as far as their links allow. Fixed work comes first."""
    flat = plan.lists
    waiting = [0] * len(plan)
    for successor in flat.successor:
        waiting[successor] += 1
    urgency = [-2 if kind == FIXED else 0 if kind == WORK else -1 for kind in flat.kind]
    ready = [(urgency[node], keys[node], node) for node, count in enumerate(waiting) if not count]
    heapq.heapify(ready)
    order = []
    while ready:
        order.append(node := heapq.heappop(ready)[2])
        for successor in flat.successor[flat.successor_from[node] : flat.successor_from[node + 1]]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heapq.heappush(ready, (urgency[successor], keys[successor], successor))
    return order


def to_schedule(plan: FlatPlan, placed: Placed, variables: tuple[Any, ...] | None = None) -> Schedule:
    """Variables without a definition keep the values given, or take their least."""
    problem, count = plan.problem, len(plan.problem.activities)
    present, begins, ends = [False] * count, [0] * count, [0] * count
    rank: dict[int, int] = {}
    for position, node in enumerate(placed.order):
        begin, end = placed.begins[node], placed.ends[node]
        for activity in plan.modes[placed.modes[node]]:
            present[activity], begins[activity], ends[activity] = True, begin, end
            if begin == end:
                rank[activity] = position
    values = list(variables or [variable.values.first for variable in problem.variables])
    schedule = in_time_order(problem, present, begins, ends, (), dict.fromkeys(range(len(problem.resources)), rank))
    evaluation = Evaluation(problem, replace(schedule, variables=values))  # type: ignore[arg-type]
    for index in ordered_despite_loops(problem.definition_needs):
        if (definition := problem.variables[index].definition) is not None:
            values[index] = evaluation.value(definition)
    return replace(schedule, variables=tuple(values))


def modes_in(plan: FlatPlan, present: Sequence[bool]) -> list[int]:
    """For each node the mode that has most of the activities present and no other; NONE if there is none."""
    first_mode, chosen = plan.lists.mode_from, []
    for node in range(len(plan)):
        modes = range(first_mode[node], first_mode[node + 1])
        if len(modes) == 1:
            chosen.append(modes[0])
        else:
            fitting = [mode for mode in modes if all(present[activity] for activity in plan.modes[mode])]
            chosen.append(max(fitting, key=lambda mode: len(plan.modes[mode]), default=NONE))
    return chosen


def in_order_of(plan: FlatPlan, schedule: Schedule) -> list[int]:
    """The list that gives the schedule again, or an earlier one."""
    ranks = {
        a: place
        for order in schedule.sequences.values()
        for place, a in enumerate(order)
        if schedule.begins[a] == schedule.ends[a]
    }
    kinds = plan.lists.kind
    keys = [
        (schedule.begins[a], schedule.ends[a], ranks.get(a, 0)) if kinds[node] != GATE else (0, 0, 0)
        for node, a in enumerate(plan.activity)
    ]
    return listed_by(plan, keys)
