"""P6's rules for links to and from work that has started, restated as links that bind in a plan.

P6 gives started work early dates too: those of what is left of it, which for finished work is a moment. Links lead
into and out of these. In a plan a link leaves from the actual date, and one into finished work no longer binds. So
wherever unfinished work drives a successor by way of started work, a link is added straight from the one to the other.
"""

from typing import NamedTuple

from planner.formats.programmes.grid import Grid
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.placed import Calendars, Dates, clock_of, first_open, point_after
from planner.formats.programmes.records import Dependency, Programme, Task


class Departure(NamedTuple):
    """The start or the finish of unfinished work."""

    source: Task
    from_end: bool


Drivers = dict[Departure, int]
"""The earliest slot that each allows."""


class RetainedLogic:
    """Tasks must be given in the order of their links, each before it is placed."""

    def __init__(
        self, programme: Programme, grid: Grid, worked: dict[Task, Hours | None], calendars: Calendars, dates: Dates
    ) -> None:
        self._grid, self._worked, self._calendars, self._dates = grid, worked, calendars, dates
        self._rule, self._lag_from_rest = programme.out_of_sequence, programme.lag_from_early_start
        self._drivers: dict[Task, Drivers] = {}

    def links_to_add(self, task: Task, links: list[Dependency]) -> list[Dependency]:
        """`links` lead into the task."""
        if self._rule is None or (task.started and self._rule == "progress override"):
            return []
        if task.started:
            self._drivers[task] = _latest([self._allowed_by(link) for link in links])
        if task.is_finished:
            return []
        added = []
        for to_end in (False, True):
            side = [link for link in links if link.to_end == to_end]
            direct = _latest([self._allowed_by(link) for link in side if self._binds_as_it_is(link)])
            carried = _latest([self._allowed_by(link) for link in side if not self._binds_as_it_is(link)])
            for departure, point in carried.items():
                if point > direct.get(departure, 0):
                    added.append(self._link(departure, task, to_end, point))
        self._dates.carried.update(added)
        return added

    def ease_future_actuals(self, task: Task, links: list[Dependency]) -> None:
        """An actual date after the data date holds nothing back, unless the file schedules by actual dates."""
        if self._rule in (None, "actual dates") or task.is_finished:
            return
        for at, link in enumerate(links):
            now, leaves = self._data_date(link.source), self._dates.leaves_at(link)
            if self._binds_as_it_is(link) or not self._calendars[self._worked[task]].count(now, leaves) > 0:
                continue
            point = point_after(now, max(0, self._dates.delays.pop(link)), clock_of(link, self._calendars))
            links[at] = self._link(Departure(link.source, link.from_end), task, link.to_end, point)
            text = f"follows '{link.source.label}', which has an actual date after the data date. The link is eased."
            self._dates.relaxed.append((task, text))

    def _data_date(self, task: Task) -> int:
        return self._grid.slot(task.data_date) if task.data_date else 1

    def _binds_as_it_is(self, link: Dependency) -> bool:
        return not link.source.started or (link.from_end and not link.source.is_finished)

    def _allowed_by(self, link: Dependency) -> Drivers:
        source, placed = link.source, self._dates.tasks[link.source]
        clock, delay = clock_of(link, self._calendars), self._dates.delays[link]
        leaves, now = self._dates.leaves_at(link), self._data_date(source)
        if self._binds_as_it_is(link):
            return {Departure(source, link.from_end): point_after(leaves, delay, clock)}
        # What has passed of the delay by the data date is spent.
        left = max(0, delay - max(0, now - leaves if clock is None else clock.count(leaves, now)))
        if link.target.is_finished:
            left = 0
        drivers = self._drivers.get(source, {})
        if source.is_finished:
            passed_on = drivers if self._rule == "retained logic" else {}
            return {departure: point_after(point, left, clock) for departure, point in passed_on.items()}
        resumes = placed.resumes or now
        waits = drivers or resumes > first_open(self._calendars[self._worked[source]], now)
        if not waits or (delay > 0 and not self._lag_from_rest):
            return {}
        return {Departure(source, True): point_after(resumes, left, clock)}

    def _link(self, departure: Departure, target: Task, to_end: bool, point: int) -> Dependency:
        """One that allows just that point. Its delay counts working time if some calendar gives the same date."""
        placed, domain = self._dates.tasks[departure.source], self._calendars[self._worked[target]]
        leaves = placed.end if departure.from_end else placed.begin
        kind = "SF"[departure.from_end] + "SF"[to_end]
        link = Dependency(departure.source, target, kind, point - leaves)
        for hours in filter(None, (self._worked[departure.source], self._worked[target])):
            delay = self._calendars[hours].count(leaves, point)
            if not domain.count(*sorted((point, point_after(leaves, delay, self._calendars[hours])))):
                link.lag, link.hours = delay, hours
                break
        self._dates.delays[link] = int(link.lag)
        return link


def _latest(several: list[Drivers]) -> Drivers:
    merged: Drivers = {}
    for drivers in several:
        for departure, point in drivers.items():
            merged[departure] = max(point, merged.get(departure, point))
    return merged
