"""Reads the tasks, links and resources of MS Project XML."""

import re
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element

from planner.formats.fields import Fields
from planner.formats.mspdi import codes
from planner.formats.mspdi.calendars import read_calendars
from planner.formats.programmes.hours import Hours
from planner.formats.programmes.records import Crew, Dependency, Programme, Task, nest_by_level
from planner.formats.report import Report
from planner.model.control import watched

_AMOUNT = r"(?:(\d{{1,9}}(?:\.\d+)?){})?"
_DURATION = re.compile("-?P(?:0Y)?(?:0M)?{}(?:T{}{}{})?".format(*map(_AMOUNT.format, "DHMS")))
_WORK_RESOURCE = 1
_EDITED_CONTOUR = 8
_USUAL_PRIORITY = 500
_EARLIEST, _LATEST = date(1984, 1, 1), date(2049, 12, 31)
"""How MS Project writes that a period has no start or no end."""


def read_mspdi(root: Element, name: str, report: Report) -> Programme:
    return _Reader(root, name, report).read()


def _minutes(fields: Fields, key: str) -> float:
    if not (parts := _DURATION.fullmatch(fields[key] or "P")):
        raise fields.wrong(key, "a duration such as PT8H0M0S")
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
    return 0 if fields[key].startswith("-") else (days * 24 + hours) * 60 + minutes + seconds / 60


class _Reader:
    def __init__(self, root: Element, name: str, report: Report) -> None:
        self._root, self._report = root, report
        self._project = project = Fields.of(root, "project")
        self._calendars = read_calendars(root, report)
        first = next(iter(self._calendars.values()), Hours("Standard"))
        self._programme = Programme(
            project["Title"] or project["Name"].removesuffix(".xml") or name,
            self._calendars.get(project.integer("CalendarUID", 1), first),
            project.moment("StartDate"),
            calendars=[hours for hours in self._calendars.values() if hours.base is None],
            minutes_per_day=project.number("MinutesPerDay", 480),
            minutes_per_week=project.number("MinutesPerWeek", 2400),
        )
        self._tasks: dict[str, Task] = {}

    def read(self) -> Programme:
        elements = self._read_tasks()
        for task, element in watched(elements.items(), "Reading links"):
            for link in element.iterfind("PredecessorLink"):
                self._read_link(task, Fields.of(link, task.where))
        self._read_assignments(self._read_resources())
        if status := self._project.moment("StatusDate"):
            self._report.note(
                f"The status date, {status.date()}, is not set: in MS Project it moves no work, but here it would."
            )
        for path, what in (
            ("Tasks/Task/Baseline", "Saved baselines are left out. The file's current dates are the baseline here."),
            ("Tasks/Task/ExtendedAttribute", "Custom fields are left out."),
        ):
            if self._root.find(path) is not None:
                self._report.note(what)
        if any(re.search("[1-9]", e.text or "") for tag in ("Cost", "StandardRate") for e in self._root.iter(tag)):
            self._report.note("Costs and rates are left out.")
        return self._programme

    def _read_tasks(self) -> dict[Task, Element]:
        rows = [
            (Fields.of(element, "task"), element)
            for element in watched(self._root.iterfind("Tasks/Task"), "Reading tasks")
        ]
        if all(fields["ID"] for fields, _ in rows):
            rows.sort(key=lambda row: row[0].integer("ID"))
        elements: dict[Task, Element] = {}
        levels: list[float] = []
        for number, (fields, element) in enumerate(watched(rows, "Reading tasks"), 1):
            fields.where = f"task {fields['ID'] or number}"
            level = fields.integer("OutlineLevel", fields["OutlineNumber"].count(".") + 1)
            if fields.flag("IsNull") or not (fields["Name"] or fields["Start"] or fields["Duration"]):
                continue
            if number == 1 and fields["UID"] == "0" and (level == 0 or fields["ID"] == "0"):
                self._programme.notes = fields["Notes"]
            elif not fields.flag("Active", True):
                self._report.about("Inactive tasks are left out, with their links", fields["Name"])
            else:
                task = self._tasks[fields["UID"]] = self._read_task(fields)
                elements[task] = element
                levels.append(level)
        self._programme.tasks = list(elements)
        nest_by_level(self._programme.tasks, levels)
        return elements

    def _read_task(self, fields: Fields) -> Task:
        task = Task(
            fields["Name"] or fields.where.capitalize(),
            fields.where,
            minutes=_minutes(fields, "Duration" if fields["Duration"] else "ManualDuration"),
            elapsed=codes.is_elapsed(fields.integer("DurationFormat")),
            hours=self._calendars.get(fields.integer("CalendarUID", -1)),
            start=fields.moment("Start") or fields.moment("ManualStart"),
            finish=fields.moment("Finish") or fields.moment("ManualFinish"),
            automatic=not (fields.flag("Manual") or fields.flag("ExternalTask")),
            at_finish=True,
            deadline=self._given(fields, "Deadline"),
            percent=max(0, fields.number("PercentComplete")),
            priority=fields.integer("Priority", _USUAL_PRIORITY) - _USUAL_PRIORITY,
            notes=fields["Notes"],
        )
        task.ignores_crew_hours = task.hours is not None and fields.flag("IgnoreResourceCalendar")
        if (
            not (fields["Duration"] or fields["ManualDuration"] or fields.flag("Milestone"))
            and task.start
            and task.finish
        ):
            task.minutes = (task.hours or self._programme.hours).minutes_between(task.start, task.finish)
        task.actual_start = self._given(fields, "ActualStart")
        if task.percent >= 100 or not fields["PercentComplete"]:
            task.actual_finish = self._given(fields, "ActualFinish")
        stop, resume = self._given(fields, "Stop"), self._given(fields, "Resume")
        if stop and resume and task.started and task.actual_finish is None:
            task.split = (task.hours or self._programme.hours).minutes_between(stop, resume) > 0
        self._read_constraint(task, fields)
        for key, text in (
            ("LevelingDelay", "Delays from MS Project's levelling are dropped, as Planner levels afresh"),
            ("IsSubproject", "Inserted projects hold only the tasks that are in this file"),
            ("ExternalTask", "Tasks of other projects start no earlier than the file has them"),
        ):
            if fields[key].lower() not in ("", "0", "false"):
                self._report.about(text, task.label)
        return task

    def _given(self, fields: Fields, key: str) -> datetime | None:
        """Some writers put a placeholder in every date that is not set."""
        moment = fields.moment(key)
        blank = moment in (datetime(1984, 1, 1), datetime(2000, 1, 1), datetime(1970, 1, 1))
        return None if blank and moment != fields.moment("Start") else moment

    def _read_constraint(self, task: Task, fields: Fields) -> None:
        start = self._programme.start
        task.floor = min(start, task.start) if start and task.start else start
        if not task.automatic:
            if not fields.flag("Summary"):
                task.start_from = task.start
                self._report.about(
                    "Manually scheduled tasks start no earlier than the file has them, and follow their links",
                    task.label,
                )
            return
        kind, when = fields.integer("ConstraintType"), self._given(fields, "ConstraintDate")
        task.as_late_as_possible = kind == codes.AS_LATE_AS_POSSIBLE and not fields.flag("Summary")
        task.dates_beat_links = self._project.flag("HonorConstraints", True)
        if kind in (codes.MUST_START_ON, codes.START_NO_EARLIER_THAN):
            task.start_from = when
        if kind in (codes.MUST_START_ON, codes.START_NO_LATER_THAN):
            task.start_by = when
        if kind in (codes.MUST_FINISH_ON, codes.FINISH_NO_EARLIER_THAN):
            task.finish_from = when
        if kind in (codes.MUST_FINISH_ON, codes.FINISH_NO_LATER_THAN):
            task.finish_by = when

    def _read_link(self, target: Task, fields: Fields) -> None:
        if (source := self._tasks.get(fields["PredecessorUID"])) is None:
            self._report.about("Links from tasks that are inactive or not in the file are left out, to", target.label)
            return
        if (kind := codes.LINK_TYPES.get(fields.integer("Type", 1))) is None:
            raise fields.wrong("Type", "a link type from 0 to 3")
        unit, lag = fields.integer("LagFormat", codes.DAYS), fields.number("LinkLag")
        if codes.is_percentage(unit) and lag:
            self._report.about("Delays given as a percentage become fixed times, in links to", target.label)
        minutes = source.minutes * lag / 100 if codes.is_percentage(unit) else lag / 10
        hours = None if codes.is_elapsed(unit) else target.hours or self._programme.hours
        self._programme.links.append(Dependency(source, target, kind, minutes, hours))

    def _read_resources(self) -> dict[str, Crew]:
        crews = {}
        for element in watched(self._root.iterfind("Resources/Resource"), "Reading resources"):
            fields = Fields.of(element, f"resource {element.findtext('ID', '').strip()}".strip())
            if fields.flag("IsNull") or (fields["UID"] == "0" and fields["ID"] in ("", "0")):
                continue
            label = fields["Name"] or fields.where.capitalize()
            if fields.integer("Type", _WORK_RESOURCE) != _WORK_RESOURCE or fields.flag("IsCostResource"):
                self._report.about("Material and cost resources are left out, with their assignments", label)
                continue
            hours = self._calendars.get(fields.integer("CalendarUID", -1), self._programme.hours)
            crew = crews[fields["UID"]] = Crew(
                label, max(0, fields.number("MaxUnits", 1)), hours, notes=fields["Notes"]
            )
            periods = element.iterfind("AvailabilityPeriods/AvailabilityPeriod")
            _set_availability(crew, [Fields.of(period, fields.where) for period in periods])
        self._programme.crews = list(crews.values())
        return crews

    def _read_assignments(self, crews: dict[str, Crew]) -> None:
        for element in watched(self._root.iterfind("Assignments/Assignment"), "Reading resources"):
            fields = Fields.of(element, f"assignment {element.findtext('UID', '').strip()}")
            if (task := self._tasks.get(fields["TaskUID"])) is None:
                continue
            contour = fields.integer("WorkContour")
            task.split |= contour == _EDITED_CONTOUR
            if (crew := crews.get(fields["ResourceUID"])) is not None:
                task.demands[crew] = task.demands.get(crew, 0) + max(0, fields.number("Units", 1))
                times = fields.moment("Start") or task.start, fields.moment("Finish") or task.finish
                if contour or times != (task.start, task.finish):
                    self._report.about(
                        "Assignments with a contour or with dates of their own load the whole activity evenly",
                        task.label,
                    )


def _set_availability(crew: Crew, periods: list[Fields]) -> None:
    """Outside its periods a resource is not available."""
    changes: dict[date, float] = {}
    for period in periods:
        if (last := period.moment("AvailableTo")) and last.date() < _LATEST:
            changes.setdefault(last.date() + timedelta(days=1), 0)
        first = period.moment("AvailableFrom")
        changes[max(first.date(), _EARLIEST) if first else _EARLIEST] = max(0, period.number("AvailableUnits", 1))
    if changes:
        crew.capacity = changes.pop(_EARLIEST, 0)
        crew.changes = sorted(changes.items())
