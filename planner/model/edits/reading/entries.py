"""Reads what is typed into a cell or a field. Wherever a value can stand, so can a formula."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from planner.model.edits.reading.money import split_currency
from planner.model.edits.reading.records import label_of
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.vocabulary import Word, references_in
from planner.model.errors import BadValue, suggestion
from planner.model.formulas.syntax import parse
from planner.model.numbers import exact, plain
from planner.model.project import Slot, Value

T = TypeVar("T")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def read_number(text: str) -> int | float:
    """With a point or a comma as the decimal mark. What could also be thousands is refused."""
    text = text.strip().replace("−", "-")
    if _GROUPED.fullmatch(text):
        raise BadValue(f"'{text}' can be read two ways. Type {text.replace(',', '')} or {text.replace(',', '.')}.")
    if not _NUMBER.fullmatch(text) or not math.isfinite(number := float(text.replace(",", "."))):
        raise BadValue(f"'{text}' is not a number." if text else "A number is needed here.")
    return plain(exact(number))


def read_formula(sheet: Sheet, text: str) -> Value:
    """A formula whose syntax and names have been checked, or a number if it is just that."""
    formula = text.strip().removeprefix("=").strip()
    if _NUMBER.fullmatch(formula):
        return read_number(formula)
    sheet.vocabulary.check(formula)
    return formula


def or_formula(sheet: Sheet, text: str, read: Callable[[], T]) -> T | Value:
    """What `read` makes of the text, unless that is a formula: it starts with =, or uses the plan's names."""
    if text.lstrip().startswith("="):
        return read_formula(sheet, text)
    try:
        return read()
    except BadValue as refusal:
        try:
            named = list(references_in(parse(text)))
        except BadValue:
            raise refusal from None
        known = sheet.vocabulary.words
        if "[" in text or any(each.arguments or each.name.casefold() in known for each in named):
            return read_formula(sheet, text)
        raise


def read_amount(sheet: Sheet, text: str) -> Value:
    """A number, or else a formula."""
    return or_formula(sheet, text, lambda: read_number(text))


def read_money(sheet: Sheet, text: str) -> Value:
    """The same, with or without the currency."""
    return read_amount(sheet, split_currency(text, sheet.project.currency)[0])


def read_slot(sheet: Sheet, text: str, last: bool = False) -> Slot | None:
    """A date or a formula as the file writes it, or None for an empty text."""
    if not text.strip():
        return None
    written = or_formula(sheet, text, lambda: sheet.style.read(sheet.timeline, text, last))
    if isinstance(written, float):
        raise BadValue(f"{written} is not a whole time step.")
    return written


def read_duration(sheet: Sheet, text: str, elapsed: bool = False, signed: bool = False) -> tuple[Value, bool | None]:
    """The slots and whether they are elapsed time; or a formula, which does not say, and None."""

    def read() -> tuple[int, bool]:
        if (found := sheet.durations.read(text, elapsed)) is None:
            examples = "5d, 4h or 2w" if sheet.durations.bare else "a whole number"
            raise BadValue(f"'{text.strip()}' is not a duration. Type {examples}.")
        return found

    found = or_formula(sheet, text, read)
    slots, marked = found if isinstance(found, tuple) else (found, None)
    if isinstance(slots, float):
        raise BadValue(f"{slots} is not a whole number of time steps.")
    if isinstance(slots, int) and slots < 0 and not signed:
        raise BadValue("A duration cannot be negative.")
    return slots, marked


def find_labelled(declarations: Sequence[Any], text: str) -> int | None:
    """The position of what is called so, by its label or else by its identifier."""
    wanted = text.strip().casefold()
    for called in (label_of, lambda declaration: declaration.name):
        for position, declaration in enumerate(declarations):
            if called(declaration).casefold() == wanted:
                return position
    return None


def unknown(noun: str, text: str, known: Iterable[str]) -> BadValue:
    return BadValue(f"There is no {noun} '{text.strip()}'.{suggestion(text.strip(), known)}")


def read_declared(declarations: Sequence[Any], noun: str, text: str) -> str | None:
    """The identifier of the calendar, set or resource that is typed."""
    if not text.strip():
        return None
    if (position := find_labelled(declarations, text)) is None:
        raise unknown(noun, text, map(label_of, declarations))
    return str(declarations[position].name)


def declared_text(declarations: Sequence[Any], name: str | None) -> str:
    wanted = (name or "").casefold()
    return next((label_of(each) for each in declarations if each.name.casefold() == wanted), name or "")


def activity_text(sheet: Sheet, reference: Value | None) -> str:
    reference = "" if reference is None else str(reference)
    row = sheet.rows.named(sheet.names.outright(reference) or "")
    return reference if row is None else sheet.label(row)


def read_activity(sheet: Sheet, text: str) -> str:
    """The reference for a typed name, row number or formula. A family's name stands for all its members."""
    text, rows = text.strip(), sheet.rows
    if not text:
        raise BadValue("Name an activity.")
    if len(alike := sheet.labelled.get(text.casefold(), [])) > 1:
        numbers = " or ".join(str(rows.number_of(row.name)) for row in alike[:4])
        raise BadValue(f"Several activities are called '{text}'. Type the row number: {numbers}.")
    if alike and not (sheet.declared(alike[0]).for_ and alike[0].member is None):
        return alike[0].reference
    if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(rows.order):
        return rows.all[rows.order[int(text) - 1]].reference
    if (position := find_labelled(sheet.project.activities, text)) is not None:
        return family_reference(sheet, position)
    declared = sheet.names.declared(text)
    if declared is None or not re.search(r"[(:]", text):
        raise unknown("activity", text, map(sheet.label, rows.all))
    sheet.vocabulary.check(text)
    return text


def family_reference(sheet: Sheet, position: int) -> str:
    """`job(j)` for a family, and the plain name for any other activity."""
    declared = sheet.project.activities[position]
    return Word(declared.name, "activity", declared.for_).written


def split_list(text: str) -> list[str]:
    """At commas and semicolons, but not inside brackets."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character in ",;\n" and depth <= 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]
