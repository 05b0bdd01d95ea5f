"""The fast side of a search: first schedules, and local searches that trade schedules with the incumbent."""

import logging
import math
import time
from functools import partial

from planner.engine.incumbent import Incumbent
from planner.engine.search.compile import CompiledPlan
from planner.engine.search.dispatching import dispatching_rules, lookback_for
from planner.engine.search.drivers import Portfolio, portfolio_for
from planner.engine.search.drivers.annealing import ListAnnealing
from planner.engine.search.drivers.base import LocalSearch
from planner.engine.search.jit import kernels
from planner.engine.search.scheduler import DECODER, Placed, Recipe, place, recipe_for, to_schedule
from planner.model.control import Control
from planner.model.schedules.checker import Checked

_STEP_SECONDS = 0.01
_LONG_TURN = 2.0
_REPORTING_SHARE = 0.06
"""Checking a schedule holds the interpreter lock, so it gets no more than this share of the time."""
_log = logging.getLogger(__name__)


def _offer(plan: CompiledPlan, recipe: Recipe, placed: Placed, incumbent: Incumbent) -> Checked | None:
    incumbent.note_attempt(placed.violation, partial(to_schedule, plan, placed))
    if placed.violation:
        return None
    waits = recipe.wishes is not None and max(recipe.wishes) > plan.rows.origin
    tidy = not (waits or any(recipe.reserved or ()) or recipe.policy.lookback or plan.unstated or plan.may_start_late)
    return incumbent.offer(to_schedule(plan, placed), tidy, should_pass=False)


class Starts:
    """Tries the dispatching rules, a few at a time, and remembers the best. That is `valid` once it has passed."""

    def __init__(self, plan: CompiledPlan, incumbent: Incumbent) -> None:
        self.plan, self._incumbent = plan, incumbent
        self._rules = dispatching_rules(plan, self._best_placed)
        self.best: tuple[Recipe, Placed] | None = None
        self.valid = False

    def _best_placed(self) -> Placed:
        assert self.best is not None
        return self.best[1]

    def try_rules(self, control: Control, seconds: float, until_valid: bool = False) -> None:
        """Tries at least one, if any is left."""
        before, started = self.best, time.monotonic()
        for recipe in self._rules:
            placed = place(self.plan, recipe, control)
            if self.best is None or placed.score < self.best[1].score:
                self.best = recipe, placed
            if time.monotonic() - started >= seconds or (until_valid and not placed.violation):
                break
        if self.best is not None and self.best is not before:
            self.valid = _offer(self.plan, *self.best, self._incumbent) is not None


class Improver:
    """One thread's local search. Each of its rounds starts from the best that anyone has found."""

    def __init__(self, starts: Starts, incumbent: Incumbent, seed: int) -> None:
        self._starts, self._plan, self._incumbent, self._seed = starts, starts.plan, incumbent, seed
        self._portfolio = portfolio_for(starts.plan)
        self._searches: dict[type[LocalSearch], LocalSearch] = {}
        self._turns: list[tuple[type[LocalSearch], float]] = []
        """Those left in this round, each with its seconds."""
        self._search: LocalSearch | None = None
        self._best: tuple[Recipe, Placed] | None = None
        self._finder: LocalSearch | None = None
        self._own: Checked | None = None
        self._effort = 1
        self._reported = self._proposed = math.inf
        self._let_down = False
        """What its search takes for better turns out worse, or breaks a rule."""
        self._report_due = self._report_takes = 0.0
        self._round = (0.05 + (len(starts.plan) / 150) ** 2) / 2
        self._turn = self._into_turn = 0.0
        self.misled = False
        """Its schedules break a rule that it cannot see."""

    @property
    def _kernels(self) -> list[str]:
        return [*(kind.kernel_name for kind, _ in self._portfolio), DECODER]

    @property
    def loaded(self) -> bool:
        return all(kernels.loaded(name) for name in self._kernels)

    def ready(self, control: Control | None = None) -> bool:
        """Starts to load what is not `loaded`, and with a control waits for it."""
        return None not in [kernels.compiled(name, control) for name in self._kernels]

    @property
    def is_general(self) -> bool:
        return self._portfolio == [(ListAnnealing, 1.0)]

    @property
    def is_behind(self) -> bool:
        """Whether someone else has a better schedule."""
        best = self._incumbent.best
        return best is not None and (self._own is None or best.cost < self._own.cost)

    @property
    def is_unfinished(self) -> bool:
        """Whether it is in the middle of a long turn, whose gains come at the end."""
        return self._search is not None and self._turn > _LONG_TURN and self._own is not None

    def run(self, control: Control, one_round: bool = False) -> None:
        whole = self._incumbent.clock
        while not (control.ended or self.misled):
            search = self._search or self._next_turn(whole)
            started = time.monotonic()
            search.step(self._effort, min(1.0, self._into_turn / self._turn))
            took = time.monotonic() - started
            self._effort = max(1, min(2 * self._effort, int(self._effort * _STEP_SECONDS / max(took, 1e-6))))
            self._into_turn += took
            self._into_turn = max(self._into_turn, self._turn - self._time_left(whole) + sum(s for _, s in self._turns))
            if time.monotonic() >= self._report_due or self._into_turn >= self._turn:
                self._report(search, whole)
            if self._into_turn >= self._turn:
                self._search = None
                if one_round and not self._turns:
                    break
        if self._search is not None and not self._incumbent.settled:
            self._report(self._search, whole.overtime(0.3))

    def _time_left(self, whole: Control) -> float:
        return max(whole.remaining - 2 * self._report_takes, _STEP_SECONDS)

    def _shares(self) -> Portfolio:
        """Once the first objective is proven, only the searches that see the others are of use."""
        if self._incumbent.open_objective > 0:
            return [(kind, share) for kind, share in self._portfolio if kind.sees_all_objectives] or self._portfolio
        return self._portfolio

    def _next_turn(self, control: Control) -> LocalSearch:
        if not self._turns:
            if self._let_down and kernels.compiled(ListAnnealing.kernel_name, control):
                self._portfolio, self._let_down = [*self._portfolio, (ListAnnealing, 1.0)], False
            left, shares = self._time_left(control), self._shares()
            self._round = left if left < 5 * self._round else 2 * self._round
            if ListAnnealing not in dict(shares) and not self._searches:
                self._round = min(self._round, left / 4)  # There must be time for annealing, if this lets us down.
            self._turns = [(kind, self._round * share / sum(s for _, s in shares)) for kind, share in shares]
        kind, self._turn = self._turns.pop(0)
        is_new = kind not in self._searches
        if is_new:
            _log.info("Local search: %s.", kind.purpose)
            self._searches[kind] = kind(self._plan, kernels.loaded(kind.kernel_name), self._seed)
        search = self._search = self._searches[kind]
        recipe, placed = self._best_known(control)
        if is_new or self._finder is not search:
            search.adopt(recipe, placed, control)
            self._finder = search
        search.allow(self._turn)
        self._into_turn, self._effort, self._reported = 0.0, 1, math.inf if is_new else search.record
        return search

    def _best_known(self, control: Control) -> tuple[Recipe, Placed]:
        """Its own best, or the incumbent's if that is better."""
        best = self._incumbent.best
        if self._best is None:
            self._best, self._own = self._starts.best, best if self._starts.valid else None
        assert self._best is not None
        if best is not None and self.is_behind:
            recipe = recipe_for(self._plan, best.schedule, keep_waits=True)
            recipe.policy.lookback = lookback_for(self._plan)
            placed, self._own = place(self._plan, recipe, control), best
            if placed.score < self._best[1].score:
                self._best, self._finder = (recipe, placed), None
        return self._best

    def _report(self, search: LocalSearch, control: Control) -> None:
        if search.record >= self._reported:
            return
        started, self._reported = time.monotonic(), search.record
        placed = place(self._plan, recipe := search.best(), control)
        assert self._best is not None
        if placed.score < self._best[1].score:
            self._best, self._finder = (recipe, placed), search
            self._own = _offer(self._plan, recipe, placed, self._incumbent)
            self.misled = self._own is None and not placed.violation
        if ListAnnealing not in dict(self._portfolio):
            self._let_down = bool(placed.violation) or placed.score > self._proposed + self._plan.objective.slot_worth
            self._proposed = min(self._proposed, placed.score)
        self._report_takes = time.monotonic() - started
        self._report_due = time.monotonic() + self._report_takes / _REPORTING_SHARE
