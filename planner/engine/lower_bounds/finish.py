"""The earliest finish, by the critical path and by the load on each resource."""

import math
from fractions import Fraction
from typing import cast

from planner.engine.lower_bounds.tasks import Tasks
from planner.model.network.paths import tails
from planner.model.numbers import Number


def earliest_finish(tasks: Tasks) -> int:
    """No schedule has its last End before this."""
    problem, earliest = tasks.problem, tasks.windows.earliest
    after = tails(problem, tasks.takes)
    ends = [earliest[2 * index + 1] for index, present in enumerate(tasks.present) if present]
    for machines, work in tasks.machine_pools:
        shared_evenly = math.ceil(Fraction(sum(tasks.takes[activity] for activity in work), len(machines)))
        ends.append(min(earliest[2 * a] for a in work) + shared_evenly + min(after[a] for a in work))
    for machine in problem.machines.values():
        ends += _after_all_work(tasks, {a: 1 for a in machine.ordered if tasks.present[a]}, after)
    for pool in problem.pools.values():
        room = max([pool.high, *(row.amount for row in pool.capacities)]) - pool.initial
        if pool.only_holds and pool.checked_from is None and room > 0:
            held = (each for each in pool.assignments if each.units and tasks.present[each.activity])
            shares: dict[int, Number] = {each.activity: cast(Number, each.units) / Fraction(room) for each in held}
            ends += _after_all_work(tasks, shares, after)
    return max(ends, default=problem.timeline.first)


def _after_all_work(tasks: Tasks, shares: dict[int, Number], after: list[int]) -> list[int]:
    """When a resource is done at the earliest, if it works without a break from its first chance."""
    if not shares:
        return []
    problem = tasks.problem
    start = min(tasks.windows.earliest[2 * activity] for activity in shares)
    held = sum(share * tasks.takes[activity] for activity, share in shares.items())
    ends = [start + math.ceil(held) + min(after[activity] for activity in shares)]
    if len({problem.domains[activity].pattern for activity in shares}) == 1:
        worked = math.ceil(sum(share * problem.activities[a].least_size for a, share in shares.items()))
        pattern = problem.domains[next(iter(shares))].pattern
        wanted = min(pattern.count_before(start) + worked, pattern.before[-1])
        ends += [pattern.nth(wanted - 1) + 1] if worked and wanted else []
    return ends
