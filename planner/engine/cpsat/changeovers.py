"""Changeovers that somebody has to do. Each piece has one before it, whose time its predecessor decides."""

from planner.engine.cpsat.sequences import neighbours
from planner.engine.cpsat.state import Changeover, State, Times
from planner.engine.cpsat.terms import Literal, linear, zero_or_one
from planner.engine.cpsat.working_time import open_between


def changeovers(state: State, machine: int) -> list[Changeover]:
    """One for each piece on a sequential resource that may need one."""
    if machine not in state.changeovers:
        resource = state.problem.machines[machine]
        arcs_into: dict[Times, list[tuple[int, Literal]]] = {}
        for earlier, later, arc in neighbours(state, machine) if resource.transitions else ():
            if slots := resource.transition(earlier.activity, later.activity):
                arcs_into.setdefault(later, []).append((slots, arc))
        found = (_changeover(state, machine, later, arcs) for later, arcs in arcs_into.items())
        state.changeovers[machine] = [each for each in found if each is not None]
    return state.changeovers[machine]


def _changeover(state: State, machine: int, later: Times, arcs: list[tuple[int, Literal]]) -> Changeover | None:
    """It takes the last slots that count before the piece: so many are left from its first, and one from its last."""
    state.control.checkpoint()
    longest = max(slots for slots, _ in arcs)
    slots = state.integer(0, longest)
    state.equal(slots, linear((each, zero_or_one(arc)) for each, arc in arcs))
    takes_place = state.any_of(arc for _, arc in arcs)
    if state.relaxed:
        return Changeover(takes_place, slots, None)
    clock = state.problem.changeover_slots[machine]
    if not (runs := clock.runs(clock.begin_to_keep(later.begin.low, longest), later.begin.high)):
        return None
    first, last = state.integer_in(runs), state.integer_in(runs)
    state.equal(open_between(state, first, later.begin, clock), slots, [takes_place])
    state.require(open_between(state, last, later.begin, clock), 1, 1, [takes_place])
    return Changeover(takes_place, slots, (first, linear([(1, last)], 1)))
