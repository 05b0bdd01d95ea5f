"""Turns a list's ranges of dates, numbered days and weeks, months, and days without a year into full dates."""

import re
from datetime import date, timedelta

from planner.formats.report import Report
from planner.formats.tables import words
from planner.formats.tables.columns import Layout
from planner.formats.tables.dates import possible_orders, spelling_of
from planner.formats.tables.headers import Table
from planner.formats.tables.numbers import unit_in_header
from planner.formats.tables.periods import (
    Numbered,
    bounds,
    is_day,
    month_of,
    months_on,
    numbered,
    settled_unit,
    split_range,
    weekday_before,
    weekday_from,
    with_year,
    year_in,
)
from planner.formats.task_lists.bars import BAR_HEADERS
from planner.formats.task_lists.fields import is_clock, is_time
from planner.model.time.timeline import read_moment

DATE_FIELDS = ("start", "finish", "due")
_HALF_A_YEAR = timedelta(days=183)

DateCells = dict[str, list[str]]
"""For each of the fields, the text of each row."""


def first_day(table: Table, given: str | None) -> date:
    """The day from which numbers count: the user's, or one in the sheet's titles or time scale, or today."""
    if given:
        return read_moment(given).date()
    today = date.today()
    if table.scale and table.scale.dated and (days := table.scale.days(today)):
        return min(days.values())[0]
    cells = [row[column] for row in table.above for column in row.filled()]
    found = (spelling_of(cell) for cell in cells if is_day(cell))
    return min((each.readings["ymd"].date() for each in found if each and each.certain), default=today)


def needs_first_day(layout: Layout) -> bool:
    """Whether its dates depend on `first_day`."""
    if layout.table.scale and layout.header("start") in BAR_HEADERS:
        return not layout.table.scale.dated
    cells = [cell for cell in layout.cells("start") if not words.is_blank(cell)]
    return not cells or any(
        not spelling_of(cell) and not year_in(cell) and (is_time(cell) or is_clock(cell)) for cell in cells
    )


def full_dates(layout: Layout, given: str | None, report: Report) -> DateCells:
    """What is no date at all stays as it is."""
    cells = {field: ["" if words.is_blank(cell) else cell for cell in layout.cells(field)] for field in DATE_FIELDS}
    _date_the_clocks(layout, cells, given, report)
    counted = all(re.fullmatch(r"\d{1,3}( ?[-–] ?\d{1,3})?", cell) for cell in cells["start"] if cell)
    open_ended = not (layout.has("finish") or layout.has("duration") or layout.has("work"))
    for row, cell in enumerate(cells["start"]):
        ends = re.split(" ?[-–] ?", cell) if counted else split_range(cell) or [cell]
        if len(ends) > 1 or (open_ended and not spelling_of(cell) and not is_day(cell) and _is_period(cell)):
            cells["start"][row], cells["finish"][row] = ends[0], cells["finish"][row] or ends[-1]
    written = list(dict.fromkeys(cell for found in cells.values() for cell in found if cell))
    partial = [cell for cell in written if not spelling_of(cell)]
    if not partial:
        return cells
    start = first_day(layout.table, given)
    known = [each.readings["ymd"].date() for each in map(spelling_of, written) if each and each.certain]
    if known and not given:
        start = min(known)
    year = start.year if given or known else _year(layout, written) or start.year
    periods = _months(partial, year, report) | _numbered(
        layout, partial, counted and any(cells["start"]), start, report
    )
    days = _yearless([cell for cell in partial if cell not in periods], year, report)
    firsts = days | {cell: str(weekday_from(first)) for cell, (first, _) in periods.items()}
    lasts = days | {cell: str(weekday_before(end)) for cell, (_, end) in periods.items()}
    if counted and "0" in cells["start"] and not open_ended:
        # Counting from 0, an end is a point in time, and not the last period worked.
        lasts |= {cell: str(weekday_before(first)) for cell, (first, _) in periods.items() if cell.isdecimal()}
    return {
        field: [(firsts if field == "start" else lasts).get(cell, cell) for cell in found]
        for field, found in cells.items()
    }


def _date_the_clocks(layout: Layout, cells: DateCells, given: str | None, report: Report) -> None:
    """A time of day alone is on the date in another column, which may be written once for several rows."""
    if not any(map(is_clock, cells["start"])):
        return
    column = next((at for at in layout.unused() if layout.content(at).share("date") > 0.5), None)
    day = str(first_day(layout.table, given))
    if column is None:
        report.advise(f"The list has only times of day, which are put on {day}.", "For another day, use --start.")
    else:
        report.note(f"Times of day are put on the dates in the column '{layout.table.title(column)}'.")
    for at, row in enumerate(layout.rows):
        day = row[column] or day
        for found in cells.values():
            if is_clock(found[at]):
                found[at] = f"{day} {found[at]}"


def _is_period(cell: str) -> bool:
    return bool(numbered(cell) or month_of(cell, 2000))


def _year(layout: Layout, written: list[str]) -> int | None:
    titles = [cell for row in layout.table.above for cell in row.cells]
    return next(filter(None, map(year_in, (*written, *layout.table.headers, *titles, layout.table.sheet.name))), None)


def _numbered(
    layout: Layout, cells: list[str], bare: bool, start: date, report: Report
) -> dict[str, tuple[date, date]]:
    usual = unit_in_header(layout.header("start")) or unit_in_header(layout.header("duration")) or "day"
    if words.folded(layout.header("start")) in words.CALENDAR_WEEKS:
        usual = "calendar week"
    places = {cell: place for cell in cells if (place := numbered(cell)) and (place.unit or bare)}
    if not places or usual in ("second", "minute", "hour"):
        return {}
    first = min(1, *(place.number for place in places.values()))
    unit = next(iter(places.values())).unit or usual
    if settled_unit(unit, sorted(place.number for place in places.values())) != unit:
        unit = "calendar week"
        places = {cell: Numbered(unit, place.number) for cell, place in places.items()}
    if unit == "calendar week":
        report.advise(f"Dates are weeks of the year {start.year}.", "For another year, use --start.")
    else:
        report.advise(
            f"Dates are numbers of {unit}s, and {unit} {first} is put on {start}.", "For another day, use --start."
        )
    return {cell: bounds(Numbered(place.unit or usual, place.number), first, start) for cell, place in places.items()}


def _months(cells: list[str], year: int, report: Report) -> dict[str, tuple[date, date]]:
    months = {cell: month for cell in cells if (month := month_of(cell, year))}
    bare = {cell: first for cell, (first, _) in months.items() if not year_in(cell)}
    firsts = {cell: first for cell, (first, _) in months.items()} | _rolled_over(bare, year, report)
    return {cell: (firsts[cell], months_on(firsts[cell], count)) for cell, (_, count) in months.items()}


def _yearless(cells: list[str], year: int, report: Report) -> dict[str, str]:
    """If the order of day and month is in doubt, they keep their spelling, and the list as a whole settles it."""
    texts = {cell: text for cell in cells if (text := with_year(cell, year))}
    spellings = {cell: spelling for cell, text in texts.items() if (spelling := spelling_of(text))}
    orders = possible_orders(list(spellings.values()))
    order = orders[0] if orders else ""
    days = {cell: spelling.readings[order].date() for cell, spelling in spellings.items() if order}
    days = _rolled_over(days, year, report)
    return {cell: str(day) for cell, day in days.items()} if len(orders) == 1 else texts


def _rolled_over(days: dict[str, date], year: int, report: Report) -> dict[str, date]:
    """Dates that lie far before the list's first one belong to the next year."""
    if not days:
        return {}
    first = next(iter(days.values()))
    report.advise(f"Dates without a year are put in {year}, or the year after.", "For another year, use --start.")
    return {cell: months_on(day, 12 * (day < first - _HALF_A_YEAR)) for cell, day in days.items()}
