"""The cost of a schedule: fixed costs, rates and changeovers."""

import math
from collections.abc import Iterator

from planner.engine.cpsat.activities import size_of
from planner.engine.cpsat.changeovers import changeovers
from planner.engine.cpsat.sequences import neighbours
from planner.engine.cpsat.state import State, Times
from planner.engine.cpsat.terms import Literal, Term, constant, difference, linear, negated, zero_or_one
from planner.engine.cpsat.working_time import begins_by_pay, open_between, paid_between, piecewise
from planner.model.numbers import Number
from planner.model.problem import Assignment, Resource
from planner.model.time.slots import SlotSet
from planner.model.time.steps import periods_of


def total_cost(state: State) -> Term:
    """The `cost` of formulas: fixed costs, rates and changeovers."""
    problem = state.problem
    parts = [
        (each.cost, zero_or_one(state.times[at].present)) for at, each in enumerate(problem.activities) if each.cost
    ]
    for resource in problem.resources:
        pay = _pay_for_stock if resource.kind == "stock" else _pay_for_work
        for assignment in resource.assignments + resource.appointments if resource.is_paid else ():
            state.control.checkpoint()
            if state.times[assignment.activity].present is not False:
                parts.append((1, pay(state, assignment)))
    for machine in problem.machines:
        parts += _changeover_costs(state, machine)
    return linear(parts)


def _pay_for_work(state: State, assignment: Assignment) -> Term:
    activity, resource = assignment.activity, assignment.resource
    times, done = state.times[activity], state.problem.activities[activity].done
    if _has_one_rate(state, resource):
        size = linear([(1, size_of(state, times))], 0 if done is None else len(done.worked))
        paid = linear([(state.problem.tariffs[resource][0][1], state.if_else(times.present, size, constant(0)))])
    else:
        parts = []
        for piece in state.pieces(activity, with_done=True):
            slots = done.worked if done is not None and piece.is_done else state.problem.domains[activity]
            amount = _by_begin(state, resource, piece, slots)
            if amount is None:
                amount = _by_tariff(state, resource, (piece.begin, piece.end), size_of(state, piece), slots)
                _keep_between_rates(state, resource, amount, size_of(state, piece), piece.present)
            parts.append((1, state.if_else(piece.present, amount, constant(0))))
        paid = linear(parts)
    return state.product(state.value(assignment.units), paid)


def _pay_for_stock(state: State, assignment: Assignment) -> Term:
    taken = state.greatest([linear([(-1, state.value(assignment.at_begin))]), constant(0)])
    if taken.high == 0:
        return constant(0)
    begin, tariff = state.begin_of(assignment.activity), state.problem.tariffs[assignment.resource]
    rate = piecewise(state, begin, [((a, b), each, 0) for a, b, each in periods_of(tariff, begin.low, begin.high + 1)])
    if state.relaxed and not _has_one_rate(state, assignment.resource):
        unknown = _at_any_later_rate(state, state.problem.resources[assignment.resource], constant(1))
        rate = state.if_else(state.is_at_most(begin, state.horizon), rate, unknown)
    return state.if_else(state.times[assignment.activity].present, state.product(taken, rate), constant(0))


def _changeover_costs(state: State, machine: int) -> Iterator[tuple[Number, Term]]:
    problem, resource = state.problem, state.problem.machines[machine]
    for earlier, later, arc in neighbours(state, machine) if resource.transition_costs else ():
        yield resource.transition_cost(earlier.activity, later.activity), zero_or_one(arc)
    for need in resource.needs:
        helper = problem.resources[need.resource]
        for each in changeovers(state, machine) if helper.is_paid else ():
            if _has_one_rate(state, need.resource):
                yield need.units * problem.tariffs[need.resource][0][1], each.slots
            elif each.times is None:
                yield need.units, _between_rates(state, _all_rates(helper), each.slots)
            else:
                paid = _by_tariff(state, need.resource, each.times, each.slots, problem.changeover_slots[machine])
                yield need.units, state.if_else(each.present, paid, constant(0))


def _has_one_rate(state: State, resource: int) -> bool:
    by_calendar = any(row.calendar for row in state.problem.resources[resource].rates)
    return len(state.problem.tariffs[resource]) == 1 and not (state.relaxed and by_calendar)


def _by_begin(state: State, resource: int, piece: Times, slots: SlotSet) -> Term | None:
    """What one unit is paid for work of a known size: one literal for each amount, if those are few.

    A weekly tariff has hundreds of steps in a year, but only a handful of amounts that a task can come to.
    """
    size = piece.size
    if size is None or not size.fixed or not size.low or piece.begin.fixed:
        return None
    tariff = state.problem.tariffs[resource]
    begins = begins_by_pay(slots.clip(piece.begin.low, min(piece.end.high, state.horizon) - 1), size.low, tariff)
    if begins is None:
        return None
    cases = []
    for paid, runs in begins.items():
        state.control.checkpoint()
        cases.append((state.flag(), constant(paid)))
        state.require_in(piece.begin, runs, [cases[-1][0]])
    if state.relaxed:
        cases.append((state.flag(), _between_rates(state, _all_rates(state.problem.resources[resource]), size)))
        state.require(piece.end, state.horizon + 1, None, [cases[-1][0]])
    state.model.add_exactly_one([negated(piece.present), *(here for here, _ in cases)])
    return state.select([*cases, (negated(piece.present), constant(0))])


def _all_rates(resource: Resource) -> list[Number]:
    return [resource.rate, *(row.amount for row in resource.rates)]


def _keep_between_rates(state: State, resource: int, paid: Term, size: Term, present: Literal) -> None:
    """This follows from the tariff, but the solver would have to try every step of that to see it."""
    rates = _all_rates(state.problem.resources[resource])
    state.at_most(linear([(min(rates), size)]), paid, [present])
    state.at_most(paid, linear([(max(rates), size)]), [present])


def _by_tariff(state: State, resource: int, times: tuple[Term, Term], size: Term, slots: SlotSet) -> Term:
    """What one unit is paid. In a relaxation, what is worked past the horizon may be at any rate that applies there."""
    tariff = state.problem.tariffs[resource]
    if not state.relaxed:
        return paid_between(state, *times, slots, tariff)
    begin, end = (state.least([point, constant(state.horizon + 1)]) for point in times)
    known = slots.clip(None, state.horizon)
    later = state.greatest([difference(size, open_between(state, begin, end, known)), constant(0)])
    unknown = _at_any_later_rate(state, state.problem.resources[resource], later)
    return linear([(1, paid_between(state, begin, end, known, tariff)), (1, unknown)])


def _at_any_later_rate(state: State, resource: Resource, slots: Term) -> Term:
    rates = [resource.rate]
    for row in resource.rates:
        if row.calendar is None and row.last is None and (row.first is None or row.first <= state.horizon):
            rates = [row.amount]
        elif row.last is None or row.last > state.horizon:
            rates.append(row.amount)
    return _between_rates(state, rates, slots)


def _between_rates(state: State, rates: list[Number], slots: Term) -> Term:
    scale = math.lcm(*(rate.denominator for rate in rates))
    return state.product(state.integer(int(min(rates) * scale), int(max(rates) * scale), scale), slots)
