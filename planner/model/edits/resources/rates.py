"""Rates as planners write them, such as 50/h or 400/d. The file has them for one slot, or on a stock for one unit."""

import re
from fractions import Fraction

from planner.model.edits.reading.amounts import known_amount, written_amount
from planner.model.edits.reading.entries import read_money
from planner.model.edits.reading.members import as_term
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.numbers import in_range
from planner.model.project import Resource, Value, kind_of

_PER = re.compile(r"(?P<amount>.+?)\s*(?:/|\sper\s)\s*(?P<unit>[^\W\d]+)\s*", re.I | re.S)
_STEP, _UNIT = "step", "unit"


def usual_unit(sheet: Sheet, resource: Resource) -> str:
    """What a rate is shown for, and what a bare number is taken to be for."""
    if kind_of(resource) == "stock":
        return _UNIT
    if sheet.durations.bare == "m":
        return "h"
    return sheet.durations.bare or _STEP


def rate_text(sheet: Sheet, resource: Resource, rate: Value) -> str:
    """With its unit, so that `read_rate` gives the rate back. Its decimals are cut only where they never end."""
    unit = usual_unit(sheet, resource)
    slots = _slots_in(sheet, unit)
    if (known := known_amount(rate)) is None:
        return f"{rate}/{unit if slots == 1 else _STEP}"
    return f"{float(known * slots):.12g}/{unit}"


def read_rate(sheet: Sheet, resource: Resource, text: str) -> Value:
    """A number or a formula, with or without the working time that it is for."""
    unit = usual_unit(sheet, resource)
    if (match := _PER.fullmatch(text)) and not _is_quotient(sheet, match):
        text, unit = match["amount"], match["unit"].casefold()
        if kind_of(resource) == "stock" and unit not in (_UNIT, resource.unit.casefold()):
            raise BadValue("A stock is paid for each unit that is taken. Type only the amount.")
    amount = read_money(sheet, text)
    if kind_of(resource) == "stock":
        return amount
    if unit == _UNIT:
        raise BadValue("Only a stock is paid by the unit.")
    slots = _slots_in(sheet, unit)
    if (known := known_amount(amount)) is not None:
        return written_amount(in_range(known / slots))
    return amount if slots == 1 else f"({as_term(amount)}) * {1 / slots}"


def _is_quotient(sheet: Sheet, match: re.Match[str]) -> bool:
    """Whether what follows the slash is a name of the plan, and no unit, as in `wage / shifts`."""
    word = match["unit"].casefold()
    if word in (_STEP, _UNIT, *sheet.durations.working):
        return False
    return word in sheet.vocabulary.words and sheet.vocabulary.words[word].kind == "parameter"


def _slots_in(sheet: Sheet, unit: str) -> Fraction:
    if unit in (_STEP, _UNIT):
        return Fraction(1)
    return sheet.durations.slots_in(unit, elapsed=False)
