"""The least that changeovers, or travel, can add up to.

Each visit to a machine has one way in and one way out. Pairing these up at least cost is the assignment relaxation of
the travelling salesman problem, here solved as a flow. Visits that the tables cannot tell apart are one node, and as
they cannot all follow each other, some way must lead into them from outside.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.lower_bounds.tasks import Tasks
from planner.model.numbers import Number, simplest
from planner.model.problem import GroupPair, Sequential
from planner.model.time.slots import FOR_EVER

Table = Mapping[GroupPair, Number]
_MOST_KINDS = 700
_MOST_CELLS = 5_000_000
_LARGEST_SUM = 2.0**52


class _Place(NamedTuple):
    """How a visit stands on one of the machines that can take it. It `opens` the machine if it must be first."""

    machine: int
    group: int
    opens: bool
    closes: bool


@dataclass
class _Kind:
    """Of its `most` visits, `spare` need not take place."""

    most: int = 0
    spare: int = 0
    is_split: bool = False
    earliest_end: int = FOR_EVER
    latest_begin: int = -FOR_EVER


def least_changeover_time(tasks: Tasks) -> Number:
    """A bound on `transition_time`."""
    return _least_sum(tasks, lambda machine: machine.transitions) or 0


def least_changeover_cost(tasks: Tasks) -> Number | None:
    """A bound on what the tables of costs add up to. None if there are too many to go through, and some are gains."""
    found = _least_sum(tasks, lambda machine: machine.transition_costs)
    amounts = (amount for machine in tasks.problem.machines.values() for amount in machine.transition_costs.values())
    return 0 if found is None and all(amount >= 0 for amount in amounts) else found


def _least_sum(tasks: Tasks, table_of: Callable[[Sequential], Table]) -> Number | None:
    machines = {index: each for index, each in tasks.problem.machines.items() if table_of(each)}
    kinds = _kinds(tasks, machines)
    on: dict[int, list[tuple[int, _Place]]] = defaultdict(list)
    for number, places in enumerate(kinds):
        for place in places:
            on[place.machine].append((number, place))
    if not kinds:
        return 0
    if len(kinds) > _MOST_KINDS or sum(len(each) ** 2 for each in on.values()) > _MOST_CELLS:
        return None
    tables = {id(table): table for table in map(table_of, machines.values())}.values()
    scale = math.lcm(*{amount.denominator for table in tables for amount in table.values()})
    dearest = max(abs(float(amount)) for table in tables for amount in set(table.values()))
    if dearest * scale * sum(kind.most for kind in kinds.values()) > _LARGEST_SUM:
        return None
    squares, listed = _Squares(), list(kinds.values())
    ends = np.array([kind.earliest_end for kind in listed])
    begins = np.array([kind.latest_begin for kind in listed])
    costs = np.full((len(kinds), len(kinds)), np.inf)
    for index, visits in on.items():
        numbers, groups = np.array([number for number, _ in visits]), tuple(place.group for _, place in visits)
        in_time = ends[numbers, None] + squares.of(machines[index].transitions, groups, 1) <= begins[numbers]
        amounts = np.where(in_time, squares.of(table_of(machines[index]), groups, scale), np.inf)
        np.minimum.at(costs, (numbers[:, None], numbers), amounts)
    for number, kind in enumerate(listed):
        if kind.is_split:
            costs[number, number] = min(costs[number, number], 0)
    cheapest = _cheapest_flow(costs, listed, list(on.values()))
    return None if cheapest is None else simplest(Fraction(cheapest, scale))


def _visits(tasks: Tasks, machines: dict[int, Sequential]) -> Iterator[tuple[list[tuple[int, int]], bool]]:
    """The activities and machines that can stand for each visit, and whether one of them must."""
    held: dict[int, list[int]] = defaultdict(list)
    for index, machine in machines.items():
        for activity in machine.ordered:
            held[activity].append(index)
    for options in tasks.choices.values():
        if max(len(held.get(option, ())) for option in options) == 1:
            ways = [(option, index) for option in options for index in held.pop(option, ())]
            yield ways, len(ways) == len(options)
    for activity, indices in held.items():
        yield from (([(activity, index)], tasks.present[activity]) for index in indices)


def _kinds(tasks: Tasks, machines: dict[int, Sequential]) -> dict[tuple[_Place, ...], _Kind]:
    problem, windows = tasks.problem, tasks.windows
    edges = {
        (rule.activity, index, rule.kind)
        for index, machine in machines.items()
        for rule in machine.orders
        if rule.other is None and tasks.present[rule.activity]
    }
    kinds: dict[tuple[_Place, ...], _Kind] = defaultdict(_Kind)
    for ways, is_needed in _visits(tasks, machines):
        places = (
            _Place(m, machines[m].group_of(a), (a, m, "first_activity") in edges, (a, m, "last_activity") in edges)
            for a, m in ways
        )
        kind = kinds[tuple(sorted(places))]
        pieces = max(problem.activities[a].pieces + len(problem.activities[a].done_pieces) for a, _ in ways)
        kind.most, kind.spare, kind.is_split = (
            kind.most + pieces,
            kind.spare + pieces - is_needed,
            kind.is_split or pieces > 1,
        )
        kind.earliest_end = min(kind.earliest_end, *(windows.earliest[2 * a + 1] for a, _ in ways))
        kind.latest_begin = max(kind.latest_begin, *(windows.latest[2 * a] for a, _ in ways))
        if pieces > 1:
            kind.earliest_end = -FOR_EVER
        if pieces > 1 or problem.timeline.open_ended:
            kind.latest_begin = FOR_EVER
    return kinds


class _Squares:
    """Tables as arrays. Many machines have the very same, with the same groups but for their order."""

    def __init__(self) -> None:
        self._made: dict[tuple[int, int, frozenset[int]], NDArray[np.float64]] = {}

    def of(self, table: Table, groups: tuple[int, ...], scale: int) -> NDArray[np.float64]:
        key, codes = (id(table), scale, frozenset(groups)), sorted(set(groups))
        if key not in self._made:
            self._made[key] = np.array([[table.get((a, b), 0) * scale for b in codes] for a in codes], np.float64)
        places = np.searchsorted(codes, groups)
        return self._made[key][np.ix_(places, places)]


def _cheapest_flow(costs: NDArray[np.float64], kinds: list[_Kind], on: list[list[tuple[int, _Place]]]) -> int | None:
    """From the way out of each kind, and the start of each machine, to the ways in and the machines' ends."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow  # type: ignore[import-untyped]

    flow, into = SimpleMinCostFlow(), len(kinds) + len(on)
    most = np.array([kind.most for kind in kinds])
    earlier, later = np.nonzero(np.isfinite(costs))
    flow.add_arcs_with_capacity_and_unit_cost(
        earlier, later + into, most[earlier] - (earlier == later), costs[earlier, later].astype(np.int64)
    )
    free = [(number, number, kind.spare) for number, kind in enumerate(kinds)]
    for machine, visits in enumerate(on, len(kinds)):
        opening = [number for number, place in visits if place.opens]
        closing = [number for number, place in visits if place.closes]
        free += [(machine, number, 1) for number in opening or [number for number, _ in visits]]
        free += [(number, machine, 1) for number in closing or [number for number, _ in visits]]
        if not (opening or closing):
            free.append((machine, machine, 1))
    for source, target, capacity in free:
        flow.add_arc_with_capacity_and_unit_cost(source, target + into, capacity, 0)
    for node, count in enumerate(chain(most.tolist(), [1] * len(on))):
        flow.set_node_supply(node, count)
        flow.set_node_supply(node + into, -count)
    return int(flow.optimal_cost()) if flow.solve() == flow.OPTIMAL else None
