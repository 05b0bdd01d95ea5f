"""Reads dates in their common spellings."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache

from planner.formats.options import DATE_ORDERS
from planner.formats.programmes.hours import at_minute
from planner.formats.tables import words

_TIME = re.compile(
    r"(?:T|\b)(\d\d?)(?:[:h](\d\d)(?::\d\d(?:[.,]\d+)?)?|(?=\s*[ap]\.? ?m\b))\s*(?:([ap])\.? ?m\b\.?)?\s*"
    r"(?:Z|UTC|GMT|Uhr)?(?:[+-]\d\d(?::?\d\d)?$)?",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")
_SERIAL_ZERO = datetime(1899, 12, 30)
_FILLERS = ("de", "del", "of", "at", "st", "nd", "rd", "th", "er", "г", "r", "a", "feira", "um", "года")
_CENTURY_TURN = 70


@dataclass(frozen=True)
class Spelling:
    """What a cell may mean. `readings` has a moment for each order of day, month and year that gives one."""

    readings: dict[str, datetime]
    timed: bool
    dotted: bool = False
    weekdays: frozenset[int] = frozenset()

    @property
    def certain(self) -> bool:
        return len(self.readings) == len(DATE_ORDERS) and len(set(self.readings.values())) == 1


@lru_cache(maxsize=4096)
def spelling_of(cell: str) -> Spelling | None:
    """None if the cell is no date."""
    text = unicodedata.normalize("NFKC", cell).strip(" *'")
    text = re.sub(r"(?<=\d) A$", "", text)  # P6 marks an actual date so.
    if _SERIAL.fullmatch(text):
        minutes = round(float(text.replace(",", ".")) * 1440)
        return Spelling(dict.fromkeys(DATE_ORDERS, _SERIAL_ZERO + timedelta(minutes=minutes)), minutes % 1440 > 0)
    minute = 0
    if time := _TIME.search(text):
        hour = int(time[1]) % 12 + 12 * (time[3].lower() == "p") if time[3] else int(time[1])
        minute = hour * 60 + int(time[2] or 0)
        text = f"{text[: time.start()]} {text[time.end() :]}"
        if minute > 1440 or int(time[2] or 0) > 59:
            return None
    if re.search(r"[日号일]\s?[-–—~至到]\s?\d", text):
        return None
    text = re.sub(r"(?<=\d)\s?[年月日년월일]", " ", text)
    text = re.sub(r"^\s*(\d{4})(\d\d)(\d\d)\s*$", r"\1-\2-\3", text)
    numbers = re.findall(r"\d+", text)
    names = [word for word in map(words.folded, re.findall(r"[^\W\d_]+", text)) if word not in _FILLERS]
    if any(len(number) > 4 for number in numbers) or len(numbers) not in (2, 3):
        return None
    if names and _is_range(text, numbers, names):
        return None
    if len(numbers) == 2:
        # "mar" is a Tuesday as well as a month, and the weekday comes first.
        months = _named(names.pop(), words.MONTHS, 3) if names else frozenset()
        if len(months) != 1:
            return None
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        parts = dict.fromkeys(DATE_ORDERS, (year, str(min(months) + 1), day))
    elif len(numbers[0]) == 4:
        parts = dict.fromkeys(DATE_ORDERS, (numbers[0], numbers[1], numbers[2]))
    else:
        a, b, c = numbers
        parts = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    if len(names) > 1:
        return None
    readings = {}
    for order, (year, month, day) in parts.items():
        full = int(year) + (0 if len(year) > 2 else 2000 if int(year) < _CENTURY_TURN else 1900)
        with suppress(ValueError):
            if len(year) > 1 and 1900 < full < 2200:
                readings[order] = at_minute(date(full, int(month), int(day)), minute)
    weekdays = _named(names[0], words.DAY_NAMES, 1) if names else frozenset()
    return Spelling(readings, minute > 0, text.count(".") > 1, weekdays) if readings else None


def _is_range(text: str, numbers: list[str], names: list[str]) -> bool:
    """Tells "10-15 March" from "mar 10-03-15", in which "mar" is a Tuesday."""
    if not (re.search(r"\d\.?\s?([-–—~]|to|al?|au|bis)\s?\d", text) and any(map(month_named, names))):
        return False
    return len(numbers) == 2 or not re.search(r"\d-\d+-\d", text)


def month_named(text: str) -> int | None:
    """From 1, for the name of a month or its first letters."""
    months = _named(words.folded(text), words.MONTHS, 3) if len(text) < 14 else frozenset()
    return min(months) + 1 if len(months) == 1 else None


@lru_cache(maxsize=4096)
def _named(word: str, names: tuple[tuple[str, ...], ...], shortest: int) -> frozenset[int]:
    if len(word) < shortest:
        return frozenset()
    return frozenset(at for at, spellings in enumerate(names) if any(s.startswith(word) for s in spellings))


def possible_orders(spellings: list[Spelling]) -> list[str]:
    """The orders that fit every date and its weekday, and that give different dates."""
    orders = [order for order in DATE_ORDERS if all(order in each.readings for each in spellings)]
    by_weekday = [
        order
        for order in orders
        if all(each.readings[order].weekday() in each.weekdays for each in spellings if each.weekdays)
    ]
    distinct = {tuple(each.readings[order] for each in spellings): order for order in reversed(by_weekday or orders)}
    return sorted(distinct.values(), key=DATE_ORDERS.index)
