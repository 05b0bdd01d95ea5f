"""Puts a plan on another timeline. Durations and dates keep their meaning, or the user is told."""

import math
import re
from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from functools import cache
from typing import Any

from msgspec.structs import replace

from planner.model import project as declared
from planner.model.case_records import SavedSchedule
from planner.model.edits.reading.amounts import known_amount, written_amount
from planner.model.edits.reading.durations import Durations
from planner.model.edits.reading.expanded import head_of
from planner.model.edits.reading.members import as_term
from planner.model.edits.reading.open_time import OpenTime
from planner.model.edits.reading.records import changed, has_duration, is_elapsed
from planner.model.edits.references.effects import Edited, places_text
from planner.model.edits.references.fields import Dropped, Holds, Walk
from planner.model.edits.time.working_time import with_hours_for_open_days
from planner.model.errors import BadValue, PlanError
from planner.model.expansion import timeline_of
from planner.model.project import Project, Resource, Slot, Value, kind_of
from planner.model.time.timeline import DateTimeline, Timeline

_ABOUT_TIME = re.compile(
    r"begin|\.end|end(of|at|before)|activityend|length|size|makespan|tardiness|earliness|transition_time|schedule"
    r"|timeline|\.\.",
    re.I,
)
_REFERENCES = (Holds.ACTIVITY, Holds.RESOURCE, Holds.GROUP)
_WEEKS_IN_A_MONTH = Fraction(13, 3)
Pieces = tuple[tuple[Slot, Slot], ...]
_NOTES = {
    "rounded": "Rounded up to whole time steps: {}.",
    "moved": "Times that fall inside a time step now cover all of it: {}.",
    "formula": "Formulas that count in time steps cannot be converted, so check these: {}.",
    "paid": "Their rates are converted by the working day, so work in elapsed time will cost another amount: {}.",
    "unpinned": "Unpinned, as the date is outside the plan: {}.",
    "early": "These lie before the new start, and must be changed before the plan can be scheduled: {}.",
    "weekly": "A working week and public holidays need dates, so they are taken off: {}.",
}


def retime(project: Project, timeline: declared.Timeline | None) -> Edited:
    """The plan on another timeline, with durations and dates that keep their meaning where they can."""
    moved = replace(project, timeline=timeline)
    try:
        new = timeline_of(moved)
    except PlanError as error:
        raise BadValue(error.findings[0].text) from None
    try:
        old = timeline_of(project)
    except PlanError:
        return Edited(moved)  # There is no meaning to keep.
    return Edited(moved) if timeline == project.timeline else _Retiming(project, moved, old, new).result()


class _Retiming:
    def __init__(self, before: Project, after: Project, old: Timeline, new: Timeline) -> None:
        self._before, self._after, self._old, self._new = before, after, old, new
        self._notes: dict[str, dict[str, None]] = {}
        self._work = self._elapsed = Fraction(1)
        self._calendars = {
            # A summary has no calendar, but begins and ends with the work under it.
            each.name.casefold(): each.calendar or (None if has_duration(each) else before.settings.calendar)
            for each in before.activities
        }
        self._unpausing = {each.name.casefold() for each in before.activities if is_elapsed(each) and not each.calendar}
        self._opened: tuple[declared.Calendar, ...] = ()
        self._slot = cache(self._converted_slot)
        if isinstance(old, DateTimeline) and isinstance(new, DateTimeline):
            self._elapsed = Fraction(old.slot_minutes, new.slot_minutes)
            self._work = _work_ratio(Durations.of(before, old), Durations.of(after, new))
            if new.below_a_day and old.slot_minutes == 1440 and not old.below_a_day:
                self._opened = with_hours_for_open_days(after, new).calendars
        self._open = OpenTime(replace(after, calendars=self._opened or after.calendars), new)
        self._other_steps = self._elapsed != 1 or type(old) is not type(new)

    def result(self) -> Edited:
        project = Walk(self._visit).over(self._after)
        for position, calendar in enumerate(self._opened):
            project = changed(project, "calendars", position, open=calendar.open)
        if not isinstance(self._new, DateTimeline):
            calendars = tuple(replace(each, week=None, holidays=()) for each in project.calendars)
            for position, (plain, each) in enumerate(zip(calendars, project.calendars, strict=True)):
                if plain != each:
                    self._note("weekly", f"/calendars/{position}")
            project = replace(project, calendars=calendars)
        progress = tuple(replace(row, pieces=self._joined(row.pieces)) for row in project.progress)
        project = replace(project, progress=progress)
        project = replace(project, schedule=self._saved(project.schedule), baseline=self._saved(project.baseline))
        notes = (_NOTES[kind].format(places_text(self._before, wheres)) for kind, wheres in self._notes.items())
        return Edited(project, tuple(notes))

    def _note(self, kind: str, where: str) -> None:
        self._notes.setdefault(kind, {})[where] = None

    def _visit(self, holds: Holds, value: Any, walk: Walk) -> Any:
        if walk.key == "least_piece" and walk.record.pieces == value == 1:
            return value  # It is not in use.
        if holds in (Holds.WORK, Holds.ELAPSED, Holds.DELAY, Holds.TRANSITION):
            working = self._counts_open_slots(holds, walk.record)
            return self._duration(value, self._work if working else self._elapsed, walk.where)
        if holds is Holds.EFFORT:
            return self._duration(value, self._work, walk.where, whole=False)
        if holds is Holds.RATE:
            return self._rate(value, walk)
        is_slot = isinstance(value, str) and self._old.looks_like_slot(value)
        if holds in (Holds.FIRST, Holds.LAST, Holds.BEGIN, Holds.END):
            if is_slot or isinstance(value, int):
                return self._visit_slot(holds, value, walk)
            if self._other_steps:
                self._note("formula", walk.where)
        elif holds is Holds.DATUM and is_slot:
            return self._visit_slot(Holds.FIRST, value, walk)
        elif self._other_steps and walk.section != "objectives" and holds not in _REFERENCES:
            indices = {index.casefold() for index in self._before.timeline.indices} if self._before.timeline else set()
            words = set(re.findall(r"\w+", str(value).casefold())) if walk.key == "for_" else set()
            if words & indices or (holds is not Holds.NAME and _ABOUT_TIME.search(str(value))):
                self._note("formula", walk.where)
        return value

    def _counts_open_slots(self, holds: Holds, record: Any) -> bool:
        if holds is Holds.TRANSITION:
            needed = {head_of(name) for name, _ in record.transition_needs}
            setters = (each for each in self._before.resources if needed and each.name.casefold() in needed)
            return bool(record.transition_calendar) or any(each.calendar for each in setters)
        return holds is Holds.WORK or (holds is Holds.DELAY and bool(record.calendar))

    def _rate(self, value: Value, walk: Walk) -> Value:
        """The same money for the same work. A stock is paid by the unit, whatever the time step."""
        resource: Resource = walk.record
        if not value or kind_of(resource) == "stock":
            return value
        if self._work != self._elapsed and not resource.calendar and self._is_paid_round_the_clock(resource):
            self._note("paid", walk.where)
        if isinstance(value, str) and "[" in value:
            if self._other_steps:
                self._note("formula", walk.where)
            return value
        return _scaled(value, 1 / self._work)

    def _is_paid_round_the_clock(self, resource: Resource) -> bool:
        if any(head_of(entry) in self._unpausing for entry in resource.activities):
            return True
        own = resource.name.casefold()
        return any(
            own in (head_of(name) for name, _ in machine.transition_needs)
            and not self._counts_open_slots(Holds.TRANSITION, machine)
            for machine in self._before.resources
        )

    def _duration(self, value: Any, ratio: Fraction, where: str, whole: bool = True) -> Any:
        if not whole and not isinstance(value, str):
            return _scaled(value, ratio)
        if not isinstance(value, str):
            if (scaled := Fraction(value) * ratio).denominator != 1:
                self._note("rounded", where)
            return value if ratio == 1 else math.ceil(scaled)
        if "[" in value:
            ratio /= self._elapsed  # A time with a unit converts itself, as elapsed time.
        mixed = "[" in value and not re.fullmatch(r"[^][+-]*\[\w+\]\s*", value)
        if self._other_steps and (mixed or _ABOUT_TIME.search(value)):
            self._note("formula", where)
            return value
        if ratio.denominator == 1 or not whole:
            return _scaled(value, ratio)
        self._note("rounded", where)
        return f"div({_times(value, ratio.numerator)} + {ratio.denominator - 1}, {ratio.denominator})"

    def _visit_slot(self, holds: Holds, value: Slot, walk: Walk) -> Slot:
        calendar = self._calendars.get(head_of(getattr(walk.record, "activity", "")))
        if holds is Holds.END and value == walk.record.begin:
            holds = Holds.BEGIN
        try:
            written, exact = self._slot(holds, value, calendar)
            slot = self._new.read_range(written)[holds is Holds.LAST]
        except BadValue:
            return value  # It was wrong before, and the Problems panel says so.
        if not exact:
            self._note("moved", walk.where)
        outside = slot < self._new.first or (slot > self._new.last and not self._new.open_ended)
        if outside and walk.section == "pins":
            self._note("unpinned", walk.where)
            raise Dropped
        if slot < self._new.first and (walk.section == "progress" or (walk.key == "window" and holds is Holds.LAST)):
            self._note("early", walk.where)
        return written

    def _converted_slot(self, holds: Holds, value: Slot, calendar: str | None) -> tuple[Slot, bool]:
        """The slot on the new timeline, and whether it lies on an edge of one there."""
        old, new = self._old, self._new
        slot = old.read_range(value)[holds is Holds.LAST]
        if not (isinstance(old, DateTimeline) and isinstance(new, DateTimeline)):
            return (value if type(old) is type(new) else new.write(slot - old.first + new.first)), True
        bare = isinstance(value, str) and ":" not in value
        if bare and holds in (Holds.FIRST, Holds.LAST) and (old.slot_minutes <= 1440 or not self._other_steps):
            return value, new.slot_minutes <= old.slot_minutes or new.slot_minutes <= 1440

        def moment(slot: int) -> datetime:
            return old.moment(slot) if old.zone == new.zone else old.moment(slot).replace(tzinfo=None)

        edge = moment(slot + (holds is Holds.LAST))
        found, exact = new.locate(edge)
        if holds in (Holds.LAST, Holds.END):
            found += (not exact) - (holds is Holds.LAST)
        if self._elapsed > 1 and holds in (Holds.BEGIN, Holds.END):
            # A day's work begins when the shift does, and ends with it.
            other = new.slot_at(moment(slot + (1 if holds is Holds.BEGIN else -1)))
            if worked := self._open.slots(calendar, max(found, other)).clip(min(found, other), max(found, other) - 1):
                found = worked.first if holds is Holds.BEGIN else worked.last + 1
        return new.write(found), exact

    def _saved(self, saved: SavedSchedule | None) -> SavedSchedule | None:
        if saved is None:
            return None
        activities = {}
        for name, (begin, end) in saved.activities.items():
            calendar = self._calendars.get(head_of(name))
            try:
                first = self._slot(Holds.BEGIN, begin, calendar)[0]
                activities[name] = first, first if end == begin else self._slot(Holds.END, end, calendar)[0]
            except BadValue:
                continue
        splits = {}
        for name, pieces in saved.pieces.items():
            calendar = self._calendars.get(head_of(name))
            with suppress(BadValue):
                splits[name] = self._joined(
                    tuple(
                        (self._slot(Holds.BEGIN, begin, calendar)[0], self._slot(Holds.END, end, calendar)[0])
                        for begin, end in pieces
                    )
                )
        splits = {name: pieces for name, pieces in splits.items() if len(pieces) > 1}
        return replace(saved, activities=activities, pieces=splits, optimal_for=None)

    def _joined(self, pieces: Pieces) -> Pieces:
        """Pieces that have come to share a time step are one."""
        joined: list[tuple[Slot, Slot]] = []
        for begin, end in pieces:
            with suppress(BadValue):
                if joined and self._new.read(begin) < self._new.read(joined[-1][1]):
                    begin = joined.pop()[0]
            joined.append((begin, end))
        return tuple(joined)


def _scaled(value: Value, ratio: Fraction) -> Value:
    """Without rounding."""
    if ratio == 1:
        return value
    if (amount := known_amount(value)) is not None:
        return written_amount(amount * ratio)
    return _times(value, ratio.numerator) + f" / {ratio.denominator}" * (ratio.denominator != 1)


def _times(formula: Value, factor: int) -> str:
    return f"({as_term(formula)})" + f" * {factor}" * (factor != 1)


def _work_ratio(old: Durations, new: Durations) -> Fraction:
    """By the larger of the two units: a day of work stays a day, however many hours that has."""
    unit = max(old.bare, new.bare, key=["m", "h", "d", "w", "mo"].index)
    before, after = (each.working.get(unit) or each.working["w"] * _WEEKS_IN_A_MONTH for each in (old, new))
    return after / before
