"""The arrays of a plan while they are being filled."""

from bisect import bisect_right

from planner.engine.search.arrays import NEVER, NONE, Calendar, Plan, Point, Run, Transition, Weights
from planner.model.problem import Problem
from planner.model.time.slots import Pattern
from planner.model.time.steps import Steps, periods_of


class Unsupported(Exception):
    """The search cannot take this plan at all. The message says what stands in the way."""


class Draft:
    """`unstated` names what the arrays leave out, so that a placement without violations may still fail the checker."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.origin = problem, problem.timeline.first
        self.rows = Plan(self.origin, 0, Weights(), *([] for _ in Plan._fields[3:]))
        self.rows.transitions.append(Transition())
        self.unstated: dict[str, None] = {}
        self._calendars: dict[Pattern, int] = {}
        self._curves: dict[tuple[Pattern | None, int], tuple[int, int]] = {}

    def leave_out(self, what: str) -> None:
        self.unstated[what] = None

    def calendar(self, pattern: Pattern) -> int:
        if pattern not in self._calendars:
            self._calendars[pattern] = len(self._calendars)
            self._add_calendar(pattern)
        return self._calendars[pattern]

    def pauses(self, pattern: Pattern) -> int:
        """NONE if there are none, as a mode has its own first and last times."""
        return self.calendar(pattern) if len(pattern.starts) > 1 else NONE

    def _add_calendar(self, pattern: Pattern) -> None:
        rows, origin = self.rows, self.origin
        beyond = max([origin, *pattern.stops[-1:]]) + 1
        stops, first_run, first_bucket = [*pattern.stops, NEVER], len(rows.runs), len(rows.buckets)
        rows.runs.extend(map(Run, [*pattern.starts, beyond], stops, pattern.before))
        shift = ((beyond - origin) // (4 * len(stops))).bit_length()
        rows.buckets.extend([first_run + bisect_right(stops, time) for time in range(origin, beyond + 1, 1 << shift)])
        rows.calendars.append(Calendar(first_bucket, len(rows.buckets), shift))

    def curve(self, resource: int, worked: Pattern | None) -> tuple[int, int]:
        """The points of what one unit has been paid by each time, for the slots worked; or without those its rate."""
        key = worked, resource
        if key not in self._curves:
            tariff, points = self.problem.tariffs[resource], self.rows.points
            first = len(points)
            if worked is None:
                points.extend(Point(slot, float(rate), 0.0) for slot, rate in tariff)
            else:
                points.extend(_paid_so_far(tariff, worked, self.origin))
            self._curves[key] = first, len(points)
        return self._curves[key]


def _paid_so_far(tariff: Steps, worked: Pattern, origin: int) -> list[Point]:
    points, paid = [Point(origin, 0.0, 0.0)], 0.0
    for run in zip(worked.starts, worked.stops, strict=True):
        for start, stop, rate in periods_of(tariff, max(origin, run[0]), run[1]):
            points.append(Point(start, paid, float(rate)))
            paid += float(rate) * (stop - start)
        points.append(Point(max(origin, run[1]), paid, 0.0))
    return points
