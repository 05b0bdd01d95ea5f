"""Serial schedule generation, as the rest of the engine uses it: from lists to placements, schedules and back."""

import heapq
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from msgspec.structs import replace as changed

from planner.engine.search.arrays import FIXED, GATE, NONE, WORK, NodeState, Placement, Policy, Tally
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.compile.setups import put_back
from planner.engine.search.jit import kernels
from planner.engine.search.jit.records import as_array, as_arrays
from planner.model.control import Control
from planner.model.graphs import ordered_despite_loops
from planner.model.numbers import Number
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import Schedule, after_what_is_done, rest_of, resumes
from planner.model.time.slots import Run

DECODER = "decode.serial"
_LOADING_SECONDS = 0.8
"""About what the compiled kernel takes to load. A list that would take longer without it waits for it."""


@dataclass(frozen=True)
class Recipe:
    """What to place: an order, and by node a mode or NONE and a least Begin. `values` are the searched variables."""

    order: Sequence[int]
    choices: Sequence[int] | None = None
    wishes: Sequence[int] | None = None
    policy: Policy = field(default_factory=Policy)
    values: Sequence[int] | None = None
    reserved: Sequence[int] | None = None


@dataclass(frozen=True)
class Placed:
    """By node. `pieces` has those that are split."""

    order: list[int]
    begins: list[int]
    ends: list[int]
    modes: list[int]
    pieces: dict[int, tuple[Run, ...]]
    values: list[int]
    score: float
    violation: float


def new_placement(plan: CompiledPlan, recipe: Recipe) -> Placement:
    rows, count = plan.rows, len(plan)
    choices, wishes = recipe.choices or [NONE] * count, recipe.wishes or [rows.origin] * count
    return _without_long_lists(plan, recipe)._replace(
        nodes=list(map(NodeState, choices, wishes)),
        timetables=list(rows.empty_timetables),
        history=[Tally() for _ in range(count)],
    )


def _new_arrays(plan: CompiledPlan, recipe: Recipe) -> Placement:
    """The same as arrays, without making a row for each node first."""
    nodes = as_array([NodeState(NONE, plan.rows.origin)], NodeState).repeat(len(plan))
    if recipe.choices:
        nodes["choice"] = recipe.choices
    if recipe.wishes:
        nodes["wish"] = recipe.wishes
    return as_arrays(_without_long_lists(plan, recipe))._replace(
        nodes=nodes,
        timetables=plan.arrays.empty_timetables.copy(),
        history=as_array([Tally()], Tally).repeat(len(plan)),
    )


def _without_long_lists(plan: CompiledPlan, recipe: Recipe) -> Placement:
    rows = plan.rows
    split = [
        (node.pieces, max(m.pieces for m in rows.modes[node.modes : node.modes_stop]))
        for node in rows.nodes
        if node.pieces != NONE
    ]
    return Placement(
        list(recipe.order),
        [],
        [0] * max([2, *(at + 2 * pieces for at, pieces in split)]),
        [],
        list(recipe.reserved or [0] * len(rows.profiles)),
        list(recipe.values or [plan.values[variable] for variable in plan.searched]),
        [0.0] * (2 * len(rows.terms)),
        Tally(),
        [],
        changed(recipe.policy),
    )


def decoded(plan: CompiledPlan, recipe: Recipe, control: Control) -> tuple[Placement, float]:
    """The placement and its score. It is made of arrays if the compiled kernel is at hand, and else of lists."""
    kernel: Any = kernels.loaded(DECODER)
    started = time.monotonic() if kernel is None else math.inf
    if kernel is None:
        kernel, rows, placement, steps = kernels.plain(DECODER), plan.rows, new_placement(plan, recipe), 32
    else:
        rows, placement, steps = plan.arrays, _new_arrays(plan, recipe), 8192
    kernel.begin_list(rows, placement)
    position = 0
    while position < len(plan):
        control.checkpoint()
        position = kernel.decode(rows, placement, position, steps, math.inf)
        spent = time.monotonic() - started
        if spent > _LOADING_SECONDS / 8 and spent * (len(plan) / (position + 1) - 1) > _LOADING_SECONDS:
            started = math.inf
            if kernels.compiled(DECODER, control) is not None:
                return decoded(plan, recipe, control)
    return placement, kernel.finish_list(rows, placement)


def place(plan: CompiledPlan, recipe: Recipe, control: Control) -> Placed:
    """Places each node of the list in turn, as early as its rules allow."""
    return placed_from(plan, *decoded(plan, recipe, control))


def placed_from(plan: CompiledPlan, placement: Any, score: float) -> Placed:
    if isinstance(nodes := placement.nodes, list):
        columns = [[getattr(node, name) for node in nodes] for name in ("begin", "end", "mode", "pieces")]
        order, cells, values, violation = placement.order, placement.pieces, placement.values, placement.tally.violation
    else:
        columns = [nodes[name].tolist() for name in ("begin", "end", "mode", "pieces")]
        order, cells, values = placement.order.tolist(), placement.pieces.tolist(), placement.values.tolist()
        violation = float(placement.tally["violation"])
    begins, ends, modes, counts = columns
    firsts = {node: plan.rows.nodes[node].pieces for node, count in enumerate(counts) if count > 1}
    pieces = {
        n: tuple((cells[at], cells[at + 1]) for at in range(first, first + 2 * counts[n], 2))
        for n, first in firsts.items()
    }
    return Placed(order, begins, ends, modes, pieces, values, score, violation)


def listed_by(plan: CompiledPlan, keys: Sequence[Any], loops_together: bool = False) -> list[int]:
    """The nodes by rising key, as far as their links allow. Fixed work comes first.

    With `loops_together`, the nodes of a loop wait until all of them can follow each other.
    """
    nodes, neighbours = plan.rows.nodes, plan.rows.neighbours
    loops = plan.loops if loops_together else {}
    waiting = [node.predecessors_stop - node.predecessors for node in nodes]
    urgency = [-3 if node.kind == FIXED else 0 if node.kind == WORK else -2 for node in nodes]
    members: dict[int, list[int]] = {}
    outside = dict.fromkeys(loops.values(), 0)
    for node, leader in loops.items():
        members.setdefault(leader, []).append(node)
        row = nodes[node]
        outside[leader] += sum(
            loops.get(other) != leader for other in neighbours[row.predecessors : row.predecessors_stop]
        )
        waiting[node] += 1
    ready = [(urgency[node], keys[node], node) for node, count in enumerate(waiting) if not count]
    # A loop stands in the heap as its leader, with the sign turned.
    ready += [(0, min(keys[n] for n in members[leader]), ~leader) for leader, count in outside.items() if not count]
    heapq.heapify(ready)
    order = []
    while ready:
        node = heapq.heappop(ready)[2]
        if node >= 0:
            order.append(node)
        for other in members[~node] if node < 0 else neighbours[nodes[node].successors : nodes[node].successors_stop]:
            waiting[other] -= 1
            if not waiting[other]:
                heapq.heappush(ready, (-1 if other in loops else urgency[other], keys[other], other))
            if node >= 0 and other in loops and (leader := loops[other]) != loops.get(node):
                outside[leader] -= 1
                if not outside[leader]:
                    heapq.heappush(ready, (0, min(keys[n] for n in members[leader]), ~leader))
    return order


def to_schedule(plan: CompiledPlan, placed: Placed) -> Schedule:
    """Variables that the search does not vary keep the values that the plan was compiled with."""
    problem, count = plan.problem, len(plan.problem.activities)
    present, begins, ends = [False] * count, [0] * count, [0] * count
    values: list[Number] = list(plan.values)
    for variable, value in zip(plan.searched, placed.values, strict=True):
        values[variable] = value
    rank: dict[int, int] = {}
    splits = {}
    for position, node in enumerate(placed.order):
        begin, end, variant = placed.begins[node], placed.ends[node], plan.variants[placed.modes[node]]
        for activity in variant.mode:
            present[activity], begins[activity], ends[activity] = True, begin, end
            if begin == end:
                rank[activity] = position
        for variable, value in variant.values:
            values[variable] = value
        if node in placed.pieces and variant.split is not None:
            splits[variant.split] = placed.pieces[node]
    put_back(problem, plan.set_ups, present, begins, ends)
    schedule = after_what_is_done(problem, present, begins, ends, (), dict.fromkeys(problem.machines, rank), splits)
    evaluation = Evaluation(problem, replace(schedule, variables=values))  # type: ignore[arg-type]
    for index in ordered_despite_loops(problem.definition_needs):
        if (definition := problem.variables[index].definition) is not None:
            values[index] = evaluation.value(definition)
    return replace(schedule, variables=tuple(values))


def modes_in(plan: CompiledPlan, schedule: Schedule) -> list[int]:
    """For each node the mode that is most like what the schedule has; NONE if it has none of them."""
    present, variants, chosen = schedule.present, plan.variants, []

    def likeness(mode: int) -> tuple[int, int, bool]:
        variant = variants[mode]
        is_split = any(
            len(rest_of(plan.problem, schedule, each)) > 1 for each in variant.mode if each in schedule.splits
        )
        same_values = sum(schedule.variables[variable] == value for variable, value in variant.values)
        return len(variant.mode), same_values, is_split == (variant.split is not None)

    for node in plan.rows.nodes:
        if node.modes_stop - node.modes == 1:
            chosen.append(node.modes)
            continue
        fitting = [m for m in range(node.modes, node.modes_stop) if all(present[each] for each in variants[m].mode)]
        chosen.append(fitting[0] if len(fitting) == 1 else max(fitting, key=likeness, default=NONE))
    return chosen


def in_order_of(plan: CompiledPlan, schedule: Schedule) -> list[int]:
    """The list that gives the schedule again, or an earlier one. Split work comes after what stands in its gaps."""
    begins, ends = resumes(plan.problem, schedule), schedule.ends
    ranks = {a: place for order in schedule.sequences.values() for place, a in enumerate(order) if begins[a] == ends[a]}
    for variant in plan.variants if schedule.splits else ():
        if variant.split is not None and variant.split in schedule.splits:
            begins[variant.mode[0]] = schedule.splits[variant.split][-1][0]
    keys = [
        (0, 0, 0) if node.kind == GATE else (begins[a], ends[a], ranks.get(a, 0))
        for node, a in zip(plan.rows.nodes, plan.tasks, strict=True)
    ]
    return listed_by(plan, keys)


def recipe_for(plan: CompiledPlan, schedule: Schedule, keep_waits: bool = False) -> Recipe:
    """With `keep_waits`, what may gain by waiting starts no sooner than it does."""
    wishes = None
    if keep_waits:
        begins, origin = resumes(plan.problem, schedule), plan.rows.origin
        wishes = [
            begins[task] if waits and schedule.present[task] else origin
            for waits, task in zip(plan.waits, plan.tasks, strict=True)
        ]
    values = [int(schedule.variables[variable]) for variable in plan.searched]
    return Recipe(in_order_of(plan, schedule), modes_in(plan, schedule), wishes, values=values)
