"""CP-SAT at work on the whole model, which gives bounds and proofs."""

import threading
from fractions import Fraction
from typing import Any

from ortools.sat.python.cp_model import CHOOSE_LOWEST_MIN, SELECT_MIN_VALUE

from planner.engine.cpsat.encoding import Encoding, too_large
from planner.engine.cpsat.runner import CAUTIOUS, Answer, Run
from planner.engine.incumbent import Incumbent, SolverSpent
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.numbers import simplest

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
        note_fault(answer, incumbent)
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


def note_fault(answer: Answer, incumbent: Incumbent) -> None:
    """Withdraws what CP-SAT has claimed, if it failed."""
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
