"""Runs CP-SAT so that it can be stopped at any moment, and so that no failure of its own goes further."""

import logging
import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from planner.engine.cpsat.encoding import Encoding
from planner.engine.cpsat.terms import Builder, Term
from planner.model.control import Control
from planner.model.numbers import Number
from planner.model.schedules.schedule import Schedule

CAUTIOUS: dict[str, Any] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "use_strong_propagation_in_disjunctive": False,
    "use_dual_scheduling_heuristics": False,
}
"""Without the reductions that drop solutions on purpose, and so might drop the last one by mistake."""
_POLL = 0.01
_LEAST_SECOND_OPINION = 0.01
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Answer:
    """`finished`: the search ran to its end, so `values` is optimal, or None because there is no solution.

    `fault` says how CP-SAT failed, if it did. `refused`: it did not take the model at all.
    `effort` is in CP-SAT's deterministic seconds.
    """

    finished: bool
    values: list[int] | None
    bound: int | None = None
    fault: str | None = None
    refused: bool = False
    effort: float = 0.0

    @property
    def infeasible(self) -> bool:
        return self.finished and self.values is None


class Run(Builder):
    """One question to CP-SAT: a copy of an encoding's model, with more rules and an objective."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.model = encoding.model.clone()
        self._magnitude = 0

    def cap_costs(self, costs: Iterable[Number]) -> None:
        """The first objectives are no worse than these."""
        for term, cost in zip(self.encoding.costs, costs, strict=False):
            self.require(term, None, math.floor(cost * term.scale))

    def minimize(self, term: Term) -> None:
        if not term.fixed:
            self.model.minimize(term.expression)
            self._magnitude = max(-term.low, term.high)

    def completed(self, schedule: Schedule, control: Control) -> Answer:
        """The schedule as a solution of the encoding's own model, with the auxiliary variables filled in."""
        fixed = Run(self.encoding)
        for term, value in self.encoding.decisions(schedule):
            fixed.require(term, value, value)
        return fixed.solve(control, cp_model_probing_level=0, symmetry_level=0)

    def hint(self, schedule: Schedule, control: Control) -> None:
        """A complete hint is taken as a solution at once."""
        if (values := self.completed(schedule, control).values) is not None:
            self._hint(dict(enumerate(values)))

    def hint_decisions(self, schedule: Schedule) -> None:
        """Cheaper than `hint`, and enough to lead the search."""
        decided = self.encoding.decisions(schedule)
        self._hint({t.expression.index: value for t, value in decided if isinstance(t.expression, cp_model.IntVar)})

    def _hint(self, values: dict[int, int]) -> None:
        self.model.proto.solution_hint.vars.extend(list(values))
        self.model.proto.solution_hint.values.extend(list(values.values()))

    def confirmed(self, answer: Answer, control: Control) -> Answer:
        """Gets a second opinion on "no solution", the one answer that the checker cannot test.

        It takes as much effort as the first did. If that finds nothing, the first stands.
        """
        if not answer.infeasible:
            return answer
        effort = max(answer.effort, _LEAST_SECOND_OPINION)
        second = self.solve(control, 1, 1, max_deterministic_time=effort, stop_after_first_solution=True, **CAUTIOUS)
        if second.values is None:
            return answer
        return Answer(False, second.values, fault="it found a schedule after saying that there is none")

    def solve(
        self,
        control: Control,
        workers: int = 1,
        seed: int = 0,
        on_solution: Callable[[list[int]], None] | None = None,
        on_bound: Callable[[int], None] | None = None,
        **parameters: Any,
    ) -> Answer:
        """`parameters` are CP-SAT's own. A failure is logged and comes back as the answer's `fault`."""
        if control.ended:
            return Answer(False, None)
        solver = cp_model.CpSolver()
        defaults = {"num_workers": workers, "random_seed": seed, "catch_sigint_signal": False}
        # The gap is taken between doubles, in which large costs that differ can be equal.
        defaults["absolute_gap_limit"] = 0
        if self.encoding.gappy:
            defaults |= {"cp_model_presolve": False, "cp_model_probing_level": 0}
        if self.encoding.has_events:
            parameters |= {"use_strong_propagation_in_disjunctive": False, "use_dual_scheduling_heuristics": False}
        for name, value in (defaults | {"max_time_in_seconds": control.remaining} | parameters).items():
            if isinstance(value, list):
                getattr(solver.parameters, name).extend(value)
            else:
                setattr(solver.parameters, name, value)
        if on_bound is not None:
            solver.best_bound_callback = lambda bound: on_bound(self._whole(bound)) if math.isfinite(bound) else None
        try:
            status = _watched(solver, self.model, None if on_solution is None else _Stream(on_solution), control)
            return self._answer(solver, status)
        except Exception as error:
            _log.warning("CP-SAT failed: %r", error)
            return Answer(False, None, fault=f"{type(error).__name__}: {str(error)[:200]}")

    def _answer(self, solver: cp_model.CpSolver, status: Any) -> Answer:
        if status == cp_model.MODEL_INVALID:
            reason = self.model.validate().partition("\n")[0][:200]
            _log.info("CP-SAT refused a model: %s", reason)
            return Answer(False, None, fault="it refused the model", refused=True)
        if status == cp_model.INFEASIBLE:
            return Answer(True, None, effort=solver.deterministic_time)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(False, None)
        values, bound = list(solver.response_proto.solution), None
        if len(values) != len(self.model.proto.variables):
            return Answer(False, None, fault="its solution is incomplete")
        if self.model.has_objective() and math.isfinite(solver.best_objective_bound):
            bound = self._whole(solver.best_objective_bound)
        return Answer(status == cp_model.OPTIMAL, values, bound)

    def _whole(self, bound: float) -> int:
        """Errs on the low side. A bound is a sum of doubles, each as large as the objective can be."""
        return math.ceil(bound - 1e-6 - max(abs(bound), self._magnitude) * 1e-15)


class _Stream(cp_model.CpSolverSolutionCallback):
    """An exception must not unwind through CP-SAT's threads, so it is kept in `error`."""

    def __init__(self, on_solution: Callable[[list[int]], None]) -> None:
        super().__init__()
        self._on_solution = on_solution
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self._on_solution(list(self.response_proto.solution))
        except Exception as error:
            self.error = error
            self.stop_search()


def _watched(solver: cp_model.CpSolver, model: cp_model.CpModel, stream: _Stream | None, control: Control) -> Any:
    """A stop that is sent before the search starts is lost, so it is repeated until the solve returns."""
    returned = threading.Event()

    def watch() -> None:
        while not returned.wait(_POLL):
            if control.ended:
                solver.stop_search()

    watcher = threading.Thread(target=watch, name="planner-watch", daemon=True)
    watcher.start()
    try:
        status = solver.solve(model, stream)
    finally:
        returned.set()
        watcher.join()
    if stream is not None and stream.error is not None:
        raise stream.error
    return status
