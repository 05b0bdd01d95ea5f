"""The backward pass over a schedule: how late each start and finish can be, if all keep their distances."""

import heapq
from collections.abc import Callable, Sequence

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

    def bounds_from(self, other: int) -> list[tuple[int, int]]:
        """The points that this one bounds, each with the latest time that it allows them where it is now."""
        now = self.now
        allowed = ((p, now[other] - gap if f is None else f(now[other])) for p, gap, f in self._dependants[other])
        return [(point, now[point] if time is None else max(time, now[point])) for point, time in allowed]

    def solve(self, control: Control, owners: Sequence[int | None] = ()) -> list[int]:
        """Lowers the points until every bound holds, those that the schedule has last first, so few are lowered twice.

        Loops of bounds do no harm, as no point goes below its time in the schedule.
        With `owners`, each owner's points slip alone, while those of the others stay. A point without one gives way.
        """
        now, latest = self.now, list(self._latest)
        waiting = sorted((-time, -point) for point, time in enumerate(now))
        is_waiting, steps = [True] * len(now), 0
        while waiting:
            if not (steps := steps + 1) % 512:
                control.checkpoint()
            other = -heapq.heappop(waiting)[1]
            is_waiting[other] = False
            for point, gap, bound in self._dependants[other]:
                stays = owners and owners[other] is not None and owners[other] != owners[point]
                limit = now[other] if stays else latest[other]
                time = limit - gap if bound is None else bound(limit)
                if time is None or time < now[point]:
                    time = now[point]
                if time < latest[point]:
                    latest[point] = time
                    if not is_waiting[point]:
                        is_waiting[point] = True
                        heapq.heappush(waiting, (-now[point], -point))
        return latest
