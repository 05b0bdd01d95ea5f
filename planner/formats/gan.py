"""Reads GanttProject files. They count whole days, which here get office hours."""

import re
import textwrap
from contextlib import suppress
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element

from planner.formats.fields import Fields, field_number
from planner.formats.programmes.hours import OFFICE_HOURS, Hours, at_minute, days_from, minutes_in
from planner.formats.programmes.records import YES, Crew, Dependency, Programme, Task
from planner.formats.report import Report
from planner.model.control import current_control, watched
from planner.model.errors import PlanError
from planner.model.project import FieldValue
from planner.model.time.calendars import WEEKDAYS

_WORKING_DAY = minutes_in(OFFICE_HOURS)
_LINK_TYPES = {1: "SS", 2: "FS", 3: "FF", 4: "SF"}
_PRIORITIES = {"3": -2, "0": -1, "2": 1, "4": 2}
_YEARS_OF_HOLIDAYS = 15
"""How far past the last start a yearly holiday is repeated."""


def read_gan(root: Element, name: str, report: Report) -> Programme:
    elements: dict[Task, Element] = {}
    waiting: list[tuple[Element, Task | None]] = [(e, None) for e in reversed(root.findall("tasks/task"))]
    while waiting:
        current_control().checkpoint()
        element, parent = waiting.pop()
        elements[task := _read_task(element, parent)] = element
        waiting += [(child, task) for child in reversed(element.findall("task"))]
    starts = [task.start for task in elements if task.start]
    hours = _read_calendar(root, [start.year for start in starts] or [date.today().year])
    programme = Programme(
        root.get("name", "").strip() or name,
        hours,
        min(starts, default=None),
        list(elements),
        minutes_per_week=sum(map(minutes_in, hours.week)),
        notes=root.findtext("description", "").strip(),
    )
    by_id = {element.get("id", "").strip(): task for task, element in elements.items()}
    _read_links(programme, elements, by_id, report)
    _read_resources(programme, root, by_id)
    _read_custom_columns(root, elements)
    _read_baseline(root, by_id, hours)
    if root.find("roles/role") is not None:
        report.note("Roles are left out.")
    return programme


def _read_task(element: Element, parent: Task | None) -> Task:
    fields = Fields.of(element, f"task {element.get('id', '')}".strip())
    task = Task(
        fields["name"] or fields.where.capitalize(),
        fields.where,
        fields["id"],
        parent=parent,
        named_by_code=False,
        minutes=0 if fields.flag("meeting") else max(0, fields.integer("duration")) * _WORKING_DAY,
        start=_midnight(fields, "start"),
        start_from=_midnight(fields, "thirdDate") if fields["thirdDate-constraint"] == "1" else None,
        percent=max(0, fields.number("complete")),
        priority=_PRIORITIES.get(fields["priority"], 0),
        colour=fields["color"] if re.fullmatch("#[0-9a-fA-F]{6}", fields["color"]) else None,
        notes=textwrap.dedent(element.findtext("notes", "")).strip(),
    )
    if not fields.flag("cost-calculated", True) and (cost := fields.number("cost-manual-value")):
        task.cost = task.total_cost = cost
    return task


def _read_custom_columns(root: Element, elements: dict[Task, Element]) -> None:
    declared = (Fields.of(element, "column") for element in root.iterfind("tasks/taskproperties/taskproperty"))
    columns = {fields["id"]: fields for fields in declared if fields["type"] == "custom"}
    for task, element in elements.items():
        given = {each.get("taskproperty-id"): each.get("value", "") for each in element.iterfind("customproperty")}
        for key, column in columns.items():
            cell = Fields({"value": given.get(key, column["defaultvalue"])}, task.where)
            task.add_field(column["name"] or key, _custom_value(cell, column["valuetype"]))


def _custom_value(cell: Fields, kind: str) -> FieldValue:
    if kind == "boolean":
        return YES if cell.flag("value") else ""
    if kind in ("int", "integer", "double") and cell["value"]:
        with suppress(PlanError):
            return field_number(cell.number("value"))
    return cell["value"]


def _read_baseline(root: Element, tasks: dict[str, Task], hours: Hours) -> None:
    """The last one that was saved."""
    for saved in root.findall("previous/previous-tasks")[-1:]:
        for fields in (Fields.of(element, "baseline") for element in saved.iterfind("previous-task")):
            if (task := tasks.get(fields["id"])) and (start := _midnight(fields, "start")):
                days = 0 if fields.flag("meeting") else fields.integer("duration")
                task.baseline = start, hours.midnight_after(start, days)


def _midnight(fields: Fields, key: str) -> datetime | None:
    with suppress(ValueError):
        return datetime.strptime(fields[key], "%d/%m/%Y")  # Before version 2.
    moment = fields.moment(key)
    return moment and at_minute(moment.date(), 0)


def _read_calendar(root: Element, years: list[int]) -> Hours:
    hours = Hours("Standard")
    if (week := root.find("calendars//default-week")) is not None:
        hours.week = tuple(() if Fields.of(week, "").flag(day) else OFFICE_HOURS for day in WEEKDAYS)
    shown_only = root.find("calendars//only-show-weekends")
    if shown_only is not None and Fields.of(shown_only, "").flag("value"):
        hours.week = (OFFICE_HOURS,) * 7
    events = [Fields.of(event, "calendar") for event in root.iterfind("calendars//date")]
    for event in sorted(events, key=lambda event: bool(event["year"])):
        if event["type"] == "NEUTRAL":
            continue
        month, day = event.integer("month"), event.integer("date")
        yearly = range(min(years), max(years) + _YEARS_OF_HOLIDAYS)
        for year in [event.integer("year")] if event["year"] else yearly:
            with suppress(ValueError, OverflowError):  # 29 February comes in some years only.
                hours.days[date(year, month, day)] = OFFICE_HOURS if event["type"] == "WORKING_DAY" else ()
    return hours


def _read_links(programme: Programme, elements: dict[Task, Element], by_id: dict[str, Task], report: Report) -> None:
    pulled = set()
    for source, element in watched(elements.items(), "Reading links"):
        for fields in (Fields.of(depend, source.where) for depend in element.iterfind("depend")):
            if (target := by_id.get(fields["id"])) is None:
                report.about("Links to tasks that are not in the file are left out, from", source.label)
                continue
            if (kind := _LINK_TYPES.get(fields.integer("type", 2))) is None:
                raise fields.wrong("type", "a link type from 1 to 4")
            lag = fields.integer("difference") * _WORKING_DAY
            programme.links.append(Dependency(source, target, kind, lag, programme.hours))
            if fields["hardness"].lower() != "rubber":
                pulled.add(target)
    # Only a strong link pulls a task forward. Any other task stays where it was put, unless it is pushed.
    for task in elements:
        task.automatic = task in pulled
        task.floor = programme.start if task.automatic else task.start


def _read_resources(programme: Programme, root: Element, tasks: dict[str, Task]) -> None:
    usual = programme.hours
    crews = {}
    for element in root.iterfind("resources/resource"):
        fields = Fields.of(element, "resource")
        person = crews[fields["id"]] = Crew(fields["name"] or f"Resource {fields['id']}", 1, usual)
        person.kind = "person"
        for rate in element.iterfind("rate[@name='standard']"):
            person.rate = Fields.of(rate, fields.where).number("value") * 60 / _WORKING_DAY
    for fields in (Fields.of(element, "vacation") for element in root.iterfind("vacations/vacation")):
        crew, start, end = (crews.get(fields["resourceid"]), _midnight(fields, "start"), _midnight(fields, "end"))
        if crew and start and end:
            if crew.hours is None or crew.hours is usual:
                crew.hours = Hours(f"{crew.label}'s days", usual.week, dict(usual.days), usual)
            last = max(start, end - timedelta(days=1))  # The end is the first day back.
            crew.hours.days |= dict.fromkeys(days_from(start.date(), last.date()), ())
    for fields in (
        Fields.of(element, "allocation")
        for element in watched(root.iterfind("allocations/allocation"), "Reading resources")
    ):
        if (task := tasks.get(fields["task-id"])) and (crew := crews.get(fields["resource-id"])):
            task.demands[crew] = max(0, fields.number("load", 100)) / 100
    programme.crews = list(crews.values())
