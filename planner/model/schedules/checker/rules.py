"""Checks links, structures, variables and constraints."""

from collections.abc import Iterator
from itertools import pairwise

from planner.model.numbers import plain
from planner.model.problem import Condition, Distinct, Structure, TaskSchedule
from planner.model.schedules.checker.violation import Violation
from planner.model.schedules.evaluation import Evaluation


def link_violations(state: Evaluation) -> Iterator[Violation]:
    """The links that do not hold."""
    activities = state.problem.activities
    for link in state.problem.links:
        if not state.link_holds(link):
            text = f"The link from {activities[link.source].label} to {activities[link.target].label} is broken."
            yield Violation(link.where, text, (link.source, link.target))


def variable_violations(state: Evaluation) -> Iterator[Violation]:
    """The variables that are outside their range, or differ from their definition."""
    for variable, value in zip(state.problem.variables, state.schedule.variables, strict=True):
        scaled = value * variable.denominator
        if scaled.denominator != 1 or scaled.numerator not in variable.values:
            yield Violation(f"{variable.where}/range", f"{variable.name} is {plain(value)}, outside its range.")
        elif variable.definition is not None and value != state.value(variable.definition):
            yield Violation(f"{variable.where}/definition", f"{variable.name} does not equal its definition.")


def structure_violations(state: Evaluation) -> Iterator[Violation]:
    """The spans, alternatives and synchronisations whose members do not match their parent."""
    for structure in state.problem.structures:
        if text := _structure_fault(state, structure):
            yield Violation(structure.where, text, (structure.parent, *structure.members))


def constraint_violations(state: Evaluation) -> Iterator[Violation]:
    """The formulas and global constraints that do not hold."""
    for rule in state.problem.constraints:
        if text := _constraint_fault(state, rule):
            yield Violation(rule.where, text)


def _structure_fault(state: Evaluation, structure: Structure) -> str:
    schedule, parent = state.schedule, structure.parent
    label = state.problem.activities[parent].label
    begins = schedule.begins if structure.kind == "span" else state.resumes
    times = [(begins[m], schedule.ends[m]) for m in structure.members if schedule.present[m]]
    own = begins[parent], schedule.ends[parent]
    if not schedule.present[parent]:
        return f"{label} is absent, but a member is present." if times and structure.kind != "synchronize" else ""
    if structure.kind == "span":
        covers = times and own == (min(begin for begin, _ in times), max(end for _, end in times))
        return "" if covers else f"{label} does not run from its first member's start to its last one's finish."
    if structure.kind == "alternative" and len(times) != (wanted := state.value(structure.count)):
        return f"{label} has {len(times)} of its options chosen, not {plain(wanted)}."
    return "" if all(pair == own for pair in times) else f"A member of {label} does not start and finish with it."


def _constraint_fault(state: Evaluation, rule: Condition | Distinct | TaskSchedule) -> str:
    if isinstance(rule, Condition):
        return (
            ""
            if state.value(rule.expression)
            else f"{state.problem.constraint_labels.get(rule.where, 'A formula')} does not hold."
        )
    if isinstance(rule, Distinct):
        return "" if len(set(map(state.value, rule.values))) == len(rule.values) else "Two values are not different."
    jobs = sorted(tuple(map(state.value, (task.begin, task.end, task.duration, task.weight))) for task in rule.tasks)
    if any(duration < 0 or begin + duration != end for begin, end, duration, _ in jobs):
        return "A job's end is not its begin plus its duration."
    if any(time.denominator != 1 for job in jobs for time in job[:2]):
        return "A job does not begin and end at whole numbers."
    if rule.high is None:
        return "Two jobs overlap." if any(a[1] > b[0] for a, b in pairwise(jobs)) else ""
    last_end = max((job[1] for job in jobs), default=0)
    for moment in {time for job in jobs for time in job[:2] if time < last_end}:
        load = sum(weight for begin, end, _, weight in jobs if begin <= moment < end)
        if load > state.value(rule.high) or (rule.low is not None and load < state.value(rule.low)):
            return f"The jobs' load of {plain(load)} at {plain(moment)} is outside the bounds."
    return ""
