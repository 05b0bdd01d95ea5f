"""Reads the dates and durations of a task list, and works out the conventions that they follow."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import product

from planner.formats.options import DATE_ORDERS, Doubt, ReadOptions
from planner.formats.programmes.hours import DAY, OFFICE_HOURS, WHOLE_DAY, Hours, at_minute, minute_of_day
from planner.formats.programmes.records import Task
from planner.formats.report import Report
from planner.formats.tables import words
from planner.formats.tables.columns import Layout
from planner.formats.tables.dates import Spelling, possible_orders, spelling_of
from planner.formats.tables.numbers import Amount, Numbers, read_amounts, read_range, unit_in_header
from planner.model import limits
from planner.model.control import watched
from planner.model.errors import BadValue, Finding, PlanError

WORKING_DAY = 480
_ORDER_NAMES = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_DATE_FIELDS = ("start", "finish", "due")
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
            total += (
                number
                * {"minute": 1, "hour": 60, "day": day, "week": day * week, "month": day * month}[unit or self.unit]
            )
        return total

    def hours(self) -> Hours:
        return Hours("Standard", (OFFICE_HOURS,) * self.days_per_week + ((),) * (7 - self.days_per_week))


class Timing:
    """Making one reads every cell that holds a time, and raises PlanError with all that are wrong."""

    def __init__(self, layout: Layout, options: ReadOptions, leaves: list[int], report: Report) -> None:
        self._layout, self._leaves, self._report = layout, leaves, report
        self._errors: list[Finding] = []
        self._named_unit = unit_in_header(layout.header("duration"))
        cells = [*layout.cells("duration"), *layout.cells("percent")]
        self.numbers = Numbers(cells, options.decimal, layout.sheet.separator)
        rows = range(len(layout.rows))
        self._amounts = [self._read_duration(row) for row in watched(rows, "Reading durations")]
        self._spellings = {
            field: [self._read_date(row, field) for row in watched(rows, "Reading dates")] for field in _DATE_FIELDS
        }
        self.raise_errors()
        self._order = self._settle_order(options.date_order)
        self.convention = max(self._conventions(), key=lambda each: self._agreement(self._order, each))
        self.hours = self.convention.hours()
        self._timed = self._times_matter()
        self._report_convention()

    @contextmanager
    def reading(self, row: int, field: str) -> Iterator[str]:
        """Gives the cell's place, and keeps a bad value in the block for `raise_errors`."""
        where = f"{self._layout.rows[row].where}, column '{self._layout.header(field) or field}'"
        try:
            yield where
        except BadValue as error:
            self._errors.append(
                Finding(where, f"{error.text} Correct it, or leave the column out with --column {field}=")
            )

    def raise_errors(self) -> None:
        if self._errors:
            raise PlanError(self._errors[: limits.FINDINGS])

    def _cell(self, row: int, field: str) -> str:
        return self._layout.rows[row][self._layout.columns.get(field)]

    def _read_duration(self, row: int) -> list[Amount] | None:
        if not words.is_blank(cell := self._cell(row, "duration")):
            with self.reading(row, "duration") as where:
                return self._longer_end(row, cell, where) or read_amounts(cell, self.numbers, where)
        return None

    def _longer_end(self, row: int, cell: str, where: str) -> list[Amount] | None:
        """A range rises. What falls, as 2024-03 and 1-1/2 do, is something else."""
        minutes = Convention(unit=self._named_unit or "day").minutes
        if (ends := read_range(cell, self.numbers, where)) is None or minutes(ends[0]) > minutes(ends[1]):
            return None
        self._report.about("Durations that are given as a range take its longer end", self._cell(row, "name"))
        return ends[1]

    def _read_date(self, row: int, field: str) -> Spelling | None:
        if words.is_blank(cell := self._cell(row, field)):
            return None
        with self.reading(row, field):
            if (spelling := spelling_of(cell)) is None:
                raise BadValue(f"'{cell}' is not a date with a day, a month and a year.")
        return spelling

    def _settle_order(self, given: str | None) -> str:
        dated = [
            (row, field, s)
            for field in _DATE_FIELDS
            for row, s in enumerate(self._spellings[field])
            if s and not s.certain
        ]
        spellings = [spelling for _, _, spelling in dated]
        if not spellings:
            return "ymd"
        orders = [given] if given else possible_orders(spellings)
        order = orders[0] if orders else max(DATE_ORDERS, key=lambda o: sum(o in s.readings for s in spellings))
        for row, field, spelling in watched(dated, "Reading dates"):
            with self.reading(row, field):
                if order not in spelling.readings:
                    source = "--date-order says" if given else "most of the other dates have"
                    raise BadValue(
                        f"'{self._cell(row, field)}' is no date in the order that {source}: {_ORDER_NAMES[order]}."
                    )
        self.raise_errors()
        if len(orders) == 1:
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
            with self.reading(row, field) as where:
                raise Doubt(where, f"'{self._cell(row, field)}' may be {meanings}.", "date_order", flags)
        self._report.note(
            f"Dates are read as {_ORDER_NAMES[orders[0]]}, which fits them best. To change that, use --date-order."
        )
        return orders[0]

    def _plausible(self, orders: list[str], spellings: list[Spelling]) -> list[str]:
        """The orders that the rest of the list does not speak against."""

        def years(order: str) -> int:
            found = [spelling.readings[order].year for spelling in spellings]
            return max(found) - min(found)

        def backwards(order: str) -> int:
            return sum(finish < start for _, start, finish in self._periods(order))

        def agreeing(order: str) -> int:
            return max(self._agreement(order, each)[0] for each in self._conventions())

        spreads = {each: years(each) for each in orders}
        orders = [each for each in orders if spreads[each] <= min(spreads.values()) + 3]
        orders = [each for each in orders if not backwards(each)] or orders
        matches = {each: agreeing(each) for each in orders}
        orders = [each for each in orders if matches[each] > max(matches.values()) - 2]
        # A short year comes last, unless the dates lie closer together with it first.
        usual = [each for each in orders if each != "ymd"]
        return usual if usual and spreads.get("ymd", 0) >= min(spreads[each] for each in usual) else orders

    def _periods(self, order: str) -> list[tuple[int, datetime, datetime]]:
        pairs = (
            (row, self._spellings["start"][row], self._spellings["finish"][row]) for row in self._leaves[:_SAMPLE_ROWS]
        )
        return [
            (row, start.readings[order], finish.readings[order]) for row, start, finish in pairs if start and finish
        ]

    def _conventions(self) -> list[Convention]:
        """The most usual comes first, and wins a tie."""
        units = [named] if (named := self._named_unit) else ["day", "week", "hour", "month"]
        return [Convention(days, unit, inclusive) for unit, inclusive, days in product(units, (True, False), (5, 7, 6))]

    def _agreement(self, order: str, convention: Convention) -> tuple[int, int]:
        """How many durations match their dates, and how many starts and finishes fall on working days."""
        hours, agreeing, on_working_days = convention.hours(), 0, 0
        periods = self._periods(order)
        for row, start, finish in watched(periods, "Reading dates"):
            last = finish.date() - timedelta(days=not convention.inclusive)
            on_working_days += bool(hours.on(start.date())) + bool(hours.on(finish.date()))
            if amounts := self._amounts[row]:
                weeks, days = divmod((last - start.date()).days + 1, 7)
                worked = weeks * convention.days_per_week + sum(
                    bool(hours.on(last - timedelta(days=d))) for d in range(days)
                )
                slack = 2 if convention.unit in ("week", "month") and amounts[0].unit is None else 0.5
                agreeing += worked > 0 and abs(convention.minutes(amounts) / WORKING_DAY - worked) <= slack
        # A few chance matches must not overturn the usual convention.
        ends = 2 * len(periods)
        matches = agreeing if 3 * agreeing >= len(periods) else 0
        return matches, on_working_days if 10 * on_working_days < 9 * ends else ends

    def _times_matter(self) -> bool:
        """Times of day beside whole days only show another tool's working hours."""
        timed = [s for field in ("start", "finish") for s in self._spellings[field] if s and s.timed]
        given = [amounts for row in self._leaves if (amounts := self._amounts[row]) is not None]
        if given and not any(self.convention.minutes(amounts) % WORKING_DAY for amounts in given):
            if timed:
                self._report.note("Times of day are left out, as every duration is a whole number of days.")
            return False
        times = {minute_of_day(spelling.readings[self._order]) for spelling in timed}
        if any(not any(opens <= time <= closes for opens, closes in OFFICE_HOURS) for time in times - {DAY - 1}):
            self.hours = Hours("Standard", (WHOLE_DAY,) * 7)
        return bool(timed)

    def _report_convention(self) -> None:
        week = {5: "Monday to Friday", 6: "Monday to Saturday", 7: "every day"}[self.convention.days_per_week]
        assumed = (
            "round the clock, to fit its times of day"
            if WHOLE_DAY in self.hours.week
            else f"{week}, 8 hours a day, with no holidays"
        )
        self._report.note(f"A list has no calendar. Work is planned {assumed}.")
        if self._named_unit is None and any(part.unit is None for each in self._amounts for part in each or ()):
            self._report.note(
                f"Durations without a unit are read as {self.convention.unit}s. For another unit, "
                "name it in the header, as in 'Duration (hours)'."
            )
        if not self.convention.inclusive:
            self._report.note("Finish dates are read as the day after the last one worked, which fits the durations.")

    def _moment(self, row: int, field: str) -> datetime | None:
        if (spelling := self._spellings[field][row]) is None:
            return None
        moment = spelling.readings[self._order]
        if self._timed and (spelling.timed or (field == "finish" and WHOLE_DAY in self.hours.week)):
            return moment
        return at_minute(moment.date(), DAY * (field == "due" or (field == "finish" and self.convention.inclusive)))

    def fill(self, task: Task, row: int, is_leaf: bool) -> None:
        task.start, task.finish, task.deadline = (self._moment(row, field) for field in _DATE_FIELDS)
        if not is_leaf:
            return
        if (
            task.start
            and task.finish
            and task.finish < task.start + timedelta(minutes=not self._timed and self.convention.inclusive)
        ):
            if self._amounts[row] is None or self.convention.minutes(self._amounts[row] or []):
                self._report.note(f"'{task.label}' finishes before it starts. Its finish is left out.", task.where)
            task.finish = None
        if words.folded(self._cell(row, "milestone")) in words.YES and self._amounts[row] is None:
            task.minutes = 0
        elif (amounts := self._amounts[row]) is not None:
            task.minutes, task.elapsed = self.convention.minutes(amounts), amounts[0].elapsed
        elif task.start and task.finish:
            task.minutes = self.hours.minutes_between(task.start, task.finish)
            if not task.minutes:  # It lies wholly on days off.
                task.minutes, task.elapsed = (task.finish - task.start) / timedelta(minutes=1), True
        else:
            task.minutes = WORKING_DAY
            self._report.about("Tasks with neither a duration nor two dates get one day", task.label)
        if not task.minutes:
            task.start = task.finish = task.start or task.finish
        elif task.start is None:
            task.finish_from = task.finish
