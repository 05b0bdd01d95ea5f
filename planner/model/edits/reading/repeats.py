"""Recurrence as planners write it: every Monday at 10 until the end."""

import re
from typing import Literal, NamedTuple

from planner.model.errors import BadValue
from planner.model.project import Repeat, Weekday
from planner.model.time.calendars import WEEKDAYS

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
THE_END = "the end"
_ORDINALS = {1: "first", 2: "second", 3: "third", 4: "fourth", 5: "fifth", -1: "last"}
_NTH = {word: nth for nth, word in _ORDINALS.items()} | {"1st": 1, "2nd": 2, "3rd": 3, "4th": 4, "5th": 5}
_UNITS: dict[str, Literal["day", "week", "month"]] = {
    **dict.fromkeys(("day", "days", "daily", "weekday", "workday"), "day"),
    **dict.fromkeys(("week", "weeks", "weekly", "fortnight", "fortnightly"), "week"),
    **dict.fromkeys(("month", "months", "monthly"), "month"),
}
_FILLERS = {"every", "each", "on", "the", "of", "and", "working"}
_OPENING = re.compile(r"\s*(every|each|daily|weekly|fortnightly|monthly)\b", re.IGNORECASE)
_CLAUSE = re.compile(r"\s+(at|from|until)\s+", re.IGNORECASE)
_TIME = re.compile(r"(\d\d?)(?:[:.]([0-5]\d))?\s*([ap]m)?", re.IGNORECASE)
_ADVICE = "Type it like this: every Monday at 10, every 2 weeks on Friday, or every month on the first Tuesday."


class Written(NamedTuple):
    """`first` and `last` are the dates as they were typed, if they were."""

    repeat: Repeat
    first: str | None
    last: str | None


def looks_like_repeat(text: str) -> bool:
    return _OPENING.match(text) is not None


def repeat_text(repeat: Repeat) -> str:
    """Without its dates. `read_repeat` reads it back."""
    days = " and ".join(DAY_NAMES[WEEKDAYS.index(day)] for day in repeat.days)
    text = f"every {repeat.every}" if repeat.interval == 1 else f"every {repeat.interval} {repeat.every}s"
    if repeat.nth in _ORDINALS and (days or repeat.nth == -1):
        text += f" on the {_ORDINALS[repeat.nth]} {days or 'day'}"
    elif repeat.nth is not None:
        text += f" on day {repeat.nth}"
    elif days and (repeat.every, repeat.interval) == ("week", 1):
        text = f"every {days}"
    elif days:
        text += f" on {days}"
    return text if repeat.at is None else f"{text} at {repeat.at}"


def read_repeat(text: str) -> Written:
    pattern, *rest = _CLAUSE.split(text.strip())
    clauses = {word.casefold(): value.strip() for word, value in zip(rest[::2], rest[1::2], strict=True)}
    words = [word for word in re.findall(r"[^\s,]+", pattern.casefold()) if word not in _FILLERS]
    every, interval, nth, days = None, 1, None, set[Weekday]()
    for word, following in zip(words, [*words[1:], ""], strict=False):
        number = re.fullmatch(r"([1-9]\d?)(?:st|nd|rd|th)?", word)
        if (day := _weekday(word)) is not None:
            days.add(day)
        elif word in _UNITS:
            if every is None or _UNITS[word] == "month":  # In "month on day 15", the day is no unit.
                every = _UNITS[word]
            interval *= 1 + word.startswith("fortnight")
        elif word == "other":
            interval = 2
        elif number and word.isdecimal() and following in _UNITS and every is None:
            interval = int(word)
        elif word in _NTH or number:
            nth = _NTH.get(word) or int(word.rstrip("stndrh"))
        else:
            raise BadValue(f"'{word}' is not understood here. {_ADVICE}")
    if every is None and days and nth is None:
        every = "week"
    if every is None or (nth is not None and (every != "month" or nth > (5 if days else 31))):
        raise BadValue(_ADVICE)
    at = _read_time(clauses["at"]) if "at" in clauses else None
    repeat = Repeat(every, interval, tuple(day for day in WEEKDAYS if day in days), nth, at)
    return Written(repeat, clauses.get("from"), clauses.get("until"))


def _weekday(word: str) -> Weekday | None:
    stem = word.removesuffix("s")
    named = zip(WEEKDAYS, DAY_NAMES, strict=True)
    return next((day for day, name in named if len(stem) >= 3 and name.casefold().startswith(stem)), None)


def _read_time(text: str) -> str:
    match = _TIME.fullmatch(text)
    if match is None or int(match[1]) > (12 if match[3] else 23):
        raise BadValue(f"'{text}' is not a time of day. Type one like 10, 14:30 or 2pm.")
    hour = int(match[1])
    if match[3]:
        hour = hour % 12 + 12 * (match[3].casefold() == "pm")
    return f"{hour:02}:{match[2] or '00'}"
