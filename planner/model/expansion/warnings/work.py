"""Warns where work, pieces, appointments, rates and setters are allowed, but do not do what they seem to."""

from planner.model.control import paced
from planner.model.expansion.reader import Reader
from planner.model.numbers import plain
from planner.model.problem import Problem, Resource, Sequential


def warn_of_idle_work_keys(reader: Reader, problem: Problem) -> None:
    """Adds a warning at each such key."""
    _warn_of_keys_on_parents(reader, problem)
    for resource in paced(problem.resources):
        _warn_of_appointments(reader, problem, resource)
        if resource.kind == "stock" and resource.is_paid:
            _warn_of_unpaid_stock(reader, resource)
    for machine in problem.machines.values():
        if machine.transitions:
            _warn_of_too_few_setters(reader, problem, machine)


def _warn_of_keys_on_parents(reader: Reader, problem: Problem) -> None:
    """An alternative ties only Begin and End, so the options' resources neither share its work nor see its pieces."""
    for structure in paced(problem.structures):
        parent = problem.activities[structure.parent]
        if structure.kind != "alternative" or not (parent.work or parent.pieces > 1):
            continue
        for member in structure.members:
            option, used = problem.activities[member], [problem.resources[at] for at in problem.resources_of[member]]
            if parent.work and not option.has_duration and any(each.does_work for each in used):
                text = f"The people of its option '{option.label}' do not share it. Give the work to the options."
                reader.warn(f"{parent.where}/work", text)
            if parent.pieces > 1 and option.pieces == 1 and used:
                text = f"Its option '{option.label}' cannot be split, and holds its resources between the pieces."
                reader.warn(f"{parent.where}/pieces", f"{text} Give the pieces to the options.")


def _warn_of_appointments(reader: Reader, problem: Problem, resource: Resource) -> None:
    for each in resource.appointments:
        label = problem.activities[each.activity].label
        if not each.is_pulse:
            key = "end_change" if each.at_begin == 0 else "begin_change"
            reader.warn(f"{resource.where}/{key}", f"'{label}' is an appointment, which changes no level.")
    if resource.appointments and not resource.groups:
        named = {activity for pair in paced(resource.transitions) for activity in pair}
        for each in resource.appointments:
            if each.activity in named:
                label = problem.activities[each.activity].label
                reader.warn(f"{resource.where}/transition", f"'{label}' is an appointment, which has no changeovers.")


def _warn_of_unpaid_stock(reader: Reader, stock: Resource) -> None:
    amounts = [each.at_begin for each in stock.assignments + stock.appointments]
    if amounts and all(amount == 0 for amount in amounts):
        text = "It is never paid. A stock's rate is for what activities take at their start, and none does."
        reader.warn(f"{stock.where}/{'rate' if stock.rate else 'rates'}", text)


def _warn_of_too_few_setters(reader: Reader, problem: Problem, machine: Sequential) -> None:
    for need in machine.needs:
        setters = problem.pools.get(need.resource)
        if setters is None or not setters.only_holds:
            continue
        most = max([setters.high, *(row.amount for row in setters.capacities)]) - setters.initial
        if need.units > most:
            text = f"A changeover takes {plain(need.units)} of {setters.label}, which never has more than {plain(most)}"
            reader.warn(need.where, f"{text} free. So none can be done.")
