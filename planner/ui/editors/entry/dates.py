"""Slots as the locale writes dates. What is typed is read in that form or in ISO form, never guessed."""

import re
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

from PySide6.QtCore import QDate, QLocale

from planner.model.edits.reading.sheet import SlotStyle
from planner.model.errors import BadValue
from planner.model.project import Slot
from planner.model.time.timeline import ISO_DATE, DateTimeline, LabelTimeline, Timeline, read_moment

_CLOCK = re.compile(r"(.*?)(?:[\s,]+|(?<=\d)T)(\d\d?):(\d\d)\s*([ap]m)?", re.IGNORECASE)


def _short_pattern() -> str:
    """The locale's short date, with every digit of the year.

    The locale is never rebuilt from its name, which says nothing of LC_TIME or of the user's own formats.
    """
    return _with_whole_year(QLocale().dateFormat(QLocale.FormatType.ShortFormat))


@lru_cache
def _with_whole_year(pattern: str) -> str:
    if pattern == QLocale.c().dateFormat(QLocale.FormatType.ShortFormat):
        return "d MMM yyyy"
    return re.sub("y+", "yyyy", pattern)


def _is_in_another_order(label_format: str | None) -> bool:
    """Whether 03/04/05 is one day in the plan's own format, and another in the locale's."""
    own = re.findall(r"%[-#]?([dmyY])", (label_format or "").replace("%D", "%m%d%y"))
    if "d" not in own or "m" not in own:
        return False
    order = list(dict.fromkeys(map(str.lower, own)))
    local = list(dict.fromkeys(re.findall("[dmy]", _short_pattern().lower())))
    if own[0] == "Y" and local[:1] != ["y"]:
        return False  # A whole year in front tells the two apart.
    return order != [part for part in local if part in order]


def date_text(moment: datetime, label_format: str | None = None) -> str:
    """A day as the locale writes it, or in ISO form where a plan with that format would read it as another."""
    if _is_in_another_order(label_format):
        return str(moment.date())
    return QLocale().toString(QDate(moment.year, moment.month, moment.day), _short_pattern())


def moment_text(moment: datetime, with_time: bool, label_format: str | None = None) -> str:
    day = date_text(moment, label_format)
    return f"{day} {moment:%H:%M}" if with_time else day


def slot_text(timeline: Timeline, slot: int) -> str:
    if not isinstance(timeline, DateTimeline) or timeline.label_format:
        return timeline.label(slot)
    return moment_text(timeline.moment(slot), timeline.below_a_day)


def finish_text(timeline: Timeline, begin: int, end: int) -> str:
    """The last day worked; below a day, the time on the clock when work stops."""
    if not isinstance(timeline, DateTimeline) or timeline.label_format:
        return timeline.finish_label(begin, end)
    return moment_text(timeline.finish_moment(begin, end), timeline.below_a_day)


def written_text(timeline: Timeline, written: Slot | None, last: bool = False) -> str:
    """A slot as the file has it, for a cell. A bare date stays one, and a formula is shown as it is.

    The `last` slot of a range shows the time at which it is over: work is due at 17:00, not at 16:00.
    """
    if written is None:
        return ""
    try:
        if isinstance(written, int):
            return finish_text(timeline, written, written + 1) if last else slot_text(timeline, written)
        if isinstance(timeline, DateTimeline) and ISO_DATE.fullmatch(written):
            if ":" in written or (timeline.label_format and timeline.slot_minutes == 1440):
                return written_text(timeline, timeline.read(written), last)
            return date_text(read_moment(written), timeline.label_format)
    except BadValue:
        pass  # The Problems panel says what is wrong with it.
    return str(written)


def read_date(text: str, label_format: str | None = None, since: datetime | None = None) -> str:
    """The ISO form of a typed date, with its time if it has one. `8 March` is the first such day from `since` on."""
    text = text.strip()
    if ISO_DATE.fullmatch(text):
        padded = re.sub(r"(?<=[-T ])(\d)(?!\d)", r"0\1", text).replace(" ", "T", 1)
        read_moment(padded)
        return padded
    since = since or datetime.now()
    if label_format and (own := _read_own_format(text, label_format, since)):
        return own
    clock = _CLOCK.fullmatch(text)
    day = _read_day(clock[1] if clock else text, since, not _is_in_another_order(label_format))
    if day is None or (clock and (int(clock[2]) > (12 if clock[4] else 23) or int(clock[3]) > 59)):
        example = datetime(datetime.now().year, 3, 30)
        forms = [date_text(example), str(example.date())]
        if label_format and _is_in_another_order(label_format):
            forms[0] = example.strftime(label_format)
        raise BadValue(f"'{text}' is not a date. Type one like {' or '.join(dict.fromkeys(forms))}.")
    if clock is None:
        return day
    hour = int(clock[2]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[2])
    return f"{day}T{hour:02}:{clock[3]}"


def _read_own_format(text: str, label_format: str, since: datetime) -> str | None:
    """A date in the plan's own format. A format without a year does not say which day is meant."""
    pattern = re.sub("%[-#]", "%", label_format).replace("%D", "%m/%d/%y")
    if not re.search("%[yY]", pattern):
        return None
    with suppress(ValueError, re.error):
        moment = datetime.strptime(text, pattern)
        if "%y" in pattern:
            moment = moment.replace(year=since.year - 50 + (moment.year - since.year + 50) % 100)
        # strptime takes no notice of a weekday that does not fit the date.
        if all(f"{moment:%{code}}".casefold() in text.casefold() for code in re.findall("%([aA])", pattern)):
            return moment.isoformat(timespec="minutes") if re.search("%[HI]", pattern) else str(moment.date())
    return None


def _read_day(text: str, since: datetime, in_figures: bool) -> str | None:
    """With `in_figures`, the locale's short form is read as well as a month's name."""
    locale, earliest = QLocale(), QDate(since.year, since.month, since.day)
    short = _short_pattern()
    loose = re.sub(r"(?<!M)MM(?!M)", "M", short.replace("dd", "d"))
    named = [
        (reader, f"{weekday}{order.format(month)}")
        for reader in (locale, QLocale.c())
        for month in ("MMM", "MMMM")
        for order in ("d {}", "d. {}", "{} d")
        for weekday in ("", "ddd ", "dddd ")
    ]
    words = " ".join(text.replace(",", " ").split())
    forms = [(by, words, f"{each} yyyy") for by, each in named]
    if in_figures:
        forms = [(locale, text, short), (locale, text, loose), *forms]
    days = [reader.toDate(typed, pattern) for reader, typed, pattern in forms]
    # A year of two digits is the nearest that ends so.
    century = range(since.year - 50, since.year + 50)
    short_years = (reader.toDate(typed, pattern.replace("yyyy", "yy"), century[0]) for reader, typed, pattern in forms)
    days += [day for day in short_years if day.year() in century]  # Qt tries others to make a weekday fit.
    for year in (since.year, since.year + 1):
        yearless = (reader.toDate(f"{words} {year}", f"{pattern} yyyy") for reader, pattern in named)
        days += [day for day in yearless if day >= earliest]
    day = next((day for day in days if day.isValid() and 1000 < day.year() < 9000), None)
    return None if day is None else f"{day.year()}-{day.month():02}-{day.day():02}"


def read_slot(timeline: Timeline, text: str, last: bool = False) -> Slot:
    """A typed slot, as the file writes it."""
    if not isinstance(timeline, DateTimeline):
        return timeline.write(timeline.read(text.strip()))
    written = read_date(text, timeline.label_format, timeline.origin)
    slot = timeline.read(written)
    return timeline.write(slot - (last and timeline.below_a_day)) if "T" in written else written


LOCAL_STYLE = SlotStyle(written_text, read_slot)


def widest_slot_text(timeline: Timeline) -> str:
    """A sample that is as wide as the slots of the timeline get."""
    if isinstance(timeline, DateTimeline):
        moment = datetime(2028, 11, 28, 20, 28)
        return (
            moment.strftime(timeline.label_format)
            if timeline.label_format
            else moment_text(moment, timeline.below_a_day)
        )
    return max(timeline.labels[:200], key=len)[:24] if isinstance(timeline, LabelTimeline) else "000000"
