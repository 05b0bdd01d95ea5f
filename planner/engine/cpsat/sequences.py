"""Sequential resources.

Times fix the order, except between events that share a slot, which a rank tells apart. A circuit is built
only where a rule needs direct neighbours; other transitions take one literal for each pair.
"""

from itertools import combinations, pairwise

import numpy as np

from planner.engine.cpsat.state import Arcs, State, Times
from planner.engine.cpsat.terms import Literal, difference, negated
from planner.engine.cpsat.working_time import open_between
from planner.model.problem import Sequential
from planner.model.time.slots import SlotSet

_MOST_GROUPS_TO_COMPARE = 300


def add_sequences(state: State) -> None:
    """After all formulas, which may have asked for circuits."""
    for index, resource in state.problem.machines.items():
        state.control.checkpoint()
        pieces = pieces_in_order(state, resource)
        if len(pieces) > 1:
            state.model.add_no_overlap([state.interval_of(piece) for piece in pieces])
        either_will_do = _obeys_triangle(resource, pieces)
        needs_neighbours = resource.forbidden or any(rule.kind == "precedes" for rule in resource.orders)
        if needs_neighbours or (resource.transitions and resource.needs) or (resource.only_next and not either_will_do):
            circuit(state, index)
        if resource.transitions and not (index in state.circuits and (resource.only_next or either_will_do)):
            _separate_pairs(state, index, resource, pieces)
        _add_orders(state, index, resource, pieces)


def pieces_in_order(state: State, resource: Sequential) -> list[Times]:
    """Those that may take a place in its order. The pieces of one activity follow each other."""
    return [
        piece
        for activity in resource.ordered
        for piece in state.pieces(activity, with_done=activity not in resource.excused_done)
    ]


def circuit(state: State, index: int) -> Arcs:
    """A literal for each two pieces that can be direct neighbours, which also keeps their transition."""
    if index in state.circuits:
        return state.circuits[index]
    resource = state.problem.machines[index]
    pieces = pieces_in_order(state, resource)
    clock = state.problem.changeover_slots[index] if resource.transition_calendar or resource.needs else None
    following = dict(pairwise(pieces))
    arcs: Arcs = {}
    for earlier in pieces:
        state.control.checkpoint()
        arcs[None, earlier], arcs[earlier, None] = state.flag(), state.flag()
        for later in pieces:
            if later.activity == earlier.activity and later is not following.get(earlier):
                continue
            gap = resource.transition(earlier.activity, later.activity)
            if earlier.end.low + gap <= later.begin.high and not resource.forbids(earlier.activity, later.activity):
                arcs[earlier, later] = state.flag()
                _order(state, index, earlier, later, [arcs[earlier, later]], gap, clock)
    nodes = {piece: node for node, piece in enumerate([None, *pieces])}
    loops = [(nodes[piece], nodes[piece], negated(piece.present)) for piece in pieces if piece.present is not True]
    unused = state.all_of(negated(piece.present) for piece in pieces)
    loops += [] if unused is False else [(0, 0, unused)]
    state.model.add_circuit([(nodes[a], nodes[b], literal) for (a, b), literal in arcs.items()] + loops)
    state.circuits[index] = arcs
    return arcs


def neighbours(state: State, index: int) -> list[tuple[Times, Times, Literal]]:
    """The arcs of the circuit that are between two pieces."""
    return [(a, b, arc) for (a, b), arc in circuit(state, index).items() if a is not None and b is not None]


def _obeys_triangle(resource: Sequential, pieces: list[Times]) -> bool:
    """Whether going by way of a third activity never saves time, so that neighbours alone need checking."""
    if not resource.transitions:
        return True
    shortest: dict[int, int] = {}
    for piece in pieces:
        # A piece need not pass any of the time that a transition calendar counts.
        group, length = resource.group_of(piece.activity), 0 if resource.transition_calendar else piece.length.low
        shortest[group] = min(length, shortest.get(group, length))
    if max(resource.transitions.values()) <= min(shortest.values(), default=0):
        return True
    if len(shortest) > _MOST_GROUPS_TO_COMPARE:
        return False
    times = np.array([[resource.transitions.get((a, b), 0) for b in shortest] for a in shortest])
    return all(
        bool((times <= times[:, via, None] + length + times[None, via, :]).all())
        for via, length in enumerate(shortest.values())
    )


def _order(
    state: State, index: int, a: Times, b: Times, when: list[Literal], gap: int = 0, clock: SlotSet | None = None
) -> None:
    state.require(difference(b.begin, a.end), gap, None, when)
    if gap and clock is not None:
        state.require(open_between(state, a.end, b.begin, clock), gap, None, when)
    if a.length.low == 0 == b.length.low:
        ranks, most = state.ranks.setdefault(index, {}), len(state.problem.machines[index].ordered)
        for activity in (a.activity, b.activity):
            if activity not in ranks:
                ranks[activity] = state.integer(0, most)
        state.require(difference(ranks[b.activity], ranks[a.activity]), 1, None, when)


def _separate_pairs(state: State, index: int, resource: Sequential, pieces: list[Times]) -> None:
    clock = None if resource.transition_calendar is None else state.problem.calendars[resource.transition_calendar]

    def far_before(a: Times, b: Times, gap: int) -> bool:
        between = b.begin.low - a.end.high if clock is None else clock.count(a.end.high, b.begin.low)
        return between > gap

    for step, (a, b) in enumerate(combinations(pieces, 2)):
        if not step % 64:
            state.control.checkpoint()
        forth, back = resource.transition(a.activity, b.activity), resource.transition(b.activity, a.activity)
        if (forth or back) and not (far_before(a, b, forth) or far_before(b, a, back)):
            a_first, both = state.flag(), [a.present, b.present]
            _order(state, index, a, b, [a_first, *both], forth, clock)
            _order(state, index, b, a, [~a_first, *both], back, clock)


def _add_orders(state: State, index: int, resource: Sequential, pieces: list[Times]) -> None:
    for rule in resource.orders:
        state.control.checkpoint()
        own = state.times[rule.activity]
        if rule.other is None:
            others = (piece for piece in pieces if piece.activity != rule.activity)
            pairs = [(own, other) if rule.kind == "first_activity" else (other, own) for other in others]
        else:
            pairs = [(own, state.times[rule.other])]
        for earlier, later in pairs:
            both = [earlier.present, later.present]
            if rule.kind == "precedes":
                state.clause(state.circuits[index].get((earlier, later), False), *map(negated, both))
            elif earlier is later:
                state.forbid(*both)
            else:
                _order(state, index, earlier, later, both)
