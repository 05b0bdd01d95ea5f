"""How each machine's open time divides into running, changing over and standing idle."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from planner.model.problem import Parallel
from planner.model.schedules.checker import Checked
from planner.model.shop.periods import Grain, now_in, periods
from planner.model.shop.routes import by_machine
from planner.model.time.slots import Run, SlotSet


class Load(NamedTuple):
    """In slots, over [begin, end). Changeover is both the set-up of operations and the time between them."""

    begin: int
    end: int
    available: int
    running: int
    changeover: int

    @property
    def idle(self) -> int:
        return max(0, self.available - self.running - self.changeover)

    @property
    def share(self) -> float:
        """Of its open time, how much is in use."""
        return (self.running + self.changeover) / self.available if self.available else 0.0


@dataclass(frozen=True)
class MachineLoad:
    machine: int
    whole: Load
    """From now until the schedule ends."""
    periods: list[Load]


def loads_of(checked: Checked, grain: Grain) -> list[MachineLoad]:
    """For each machine. A period in which it is closed throughout is left out."""
    problem = checked.problem
    ahead = now_in(problem), max(now_in(problem), checked.evaluation.last_end or 0)
    found = []
    for machine in by_machine(checked):
        running, changing = _busy(checked, machine)
        hours, width = problem.resource_domains[machine], _width(checked, machine)
        cut = [(max(begin, ahead[0]), end) for begin, end in periods(problem, grain, ahead, machine)]
        rows = zip(cut, _shared_out(running, cut), _shared_out(changing, cut), strict=True)
        loads = [Load(*period, width * hours.count(*period), run, change) for period, run, change in rows]
        totals = sum(each.running for each in loads), sum(each.changeover for each in loads)
        whole = Load(*ahead, width * hours.count(*ahead), *totals)
        found.append(MachineLoad(machine, whole, [each for each in loads if each.available or each.running]))
    return found


def bottleneck(loads: Iterable[MachineLoad]) -> MachineLoad | None:
    """The machine that is in use for the greatest share of its open time."""
    return max((each for each in loads if each.whole.share), key=lambda each: each.whole.share, default=None)


def _width(checked: Checked, machine: int) -> int:
    """How many operations it can run side by side. A batch counts as one."""
    resource = checked.problem.resources[machine]
    return max(1, int(resource.high)) if isinstance(resource, Parallel) and not resource.sharing else 1


def _busy(checked: Checked, machine: int) -> tuple[list[Run], list[Run]]:
    problem, evaluation, resource = checked.problem, checked.evaluation, checked.problem.resources[machine]
    running, changing = list[Run](), list[Run]()
    for activity in (each for each in resource.activities if checked.schedule.present[each]):
        operation = problem.activities[activity].operation
        setup = operation.setup if operation else 0
        for start, stop in evaluation.worked(activity):
            edge = min(stop, start + setup)
            setup -= edge - start
            changing.append((start, edge))
            running.append((edge, stop))
    if machine in problem.machines:
        hours = problem.changeover_slots[machine] & problem.resource_domains[machine]
        changing += [run for each in evaluation.changeovers(machine) for run in hours.runs(each.begin, each.end)]
    elif isinstance(resource, Parallel) and resource.sharing:
        in_use = SlotSet(running)
        return in_use.runs(), (SlotSet(changing) - in_use).runs()
    return running, changing


def _shared_out(runs: list[Run], among: list[Run]) -> list[int]:
    """The slots of the runs that fall into each period."""
    totals, ends = [0] * len(among), [end for _, end in among]
    for start, stop in runs:
        at = bisect_right(ends, start)
        while at < len(among) and among[at][0] < stop:
            totals[at] += min(stop, among[at][1]) - max(start, among[at][0])
            at += 1
    return totals
