"""The JSON result of the command line, written and read back."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import msgspec

from planner.formats.files import read_bytes
from planner.formats.json_files import parse_json
from planner.model.case_records import SavedSchedule
from planner.model.errors import BadValue, Finding, PlanError, suggestion
from planner.model.numbers import plain
from planner.model.problem import Problem, Sequential
from planner.model.project import Slot
from planner.model.schedules.checker import Checked, Violation
from planner.model.schedules.costs import activity_cost
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import from_saved, written_variables
from planner.model.schedules.schedule import Schedule


def result_json(outcome: Outcome, conflict: Iterable[Finding] = (), notes: Iterable[Finding] = ()) -> dict[str, Any]:
    """`notes` are warnings beside the outcome's own, such as an import's report."""
    best = outcome.best
    return {
        "status": outcome.status,
        "objectives": [plain(value) for value in best.objectives] if best else [],
        "bounds": [None if bound is None else plain(bound) for bound in outcome.bounds],
        "history": [[round(seconds, 3), plain(value)] for seconds, value in outcome.history],
        **(_schedule_json(best) if best else {"activities": {}, "sequences": {}, "levels": {}, "variables": {}}),
        "conflict": findings_json(conflict),
        "warnings": findings_json([*notes, *outcome.warnings]),
        "cost": plain(best.evaluation.total("cost")) if best else None,
        "overloads": _overloads_json(best) if best else {},
    }


def error_json(error: PlanError) -> dict[str, Any]:
    return {"status": "error", "message": str(error), "errors": findings_json(error.findings)}


def findings_json(findings: Iterable[Finding]) -> list[dict[str, str]]:
    return [{"where": finding.where, "text": finding.text} for finding in findings]


def _schedule_json(best: Checked) -> dict[str, Any]:
    problem, schedule = best.problem, best.schedule
    write = cache(problem.timeline.write)
    return {
        "activities": {
            activity.name: _activity_json(best, index, write) if schedule.present[index] else {"present": False}
            for index, activity in enumerate(problem.activities)
        },
        "sequences": {
            resource.name: [problem.activities[activity].name for activity, _, _ in best.evaluation.order(index)]
            for index, resource in problem.machines.items()
        },
        "levels": {
            resource.name: [[write(slot), plain(level)] for slot, level in steps]
            for resource, steps in zip(problem.resources, best.levels, strict=True)
        },
        "variables": written_variables(best),
    }


def _activity_json(best: Checked, index: int, write: Callable[[int], Slot]) -> dict[str, Any]:
    schedule, evaluation = best.schedule, best.evaluation
    begin, end = schedule.begins[index], schedule.ends[index]
    return {
        "present": True,
        "begin": write(begin),
        "end": write(end),
        "length": end - begin,
        "size": evaluation.size(index),
        "text": best.problem.activities[index].label,
        "pieces": [[write(start), write(stop)] for start, stop in schedule.pieces(index)],
        "work": plain(evaluation.work(index)),
        "cost": plain(activity_cost(evaluation, index)),
    }


def _overloads_json(best: Checked) -> dict[str, list[list[Slot]]]:
    write = best.problem.timeline.write
    return {
        best.problem.resources[index].name: [[write(start), write(stop - 1)] for start, stop in runs]
        for index, runs in best.overloads.items()
    }


class _Times(msgspec.Struct):
    present: bool = True
    begin: int | str | None = None
    end: int | str | None = None
    length: int | None = None
    size: int | None = None
    pieces: tuple[tuple[int | str, int | str], ...] = ()


class ResultFile(msgspec.Struct):
    """A result as `planner solve --json` prints it, perhaps edited by hand."""

    activities: dict[str, _Times]
    sequences: dict[str, tuple[str, ...]] = {}
    variables: dict[str, int | float | str] = {}
    objectives: list[int | float] | None = None

    @classmethod
    def read(cls, path: Path) -> "ResultFile":
        tree = parse_json(read_bytes(path))
        if isinstance(tree, dict) and "format" in tree:
            raise PlanError.at("", f"{path} is a project, not a result. 'planner check {path}' checks its schedule.")
        try:
            return msgspec.convert(tree, cls)
        except msgspec.ValidationError as error:
            raise PlanError.at("", f"{path} is not a result of 'planner solve --json': {error}") from None

    def saved(self) -> SavedSchedule:
        times = {}
        for name, each in self.activities.items():
            if each.present:
                if each.begin is None or each.end is None:
                    raise PlanError.at(f"/activities/{name}", f"In the result, '{name}' needs a begin and an end.")
                times[name] = each.begin, each.end
        pieces = {name: each.pieces for name, each in self.activities.items() if each.present and len(each.pieces) > 1}
        return SavedSchedule(times, self.sequences, self.variables, pieces=pieces)

    def schedule(self, problem: Problem) -> Schedule:
        """The orders are taken as they are written, so that the checker judges them too."""
        self._require_known(problem)
        schedule, named = from_saved(problem, self.saved()), problem.activity_named
        for index, resource in problem.machines.items():
            if resource.limited and resource.name in self.sequences:
                schedule.sequences[index] = tuple(named[name] for name in self.sequences[resource.name])
        return schedule

    def _require_known(self, problem: Problem) -> None:
        listed = [name for order in self.sequences.values() for name in order]
        findings = [
            Finding(f"/{key}/{name}", f"The plan has no '{name}'.{suggestion(name, known)}")
            for key, names, known in (
                ("activities", [*self.activities, *listed], problem.activity_named),
                ("sequences", self.sequences, {r.name: 0 for r in problem.resources if isinstance(r, Sequential)}),
                ("variables", self.variables, {variable.name: 0 for variable in problem.variables}),
            )
            for name in [name for name in dict.fromkeys(names) if name not in known][:20]
        ]
        for name, slots in self.saved().activities.items():
            try:
                for slot in slots:
                    problem.timeline.read(slot)
            except BadValue as error:
                findings.append(Finding(f"/activities/{name}", error.text))
        if findings:
            raise PlanError(findings)

    def false_claims(self, problem: Problem, schedule: Schedule) -> list[Violation]:
        """Where the lengths, sizes or objectives that it states are not those of its own times."""
        evaluation, found = Evaluation(problem, schedule), []
        for name, each in self.activities.items():
            index = problem.activity_named[name]
            for part, stated in (("length", each.length), ("size", each.size)):
                actual = evaluation.part(index, "size" if part == "size" else "length")
                if each.present and stated not in (None, actual):
                    found.append(
                        Violation(problem.activities[index].where, f"The {part} of {name} is {actual}, not {stated}.")
                    )
        values = [plain(evaluation.value(objective.expression)) for objective in problem.objectives]
        if self.objectives and self.objectives != values:
            found.append(Violation("/objectives", f"The objectives come to {values}, not {self.objectives}."))
        return found
