"""What happens on resources besides bars: changeovers, shared loads, overloads and dear time.

Each is worked out when it is first looked at, and only for a resource that has it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from planner.model.numbers import Number
from planner.model.problem import Parallel, Sequential
from planner.model.schedules.attempt import Attempt
from planner.model.schedules.checker import Checked
from planner.model.schedules.costs import setter_pay
from planner.model.schedules.usage import Piece
from planner.model.time.slots import Run, SlotSet
from planner.model.time.steps import periods_of

Ints = NDArray[np.int64]


class Setup(NamedTuple):
    """A changeover on a resource, from one activity to the piece of another that begins at `before`.

    It takes `slots` slots within [begin, end), which are none if it only costs money.
    """

    resource: int
    earlier: int
    later: int
    before: int
    slots: int
    begin: int
    end: int


@dataclass
class Load:
    """The pieces that are in a shared resource together: a batch, or an unbroken stay of one group."""

    begin: int
    end: int
    pieces: list[Piece]
    setup: Setup | None = None


class _Timed(Protocol):
    @property
    def begin(self) -> int: ...

    @property
    def end(self) -> int: ...


Timed = TypeVar("Timed", bound=_Timed)


def reaching_into(items: Sequence[Timed], start: float, stop: float) -> Sequence[Timed]:
    """Of items that follow each other in time, those between `start` and `stop`."""
    first = bisect_left(items, start, key=lambda item: item.end)
    return items[first : bisect_right(items, stop, key=lambda item: item.begin)]


def _as_array(runs: Sequence[Run]) -> Ints:
    return np.array(runs, np.int64).reshape(-1, 2).T.copy()


class ResourceUse:
    def __init__(self, shown: Checked | Attempt) -> None:
        self._shown, self._problem, self._evaluation = shown, shown.problem, shown.evaluation
        self._setups: dict[tuple[int, int], list[Setup]] = {}
        self._setters: dict[int, dict[int, list[Setup]]] = {}
        self._loads: dict[int, list[Load]] = {}
        self._overloads: dict[int, Ints] = {}
        self._dear: dict[int, Ints] = {}
        self._appointments: dict[int, SlotSet] = {}

    def setups_before(self, activity: int, index: int) -> list[Setup]:
        """The changeovers that a resource needs before the pieces of an activity."""
        if (activity, index) not in self._setups:
            resource = self._problem.resources[index]
            if isinstance(resource, Sequential):
                found = list(self._on_machine(activity, index, resource))
            else:
                found = [load.setup for load in self.loads_with(activity, index) if load.setup]
            self._setups[activity, index] = found
        return self._setups[activity, index]

    def _on_machine(self, activity: int, index: int, machine: Sequential) -> Iterator[Setup]:
        if not (machine.transitions or machine.transition_costs):
            return
        if (last := self._evaluation.place_in_sequence(index).get(activity)) is None:
            return
        order, first = self._evaluation.order(index), last
        if activity in self._shown.schedule.splits:
            first = bisect_left(order, self._shown.schedule.begins[activity], key=lambda piece: piece[1])
        for place in range(max(first, 1), last + 1):
            earlier, later = order[place - 1], order[place]
            if later[0] != activity:
                continue
            if found := self._evaluation.changeover_between(index, earlier, later):
                yield Setup(index, earlier[0], activity, later[1], found.slots, found.begin, found.end)
            elif machine.transition_cost(earlier[0], activity):
                yield Setup(index, earlier[0], activity, later[1], 0, later[1], later[1])

    def setups_by(self, setter: int) -> dict[int, list[Setup]]:
        """For each machine that a resource sets up, its changeovers in order."""
        if setter not in self._setters:
            self._setters[setter] = {
                machine: [
                    Setup(machine, each.earlier[0], each.later[0], each.later[1], each.slots, each.begin, each.end)
                    for each in self._evaluation.changeovers(machine)
                ]
                for machine, _ in self._problem.changeovers_needing.get(setter, ())
            }
        return self._setters[setter]

    def worked(self, setup: Setup) -> list[Run]:
        """The slots in which a changeover is done."""
        if setup.end - setup.begin == setup.slots:
            return [(setup.begin, setup.end)] if setup.slots else []
        return self._problem.changeover_slots[setup.resource].runs(setup.begin, setup.end)

    def cost(self, setup: Setup) -> Number:
        """The table's amount for a changeover, and the pay of those who do it."""
        if (machine := self._problem.machines.get(setup.resource)) is None:
            return 0
        pay: Number = 0
        if machine.needs and setup.slots:
            changeovers = self._evaluation.changeovers(setup.resource)
            done = next(each for each in changeovers if each.later[:2] == (setup.later, setup.before))
            pay = sum(setter_pay(self._problem, setup.resource, done, need) for need in machine.needs)
        return machine.transition_cost(setup.earlier, setup.later) + pay

    def loads(self, index: int) -> list[Load]:
        """In order of time. A resource that is not shared has none."""
        resource = self._problem.resources[index]
        if not isinstance(resource, Parallel) or resource.sharing is None:
            return []
        if index not in self._loads:
            self._loads[index] = self._find_loads(index, resource)
        return self._loads[index]

    def _find_loads(self, index: int, resource: Parallel) -> list[Load]:
        loads: list[Load] = []
        for piece in self._evaluation.pieces_on(index):
            activity, begin, end = piece
            if not loads:
                loads.append(Load(begin, end, [piece]))
                continue
            last = loads[-1]
            before = last.pieces[-1][0]
            stays = resource.sharing == "group" and resource.same_group(before, activity)
            if (stays and begin < last.end) or (
                (begin, end) == (last.begin, last.end) and resource.same_group(before, activity)
            ):
                last.pieces.append(piece)
                last.end = max(last.end, end)
                continue
            slots = 0 if stays else min(resource.transition(before, activity), begin - last.end)
            setup = Setup(index, before, activity, begin, slots, begin - slots, begin) if slots > 0 else None
            loads.append(Load(begin, end, [piece], setup))
        return loads

    def loads_with(self, activity: int, index: int) -> list[Load]:
        """Those that the activity is part of."""
        schedule = self._shown.schedule
        near = reaching_into(self.loads(index), schedule.begins[activity], schedule.ends[activity])
        return [load for load in near if any(piece[0] == activity for piece in load.pieces)]

    def appointments(self, index: int) -> SlotSet:
        """The slots in which a resource is at one."""
        if index not in self._appointments:
            attended = map(self._evaluation.worked_by, self._problem.resources[index].appointments)
            self._appointments[index] = SlotSet(run for runs in attended for run in runs)
        return self._appointments[index]

    def overloads(self, index: int) -> Ints:
        """The starts, and then the stops, of the runs in which a resource is beyond its limit."""
        if index not in self._overloads:
            self._overloads[index] = _as_array(self._shown.overloads.get(index, ()))
        return self._overloads[index]

    def is_overloaded(self, index: int, pieces: Sequence[Run]) -> bool:
        """Whether a resource is beyond its limit at any time in these."""
        if index not in self._shown.overloads:
            return False
        starts, stops = self.overloads(index)
        return any(stops.searchsorted(begin, "right") < starts.searchsorted(end) for begin, end in pieces)

    def dear_time(self, index: int) -> Ints:
        """In the same form, the runs in which a resource costs more than at its cheapest."""
        if index not in self._dear:
            tariff, timeline = self._problem.tariffs[index], self._problem.timeline
            periods = list(periods_of(tariff, timeline.first, timeline.last + 1))
            cheapest = min(rate for _, _, rate in periods)
            self._dear[index] = _as_array([(start, stop) for start, stop, rate in periods if rate > cheapest])
        return self._dear[index]
