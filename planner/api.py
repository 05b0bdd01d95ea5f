"""Internal: the code behind the names that `planner` offers."""

import math
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec

from planner.formats.project_file import project_from
from planner.formats.reading import ReadOptions, open_file
from planner.formats.result_json import result_json
from planner.formats.writing import needs_schedule, write_file
from planner.model.cases import collisions_of, plan_of, up_to_date
from planner.model.control import Control
from planner.model.errors import Finding, PlanError
from planner.model.expansion import expand
from planner.model.project import Project
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import review_saved, with_outcome, without_levelling

if TYPE_CHECKING:
    import pandas as pd

Record = TypeVar("Record", bound=msgspec.Struct)


def load(path: str | os.PathLike[str], *, format: str | None = None, case: str | None = None) -> Project:
    """Reads a project, or imports any format that Planner knows. With `case`, gives that case as a plan of its own."""
    project = open_file(Path(path), ReadOptions(format=format)).project
    if case is None:
        return up_to_date(project)
    for collision in collisions_of(project, case):
        warnings.warn(collision.text, stacklevel=2)
    return replace(plan_of(project, case), cases=())


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Writes a project file, or by the name's ending an export of the project's schedule."""
    project, target, outcome = _well_formed(project), Path(path), None
    if needs_schedule(target):
        outcome, why = review_saved(project, expand(project))
        if outcome is None:
            sentences = ("An export needs a valid schedule.", why, "Save solve(project).project instead.")
            raise PlanError.at("/schedule", " ".join(filter(None, sentences)))
    write_file(target, project, outcome.best if outcome else None)


def replace(record: Record, /, **changes: Any) -> Record:
    """A copy of a project or declaration with some keys changed."""
    return msgspec.structs.replace(record, **changes)


def check(project: Project) -> list[Finding]:
    """Every error and warning in the plan."""
    try:
        return list(expand(_well_formed(project)).warnings)
    except PlanError as error:
        return list(error.findings)


def solve(
    project: Project,
    *,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int | None = None,
    levelling: bool = True,
) -> "Result":
    """Searches until the best schedule is proven or the time is up. Raises PlanError for a plan with errors.

    Without `levelling`, every resource is treated as not limited.
    """
    from planner.engine import solve as engine
    from planner.engine.explain.conflicts import find_conflict

    project = _well_formed(project)
    if not levelling:
        project = without_levelling(project)
    given = {"time_limit": None if time_limit == math.inf else time_limit, "workers": workers, "seed": seed or 0}
    project_from({"settings": given})
    control = Control(engine.time_limit_for(project, time_limit))
    outcome = engine.solve(project, control, engine.options_for(project, workers, seed))
    conflict = []
    if outcome.status == "infeasible" and outcome.problem is not None:
        conflict = find_conflict(outcome.problem, control.overtime(max(control.remaining, 2))).findings()
    return Result(project, outcome, conflict)


def _well_formed(project: Project) -> Project:
    """A project built in Python gets the checks of one read from a file, and tuples for its lists."""

    if not isinstance(project, Project):
        raise TypeError(f"A Project is needed, not a {type(project).__name__}. planner.load(path) reads one.")

    def plain_number(value: Any) -> Any:
        if hasattr(value, "tolist"):  # NumPy and pandas values.
            return value.tolist()
        raise PlanError.at("", f"A project cannot hold a {type(value).__name__}.")

    return project_from(msgspec.to_builtins(project, enc_hook=plain_number))


class Result:
    """What `solve` gives. Its tables raise LookupError if there is no schedule."""

    def __init__(self, project: Project, outcome: Outcome, conflict: list[Finding]) -> None:
        self._outcome = outcome
        self._json = result_json(outcome, conflict)
        self.status: str = outcome.status
        self.objectives: list[int | float] = self._json["objectives"]
        self.bounds: list[int | float | None] = self._json["bounds"]
        self.variables: dict[str, int | float | str] = self._json["variables"]
        self.conflict: list[Finding] = conflict
        self.warnings: list[Finding] = list(outcome.warnings)
        self.project: Project = with_outcome(project, outcome)
        self.cost: int | float | None = self._json["cost"]
        self.overloads: dict[str, list[list[int | str]]] = self._json["overloads"]

    def __repr__(self) -> str:
        return f"<Result {self.status} {self.objectives}>"

    def to_json(self) -> dict[str, Any]:
        """What `planner solve --json` prints."""
        return self._json

    def _table(self, name: str) -> "pd.DataFrame":
        from planner.formats import frames

        if self._outcome.best is None:
            raise LookupError(f"There is no schedule: the status is '{self.status}'.")
        make: Callable[..., pd.DataFrame] = getattr(frames, name)
        return make(self._outcome.best)

    @property
    def activities(self) -> "pd.DataFrame":
        return self._table("activity_frame")

    @property
    def levels(self) -> "pd.DataFrame":
        return self._table("level_frame")

    @property
    def sequences(self) -> "pd.DataFrame":
        return self._table("sequence_frame")

    @property
    def pieces(self) -> "pd.DataFrame":
        return self._table("piece_frame")
