"""Completes what is less than a date: the number of a day or week, a month alone, or a day without a year."""

import re
from dataclasses import replace
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from planner.formats.report import Report
from planner.formats.tables import words
from planner.formats.tables.columns import Layout
from planner.formats.tables.dates import spelling_of
from planner.formats.tables.numbers import unit_in_header
from planner.model.control import watched

_FIELDS = ("start", "finish", "due")
_HALF_A_YEAR = timedelta(days=183)


def with_full_dates(layout: Layout, start: date, report: Report) -> Layout:
    """`start` is the day from which numbers count, and gives the year where none is written."""
    cells = {field: dict.fromkeys(c for c in layout.cells(field) if not words.is_blank(c)) for field in _FIELDS}
    written = [cell for found in cells.values() for cell in found]
    if cells["start"] and all(re.fullmatch(r"\d{1,3}", cell) for cell in written):
        full = _counted(layout, start, report)
    else:
        full = {(field, cell): day for field in _FIELDS for cell in cells[field] if (day := _month(cell, field))}
        full |= _yearless([(field, cell) for field in _FIELDS for cell in cells[field]], start, report)
    if not full:
        return layout
    fields = {layout.columns[field]: field for field in _FIELDS if field in layout.columns}
    rows = [
        replace(
            row, cells=[str(full.get((fields.get(at, ""), row[at]), "")) or cell for at, cell in enumerate(row.cells)]
        )
        for row in watched(layout.rows, "Reading dates")
    ]
    return replace(layout, rows=rows)


def _counted(layout: Layout, start: date, report: Report) -> dict[tuple[str, str], date]:
    """Counting from 0, an end is a point in time. Counting from 1, it is the last period worked."""
    unit = unit_in_header(layout.header("start")) or unit_in_header(layout.header("duration")) or "day"
    if unit not in ("day", "week", "month"):
        return {}
    base = min(1, *(int(cell) for cell in layout.cells("start") if cell.isdecimal()))
    report.note(f"Starts are numbers of {unit}s, and {unit} {base} is put on {start}. For another day, use --start.")

    def opening(count: int) -> date:
        if unit == "month":
            return _months_on(start, count)
        weeks, days = (count, 0) if unit == "week" else divmod(count + min(start.weekday(), 5), 5)
        return start + timedelta(weeks=weeks, days=0 if unit == "week" else days - start.weekday())

    return {
        (field, cell): _weekday_from(opening(int(cell) - base))
        if field == "start"
        else _weekday_before(opening(int(cell)))
        for field in _FIELDS
        for cell in layout.cells(field)
        if cell.isdecimal()
    }


def _month(cell: str, field: str) -> date | None:
    """Work starts on the first weekday of "2024-03" or "Mar 2024", and finishes on the last."""
    if numbered := re.fullmatch(r"(\d{4})[-/](\d\d?)|(\d\d?)[-/](\d{4})", cell):
        cell = f"{numbered[1] or numbered[4]}-{numbered[2] or numbered[3]}-1"
    elif re.fullmatch(r"[^\W\d]+\W+\d{4}", cell):
        cell = f"1 {cell}"
    else:
        return None
    if (spelling := spelling_of(cell)) is None:
        return None
    first = spelling.readings["ymd"].date()
    return _weekday_from(first) if field == "start" else _weekday_before(_months_on(first, 1))


def _yearless(cells: list[tuple[str, str]], start: date, report: Report) -> dict[tuple[str, str], date]:
    """Dates that lie far before the list's first one belong to the next year."""
    days = {
        (field, cell): spelling.readings["ymd"].date()
        for field, cell in cells
        if re.fullmatch(r"\D*\d\d?\D*", cell) and (spelling := spelling_of(f"{cell} {start.year}"))
    }
    if not days:
        return {}
    first = next(iter(days.values()))
    report.note(f"Dates without a year are put in {start.year}, or the year after. For another year, use --start.")
    return {key: _months_on(day, 12 * (day < first - _HALF_A_YEAR)) for key, day in days.items()}


def _months_on(day: date, count: int) -> date:
    later: date = day + relativedelta(months=count)
    return later


def _weekday_from(day: date) -> date:
    return day + timedelta(days=7 - day.weekday() if day.weekday() > 4 else 0)


def _weekday_before(day: date) -> date:
    before = day - timedelta(days=1)
    return before - timedelta(days=max(0, before.weekday() - 4))
