"""What machines, crews and stocks can give by each time, and what each task needs of that."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.lower_bounds.tasks import Tasks
from planner.model.expressions import Node
from planner.model.problem import ALWAYS, Parallel
from planner.model.time.slots import Pattern

Floats = NDArray[np.float64]
Times = NDArray[np.int64]


class Bottleneck(NamedTuple):
    """The `loads` of the tasks that have ended by a time add up to no more than its `supply`."""

    loads: dict[int, float]
    supply: Callable[[Times], Floats]


def bottlenecks(tasks: Tasks) -> Iterator[Bottleneck]:
    """Of each machine, pool of machines, crew and stock. What has started need not have kept their rules."""
    problem = tasks.problem
    finder = _Finder(tasks)
    pools = [sorted(machines) for machines, _ in tasks.machine_pools if len(machines) > 1]
    for machines in [*pools, *([index] for index in problem.machines)]:
        held = {activity: 1.0 for index in machines for activity in problem.machines[index].ordered}
        yield from finder.held(held, machines, 1.0)
    for index, pool in problem.pools.items():
        if pool.only_holds:
            room = max([pool.high, *(row.amount for row in pool.capacities)]) - pool.initial
            units = {each.activity: float(each.units) for each in pool.assignments if not isinstance(each.units, Node)}
            yield from finder.held(units, [index], float(max(room, 0)))
        elif pool.availability == ALWAYS and pool.checked_from is None:
            yield from finder.taken(pool)


class _Finder:
    def __init__(self, tasks: Tasks) -> None:
        self._tasks, self._problem, self._earliest = tasks, tasks.problem, tasks.windows.earliest
        self._started = {pin.activity for pin in tasks.problem.pins if pin.actual}
        self._parents = {option: parent for parent, options in tasks.choices.items() for option in options}

    def held(self, units: dict[int, float], resources: Sequence[int], room: float) -> Iterator[Bottleneck]:
        """Once in elapsed time and once in working time, as each sees what the other misses."""
        problem, activities = self._problem, self._problem.activities
        now = problem.timeline.first if problem.now is None else problem.now
        units = {
            a: amount
            for a, amount in units.items()
            if a not in self._started and activities[a].percent is None and self._earliest[2 * a] >= now
        }
        if not (loads := self._by_task({a: amount * self._tasks.takes[a] for a, amount in units.items()})):
            return
        start = min(self._earliest[2 * activity] for activity in units)
        yield Bottleneck(loads, partial(_elapsed, start, room * len(resources)))
        patterns = [problem.resource_domains[index].pattern for index in resources]
        if len(own := {problem.domains[activity].pattern for activity in units}) == 1:
            patterns = [*own] * len(resources)
        if any(len(pattern.starts) > 1 for pattern in patterns):
            loads = self._by_task({a: amount * activities[a].least_size for a, amount in units.items()})
            yield Bottleneck(loads, partial(_worked, start, room, patterns))

    def taken(self, stock: Parallel) -> Iterator[Bottleneck]:
        """All that can ever raise the level is taken to arrive as early as it can, and to stay."""
        needs, gains = {}, defaultdict[int, float](float)
        for each in stock.assignments:
            units, at_begin, at_end = each.amounts
            if isinstance(units, Node) or isinstance(at_begin, Node) or isinstance(at_end, Node):
                return
            if self._problem.activities[each.activity].done is not None:
                return
            needs[each.activity] = float(max(0, -at_begin - at_end))
            arrives = self._earliest[2 * each.activity + (at_begin + units <= 0)]
            gains[arrives] += float(max(0, at_begin + units, at_begin + at_end))
        arrivals = sorted(gains)
        so_far = np.cumsum([float(stock.initial - stock.low), *(gains[time] for time in arrivals)])
        first = self._problem.timeline.first
        yield Bottleneck(
            self._by_task(needs), lambda t: so_far[np.searchsorted(arrivals, np.maximum(t, first), "right")]
        )

    def _by_task(self, amounts: dict[int, float]) -> dict[int, float]:
        """A task needs its own amount, and the least of its options'."""
        tasks, loads = self._tasks, {}
        for task in {self._parents.get(activity, activity) for activity in amounts}:
            least = min([amounts.get(option, 0.0) for option in tasks.choices.get(task, ())], default=0.0)
            if tasks.present[task] and (load := amounts.get(task, 0.0) + least):
                loads[task] = load
        return loads


def _elapsed(start: int, room: float, times: Times) -> Floats:
    return np.maximum(times - start, 0) * np.float64(room)


def _worked(start: int, room: float, patterns: list[Pattern], times: Times) -> Floats:
    slots = np.zeros(len(times))
    for pattern in set(patterns):
        before = np.array([pattern.count_before(time) for time in times.tolist()])
        slots += patterns.count(pattern) * np.maximum(before - pattern.count_before(start), 0)
    return slots * room
