"""Reads the cells of a shop's table as labels, numbers, minutes and dates."""

import re
import unicodedata
from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import TypeVar

from planner.formats.options import Doubt, ReadOptions
from planner.formats.shops.fields import MINUTES, time_unit, unit_of
from planner.formats.shops.layouts import ShopTable
from planner.formats.tables import words
from planner.formats.tables.cells import Exact, Row
from planner.formats.tables.dates import possible_orders, spelling_of
from planner.formats.tables.guesses import Guesses
from planner.formats.tables.numbers import NUMBER, Numbers
from planner.model.errors import BadValue

T = TypeVar("T")
_DATES = ("due", "release", "material", "actual_start", "actual_finish")
_AMOUNTS = ("quantity", "setup", "per_piece", "per_lot", "run", "rate", "wait", "made", "capacity")
_LARGEST = 10**9
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９", "0123456789")


def tidied(number: float) -> int | float:
    """Whole if it can be. Thirds and the like are cut short, so that many of them never round up to one more."""
    near = round(number, 6)
    if abs(near - number) > 1e-9:
        near = int(number * 10**9) / 10**9
    return int(near) if near == int(near) else near


class Values:
    """A cell that cannot be read is reported, and gives None. `faults` counts those."""

    def __init__(self, table: ShopTable, options: ReadOptions, guesses: Guesses, several: bool) -> None:
        self.table, self.layout, self.guesses, self._options = table, table.layout, guesses, options
        self._prefix = f"{table.title}, " if several and not table.layout.table.sheet.name else ""
        self._columns = {name: columns[0] for name, columns in self.layout.columns.items()}
        self._known: dict[tuple[str, str, type, str], object] = {}
        self._unit_of_all: str | None = None
        self.faults = 0

    def about(self, field: str, column: int) -> "Values":
        """The same, with another column standing for a field. A matrix has its unit in the corner, or in its title."""
        self._columns[field] = column
        self._unit_of_all = unit_of(f"{self.table.title} {self.layout.table.headers[0]}")
        return self

    @cached_property
    def spare_columns(self) -> list[int]:
        """Those that have no meaning."""
        return self.layout.unused()

    def where(self, row: Row) -> str:
        return self._prefix + row.where

    def note(self, row: Row, text: str) -> None:
        self.guesses.report.note(text, self.where(row))

    def label(self, row: Row, field: str) -> str:
        """Without the decimals that a program gave a whole number."""
        cell = row[self._columns.get(field)]
        if not cell or (len(cell) < 8 and words.is_blank(cell)):
            return ""
        if not cell.isascii():
            cell = cell.translate(_WIDE_DIGITS)
        return " ".join(cell.split()).removesuffix(".0" * cell.replace(".", "", 1).isdecimal())

    def read(self, row: Row, field: str, convert: Callable[[str, str], T], unit: str = "") -> T | None:
        """Most cells of a column repeat, so each text is converted once."""
        column = self._columns.get(field)
        if not (cell := row[column]) or column is None:
            return None
        if (key := (field, cell, type(cell), unit)) not in self._known:
            if words.is_blank(cell):
                return None
            placed = Row(self.where(row), row.number, row.cells)
            with self.guesses.reading(placed, column, self.layout.table.title(column), essential=False) as where:
                self._known[key] = convert(cell if cell.isascii() else unicodedata.normalize("NFKC", cell), where)
            self.faults += key not in self._known
        return self._known.get(key)  # type: ignore[return-value]

    @cached_property
    def _numbers(self) -> Numbers:
        cells = {cell for field in _AMOUNTS if field in self._columns for cell in self.layout.cells(field)}
        return Numbers(cells, self._options.decimal, self.layout.table.sheet.separator)

    def _amount(self, digits: str, cell: str, where: str) -> float:
        number = self._numbers.read(digits, where, isinstance(cell, Exact))
        if not 0 <= number <= _LARGEST:
            raise BadValue(f"'{cell}' is not from 0 to {_LARGEST:,}.")
        return number

    def number(self, row: Row, field: str) -> int | float | None:
        """It may have a unit such as pcs."""

        def convert(cell: str, where: str) -> int | float:
            digits = re.sub(r"(?<=\d)\s*[^\W\d_]{1,8}\.?$", "", cell)
            return tidied(self._amount(digits, cell, where))

        return self.read(row, field, convert)

    def minutes(self, row: Row, field: str, divided_by: int = 1) -> int | float | None:
        """By the cell's own unit, or else the header's or the row's."""
        of_row = self.label(row, "unit")

        def convert(cell: str, where: str) -> int | float:
            if clock := re.fullmatch(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?", cell):
                hours, minutes, seconds = (int(part or 0) for part in clock.groups())
                if clock[3] is None and re.search(r"m+:ss", self.layout.header(field), re.IGNORECASE):
                    hours, minutes, seconds = 0, hours, minutes
                return tidied((hours * 60 + minutes + seconds / 60) / divided_by)
            bare = re.sub(r"\s*/\s*[^\W\d]+\.?$", "", cell)
            parts = re.findall(rf"([-−]?{NUMBER})\s*([^\W\d_]*)\.?\s*", bare)
            if not parts or re.sub(r"[\s.]", "", bare) != re.sub(r"[\s.]", "", "".join(map("".join, parts))):
                raise BadValue(f"'{cell}' is not a time such as 45, 1.5 h or 0:30.")
            total = 0.0
            for at, (digits, word) in enumerate(parts):
                unit = time_unit(word) if word else "minute" if at else self._unit(field, of_row)
                if unit is None:
                    raise BadValue(f"'{word}' is not a unit of time.")
                total += self._amount(digits, cell, where) * MINUTES[unit]
            return tidied(total / divided_by)

        return self.read(row, field, convert, of_row)

    def _unit(self, field: str, of_row: str) -> str:
        if unit := unit_of(self.layout.header(field)) or time_unit(of_row) or self._unit_of_all:
            return unit
        return self.guesses.settle("time-unit", "minutes").removesuffix("s")

    @cached_property
    def _date_orders(self) -> list[str]:
        cells = {cell for field in _DATES if field in self._columns for cell in self.layout.cells(field)}
        spellings = [spelling for spelling in map(spelling_of, sorted(cells)) if spelling and not spelling.certain]
        if self._options.date_order:
            return [self._options.date_order]
        orders = possible_orders(spellings)
        if len(orders) > 1 and "ymd" in orders:
            orders.remove("ymd")
        return ["dmy"] if "dmy" in orders and all(each.dotted for each in spellings) else orders

    def moment(self, row: Row, field: str) -> str | None:
        """In ISO form, with the time only if the cell has one."""

        def convert(cell: str, where: str) -> str:
            if (spelling := spelling_of(cell)) is None:
                raise BadValue(f"'{cell}' is not a date.")
            orders = list(spelling.readings) if spelling.certain else self._date_orders or ["dmy", "mdy"]
            readings: set[datetime] = {spelling.readings[order] for order in orders if order in spelling.readings}
            if len(readings) > 1:
                question = f"In '{cell}' the day or the month may come first."
                raise Doubt(where, question, "date_order", "--date-order dmy or --date-order mdy")
            if not readings:
                raise BadValue(f"'{cell}' is not a date in the order of the others.")
            moment = readings.pop()
            return moment.isoformat(timespec="minutes") if spelling.timed else moment.date().isoformat()

        return self.read(row, field, convert)
