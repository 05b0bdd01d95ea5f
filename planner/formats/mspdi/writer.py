"""Writes a schedule as MS Project XML. Elements stand in the order that the schema prescribes."""

from collections import Counter
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from planner.formats.characters import one_line, printable
from planner.formats.exports.timetable import Line, Timetable, short_kind
from planner.formats.mspdi import codes
from planner.formats.mspdi.clock import NOMINAL_START, Clock
from planner.formats.mspdi.loops import links_without_loops
from planner.formats.mspdi.losses import report_losses
from planner.formats.programmes.forward_pass import point_after
from planner.formats.programmes.hours import DAY, Hours, Shifts, at_minute, clock, day_runs, minutes_in
from planner.formats.report import Report
from planner.model.errors import PlanError
from planner.model.problem import Availability, Link, Parallel
from planner.model.time.steps import Steps

_LINK_CODES = {kind: code for code, kind in codes.LINK_TYPES.items()}
_FIXED_DURATION = 1
_LONGEST_NAME = 512
_CURRENCY = "USD"
"""The schema requires a currency, and names this one. No amount of money is written."""


def mspdi_bytes(table: Timetable, report: Report) -> bytes:
    root = _Writer(table, report).write()
    report_losses(table, report)
    indent(root, "\t")
    return b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + tostring(root, "unicode").encode() + b"\n"


def _add(parent: Element, tag: str, **fields: object) -> Element:
    return _fill(SubElement(parent, tag), **fields)


def _fill(element: Element, **fields: object) -> Element:
    for tag, value in fields.items():
        if isinstance(value, datetime):
            value = value.isoformat(timespec="seconds")
        if value is not None and value != "":
            text = str(int(value) if isinstance(value, bool) else value)
            SubElement(element, tag).text = printable(text)
    return element


def _duration(minutes: float) -> str:
    return "PT{}H{}M0S".format(*divmod(round(minutes), 60))


def _add_shifts(day: Element, shifts: Shifts) -> None:
    if shifts:
        times = SubElement(day, "WorkingTimes")
        for opens, closes in shifts:
            _add(times, "WorkingTime", FromTime=f"{clock(opens)}:00", ToTime=f"{clock(closes % DAY)}:00")


class _Writer:
    def __init__(self, table: Timetable, report: Report) -> None:
        self._table, self._report, self._problem = table, report, table.problem
        self._labels = {each.name: each.text or each.name for each in table.plan.calendars}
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
        self._resources = {
            index: resource for index, resource in enumerate(table.problem.resources) if resource.kind != "stock"
        }

    def _hours(self, owns: list[Availability], label: str = "") -> Hours:
        names = dict.fromkeys(self._labels.get(own.calendar, own.calendar) for own in owns if own.calendar)
        return self._clock.hours(owns, label or " and ".join(names) or "Always")

    def _name(self, label: str) -> str:
        name = one_line(label)
        if len(name) > _LONGEST_NAME:
            self._report.about(f"Names are cut to the {_LONGEST_NAME} characters that the format holds", name[:30])
        return name[:_LONGEST_NAME]

    def _uid(self, hours: Hours) -> int:
        return self._clock.distinct.index(hours) + 1

    def write(self) -> Element:
        table, settings, times = self._table, self._table.plan.settings, self._clock
        day = max(self._usual.week, key=minutes_in) or times.day
        by_the_hour = times.below_a_day
        first, now = table.timeline.first, self._problem.now
        root = _fill(
            Element("Project", xmlns=codes.NAMESPACE),
            SaveVersion=14,
            Title=self._name(table.plan.name),
            ScheduleFromStart=True,
            StartDate=times.start(first),
            FinishDate=times.finish(first, table.best.evaluation.last_end or first),
            CurrencyCode=_CURRENCY,
            CalendarUID=self._uid(self._usual),
            DefaultStartTime=f"{clock(day[0][0])}:00",
            DefaultFinishTime=f"{clock(day[-1][1] % DAY)}:00",
            MinutesPerDay=round(60 * ((by_the_hour and settings.hours_per_day) or 0)) or minutes_in(day),
            MinutesPerWeek=round(60 * ((by_the_hour and settings.hours_per_week) or 0))
            or sum(map(minutes_in, self._usual.week)),
            DaysPerMonth=20,
            StatusDate=None if now is None else times.close_of(now - 1),
        )
        calendars, tasks, resources, assignments = (
            SubElement(root, tag) for tag in ("Calendars", "Tasks", "Resources", "Assignments")
        )
        numbers: list[int] = []
        for line in table.lines:
            numbers = [*numbers[: line.depth], sum(numbers[line.depth : line.depth + 1]) + 1]
            self._write_task(tasks, assignments, line, ".".join(map(str, numbers)))
        bases = {
            index: self._hours([r.availability], r.label if r.availability.downtime else "")
            for index, r in self._resources.items()
        }
        self._write_calendars(calendars)
        for number, (index, hours) in enumerate(bases.items(), 1):
            uid = len(times.distinct) + number
            _add(
                calendars,
                "Calendar",
                UID=uid,
                Name=self._name(self._resources[index].label),
                IsBaseCalendar=False,
                BaseCalendarUID=self._uid(hours),
            )
            self._write_resource(resources, index, number, uid)
        return root

    def _write_calendars(self, parent: Element) -> None:
        seen: Counter[str] = Counter()
        for hours in self._clock.distinct:
            seen[hours.label] += 1
            name = hours.label + f" {seen[hours.label]}" * (seen[hours.label] > 1)
            calendar = _add(
                parent, "Calendar", UID=self._uid(hours), Name=self._name(name), IsBaseCalendar=True, BaseCalendarUID=-1
            )
            week = SubElement(calendar, "WeekDays")
            for day_type in range(1, 8):
                shifts = hours.week[codes.weekday_of(day_type)]
                _add_shifts(_add(week, "WeekDay", DayType=day_type, DayWorking=bool(shifts)), shifts)
            exceptions = SubElement(calendar, "Exceptions") if hours.days else week
            for first, last, shifts in day_runs(hours.days):
                exception = _add(exceptions, "Exception", EnteredByOccurrences=False)
                _add(exception, "TimePeriod", FromDate=at_minute(first, 0), ToDate=at_minute(last, DAY - 1))
                _add_shifts(_fill(exception, Occurrences=1, Type=1, DayWorking=bool(shifts)), shifts)

    def _task_hours(self, line: Line) -> Hours:
        doing = self._table.outline.modes.chosen(line.activity, self._table.best.schedule.present)
        owns = [self._problem.activities[each].availability for each in doing]
        owns += [self._problem.resources[index].availability for index in line.uses]
        at_a_moment = line.begin == line.end and self._clock.below_a_day and not any(own.calendar for own in owns)
        return self._usual if line.activity in self._table.outline.summaries or at_a_moment else self._hours(owns)

    def _write_task(self, tasks: Element, assignments: Element, line: Line, number: str) -> None:
        activity, hours = self._problem.activities[line.activity], self._task_hours(line)
        start, finish = self._clock.start(line.begin), self._clock.finish(line.begin, line.end)
        minutes = hours.minutes_between(start, finish)
        done = round(minutes * (line.percent or 0) / 100)
        constraint, when = self._constraint(line, hours)
        limits = [slot for slot in (activity.due, activity.availability.last) if slot is not None]
        task = _add(
            tasks,
            "Task",
            UID=line.number,
            ID=line.number,
            Name=self._name(line.label),
            Active=True,
            Manual=False,
            Type=_FIXED_DURATION,
            IsNull=False,
            WBS=number,
            OutlineNumber=number,
            OutlineLevel=line.depth + 1,
            Priority=min(max(round(500 + activity.priority), 0), 1000),
            Start=start,
            Finish=finish,
            Duration=_duration(minutes),
            DurationFormat=codes.HOURS if self._clock.below_a_day else codes.DAYS,
            EffortDriven=False,
            Milestone=line.begin == line.end and not line.is_summary,
            Summary=line.is_summary,
            PercentComplete=100 if line.percent == 100 else min(round(line.percent or 0), 99),
            ActualStart=None if line.percent is None else start,
            ActualFinish=finish if line.percent == 100 else None,
            ActualDuration=_duration(done),
            RemainingDuration=_duration(minutes - done),
            ConstraintType=constraint,
            CalendarUID=-1 if hours is self._usual and not line.uses else self._uid(hours),
            ConstraintDate=when,
            Deadline=self._clock.close_of(min(limits)) if limits else None,
            Notes=line.notes,
        )
        self._write_links(task, line, hours)
        for index, amount in line.uses.items():
            if index in self._resources and amount > 0:
                worked = self._minutes_worked(line, index, hours, minutes)
                done = round(worked * (line.percent or 0) / 100)
                _add(
                    assignments,
                    "Assignment",
                    UID=len(assignments) + 1,
                    TaskUID=line.number,
                    ResourceUID=index + 1,
                    ActualWork=_duration(float(done * amount)),
                    Finish=finish,
                    RemainingWork=_duration(float((worked - done) * amount)),
                    Start=start,
                    Units=f"{float(amount):g}",
                    Work=_duration(float(worked * amount)),
                )

    def _minutes_worked(self, line: Line, resource: int, hours: Hours, duration: float) -> float:
        """A task's duration runs through the gaps between its pieces and through appointments. Its work does not."""
        if not self._table.is_interrupted(line):
            return duration
        runs = self._table.best.evaluation.worked(self._table.holder(line, resource))
        return sum(hours.minutes_between(self._clock.start(run[0]), self._clock.finish(*run)) for run in runs)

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
            _add(
                task,
                "PredecessorLink",
                PredecessorUID=source.number,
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
        if line.percent is None and not line.is_summary and not self._follows_from_links(line, hours):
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

    def _limits_by_date(self, index: int) -> Steps:
        """MS Project has no capacity by shift, so the largest shift stands for all."""
        resource = self._resources[index]
        if not isinstance(resource, Parallel):
            return self._problem.upper_limits[index]
        usual = max([resource.high, *(row.amount for row in resource.capacities if row.calendar is not None)])
        return self._problem.steps(usual, tuple(row for row in resource.capacities if row.calendar is None))

    def _write_resource(self, parent: Element, index: int, number: int, calendar: int) -> None:
        resource = self._resources[index]
        limits = self._limits_by_date(index)
        element = _add(
            parent,
            "Resource",
            UID=index + 1,
            ID=number,
            Name=self._name(resource.label),
            Type=1,
            IsNull=False,
            MaxUnits=f"{float(limits[0][1]):g}",
            CanLevel=None if resource.limited else False,
            CalendarUID=calendar,
        )
        if len(limits) > 1:
            periods = SubElement(element, "AvailabilityPeriods")
            starts = [self._clock.start(slot) for slot, _ in limits[1:]]
            starts = starts if self._clock.below_a_day else [at_minute(start.date(), 0) for start in starts]
            edges = [at_minute(date(1984, 1, 1), 0), *starts, at_minute(date(2050, 1, 1), 0)]
            for (_, amount), opens, closes in zip(limits, edges, edges[1:], strict=False):
                _add(
                    periods,
                    "AvailabilityPeriod",
                    AvailableFrom=opens,
                    AvailableTo=closes - timedelta(minutes=1),
                    AvailableUnits=f"{float(amount):g}",
                )
