"""Finds a time scale across the top of a sheet, as a Gantt chart has, and the days that its columns stand for."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby, pairwise
from statistics import median_low

from planner.formats.tables import words
from planner.formats.tables.cells import Row
from planner.formats.tables.dates import possible_orders, spelling_of
from planner.formats.tables.numbers import is_unit, unit_in_header
from planner.formats.tables.periods import (
    Numbered,
    bounds,
    is_day,
    month_of,
    months_on,
    numbered,
    settled_unit,
    split_range,
    with_year,
    year_in,
)

_SEARCH_ROWS = 30
_NEARBY_ROWS = 3
_WEEK_OF = re.compile(
    r"^(?:week|wk|w/?c|semana|semaine|woche)\.?\s+(?:(?:of|del|du|ab)\s+|\d\d?\s+(?=\d))?(?=\S+[ ./-]\w)", re.I
)
_FEWEST_LABELS = {"dates": 4, "periods": 3, "months": 2, "numbers": 5}
"""The kinds of label, with the one that says most first."""

Days = tuple[date, date]
"""The first day, and the day after the last."""


@dataclass(frozen=True)
class _Labels:
    row: Row
    kind: str
    columns: list[int]

    @property
    def texts(self) -> list[str]:
        return [self.row[column] for column in self.columns]

    def spans(self) -> list[range]:
        """A label stands for the columns up to the next one."""
        last = self.columns[-1]
        merged = [column for column, (_, left) in self.row.merged.items() if left == last]
        end = max(merged) + 1 if merged else last + median_low(b - a for a, b in pairwise(self.columns))
        return [range(a, b) for a, b in pairwise([*self.columns, end])]


@dataclass(frozen=True)
class Scale:
    """It may have several rows, such as months over days."""

    tiers: list[_Labels]
    caption: str
    """The words round it, which may name the unit of bare numbers, or the year."""

    @property
    def columns(self) -> range:
        return range(min(tier.columns[0] for tier in self.tiers), max(tier.spans()[-1].stop for tier in self.tiers))

    @property
    def numbers(self) -> range:
        """Of its rows."""
        return range(self.tiers[0].row.number, self.tiers[-1].row.number + 1)

    @property
    def dated(self) -> bool:
        """Whether it says by itself when it starts."""
        return any(tier.kind == "dates" and spelling_of(tier.texts[0]) for tier in self.tiers)

    def days(self, start: date) -> dict[int, Days]:
        """For each column. `start` is the day from which numbers count, and gives the year where none is written."""
        tiers = {tier.kind: tier for tier in sorted(self.tiers, key=lambda tier: len(tier.columns))}
        year = year_in(self.caption) or start.year
        if "dates" in tiers:
            return _shared_out(tiers["dates"].spans(), _from_dates(tiers["dates"].texts, year))
        counted = tiers.get("periods") or tiers.get("numbers")
        if "months" in tiers:
            months = _shared_out(tiers["months"].spans(), _from_months(tiers["months"].texts, year))
            if "numbers" in tiers and (days := _days_of_months(tiers["numbers"], tiers["months"], year)):
                return days
            return months
        assert counted is not None
        places = [place for text in counted.texts if (place := _place(text))]
        numbers = [place.number for place in places]
        unit = places[0].unit or self._unit() or ("week" if max(numbers) <= 4 else "day")
        unit = settled_unit(unit, numbers)
        if unit != "calendar week" and numbers != sorted(numbers):
            numbers = list(range(1, len(numbers) + 1))
        spans = [bounds(Numbered(unit, number), numbers[0], start) for number in numbers]
        for at in range(1, len(spans)):
            if spans[at][0] < spans[at - 1][1]:  # The weeks of a new year.
                spans[at] = spans[at - 1][1], spans[at - 1][1] + timedelta(weeks=1)
        return _shared_out(counted.spans(), spans)

    def _unit(self) -> str | None:
        if any(map(_names_calendar_weeks, self.caption.split())):
            return "calendar week"
        units = (unit_in_header(word) for word in self.caption.split() if len(word) > 2 or not word.isascii())
        return next((unit for unit in units if unit in ("day", "week", "month")), None)


def find_scale(rows: list[Row]) -> Scale | None:
    top = rows[:_SEARCH_ROWS]
    found = [labels for row in top for labels in _labels_in(row) if _stands_alone(labels, top)]
    if not found:
        return None
    tiers = [each for each in found if each.row.number <= found[0].row.number + _NEARBY_ROWS]
    left = min(tier.columns[0] for tier in tiers)
    near = [row for row in top if tiers[0].row.number - 2 <= row.number <= tiers[-1].row.number]
    cells = [cell for row in near for cell in row.cells[left:]]
    cells += [cell for tier in tiers for cell in tier.row.cells[:left] if is_unit(cell) or _names_calendar_weeks(cell)]
    cells += [cell for row in top if row.number < tiers[0].row.number for cell in row.cells if year_in(cell)]
    return Scale(tiers, " ".join(cells))


def _names_calendar_weeks(word: str) -> bool:
    return words.folded(word) in words.CALENDAR_WEEKS


def _first_day(cell: str) -> str:
    """Of a range, or of "Week of 4 March"."""
    text = _WEEK_OF.sub("", cell)
    return (split_range(text) or (text,))[0]


def _place(cell: str) -> Numbered | None:
    """In a scale, "3W" is the third week, and no amount."""
    return numbered(re.sub(r"^(\d+) ?([^\W\d]{1,2})$", r"\2\1", cell)) or numbered(cell)


_IS_LABEL: dict[str, Callable[[str], object]] = {
    "dates": lambda cell: is_day(_first_day(cell)) and not month_of(cell, 2000),
    "periods": lambda cell: (place := _place(cell)) and place.unit,
    "months": lambda cell: month_of(cell, 2000),
    "numbers": lambda cell: cell.isdecimal() and len(cell) < 4,
}


def _labels_in(row: Row) -> Iterator[_Labels]:
    for kind, is_label in _IS_LABEL.items():
        labelled = {column: bool(is_label(row[column])) for column in row.filled()}
        runs = [list(run) for alike, run in groupby(labelled, labelled.get) if alike]
        columns = [column for column in max(runs, key=len, default=[]) if column and not row.continues(column)]
        # A start date in the title may stand before the scale.
        while len(columns) > 2 and columns[1] - columns[0] > 2 * max(b - a for a, b in pairwise(columns[1:])):
            del columns[0]
        labels = _Labels(row, kind, columns)
        spaced = kind == "dates" and all(b - a > 1 for a, b in pairwise(columns))
        if len(columns) >= _FEWEST_LABELS[kind] - spaced and _rises(labels):
            yield labels


def _rises(labels: _Labels) -> bool:
    if labels.kind == "months":
        return len(set(labels.texts)) > 1
    if labels.kind == "dates":
        days = _dates(labels.texts, 2000)
        return 2 * len(set(days)) > len(labels.columns) and days == sorted(days)
    numbers = [place.number for text in labels.texts if (place := _place(text))]
    return 3 * sum(b == a + 1 for a, b in pairwise(numbers)) >= 2 * (len(numbers) - 1)


def _stands_alone(labels: _Labels, rows: list[Row]) -> bool:
    """In a row of data, the rows round it have the same kind of thing in those columns."""
    is_label, columns = _IS_LABEL[labels.kind], labels.columns[:12]
    alike = [row for row in rows if 2 * sum(bool(is_label(row[column])) for column in columns) > len(columns)]
    if labels.kind == "numbers" and labels.row is alike[0] and len(labels.columns) > 7:
        return True
    return labels.row is not rows[-1] and (len(alike) == 1 or 3 * len(alike) <= len(rows))


def _dates(texts: list[str], year: int) -> list[date]:
    """In the order of day and month that keeps them closest together. Empty if none fits them all."""
    texts = list(map(_first_day, texts))
    spellings = [found for text in texts if (found := spelling_of(with_year(text, year) or text))]
    readings = []
    for order in possible_orders(spellings) if len(spellings) == len(texts) else ():
        days = [spelling.readings[order].date() for spelling in spellings]
        for at in range(1, len(days)):
            if not spelling_of(texts[at]) and (days[at - 1] - days[at]).days > 180:
                days[at] = months_on(days[at], 12)
        readings.append(days)
    return min(readings, key=lambda days: sum(abs((b - a).days) for a, b in pairwise(days)), default=[])


def _from_dates(texts: list[str], year: int) -> list[Days]:
    days = _dates(texts, year)
    if not days:
        return []
    step = max(timedelta(days=1), median_low(b - a for a, b in pairwise(days)))
    ends = [*days[1:], months_on(days[-1], 1) if 28 <= step.days <= 31 else days[-1] + step]
    # A scale of days may skip the weekends.
    return [(day, day + step if step.days == 1 or end == day else end) for day, end in zip(days, ends, strict=True)]


def _from_months(texts: list[str], year: int) -> list[Days]:
    spans: list[Days] = []
    for first, count in filter(None, (month_of(text, year) for text in texts)):
        while spans and first < spans[-1][0]:
            first = months_on(first, 12)
        spans.append((first, months_on(first, count)))
    return spans


def _days_of_months(numbers: _Labels, months: _Labels, year: int) -> dict[int, Days]:
    """Empty if the numbers under the months are not their days, as those of weeks are not."""
    values = list(map(int, numbers.texts))
    if max(values) > 31 or len(values) <= 6 * len(months.columns):
        return {}
    month = _from_months(months.texts, year)[0][0]
    days = []
    for before, value in pairwise([0, *values]):
        month = months_on(month, value < before)
        days.append(month + timedelta(days=value - 1))
    return _shared_out(numbers.spans(), [(day, day + timedelta(days=1)) for day in days])


def _shared_out(spans: list[range], periods: list[Days]) -> dict[int, Days]:
    """The columns under one label share its days evenly. Five under a week are its working days."""
    days = {}
    for columns, (first, end) in zip(spans, periods, strict=False):
        length = 5 if len(columns) == 5 and (end - first).days == 7 else (end - first).days
        for at, column in enumerate(columns):
            opens, closes = (length * part // len(columns) for part in (at, at + 1))
            days[column] = first + timedelta(days=opens), first + timedelta(days=max(closes, opens + 1))
    return days
