"""Reads what a resource says about one activity after another: groups, transitions and rules of order."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from planner.model.errors import BadValue
from planner.model.expansion.reader import Convert, as_activity, as_known_duration
from planner.model.expansion.resources.rows import Member, Rows
from planner.model.expansion.timelines import calendar_named
from planner.model.formulas import values
from planner.model.formulas.values import Value
from planner.model.numbers import Number, plain
from planner.model.problem import GroupPair, Need, Order, OrderKind
from planner.model.time.timeline import Timeline

T = TypeVar("T")


def read_groups(rows: Rows, member: Member) -> dict[str, Any]:
    """The fields that give each activity's group. An appointment needs none."""
    reader, groups = rows.reader, rows.groups
    if groups is None:
        return {}
    group_of: dict[int, int] = {}
    reported = len(reader.findings)
    for where, (activity, group) in rows.listed("group_definition", [as_activity, rows.as_group], member):
        if group_of.setdefault(activity, group) != group:
            reader.error(where, f"'{rows.activities[activity].name}' is given a second group.")
    missing = [rows.activities[a] for a in member.activities if a not in group_of and not rows.activities[a].interrupts]
    if missing and not (reader.failed and len(reader.findings) > reported):
        more = f" Nor have {len(missing) - 1} more." if len(missing) > 1 else ""
        reader.error(f"{rows.where}/group_definition", f"'{missing[0].label}' has no group.{more}")
    names = {code: str(groups.written(groups.key_of(code))) for code in set(group_of.values())}
    return {"groups": group_of, "group_names": names}


def read_transitions(rows: Rows, member: Member) -> dict[str, Any]:
    """The field that gives the least time between two groups, or between two activities."""
    if rows.groups is not None:
        return {"transitions": _group_table(rows, member, "group_transition", _longest, as_known_duration)}
    listed = rows.listed("transition", [as_activity, as_activity, as_known_duration], member)
    return {"transitions": _longest(cells for _, cells in listed if cells[0] != cells[1])}


def _longest(given: Iterable[Any]) -> dict[GroupPair, int]:
    """Each row states a least time, so where two cover one pair the longer holds."""
    transitions: dict[GroupPair, int] = {}
    for earlier, later, slots in given:
        if slots > transitions.get((earlier, later), 0):
            transitions[earlier, later] = slots
    return transitions


def _summed(given: Iterable[Any]) -> dict[GroupPair, Number]:
    costs: dict[GroupPair, Number] = {}
    for earlier, later, amount in given:
        costs[earlier, later] = costs.get((earlier, later), 0) + amount
    return {pair: amount for pair, amount in costs.items() if amount}


def read_order_rules(rows: Rows, member: Member) -> dict[str, Any]:
    """The fields that only a sequential resource has."""
    declared = rows.declared
    costs = _group_table(rows, member, "group_transition_cost", _summed, values.as_number)
    calendar = calendar_named(rows.reader, f"{rows.where}/transition_calendar", declared.transition_calendar)
    return {
        "only_next": declared.transition_only_next,
        "orders": tuple(_orders(rows, member)),
        "transition_calendar": calendar,
        "needs": tuple(_needs(rows, member)),
        "transition_costs": costs,
        "forbidden": _group_table(rows, member, "forbidden", lambda given: frozenset(map(tuple, given))),
    }


def _group_table(rows: Rows, member: Member, key: str, collect: Callable[[Iterable[Any]], T], *more: Convert[Any]) -> T:
    if rows.groups is None:
        return collect(())
    converts: list[Convert[Any]] = [rows.as_group, rows.as_group, *more]
    given = rows.each(key, getattr(rows.declared, key), converts, member.bound)
    return rows.table(key, member, lambda: collect(cells for _, cells, _ in given))


def _needs(rows: Rows, member: Member) -> Iterator[Need]:
    def as_helper(value: Value, _: Timeline) -> int | None:
        index = values.as_member(value, "resource")
        if index is not None and (facts := rows.reader.resource_facts(index)).sequential:
            raise BadValue(f"A changeover takes units of a parallel resource, and {facts.name} is sequential.")
        return index

    converts: list[Convert[Any]] = [as_helper, _as_units]
    for where, (resource, units), _ in rows.each(
        "transition_needs", rows.declared.transition_needs, converts, member.bound
    ):
        yield Need(resource, units, where)


def _as_units(value: Value, timeline: Timeline) -> Number:
    units = values.as_number(value, timeline)
    if units < 0:
        raise BadValue(f"The units cannot be negative, but are {plain(units)}.")
    return units


def _orders(rows: Rows, member: Member) -> Iterator[Order]:
    found: list[Order] = []
    ends: tuple[OrderKind, ...] = ("first_activity", "last_activity")
    for kind in ends:
        named = list(rows.listed(kind, [as_activity], member))
        if len(named) > 1:
            rows.reader.error(named[0][0], "It must be one activity, but this gives several.")
        found += [Order(kind, cells[0], None, where) for where, cells in named[:1]]
    pairs: tuple[OrderKind, ...] = ("comes_before", "precedes")
    for kind in pairs:
        listed = rows.listed(kind, [as_activity, as_activity, values.as_known_condition], member)
        found += [Order(kind, cells[0], cells[1], where) for where, cells in listed if all(cells[2:])]
    for order in found:
        for activity in (order.activity, order.other):
            if activity is not None and (why := rows.activities[activity].why_no_single_place):
                rows.reader.error(order.where, f"'{rows.activities[activity].label}' {why}.")
        yield order
