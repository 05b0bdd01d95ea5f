"""The JSON result of the command line, written and read back."""

from collections.abc import Iterable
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
from planner.model.schedules.checker import Checked, Violation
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
    }


def error_json(error: PlanError) -> dict[str, Any]:
    return {"status": "error", "message": str(error), "errors": findings_json(error.findings)}


def findings_json(findings: Iterable[Finding]) -> list[dict[str, str]]:
    return [{"where": finding.where, "text": finding.text} for finding in findings]


def _schedule_json(best: Checked) -> dict[str, Any]:
    problem, schedule = best.problem, best.schedule
    write = cache(problem.timeline.write)
    rows = zip(problem.activities, problem.domains, schedule.present, schedule.begins, schedule.ends, strict=True)
    return {
        "activities": {
            activity.name: {
                "present": True,
                "begin": write(begin),
                "end": write(end),
                "length": end - begin,
                "size": domain.count(begin, end),
            }
            if present
            else {"present": False}
            for activity, domain, present, begin, end in rows
        },
        "sequences": {
            problem.resources[index].name: [problem.activities[activity].name for activity in order]
            for index, order in schedule.sequences.items()
        },
        "levels": {
            resource.name: [[write(slot), plain(level)] for slot, level in steps]
            for resource, steps in zip(problem.resources, best.levels, strict=True)
        },
        "variables": written_variables(best),
    }


class _Times(msgspec.Struct):
    present: bool = True
    begin: int | str | None = None
    end: int | str | None = None
    length: int | None = None
    size: int | None = None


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
        return SavedSchedule(times, self.sequences, self.variables)

    def schedule(self, problem: Problem) -> Schedule:
        """The orders are taken as they are written, so that the checker judges them too."""
        self._require_known(problem)
        schedule, named = from_saved(problem, self.saved()), problem.activity_named
        for index, resource in enumerate(problem.resources):
            if isinstance(resource, Sequential) and resource.name in self.sequences:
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
