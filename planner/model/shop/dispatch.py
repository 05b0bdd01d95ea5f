"""Dispatch lists: what each machine is to do in each shift."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

from planner.model.schedules.checker import Checked
from planner.model.shop.periods import now_in, periods
from planner.model.shop.routes import Planned, by_machine
from planner.model.time.slots import Run


class Job(NamedTuple):
    """`changeover` is the slots of one before it. It is `continued` if an earlier shift began it."""

    operation: Planned
    changeover: int
    continued: bool


@dataclass(frozen=True)
class DispatchList:
    """`begin` and `end` are those of the shift's working hours."""

    machine: int
    begin: int
    end: int
    jobs: list[Job]


def dispatch_lists(checked: Checked, within: Run | None = None) -> list[DispatchList]:
    """By machine and then by time, for the shifts from now on that have work and reach into `within`."""
    problem, found = checked.problem, []
    first, stop = within or (problem.timeline.first, problem.timeline.last)
    first, stop = max(first, now_in(problem)), min(stop, checked.evaluation.last_end or 0)
    for machine, operations in by_machine(checked).items() if first < stop else ():
        shifts = periods(problem, "shift", (first, stop), machine)
        ends, jobs = [end for _, end in shifts], dict[int, list[Job]]()
        changeovers = checked.evaluation.changeovers(machine) if machine in problem.machines else []
        before = {each.later[0]: each.slots for each in changeovers}
        for each in (each for each in operations if each.percent != 100):
            domain, at = problem.domains[each.worker], bisect_right(ends, each.begin)
            while at < len(shifts) and shifts[at][0] < max(each.end, each.begin + 1):
                begin, end = shifts[at]
                if not each.size or domain.count(max(begin, each.begin, first), min(end, each.end)) > 0:
                    jobs.setdefault(at, []).append(Job(each, before.get(each.worker, 0), each.begin < begin))
                at += 1
        hours = problem.open_slots(problem.resources[machine].availability.calendar)
        for at in sorted(jobs):
            worked = hours.runs(*shifts[at]) or [shifts[at]]
            found.append(DispatchList(machine, worked[0][0], worked[-1][1], jobs[at]))
    return found
