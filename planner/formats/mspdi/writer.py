"""Writes a schedule as MS Project XML. Elements stand in the order that the schema prescribes."""

from collections import Counter
from contextlib import suppress
from datetime import datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from msgspec.structs import replace

from planner.formats.exports.timetable import Line, Timetable, short_kind
from planner.formats.mspdi import codes
from planner.formats.mspdi.clock import NOMINAL_START, Clock
from planner.formats.mspdi.elements import add, duration, fill, money, name_of
from planner.formats.mspdi.field_writer import FieldWriter
from planner.formats.mspdi.loops import links_without_loops
from planner.formats.mspdi.losses import report_losses
from planner.formats.mspdi.resource_writer import ResourceWriter, Stretch, minutes_done, stretches_of
from planner.formats.programmes.hours import DAY, Hours, Shifts, at_minute, clock, day_runs, minutes_in
from planner.formats.programmes.placed import point_after
from planner.formats.programmes.records import BASELINE_COST, RECURRING
from planner.formats.report import Report
from planner.model.errors import BadValue, PlanError
from planner.model.numbers import Number
from planner.model.problem import Availability, Link

_LINK_CODES = {kind: code for code, kind in codes.LINK_TYPES.items()}
_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹", "KRW": "₩"}


def mspdi_bytes(table: Timetable, report: Report) -> bytes:
    root = _Writer(table, report).write()
    report_losses(table, report)
    indent(root, "\t")
    return b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + tostring(root, "unicode").encode() + b"\n"


def _add_shifts(day: Element, shifts: Shifts) -> None:
    if shifts:
        times = SubElement(day, "WorkingTimes")
        for opens, closes in shifts:
            add(times, "WorkingTime", FromTime=f"{clock(opens)}:00", ToTime=f"{clock(closes % DAY)}:00")


class _Writer:
    def __init__(self, table: Timetable, report: Report) -> None:
        self._table, self._report, self._problem = table, report, table.problem
        self._labels = {each.name: each.text or each.name for each in table.plan.calendars}
        self._declared = {f"/activities/{at}": each for at, each in enumerate(table.plan.activities)}
        named = Counter(activity.availability.calendar for activity in table.problem.activities)
        usual = table.plan.settings.calendar if table.plan.settings.calendar in self._labels else None
        usual = usual or next((name for name, _ in named.most_common() if name), None)
        self._clock = Clock(table.best, usual)
        if not self._clock.fits:
            raise PlanError.at(
                "/timeline", "The plan has no dates, and too many slots to give each a day in MS Project."
            )
        if not self._clock.dated:
            report.note(f"The plan has no dates, so each slot becomes a day, counted from {NOMINAL_START}.")
        self._usual = self._hours([Availability(usual)])
        self._links_into = links_without_loops(table, self._clock, report)
        self._pinned = {pin.activity for pin in table.problem.pins if pin.begin is not None}
        self._pinned |= {index for index, activity in enumerate(table.problem.activities) if activity.interrupts}
        self._resources, self._fields = ResourceWriter(table, self._clock, report), FieldWriter(table, report)
        self._costs = self._total_costs()

    def _hours(self, owns: list[Availability], label: str = "") -> Hours:
        names = dict.fromkeys(self._labels.get(own.calendar, own.calendar) for own in owns if own.calendar)
        return self._clock.hours(owns, label or " and ".join(names) or "Always")

    def _uid(self, hours: Hours) -> int:
        return self._clock.distinct.index(hours) + 1

    def write(self) -> Element:
        table, settings, times = self._table, self._table.plan.settings, self._clock
        day = max(self._usual.week, key=minutes_in) or times.day
        by_the_hour = times.below_a_day
        first, now = table.timeline.first, self._problem.now
        sign, code = _currency(table.plan.currency)
        root = fill(
            Element("Project", xmlns=codes.NAMESPACE),
            SaveVersion=14,
            Title=name_of(table.plan.name, self._report),
            ScheduleFromStart=True,
            StartDate=times.start(first),
            FinishDate=times.finish(first, table.best.evaluation.last_end or first),
            CurrencySymbol=sign,
            CurrencyCode=code,
            CalendarUID=self._uid(self._usual),
            DefaultStartTime=f"{clock(day[0][0])}:00",
            DefaultFinishTime=f"{clock(day[-1][1] % DAY)}:00",
            MinutesPerDay=round(60 * ((by_the_hour and settings.hours_per_day) or 0)) or minutes_in(day),
            MinutesPerWeek=round(60 * ((by_the_hour and settings.hours_per_week) or 0))
            or sum(map(minutes_in, self._usual.week)),
            DaysPerMonth=20,
            StatusDate=None if now is None else times.close_of(now - 1),
        )
        self._fields.declare(root)
        calendars, tasks, resources, assignments = (
            SubElement(root, tag) for tag in ("Calendars", "Tasks", "Resources", "Assignments")
        )
        numbers: list[int] = []
        for line in table.lines:
            numbers = [*numbers[: line.depth], sum(numbers[line.depth : line.depth + 1]) + 1]
            self._write_task(tasks, assignments, line, ".".join(map(str, numbers)))
        bases = {
            index: self._hours([r.availability], r.label if r.availability.downtime else "")
            for index, r in self._resources.written.items()
            if r.kind != "stock"
        }
        self._write_calendars(calendars)
        for index, resource in self._resources.written.items():
            uid = None
            if index in bases:
                uid, name = len(calendars) + 1, name_of(resource.label, self._report)
                add(
                    calendars,
                    "Calendar",
                    UID=uid,
                    Name=name,
                    IsBaseCalendar=False,
                    BaseCalendarUID=self._uid(bases[index]),
                )
            self._resources.write(resources, index, uid)
        return root

    def _write_calendars(self, parent: Element) -> None:
        seen: Counter[str] = Counter()
        for hours in self._clock.distinct:
            seen[hours.label] += 1
            name = hours.label + f" {seen[hours.label]}" * (seen[hours.label] > 1)
            calendar = add(
                parent,
                "Calendar",
                UID=self._uid(hours),
                Name=name_of(name, self._report),
                IsBaseCalendar=True,
                BaseCalendarUID=-1,
            )
            week = SubElement(calendar, "WeekDays")
            for day_type in range(1, 8):
                shifts = hours.week[codes.weekday_of(day_type)]
                _add_shifts(add(week, "WeekDay", DayType=day_type, DayWorking=bool(shifts)), shifts)
            exceptions = SubElement(calendar, "Exceptions") if hours.days else week
            for first, last, shifts in day_runs(hours.days):
                exception = add(exceptions, "Exception", EnteredByOccurrences=False)
                add(exception, "TimePeriod", FromDate=at_minute(first, 0), ToDate=at_minute(last, DAY - 1))
                _add_shifts(fill(exception, Occurrences=1, Type=1, DayWorking=bool(shifts)), shifts)

    def _availability(self, index: int) -> Availability:
        """Without the pauses of a split task, which are written as splits and not as a calendar."""
        activity = self._problem.activities[index]
        if activity.availability.downtime is None or activity.operation or self._declared[activity.where].pieces == 1:
            return activity.availability
        return replace(activity.availability, downtime=None)

    def _task_hours(self, line: Line) -> Hours:
        owns = [self._availability(each) for each in line.mode]
        owns += [self._problem.resources[index].availability for index in line.uses]
        at_a_moment = line.begin == line.end and self._clock.below_a_day and not any(own.calendar for own in owns)
        return self._usual if line.activity in self._table.outline.summaries or at_a_moment else self._hours(owns)

    def _stretches(self, line: Line, hours: Hours) -> list[Stretch]:
        if not line.is_summary and (self._table.is_interrupted(line) or self._is_paused(line)):
            return stretches_of(self._table, self._clock, line.worker, hours, line.percent or 0)
        start, finish = self._clock.start(line.begin), self._clock.finish(line.begin, line.end)
        return [Stretch(start, finish, hours.minutes_between(start, finish), False, False)]

    def _is_paused(self, line: Line) -> bool:
        return self._availability(line.worker) is not self._problem.activities[line.worker].availability

    def _total_costs(self) -> dict[int, Number]:
        """A summary's includes those of its members."""
        totals = {line.activity: line.cost for line in self._table.lines}
        for line in reversed(self._table.lines):
            if (parent := self._table.outline.parent.get(line.activity)) in totals:
                totals[parent] += totals[line.activity]
        return totals

    def _write_task(self, tasks: Element, assignments: Element, line: Line, number: str) -> None:
        activity, hours = self._problem.activities[line.activity], self._task_hours(line)
        start, finish = self._clock.start(line.begin), self._clock.finish(line.begin, line.end)
        stretches, fields = self._stretches(line, hours), self._table.fields(line)
        minutes, done = sum(stretch.minutes for stretch in stretches), minutes_done(line, stretches)
        percent = line.percent or 0
        if len(stretches) > 1 and minutes:
            percent = 100 * done / minutes
        rest = next((at for at, stretch in enumerate(stretches) if not stretch.done), 0)
        declared = (self._declared.get(self._problem.activities[each].where) for each in line.mode)
        has_work = any(each is not None and each.work is not None for each in declared)
        # A fixed duration would count the pauses.
        is_fixed = not has_work and not any(stretch.after_a_pause for stretch in stretches)
        constraint, when = self._constraint(line, hours)
        limits = [slot for slot in (activity.due, activity.availability.last) if slot is not None]
        task = add(
            tasks,
            "Task",
            UID=self._fields.uids[line.activity],
            ID=line.number,
            Name=name_of(line.label, self._report),
            Active=True,
            Manual=False,
            Type=codes.FIXED_DURATION if is_fixed else codes.FIXED_UNITS,
            IsNull=False,
            Contact=fields.get("Contact"),
            WBS=fields.get("WBS", number),
            OutlineNumber=number,
            OutlineLevel=line.depth + 1,
            Priority=min(max(round(500 + activity.priority), 0), 1000),
            Start=start,
            Finish=finish,
            Duration=duration(minutes),
            DurationFormat=codes.HOURS if self._clock.below_a_day else codes.DAYS,
            Stop=stretches[rest - 1].finish if rest else None,
            Resume=stretches[rest].start if rest else None,
            EffortDriven=has_work,
            Recurring=RECURRING in fields or None,
            Milestone=line.begin == line.end and not line.is_summary,
            Summary=line.is_summary,
            FixedCost=money(sum(self._problem.activities[each].cost for each in line.mode)),
            PercentComplete=100 if line.percent == 100 else min(round(percent), 99),
            Cost=money(self._costs[line.activity]),
            ActualStart=None if line.percent is None else start,
            ActualFinish=finish if line.percent == 100 else None,
            ActualDuration=duration(done),
            RemainingDuration=duration(minutes - done),
            ConstraintType=constraint,
            CalendarUID=-1 if hours is self._usual and not line.uses else self._uid(hours),
            ConstraintDate=when,
            Deadline=self._clock.close_of(min(limits)) if limits else None,
            Notes=line.notes,
        )
        self._write_links(task, line, hours)
        self._fields.write(task, line)
        self._write_baseline(task, line)
        self._resources.assign(assignments, line, self._fields.uids[line.activity], hours, stretches)

    def _write_baseline(self, task: Element, line: Line) -> None:
        saved, cost = self._table.plan.baseline, self._table.fields(line).get(BASELINE_COST, 0)
        if saved is not None and (run := saved.activities.get(self._problem.activities[line.activity].name)):
            with suppress(BadValue):  # It may be of another timeline.
                begin, end = map(self._table.timeline.read, run)
                times = {"Start": self._clock.start(begin), "Finish": self._clock.finish(begin, end)}
                add(task, "Baseline", Number=0, **times, Cost=None if isinstance(cost, str) else money(cost))

    def _write_links(self, task: Element, line: Line, hours: Hours) -> None:
        links = self._links_into.get(line.activity, [])
        if len({source.number for source, _ in links}) < len(links):
            self._report.about(
                "MS Project allows only one link between two tasks, and more than one leads to", line.label
            )
        for source, link in links:
            delay = float(self._table.best.evaluation.value(link.delay))
            unit = codes.HOURS if self._clock.below_a_day else codes.DAYS
            minutes = self._clock.working_minutes(delay)
            if delay and link.calendar is None:
                unit = codes.ELAPSED_HOURS if self._clock.below_a_day else codes.ELAPSED_DAYS
                minutes = delay * self._clock.slot_minutes
            elif delay and self._hours([Availability(link.calendar)]) is not hours:
                leaves, allows = self._moments(link)
                minutes = hours.minutes_between(leaves, allows) - hours.minutes_between(allows, leaves)
                self._report.about("Delays are recounted on the successor's calendar, in links to", line.label)
            kind = _LINK_CODES[short_kind(link)]
            add(
                task,
                "PredecessorLink",
                PredecessorUID=self._fields.uids[source.activity],
                Type=kind,
                CrossProject=False,
                LinkLag=round(10 * minutes),
                LagFormat=unit,
            )

    def _moments(self, link: Link) -> tuple[datetime, datetime]:
        """When the link leaves its source, and the earliest moment that it allows."""
        best = self._table.best
        leaves = (best.schedule.ends if link.from_end else best.schedule.begins)[link.source]
        slots = None if link.calendar is None else self._problem.calendars[link.calendar]
        allows = point_after(leaves, int(best.evaluation.value(link.delay)), slots)
        # A lead that reaches past the first open slot of its calendar allows the closed ones before it too.
        arrives = (best.schedule.ends if link.to_end else best.evaluation.resumes)[link.target]
        return self._clock.start(leaves), self._clock.start(min(allows, arrives))

    def _constraint(self, line: Line, hours: Hours) -> tuple[int, datetime | None]:
        """MS Project schedules afresh, so a start that no link explains must be held by a date."""
        first = self._problem.activities[line.activity].availability.first
        if line.percent is None and line.activity in self._pinned:
            return codes.MUST_START_ON, self._clock.start(line.begin)
        is_free = line.percent is None and not line.is_summary
        if is_free and self._problem.finish_by is None and line.activity in self._problem.wanted_late:
            return codes.AS_LATE_AS_POSSIBLE, None
        if is_free and not self._follows_from_links(line, hours):
            self._report.about("Dates that links do not explain are held by 'Start No Earlier Than'", line.label)
            return codes.START_NO_EARLIER_THAN, self._clock.start(line.begin)
        if first is not None and self._table.timeline.first < first <= line.begin:
            return codes.START_NO_EARLIER_THAN, self._clock.start(first)
        return codes.AS_SOON_AS_POSSIBLE, None

    def _follows_from_links(self, line: Line, hours: Hours) -> bool:
        start = self._clock.start(line.begin)
        opening = self._clock.start(self._table.timeline.first)
        if line.begin == line.end:
            # MS Project puts a milestone at the very moment that its links allow, even after hours.
            links = self._links_into.get(line.activity, ())
            linked = self._clock.below_a_day and any(self._moments(link)[1] == start for _, link in links)
            return linked or start == opening
        if not hours.minutes_between(opening, start):
            return True
        holder: int | None = line.activity
        while holder is not None:
            for _, link in self._links_into.get(holder, ()):
                arrives = self._clock.start(line.end if link.to_end else line.begin)
                if not hours.minutes_between(self._moments(link)[1], arrives):
                    return True
            holder = self._table.outline.parent.get(holder)
        return False


def _currency(currency: str) -> tuple[str | None, str]:
    """The sign and the code. The schema requires a code, even if the plan has none."""
    if len(currency) == 3 and currency.isascii() and currency.isupper():
        return _SIGNS.get(currency, currency), currency
    return currency or None, next((code for code, sign in _SIGNS.items() if sign == currency), "USD")
