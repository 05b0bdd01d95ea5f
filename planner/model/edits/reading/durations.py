"""Durations as planners write them: 5d, 4h, 2w, and 2ed for elapsed time."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from planner.model import limits
from planner.model.errors import BadValue
from planner.model.project import Project
from planner.model.time.calendars import read_shifts
from planner.model.time.timeline import DateTimeline, Timeline

SPELLINGS = {
    "m": "m min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d dy dys day days",
    "w": "w wk wks week weeks",
    "mo": "mo mon mons month months",
}
_UNITS = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in spellings.split()}
_ELAPSED = {"m": 1, "h": 60, "d": 1440, "w": 10080}
_AMOUNT = r"(\d{1,15}(?:[.,]\d{1,9})?|[.,]\d{1,9})\s*([^\W\d]*)\s*"
_DURATION = re.compile(rf"([+-]?)\s*((?:{_AMOUNT})(?:(?<=[^\d\s])\s*{_AMOUNT}){{0,2}})\??")
_MOST_DAYS_IN_HOURS, _MOST_DAYS_IN_TENTHS = 3, 20


def working_minutes(project: Project) -> tuple[Fraction, Fraction]:
    """Of a working day and a working week: as the settings say, or else as the plan's calendar has them."""
    day, week = Fraction(1440), Fraction(10080)
    calendars = {calendar.name.casefold(): calendar for calendar in project.calendars}
    calendar = calendars.pop((project.settings.calendar or "").casefold(), None)
    while calendar is not None and calendar.week is None:
        calendar = calendars.pop((calendar.base or "").casefold(), None)
    if calendar is not None:
        with suppress(BadValue):
            totals = [sum(b - a for a, b in shifts) for shifts in read_shifts(calendar.week or {}) if shifts]
            if totals:
                day = Fraction(Counter(totals).most_common(1)[0][0])
                in_days = project.timeline is not None and project.timeline.unit not in ("minute", "hour")
                week = day * len(totals) if in_days else Fraction(sum(totals))
    if hours := project.settings.hours_per_day:
        days, day = week / day, Fraction(str(hours)) * 60
        week = days * day
    if hours := project.settings.hours_per_week:
        week = Fraction(str(hours)) * 60
    return day, week


def clock_text(minutes: int, mark: str = "") -> str:
    """Such as 3h, 90m, 2.25h or 3h 55m. The `mark` goes before each unit."""
    hours, rest = divmod(minutes, 60)
    if not rest:
        return f"{hours}{mark}h"
    if minutes <= 120:
        return f"{minutes}{mark}m"
    if not rest % 15:
        return f"{minutes / 60:.15g}{mark}h"
    return f"{hours}{mark}h {rest}{mark}m"


def _tenths(amount: Fraction) -> str:
    return f"{float(amount):.1f}".removesuffix(".0")


@dataclass(frozen=True)
class Durations:
    """The slots in each unit, of working and of elapsed time. Both are empty on a timeline without dates."""

    working: dict[str, Fraction]
    elapsed: dict[str, Fraction]
    bare: str = ""
    """The unit of the time step."""
    typed: str = ""
    """The unit of a number that is typed without one, where that is another."""

    @classmethod
    def of(cls, project: Project, timeline: Timeline) -> "Durations":
        if not isinstance(timeline, DateTimeline):
            return cls({}, {})
        bare = _UNITS[timeline.unit]
        if bare == "mo":
            return cls({bare: Fraction(1, timeline.step)}, {bare: Fraction(1, timeline.step)}, bare)
        day, week = working_minutes(project)
        minutes = {"m": Fraction(1), "h": Fraction(60), "d": day, "w": week}
        return cls(
            {unit: each / (minutes[bare] * timeline.step) for unit, each in minutes.items()},
            {unit: Fraction(each, timeline.slot_minutes) for unit, each in _ELAPSED.items()},
            bare,
            "d" * (project.settings.typed_in_days and timeline.below_a_day),
        )

    @property
    def work_unit(self) -> str:
        """Hours, unless the plan's days have no working hours to speak of."""
        if self.bare == "m" or (self.bare in ("d", "w") and self.working["d"] < 24 * self.working["h"]):
            return "h"
        return self.bare

    def text(self, slots: int, elapsed: bool = False) -> str:
        """Exactly, so that it reads back, and in natural units: 5d, 12h, 2.25h, 90m, 51d 55m."""
        if not self.bare:
            return str(slots)
        table, mark = (self.elapsed, "e") if elapsed else (self.working, "")
        if self.bare not in ("m", "h"):
            return f"{slots / table[self.bare]}{mark}{self.bare}"
        days, rest = divmod(abs(slots), table["d"])
        sign = "-" * (slots < 0)
        if not rest:
            return f"{sign}{days}{mark}d"
        if days >= (1 if self.typed else _MOST_DAYS_IN_HOURS) and (minutes := rest / table["m"]).denominator == 1:
            return f"{sign}{days}{mark}d {clock_text(int(minutes), mark)}"
        return sign + clock_text(int(abs(slots) / table["m"]), mark)

    def rounded(self, slots: int | Fraction, day: int | None = None) -> str:
        """For a result, which nobody types back: in working days with a tenth if few, or below a day to the minute.

        `day` is the slots in a working day, where that is not the plan's own.
        """
        if self.bare not in ("m", "h"):
            return _tenths(slots / self.working.get(self.bare, Fraction(1))) + self.bare
        days = slots / Fraction(day or self.working["d"])
        if abs(days) >= 1 or not slots:
            return f"{_tenths(days) if abs(days) < _MOST_DAYS_IN_TENTHS else round(days)}d"
        return "-" * (slots < 0) + clock_text(round(abs(Fraction(slots)) / self.working["m"]))

    def measure(self, text: str, elapsed: bool = False) -> tuple[Fraction, bool] | None:
        """The slots, and whether they are elapsed time. None if the text does not look like a duration."""
        if (match := _DURATION.fullmatch(text.strip().casefold())) is None:
            return None
        amounts = re.findall(_AMOUNT, match[2])
        elapsed = elapsed or any(word.startswith("e") for _, word in amounts)
        slots = sum(Fraction(amount.replace(",", ".")) * self.slots_in(word, elapsed) for amount, word in amounts)
        if slots > limits.SLOT:
            raise BadValue(f"{text.strip()} is beyond the limit of {limits.SLOT:,} time steps.")
        return Fraction(-slots if match[1] == "-" else slots), elapsed

    def read(self, text: str, elapsed: bool = False) -> tuple[int, bool] | None:
        """The same, for what must be a whole number of slots."""
        if (found := self.measure(text, elapsed)) is None:
            return None
        slots, elapsed = found
        if slots.denominator != 1:
            near = f"{self.text(int(abs(slots)), elapsed)} or {self.text(int(abs(slots)) + 1, elapsed)}"
            raise BadValue(
                f"{text.strip()} is not a whole number of time steps. Type {near}"
                + (", or choose a finer step in the plan settings." if self.bare else ".")
            )
        return int(slots), elapsed

    def slots_in(self, word: str, elapsed: bool) -> Fraction:
        """Of one unit of time, however that is spelt."""
        word = word.removeprefix("e")
        if not self.bare:
            if word:
                raise BadValue("This plan counts time in plain steps, so type a number without a unit.")
            return Fraction(1)
        table = self.elapsed if elapsed else self.working
        if (unit := _UNITS.get(word or self.typed or self.bare)) not in table:
            raise BadValue(f"'{word}' is not a unit of time here. Use {', '.join(table)}.")
        return table[unit]


def duration_text(project: Project, timeline: Timeline, slots: int, elapsed: bool = False) -> str:
    return Durations.of(project, timeline).text(slots, elapsed)
