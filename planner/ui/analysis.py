"""What is worked out in the background after each edit: the expansion, and whether the schedule still holds."""

from dataclasses import dataclass

from planner.model.control import Control
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand
from planner.model.outcome import Outcome
from planner.model.problem import Problem
from planner.model.project import Project
from planner.model.saving import saved_outcome


@dataclass(frozen=True)
class Analysis:
    """`outcome` is the plan's own schedule, if it still passes the checker."""

    problem: Problem | None
    findings: tuple[Finding, ...]
    outcome: Outcome | None


def analyse(plan: Project, control: Control) -> Analysis:
    control.checkpoint()  # The edit is painted first.
    try:
        problem = expand(plan, control)
    except PlanError as error:
        return Analysis(None, error.findings, None)
    return Analysis(problem, problem.warnings, saved_outcome(plan, problem))
