"""Runs CP-SAT so that it can be stopped at any moment."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from planner.engine.cpsat.encoding import TOO_LARGE, Encoding
from planner.engine.cpsat.terms import Builder, Term
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.numbers import Number
from planner.model.schedule import Schedule

_POLL = 0.01


@dataclass(frozen=True)
class Answer:
    """`finished`: the search ran to its end, so `values` is optimal, or None because there is no solution."""

    finished: bool
    values: list[int] | None
    bound: int | None = None

    @property
    def infeasible(self) -> bool:
        return self.finished and self.values is None


class Run(Builder):
    """One question to CP-SAT: a copy of an encoding's model, with more rules and an objective."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.model = encoding.model.clone()

    def cap_costs(self, costs: Iterable[Number]) -> None:
        """The first objectives are no worse than these."""
        for term, cost in zip(self.encoding.costs, costs, strict=False):
            self.require(term, None, math.floor(cost * term.scale))

    def minimize(self, term: Term) -> None:
        if not term.fixed:
            self.model.minimize(term.expression)

    def hint(self, schedule: Schedule, control: Control) -> None:
        """A complete hint is taken as a solution at once. A quick solve fills in the auxiliary variables."""
        fixed = Run(self.encoding)
        for term, value in self.encoding.decisions(schedule):
            fixed.require(term, value, value)
        if (values := fixed.solve(control, cp_model_probing_level=0, symmetry_level=0).values) is not None:
            self._hint(dict(enumerate(values)))

    def hint_decisions(self, schedule: Schedule) -> None:
        """Cheaper than `hint`, and enough to lead the search."""
        decided = self.encoding.decisions(schedule)
        self._hint({t.expression.index: value for t, value in decided if isinstance(t.expression, cp_model.IntVar)})

    def _hint(self, values: dict[int, int]) -> None:
        self.model.proto.solution_hint.vars.extend(list(values))
        self.model.proto.solution_hint.values.extend(list(values.values()))

    def solve(
        self,
        control: Control,
        workers: int = 1,
        seed: int = 0,
        on_solution: Callable[[list[int]], None] | None = None,
        on_bound: Callable[[int], None] | None = None,
        **parameters: Any,
    ) -> Answer:
        if control.ended:
            return Answer(False, None)
        solver = cp_model.CpSolver()
        defaults = {"num_workers": workers, "random_seed": seed, "catch_sigint_signal": False}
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
            solver.best_bound_callback = lambda bound: on_bound(_whole(bound)) if math.isfinite(bound) else None
        status = _watched(solver, self.model, None if on_solution is None else _Stream(on_solution), control)
        if status == cp_model.MODEL_INVALID:
            if "overflow" in (reason := self.model.validate() or solver.solution_info()).lower():
                raise PlanError.at("", f"A formula or amount is too large. {TOO_LARGE}")
            raise RuntimeError(f"CP-SAT refused the model: {reason[:500]}")
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        bound = _whole(solver.best_objective_bound) if found and self.model.has_objective() else None
        values = list(solver.response_proto.solution) if found else None
        return Answer(status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), values, bound)


def _whole(bound: float) -> int:
    """Errs on the low side, also where a float cannot hold the bound exactly."""
    return math.ceil(bound - 1e-6 - abs(bound) * 1e-15)


class _Stream(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[list[int]], None]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(list(self.response_proto.solution))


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
        return solver.solve(model, stream)
    finally:
        returned.set()
        watcher.join()
