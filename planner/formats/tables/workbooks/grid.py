"""Collects the cells of a sheet as text, in the same way for every format."""

import re
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from planner.formats.tables.cells import Exact, Row, Sheet, cleaned
from planner.formats.tables.numbers import is_unit
from planner.model.control import watched
from planner.model.errors import PlanError

MOST_CELLS = 20_000_000
WIDEST_BAND = 1000
"""Colours and merges are followed this far. They often run to the edge of the sheet."""

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|([^\x00-\x7f])')


class Look(NamedTuple):
    """`fill` names a colour in any way that tells it from the sheet's others. White is no fill."""

    number_format: str = ""
    indent: int = 0
    bold: bool = False
    fill: str = ""


class Grid:
    """Rows are counted from 1, and columns from 0."""

    def __init__(self, name: str, hidden: bool = False) -> None:
        self.name, self.hidden = name, hidden
        self.levels: dict[int, int] = {}
        self._rows: dict[int, Row] = {}
        self._merges: list[tuple[int, int, int, int]] = []
        self._cells = 0

    def put(self, number: int, column: int, value: object, look: Look) -> None:
        text = _text(value, look)
        if look.fill and column < WIDEST_BAND:
            self.count(1)
            self._row(number).fills[column] = look.fill
        if text:
            self._write(self._row(number), column, text)
            if look.bold:
                self._row(number).bold.add(column)

    def merge(self, top: int, left: int, height: int, width: int) -> None:
        if height > 1 or width > 1:
            self._merges.append((top, left, height, width))

    def count(self, cells: int) -> None:
        """Refuses a sheet that would fill the memory."""
        self._cells += cells
        if self._cells > MOST_CELLS:
            raise PlanError.at(f"sheet '{self.name}'", f"It has more than the limit of {MOST_CELLS:,} cells.")

    def sheet(self) -> Sheet:
        rows = {number: row for number, row in sorted(self._rows.items()) if row.cells}
        last = max(rows, default=0)
        for top, left, height, width in watched(self._merges, "Reading rows"):
            first = self._row(top)
            text, columns = "".join(first.cells[left : left + 1]), range(left, min(left + width, WIDEST_BAND))
            for row in filter(None, map(rows.get, range(top, min(top + height, last + 1)))):
                self.count(len(columns))
                row.merged.update(dict.fromkeys(columns, (top, left)))
                if left in first.fills:
                    row.fills.update(dict.fromkeys(columns, first.fills[left]))
                if text:
                    self._write(row, left, first.cells[left])
        return Sheet([replace(row, level=self.levels.get(number, 0)) for number, row in rows.items()], self.name)

    def _row(self, number: int) -> Row:
        if number not in self._rows:
            self._rows[number] = Row(f"sheet '{self.name}', row {number}", number, [])
        return self._rows[number]

    def _write(self, row: Row, column: int, text: str) -> None:
        missing = max(0, column + 1 - len(row.cells))
        self.count(missing)
        row.cells.extend([""] * missing)
        row.cells[column] = text


def _text(value: object, look: Look) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return _number_text(value, look.number_format)
        case datetime() if value.year <= 1900:
            # A small number in a cell that is formatted for dates. Zero is a formula over an empty cell.
            days = (value - datetime(1899, 12, 31)).days
            return Exact(days) if days > 0 else ""
        case datetime():
            value += timedelta(seconds=30)  # A serial number falls just short of its minute.
            return value.isoformat(" ", "minutes").removesuffix(" 00:00")
        case date():
            return value.isoformat()
        case time() if value.second and "s" in look.number_format.lower():
            return f"{value:%H:%M:%S}"
        case time():
            return f"{value:%H:%M}" if value != time() or "h" in look.number_format.lower() else ""
        case timedelta():
            return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    text = cleaned(str(value).replace("_x000D_", ""))
    return text and "  " * look.indent + text


def _number_text(number: float, number_format: str) -> str:
    percent, before, after = _shown_with(number_format)
    if percent:
        return Exact(f"{number * 100:.12g}%")
    digits = str(number) if isinstance(number, int) else f"{number:.15g}"
    if before:
        return f"{before} {digits}"
    return Exact(f"{digits} {after}".strip())


@lru_cache(maxsize=1024)
def _shown_with(number_format: str) -> tuple[bool, str, str]:
    """Whether the format shows a percentage, and the unit of time that it puts before or after the number."""
    plain = _LITERAL.sub(lambda found: "\0" * len(found[0]), number_format).partition(";")[0]
    digit = re.search(r"[0#?]|General", plain, re.IGNORECASE)
    sides = ["", ""]
    for found in _LITERAL.finditer(number_format, 0, len(plain)):
        sides[digit is None or found.start() > digit.start()] += "".join(found.groups(""))
    before, after = (side.strip() if is_unit(side) else "" for side in sides)
    return "%" in plain, before, after
