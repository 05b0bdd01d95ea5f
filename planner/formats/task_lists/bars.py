"""Reads the dates of a Gantt chart that was drawn by hand, from the cells that are coloured or ticked."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from planner.formats.tables.cells import Row
from planner.formats.tables.contents import Content, kind_of
from planner.formats.tables.headers import Table
from planner.formats.tables.periods import weekday_before, weekday_from
from planner.formats.tables.scales import Days
from planner.formats.task_lists.fields import TASK_LIST
from planner.model.control import watched

BAR_HEADERS = ["Bar start", "Bar end", "Bar gaps"]
_BAR_TEXT = "Bar text"
_NO_MARK = ("", "0", "-", ".", "no")
_SHADED = 0.8
_FEWEST_ROWS = 4


class Shading(NamedTuple):
    """`colours` are background anywhere. `solid` has each column that one colour fills, though bars have it too."""

    colours: set[str]
    solid: set[tuple[int, str]]


def with_bars(table: Table, start: date) -> Table:
    """With columns for the first day, last day and gaps of each row's bar, unless the table lists its starts."""
    if table.scale is None or _lists_starts(table):
        return table
    days = table.scale.days(start)
    shading = _shading(table.rows, list(days))
    width = max(len(table.headers), table.scale.columns.stop)
    headers = [*table.headers, *[""] * (width - len(table.headers))]
    if _is_timetable(table.rows, list(days), shading):
        rows = [each for row in watched(table.rows, "Reading bars") for each in _entries(row, days, width)]
        return replace(table, rows=rows, headers=[*headers, _BAR_TEXT, *BAR_HEADERS[:2]])
    rows = []
    for row in watched(table.rows, "Reading bars"):
        dates = ["", "", ""]
        if marked := _marked(row, list(days), shading):
            dates = [*_dates(days[marked[0]], days[marked[-1]]), _gaps(marked, days, shading)]
        rows.append(replace(row, cells=[*row.cells, *[""] * (width - len(row.cells)), *dates]))
    if not any(row.cells[-2] for row in rows):
        return table
    added = BAR_HEADERS
    if not any(row.cells[-1] for row in rows):
        added, rows = added[:-1], [replace(row, cells=row.cells[:-1]) for row in rows]
    return replace(table, rows=rows, headers=[*headers, *added])


def _is_timetable(rows: list[Row], columns: list[int], shading: Shading) -> bool:
    """Whether the tasks are written under the scale, several to a row, where a chart has bars."""
    full = 0
    for row in rows:
        texts = {row[at] for at in columns if len(row[at]) > 6 and kind_of(row[at]) == "text"}
        full += len(texts) > 2 and all(map(row.spread, _marked(row, columns, shading)))
    return 2 * full > len(rows)


def _entries(row: Row, days: dict[int, Days], width: int) -> list[Row]:
    """A row for each text of a timetable's row. The same text in neighbouring cells is one task."""
    entries, cells = [], [*row.cells, *[""] * (width - len(row.cells))]
    for text, run in groupby(days, row.spread):
        if text not in _NO_MARK:
            first, *others = run
            dates = _dates(days[first], days[max(others, default=first)])
            entries.append(Row(row.where, row.number, [*cells, text, *dates]))
    return entries


def _lists_starts(table: Table) -> bool:
    contents = {column: Content(row[column] for row in table.rows) for column in table.columns}
    dated = [column for column, content in contents.items() if content.share("date", "range") > 0.5]
    return len(dated) > 1 or any(
        meaning.field == "start" and TASK_LIST.fields["start"].fit(content) > 0.5
        for column, content in contents.items()
        for meaning in TASK_LIST.meanings(table.headers[column])
    )


def _shading(rows: list[Row], columns: list[int]) -> Shading:
    """The colours of the chart's background and of days off. They run down columns, where bars run along rows."""
    rows = [row for row in rows if not row.fills.keys().isdisjoint(columns)]
    if len(rows) < _FEWEST_ROWS:
        return Shading(set(), set())
    cells, downwards, solid = Counter[str](), Counter[str](), set()
    for column in columns:
        counts = Counter(row.fills.get(column, "") for row in rows)
        bare = counts.pop("", 0)
        cells.update(counts)
        for colour, count in counts.most_common(1):
            # Bars may be drawn over it, but they leave no holes.
            if count >= _SHADED * (count + bare) and 2 * count >= len(rows):
                downwards[colour] += count
            if count >= _SHADED * len(rows):
                solid.add((column, colour))
    return Shading({colour for colour, count in downwards.items() if count >= 0.6 * cells[colour]}, solid)


def _marked(row: Row, columns: list[int], shading: Shading) -> list[int]:
    coloured = {at: row.fills[at] for at in columns if at in row.fills and row.fills[at] not in shading.colours}
    coloured = {at: colour for at, colour in coloured.items() if (at, colour) not in shading.solid}
    band = coloured.get(columns[0])
    if band and band == coloured.get(columns[-1]):
        # A stripe is the row's background if it runs on from the name, or has a bar drawn over it.
        drawn_over = len(coloured) == len(columns) and len(set(coloured.values())) > 1
        if band == row.fills.get(columns[0] - 1) or drawn_over:
            coloured = {at: colour for at, colour in coloured.items() if colour != band}
    written = [at for at in columns if row.spread(at) not in _NO_MARK and row.merged.get(at, (0, at))[1] >= columns[0]]
    return sorted({*coloured, *written})


def _gaps(marked: list[int], days: dict[int, Days], shading: Shading) -> str:
    """Those that take in a weekday."""
    hidden = {column for column, _ in shading.solid}
    apart = [(left, right) for left, right in pairwise(marked) if not hidden.issuperset(range(left + 1, right))]
    gaps = [(days[left][1], days[right][0]) for left, right in apart]
    return "; ".join(f"{first} to {end - timedelta(days=1)}" for first, end in gaps if weekday_from(first) < end)


def _dates(first: Days, last: Days) -> list[str]:
    """A column of several days is worked on its weekdays."""
    opens, closes = first[0], last[1] - timedelta(days=1)
    if (first[1] - first[0]).days > 2:
        opens, closes = weekday_from(opens), weekday_before(last[1])
    return [opens.isoformat(), max(opens, closes).isoformat()]
