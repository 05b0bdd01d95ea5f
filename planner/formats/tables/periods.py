"""Reads what is less or more than a date: a day without a year, a month, a numbered week, or a range of days."""

import re
import unicodedata
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from planner.formats.tables import words
from planner.formats.tables.dates import month_named, spelling_of

_LEAP_YEAR = 2000
_RANGE_MARK = re.compile(r"[-–—~〜～→至到]+>?|\s(?:to|till|until|thru|a|al|à|au|até|bis|tot|do|до|по)\s", re.IGNORECASE)
_RANGE_OPENING = re.compile(r"^(?:from|del?|du|vom|von|dal|van|od|с)\s+", re.IGNORECASE)
_DAY_NUMBER = re.compile(r"(?<!\d)\d\d?(?!\d)")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


class Numbered(NamedTuple):
    """Such as "Week 3". The unit is None for a bare number, and "calendar week" for a week of the year."""

    unit: str | None
    number: int


def with_year(cell: str, year: int) -> str | None:
    """The full date that "Mar 4", "4/3" or "3月4日" is in that year. None for anything else."""
    text = unicodedata.normalize("NFKC", cell).strip()
    if len(text) > 40 or _YEAR.search(text) or spelling_of(text):
        return None
    if re.match(r"\d\d?\s?[月월]", text):
        text = f"{year}年{text}"
    elif numeric := re.fullmatch(r"(\D+\s|)(\d\d?)([./-])(\d\d?)\.?(\s*\(\w\))?", text):
        text = f"{numeric[1]}{numeric[2]}{numeric[3]}{numeric[4]}{numeric[3]}{year}"
        if numeric[1] and not ((found := spelling_of(text)) and found.weekdays):
            return None
    elif re.fullmatch(r"\D*\d\d?\D*", text):
        text = f"{text} {year}"
    else:
        return None
    return text if spelling_of(text) else None


def lacks_year(cell: str) -> bool:
    return with_year(cell, _LEAP_YEAR) is not None


def is_day(cell: str) -> bool:
    """Whether it is written as a date. A bare number is not, though it may be one under the right header."""
    if re.fullmatch(r"\d+([.,]\d+)?|\d+ ?- ?\d+", cell):
        return False
    return spelling_of(cell) is not None or lacks_year(cell)


def year_in(cell: str) -> int | None:
    found = _YEAR.search(cell)
    return int(found[0]) if found else None


@lru_cache(maxsize=4096)
def split_range(cell: str) -> tuple[str, str] | None:
    """Both ends of "1–5 March 2027", "Mar 1 to Apr 2" or "Week 1-3", each with what only the other one says."""
    text = _RANGE_OPENING.sub("", unicodedata.normalize("NFKC", cell).strip())
    if len(text) > 80 or spelling_of(text):
        return None
    # A mark with spaces round it is likelier than a hyphen that may be part of a date.
    marks = sorted(_RANGE_MARK.finditer(text), key=lambda mark: mark[0] == "-" and text[mark.start() - 1] != " ")
    for mark in marks:
        if ends := _completed(text[: mark.start()].strip(), text[mark.end() :].strip()):
            return ends
    return None


def _completed(first: str, last: str) -> tuple[str, str] | None:
    if first.startswith("第") and first[1:].isdecimal():
        first, last = first + last.lstrip("0123456789"), f"第{last}"
    opening, closing = numbered(first), numbered(last)
    if opening and closing and opening.unit and closing.unit in (None, opening.unit):
        return first, re.sub(r"\d+", str(closing.number), first)
    if month_of(first, _LEAP_YEAR) and month_of(last, _LEAP_YEAR):
        year = year_in(last)
        return (f"{first} {year}" if year and not year_in(first) else first), last
    if (day := re.fullmatch(r"(\d\d?)(?:\.|st|nd|rd|th|er)?", first)) and _is_end(last) and not _YEAR.match(last):
        first = _DAY_NUMBER.sub(day[1], last, 1)
    elif (day := re.fullmatch(r"(\d\d?)(?:st|nd|rd|th|[日号일])?(,? \d{4})?", last)) and _is_end(first):
        if not (numbers := list(_DAY_NUMBER.finditer(first))):
            return None
        last = first[: numbers[-1].start()] + day[1] + first[numbers[-1].end() :] + (day[2] or "")
    if not (_is_end(first) and _is_end(last)):
        return None
    if (year := year_in(first)) and lacks_year(last):
        last = f"{year}.{last}" if re.match(r"\d{4}[./-]", first) else with_year(last, year) or last
        last = _moved(last, year, 1) if _runs_backwards(first, last) else last
    elif (year := year_in(last)) and lacks_year(first):
        first = with_year(first, year) or first
        first = _moved(first, year, -1) if _runs_backwards(first, last) else first
    elif lacks_year(first) and (short := re.fullmatch(r"\d\d?([./])\d\d?\1(\d\d)", last)):
        first = f"{first.rstrip('.')}{short[1]}{short[2]}"
    return first, last


def _is_end(text: str) -> bool:
    return is_day(text) or ("." in text and lacks_year(text))


def _runs_backwards(first: str, last: str) -> bool:
    opening, closing = spelling_of(first), spelling_of(last)
    if opening is None or closing is None:
        return False
    return all(closing.readings.get(order, moment) < moment for order, moment in opening.readings.items())


def _moved(text: str, year: int, by: int) -> str:
    return text.replace(str(year), str(year + by))


@lru_cache(maxsize=4096)
def numbered(cell: str) -> Numbered | None:
    """Of "3", "Week 3", "S3", "KW 12" or "第3周"."""
    found = re.fullmatch(r"第?([^\W\d]*)[\s.#]*(\d{1,3})(?:st|nd|rd|th|[.ºª°])?\s*([^\W\d]*)", cell)
    if found is None or (found[1] and found[3]):
        return None
    word = words.folded(found[1] or found[3])
    if word in words.CALENDAR_WEEKS:
        return Numbered("calendar week", int(found[2]))
    unit = "month" if word == "m" else words.UNITS.get(word)
    # "3 weeks" is an amount, and "3rd week" a place.
    ordinal = found[1] or cell.startswith("第") or not re.fullmatch(r"\d+\s*[^\W\d]+", cell)
    if word and (unit not in ("day", "week", "month") or not ordinal or word in ("t", "g", "j")):
        return None
    return Numbered(unit, int(found[2]))


@lru_cache(maxsize=4096)
def month_of(cell: str, year: int) -> tuple[date, int] | None:
    """The first day and the number of months of "2024-03", "March", "Mar 2024" or "Q2 2024"."""
    rest = _YEAR.sub("", cell).strip(" -/.,'年년")
    written, year = year_in(cell), year_in(cell) or year
    if quarter := re.fullmatch(r"Q([1-4])", rest, re.IGNORECASE):
        return date(year, 3 * int(quarter[1]) - 2, 1), 3
    if digits := re.fullmatch(r"(tháng\s*)?(\d\d?)\s*([月월]?)", rest, re.IGNORECASE):
        month = int(digits[2]) if written or digits[1] or digits[3] else 0
    else:
        month = month_named(re.sub(r"\s+del?$", "", rest)) or 0
    return (date(year, month, 1), 1) if 1 <= month <= 12 else None


def settled_unit(unit: str, numbers: list[int]) -> str:
    """Nobody starts to count a project's weeks at 12, so such weeks are those of the year."""
    return "calendar week" if unit == "week" and numbers[0] > 9 and max(numbers) <= 53 else unit


def months_on(day: date, count: int) -> date:
    later: date = day + relativedelta(months=count)
    return later


def weekday_from(day: date) -> date:
    """The day itself, or the Monday after it."""
    return day + timedelta(days=7 - day.weekday() if day.weekday() > 4 else 0)


def weekday_before(day: date) -> date:
    before = day - timedelta(days=1)
    return before - timedelta(days=max(0, before.weekday() - 4))


def bounds(period: Numbered, first: int, start: date) -> tuple[date, date]:
    """Its first day and the day after its last, if period `first` opens on `start`. Days are working days."""

    def opening(count: int) -> date:
        if period.unit == "month":
            return months_on(start, count)
        if period.unit == "week":
            return start + timedelta(weeks=count)
        weeks, days = divmod(count + min(start.weekday(), 5), 5)
        return start + timedelta(weeks=weeks, days=days - start.weekday())

    if period.unit == "calendar week":
        monday = date.fromisocalendar(start.year, 1, 1) + timedelta(weeks=period.number - 1)
        return monday, monday + timedelta(weeks=1)
    return opening(period.number - first), opening(period.number - first + 1)
