"""Judges a column by what is in it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from itertools import islice
from typing import Literal

from planner.formats.tables import words
from planner.formats.tables.numbers import NUMBER, is_unit
from planner.formats.tables.periods import is_day, month_of, numbered, split_range

Kind = Literal["number", "percent", "amount", "date", "range", "period", "code", "text"]
"""An amount has a unit of time, a range is two dates, a period a month or "Week 3", and a code such as A10 or 1.2.3."""

MOST = 0.7
"""The share of its cells that must be of one kind for a column to be taken for that."""
SAMPLE_ROWS = 300


@lru_cache(maxsize=8192)
def kind_of(cell: str) -> Kind:
    if len(cell) > 80:
        return "text"
    if re.fullmatch(rf"[+\-−]?{NUMBER} ?%", cell):
        return "percent"
    if is_day(cell):
        return "date"
    if re.fullmatch(rf"[+\-−]?{NUMBER}", cell):
        return "code" if cell.count(".") > 1 else "number"
    if (place := numbered(cell)) and place.unit and len(re.sub(r"[\W\d]", "", cell)) > 1:
        return "period"
    if split_range(cell):
        return "range"
    if re.fullmatch(r"\d+:\d\d(:00)?", cell) or (cell[0].isdecimal() and is_unit(re.split(r"\d", cell)[-1])):
        return "amount"
    if month_of(cell, 2000) and re.search(r"\d", cell):
        return "period"
    if not re.search(r"[^\W\d_]", cell) or re.fullmatch(r"[A-Za-z]{0,6}[-_.#]?\d[\w.-]{0,12}", cell):
        return "code"
    return "text"


class Content:
    """The first of a column's cells that are not blank."""

    def __init__(self, cells: Iterable[str]) -> None:
        self.cells = list(islice((cell for cell in cells if not words.is_blank(cell)), SAMPLE_ROWS))

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def _kinds(self) -> Counter[Kind]:
        return Counter(map(kind_of, self.cells))

    def share(self, *kinds: Kind) -> float:
        return sum(self._kinds[kind] for kind in kinds) / max(1, len(self))

    def share_that(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(cell)) for cell in self.cells) / max(1, len(self))

    @cached_property
    def distinct(self) -> int:
        return len(set(self.cells))

    @cached_property
    def length(self) -> float:
        """Of the average cell."""
        return sum(map(len, self.cells)) / max(1, len(self))
