"""What a schedule costs."""

from collections.abc import Iterable
from itertools import pairwise

from planner.model.numbers import Number, simplest
from planner.model.problem import Assignment, Need, Problem
from planner.model.schedules.usage import Changeover, Usage
from planner.model.time.slots import Run
from planner.model.time.steps import Steps, amount_at, periods_of


def total_cost(usage: Usage) -> Number:
    """The `cost` of results."""
    problem = usage.problem
    activities = sum(activity_cost(usage, activity) for activity in range(len(problem.activities)))
    return simplest(activities + sum(changeover_cost(usage, machine) for machine in problem.machines))


def recurring_pay(usage: Usage) -> Number:
    """What resources are paid for their time in recurring activities."""
    problem = usage.problem
    attending = (each for index in problem.recurring for each in problem.assignments_of[index])
    return sum(assignment_cost(usage, each) for each in attending if problem.resources[each.resource].kind != "stock")


def activity_cost(usage: Usage, activity: int) -> Number:
    """Its own cost, and what its resources are paid for it."""
    if not usage.schedule.present[activity]:
        return 0
    paid = sum(assignment_cost(usage, assignment) for assignment in usage.problem.assignments_of[activity])
    return simplest(usage.problem.activities[activity].cost + paid)


def assignment_cost(usage: Usage, assignment: Assignment) -> Number:
    """What a resource is paid for an activity: for the slots worked, or on a stock for what is taken."""
    activity, resource = assignment.activity, usage.problem.resources[assignment.resource]
    if not (resource.is_paid and usage.schedule.present[activity]):
        return 0
    tariff = usage.problem.tariffs[assignment.resource]
    if resource.kind == "stock":
        return max(0, -usage.value(assignment.at_begin)) * amount_at(tariff, usage.schedule.begins[activity])
    if len(tariff) == 1:
        return usage.value(assignment.units) * tariff[0][1] * usage.size_for(assignment)
    return usage.value(assignment.units) * _pay_for(tariff, usage.worked_by(assignment))


def changeover_cost(usage: Usage, machine: int) -> Number:
    """The table's amounts on a sequential resource, and the pay of those who do its changeovers."""
    problem, resource = usage.problem, usage.problem.machines[machine]
    total: Number = 0
    if resource.transition_costs:
        total += sum(resource.transition_cost(*pair) for pair in pairwise(usage.schedule.sequences[machine]))
    for changeover in usage.changeovers(machine) if resource.needs else ():
        total += sum(setter_pay(problem, machine, changeover, need) for need in resource.needs)
    return total


def setter_pay(problem: Problem, machine: int, changeover: Changeover, need: Need) -> Number:
    """What one of the resources that do a machine's changeover is paid for it."""
    worked = problem.changeover_slots[machine].runs(changeover.begin, changeover.end)
    return need.units * _pay_for(problem.tariffs[need.resource], worked)


def _pay_for(tariff: Steps, runs: Iterable[Run]) -> Number:
    return sum(rate * (stop - start) for run in runs for start, stop, rate in periods_of(tariff, *run))
