"""Reads working hours as shops write them: "Mon-Fri 06:00-22:00", "Mo-Fr 6-14; Sa 6-12", "2 shifts" or "24/7"."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from planner.formats.shops import vocabulary
from planner.formats.tables.words import AND, folded
from planner.model.edits.time.working_time import WHOLE_DAY, Hours, Week
from planner.model.errors import BadValue
from planner.model.time.calendars import WEEKDAYS, read_shift

_THREE_SHIFTS: Hours = (("06:00", "14:00"), ("14:00", "22:00"), ("22:00", "06:00"))
_CLOCK = r"(\d\d?)(?:[:.h]?(\d\d))?(?::00)?\s*(?:([ap])\.?m\b\.?|h\b|uhr\b)?"
_HOURS = re.compile(rf"{_CLOCK}\s*-\s*{_CLOCK}")
_FILLERS = {"", "de", "from", "von", "du", "da", "dalle", "das", "van", "od", "с", "feira", "shift", *map(folded, AND)}


def usual_week(shifts: int) -> Week:
    """From Monday to Friday."""
    return dict.fromkeys(WEEKDAYS[:5], _THREE_SHIFTS[:shifts])


def united(weeks: Iterable[Week]) -> Week:
    """Open whenever one of them is."""
    weeks = list(weeks)
    days = {day: sorted({shift for week in weeks for shift in week.get(day, ())}) for day in WEEKDAYS}
    return {day: tuple(hours) for day, hours in days.items() if hours}


def read_week(text: str, named: Mapping[str, Week]) -> Week:
    """`named` has the shifts that a table defines, by their folded names. Raises BadValue."""
    if folded(text) in named:
        return named[folded(text)]
    plain = unicodedata.normalize("NFKC", text).casefold().strip()
    if round_the_clock := re.fullmatch(r"24 ?(?:h|[/x×] ?([567]))", plain):
        return dict.fromkeys(WEEKDAYS[: int(round_the_clock[1] or 7)], WHOLE_DAY)
    plain = re.sub(r"[–—−~至到]|から", "-", re.sub(r"星期|曜日|요일|[周週]", " ", plain))
    plain = re.sub(rf"\s(?:{'|'.join(vocabulary.UNTIL)})\s", "-", plain)
    week = _by_the_clock(plain) if _HOURS.search(plain) else _by_name(plain, named)
    if not week:
        raise BadValue(f"'{text}' is not a pattern of shifts such as Mon-Fri 06:00-22:00.")
    return week


def _by_the_clock(text: str) -> Week | None:
    """Days stand before their hours, or else all after them. Hours without days are those of the days before."""
    found = list(_HOURS.finditer(text))
    edges = [0, *(edge for match in found for edge in match.span()), len(text)]
    between = [_days(text[start:stop]) for start, stop in zip(edges[::2], edges[1::2], strict=True)]
    if None in between:
        return None
    trailing = bool(between[-1]) and not between[0]
    pairs = zip(reversed(found), reversed(between), strict=False) if trailing else zip(found, between, strict=False)
    days, weeks = list(range(5)), []
    for match, own in pairs:
        days = own or days
        shift = _clock(*match.group(1, 2, 3)), _clock(*match.group(4, 5, 6))
        read_shift(*shift)
        weeks.append({WEEKDAYS[day]: (shift,) for day in days})
    return united(weeks)  # type: ignore[arg-type]


def _clock(hour: str, minute: str | None, half: str | None) -> str:
    return f"{int(hour) % 12 + 12 * (half == 'p') if half else int(hour):02}:{minute or '00'}"


def _days(text: str) -> list[int] | None:
    """None if there are words that are no days."""
    if folded(text) in vocabulary.EVERY_DAY:
        return list(range(7))
    parts = [part for part in re.findall(r"[^\W\d_]+|-", text.replace("-feira", "")) if part == "-" or _counts(part)]
    names = [folded(part) for part in parts if part != "-"]
    for week in vocabulary.DAYS:
        matches = [[at for at, day in enumerate(week) if day == n] or _begun_by(n, week) for n in names]
        if all(len(each) == 1 for each in matches):
            numbers, days, ranging = iter(matches), list[int](), False
            for part in parts:
                if part != "-":
                    (day,) = next(numbers)
                    days += [(days[-1] + 1 + n) % 7 for n in range((day - days[-1]) % 7)] if ranging else [day]
                ranging = part == "-" and bool(days)
            return days
    return None


def _counts(word: str) -> bool:
    return folded(word) not in _FILLERS and not any(folded(word) in each for each in vocabulary.USUAL_SHIFTS.values())


def _begun_by(letters: str, week: tuple[str, ...]) -> list[int]:
    return [at for at, day in enumerate(week) if day.startswith(letters)]


def _by_name(text: str, named: Mapping[str, Week]) -> Week | None:
    """Shifts by their names, or so many of the usual ones."""
    names = [folded(part) for part in re.split(rf"[,;+/&|]|\s(?:{'|'.join(AND)})\s", text) if folded(part)]
    usual = {
        name: dict.fromkeys(WEEKDAYS[:5], (shift,)) for shift, each in vocabulary.USUAL_SHIFTS.items() for name in each
    }
    known = [named.get(name) or usual.get(name.removesuffix("shift")) for name in names]
    if all(known):
        return united(filter(None, known))  # type: ignore[arg-type]
    if counted := re.fullmatch(r"(\D*?)\s*\b([123])(?:[ -]?[x×] ?8h?|[ -]?[^\W\d]*)", text):
        days = _days(counted[1])
        return None if days is None else {WEEKDAYS[day]: _THREE_SHIFTS[: int(counted[2])] for day in days or range(5)}
    first = folded(re.split(r"[\s-]", text)[0])
    return next((usual_week(at) for at, each in enumerate(vocabulary.COUNTED_SHIFTS, 1) if first in each), None)


def is_week(text: str) -> bool:
    """Whether it spells out hours, so that its column needs no header that Planner knows."""
    try:
        return bool(
            re.search(r"\d.*[-–~].*\d|^24", text) and not re.search(r"\d{4}-|-\d{4}", text) and read_week(text, {})
        )
    except BadValue:
        return False
