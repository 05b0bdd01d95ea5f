"""Sequential resources.

Times fix the order, except between events that share a slot, which a rank tells apart. A circuit is built
only where a rule needs direct neighbours; other transitions take one literal for each pair.
"""

from itertools import combinations

import numpy as np

from planner.engine.cpsat.state import Arcs, State
from planner.engine.cpsat.terms import Literal, difference, negated
from planner.model.problem import Sequential

_MOST_KINDS_TO_COMPARE = 300


def add_sequences(state: State) -> None:
    """After all formulas, which may have asked for circuits."""
    for index, resource in state.problem.machines.items():
        state.control.checkpoint()
        listed = _possible(state, resource)
        if len(listed) > 1:
            state.model.add_no_overlap([state.interval_of(activity) for activity in listed])
        either_will_do = obeys_triangle(resource, {a: state.times[a].length.low for a in listed})
        if any(rule.kind == "precedes" for rule in resource.orders) or (resource.only_next and not either_will_do):
            circuit(state, index)
        if resource.transitions and not (index in state.circuits and (resource.only_next or either_will_do)):
            _separate_pairs(state, index, resource, listed)
        _add_orders(state, index, resource, listed)


def circuit(state: State, index: int) -> Arcs:
    if index in state.circuits:
        return state.circuits[index]
    resource = state.problem.machines[index]
    listed = _possible(state, resource)
    arcs: Arcs = {}
    for earlier in listed:
        state.control.checkpoint()
        arcs[None, earlier], arcs[earlier, None] = state.flag(), state.flag()
        for later in listed:
            gap = resource.transition(earlier, later)
            if later != earlier and state.times[earlier].end.low + gap <= state.times[later].begin.high:
                arcs[earlier, later] = state.flag()
                _order(state, index, earlier, later, gap, [arcs[earlier, later]])
    nodes = {activity: node for node, activity in enumerate([None, *listed])}
    loops = [
        (nodes[a], nodes[a], negated(state.times[a].present)) for a in listed if state.times[a].present is not True
    ]
    unused = state.all_of(negated(state.times[activity].present) for activity in listed)
    loops += [] if unused is False else [(0, 0, unused)]
    state.model.add_circuit([(nodes[a], nodes[b], literal) for (a, b), literal in arcs.items()] + loops)
    state.circuits[index] = arcs
    return arcs


def obeys_triangle(resource: Sequential, lengths: dict[int, int]) -> bool:
    """Whether going by way of a third activity never saves time, so that neighbours alone need checking."""
    shortest: dict[int, int] = {}
    for activity, length in lengths.items():
        kind = resource.kind_of(activity)
        shortest[kind] = min(length, shortest.get(kind, length))
    if max(resource.transitions.values(), default=0) <= min(shortest.values(), default=0):
        return True
    if len(shortest) > _MOST_KINDS_TO_COMPARE:
        return False
    times = np.array([[resource.transitions.get((a, b), 0) for b in shortest] for a in shortest])
    return all(
        bool((times <= times[:, via, None] + length + times[None, via, :]).all())
        for via, length in enumerate(shortest.values())
    )


def _possible(state: State, resource: Sequential) -> list[int]:
    return [activity for activity in resource.ordered if state.times[activity].present is not False]


def _order(state: State, index: int, earlier: int, later: int, gap: int, when: list[Literal]) -> None:
    a, b = state.times[earlier], state.times[later]
    state.require(difference(b.begin, a.end), gap, None, when)
    if a.length.low == 0 == b.length.low:
        ranks, most = state.ranks.setdefault(index, {}), len(state.problem.resources[index].activities)
        for activity in (earlier, later):
            if activity not in ranks:
                ranks[activity] = state.integer(0, most)
        state.require(difference(ranks[later], ranks[earlier]), 1, None, when)


def _separate_pairs(state: State, index: int, resource: Sequential, listed: list[int]) -> None:
    for step, (a, b) in enumerate(combinations(listed, 2)):
        if not step % 64:
            state.control.checkpoint()
        forth, back = resource.transition(a, b), resource.transition(b, a)
        first, second = state.times[a], state.times[b]
        apart = first.end.high + forth < second.begin.low or second.end.high + back < first.begin.low
        if (forth or back) and not apart:
            a_first, both = state.flag(), [first.present, second.present]
            _order(state, index, a, b, forth, [a_first, *both])
            _order(state, index, b, a, back, [~a_first, *both])


def _add_orders(state: State, index: int, resource: Sequential, listed: list[int]) -> None:
    for rule in resource.orders:
        state.control.checkpoint()
        own = rule.activity
        if rule.other is None:
            pairs = [(own, a) if rule.kind == "first_activity" else (a, own) for a in listed if a != own]
        else:
            pairs = [(own, rule.other)]
        for earlier, later in pairs:
            both = [state.times[earlier].present, state.times[later].present]
            if rule.kind == "precedes":
                state.clause(state.circuits[index].get((earlier, later), False), *map(negated, both))
            elif earlier == later:
                state.forbid(*both)
            else:
                _order(state, index, earlier, later, 0, both)
