"""The independent checker. It reads the rules as the manual states them, and shares no engine code."""

from collections.abc import Iterator
from functools import cached_property

from planner.model.numbers import Number
from planner.model.problem import Problem
from planner.model.schedules.checker.activities import activity_violations, pin_violations
from planner.model.schedules.checker.resources import level_violations, sequence_violations, sharing_violations
from planner.model.schedules.checker.rules import (
    constraint_violations,
    link_violations,
    structure_violations,
    variable_violations,
)
from planner.model.schedules.checker.violation import Violation
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import Schedule, pieces_in_order
from planner.model.time.slots import Run
from planner.model.time.steps import Steps

__all__ = ["BrokenSchedule", "Checked", "Violation", "check", "passed"]

_CHECKS = (
    activity_violations,
    pin_violations,
    link_violations,
    variable_violations,
    structure_violations,
    sequence_violations,
    level_violations,
    sharing_violations,
    constraint_violations,
)


class BrokenSchedule(Exception):
    def __init__(self, violations: list[Violation]) -> None:
        super().__init__("; ".join(violation.text for violation in violations[:5]))
        self.violations = violations


class Checked:
    """A schedule that has passed the checker: making one is the check. Views and exports take only this."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem = problem
        self.schedule = schedule
        self.evaluation = Evaluation(problem, schedule)
        if violations := list(_violations(self.evaluation)):
            raise BrokenSchedule(violations)
        self.objectives = tuple(self.evaluation.value(objective.expression) for objective in problem.objectives)

    @cached_property
    def cost(self) -> tuple[Number, ...]:
        """The objectives, signed so that less is better."""
        pairs = zip(self.problem.objectives, self.objectives, strict=True)
        return tuple(-value if objective.maximize else value for objective, value in pairs)

    @cached_property
    def levels(self) -> list[Steps]:
        return [self.evaluation.level(index) for index in range(len(self.problem.resources))]

    @cached_property
    def overloads(self) -> dict[int, list[Run]]:
        """The slots in which each overloaded resource is so. Only one that is not limited can be."""
        unlimited = (index for index, resource in enumerate(self.problem.resources) if not resource.limited)
        return {index: runs for index in unlimited if (runs := self.evaluation.overloads(index))}


def check(problem: Problem, schedule: Schedule) -> list[Violation]:
    """Every rule that the schedule breaks."""
    return list(_violations(Evaluation(problem, schedule)))


def passed(problem: Problem, schedule: Schedule) -> Checked | None:
    """The checked schedule, or None if it breaks a rule. For callers that need not know which."""
    try:
        return Checked(problem, schedule)
    except BrokenSchedule:
        return None


def _violations(state: Evaluation) -> Iterator[Violation]:
    if malformed := list(_shape(state)):
        yield from malformed
        return
    for violations in _CHECKS:
        yield from violations(state)


def _shape(state: Evaluation) -> Iterator[Violation]:
    problem, schedule = state.problem, state.schedule
    sizes = {len(schedule.present), len(schedule.begins), len(schedule.ends), len(problem.activities)}
    if len(sizes) > 1 or len(schedule.variables) != len(problem.variables):
        yield Violation("", "The schedule belongs to another plan.")
        return
    for index, resource in problem.machines.items():
        wanted = [activity for activity in resource.ordered if schedule.present[activity]]
        if schedule.splits:
            wanted = [activity for activity in wanted for _ in pieces_in_order(problem, schedule, resource, activity)]
        if index not in schedule.sequences or sorted(schedule.sequences[index]) != sorted(wanted):
            yield Violation(resource.where, f"The order on {resource.label} must list each present piece of work once.")
