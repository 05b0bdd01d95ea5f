"""Timelines: the numbering of slots, and how a slot is read and written."""

import calendar
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Self
from zoneinfo import ZoneInfo

from planner.model import limits
from planner.model.errors import BadValue, suggestion
from planner.model.project import Slot, Unit
from planner.model.time.slots import SlotSet

MINUTES = {"minute": 1, "hour": 60, "day": 1440, "week": 10080}
MONTHS = {"month": 1, "year": 12}
ISO_DATE = re.compile(r"\d{4}-\d\d?-\d\d?(?:[T ]\d\d?:\d\d.*)?")
_MINUTE = timedelta(minutes=1)
_DAY = timedelta(days=1)
_LAST_YEAR = 9000


@dataclass(frozen=True)
class Timeline(ABC):
    """Slots `first` to `last`. If it is `open_ended`, the plan gave no last slot and `last` is a guess."""

    first: int
    last: int
    open_ended: bool

    @cached_property
    def slots(self) -> SlotSet:
        return SlotSet.between(self.first, self.last, self.open_ended)

    @property
    def farthest(self) -> int:
        """The greatest `last` that this timeline can be given."""
        return limits.SLOT

    def until(self, last: int) -> Self:
        return replace(self, last=min(last, self.farthest))

    def closed_at(self, last: int) -> Self:
        return replace(self, last=last, open_ended=False)

    def read(self, written: Slot) -> int:
        """The slot that `written` names, or the first of several. It need not be on the timeline."""
        return self.read_range(written)[0]

    def read_last(self, written: Slot) -> int:
        """The same, but a bare date gives the last slot of its day."""
        return self.read_range(written)[1]

    def read_range(self, written: Slot) -> tuple[int, int]:
        first, last = (written, written) if isinstance(written, int) else self._read_text(written)
        if abs(first) > limits.SLOT:
            raise BadValue(f"Slot {written} is beyond the limit of ±{limits.SLOT:,}.")
        return first, last

    @abstractmethod
    def _read_text(self, text: str) -> tuple[int, int]: ...

    @abstractmethod
    def looks_like_slot(self, text: str) -> bool:
        """Whether the text is a slot, as opposed to a formula."""

    @abstractmethod
    def write(self, slot: int) -> Slot:
        """The slot as the file and the JSON result write it."""

    def label(self, slot: int) -> str:
        """The slot as a person reads it."""
        return str(self.write(slot))

    def finish_label(self, begin: int, end: int) -> str:
        """The finish that people see for work over [begin, end)."""
        return self.label(last_worked(begin, end))

    def slots_per(self, unit: str) -> Fraction:
        raise BadValue(f"[{unit}] needs a timeline of dates; here a time is a plain number of slots.")


def last_worked(begin: int, end: int) -> int:
    """People see the last worked slot as the finish, where the model has End. A milestone has one date."""
    return max(begin, end - 1)


@dataclass(frozen=True)
class IntegerTimeline(Timeline):
    def _read_text(self, text: str) -> tuple[int, int]:
        if not re.fullmatch(r"-?\d{1,18}", text.strip()):
            raise BadValue(f"'{text}' is not a slot: the timeline is made of integers.")
        return int(text), int(text)

    def looks_like_slot(self, text: str) -> bool:
        return ISO_DATE.fullmatch(text) is not None

    def write(self, slot: int) -> Slot:
        return slot


@dataclass(frozen=True)
class LabelTimeline(Timeline):
    labels: tuple[str, ...]

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label: position for position, label in enumerate(self.labels, 1)}

    def _read_text(self, text: str) -> tuple[int, int]:
        if text not in self._positions:
            raise BadValue(f"'{text}' is not a label of the timeline.{suggestion(text, self.labels)}")
        return self._positions[text], self._positions[text]

    def looks_like_slot(self, text: str) -> bool:
        return text in self._positions or ISO_DATE.fullmatch(text) is not None

    def write(self, slot: int) -> Slot:
        return self.labels[slot - 1] if 1 <= slot <= len(self.labels) else slot


@dataclass(frozen=True)
class DateTimeline(Timeline):
    """Slot 1 starts at `origin`, a time on the wall clock that carries `zone` if there is one."""

    origin: datetime
    unit: Unit
    step: int = 1
    zone: ZoneInfo | None = None
    label_format: str | None = field(default=None, compare=False)

    @property
    def below_a_day(self) -> bool:
        return self.unit in ("minute", "hour")

    @cached_property
    def slot_minutes(self) -> int:
        """The length of a slot; for months, roughly."""
        return MINUTES.get(self.unit, 30 * 1440) * self.step

    @cached_property
    def farthest(self) -> int:
        years = min(limits.CALENDAR_YEARS, _LAST_YEAR - self.origin.year)
        return max(1, years * 365 * 1440 // self.slot_minutes)

    @cached_property
    def _origin_instant(self) -> datetime:
        return self.origin.astimezone(UTC) if self.zone else self.origin

    def moment(self, slot: int) -> datetime:
        """When the slot starts, on the wall clock. Below a day it carries the zone."""
        try:
            if self.unit == "month":
                year, month = divmod(self.origin.year * 12 + self.origin.month - 1 + (slot - 1) * self.step, 12)
                day = min(self.origin.day, calendar.monthrange(year, month + 1)[1])
                return datetime(year, month + 1, day)
            since = _MINUTE * ((slot - 1) * self.slot_minutes)
            if not self.below_a_day:
                return self.origin.replace(tzinfo=None) + since
            instant = self._origin_instant + since
            return instant.astimezone(self.zone) if self.zone else instant
        except (OverflowError, ValueError):
            raise BadValue(f"Slot {slot} lies outside the years 1 to 9999.") from None

    def locate(self, moment: datetime) -> tuple[int, bool]:
        """The slot that holds the moment, and whether the moment is its start."""
        if self.zone is None:
            moment = moment.replace(tzinfo=None)
        elif moment.tzinfo is None:
            moment = moment.replace(tzinfo=self.zone)
        if self.below_a_day:
            since = moment - self._origin_instant
        else:
            moment = (moment.astimezone(self.zone) if self.zone else moment).replace(tzinfo=None)
            if self.unit == "month":
                months = (moment.year - self.origin.year) * 12 + moment.month - self.origin.month
                slot = months // self.step + 1
                slot -= self.moment(slot) > moment
                return slot, self.moment(slot) == moment
            since = moment - self.origin.replace(tzinfo=None)
        whole, rest = divmod(since, _MINUTE * self.slot_minutes)
        return whole + 1, not rest

    def slot_at(self, moment: datetime) -> int:
        """The slot that holds the moment."""
        return self.locate(moment)[0]

    def slot_from(self, moment: datetime) -> int:
        """The first slot that starts at or after the moment."""
        slot, at_start = self.locate(moment)
        return slot + (not at_start)

    def slots_of_day(self, day: date) -> tuple[int, int]:
        """The first and last slot that start on the day, or else the one that holds it."""
        midnight = datetime.combine(day, time())
        first, last = self.slot_from(midnight), self.slot_from(midnight + _DAY) - 1
        return min(first, last), last

    def _read_text(self, text: str) -> tuple[int, int]:
        moment = read_moment(text)
        if ":" not in text:
            return self.slots_of_day(moment.date())
        slot, at_start = self.locate(moment)
        if not at_start and self.below_a_day:
            raise BadValue(
                f"{text} is not the start of a slot; the nearest are {self.write(slot)} and {self.write(slot + 1)}."
            )
        return slot, slot

    def looks_like_slot(self, text: str) -> bool:
        return ISO_DATE.fullmatch(text) is not None

    def write(self, slot: int) -> str:
        moment = self.moment(slot)
        return moment.isoformat(timespec="minutes") if self.below_a_day else moment.date().isoformat()

    def label(self, slot: int) -> str:
        moment = self.moment(slot)
        if self.label_format:
            return moment.strftime(self.label_format)
        if self.unit == "month":
            return f"{moment:%b %Y}"
        return f"{moment.day} {moment:%b %Y %H:%M}" if self.below_a_day else f"{moment.day} {moment:%b %Y}"

    def finish_moment(self, begin: int, end: int) -> datetime:
        """The last day worked. Below a day it is the time when work stops: a shift finishes at 17:00, not 16:00."""
        return self.moment(end) - _DAY * (end > begin and not self.below_a_day)

    def finish_label(self, begin: int, end: int) -> str:
        if self.below_a_day:
            return self.label(end)
        if self.label_format or self.unit == "month":
            return super().finish_label(begin, end)
        return f"{(day := self.finish_moment(begin, end)).day} {day:%b %Y}"

    def slots_per(self, unit: str) -> Fraction:
        table = MONTHS if self.unit == "month" else MINUTES
        if unit not in table:
            raise BadValue(f"A {unit} is no fixed number of {self.unit}s.")
        return Fraction(table[unit], table[self.unit] * self.step)


def read_moment(text: str) -> datetime:
    try:
        if ISO_DATE.fullmatch(text.strip()):
            moment = datetime.fromisoformat(text.strip())
            if 1 < moment.year < _LAST_YEAR:
                return moment
    except ValueError:
        pass
    raise BadValue(f"'{text}' is not a date such as 2024-03-30 or 2024-03-30T22:00.")
