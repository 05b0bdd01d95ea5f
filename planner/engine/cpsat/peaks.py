"""The highest level of a resource: a capacity that is decided, and that some slot reaches."""

import math
from dataclasses import replace
from fractions import Fraction

from planner.engine.cpsat.levels import Load, add_cumulative, loads_on
from planner.engine.cpsat.state import State
from planner.engine.cpsat.terms import Term, constant, difference, linear
from planner.model import expressions as ex
from planner.model.problem import Parallel, Problem
from planner.model.time.slots import SlotSet


def peak(state: State, node: ex.Peak) -> Term:
    """Where it is only minimised, no slot need reach it: the search sees to that."""
    problem, index = state.problem, node.resource
    resource = problem.resources[index]
    slots = problem.resource_domains[index] if state.relaxed else problem.level_slots(index)
    if not slots and not (state.relaxed and slots.endless):
        return constant(0)
    loads = loads_on(state, index)
    setting = [units for _, units in problem.changeovers_needing.get(index, ())]
    scale = math.lcm(*(load.amount.scale for load in loads), *(units.denominator for units in setting))
    low = sum(min(0, load.amount.low) * (scale // load.amount.scale) for load in loads)
    high = sum(max(0, load.amount.high) * (scale // load.amount.scale) for load in loads)
    if state.relaxed:  # It leaves out the changeovers, which can only add to the level.
        high += int(sum(setting) * scale)
    rise = state.integer(low, high, scale)
    # Pulses that begin in the domain are at their highest there. Otherwise any level must pass in the other slots.
    plain = low == 0 and all(load.end is not None for load in loads)
    slack = 0 if plain and not any(pin.actual for pin in problem.pins) else Fraction(high - low, scale)
    blocks = [Load(constant(slack), True, constant(a), constant(b)) for a, b in slots.runs()] if slack else []
    add_cumulative(state, loads + blocks, linear([(1, rise)], slack), state.first, max(state.last, slots.last) + 1)
    if not (state.relaxed or _is_only_minimised(problem, node)):
        state.equal(rise, _rise_somewhere(state, loads, slots))
    return linear([(1, rise)], resource.initial if isinstance(resource, Parallel) else 0)


def _rise_somewhere(state: State, loads: list[Load], slots: SlotSet) -> Term:
    slot = state.integer_in(slots.runs())
    parts = []
    for load in loads:
        counts = [load.present, state.is_at_most(difference(load.begin, slot), 0)]
        if load.end is not None:
            counts.append(state.is_at_most(difference(slot, load.end), -1))
        parts.append((1, state.if_else(state.all_of(counts), load.amount, constant(0))))
    return linear(parts)


def _is_only_minimised(problem: Problem, node: ex.Peak) -> bool:
    elsewhere = list(replace(problem, objectives=()).expressions())
    for objective in problem.objectives:
        cost = ex.multiply(-1 if objective.maximize else 1, objective.expression)
        terms = cost.terms if isinstance(cost, ex.Linear) else [(1, cost)]
        elsewhere += [term for weight, term in terms if term != node or weight < 0]
    return node not in ex.walk(elsewhere)
