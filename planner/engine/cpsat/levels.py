"""Parallel resources, as one cumulative constraint for each bound that can be reached.

A step up is a pulse to the end of time. A step or pulse down is a pulse up over the rest of time, with the
capacity raised to match. The lower bound is the upper bound of the level with its sign turned.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from planner.engine.cpsat.changeovers import changeovers
from planner.engine.cpsat.state import State
from planner.engine.cpsat.terms import Literal, Term, constant, linear, on_one_scale
from planner.model.numbers import Number
from planner.model.problem import Assignment, Parallel
from planner.model.time.slots import SlotSet
from planner.model.time.steps import Steps, periods_of


@dataclass(frozen=True)
class Load:
    """An amount that counts from `begin` up to `end`, or for ever, if it is present."""

    amount: Term
    present: Literal
    begin: Term
    end: Term | None
    interval: Any = None

    def turned(self) -> "Load":
        return Load(linear([(-1, self.amount)]), self.present, self.begin, self.end, self.interval)


def add_levels(state: State) -> None:
    """Keeps each limited parallel resource in its range. A minimum is the maximum of the negated loads."""
    for index, resource in state.problem.pools.items():
        loads, checked = loads_on(state, index), _checked_slots(state, index, resource)
        starts_checked = resource.checked_from is None
        room = [(slot, high - resource.initial) for slot, high in _upper_limits(state, index, resource)]
        _bound(state, loads, room, checked, starts_checked)
        if not (state.relaxed and index in state.problem.changeovers_needing):  # It leaves those out.
            turned = [load.turned() for load in loads]
            _bound(state, turned, [(state.first, resource.initial - resource.low)], checked, starts_checked)


def loads_on(state: State, index: int) -> list[Load]:
    """All that changes a resource's level."""
    loads = [load for assignment in state.problem.resources[index].assignments for load in _loads(state, assignment)]
    for machine, units in state.problem.changeovers_needing.get(index, ()):
        for changeover in changeovers(state, machine):
            if changeover.times is not None:
                loads.append(Load(constant(units), changeover.present, *changeover.times))
    return loads


def _loads(state: State, assignment: Assignment) -> Iterator[Load]:
    state.control.checkpoint()
    times = state.times[assignment.activity]
    if times.present is False:
        return
    for piece in state.pieces(assignment.activity, with_done=True) if assignment.units != 0 else ():
        yield Load(state.value(assignment.units), piece.present, piece.begin, piece.end, state.interval_of(piece))
    if assignment.at_begin != 0:
        yield Load(state.value(assignment.at_begin), times.present, state.begin_of(assignment.activity), None)
    if assignment.at_end != 0:
        yield Load(state.value(assignment.at_end), times.present, times.end, None)


def _upper_limits(state: State, index: int, resource: Parallel) -> Steps:
    """Past the horizon of a relaxation, any shift may be on."""
    limits = state.problem.upper_limits[index]
    if not (state.relaxed and any(row.calendar for row in resource.capacities)):
        return limits
    most = max(resource.high, *(row.amount for row in resource.capacities))
    return [*(step for step in limits if step[0] <= state.horizon), (state.horizon + 1, most)]


def _checked_slots(state: State, index: int, resource: Parallel) -> SlotSet:
    if not state.relaxed:
        return state.problem.checked_slots(index)
    known = state.problem.resource_domains[index].clip(resource.checked_from, None)
    ahead = state.horizon + 1 if resource.availability.is_window_only else state.last
    return known | SlotSet.between(ahead, state.last) if known.endless else known


def _bound(state: State, loads: list[Load], room: Steps, checked: SlotSet, starts_checked: bool) -> None:
    """`room` is how far the loads may add up, from each slot on. `starts_checked`: every Begin is in `checked`."""
    if not checked:
        return
    stop = max(state.last, checked.last) + 1
    pieces = list(periods_of(room, state.first, stop))
    limits = [(a, b, limit) for start, end, limit in pieces for a, b in checked.runs(start, end)]
    most = sum(_highest(load.amount) for load in loads)
    least_room = min(limit for _, _, limit in limits)
    if most <= least_room:
        return
    only_rises = all(load.amount.low >= 0 for load in loads)
    if only_rises and len(pieces) == 1 and least_room >= 0:
        if all(load.end is None for load in loads) and checked.last >= state.last:
            total = linear((1, state.if_else(load.present, load.amount, constant(0))) for load in loads)
            state.at_most(total, constant(least_room))
            return
        if all(load.end is not None for load in loads) and starts_checked and not state.relaxed:
            # Whatever is under way in a closed slot was also under way in the open slot before it.
            add_cumulative(state, loads, constant(least_room), state.first, stop)
            return
    capacity = max(limit for _, _, limit in limits)
    if len(checked) < stop - state.first:
        capacity = max(capacity, most)  # Anything goes in the slots that are not checked.
    blocks = [Load(constant(capacity - limit), True, constant(a), constant(b)) for a, b, limit in limits]
    add_cumulative(state, loads + blocks, constant(capacity), state.first, stop)


def _highest(amount: Term) -> Number:
    return Fraction(max(0, amount.high), amount.scale)


def add_cumulative(state: State, loads: Sequence[Load], capacity: Term, start: int, stop: int) -> None:
    """The loads, of either sign, add up to at most the capacity in every slot of [start, stop)."""
    intervals, demands, credits = [], [], [capacity]
    origin, never = constant(start), constant(stop)
    for load in loads:
        state.control.checkpoint()
        if load.amount.high > 0:
            end = never if load.end is None else load.end
            intervals.append(
                load.interval if load.interval is not None else state.stretch(load.begin, end, load.present)
            )
            demands.append(state.greatest([load.amount, constant(0)]))
        if load.amount.low < 0:
            credits.append(credit := state.greatest([linear([(-1, load.amount)]), constant(0)]))
            intervals.append(state.stretch(origin, _when(state, load, load.begin, never)))
            demands.append(credit)
            if load.end is not None:
                intervals.append(state.stretch(_when(state, load, load.end, never), never))
                demands.append(credit)
    total, *demands = on_one_scale([linear((1, credit) for credit in credits), *demands])
    state.require(total, 0, None)
    if intervals:
        amounts = [state.variable_for(demand).expression for demand in demands]
        state.model.add_cumulative(intervals, amounts, state.variable_for(total).expression)


def _when(state: State, load: Load, point: Term, never: Term) -> Term:
    return point if load.present is True else state.variable_for(state.if_else(load.present, point, never))
