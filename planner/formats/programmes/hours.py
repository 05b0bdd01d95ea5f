"""Working hours as other tools hold them: a week, and days that differ from it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from planner.model.time.slots import Run, SlotSet

DAY = 1440
_LAST_YEAR = 2500
Shifts = tuple[Run, ...]
"""The working minutes of one day, since its midnight."""

OFFICE_HOURS: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
WHOLE_DAY: Shifts = ((0, DAY),)
OFFICE_WEEK = (OFFICE_HOURS,) * 5 + ((), ())


@dataclass(eq=False)
class Hours:
    """`week` starts on Monday. `days` includes those of `base`, which only says where they came from."""

    label: str
    week: tuple[Shifts, ...] = OFFICE_WEEK
    days: dict[date, Shifts] = field(default_factory=dict)
    base: "Hours | None" = None

    def on(self, day: date) -> Shifts:
        return self.days.get(day, self.week[day.weekday()])

    def same_as(self, other: "Hours") -> bool:
        return self.week == other.week and all(self.on(d) == other.on(d) for d in self.days | other.days)

    def covers(self, other: "Hours") -> bool:
        return self is other or (self & other).same_as(other)

    def __and__(self, other: "Hours") -> "Hours":
        week = tuple(map(_common, self.week, other.week))
        days = {day: _common(self.on(day), other.on(day)) for day in self.days | other.days}
        return Hours(f"{self.label} and {other.label}", week, days)

    def __or__(self, other: "Hours") -> "Hours":
        week = tuple(shifts_of(a + b) for a, b in zip(self.week, other.week, strict=True))
        days = {day: shifts_of(self.on(day) + other.on(day)) for day in self.days | other.days}
        return Hours(f"{self.label} or {other.label}", week, days)

    def minutes_between(self, start: datetime, stop: datetime) -> int:
        first, last = start.date(), stop.date()
        if last < first:
            return 0
        usual = [minutes_in(shifts) for shifts in self.week]
        weeks, rest = divmod((last - first).days, 7)
        total = weeks * sum(usual) + sum(usual[(first.weekday() + day) % 7] for day in range(rest))
        for day in self.days if len(self.days) < 7 * weeks + rest else days_from(first, last):
            if first <= day < last and day in self.days:
                total += minutes_in(self.days[day]) - usual[day.weekday()]
        return max(0, total + self._worked_by(stop) - self._worked_by(start))

    def midnight_after(self, start: datetime, days: int) -> datetime:
        """When that many working days from the start are over."""
        day = start.date()
        while days > 0 and any(self.week) and day.year < _LAST_YEAR:
            days -= bool(self.on(day))
            day += timedelta(days=1)
        return at_minute(day, 0)

    def _worked_by(self, moment: datetime) -> int:
        minute = minute_of_day(moment)
        return sum(min(closes, minute) - opens for opens, closes in self.on(moment.date()) if opens < minute)


def _common(first: Shifts, second: Shifts) -> Shifts:
    return first if first == second else tuple((SlotSet(first) & SlotSet(second)).runs())


def shifts_of(periods: Iterable[Run]) -> Shifts:
    """A period that ends no later than it starts runs to midnight, and on in that day's early hours."""
    runs = []
    for opens, closes in periods:
        closes = DAY if closes == DAY - 1 else closes
        runs += [(opens, closes)] if closes > opens else [(opens, DAY), (0, closes)]
    return tuple(SlotSet(runs).runs(0, DAY))


def week_of(periods: list[list[Run]]) -> tuple[Shifts, ...]:
    """The same for a week from Monday, where a night shift can run into the next day."""
    days: list[list[Run]] = [[] for _ in periods]
    for weekday, day in enumerate(periods):
        for opens, closes in day:
            days[weekday].append((opens, closes if closes > opens else DAY))
            if 0 < closes <= opens:
                days[(weekday + 1) % 7].append((0, closes))
    return tuple(map(shifts_of, days))


def minutes_in(shifts: Shifts) -> int:
    return sum(closes - opens for opens, closes in shifts)


def minute_of_day(moment: datetime) -> int:
    return moment.hour * 60 + moment.minute


def at_minute(day: date, minute: int) -> datetime:
    return datetime(day.year, day.month, day.day) + timedelta(minutes=minute)


def clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def days_from(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def day_runs(days: dict[date, Shifts]) -> list[tuple[date, date, Shifts]]:
    """Neighbouring days with the same hours, joined."""
    runs: list[tuple[date, date, Shifts]] = []
    for day, shifts in sorted(days.items()):
        if runs and runs[-1][2] == shifts and (day - runs[-1][1]).days == 1:
            runs[-1] = runs[-1][0], day, shifts
        else:
            runs.append((day, day, shifts))
    return runs
