"""Moves everything as early as it can go without making any objective worse."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from operator import le
from typing import TYPE_CHECKING

from planner.engine.search.arrays import WORK, Policy
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.jit import kernels
from planner.engine.search.scheduler import DECODER, Placed, Recipe, place, recipe_for, to_schedule
from planner.model.control import Control, Stopped
from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.schedule import Schedule, rest_of, resumes

if TYPE_CHECKING:
    from planner.engine.cpsat.encoding import Encoding

_FEW_ACTIVITIES = 60
_MOST_TRIALS = 16
_LAST_RESORT = 0.2
"""Seconds for a list, after CP-SAT has used up the time."""


def tidy(
    checked: Checked, plan: CompiledPlan | None, encoding: Callable[[], "Encoding | None"], control: Control
) -> Checked:
    """The list scheduler does it where it can. Otherwise CP-SAT does, as far as time allows."""
    is_done = False
    with suppress(Stopped):
        # The list goes first, as CP-SAT may use up the time.
        listed = None if plan is None else tidy_by_list(checked, plan, control)
        checked = listed or checked
        is_done = listed is not None
        if _extra_pieces(checked) and (model := encoding()) is not None:
            fewer = _with_fewest_pieces(checked, model, control)
            if fewer is not checked:
                checked, is_done = fewer, False
                listed = None if plan is None else tidy_by_list(checked, plan, control)
                checked, is_done = listed or checked, listed is not None
        if (plan is None or not is_done or plan.may_start_late) and (model := encoding()) is not None:
            checked = _tidy_by_search(checked, model, control)
            is_done = is_done or not control.ended
    if plan is not None and not is_done:
        with suppress(Stopped):
            checked = _earlier_on_the_whole(checked, plan, control.overtime(_LAST_RESORT))
    return checked


def tidy_by_list(checked: Checked, plan: CompiledPlan, control: Control) -> Checked | None:
    """None if no list gives a schedule that is as good, nowhere later, and in no more pieces."""
    for placed in _listed_again(checked.schedule, plan, control):
        if (found := _if_nowhere_later(checked, plan, placed)) is not None:
            return found
    return None


def back_towards(checked: Checked, old: Schedule, plan: CompiledPlan, control: Control) -> Checked:
    """What starts later than in `old`, or is new, starts no later than it has to. The rest stays."""
    now, then = checked.evaluation.resumes, resumes(plan.problem, old)
    wishes = [
        min(now[task], then[task]) if old.present[task] and node.kind == WORK else plan.rows.origin
        for node, task in zip(plan.rows.nodes, plan.tasks, strict=True)
    ]
    placed = place(plan, replace(recipe_for(plan, checked.schedule), wishes=wishes), control)
    return _if_nowhere_later(checked, plan, placed) or checked


def without_needless_waits(plan: CompiledPlan, recipe: Recipe, nodes: list[int], control: Control) -> Placed:
    """Drops the wishes of those `nodes` that gain nothing by waiting. It tries all at once, and then by halves."""
    best, trials = place(plan, recipe, control), deque([nodes] if nodes else [])
    is_quick = kernels.loaded(DECODER) or len(plan) <= _FEW_ACTIVITIES
    for _ in range(_MOST_TRIALS if is_quick else 1):
        if not trials:
            break
        trial, wishes = trials.popleft(), list(recipe.wishes or [plan.rows.origin] * len(plan))
        for node in trial:
            wishes[node] = plan.rows.origin
        placed = place(plan, sooner := replace(recipe, wishes=wishes), control)
        if not placed.violation and placed.score <= best.score and all(map(le, placed.begins, best.begins)):
            best, recipe = placed, sooner
        elif len(trial) > 1:
            trials += trial[: len(trial) // 2], trial[len(trial) // 2 :]
    return best


def _listed_again(old: Schedule, plan: CompiledPlan, control: Control) -> Iterator[Placed]:
    """First an activity may take another resource that lets it finish sooner. Last, what waits for a gain stays."""
    plain = recipe_for(plan, old)
    if len(plan.rows.modes) > len(plan):
        yield place(plan, replace(plain, policy=Policy(switch_penalty=0.5)), control)
    yield place(plan, plain, control)
    if any(plan.waits):
        waiting = recipe_for(plan, old, keep_waits=True)
        yield without_needless_waits(plan, waiting, [node for node in waiting.order if plan.waits[node]], control)
        yield place(plan, waiting, control)


def _if_nowhere_later(checked: Checked, plan: CompiledPlan, placed: Placed) -> Checked | None:
    if placed.violation:
        return None
    old, new = checked.schedule, to_schedule(plan, placed)
    if all(new.present[a] == old.present[a] and new.begins[a] <= old.begins[a] for a in plan.tasks):
        found = checked if new == old else passed(plan.problem, new)
        if found is not None and found.cost <= checked.cost and _extra_pieces(found) <= _extra_pieces(checked):
            return found
    return None


def _earlier_on_the_whole(checked: Checked, plan: CompiledPlan, control: Control) -> Checked:
    """Some work may start later, or be split further, so that none is left far out where a search put it."""
    for placed in _listed_again(checked.schedule, plan, control):
        new = None if placed.violation else to_schedule(plan, placed)
        if new is not None and sum(new.ends[a] - checked.schedule.ends[a] for a in plan.tasks) < 0:
            found = passed(plan.problem, new)
            if found is not None and found.cost <= checked.cost:
                return found
    return checked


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
