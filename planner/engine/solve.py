"""Solves a plan: the engine's front door."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from planner.engine import horizons
from planner.engine.explain.feasibility import deadlines_clash
from planner.engine.freezing import holding_frozen_work
from planner.engine.incumbent import Incumbent
from planner.engine.lower_bounds import quick_floors
from planner.engine.pauses import cut_at_pauses
from planner.engine.right_shift import right_shifted
from planner.engine.search.compile import CompiledPlan, compile_plan
from planner.engine.search.improving import Starts
from planner.engine.strategy import Options
from planner.engine.threads import PATIENCE, Search
from planner.model.control import Control, Stopped
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand, extend
from planner.model.network.windows import time_windows
from planner.model.numbers import Number
from planner.model.problem import Problem
from planner.model.project import Project
from planner.model.schedules.attempt import Attempt
from planner.model.schedules.checker import Checked
from planner.model.schedules.outcome import Outcome, Status
from planner.model.schedules.saving import from_saved, to_saved
from planner.model.schedules.schedule import Schedule

DEFAULT_TIME_LIMIT = 10.0
_MOST_WORKERS = 8
_FIRST_RULES = 0.3
"""Seconds for more dispatching rules, while none has given a valid schedule."""
_LARGE = 2000
"""With more activities, the search starts while the bounds are worked out."""
_EXTENSIONS_WITH_A_SCHEDULE = 2
_NO_LAST_SLOT = "The timeline has no last slot, and the search went up to {}. {} Give the timeline an end to settle it."


def options_for(
    plan: Project, workers: int | None = None, seed: int | None = None, cp_sat_only: bool = False
) -> Options:
    """What is not given comes from the plan's settings."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = workers or plan.settings.workers or min(cores, _MOST_WORKERS)
    return Options(workers, plan.settings.seed if seed is None else seed, cp_sat_only)


def time_limit_for(plan: Project, given: float | None = None) -> float:
    return given or plan.settings.time_limit or DEFAULT_TIME_LIMIT


def solve(
    plan: Project,
    control: Control,
    options: Options | None = None,
    on_news: Callable[[Outcome], None] | None = None,
    problem: Problem | None = None,
) -> Outcome:
    """Runs until the answer is proven or `control` ends. Raises PlanError for a plan with errors.

    `on_news` hears of each better schedule or bound. `problem` is the plan's expansion, if that is at hand.
    """
    run = _Solve(plan, control, options or options_for(plan), on_news)
    with suppress(Stopped):
        run.run(holding_frozen_work(plan, problem or expand(plan, control)))
    return replace(run.for_the_user(), elapsed=control.elapsed)


def first_schedules(
    plan: Project, problem: Problem, control: Control, longest: int = 4
) -> tuple[Incumbent, Starts | None]:
    """The list scheduler's first attempt. A guessed horizon that it overruns is moved out."""
    while True:
        incumbent, flat = Incumbent(problem, control), compile_plan(problem, control)
        if flat is None:
            return incumbent, None
        starts = Starts(flat, incumbent)
        starts.try_rules(control, 0)
        assert starts.best is not None
        end, timeline = max(starts.best[1].ends), problem.timeline
        if not timeline.open_ended or end <= timeline.last or timeline.last == timeline.farthest or not longest:
            return incumbent, starts
        problem, longest = extend(plan, problem, max(horizons.doubled(problem), end), control), longest - 1


class _Solve:
    def __init__(
        self, plan: Project, control: Control, options: Options, on_news: Callable[[Outcome], None] | None
    ) -> None:
        self.plan, self.control, self.options, self.on_news = plan, control, options, on_news
        self.outcome = Outcome("unknown")
        self.earlier_history: tuple[tuple[float, Number], ...] = ()
        self._attempted: Callable[[], Schedule] | None = None
        self._shifted = lru_cache(maxsize=1)(lambda early: cut_at_pauses(right_shifted(early)))

    def for_the_user(self) -> Outcome:
        """The search knows only early schedules. The bounds move with the objectives, so that a gap stays the same."""
        outcome = self.outcome
        if (early := outcome.best) is None or (late := self._shifted(early)) is early:
            return outcome
        rows = zip(outcome.bounds, early.objectives, late.objectives, strict=False)
        bounds = tuple(None if bound is None else bound + new - old for bound, old, new in rows)
        return replace(outcome, best=late, bounds=bounds)

    def run(self, problem: Problem) -> None:
        self.outcome = Outcome("unknown", problem, warnings=problem.warnings)
        extensions = 0
        while True:
            incumbent, evident, lasting = self._search(problem)
            problem, best = incumbent.problem, self.outcome.best
            if not incumbent.settled or self.outcome.status in ("optimal", "infeasible"):
                return
            proven = next(
                (at for at, floor in enumerate(evident) if best is None or floor != best.cost[at]), len(evident)
            )
            if lasting is not None and (
                (best is None and deadlines_clash(problem, self.control))
                or not horizons.might_do_better_beyond(lasting, best, proven, self.control)
            ):
                status: Status = "infeasible" if best is None else "optimal"
                self.outcome = replace(self.outcome, status=status, bounds=best.objectives if best else ())
                return
            doubt = "There is no schedule before then." if best is None else "A later schedule may be better."
            warning = Finding(
                "/timeline", _NO_LAST_SLOT.format(problem.timeline.label(problem.timeline.last), doubt), "warning"
            )
            self.outcome = replace(self.outcome, warnings=(*self.outcome.warnings, warning))
            extensions += best is not None
            at_the_end = problem.timeline.last == problem.timeline.farthest
            if at_the_end or extensions > _EXTENSIONS_WITH_A_SCHEDULE or (best is not None and lasting is None):
                return
            self.earlier_history = self.outcome.history
            if (longer := self._extended(problem)) is None:
                return
            problem = longer

    def _extended(self, problem: Problem) -> Problem | None:
        try:
            return extend(self.plan, problem, horizons.doubled(problem.until(horizons.doubled(problem))), self.control)
        except PlanError:  # A family over the timeline has outgrown the limits.
            return None

    def _search(self, problem: Problem) -> tuple[Incumbent, list[Number | None], Problem | None]:
        """Also gives the floors that hold on any horizon, and the rules that do, if they are known."""
        control, starts = self.control, None
        flat: CompiledPlan | None
        if self.options.cp_sat_only:
            incumbent, flat = Incumbent(problem, control), compile_plan(problem, control)
        else:
            incumbent, starts = first_schedules(self.plan, problem, control)
            problem, flat = incumbent.problem, starts.plan if starts else None
        for saved in (self.plan.schedule, to_saved(self.outcome.best) if self.outcome.best else None):
            if saved is not None:
                incumbent.offer(from_saved(problem, saved), tidy=False, should_pass=False)
        evident: list[Number | None] = [None] * len(problem.objectives)
        guess: horizons.Guess | None = None

        def publish() -> None:
            self._publish(incumbent, search.shown, evident, guess)

        def bound() -> None:
            windows = time_windows(problem, control=control)
            incumbent.infeasible |= incumbent.best is None and windows.clash(problem)
            evident[:] = quick_floors(problem, windows)
            incumbent.start_from(evident)

        search = Search(incumbent, flat, self.options, control, publish)
        search.show(control.overtime(0.3))
        guess = horizons.Guess(self.plan, problem, control)
        bounds_can_wait = starts is not None and starts.valid and len(problem.activities) > _LARGE
        if not self.options.cp_sat_only and not bounds_can_wait:
            bound()
            if starts is not None and incumbent.best is None and not incumbent.infeasible:
                starts.try_rules(control, _FIRST_RULES, until_valid=True)
                search.show(control.overtime(0.3))
        search.run(starts, bound if bounds_can_wait else None)
        if incumbent.refusal is not None and self.outcome.best is None:
            raise incumbent.refusal
        return incumbent, evident, guess.lasting

    def _publish(
        self, incumbent: Incumbent, shown: Checked | None, evident: list[Number | None], guess: horizons.Guess | None
    ) -> None:
        problem = incumbent.problem
        if shown is None and self.outcome.best is not None:
            return
        trusted = guess is not None and guess.lasting is not None
        final = guess.is_enough(shown) if guess else not problem.timeline.open_ended
        floors = list(incumbent.floors) if final else evident if trusted else [None] * len(evident)
        status: Status = "infeasible" if incumbent.infeasible and final else "unknown"
        bounds: tuple[Number | None, ...] = ()
        if shown is not None:
            floors = [
                None if floor is None else min(floor, cost) for floor, cost in zip(floors, shown.cost, strict=True)
            ]
            status = "optimal" if tuple(floors) == shown.cost and (trusted or final) else "feasible"
        if not incumbent.infeasible:
            pairs = zip(floors, problem.objectives, strict=True)
            bounds = tuple(-floor if floor is not None and each.maximize else floor for floor, each in pairs)
        history = tuple(incumbent.history)
        if self.earlier_history:
            sign = -1 if problem.objectives[0].maximize else 1
            history = self.earlier_history + tuple(
                row for row in history if sign * row[1] < sign * self.earlier_history[-1][1]
            )
        before, warnings = self.outcome, (*problem.warnings, *incumbent.faults)
        attempt = self._nearest_attempt(incumbent) if shown is None else None
        self.outcome = Outcome(status, problem, shown, bounds, history, self.control.elapsed, warnings, attempt)
        if self.on_news is not None and (shown, bounds, attempt) != (before.best, before.bounds, before.attempt):
            self.on_news(self.for_the_user())

    def _nearest_attempt(self, incumbent: Incumbent) -> Attempt | None:
        nearest = incumbent.nearest
        is_due = incumbent.infeasible or self.control.ended or self.control.elapsed >= PATIENCE
        if is_due and nearest is not None and nearest is not self._attempted:
            self._attempted = nearest
            if (attempt := Attempt(incumbent.problem, nearest())).violations:
                return attempt
        return self.outcome.attempt
