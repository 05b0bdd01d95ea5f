"""Reads the dates, durations and work in a task list's cells, and settles the order of day and month."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import product
from typing import NamedTuple

from planner.formats.options import DATE_ORDERS, Doubt, ReadOptions
from planner.formats.programmes.hours import DAY, OFFICE_HOURS, Hours
from planner.formats.tables.dates import Spelling, possible_orders, spelling_of
from planner.formats.tables.numbers import Amount, Numbers, read_amounts, read_range, unit_in_header, work_unit_in
from planner.formats.task_lists.partial_dates import DATE_FIELDS, full_dates
from planner.formats.task_lists.rows import TaskRows
from planner.model.control import watched
from planner.model.errors import BadValue

WORKING_DAY = 480
_ORDER_NAMES = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_SAMPLE_ROWS = 300


@dataclass(frozen=True)
class Convention:
    """`unit` is that of a bare number. `inclusive` says that a finish date is itself worked."""

    days_per_week: int = 5
    unit: str = "day"
    inclusive: bool = True

    def minutes(self, amounts: list[Amount]) -> float:
        total = 0.0
        for number, unit, elapsed in amounts:
            day, week = (DAY, 7) if elapsed else (WORKING_DAY, self.days_per_week)
            month = 30 if week == 7 else 4 * week
            lengths = {"second": 1 / 60, "minute": 1, "hour": 60, "day": day, "week": day * week, "month": day * month}
            total += number * lengths[unit or self.unit]
        return total

    def hours(self) -> Hours:
        return Hours("Standard", (OFFICE_HOURS,) * self.days_per_week + ((),) * (7 - self.days_per_week))


class Length(NamedTuple):
    """What a cell of duration or work holds. `least` is the lower end, if it is a range."""

    amounts: list[Amount]
    least: list[Amount] | None = None


class Times:
    """Making one reads every cell that holds a time, and raises PlanError with all that are wrong."""

    def __init__(self, rows: TaskRows, options: ReadOptions) -> None:
        self._rows, layout = rows, rows.layout
        self.named_unit = unit_in_header(layout.header("duration"))
        cells = [cell for field in ("duration", "work", "percent", "cost", "rate") for cell in layout.cells(field)]
        self.numbers = Numbers(cells, options.decimal, layout.table.sheet.separator)
        self.durations: list[Length | None] = []
        self.work: list[Length | None] = []
        for row in watched(range(len(rows)), "Reading durations"):
            duration, work = self._read_length(row, "duration"), self._read_length(row, "work")
            if work_unit_in(rows.cell(row, "duration")):
                duration, work = None, work or duration
            if work and not any(part.number for part in work.amounts):
                work = None  # Nobody has estimated it.
            self.durations.append(duration)
            self.work.append(work)
        self._texts = full_dates(layout, options.start, rows.report)
        self.spellings = {
            field: [self._read_date(row, field) for row in watched(range(len(rows)), "Reading dates")]
            for field in DATE_FIELDS
        }
        rows.guesses.raise_errors()
        self.order = self._settle_order(options.date_order)

    def moment(self, row: int, field: str, order: str | None = None) -> datetime | None:
        """As it is written, so a day is its midnight."""
        spelling = self.spellings[field][row]
        return spelling.readings.get(order or self.order) if spelling else None

    def periods(self, rows: list[int], order: str) -> list[tuple[int, datetime, datetime]]:
        """The start and finish of the first of the rows that have both."""
        found = ((row, self.moment(row, "start", order), self.moment(row, "finish", order)) for row in rows)
        return [(row, start, finish) for row, start, finish in found if start and finish][:_SAMPLE_ROWS]

    def _read_length(self, row: int, field: str) -> Length | None:
        if not (cell := self._rows.cell(row, field)):
            return None
        with self._rows.reading(row, field, essential=field == "duration") as where:
            # A range rises. What falls, as 2024-03 and 1-1/2 do, is something else.
            minutes = Convention(unit=self.named_unit or "day").minutes
            if (ends := read_range(cell, self.numbers, where)) and minutes(ends[0]) <= minutes(ends[1]):
                return Length(ends[1], ends[0])
            return Length(read_amounts(cell, self.numbers, where))
        return None

    def _read_date(self, row: int, field: str) -> Spelling | None:
        if not (text := self._texts[field][row]):
            return None
        if (spelling := spelling_of(text)) is None:
            with self._rows.reading(row, field):
                raise BadValue(f"'{text}' is not a date with a day, a month and a year.")
        return spelling

    def _settle_order(self, given: str | None) -> str:
        dated = [
            (row, field, spelling)
            for field in DATE_FIELDS
            for row, spelling in enumerate(self.spellings[field])
            if spelling and not spelling.certain
        ]
        spellings = [spelling for _, _, spelling in dated]
        if not spellings:
            return "ymd"
        orders = [given] if given else possible_orders(spellings)
        order = orders[0] if orders else max(DATE_ORDERS, key=lambda o: sum(o in s.readings for s in spellings))
        source = "was chosen" if given else "most of the other dates have"
        for row, field, spelling in watched(dated, "Reading dates"):
            if order not in spelling.readings:
                self.spellings[field][row] = None
                with self._rows.reading(row, field):
                    text = self._texts[field][row]
                    raise BadValue(f"'{text}' is no date in the order that {source}: {_ORDER_NAMES[order]}.")
        self._rows.guesses.raise_errors()
        if len(orders) < 2:
            return order
        if "dmy" in orders and all(spelling.dotted for spelling in spellings):
            orders = [each for each in orders if each != "mdy"]  # Nobody puts the month first and writes dots.
        if len(orders) > 1:
            orders = self._plausible(orders, spellings)
        if len(orders) > 1:
            row, field, spelling = next(each for each in dated if len({each[2].readings[o] for o in orders}) > 1)
            meanings = " or ".join(
                dict.fromkeys(f"{spelling.readings[o].day} {spelling.readings[o]:%B %Y}" for o in orders)
            )
            flags = " or ".join(f"--date-order {each}" for each in orders)
            with self._rows.reading(row, field) as where:
                raise Doubt(where, f"'{self._texts[field][row]}' may be {meanings}.", "date_order", flags)
        self._rows.report.advise(
            f"Dates are read as {_ORDER_NAMES[orders[0]]}, which fits them best.", "To change that, use --date-order."
        )
        return orders[0]

    def _plausible(self, orders: list[str], spellings: list[Spelling]) -> list[str]:
        """The orders that the rest of the list does not speak against."""
        rows = list(range(len(self._rows)))

        def years(order: str) -> int:
            found = [spelling.readings[order].year for spelling in spellings]
            return max(found) - min(found)

        def backwards(order: str) -> int:
            return sum(finish < start for _, start, finish in self.periods(rows, order))

        def agreeing(order: str) -> int:
            periods = self.periods(rows, order)
            return max(self.agreement(periods, each)[0] for each in self.conventions())

        spreads = {each: years(each) for each in orders}
        orders = [each for each in orders if spreads[each] <= min(spreads.values()) + 3]
        orders = [each for each in orders if not backwards(each)] or orders
        matches = {each: agreeing(each) for each in orders}
        orders = [each for each in orders if matches[each] > max(matches.values()) - 2]
        # A short year comes last, unless the dates lie closer together with it first.
        usual = [each for each in orders if each != "ymd"]
        return usual if usual and spreads.get("ymd", 0) >= min(spreads[each] for each in usual) else orders

    def conventions(self) -> list[Convention]:
        """Those that the user has left open. The most usual comes first, and wins a tie."""
        unit, finish, week = map(self._rows.guesses.given, ("unit", "finish", "week"))
        unit = unit.removesuffix("s") if unit else self.named_unit
        units = [unit] if unit else ["day", "week", "hour", "month"]
        finishes = [finish == "worked"] if finish else [True, False]
        weeks = [int(week)] if week else [5, 7, 6]
        return [Convention(days, unit, inclusive) for unit, inclusive, days in product(units, finishes, weeks)]

    def agreement(self, periods: list[tuple[int, datetime, datetime]], convention: Convention) -> tuple[int, int]:
        """How many durations match their dates, and how many starts and finishes fall on working days."""
        hours, agreeing, on_working_days = convention.hours(), 0, 0
        for row, start, finish in watched(periods, "Reading dates"):
            last = finish.date() - timedelta(days=not convention.inclusive)
            on_working_days += bool(hours.on(start.date())) + bool(hours.on(finish.date()))
            if (length := self.durations[row]) and length.amounts[0].number:
                weeks, days = divmod((last - start.date()).days + 1, 7)
                worked = weeks * convention.days_per_week + sum(
                    bool(hours.on(last - timedelta(days=d))) for d in range(days)
                )
                slack = 2 if convention.unit in ("week", "month") and length.amounts[0].unit is None else 0.5
                agreeing += worked > 0 and abs(convention.minutes(length.amounts) / WORKING_DAY - worked) <= slack
        # A few chance matches, or one task at a weekend, must not overturn the usual convention.
        ends = 2 * len(periods)
        matches = agreeing if 3 * agreeing >= len(periods) else 0
        return matches, on_working_days if ends - on_working_days > max(2, ends / 10) else ends
