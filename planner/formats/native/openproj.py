"""Restates as MS Project XML a .pod that has none at its end, as OpenProj and early ProjectLibre wrote them.

Such a file is a stream of Java objects, in which each task, link and resource is packed as a stream of its own.
They are only parsed, never run. What a class writes by hand follows its fields as raw bytes, laid out as below.
"""

import struct
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from io import BytesIO
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement

import javaobj.v2 as javaobj
from javaobj.v2.beans import BlockData

from planner.formats.files import ZIP_MARK
from planner.formats.mspdi import codes
from planner.formats.mspdi.custom_fields import NUMBERS, TEXTS
from planner.formats.mspdi.elements import add, decimal, duration, fill, money
from planner.formats.programmes.hours import clock
from planner.model.control import watched
from planner.model.errors import PlanError

_MINUTE, _HOUR, _DAY = 60_000, 3_600_000, 86_400_000
_CURRENT, _BASELINE = 11, 0
_SNAPSHOT = struct.Struct(">idqqqdi?i?")
_NUMBERS_AT, _TEXTS_AT = 6, 8
"""Among what a task writes by hand."""
_UNIT_SHIFT, _ELAPSED, _PERCENT = 57, 0x10, 0x0F
_PERCENT_FORMAT = 19
_LARGEST_PART = 2**24
_CONSTRAINT_DATES = {
    codes.MUST_START_ON: "windowEarlyStart",
    codes.MUST_FINISH_ON: "windowEarlyFinish",
    codes.START_NO_EARLIER_THAN: "windowEarlyStart",
    codes.START_NO_LATER_THAN: "windowLateStart",
    codes.FINISH_NO_EARLIER_THAN: "windowEarlyFinish",
    codes.FINISH_NO_LATER_THAN: "windowLateFinish",
}
_DAMAGE = (ValueError, LookupError, AttributeError, TypeError, EOFError, ArithmeticError, RecursionError, struct.error)


class _Snapshot(NamedTuple):
    """A task as it is now, or as a baseline has it."""

    number: int
    complete: float
    duration: int
    start: int
    finish: int
    fixed_cost: float
    accrual: int
    ignores_resource_calendars: bool
    kind: int
    effort_driven: bool


def xml_of_objects(data: bytes) -> Element:
    try:
        _, project = javaobj.loads(data)
        return _Translation(project).root
    except (*_DAMAGE, zipfile.BadZipFile):
        text = (
            "The file is damaged or cut off, or it is not a plan of ProjectLibre's or OpenProj's. "
            "If one of them opens it, save it there as MS Project XML, and open that."
        )
        raise PlanError.at("", text) from None


def _unpacked(holder: Any) -> Any:
    data = bytes(byte & 0xFF for byte in holder.serialized)
    if data.startswith(ZIP_MARK):
        with zipfile.ZipFile(BytesIO(data)) as archive, archive.open(archive.namelist()[0]) as part:
            data = part.read(_LARGEST_PART)
    return javaobj.loads(data)


def _field(holder: Any, name: str) -> Any:
    """Of the most derived class that has one by this name."""
    return [value for fields in holder.field_data.values() for key, value in fields.items() if key.name == name][-1]


def _by_hand(holder: Any) -> list[Any]:
    return [item for items in holder.annotations.values() for item in items]


def _last_bytes(holder: Any) -> bytes:
    items, data = _by_hand(holder), b""
    while items and isinstance(items[-1], BlockData):
        data = items.pop().data + data
    return data


def _moment(milliseconds: int) -> datetime | None:
    """The wall clock is kept as if it were UTC."""
    return datetime(1970, 1, 1) + timedelta(milliseconds=milliseconds) if milliseconds > _DAY else None


def _length(encoded: int) -> tuple[float, int]:
    """Minutes or a percentage, and its MS Project format. The top bits have the unit."""
    unit, amount = divmod(abs(encoded), 1 << _UNIT_SHIFT)
    is_elapsed = bool(unit & _ELAPSED)
    if unit & _PERCENT == _PERCENT:
        return 100 * struct.unpack(">f", (amount & 0xFFFFFFFF).to_bytes(4))[0], _PERCENT_FORMAT + is_elapsed
    return amount / _MINUTE * (-1 if encoded < 0 else 1), codes.DAYS + is_elapsed


class _Translation:
    def __init__(self, data: Any) -> None:
        project = _unpacked(data)
        self.root = fill(Element("Project"), Title=_field(data, "name"), StartDate=_moment(project.start))
        self._calendars, self._tasks, self._resources, self._assignments = (
            SubElement(self.root, tag) for tag in ("Calendars", "Tasks", "Resources", "Assignments")
        )
        fill(self.root, CalendarUID=self._calendar(project.workCalendar))
        for resource in data.resources or ():
            self._add_resource(_field(resource, "uniqueId"), resource.enterpriseResource)
        for task, level in watched(list(_in_outline_order(data.tasks or ())), "Reading tasks"):
            self._add_task(task, level)

    def _calendar(self, calendar: Any) -> int:
        """Each holds only how it differs from its base, and one without a base from the office week."""
        if calendar is None:
            return -1
        base = self._calendar(calendar.baseCalendar)
        uid, own = len(self._calendars) + 1, calendar.differences
        days = [(number, day) for number, day in enumerate(own.week.workDay, 1) if day is not None]
        exceptions = [day for day in _by_hand(own.dayExceptions) if hasattr(day, "workingHours")]
        if not (days or exceptions) and (base != -1 or uid > 1):
            return base
        element = add(self._calendars, "Calendar", UID=uid, Name=calendar.serializedName, BaseCalendarUID=base)
        week = SubElement(element, "WeekDays")
        for number, day in days:
            _add_hours(add(week, "WeekDay", DayType=number), day)
        for day in exceptions:
            if first := _moment(day.start):
                _add_hours(add(week, "WeekDay", DayType=0, FromDate=first, ToDate=_moment(day.end) or first), day)
        return uid

    def _add_resource(self, uid: int, data: Any) -> None:
        resource = _unpacked(data)
        is_material = resource.resourceType == codes.MATERIAL_RESOURCE
        element = add(
            self._resources,
            "Resource",
            UID=uid,
            ID=len(self._resources) + 1,
            Name=_field(data, "name"),
            Type=codes.MATERIAL_RESOURCE if is_material else codes.WORK_RESOURCE,
            MaterialLabel=resource.materialLabel,
            MaxUnits=resource.maximumUnits,
            CalendarUID=self._calendar(resource.workCalendar),
            Notes=resource.notes,
        )
        rates = SubElement(element, "Rates")
        for rate in _by_hand(resource)[2][0] or ():
            price = struct.unpack_from(">d", _last_bytes(rate))[0] * (1 if is_material else _HOUR)
            since = _moment(rate.start)
            add(rates, "Rate", RatesFrom=since, StandardRate=decimal(price), CostPerUse=money(rate.costPerUse))

    def _add_task(self, data: Any, level: int) -> None:
        task, uid = _unpacked(data), _field(data, "uniqueId")
        snapshots = {each.number: each for each in map(_Snapshot._make, _SNAPSHOT.iter_unpack(_last_bytes(task)[4:]))}
        now, shares = snapshots[_CURRENT], []
        for assignment in (each for each in data.assignments or () if each.snapshotId == _CURRENT):
            detail = _unpacked(assignment).detail
            shares.append(detail.percentComplete)
            units = struct.unpack_from(">d", _by_hand(detail)[0].data)[0]
            add(self._assignments, "Assignment", TaskUID=uid, ResourceUID=_field(assignment, "uniqueId"), Units=units)
        minutes, unit = _length(now.duration)
        date = _CONSTRAINT_DATES.get(task.constraintType)
        element = add(
            self._tasks,
            "Task",
            UID=uid,
            ID=len(self._tasks) + 1,
            Name=_field(data, "name"),
            OutlineLevel=level,
            Type=now.kind,
            EffortDriven=now.effort_driven,
            Priority=task.priority,
            Start=_moment(now.start),
            Finish=_moment(now.finish),
            Duration=duration(max(0, minutes)),
            DurationFormat=unit,
            FixedCost=money(now.fixed_cost),
            PercentComplete=round(100 * (sum(shares) / len(shares) if shares else now.complete)),
            ConstraintType=task.constraintType,
            ConstraintDate=_moment(getattr(task, date)) if date else None,
            CalendarUID=self._calendar(task.workCalendar),
            IgnoreResourceCalendar=now.ignores_resource_calendars,
            Deadline=_moment(task.deadline),
            Notes=task.notes,
        )
        if saved := snapshots.get(_BASELINE):
            add(element, "Baseline", Start=_moment(saved.start), Finish=_moment(saved.finish))
        for at, places in ((_NUMBERS_AT, NUMBERS), (_TEXTS_AT, TEXTS)):
            for place, value in zip(places, _by_hand(task)[at] or (), strict=False):
                if value:
                    add(element, "ExtendedAttribute", FieldID=place, Value=value)
        for entry in data.predecessors or ():
            link = _unpacked(entry)
            lag, unit = _length(link.lag)
            lag = round(lag if codes.is_percentage(unit) else 10 * lag)
            fields = {"Type": link.dependencyType, "LinkLag": lag, "LagFormat": unit}
            add(element, "PredecessorLink", PredecessorUID=entry.predecessorId, **fields)


def _add_hours(element: Element, day: Any) -> None:
    periods = [each for each in (day.workingHours.workRange if day.workingHours else ()) if each is not None]
    times = add(fill(element, DayWorking=bool(periods)), "WorkingTimes")
    for each in periods:
        add(
            times, "WorkingTime", FromTime=clock(each.start % _DAY // _MINUTE), ToTime=clock(each.end % _DAY // _MINUTE)
        )


def _in_outline_order(tasks: Any) -> Iterator[tuple[Any, int]]:
    """Each with its level."""
    below: dict[int | None, list[Any]] = {}
    for task in sorted(tasks, key=lambda task: -task.childPosition):
        below.setdefault(task.parentTask and _field(task.parentTask, "uniqueId"), []).append(task)
    waiting = [(task, 1) for task in below.pop(None, ())]
    while waiting:
        task, level = waiting.pop()
        yield task, level
        waiting += [(child, level + 1) for child in below.pop(_field(task, "uniqueId"), ())]
