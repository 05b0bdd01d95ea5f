"""Schedules by name, as the project file and the JSON result hold them."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import msgspec

from planner.model.case_records import SavedSchedule
from planner.model.errors import BadValue
from planner.model.numbers import Number, exact, plain
from planner.model.problem import Problem, Variable
from planner.model.project import STATEMENT_KEYS, Project
from planner.model.schedules.checker import BrokenSchedule, Checked
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.proofs import is_proven, proof_key
from planner.model.schedules.schedule import Schedule, in_time_order
from planner.model.schedules.staleness import why_stale
from planner.model.time.timeline import Timeline


def same_statement(plan: Project, other: Project) -> bool:
    """Whether two plans pose the same problem, whatever their views and saved results."""
    return all(
        getattr(plan, key) is getattr(other, key) or getattr(plan, key) == getattr(other, key) for key in STATEMENT_KEYS
    )


def to_saved(checked: Checked, optimal_for: Project | None = None) -> SavedSchedule:
    """The schedule by names and dates, as the file keeps it, with the plan for which it was proven best."""
    problem, schedule = checked.problem, checked.schedule
    write = cache(problem.timeline.write)
    times = zip(problem.activities, schedule.present, schedule.begins, schedule.ends, strict=True)
    # An order follows from the times, unless events share a slot.
    sequences = {
        problem.resources[index].name: tuple(problem.activities[activity].name for activity in order)
        for index, order in schedule.sequences.items()
        if len({end for _, _, end in checked.evaluation.order(index)}) < len(order)
    }
    return SavedSchedule(
        {activity.name: (write(begin), write(end)) for activity, here, begin, end in times if here},
        sequences,
        written_variables(checked),
        None if optimal_for is None else proof_key(optimal_for, checked),
        {
            problem.activities[index].name: tuple((write(begin), write(end)) for begin, end in schedule.splits[index])
            for index in sorted(schedule.splits)
        },
    )


def written_variables(checked: Checked) -> dict[str, int | float | str]:
    """Their values as files and results give them: a label, a slot or a number."""
    timeline = checked.problem.timeline
    written: dict[str, int | float | str] = {}
    for variable, value in zip(checked.problem.variables, checked.schedule.variables, strict=True):
        if variable.element_names is not None:
            written[variable.name] = variable.element_names[int(value) - 1]
        else:
            written[variable.name] = timeline.write(int(value)) if variable.is_slot else plain(value)
    return written


def from_saved(problem: Problem, saved: SavedSchedule) -> Schedule:
    """The saved times, unchecked, on a problem that may have changed since. What was not saved is absent."""
    count = len(problem.activities)
    present, begins, ends = [False] * count, [0] * count, [0] * count
    named, read = problem.activity_named, cache(problem.timeline.read)
    for name, (begin, end) in saved.activities.items():
        if (index := named.get(name)) is not None:
            try:
                begins[index], ends[index], present[index] = read(begin), read(end), True
            except BadValue:
                continue
    splits = {}
    for name, pieces in saved.pieces.items():
        if name in named:
            with suppress(BadValue):
                splits[named[name]] = tuple((read(begin), read(end)) for begin, end in pieces)
    ranks = {
        index: {named[name]: rank for rank, name in enumerate(saved.sequences[resource.name]) if name in named}
        for index, resource in enumerate(problem.resources)
        if resource.name in saved.sequences
    }
    values = [_read_variable(v, saved.variables.get(v.name), problem.timeline) for v in problem.variables]
    schedule = in_time_order(problem, present, begins, ends, tuple(values), ranks, splits)
    for index, variable in enumerate(problem.variables):
        # JSON cannot hold a third exactly; its definition can.
        if variable.denominator > 1 and variable.definition is not None:
            defined = Evaluation(problem, schedule).value(variable.definition)
            if plain(defined) == saved.variables.get(variable.name):
                values[index] = defined
                schedule = replace(schedule, variables=tuple(values))
    return schedule


def _read_variable(variable: Variable, written: int | float | str | None, timeline: Timeline) -> Number:
    with suppress(ValueError):
        if variable.element_names is not None:
            return variable.element_names.index(str(written)) + 1
        if isinstance(written, str):
            return timeline.read(written)
        if written is not None:
            return exact(written)
    return variable.values.first - 1  # Outside its range, so the checker will say so.


def review_saved(plan: Project, problem: Problem) -> tuple[Outcome | None, str]:
    """The schedule that the plan was saved with if it passes the checker, and otherwise why it does not."""
    if plan.schedule is None:
        return None, ""
    schedule = from_saved(problem, plan.schedule)
    try:
        checked = Checked(problem, schedule)
    except BrokenSchedule as broken:
        return None, why_stale(problem, plan.schedule, schedule, broken.violations)
    if is_proven(plan.schedule.optimal_for, plan, checked):
        return Outcome("optimal", problem, checked, checked.objectives, warnings=problem.warnings), ""
    return Outcome("feasible", problem, checked, warnings=problem.warnings), ""


def saved_outcome(plan: Project, problem: Problem) -> Outcome | None:
    """The schedule that the plan was saved with, if it has one that passes the checker."""
    return review_saved(plan, problem)[0]


def saved_schedule(plan: Project, outcome: Outcome) -> SavedSchedule | None:
    """What the file keeps of an outcome. None if that has no schedule."""
    return to_saved(outcome.best, plan if outcome.status == "optimal" else None) if outcome.best else None


def without_levelling(plan: Project) -> Project:
    """The plan with no resource limited. A levelled schedule would still hold, but has other dates, so it goes."""
    if not plan.levelling:
        return plan
    return msgspec.structs.replace(plan, levelling=False, schedule=None)


def with_outcome(plan: Project, outcome: Outcome) -> Project:
    """The plan carrying the outcome's schedule, ready to be saved."""
    return msgspec.structs.replace(plan, schedule=saved_schedule(plan, outcome) or plan.schedule)
