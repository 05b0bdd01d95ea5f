"""The least weighted tardiness.

Tardiness is the sum, over the slots, of the weight that is overdue and not finished. What is finished by a time must
fit in what each bottleneck has supplied by then. That is a knapsack, and filling it by weight for load, with the last
job in part, gives the most weight that can be finished.
"""

import math
from collections import defaultdict
from fractions import Fraction

import numpy as np

from planner.engine.lower_bounds.bottlenecks import Floats, Times, bottlenecks
from planner.engine.lower_bounds.tasks import Tasks
from planner.model.numbers import Number, simplest

_MOST_CELLS = 4_000_000
"""Jobs × periods × bottlenecks. Time is cut into as many periods as that allows, and each is judged at its mildest."""
_MOST_PERIODS = 1000
_ROUNDING = 1e-9


def least_tardiness(tasks: Tasks) -> Number | None:
    """None if being late can be a gain."""
    activities, earliest = tasks.problem.activities, tasks.windows.earliest
    if any(activity.due is not None and activity.weight < 0 for activity in activities):
        return None
    dues = {at: each.due for at, each in enumerate(activities) if each.due is not None and each.weight}
    dues = {job: due for job, due in sorted(dues.items(), key=lambda item: item[1]) if tasks.present[job]}
    alone = sum(activities[job].weight * max(0, earliest[2 * job + 1] - 1 - due) for job, due in dues.items())
    if len(dues) < 2:
        return simplest(alone)
    scale = math.lcm(*(each.weight.denominator for each in activities if each.due is not None))
    return simplest(max(alone, Fraction(math.ceil(_in_competition(tasks, dues) * scale * (1 - _ROUNDING)), scale)))


def _in_competition(tasks: Tasks, dues: dict[int, int]) -> float:
    problem, owners = tasks.problem, _owners(tasks, list(dues))
    weights = np.array([float(problem.activities[job].weight) for job in dues])
    due_slots = np.array(list(dues.values()))
    ends = np.array([tasks.windows.earliest[2 * job + 1] for job in dues])
    knapsacks = []
    for loads, supply in bottlenecks(tasks):
        if owned := [(*owners[task], load) for task, load in loads.items() if task in owners]:
            jobs, tails, amounts = zip(*owned, strict=True)
            knapsacks.append((np.bincount(jobs, amounts, len(dues)).astype(np.float64), min(tails), supply))
    first, last = max(int(due_slots[0]) + 1, problem.timeline.first), problem.timeline.last
    if not knapsacks or first >= last:
        return 0.0
    # Periods are only worth having up to the time when there is room for everything.
    trials = np.unique(np.geomspace(1, last - first, 64).astype(np.int64)) + first
    is_short = np.any([supply(trials - tail) < needs.sum() for needs, tail, supply in knapsacks], axis=0)
    is_short |= trials < ends.max()
    last = min([last, *trials[~is_short].tolist()])
    periods = min(_MOST_PERIODS, max(8, _MOST_CELLS // (len(dues) * len(knapsacks))))
    edges: Times = np.unique(np.linspace(first, last, periods + 1).astype(np.int64))
    overdue = due_slots < edges[:-1, None]
    may_be_done = overdue & (ends < edges[1:, None])
    crowded_out = np.zeros(len(edges) - 1)
    for needs, tail, supply in knapsacks:
        order = np.argsort(needs / weights)
        loads_in_turn = may_be_done[:, order] * needs[order]
        left_out = _share_left_out(loads_in_turn, supply(edges[1:] - 1 - tail))
        crowded_out = np.maximum(crowded_out, (left_out * weights[order]).sum(axis=1))
    return float(((((overdue & ~may_be_done) * weights).sum(axis=1) + crowded_out) * np.diff(edges)).sum())


def _share_left_out(loads: Floats, supplies: Floats) -> Floats:
    """By period and job, when the jobs are taken in turn."""
    beyond = loads.cumsum(axis=1) * (1 - _ROUNDING) - supplies[:, None] - _ROUNDING
    shares = np.zeros_like(loads)
    np.divide(np.clip(beyond, 0, loads), loads, out=shares, where=loads > 0)
    return shares


def _owners(tasks: Tasks, jobs: list[int]) -> dict[int, tuple[int, int]]:
    """For each task, the position of the first job that cannot end before it, and a least time between the Ends."""
    before: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for link in tasks.problem.links:
        if link.from_end and isinstance(link.delay, int) and link.delay >= 0:
            before[link.target].append((link.source, link.delay + (0 if link.to_end else tasks.takes[link.target])))
    for structure in tasks.problem.structures:
        if structure.kind == "span":
            before[structure.parent] += [(member, 0) for member in structure.members]
    owners: dict[int, tuple[int, int]] = {}
    for position, job in enumerate(jobs):
        waiting = [(job, 0)]
        for task, tail in waiting:
            if task not in owners and tasks.present[task]:
                owners[task] = position, tail
                waiting += [(other, tail + gap) for other, gap in before.get(task, ())]
    return owners
