"""Reads the amounts of a resource that may change through time: its limits and its rates."""

from typing import Any

from planner.model import project
from planner.model.errors import BadValue
from planner.model.expansion.resources.rows import Member, Rows
from planner.model.expansion.timelines import calendar_named
from planner.model.formulas import values
from planner.model.numbers import Number, plain
from planner.model.problem import Override


def read_range(rows: Rows, member: Member) -> dict[str, Any]:
    """The fields of a parallel resource that bound its level. Rows by date come last, and so win."""
    declared = rows.declared
    low, high = (_number(rows, member, "level_range", end) for end in declared.level_range or (0, 0))
    if low is not None and high is not None and high < low:
        error = BadValue(f"Its maximum, {plain(high)}, is below its minimum, {plain(low)}.")
        rows.reader.report(f"{rows.where}/level_range", error, bound=member.bound)
    capacities = [
        _override(rows, member, f"capacity_by_calendar/{at}", amount, None, calendar)
        for at, (calendar, amount) in enumerate(declared.capacity_by_calendar)
    ]
    capacities += [
        _override(rows, member, f"capacity/{at}", amount, (first, last), None)
        for at, (first, last, amount) in enumerate(declared.capacity)
    ]
    initial = _number(rows, member, "initial_level", declared.initial_level)
    return {"low": low or 0, "high": high or 0, "initial": initial or 0, "capacities": tuple(capacities)}


def read_rates(rows: Rows, member: Member) -> dict[str, Any]:
    """The fields of a resource that say what it is paid."""
    declared = rows.declared
    rates = [
        _override(rows, member, f"rates/{at}", row.rate, row.window, row.calendar)
        for at, row in enumerate(declared.rates)
    ]
    return {"rate": _number(rows, member, "rate", declared.rate) or 0, "rates": tuple(rates)}


def _number(rows: Rows, member: Member, key: str, raw: project.Value) -> Number | None:
    return rows.reader.field(rows.compiler, f"{rows.where}/{key}", raw, values.as_number)(member.bound)


def _override(
    rows: Rows, member: Member, key: str, amount: project.Value, window: project.Window | None, calendar: str | None
) -> Override:
    reader, where = rows.reader, f"{rows.where}/{key}"
    opens, closes = window or (None, None)
    first = reader.slot_field(rows.compiler, where, opens)(member.bound)
    last = reader.slot_field(rows.compiler, where, closes, last=True)(member.bound)
    if first is not None and last is not None and last < first:
        reader.error(where, f"It ends at {closes}, before it starts at {opens}.")
    return Override(
        first, last, _number(rows, member, key, amount) or 0, where, calendar_named(reader, where, calendar)
    )
