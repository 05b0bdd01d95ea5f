"""What is worked out in the background after each edit: the expansion, and whether the schedule still holds."""

from dataclasses import dataclass

from planner.model.control import Control, Stopped
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand, expand_again
from planner.model.problem import Problem
from planner.model.project import Project
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import review_saved


@dataclass(frozen=True)
class Analysis:
    """`outcome` is the plan's own schedule, if it still passes the checker, and otherwise `stale` may say why not.

    If it was `stopped`, nothing is known about the plan.
    """

    problem: Problem | None
    findings: tuple[Finding, ...]
    outcome: Outcome | None
    stale: str = ""
    stopped: bool = False


def analyse(plan: Project, control: Control, last: tuple[Project, Problem] | None = None) -> Analysis:
    """Expands the plan and checks its schedule. `last` is the version before, with its expansion."""
    try:
        control.checkpoint()  # The edit is painted first.
        problem = expand(plan, control) if last is None else expand_again(plan, *last, control)
    except PlanError as error:
        return Analysis(None, error.findings, None)
    except Stopped:
        return Analysis(None, (), None, stopped=True)
    return Analysis(problem, problem.warnings, *review_saved(plan, problem))
