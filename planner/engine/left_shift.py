"""Moves everything as early as it can go without making any objective worse."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from planner.engine.search.arrays import Policy
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.scheduler import place, recipe_for, to_schedule
from planner.model.control import Control
from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.schedule import rest_of

if TYPE_CHECKING:
    from planner.engine.cpsat.encoding import Encoding

_FEW_ACTIVITIES = 60


def tidy(
    checked: Checked, plan: CompiledPlan | None, encoding: Callable[[], "Encoding | None"], control: Control
) -> Checked:
    """The list scheduler does it where it can. Otherwise CP-SAT does, as far as time allows."""
    if _extra_pieces(checked) and (model := encoding()) is not None:
        checked = _with_fewest_pieces(checked, model, control)
    if plan is not None and (listed := tidy_by_list(checked, plan, control)) is not None:
        if not plan.may_start_late:
            return listed
        checked = listed
    return checked if (model := encoding()) is None else _tidy_by_search(checked, model, control)


def tidy_by_list(checked: Checked, plan: CompiledPlan, control: Control) -> Checked | None:
    """None if no list gives a schedule that is as good and nowhere later."""
    old = checked.schedule
    plain = recipe_for(plan, old)
    # First an activity may take another resource that lets it finish sooner. Last, what waits for a gain stays.
    recipes = [replace(plain, policy=Policy(switch_penalty=0.5))] * (len(plan.rows.modes) > len(plan)) + [plain]
    if any(plan.waits):
        recipes.append(recipe_for(plan, old, keep_waits=True))
    for recipe in recipes:
        placed = place(plan, recipe, control)
        new = to_schedule(plan, placed)
        if not placed.violation and all(
            new.present[a] == old.present[a] and new.begins[a] <= old.begins[a] for a in plan.tasks
        ):
            found = checked if new == old else passed(plan.problem, new)
            if found is not None and found.cost <= checked.cost:
                return found
    return None


def _extra_pieces(checked: Checked) -> int:
    return sum(len(rest_of(checked.problem, checked.schedule, activity)) - 1 for activity in checked.schedule.splits)


def _with_fewest_pieces(checked: Checked, encoding: "Encoding", control: Control) -> Checked:
    from planner.engine.cpsat.runner import Run

    run = Run(encoding)
    run.cap_costs(checked.cost)
    run.minimize(encoding.extra_pieces)
    run.hint(checked.schedule, control)
    values = run.solve(control.within(control.remaining / 2), cp_model_probing_level=0, symmetry_level=0).values
    found = None if values is None else passed(checked.problem, encoding.schedule(values))
    if found is not None and found.cost <= checked.cost and _extra_pieces(found) < _extra_pieces(checked):
        return found
    return checked


def _tidy_by_search(checked: Checked, encoding: "Encoding", control: Control) -> Checked:
    from planner.engine.cpsat.runner import Run
    from planner.engine.cpsat.terms import linear, zero_or_one

    # With the orders kept this is quick at any size; what may then jump a queue gets the time that is left.
    small = len(checked.problem.activities) <= _FEW_ACTIVITIES
    for keep_orders in [False] if small else [True, False]:
        run, old, state = Run(encoding), checked.schedule, encoding.state
        run.cap_costs(checked.cost)
        run.require(encoding.extra_pieces, None, _extra_pieces(checked))
        points = []
        for times, present, begin in zip(state.times, old.present, checked.evaluation.resumes, strict=True):
            run.require(zero_or_one(times.present), int(present), int(present))
            if present:
                run.require(times.begin, None, begin)
                points += [(2, times.begin), (1, times.end)]
                points += [(1, piece.begin) for piece in times.pieces[1:]]
        for machine in old.sequences if keep_orders else ():
            for earlier, later in pairwise(encoding.in_order(old, machine)):
                run.at_most(earlier.end, later.begin, [earlier.present, later.present])
        run.minimize(linear(points))
        if not small:
            run.hint(old, control)
        values = run.solve(control, cp_model_probing_level=0, symmetry_level=0).values
        found = None if values is None else passed(checked.problem, encoding.schedule(values))
        if found is not None and found.cost <= checked.cost:
            checked = found
    return checked
