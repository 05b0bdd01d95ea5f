"""What a solve has found so far."""

from dataclasses import dataclass
from typing import Literal

from planner.model.errors import Finding
from planner.model.numbers import Number
from planner.model.problem import Problem
from planner.model.schedules.attempt import Attempt
from planner.model.schedules.checker import Checked

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Outcome:
    """`problem` is None if the solve ended before the plan was expanded.

    `bounds` has the best value that each objective might still reach, given those before it, where known.
    `history` has the seconds and the first objective of each better schedule.
    `attempt` is the nearest to a schedule that the search has come, if there is no `best`.
    """

    status: Status
    problem: Problem | None = None
    best: Checked | None = None
    bounds: tuple[Number | None, ...] = ()
    history: tuple[tuple[float, Number], ...] = ()
    elapsed: float = 0.0
    warnings: tuple[Finding, ...] = ()
    attempt: Attempt | None = None

    @property
    def open_objective(self) -> int | None:
        """The first objective that is not known to be at its best."""
        values = self.best.objectives if self.best else ()
        bounds = (*self.bounds, *[None] * len(values))
        return next((at for at, value in enumerate(values) if bounds[at] != value), None)

    def gap(self, objective: int = 0) -> float | None:
        """How far the objective may be from its best, as a share of the larger of the two."""
        if self.best is None or objective >= len(self.bounds) or (bound := self.bounds[objective]) is None:
            return None
        value = self.best.objectives[objective]
        apart = abs(float(value - bound))
        return apart and apart / max(abs(float(value)), abs(float(bound)))
