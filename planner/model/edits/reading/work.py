"""Work, and ranges of duration, as planners write them: 40h, 2d–5d, and 2d– for no most."""

import re
from fractions import Fraction

from planner.model.edits.reading.amounts import known_amount, written_amount
from planner.model.edits.reading.durations import clock_text
from planner.model.edits.reading.entries import or_formula, read_duration
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Duration, Value

_DASH = re.compile(r"[–—]")
# Between plain durations only, as these mean something else in a formula.
_PLAIN_RANGE = re.compile(r"(\d[\w\s]*?(?:[.,]\d[\w\s]*?)?)\s*(?:-|\.\.|\sto\s)\s*((?:\d[\w.,\s]*)?)")
_PERSON = re.compile(r"(?<=[\d\s])(?:person|man)[- ]?", re.IGNORECASE)
_UNIT = re.compile(r"[\d.,]+\s*([^\W\d]+)")


def range_text(sheet: Sheet, slots: Duration | None, elapsed: bool = False) -> str:
    """Of a duration, whether or not it is a range."""
    if isinstance(slots, tuple):
        return "–".join(sheet.duration_text(end, elapsed) for end in slots)
    return sheet.duration_text(slots, elapsed)


def read_range(sheet: Sheet, text: str, elapsed: bool = False) -> tuple[Duration, bool | None]:
    """As `read_duration`, which also takes a least and a most. A range of one value is that value."""
    text = text.strip()
    ends = [end.strip() for end in _DASH.split(text, 1)]
    if plain := _PLAIN_RANGE.fullmatch(text):
        ends = [plain[1], plain[2]]
    if len(ends) == 1:
        return read_duration(sheet, text, elapsed)
    if not ends[0]:
        raise BadValue("A range starts with the least that it takes, as in 2–5, or 2– for no most.")
    if (unit := _UNIT.fullmatch(ends[1])) and re.fullmatch(r"[\d.,]+", ends[0]):
        ends[0] += unit[1]  # 2–5d
    given = list(filter(None, ends))
    elapsed = elapsed or any(read_duration(sheet, end)[1] for end in given)
    found = [read_duration(sheet, end, elapsed) for end in given]
    least, most = found[0][0], found[1][0] if ends[1] else None
    if isinstance(least, int) and isinstance(most, int) and most < least:
        raise BadValue("The most would be below the least.")
    marked = None if all(mark is None for _, mark in found) else elapsed
    if least == most:
        return least, marked
    return (least, most), marked


def work_text(sheet: Sheet, work: Value | Fraction | None) -> str:
    """In hours, unless the plan's days have no working hours to speak of."""
    if work is None:
        return ""
    if (amount := known_amount(work)) is None:
        return str(work)
    unit = sheet.durations.work_unit
    amount /= sheet.durations.working.get(unit, 1)
    if unit == "h" and (100 * amount).denominator != 1 and abs(amount - round(4 * amount) / 4) < amount / 1000:
        amount = Fraction(round(4 * amount), 4)  # Three days at 33.33% are meant as 8 hours.
    if (1000 * amount).denominator != 1 and unit == "h" and (60 * amount).denominator == 1:
        return clock_text(int(60 * amount))
    return f"{float(amount):.6f}".rstrip("0").rstrip(".") + unit


def read_work(sheet: Sheet, text: str) -> Value:
    """Slots of work for one person. Unlike a duration, it need not be a whole number of them."""

    def read() -> Value:
        if (found := sheet.durations.measure(_PERSON.sub("", text))) is None:
            examples = "40h, 5d or 5 person-days" if sheet.durations.bare else "a number"
            raise BadValue(f"'{text.strip()}' is not an amount of work. Type {examples}.")
        if found[1]:
            raise BadValue("Work is counted in working time, so it cannot be elapsed.")
        return written_amount(found[0])

    work = or_formula(sheet, text, read)
    if (known_amount(work) or 0) < 0:
        raise BadValue("Work cannot be negative.")
    return work
