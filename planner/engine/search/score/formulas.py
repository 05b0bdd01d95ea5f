"""Any formula, as a list of terms that are worked out in order.

A condition also gets a distance: how far it is from holding. That leads the search towards keeping it.
"""

import math

from planner.engine.search.arrays import BEGIN, BOOKING, END, NEVER, NODE, NONE, Placement, Plan, Term
from planner.engine.search.score.levels import peak
from planner.engine.search.timetables.calendars import open_before
from planner.engine.search.timetables.entries import first_above

CONSTANT, VARIABLE, PEAK, TARDINESS, EARLINESS, TRANSITION_TIME, MONEY, MODE = range(8)
"""Operators without operands. MODE is the number of a node's mode."""

OF_PRESENT, OF_BEGIN, OF_END, OF_LENGTH, OF_SIZE, OF_GROUP = range(8, 14)
"""A part of the activity that is the `subject`."""

SUM, PRODUCT, QUOTIENT, REMAINDER, LEAST, GREATEST, IF_ELSE, TABLE, NEXT, PREVIOUS = range(14, 24)
"""A TABLE looks its `subject` up in its operands. The last two have the machine as `number`, and as operands the
value at the edge, the value if absent, and the part that is asked for."""

AT_MOST, BELOW, EQUAL, NOT, ALL, ANY = range(24, 30)
"""Conditions. The first three compare a sum with 0."""

_TOLERANCE = 1e-9


def is_present(f: Plan, p: Placement, activity: int) -> bool:
    row = f.activities[activity]
    mode = p.nodes[row.node].mode
    if row.modes_with == NONE:
        return f.modes[mode].present != 0
    found = False
    for at in range(row.modes_with, row.modes_with_stop):
        found = found or f.modes_with[at] == mode
    return found


def part_of(f: Plan, p: Placement, activity: int, operator: int) -> int:
    row = f.activities[activity]
    own = p.nodes[row.node]
    if not is_present(f, p, activity):
        return 0
    begin = own.begin if row.began == NEVER else row.began
    if operator == OF_SIZE and own.pieces > 1:
        return row.done + f.modes[own.mode].duration
    if operator == OF_SIZE:
        return row.done + open_before(f, row.calendar, own.end) - open_before(f, row.calendar, own.begin)
    return (
        1
        if operator == OF_PRESENT
        else begin
        if operator == OF_BEGIN
        else own.end
        if operator == OF_END
        else own.end - begin
    )


def neighbour(f: Plan, p: Placement, term: Term) -> float:
    node, cells, machine = f.activities[term.subject].node, p.timetables, int(term.number)
    if not is_present(f, p, term.subject) or p.nodes[node].pieces == 0:
        return p.results[2 * f.operands[term.operands + 1].term]
    at, operator = f.machines[machine].timetable, f.operands[term.operands + 2].term
    stop = at + 1 + BOOKING * cells[at]
    entry = min(first_above(cells, at, BOOKING, END, p.nodes[node].begin), stop - BOOKING)
    while cells[entry + NODE] != node:
        entry -= BOOKING
    entry += BOOKING if term.operator == NEXT else -BOOKING
    if not at < entry < stop:
        return p.results[2 * f.operands[term.operands].term]
    begin, end, mode = cells[entry + BEGIN], cells[entry + END], f.modes[p.nodes[cells[entry + NODE]].mode]
    value = begin if operator == OF_BEGIN else end if operator == OF_END else end - begin
    for row in range(mode.holds, mode.holds_stop):
        if operator == OF_GROUP and f.holds[row].machine == machine:
            value = f.holds[row].code
    return float(value)


def looked_up(f: Plan, term: Term, key: float) -> float:
    low, high = term.operands, term.operands_stop
    while low < high:
        middle = (low + high) >> 1
        if f.operands[middle].term < key - _TOLERANCE:
            low = middle + 1
        else:
            high = middle
    found = low < term.operands_stop and f.operands[low].term <= key + _TOLERANCE
    return f.operands[low].factor if found else term.number


def leaf(f: Plan, p: Placement, term: Term) -> float:
    operator, tally = term.operator, p.tally
    if operator >= OF_PRESENT:
        return float(part_of(f, p, term.subject, operator))
    if operator == VARIABLE:
        return float(p.values[term.subject])
    if operator == MODE:
        return float(p.nodes[term.subject].mode)
    if operator == PEAK:
        return peak(f, p, term.subject)
    if operator in (TARDINESS, EARLINESS):
        return tally.tardiness if operator == TARDINESS else tally.earliness
    if operator in (TRANSITION_TIME, MONEY):
        return tally.money if operator == MONEY else float(tally.transition_time)
    return term.number


def weighted_sum(f: Plan, p: Placement, term: Term) -> float:
    total = term.number
    for row in range(term.operands, term.operands_stop):
        total += f.operands[row].factor * p.results[2 * f.operands[row].term]
    return total


def arithmetic(f: Plan, p: Placement, term: Term) -> float:
    operator, results = term.operator, p.results
    if operator == SUM:
        return weighted_sum(f, p, term)
    if operator == TABLE:
        return looked_up(f, term, results[2 * term.subject])
    if operator >= NEXT:
        return neighbour(f, p, term)
    value = results[2 * f.operands[term.operands].term]
    if operator == IF_ELSE:
        return results[2 * f.operands[term.operands + (1 if value != 0.0 else 2)].term]
    for row in range(term.operands + 1, term.operands_stop):
        other = results[2 * f.operands[row].term]
        if operator == PRODUCT:
            value *= other
        elif operator >= LEAST:
            value = min(value, other) if operator == LEAST else max(value, other)
        elif other == 0.0:
            value = 0.0
        else:
            whole = float(math.floor(value / other + _TOLERANCE))
            value = whole if operator == QUOTIENT else value - whole * other
    return value


def distance(f: Plan, p: Placement, term: Term) -> float:
    """0 if the condition holds, and otherwise at least 1."""
    if term.operator <= EQUAL:
        total = weighted_sum(f, p, term)
        if term.operator == BELOW:
            return 0.0 if total < -_TOLERANCE else total + 1.0
        total = abs(total) if term.operator == EQUAL else total
        return 0.0 if total <= _TOLERANCE else max(total, 1.0)
    found = p.results[2 * f.operands[term.operands].term + 1]
    if term.operator == NOT:
        return 1.0 if found == 0.0 else 0.0
    for row in range(term.operands + 1, term.operands_stop):
        other = p.results[2 * f.operands[row].term + 1]
        found = found + other if term.operator == ALL else min(found, other)
    return found


def add_formulas(f: Plan, p: Placement) -> None:
    for number in range(len(f.terms)):
        term = f.terms[number]
        if term.operator >= AT_MOST:
            away = distance(f, p, term)
            value = 1.0 if away == 0.0 else 0.0
        else:
            value = arithmetic(f, p, term) if term.operator >= SUM else leaf(f, p, term)
            away = 1.0 if value == 0.0 else 0.0
        p.results[2 * number], p.results[2 * number + 1] = value, away
    for number in range(len(f.goals)):
        goal = f.goals[number]
        if goal.is_rule:
            p.tally.violation += p.results[2 * goal.term + 1]
        else:
            p.tally.price += goal.weight * p.results[2 * goal.term]
