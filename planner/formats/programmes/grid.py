"""Chooses the coarsest time step that loses nothing, and puts times and calendars on it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from planner.formats.programmes.hours import DAY, Hours, Shifts, at_minute, clock, day_runs, minute_of_day, minutes_in
from planner.formats.programmes.records import MOMENTS, Programme, Task, members_of
from planner.formats.report import Report
from planner.model import project
from planner.model.control import watched
from planner.model.time.calendars import WEEKDAYS
from planner.model.time.slots import Run


@dataclass(frozen=True)
class Grid:
    """Slots of `step` minutes from `origin`. If a slot is a day, `shifts` are its working hours."""

    origin: datetime
    step: int
    shifts: Shifts = ()

    def slot(self, moment: datetime) -> int:
        """The slot that starts at the moment. Once a day's work is over, that is the next day."""
        if self.shifts:
            over = minute_of_day(moment) >= self.shifts[-1][1]
            return (moment.date() - self.origin.date()).days + over + 1
        return (moment - self.origin) // timedelta(minutes=self.step) + 1

    def slots(self, minutes: float, elapsed: bool = False) -> int:
        return round(minutes / self.minutes(1, elapsed))

    def minutes(self, slots: int, elapsed: bool = False) -> int:
        return slots * (minutes_in(self.shifts) if self.shifts and not elapsed else self.step)

    def write(self, slot: int) -> str:
        return self.written(self.origin + timedelta(minutes=(slot - 1) * self.step))

    def written(self, moment: datetime) -> str:
        return moment.date().isoformat() if self.shifts else moment.isoformat(timespec="minutes")

    def closed(self, pauses: tuple[Run, ...]) -> tuple[tuple[str, str], ...]:
        return tuple((self.write(start), self.write(stop - 1)) for start, stop in pauses)

    def timeline(self) -> project.Timeline:
        if self.shifts:
            return project.Timeline("calendar", "day", first=self.write(1))
        if self.step % 60:
            return project.Timeline("calendar", "minute", self.step, self.write(1))
        return project.Timeline("calendar", "hour", self.step // 60, self.write(1))

    def holds(self, hours: Hours) -> bool:
        """Whether the calendar can be put on these slots as it is."""
        patterns = _patterns(hours, self.origin.date())
        if self.shifts:
            return patterns <= {self.shifts}
        return not any(edge % self.step for shifts in patterns for run in shifts for edge in run)

    def calendar(self, hours: Hours, names: dict[Hours, str]) -> project.Calendar:
        base = hours.base if hours.base in names and hours.base and hours.base.week == hours.week else None
        usual = base or Hours("", hours.week)
        first = self.origin.date()
        days = {
            day: hours.on(day)
            for day in hours.days | usual.days
            if hours.on(day) != usual.on(day) and (day >= first or (day.year == first.year and not hours.on(day)))
        }
        closed = [(a.isoformat(), b.isoformat()) for a, b, _ in day_runs({d: () for d in days if usual.on(d)})]
        if self.shifts:
            opened = [(a.isoformat(), b.isoformat()) for a, b, shifts in day_runs(days) if shifts]
        else:
            opened = [
                (self.written(at_minute(day, opens)), self.written(at_minute(day, closes - self.step)))
                for day, shifts in sorted(days.items())
                for opens, closes in shifts
            ]
        week = {
            weekday: tuple((clock(opens), clock(closes)) for opens, closes in shifts)
            for weekday, shifts in zip(WEEKDAYS, hours.week, strict=True)
            if shifts
        }
        return project.Calendar(
            names[hours],
            base=names[base] if base else None,
            week=None if base else week,
            closed=tuple(closed),
            open=tuple(opened),
            text="" if hours.label == names[hours] else hours.label,
        )


def round_to_minutes(programme: Programme, report: Report) -> None:
    for task in watched(programme.tasks, "Reading dates"):
        if abs(task.minutes - round(task.minutes)) > 0.01:
            report.about("Durations are rounded to whole minutes", task.label)
        task.minutes = max(round(task.minutes), task.minutes > 0)
        task.shares = {hours: max(1, round(minutes)) for hours, minutes in task.shares.items()}
        task.pauses = [(_rounded(start), _rounded(stop)) for start, stop in task.pauses]
        for key in MOMENTS:
            if (moment := getattr(task, key)) is not None and (moment.minute or moment.second or moment.microsecond):
                setattr(task, key, _rounded(moment))
    for link in programme.links:
        if abs(link.lag - round(link.lag)) > 0.01:
            report.about("Delays are rounded to whole minutes, in links to", link.target.label)
        link.lag = round(link.lag)
    programme.start = programme.start and _rounded(programme.start)
    programme.now = programme.now and _rounded(programme.now)


def _rounded(moment: datetime) -> datetime:
    minute = minute_of_day(moment) + (moment.second >= 30 and minute_of_day(moment) < DAY - 1)
    return at_minute(moment.date(), DAY if minute == DAY - 1 else minute)  # Tools end a day at 23:59.


def choose_grid(programme: Programme, used: list[Hours]) -> Grid:
    members = members_of(programme.tasks)
    leaves = [task for task in programme.tasks if task not in members]
    origin = _origin(programme, leaves)
    patterns = set().union(*(_patterns(hours, origin.date()) for hours in used))
    times = {minute_of_day(moment) for moment in (origin, *_moments(programme, members))}
    amounts = {(int(task.minutes), task.elapsed) for task in leaves}
    amounts |= {(round(task.remaining), task.elapsed) for task in leaves if task.remaining}
    amounts |= {(int(minutes), False) for task in leaves for minutes in task.shares.values()}
    links = [*programme.links, *(link for task in leaves for link in task.bounds or ())]
    amounts |= {(int(link.lag), link.hours is None) for link in links}
    if len(patterns) == 1:
        (shifts,) = patterns
        whole_days = not any(minutes % (DAY if elapsed else minutes_in(shifts)) for minutes, elapsed in amounts)
        if whole_days and not any(shifts[0][0] < time < shifts[-1][1] for time in times):
            return Grid(at_minute(origin.date(), 0), DAY, shifts)
    edges = {edge for shifts in patterns for run in shifts for edge in run}
    return Grid(origin, math.gcd(DAY // 2, *edges, *times, *(minutes for minutes, _ in amounts)))


def _patterns(hours: Hours, first: date) -> set[Shifts]:
    return {*hours.week, *(shifts for day, shifts in hours.days.items() if day >= first)} - {()}


def _origin(programme: Programme, leaves: list[Task]) -> datetime:
    starts = [task.actual_start or task.floor or task.start_from or task.start for task in leaves]
    starts += [task.start for task in leaves if task.started and task.actual_start is None]
    known = [start for start in starts if start is not None]
    return min(known, default=programme.start or at_minute(date.today(), 0))


def _moments(programme: Programme, members: dict[Task, list[Task]]) -> Iterator[datetime]:
    if programme.now:
        yield programme.now
    for task in programme.tasks:
        keys: tuple[str, ...] = MOMENTS
        if task in members:
            keys = MOMENTS[2:-2]  # Its own dates follow from those of its members.
        elif programme.out_of_sequence is not None:
            keys = MOMENTS[2:]  # The dates that P6 worked out have no say.
        yield from (moment for pause in task.pauses for moment in pause)
        for key in keys:
            if (moment := getattr(task, key)) is not None:
                yield moment
