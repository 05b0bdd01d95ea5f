"""Whether a problem has any schedule, by the cheapest means that can tell."""

from dataclasses import replace

from planner.engine.explain.rules import RuleBook
from planner.engine.incumbent import Incumbent
from planner.engine.search.compile import compile_plan
from planner.engine.search.improving import Starts
from planner.model.control import Control, Stopped
from planner.model.errors import PlanError
from planner.model.network.windows import held_within_horizon, time_windows
from planner.model.problem import Problem
from planner.model.schedules.checker import passed
from planner.model.schedules.schedule import in_time_order


def is_feasible(problem: Problem, control: Control) -> bool | None:
    """None if `control` ends first, or if CP-SAT fails."""
    problem = replace(problem, objectives=()) if problem.objectives else problem
    if not problem.activities and not problem.variables:
        return passed(problem, in_time_order(problem, (), (), ())) is not None
    try:
        if time_windows(problem, control=control).clash(problem):
            return False
        if (plan := compile_plan(problem, control)) is not None:
            starts = Starts(plan, Incumbent(problem, control))
            starts.try_rules(control, 0.02)
            if starts.valid:
                return True
        return _ask_cp_sat(problem, control)
    except (Stopped, PlanError):
        return None


def _ask_cp_sat(problem: Problem, control: Control) -> bool | None:
    """Loading it takes longer than many a clash does, so that waits until it is needed."""
    from planner.engine.cpsat.encoding import Encoding
    from planner.engine.cpsat.runner import Run

    encoding = Encoding(problem, control)
    run = Run(encoding)
    answer = run.solve(control, linearization_level=0, symmetry_level=0, cp_model_probing_level=0)
    answer = run.confirmed(answer, control)
    if answer.values is not None:
        return passed(problem, encoding.schedule(answer.values)) is not None or None
    return False if answer.infeasible else None


def deadlines_clash(problem: Problem, control: Control) -> bool:
    """Whether the work that leads up to deadlines and pins is proven to have no schedule, on any horizon.

    It is often a small part of the plan, and its times have narrow ranges, so this is quick.
    """
    held, book = held_within_horizon(problem, control), RuleBook(problem)
    rules = [rule for rule in book.rules() if rule.kind != "work" or rule.item in held]
    return bool(held) and book.work_in(rules) <= held and is_feasible(book.with_only(rules), control) is False
