"""Slots as the locale writes dates. What is typed is read in that form or in ISO form, never guessed."""

import re
from datetime import datetime
from functools import lru_cache

from PySide6.QtCore import QDate, QLocale

from planner.model.edits.sheet import SlotStyle
from planner.model.errors import BadValue
from planner.model.project import Slot
from planner.model.timeline import ISO_DATE, DateTimeline, LabelTimeline, Timeline, read_moment

_CLOCK = re.compile(r"(.*?)[\s,T]+(\d\d?):(\d\d)\s*([ap]m)?", re.IGNORECASE)


@lru_cache
def _short_pattern(locale: str) -> str:
    """The locale's short date, with every digit of the year."""
    if locale == "C":
        return "d MMM yyyy"
    return re.sub("y+", "yyyy", QLocale(locale).dateFormat(QLocale.FormatType.ShortFormat))


def date_text(moment: datetime) -> str:
    locale = QLocale()
    return locale.toString(QDate(moment.year, moment.month, moment.day), _short_pattern(locale.name()))


def moment_text(moment: datetime, with_time: bool) -> str:
    return f"{date_text(moment)} {moment:%H:%M}" if with_time else date_text(moment)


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
            return date_text(read_moment(written))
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
    if label_format and "%Y" in label_format:
        try:
            moment = datetime.strptime(text, label_format)
            return moment.isoformat(timespec="minutes") if "%H" in label_format else str(moment.date())
        except ValueError:
            pass
    clock = _CLOCK.fullmatch(text)
    day = _read_day(clock[1] if clock else text, since or datetime.now())
    if day is None or (clock and (int(clock[2]) > (12 if clock[4] else 23) or int(clock[3]) > 59)):
        example = datetime(datetime.now().year, 3, 30)
        raise BadValue(f"'{text}' is not a date. Type one like {date_text(example)} or {example.date()}.")
    if clock is None:
        return day
    hour = int(clock[2]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[2])
    return f"{day}T{hour:02}:{clock[3]}"


def _read_day(text: str, since: datetime) -> str | None:
    locale, earliest = QLocale(), QDate(since.year, since.month, since.day)
    short = _short_pattern(locale.name())
    loose = re.sub(r"(?<!M)MM(?!M)", "M", short.replace("dd", "d"))
    named = [
        (reader, f"{weekday}{order.format(month)}")
        for reader in (locale, QLocale.c())
        for month in ("MMM", "MMMM")
        for order in ("d {}", "d. {}", "{} d")
        for weekday in ("", "ddd ", "dddd ")
    ]
    words = " ".join(text.replace(",", " ").split())
    forms = [(locale, text, short), (locale, text, loose), *((by, words, f"{each} yyyy") for by, each in named)]
    days = [reader.toDate(typed, pattern) for reader, typed, pattern in forms]
    # A year of two digits is the nearest that ends so.
    days += [reader.toDate(typed, pattern.replace("yyyy", "yy"), since.year - 50) for reader, typed, pattern in forms]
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
