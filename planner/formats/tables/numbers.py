"""Reads numbers and durations as people write them."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from planner.formats.options import Doubt
from planner.formats.tables import words
from planner.formats.tables.cells import Exact
from planner.model.errors import BadValue

NUMBER = r"(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d\d?(?!\d))?"
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d\d\d?)*,\d{3})(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?"),
}
_RANGE_MARK = re.compile(r"[-–—~〜～]|\s(?:to|or|a|à|bis|tot|до)\s", re.IGNORECASE)
_ISO_DURATION = re.compile(r"P(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:0S)?)?")


class Numbers:
    """Reads the numbers of one table. Only a number such as 1,250 depends on the others."""

    def __init__(self, cells: Iterable[str], decimal: str | None, separator: str) -> None:
        self._given = decimal
        typed = (cell for cell in cells if not isinstance(cell, Exact))
        found = {number for cell in typed for number in re.findall(r"\d*[.,][\d.,]*\d", cell)}
        marks = {mark for number in found if len(fitting := _marks(number)) == 1 for mark in fitting}
        self._shown = marks.pop() if len(marks) == 1 else None
        self._commas_separate = separator == ","

    def read(self, text: str, where: str, exact: bool = False) -> float:
        """Raises BadValue if it is no number, and Doubt if it could be two."""
        signed = re.fullmatch(rf"([+\-−–]?)\s*({NUMBER})", text.strip())
        if signed is None:
            raise BadValue(f"'{text}' is not a number.")
        digits, _, exponent = re.sub("[ '’]", "", signed[2]).lower().partition("e")
        marks = _marks(digits)
        if not marks:
            raise BadValue(f"'{text}' is not a number.")
        mark = marks[0]
        if len(marks) > 1 and _EITHER_WAY.fullmatch(digits) and not (exact or isinstance(text, Exact)):
            known = self._given or self._shown or ("." if self._commas_separate and "." in digits else None)
            if known is None:
                question = f"In '{text}' the mark may stand for decimals or for thousands."
                raise Doubt(where, question, "decimal", "--decimal . or --decimal ,")
            mark = known
        plain = digits.replace("," if mark == "." else ".", "").replace(",", ".")
        number = float(f"{plain}e{exponent or 0}")
        if number > 1e12:
            raise BadValue(f"'{text}' is too large.")
        return -number if signed[1] not in ("", "+") else number


def _marks(digits: str) -> list[str]:
    """The decimal marks with which the digits make sense."""
    return [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(digits)]


class Amount(NamedTuple):
    """`unit` None is a bare number."""

    number: float
    unit: str | None
    elapsed: bool = False


def _unhedged(text: str) -> str:
    """Without "about", a question mark and the like."""
    return re.sub(r"^(?:about|approx\.?|ca\.?|circa|env\.?|aprox\.?|约|約|약)\s*", "", text, flags=re.I).strip(" ?*~")


def read_amounts(text: str, numbers: Numbers, where: str) -> list[Amount]:
    """The parts of a duration such as 5, 3 días, 2ed, 1d 4h, 1:30, 1h30 or PT8H."""
    exact, bare = isinstance(text, Exact), _unhedged(text)
    if part := re.fullmatch(r"(?:(\d{1,6}) +)?([1-7])/([2-8])(\s*[^\W\d]*)", bare):
        exact, bare = True, f"{int(part[1] or 0) + int(part[2]) / int(part[3])}{part[4]}"
    if clock := re.fullmatch(r"(\d{1,6})(?::| ?[hH] ?)([0-5]\d)(?::00)?", bare):
        return [Amount(int(clock[1]) * 60 + int(clock[2]), "minute")]
    if (iso := _ISO_DURATION.fullmatch(bare)) and any(iso.groups()):
        pairs = zip(iso.groups(), ("week", "day", "hour", "minute"), strict=True)
        return [Amount(float(number), unit) for number, unit in pairs if number]
    parts = re.findall(rf"({NUMBER})([^\d]*)", bare)
    units = [unit_named(word) for _, word in parts]
    whole = parts and "".join(number + word for number, word in parts) == bare
    if not whole or (None in units and (len(parts) > 1 or parts[0][1].strip())):
        raise BadValue(f"'{text}' is not a duration such as 5, 3 days or 4h.")
    return [
        Amount(numbers.read(number, where, exact), *(unit or (None, False)))
        for (number, _), unit in zip(parts, units, strict=True)
    ]


def read_range(text: str, numbers: Numbers, where: str) -> tuple[list[Amount], list[Amount]] | None:
    """Both ends of an estimate such as 2-3 days or 4h to 1d; None if the text is no range."""
    if len(ends := _RANGE_MARK.split(_unhedged(text))) != 2:
        return None
    try:
        low, high = (read_amounts(end, numbers, where) for end in ends)
    except BadValue:
        return None
    if low[0].unit is None:
        low = [high[0]._replace(number=low[0].number)]
    return low, high


def unit_in_header(header: str) -> str | None:
    parts = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])|\(s\)", " ", header))
    if unit := work_unit_in(header):
        return unit
    if len(parts) == 1 and len(parts[0]) == 1 and parts[0].isascii():
        return None  # A lone letter names the column, as the m of a three-point estimate does.
    return next(filter(None, (words.UNITS.get(words.folded(word)) for word in reversed(parts))), None)


def work_unit_in(text: str) -> str | None:
    """The unit, if the text has a word such as "person-days" or "j/h"."""
    parts = list(map(words.folded, re.findall(r"[^\W\d_]+", text)))
    pairs = map("".join, pairwise(parts))
    return next(filter(None, map(words.WORK_UNITS.get, (*pairs, *parts))), None)


def is_unit(text: str) -> bool:
    return unit_named(text) is not None


def unit_named(text: str) -> tuple[str, bool] | None:
    """The unit, and whether it is elapsed time."""
    word = words.folded(text)
    if unit := words.UNITS.get(word) or words.WORK_UNITS.get(word):
        return unit, False
    stems = [*map(word.removeprefix, words.ELAPSED_PREFIXES), *map(word.removesuffix, words.ELAPSED_SUFFIXES)]
    return next(((words.UNITS[stem], True) for stem in stems if stem in words.UNITS), None)
