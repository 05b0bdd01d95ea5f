"""What one resource does and is paid in a schedule."""

from typing import NamedTuple

from planner.model.numbers import Number, simplest
from planner.model.schedules.costs import assignment_cost, setter_pay
from planner.model.schedules.usage import Usage


class Workload(NamedTuple):
    """`work` is in slots for one unit."""

    work: Number
    cost: Number


def workload_of(usage: Usage, index: int) -> Workload:
    """Its activities, its appointments, and the changeovers that it does for machines. A stock does no work."""
    problem, resource = usage.problem, usage.problem.resources[index]
    present = [each for each in resource.assignments + resource.appointments if usage.schedule.present[each.activity]]
    cost = sum(assignment_cost(usage, each) for each in present)
    work = sum(usage.value(each.units) * usage.size_for(each) for each in present)
    for at, machine in problem.machines.items():
        for need in (each for each in machine.needs if each.resource == index):
            for changeover in usage.changeovers(at):
                work += need.units * changeover.slots
                cost += setter_pay(problem, at, changeover, need)
    return Workload(0 if resource.kind == "stock" else simplest(work), simplest(cost))
