"""The two layouts of the chart: a row for each activity, or rows for each resource."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.model.problem import Sequential
from planner.ui.chart.scene import Ints, Scene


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


class ActivityRows(Rows):
    """`names` gives the rows; without it they are the whole outline. A name that has no bar yet gets an empty row."""

    def __init__(self, scene: Scene, names: Sequence[str] | None = None) -> None:
        super().__init__(scene)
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

    def rows_of(self, bar: int) -> list[int]:
        return [int(self.row_of[bar])] if self.row_of[bar] >= 0 else []

    def heading(self, row: int) -> tuple[str, int]:
        bar, depth = self.bars[row], 0
        above = self.scene.outline.parent.get(bar)
        while above is not None:
            above, depth = self.scene.outline.parent.get(above), depth + 1
        return self.scene.problem.activities[bar].label if bar >= 0 else "", depth

    @cached_property
    def arrows(self) -> Ints:
        """For each link between two bars that are shown: their rows, its two times, and which ends it joins."""
        schedule, (source, target, from_end, to_end) = self.scene.schedule, self.scene.facts.links.T
        present, times = (np.array(schedule.present, bool), np.array([schedule.begins, schedule.ends], np.int64))
        rows = self.row_of
        columns = [rows[source], rows[target], times[from_end, source], times[to_end, target], from_end, to_end]
        shown = present[source] & present[target] & (rows[source] >= 0) & (rows[target] >= 0)
        table: Ints = np.column_stack([*columns, np.arange(len(source))])
        return table.compress(shown & (rows[source] != rows[target]), axis=0)


@dataclass
class Lane:
    """Bars that do not overlap, in order."""

    resource: int
    number: int
    bars: list[int] = field(default_factory=list)
    begins: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    inks: dict[object, NDArray[np.uint32]] = field(default_factory=dict)
    """The colours of its bars, kept for each theme."""

    @cached_property
    def times(self) -> Ints:
        return np.array([self.begins, self.ends], np.int64).reshape(2, -1)


class ResourceRows(Rows):
    """A machine has one row. Other resources have as many as their work needs so as not to overlap."""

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
        schedule, resource, shown_as = (
            self.scene.schedule,
            self.scene.problem.resources[index],
            self.scene.outline.shown_as,
        )
        held = {shown_as(a) for a in resource.activities if schedule.present[a]}
        lanes, free = [Lane(index, 0)], [0]
        busy: list[tuple[int, int]] = []
        for begin, end, bar in sorted((schedule.begins[bar], schedule.ends[bar], bar) for bar in held):
            while busy and busy[0][0] <= begin:
                heapq.heappush(free, heapq.heappop(busy)[1])
            if not free:
                free.append(len(lanes))
                lanes.append(Lane(index, len(lanes)))
            lane = lanes[heapq.heappop(free)]
            lane.bars.append(bar)
            lane.begins.append(begin)
            lane.ends.append(end)
            heapq.heappush(busy, (end, lane.number))
        return lanes

    def __len__(self) -> int:
        return len(self.lanes)

    def span_in(self, row: int, start: float, stop: float) -> slice:
        begins, ends = self.lanes[row].times
        return slice(int(ends.searchsorted(start)), int(begins.searchsorted(stop, "right")) + 1)

    def bars_in(self, row: int, start: float, stop: float) -> Sequence[int]:
        return self.lanes[row].bars[self.span_in(row, start, stop)] if 0 <= row < len(self.lanes) else []

    def rows_of(self, bar: int) -> list[int]:
        used = self.scene.bar(bar).resources
        return [row for row, lane in enumerate(self.lanes) if lane.resource in used and bar in lane.bars]

    def heading(self, row: int) -> tuple[str, int]:
        lane = self.lanes[row]
        return "" if lane.number else self.scene.problem.resources[lane.resource].label, 0

    def resource_at(self, row: int) -> int | None:
        return self.lanes[row].resource if 0 <= row < len(self.lanes) else None
