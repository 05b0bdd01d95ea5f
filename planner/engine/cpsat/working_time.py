"""Counts the open slots of a calendar, or what they are paid, up to a point that the solver decides."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate, pairwise

from planner.engine.cpsat.state import State
from planner.engine.cpsat.terms import Term, constant, difference, linear
from planner.model.numbers import Number
from planner.model.time.slots import Run, SlotSet
from planner.model.time.steps import Steps, periods_of


def open_between(state: State, start: Term, stop: Term, slots: SlotSet) -> Term:
    """Negative if `stop` is the earlier."""
    return difference(open_before(state, stop, slots), open_before(state, start, slots))


def open_before(state: State, point: Term, slots: SlotSet) -> Term:
    """Piecewise linear, with a literal for each run and gap in the point's range."""
    key = id(point), slots
    if key not in state.counted:
        state.counted[key] = point, _count(state, point, slots)
    return state.counted[key][1]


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


def paid_between(state: State, start: Term, stop: Term, slots: SlotSet, tariff: Steps) -> Term:
    """What the tariff comes to over the open slots of [start, stop), as far as the calendars are known."""
    origin = min(start.low, stop.low)
    return difference(*(_paid_before(state, point, origin, slots, tariff) for point in (stop, start)))


def begins_by_pay(slots: SlotSet, size: int, tariff: Steps) -> dict[Number, list[Run]] | None:
    """The Begins of `size` open slots, by what those are paid. None if the amounts outnumber the tariff's periods.

    Counted in open slots, a later Begin changes the pay by a steady amount until either end meets a new rate.
    """
    periods = [period for run in slots.runs() for period in periods_of(tariff, *run)]
    edges = [0, *accumulate(stop - start for start, stop, _ in periods)]
    before = [0, *accumulate((stop - start) * rate for start, stop, rate in periods)]

    def paid_for_first(count: int) -> Number:
        at = min(bisect_right(edges, count), len(periods)) - 1
        return before[at] + (count - edges[at]) * periods[at][2]

    def paid_from(count: int) -> Number:
        return paid_for_first(count + size) - paid_for_first(count)

    stop = len(slots) - size + 1
    corners = {corner for edge in edges for corner in (edge, edge - size) if 0 <= corner < stop}
    found: dict[Number, list[Run]] = defaultdict(list)
    for first, following in pairwise([*sorted(corners), stop]):
        step = following - first if paid_from(first) == paid_from(following - 1) else 1
        for count in range(first, following, step):
            begin = slots.nth(count)
            assert begin is not None
            found[paid_from(count)].append((begin, begin + step))
            if len(found) > len(periods):
                return None
    return found


def _paid_before(state: State, point: Term, origin: int, slots: SlotSet, tariff: Steps) -> Term:
    """The integral of the rate, which is 0 in closed slots, from the origin."""
    slopes: list[tuple[int, int, Number]] = [(a, b, 0) for a, b in slots.gaps(origin, point.high + 1)]
    slopes += [period for run in slots.runs(origin, point.high + 1) for period in periods_of(tariff, *run)]
    segments: list[tuple[Run, Number, Number]] = []
    paid: Number = 0
    for start, stop, rate in sorted(slopes):
        if stop > point.low:
            first, last = max(start, point.low), stop - 1
            segments.append(((first, last + 1), paid + rate * (first - start), rate))
        paid += rate * (stop - start)
    return piecewise(state, point, segments)


def piecewise(state: State, point: Term, segments: list[tuple[Run, Number, Number]]) -> Term:
    """A function of the point. The segments cover its range, each with its value at its start and its slope."""
    cases = []
    for (start, stop), value, slope in segments:
        state.control.checkpoint()
        here = len(segments) == 1 or state.flag()
        state.require(point, start, stop - 1, [here])
        cases.append(
            (here, linear([(slope if stop - start > 1 else 0, point)], value - slope * start * (stop - start > 1)))
        )
    if len(cases) == 1:
        return cases[0][1]
    state.model.add_exactly_one(here for here, _ in cases)
    result = state.select(cases)
    # The terms' own bounds are for the point's whole range, and so far wider than the function goes.
    corners = [value + slope * steps for (start, stop), value, slope in segments for steps in (0, stop - start - 1)]
    low, high = (int(corner * result.scale) for corner in (min(corners), max(corners)))
    state.require(result, low, high)
    return result._replace(low=low, high=high)
