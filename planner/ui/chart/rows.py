"""The two layouts of the chart: a row for each activity, or rows for each resource."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from planner.model.edits.reading.rows import Row
from planner.model.problem import Sequential
from planner.model.time.slots import Run
from planner.ui.chart.resource_use import Ints, Setup, reaching_into
from planner.ui.chart.scene import Bar, Scene


class Group(Protocol):
    """Activities under a heading, in place of a summary."""

    @property
    def title(self) -> str: ...

    @property
    def members(self) -> Sequence[Row]: ...


Groups = Mapping[str, Group]


class Rows(ABC):
    def __init__(self, scene: Scene) -> None:
        self.scene = scene

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def bars_in(self, row: int, start: float, stop: float) -> Sequence[int]:
        """The bars of the row that may reach into the time from `start` to `stop`."""

    @abstractmethod
    def rows_of(self, bar: int) -> list[int]: ...

    @abstractmethod
    def heading(self, row: int) -> tuple[str, int]:
        """The row's label and its depth in the outline."""

    def resource_at(self, row: int) -> int | None:
        return None

    def is_group(self, row: int) -> bool:
        """Whether it is the heading of a group of activities."""
        return False

    def pieces_in(self, row: int, bar: Bar) -> Sequence[Run]:
        """Those of the bar's pieces that are drawn in the row."""
        return bar.pieces

    def setups_in(self, row: int, start: float, stop: float) -> Sequence[Setup]:
        """The changeovers of machines that the row's resource does, between `start` and `stop`."""
        return ()


class ActivityRows(Rows):
    """`names` gives the rows; without it they are the whole outline. A name that has no bar yet gets an empty row.

    A name in `groups` is the heading of one.
    """

    def __init__(self, scene: Scene, names: Sequence[str] | None = None, groups: Groups | None = None) -> None:
        super().__init__(scene)
        self.groups = {row: groups[name] for row, name in enumerate(names or ()) if name in groups} if groups else {}
        self._spans: dict[int, Run | None] = {}
        named = scene.problem.activity_named
        self.bars = [bar for bar, _ in scene.outline.rows] if names is None else [named.get(name, -1) for name in names]

    def __len__(self) -> int:
        return len(self.bars)

    def bars_in(self, row: int, start: float, stop: float) -> Sequence[int]:
        return [self.bars[row]] if 0 <= row < len(self.bars) and self.bars[row] >= 0 else []

    @cached_property
    def row_of(self) -> Ints:
        """For each activity, the row of its bar; -1 if it has none."""
        rows = np.full(len(self.scene.problem.activities) + 1, -1)
        rows[np.array(self.bars, np.int64)] = np.arange(len(self.bars))
        return rows[self.scene.facts.shown_as]

    def is_group(self, row: int) -> bool:
        return row in self.groups

    def span_of_group(self, row: int) -> Run | None:
        """From its first Begin to its last End."""
        if row not in self._spans:
            schedule, named = self.scene.schedule, self.scene.problem.activity_named
            found = (named.get(member.name) for member in self.groups[row].members)
            bars = [bar for bar in found if bar is not None and schedule.present[bar]]
            begins, ends = ([times[bar] for bar in bars] for times in (schedule.begins, schedule.ends))
            self._spans[row] = (min(begins), max(ends)) if bars else None
        return self._spans[row]

    def rows_of(self, bar: int) -> list[int]:
        return [int(self.row_of[bar])] if self.row_of[bar] >= 0 else []

    def heading(self, row: int) -> tuple[str, int]:
        if row in self.groups:
            return self.groups[row].title, 0
        bar, depth = self.bars[row], int(bool(self.groups))
        above = None if self.groups else self.scene.outline.parent.get(bar)
        while above is not None:
            above, depth = self.scene.outline.parent.get(above), depth + 1
        return self.scene.problem.activities[bar].label if bar >= 0 else "", depth

    @cached_property
    def arrows(self) -> Ints:
        """For each link between two bars that are shown: their rows, its two times, and which ends it joins.

        Then come whether it leads to the rest of work under way, and its position.
        """
        schedule, (source, target, from_end, to_end) = self.scene.schedule, self.scene.facts.links.T
        present, times = (np.array(schedule.present, bool), np.array([schedule.begins, schedule.ends], np.int64))
        rows = self.row_of
        arrival = times[to_end, target]
        if self.scene.problem.partly_done:
            arrival = np.where(to_end, arrival, np.array(self.scene.evaluation.resumes, np.int64)[target])
        columns = [rows[source], rows[target], times[from_end, source], arrival, from_end, to_end]
        columns.append(arrival != times[to_end, target])
        shown = present[source] & present[target] & (rows[source] >= 0) & (rows[target] >= 0)
        table: Ints = np.column_stack([*columns, np.arange(len(source))])
        return table.compress(shown & (rows[source] != rows[target]), axis=0)


@dataclass
class Lane:
    """Pieces of bars that do not overlap, in order, and between them the changeovers that a setter does."""

    resource: int
    number: int
    bars: list[int] = field(default_factory=list)
    begins: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    splits: dict[int, list[Run]] = field(default_factory=dict)
    """For each bar that is in pieces, those that are here."""
    setups: list[Setup] = field(default_factory=list)
    for_appointments: bool = False
    inks: dict[object, NDArray[np.uint32]] = field(default_factory=dict)
    """The colours of its bars, kept for each theme."""

    @cached_property
    def times(self) -> Ints:
        return np.array([self.begins, self.ends], np.int64).reshape(2, -1)


class ResourceRows(Rows):
    """A machine has one row. Other resources have as many as their work needs so as not to overlap.

    Appointments have rows of their own below those, as the work that pauses for them is drawn right through.
    """

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        resources = scene.problem.resources
        order = sorted(
            range(len(resources)),
            key=lambda r: (not isinstance(resources[r], Sequential), resources[r].kind == "stock"),
        )
        self.lanes = [lane for index in order for lane in self._lanes(index)]
        self.first_rows = {lane.resource: row for row, lane in enumerate(self.lanes) if not lane.number}

    def _lanes(self, index: int) -> list[Lane]:
        scene, resource = self.scene, self.scene.problem.resources[index]
        setups = [setup for on_machine in scene.use.setups_by(index).values() for setup in on_machine]
        lanes = self._packed(index, resource.activities, setups, 0)
        for lane in self._packed(index, [each.activity for each in resource.appointments], [], len(lanes)):
            lane.for_appointments = True
            lanes.append(lane)
        return lanes or [Lane(index, 0)]

    def _packed(self, index: int, activities: Sequence[int], setups: list[Setup], first_number: int) -> list[Lane]:
        """In order of time, each piece and each changeover takes the first lane that is free."""
        schedule, shown_as = self.scene.schedule, self.scene.outline.shown_as
        present, begins, ends, splits = schedule.present, schedule.begins, schedule.ends, schedule.splits
        if recurring := set(self.scene.problem.recurring).intersection(activities):
            there, occasions = self.scene.problem.domains_for_appointments[index], self.scene.evaluation.occasions
            splits = {**splits, **{a: tuple(run for run in occasions(a) if there.count(*run)) for a in recurring}}
        whole = {shown_as(a) for a in activities if present[a] and a not in splits}
        split = (
            {shown_as(a): splits[a] for a in activities if a in splits and shown_as(a) not in whole} if splits else {}
        )
        # A changeover goes by the complement of its position, which no bar has.
        entries = [(setup.begin, setup.end, ~at) for at, setup in enumerate(setups)]
        entries += [(begins[bar], ends[bar], bar) for bar in whole]
        entries += [(begin, end, bar) for bar, pieces in split.items() for begin, end in pieces]
        lanes, free, busy = list[Lane](), list[int](), list[tuple[int, int]]()
        for begin, end, bar in sorted(entries):
            while busy and busy[0][0] <= begin:
                heapq.heappush(free, heapq.heappop(busy)[1])
            if not free:
                free.append(len(lanes))
                lanes.append(Lane(index, first_number + len(lanes)))
            lane = lanes[place := heapq.heappop(free)]
            heapq.heappush(busy, (end, place))
            if bar < 0:
                lane.setups.append(setups[~bar])
                continue
            lane.bars.append(bar)
            lane.begins.append(begin)
            lane.ends.append(end)
            if bar in split:
                lane.splits.setdefault(bar, []).append((begin, end))
        return lanes

    def __len__(self) -> int:
        return len(self.lanes)

    def span_in(self, row: int, start: float, stop: float) -> slice:
        begins, ends = self.lanes[row].times
        return slice(int(ends.searchsorted(start)), int(begins.searchsorted(stop, "right")) + 1)

    def bars_in(self, row: int, start: float, stop: float) -> Sequence[int]:
        if not 0 <= row < len(self.lanes):
            return []
        lane = self.lanes[row]
        bars = lane.bars[self.span_in(row, start, stop)]
        return list(dict.fromkeys(bars)) if lane.splits else bars

    def pieces_in(self, row: int, bar: Bar) -> Sequence[Run]:
        return self.lanes[row].splits.get(bar.index) or ((bar.begin, bar.end),)

    def setups_in(self, row: int, start: float, stop: float) -> Sequence[Setup]:
        return reaching_into(self.lanes[row].setups, start, stop) if 0 <= row < len(self.lanes) else ()

    def rows_for(self, resource: int, with_appointments: bool = True) -> range:
        """The rows of a resource."""
        first = stop = self.first_rows[resource]
        while self.resource_at(stop) == resource and (with_appointments or not self.lanes[stop].for_appointments):
            stop += 1
        return range(first, stop)

    def rows_of(self, bar: int) -> list[int]:
        used = self.scene.bar(bar).resources
        return [row for row, lane in enumerate(self.lanes) if lane.resource in used and bar in lane.bars]

    def heading(self, row: int) -> tuple[str, int]:
        lane = self.lanes[row]
        if lane.number and lane.for_appointments and not self.lanes[row - 1].for_appointments:
            return "Appointments", 1
        return "" if lane.number else self.scene.problem.resources[lane.resource].label, 0

    def resource_at(self, row: int) -> int | None:
        return self.lanes[row].resource if 0 <= row < len(self.lanes) else None
