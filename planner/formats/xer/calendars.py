"""Reads P6 calendars, which are nested records of the form (0||name(key|value|...)(children))."""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta

from planner.formats.fields import Fields
from planner.formats.programmes.hours import OFFICE_WEEK, Hours, shifts_of, week_of
from planner.formats.report import Report
from planner.model.time.slots import Run

_DAY_ZERO = date(1899, 12, 30)
_TOKEN = re.compile(r"\(\d+\|\|([^()]*)\(([^()]*)\)|[()]")
_TIME = re.compile(r"(\d\d?):(\d\d)(?::\d\d)?([AP]M)?", re.IGNORECASE)


@dataclass
class _Record:
    name: str
    values: dict[str, str] = field(default_factory=dict)
    children: list["_Record"] = field(default_factory=list)


def read_calendars(rows: list[Fields], report: Report) -> dict[str, Hours]:
    """By id. A derived calendar shares the holidays of its base, unless it says otherwise for that day."""
    calendars: dict[str, Hours] = {}
    for row in sorted(rows, key=lambda row: bool(row["base_clndr_id"])):
        base = calendars.get(row["base_clndr_id"])
        label = row["clndr_name"] or f"Calendar {row['clndr_id']}"
        hours = Hours(label, base.week if base else OFFICE_WEEK, dict(base.days) if base else {}, base)
        records = _records(row["clndr_data"])
        if days := records.get("DaysOfWeek"):
            periods = {day.name: _periods(day, row) for day in days}
            hours.week = week_of([periods.get(number, []) for number in "2345671"])
        elif base is None:
            report.about("Calendars with no hours in the file get Monday to Friday, 08:00 to 17:00", label)
        for exception in records.get("Exceptions", ()):
            if not re.fullmatch(r"\d{1,6}", number := exception.values.get("d", "")):
                report.about("Exceptions without a date are left out of the calendars", label)
                continue
            hours.days[_DAY_ZERO + timedelta(days=int(number))] = shifts_of(_periods(exception, row))
        calendars[row["clndr_id"]] = hours
    return calendars


def _records(text: str) -> dict[str, list[_Record]]:
    """The children of each record, by its name."""
    found: dict[str, list[_Record]] = {}
    path = [_Record("")]
    for token in _TOKEN.finditer(re.sub(r"[\s\x7f]", "", text)):
        if token[0] == "(":
            path.append(path[-1])
        elif token[0] != ")":
            cells = token[2].split("|")
            record = _Record(token[1], dict(zip(cells[::2], cells[1::2], strict=False)))
            found[record.name] = record.children
            path[-1].children.append(record)
            path.append(record)
        elif len(path) > 1:
            path.pop()
    return found


def _periods(day: _Record, row: Fields) -> list[Run]:
    shifts = (shift.values for shift in day.children)
    return [(_minute(s["s"], row), _minute(s["f"], row)) for s in shifts if s.get("s") and s.get("f")]


def _minute(text: str, row: Fields) -> int:
    if not (time := _TIME.fullmatch(text)):
        raise row.wrong("clndr_data", f"a calendar: '{text}' is no time of day")
    hour = int(time[1]) % 12 + 12 * (time[3].upper() == "PM") if time[3] else int(time[1])
    return hour * 60 + int(time[2])
