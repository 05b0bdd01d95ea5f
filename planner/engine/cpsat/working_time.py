"""Counts the open slots of a calendar before a point that the solver decides."""

from planner.engine.cpsat.state import State
from planner.engine.cpsat.terms import Term, constant, difference, linear
from planner.model.time.slots import SlotSet


def open_before(state: State, activity: int, is_end: bool, slots: SlotSet) -> Term:
    """Piecewise linear, with a literal for each run and gap in the point's range."""
    key = activity, is_end, slots
    if key not in state.counted:
        state.counted[key] = _count(state, state.point(activity, is_end), slots)
    return state.counted[key]


def _count(state: State, point: Term, slots: SlotSet) -> Term:
    known = min(point.high, state.horizon)
    unknown = point.high > known and slots.endless
    stop = known + 1 if unknown else point.high + 1
    pieces = [
        ((start, end), linear([(1, point)], slots.count_before(start) - start))
        for start, end in slots.runs(point.low, stop)
    ]
    pieces += [((start, end), constant(slots.count_before(start))) for start, end in slots.gaps(point.low, stop)]
    if len(pieces) == 1 and not unknown:
        return pieces[0][1]
    counted = state.integer(slots.count_before(point.low), slots.count_before(stop) + (point.high - known) * unknown)
    choices = []
    for run, value in pieces:
        choices.append(here := state.flag())
        state.require_in(point, [run], [here])
        state.equal(counted, value, [here])
    if unknown:
        choices.append(beyond := state.flag())
        state.require(point, stop, None, [beyond])
        state.require(counted, slots.count_before(stop), None, [beyond])
        state.require(difference(counted, point), None, slots.count_before(stop) - stop, [beyond])
    state.model.add_exactly_one(choices)
    return counted
