"""The least cost: each task in its cheapest way, at each resource's lowest rate."""

from planner.engine.lower_bounds.changeovers import least_changeover_cost
from planner.engine.lower_bounds.tasks import Tasks
from planner.model import expressions as ex
from planner.model.numbers import Number, simplest
from planner.model.problem import Problem


def least_cost(tasks: Tasks) -> Number | None:
    """None if working, or a changeover, can be a gain that is not known in advance."""
    problem = tasks.problem
    rates = [min([each.rate, *(row.amount for row in each.rates)]) for each in problem.resources]
    if any(rate < 0 for rate in rates) or (total := least_changeover_cost(tasks)) is None:
        return None
    own = []
    for index in range(len(problem.activities)):
        if (cost := _if_present(tasks, index, rates)) is None:
            return None
        own.append(cost)
    total += sum(min(own[option] for option in options) for options in tasks.choices.values())
    others = (index for index in range(len(own)) if index not in tasks.options)
    return simplest(total + sum(own[index] if tasks.present[index] else min(0, own[index]) for index in others))


def _if_present(tasks: Tasks, index: int, rates: list[Number]) -> Number | None:
    problem, activity = tasks.problem, tasks.problem.activities[index]
    resources = [problem.resources[each] for each in problem.resources_of[index]]
    never_pauses = activity.contiguous or all(each.availability.is_window_only for each in (activity, *resources))
    size = tasks.takes[index] if never_pauses else activity.least_size
    cost, wages, workers = activity.cost, [], []
    for assignment, resource in zip(problem.assignments_of[index], resources, strict=True):
        rate, units = rates[assignment.resource], _least(problem, assignment.units)
        if resource.kind == "stock":
            cost += 0 if isinstance(assignment.at_begin, ex.Node) else rate * max(0, -assignment.at_begin)
        elif units is None or units < 0:
            if resource.is_paid or resource.does_work:
                return None
        elif resource.does_work:
            wages.append(rate)
            workers.append(units)
        else:
            cost += rate * units * size
    pay = size * sum(rate * units for rate, units in zip(wages, workers, strict=True))
    if activity.work is not None and sum(workers) > 0:
        pay = max(pay, activity.work * min(wages))  # However many share it out.
    return cost + pay


def _least(problem: Problem, amount: ex.Expression) -> Number | None:
    if isinstance(amount, ex.VariableValue) and problem.variables[amount.variable].definition is None:
        return problem.variables[amount.variable].values.first
    return None if isinstance(amount, ex.Node) else amount
