"""Mends a schedule after an edit, moving as little as it can."""

import statistics
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from planner.engine import horizons
from planner.engine.explain.feasibility import deadlines_clash
from planner.engine.freezing import thawed, with_frozen_work
from planner.engine.left_shift import back_towards, tidy
from planner.engine.mending import Mending
from planner.engine.pauses import cut_at_pauses
from planner.engine.right_shift import right_shifted
from planner.engine.search.compile.pinning import LastCompiled
from planner.engine.search.jit import kernels
from planner.engine.search.scheduler import DECODER, to_schedule
from planner.engine.solve import options_for, solve
from planner.model.control import Control, Stopped
from planner.model.errors import Finding, PlanError
from planner.model.expansion import extend
from planner.model.network.windows import time_windows
from planner.model.problem import Problem
from planner.model.project import Project
from planner.model.schedules.checker import Checked, passed
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import from_saved
from planner.model.schedules.schedule import Schedule, resumes

_FIRST_LOOK = 0.4
"""Seconds of search that a plan gets when there is no schedule to start from."""
_LEAST_CHANGE_SEARCH = 1.5
_LOOK_FOR_A_CLASH = 2.0
_MADE_AFRESH = Finding("/schedule", "No small change to the saved schedule was found, so this is a new one.", "warning")


@dataclass(frozen=True)
class _Request:
    plan: Project
    previous: Checked | None
    may_advance: bool
    compiled: LastCompiled


def repair(
    plan: Project,
    problem: Problem,
    previous: Checked | None,
    control: Control,
    compiled: LastCompiled | None = None,
    on_news: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Starts from the plan's saved schedule. `previous` is that schedule under the rules before the edit.

    Passing the same `compiled` each time makes a drag quicker. `on_news` hears of attempts, if it takes a search.
    """
    return _repaired(_Request(plan, previous, True, compiled or LastCompiled()), problem, control, on_news)


def mend(plan: Project, problem: Problem, control: Control) -> Outcome:
    """For a saved schedule that no longer holds. Unlike after an edit, nothing moves that need not."""
    return _repaired(_Request(plan, None, False, LastCompiled()), problem, control, None)


def _repaired(
    request: _Request, problem: Problem, control: Control, on_news: Callable[[Outcome], None] | None
) -> Outcome:
    plan, may_advance = request.plan, request.may_advance
    outcome = Outcome("unknown", problem, warnings=problem.warnings)
    with suppress(Stopped):
        found = None
        if plan.schedule is not None and plan.schedule.activities:
            old = from_saved(problem, plan.schedule)
            if (frozen := with_frozen_work(plan, problem, old)) is not problem:
                found = _by_list(request, frozen, old, control)
                found = found and Checked(thawed(found.problem), found.schedule)
            found = found or _by_list(request, problem, old, control)
            if found is None and passed(problem, old) is None and _evidently_clashes(problem, control):
                return replace(outcome, status="infeasible", elapsed=control.elapsed)
            if found is None and not time_windows(problem, control=control).clash(problem):
                found = _by_search(problem, old, control)
                if found is not None and (flat := request.compiled.plan_for(problem, control, old.variables)):
                    found = back_towards(found, old, flat, control)
        if found is None:
            fresh = first_look(plan, problem, control, on_news=on_news)
            if fresh.best is not None and not may_advance and plan.schedule is not None and plan.schedule.activities:
                return replace(fresh, warnings=(*fresh.warnings, _MADE_AFRESH))
            return fresh
        outcome = Outcome("feasible", found.problem, cut_at_pauses(right_shifted(found)), warnings=problem.warnings)
    return replace(outcome, elapsed=control.elapsed)


def _evidently_clashes(problem: Problem, control: Control) -> bool:
    with suppress(Stopped):
        return not problem.reads_horizon and deadlines_clash(problem, control.within(_LOOK_FOR_A_CLASH))
    return False


def first_look(
    plan: Project,
    problem: Problem,
    control: Control,
    seconds: float = _FIRST_LOOK,
    on_news: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """A short solve, which goes on for longer only while it has nothing. Until then `on_news` hears of it."""
    found: list[bool] = []
    look = control.within(seconds)
    enough = control.until(lambda: any(found) and look.ended)

    def hear(news: Outcome) -> None:
        found.append(news.best is not None)
        if on_news is not None and news.best is None:
            on_news(news)

    return solve(plan, enough, options_for(plan), hear, problem)


def _by_list(request: _Request, problem: Problem, old: Schedule, control: Control) -> Checked | None:
    kernels.compiled(DECODER)
    for _ in range(3):
        if (flat := request.compiled.plan_for(problem, control, old.variables)) is None:
            return None
        mending = Mending(flat, old, request.previous, control, request.may_advance)
        for placed in mending.candidates():
            if (checked := passed(problem, to_schedule(flat, placed))) is not None:
                return checked
        if not problem.timeline.open_ended or mending.reach <= problem.timeline.last:
            return None
        problem = extend(request.plan, problem, max(mending.reach, horizons.doubled(problem)), control)
        assert request.plan.schedule is not None
        old = from_saved(problem, request.plan.schedule)
    return None


def _by_search(problem: Problem, old: Schedule, control: Control) -> Checked | None:
    """For rules that the list scheduler cannot see: CP-SAT minimises the change."""
    from planner.engine.cpsat.encoding import Encoding
    from planner.engine.cpsat.runner import Run
    from planner.engine.cpsat.terms import linear, negated, zero_or_one

    unchanged = passed(problem, old)
    try:
        encoding = Encoding(problem, control)
    except PlanError:  # Its numbers are too large for CP-SAT, which is no reason to lose a valid schedule.
        return unchanged
    if unchanged is not None:
        return tidy(unchanged, None, lambda: encoding, control.within(_FIRST_LOOK))
    run = Run(encoding)
    lengths = [end - begin for begin, end in zip(old.begins, old.ends, strict=True) if end > begin]
    typical = round(statistics.median(lengths or [1]))
    changes = []
    for times, present, begin in zip(encoding.state.times, old.present, resumes(problem, old), strict=True):
        changes.append((4 * typical, zero_or_one(negated(times.present) if present else times.present)))
        shift = linear([(1, times.begin)], -(begin if present else problem.timeline.first))
        distance = run.integer(0, max(-shift.low, shift.high))
        for signed in (shift, linear([(-1, shift)])):
            run.at_most(signed, distance, [times.present])
        changes += [(2, distance), (1, times.length)]
        changes += [(4 * typical, zero_or_one(negated(run.is_at_most(distance, 0))))] if present else []
    run.minimize(linear([*changes, (2 * typical, encoding.extra_pieces)]))
    run.hint_decisions(old)
    found: list[list[int]] = []
    look = control.within(_LEAST_CHANGE_SEARCH)
    answer = run.solve(
        control.within(4 * _LEAST_CHANGE_SEARCH).until(lambda: bool(found) and look.ended), 2, 0, found.append
    )
    return None if answer.values is None else passed(problem, encoding.schedule(answer.values))
