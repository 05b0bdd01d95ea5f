"""CP-SAT at work on a search: on the whole model, which can prove, and on neighbourhoods of the best schedule."""

import random
import threading
from bisect import bisect_right
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ortools.sat.python.cp_model import CHOOSE_LOWEST_MIN, SELECT_MIN_VALUE

from planner.engine.cpsat.encoding import Encoding, too_large
from planner.engine.cpsat.runner import CAUTIOUS, Answer, Run
from planner.engine.cpsat.terms import zero_or_one
from planner.engine.incumbent import Incumbent, SolverSpent
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.numbers import simplest
from planner.model.problem.outline import Outline
from planner.model.schedules.checker import Checked

_HINT_FROM = 30
"""Below so many activities a hint costs more than it brings."""


class WholeSearch:
    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self.incumbent, self.seed = incumbent, seed
        self.encoding: Encoding | None = None
        self._lock = threading.Lock()

    def encoded(self, control: Control) -> Encoding:
        """Builds the model on first use. Raises SolverSpent if its numbers are too large."""
        with self._lock:
            if self.incumbent.refusal is not None:
                raise SolverSpent
            if self.encoding is None:
                problem, best = self.incumbent.problem, self.incumbent.best
                finish_first = any(first.is_least_makespan for first in problem.objectives[:1])
                last = best.evaluation.last_end if best and finish_first else None
                try:
                    self.encoding = Encoding(problem, control, last)
                except PlanError as refusal:
                    self.incumbent.refuse(refusal)
                    raise SolverSpent from None
                _prefer_priorities(self.encoding)
            return self.encoding

    def run(self, control: Control, workers: int, objective: int | None = None, **parameters: Any) -> None:
        """Works on the first unproven objective, or on a later one with those before it held where they are.

        After a fault CP-SAT only looks for schedules, and cautiously. If that ends too, this raises SolverSpent.
        """
        incumbent, encoding = self.incumbent, self.encoded(control)
        best, proving, doubted = incumbent.best, objective is None, incumbent.doubted
        if doubted:
            parameters |= CAUTIOUS
        stage = incumbent.open_objective if objective is None else objective
        run, cost = Run(encoding), encoding.costs[stage] if stage < len(encoding.costs) else None
        if cost is not None:
            run.minimize(cost)
            if proving and (floor := incumbent.floors[stage]) is not None:
                run.require(cost, int(floor * cost.scale // 1), None)
        if best is not None:
            run.cap_costs(best.cost[: stage + 1])
            if len(encoding.problem.activities) >= _HINT_FROM:
                run.hint(best.schedule, control)

        def on_bound(bound: int) -> None:
            if proving and cost is not None:
                incumbent.raise_floor(stage, simplest(Fraction(bound, cost.scale)))

        def on_solution(values: list[int]) -> None:
            incumbent.offer(encoding.schedule(values), tidy=False)

        answer = run.solve(control, workers, self.seed, on_solution, on_bound, **parameters)
        self.seed = (self.seed + 1) % 2**31
        if best is None:
            answer = run.confirmed(answer, control)
        _note_fault(answer, incumbent)
        if answer.infeasible:
            incumbent.rule_out_all()
        if answer.values is not None:
            found = incumbent.offer(encoding.schedule(answer.values), tidy=False)
            if answer.finished and found is not None and proving and cost is not None:
                incumbent.raise_floor(stage, found.cost[stage])
            elif answer.bound is not None:
                on_bound(answer.bound)
        incumbent.news.set()
        if doubted and (answer.finished or answer.fault is not None):
            raise SolverSpent


def _note_fault(answer: Answer, incumbent: Incumbent) -> None:
    if answer.refused:  # The encoding is well formed, so only the size of its numbers can be at fault.
        incumbent.refuse(too_large(incumbent.problem))
    elif answer.fault is not None:
        incumbent.doubt(answer.fault)


def _prefer_priorities(encoding: Encoding) -> None:
    by_priority: dict[Any, list[Any]] = {}
    for activity, times in zip(encoding.problem.activities, encoding.state.times, strict=True):
        by_priority.setdefault(activity.priority, []).extend([] if times.begin.fixed else [times.begin.expression])
    for priority in sorted(by_priority, reverse=True) if len(by_priority) > 1 else ():
        encoding.model.add_decision_strategy(by_priority[priority], CHOOSE_LOWEST_MIN, SELECT_MIN_VALUE)


class NeighbourhoodSearch:
    """Frees some activities of the best schedule. The others keep their presence and their order on each resource."""

    def __init__(self, whole: WholeSearch, seed: int) -> None:
        self._whole, self._incumbent = whole, whole.incumbent
        self._random = random.Random(seed)
        self._outline = Outline(whole.incumbent.problem)
        self._size = 15.0
        self._current: Checked | None = None

    def run(self, control: Control) -> None:
        encoding, incumbent = self._whole.encoded(control), self._incumbent
        patience = 0.2 + len(encoding.model.proto.constraints) / 25_000
        while not control.ended and not incumbent.settled and (best := incumbent.best) is not None:
            if self._current is None or best.cost < self._current.cost:
                self._current = best
            current, run = self._current, Run(encoding)
            self._hold(run, current, self._freed(current))
            stage = incumbent.open_objective
            if stage < len(encoding.costs) - 1 and self._random.random() < 0.3:
                stage = self._random.randrange(stage, len(encoding.costs))
            run.cap_costs(current.cost[: stage + 1])
            run.minimize(encoding.costs[min(stage, len(encoding.costs) - 1)])
            run.hint_decisions(current.schedule)
            seed = self._random.randrange(2**31)
            answer = run.solve(
                control.within(patience),
                1,
                seed,
                cp_model_probing_level=0,
                symmetry_level=0,
                linearization_level=0,
                max_presolve_iterations=1,
            )
            if answer.fault is not None:
                _note_fault(answer, incumbent)
                raise SolverSpent
            self._size = min(max(self._size * (1.15 if answer.finished else 0.8), 4), len(current.schedule.present))
            found = None if answer.values is None else incumbent.offer(encoding.schedule(answer.values), tidy=False)
            if found is not None and found.cost <= current.cost:
                self._current = found

    def _freed(self, current: Checked) -> set[int]:
        schedule, outline = current.schedule, self._outline
        bars = [
            a
            for a, here in enumerate(schedule.present)
            if a not in outline.modes.option_of and (here or self._random.random() < 0.3)
        ]
        size = min(len(bars), round(self._size))
        kind = self._random.random()
        if kind < 0.25 and current.problem.resources:
            chosen = self._random.sample(current.problem.resources, min(2, len(current.problem.resources)))
            bars = list(
                {outline.shown_as(a) for resource in chosen for a in resource.activities if schedule.present[a]}
            )
            size = min(size, len(bars))
        if kind > 0.75:
            picked = set(self._random.sample(bars, size))
        else:
            bars.sort(key=lambda a: schedule.begins[a] if schedule.present[a] else self._random.choice(schedule.begins))
            start = self._random.randint(0, len(bars) - size)
            picked = set(bars[start : start + size])
        return {a for a in range(len(schedule.present)) if outline.shown_as(a) in picked}

    def _hold(self, run: Run, current: Checked, freed: set[int]) -> None:
        schedule, times = current.schedule, run.encoding.state.times
        for activity, present in enumerate(schedule.present):
            if activity not in freed:
                run.require(zero_or_one(times[activity].present), int(present), int(present))
        for index in current.problem.machines:
            kept = [piece for piece in run.encoding.in_order(schedule, index) if piece.activity not in freed]
            for earlier, later in pairwise(kept):
                run.at_most(earlier.end, later.begin, [earlier.present, later.present])
        resumes = current.evaluation.resumes
        for pool in current.problem.pools.values():
            held = sorted((schedule.ends[a], a) for a in pool.activities if schedule.present[a] and a not in freed)
            ends = [end for end, _ in held]
            for _, activity in held:
                count = bisect_right(ends, resumes[activity])
                for _, other in held[max(0, count - 3) : count]:
                    if other != activity:
                        run.at_most(times[other].end, times[activity].begin)
