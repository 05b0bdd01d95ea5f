"""First schedules, from dispatching rules."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.engine.search.arrays import NEVER, NONE, WORK, Policy
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.estimates import earliest_starts, last_ends, latest_starts, shortest_durations, successors
from planner.engine.search.parameters import DEFERRALS, LEAST_LOOKBACK, LONG_LIST
from planner.engine.search.scheduler import Placed, Recipe, listed_by
from planner.engine.search.timetables.calendars import begin_to_reach

_MOST_JOBS = 3000


def lookback_for(plan: CompiledPlan) -> int:
    """On a long list, looking for gaps all the way back costs more than it finds."""
    return max(LEAST_LOOKBACK, 8 * len(plan.rows.machines)) if len(plan) > LONG_LIST else 0


def dispatching_rules(plan: CompiledPlan, best: Callable[[], Placed]) -> Iterator[Recipe]:
    """Lists to try, the likeliest to be valid first. `best` gives the best that has come of them so far."""
    rows, last = plan.rows, plan.problem.timeline.last
    takes, priorities, lookback = shortest_durations(rows), _priorities(plan), lookback_for(plan)
    deadlines = [float(min(end, last)) for end in last_ends(rows)]
    firsts = [rows.modes[node.modes] for node in rows.nodes]
    dues = [min(end, mode.due + 1) if mode.due_weight else end for end, mode in zip(deadlines, firsts, strict=True)]
    flexible = len(rows.modes) > len(plan)
    may_jam = any(load.after for load in rows.loads) or any(row.forbidden or row.tied for row in rows.transitions)

    def rule(keys: Sequence[Any], thrift: float, lookback: int = 0, wishes: list[int] | None = None) -> Recipe:
        order = listed_by(plan, list(zip(priorities, keys, strict=True)), loops_together=True)
        return Recipe(order, None, wishes, Policy(thrift, thrift, lookback=lookback, deferrals=DEFERRALS * may_jam))

    by_slack = latest_starts(rows, takes, dues)
    yield rule(by_slack, 1.0)
    if dues != deadlines:
        yield rule(latest_starts(rows, takes, deadlines), 1.0)
    by_start = earliest_starts(rows, takes)
    yield rule(by_start, 1.0, lookback)
    if rows.weights.earliness:
        on_time = [
            begin_to_reach(rows, mode.calendar, mode.due + 1, mode.duration) if mode.due < NEVER else rows.origin
            for mode in firsts
        ]
        yield rule(by_slack, 1.0, lookback, on_time)
    for keys in _job_rankings(plan, takes, dues, best):
        for thrift in (1.0, 4.0) if flexible else (0.0,):
            yield rule(keys, thrift, lookback)
    if any(machine.groups > 1 for machine in rows.machines):
        groups = [rows.holds[mode.holds].group if mode.holds < mode.holds_stop else NONE for mode in firsts]
        yield rule(list(zip(groups, by_slack, strict=True)), 1.0, lookback)
    if flexible:
        for keys, thrift in (by_slack, 0.0), (by_slack, 4.0), (by_start, 4.0), (by_start, 0.0):
            yield rule(keys, thrift)


def _priorities(plan: CompiledPlan) -> list[Any]:
    """Work takes on the priority of what waits for it."""
    priorities = [-plan.problem.activities[task].priority for task in plan.tasks]
    for node in reversed(range(len(plan))) if any(priorities) else ():
        priorities[node] = min([priorities[node], *(priorities[other] for other in successors(plan.rows, node))])
    return priorities


def _job_rankings(
    plan: CompiledPlan, takes: list[float], dues: list[float], best: Callable[[], Placed]
) -> Iterator[list[float]]:
    """Whole jobs one after another, by their cost of delay for the time or the stock that they use.

    The places are filled from the last. Each goes to the job that loses least by waiting until the time at
    which the best schedule so far finishes that many jobs.
    """
    rows = plan.rows
    jobs = list(dict.fromkeys(node.job for node in rows.nodes if node.kind == WORK))
    if not 3 <= len(jobs) <= _MOST_JOBS:
        return
    number = {job: at for at, job in enumerate(jobs)}
    work = [(node, number[row.job]) for node, row in enumerate(rows.nodes) if row.kind == WORK]
    due, late, always = np.zeros((3, len(jobs)))
    uses: dict[int, NDArray[np.float64]] = defaultdict(lambda: np.full(len(jobs), 1e-9))
    for node, job in work:
        mode = rows.modes[rows.nodes[node].modes]
        if mode.due_weight or not late[job]:
            due[job] = dues[node]
        late[job] += mode.due_weight * rows.weights.tardiness
        always[job] += mode.end_weight + mode.begin_weight
        uses[NONE][job] += takes[node]
        for load in rows.loads[mode.loads : mode.loads_stop]:
            if load.after > 0:
                uses[load.profile][job] += load.after
    for use in list(uses.values())[: 3 if late.any() or always.any() else 1]:
        for blur in (0.02, 0.06, 0.15) if late.any() else (1.0,):
            ends, placed = np.full(len(jobs), float(rows.origin)), best()
            np.maximum.at(ends, [job for _, job in work], [placed.ends[node] for node, _ in work])
            spread, rank, taken = blur * (ends.max() - rows.origin) + 1e-9, [0.0] * len(jobs), np.zeros(len(jobs))
            for place, time in reversed(list(enumerate(np.sort(ends)))):
                chance_of_being_late = 1 / (1 + np.exp(np.clip((due - time) / spread, -50, 50)))
                job = int(np.argmin((late * chance_of_being_late + always) / use + taken))
                rank[job], taken[job] = place, np.inf
            yield [rank[number[node.job]] if node.job in number else 0 for node in rows.nodes]
