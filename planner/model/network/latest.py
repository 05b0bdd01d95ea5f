"""The backward pass over a schedule: how late each start and finish can be, if all keep their distances."""

import heapq
from collections.abc import Callable

from planner.model.control import Control

Bound = Callable[[int], int | None]
"""The latest time of one point, given that of another. It never falls as that rises. None is no time at all."""


class LatestTimes:
    """Points in time, each at or after where a valid schedule has it, and bounds between them."""

    def __init__(self, last: int) -> None:
        self._last = last
        self.now: list[int] = []
        self._latest: list[int] = []
        self._dependants: list[list[tuple[int, int, Bound | None]]] = []

    def point(self, now: int) -> int:
        """A new point, which the schedule has at this time."""
        self.now.append(now)
        self._latest.append(max(now, self._last))
        self._dependants.append([])
        return len(self.now) - 1

    def by(self, point: int, time: int) -> None:
        """It must come by this time, or stay if that has passed."""
        self._latest[point] = max(self.now[point], min(self._latest[point], time))

    def before(self, point: int, other: int, gap: int = 0) -> None:
        """It must come at least `gap` slots before the other."""
        self._dependants[other].append((point, gap, None))

    def bound(self, point: int, other: int, bound: Bound) -> None:
        """It must come by the time that follows from the other's."""
        self._dependants[other].append((point, 0, bound))

    def together(self, point: int, other: int) -> None:
        self.before(point, other)
        self.before(other, point)

    def solve(self, control: Control) -> list[int]:
        """Lowers the points until every bound holds, those that the schedule has last first, so few are lowered twice.

        Loops of bounds do no harm, as no point goes below its time in the schedule.
        """
        now, latest = self.now, self._latest
        waiting = sorted((-time, -point) for point, time in enumerate(now))
        is_waiting, steps = [True] * len(now), 0
        while waiting:
            if not (steps := steps + 1) % 512:
                control.checkpoint()
            other = -heapq.heappop(waiting)[1]
            is_waiting[other] = False
            for point, gap, bound in self._dependants[other]:
                time = latest[other] - gap if bound is None else bound(latest[other])
                if time is None or time < now[point]:
                    time = now[point]
                if time < latest[point]:
                    latest[point] = time
                    if not is_waiting[point]:
                        is_waiting[point] = True
                        heapq.heappush(waiting, (-now[point], -point))
        return latest
