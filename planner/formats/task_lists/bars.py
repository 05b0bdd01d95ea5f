"""Reads the dates of a Gantt chart that was drawn by hand, from the cells that are coloured or ticked."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

from planner.formats.tables.cells import Row
from planner.formats.tables.contents import Content
from planner.formats.tables.headers import Table
from planner.formats.tables.periods import weekday_before, weekday_from
from planner.formats.tables.scales import Days
from planner.formats.task_lists.fields import TASK_LIST
from planner.model.control import watched

BAR_HEADERS = ["Bar start", "Bar end"]
_NO_MARK = ("", "0", "-", ".", "no")
_SHADED = 0.8


def with_bars(table: Table, start: date) -> Table:
    """With two more columns, for the first and last day of each row's bar, unless the table lists its starts."""
    if table.scale is None or _lists_starts(table):
        return table
    days = table.scale.days(start)
    shading = _shading(table.rows, list(days))
    width = max(len(table.headers), table.scale.columns.stop)
    rows = []
    for row in watched(table.rows, "Reading bars"):
        dates = ["", ""]
        if marked := _marked(row, list(days), shading):
            dates = _dates(days[marked[0]], days[marked[-1]])
        rows.append(replace(row, cells=[*row.cells, *[""] * (width - len(row.cells)), *dates]))
    if not any(row.cells[-1] for row in rows):
        return table
    return replace(table, rows=rows, headers=[*table.headers, *[""] * (width - len(table.headers)), *BAR_HEADERS])


def _lists_starts(table: Table) -> bool:
    contents = {column: Content(row[column] for row in table.rows) for column in table.columns}
    dated = [column for column, content in contents.items() if content.share("date", "range") > 0.5]
    return len(dated) > 1 or any(
        meaning.field == "start" and TASK_LIST.fields["start"].fit(content) > 0.5
        for column, content in contents.items()
        for meaning in TASK_LIST.meanings(table.headers[column])
    )


def _shading(rows: list[Row], columns: list[int]) -> set[tuple[int, str]]:
    """The colours that are background in each column: that of the whole chart, or of a weekend."""
    counts = Counter((column, row.fills[column]) for row in rows for column in columns if column in row.fills)
    shading = {pair for pair, count in counts.items() if count >= _SHADED * len(rows) and len(rows) > 3}
    totals = Counter(colour for _, colour in counts.elements())
    for colour in totals if len(totals) > 1 and len(rows) > 3 else ():
        # A colour that only ever runs down most of a column marks days off.
        if all(count >= 0.6 * len(rows) for (_, each), count in counts.items() if each == colour):
            shading |= {(column, colour) for column in columns}
    for colour, count in totals.most_common(1):
        if count > 0.6 * len(rows) * len(columns) and len(totals) > 1:
            shading |= {(column, colour) for column in columns}
    return shading


def _marked(row: Row, columns: list[int], shading: set[tuple[int, str]]) -> list[int]:
    coloured = {at: row.fills[at] for at in columns if at in row.fills and (at, row.fills[at]) not in shading}
    band = row.fills.get(columns[0] - 1)
    if band and (band == coloured.get(columns[0]) == coloured.get(columns[-1])):
        # A stripe that runs on from the name is the row's background.
        coloured = {at: colour for at, colour in coloured.items() if colour != band}
    written = [at for at in columns if row.spread(at) not in _NO_MARK and row.merged.get(at, (0, at))[1] >= columns[0]]
    return sorted({*coloured, *written})


def _dates(first: Days, last: Days) -> list[str]:
    """A column of several days is worked on its weekdays."""
    opens, closes = first[0], last[1] - timedelta(days=1)
    if (first[1] - first[0]).days > 2:
        opens, closes = weekday_from(opens), weekday_before(last[1])
    return [opens.isoformat(), max(opens, closes).isoformat()]
