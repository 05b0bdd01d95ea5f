"""First schedules, from dispatching rules."""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from planner.engine.fast.flattening import FlatPlan
from planner.engine.fast.kernels.arrays import FIXED, NEVER, NONE, WORK
from planner.engine.fast.scheduler import Placed, Taste, listed_by

_LONG_LIST = 1500
_MOST_JOBS = 3000


def lookback_for(plan: FlatPlan) -> int:
    """On a long list, looking for gaps all the way back costs more than it finds."""
    return max(150, 8 * len(plan.lists.kinds)) if len(plan) > _LONG_LIST else 0


def shortest_durations(plan: FlatPlan) -> list[float]:
    """In elapsed slots, as far as each calendar stretches work on average."""
    flat = plan.lists
    stretch = [
        (flat.run_start[stop - 1] - flat.origin) / max(1, flat.run_before[stop - 1]) for stop in flat.run_from[1:]
    ] + [1.0]
    elapsed = [
        duration * stretch[calendar] if present else NEVER
        for duration, calendar, present in zip(flat.duration, flat.calendar, flat.present, strict=True)
    ]
    return [min(elapsed[a:b]) % NEVER for a, b in zip(flat.mode_from, flat.mode_from[1:], strict=False)]


def latest_starts(plan: FlatPlan, takes: list[float], ends: list[float]) -> list[float]:
    """How late each node can start if each is to end by its entry in `ends`."""
    flat, ends = plan.lists, list(ends)
    for link in range(flat.link_from[-1], len(flat.link_source)):
        source, target = flat.link_source[link], flat.link_target[link]
        if flat.kind[target] == FIXED:
            ends[source] = min(ends[source], flat.first_begin[flat.mode_from[target]] - flat.link_delay[link])
    starts = [0.0] * len(plan)
    for node in reversed(range(len(plan))):
        starts[node] = start = ends[node] - takes[node]
        for link in range(flat.link_from[node], flat.link_from[node + 1]):
            source = flat.link_source[link]
            point = (ends[node] if flat.link_to_end[link] else start) - flat.link_delay[link]
            ends[source] = min(ends[source], point if flat.link_from_end[link] else point + takes[source])
        for member in flat.member[flat.member_from[node] : flat.member_from[node + 1]]:
            ends[member] = min(ends[member], ends[node])
    return starts


def dispatching_rules(plan: FlatPlan, best: Callable[[], Placed]) -> Iterator[tuple[list[int], Taste]]:
    """Lists to try. `best` gives the best that has come of them so far."""
    flat, problem = plan.lists, plan.problem
    takes, modes = shortest_durations(plan), flat.mode_from[:-1]
    priority = [-problem.activities[activity].priority for activity in plan.activity]
    if any(priority):
        for node in reversed(range(len(plan))):
            after = flat.successor[flat.successor_from[node] : flat.successor_from[node + 1]]
            priority[node] = min([priority[node], *(priority[other] for other in after)])
    lookback = lookback_for(plan)
    deadlines = [
        float(min(max(flat.last_end[a:b]), problem.timeline.last))
        for a, b in zip(modes, flat.mode_from[1:], strict=True)
    ]
    dues = [
        min(end, flat.due[mode] + 1) if flat.late_weight[mode] else end
        for end, mode in zip(deadlines, modes, strict=True)
    ]
    flexible = len(plan.modes) > len(plan)

    def rule(keys: list[float], thrift: float, lookback: int = 0) -> tuple[list[int], Taste]:
        return listed_by(plan, list(zip(priority, keys, strict=True))), Taste(thrift, thrift, lookback=lookback)

    by_slack = latest_starts(plan, takes, dues)
    yield rule(by_slack, 1.0)
    if dues != deadlines:
        yield rule(latest_starts(plan, takes, deadlines), 1.0)
    yield rule(_earliest_starts(plan, takes), 1.0, lookback)
    for keys in _job_rankings(plan, takes, dues, best):
        for thrift in (1.0, 4.0) if flexible else (0.0,):
            yield rule(keys, thrift, lookback)
    if flexible:
        yield rule(by_slack, 0.0)
        yield rule(by_slack, 4.0)


def _earliest_starts(plan: FlatPlan, takes: list[float]) -> list[float]:
    flat = plan.lists
    starts = [float(flat.first_begin[mode]) for mode in flat.mode_from[:-1]]
    for node in range(len(plan)):
        for other in flat.successor[flat.successor_from[node] : flat.successor_from[node + 1]]:
            starts[other] = max(starts[other], starts[node] + takes[node])
    return starts


def _job_rankings(
    plan: FlatPlan, takes: list[float], dues: list[float], best: Callable[[], Placed]
) -> Iterator[list[float]]:
    """Whole jobs one after another, by their cost of delay for the time or the stock that they use.

    The places are filled from the last. Each goes to the job that loses least by waiting until the time at
    which the best schedule so far finishes that many jobs.
    """
    flat = plan.lists
    jobs = list(dict.fromkeys(job for job, kind in zip(flat.job, flat.kind, strict=True) if kind == WORK))
    if not 3 <= len(jobs) <= _MOST_JOBS:
        return
    number = {job: at for at, job in enumerate(jobs)}
    work = [(node, number[job]) for node, job in enumerate(flat.job) if flat.kind[node] == WORK]
    due, late, always = np.zeros((3, len(jobs)))
    uses: dict[int, NDArray[np.float64]] = defaultdict(lambda: np.full(len(jobs), 1e-9))
    for node, job in work:
        mode = flat.mode_from[node]
        due[job] = dues[node] if flat.late_weight[mode] or not late[job] else due[job]
        late[job] += flat.late_weight[mode]
        always[job] += flat.end_weight[mode] + flat.begin_weight[mode]
        uses[NONE][job] += takes[node]
        for row in range(flat.load_from[mode], flat.load_from[mode + 1]):
            if flat.load_after[row] > 0:
                uses[flat.load_profile[row]][job] += flat.load_after[row]
    for use in list(uses.values())[:3]:
        for blur in (0.02, 0.06, 0.15) if late.any() else (1.0,):
            ends, placed = np.full(len(jobs), float(flat.origin)), best()
            np.maximum.at(ends, [job for _, job in work], [placed.ends[node] for node, _ in work])
            spread, rank, taken = (blur * (ends.max() - flat.origin) + 1e-9, [0.0] * len(jobs), np.zeros(len(jobs)))
            for place, time in reversed(list(enumerate(np.sort(ends)))):
                chance_of_being_late = 1 / (1 + np.exp(np.clip((due - time) / spread, -50, 50)))
                job = int(np.argmin((late * chance_of_being_late + always) / use + taken))
                rank[job], taken[job] = place, np.inf
            yield [rank[number[job]] if job in number else 0 for job in flat.job]
