"""Reads a JSON result back, so that its schedule and its figures can be checked."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import msgspec

from planner.formats.files import read_bytes
from planner.formats.json_files import parse_json
from planner.formats.report import Report
from planner.model.case_records import SavedSchedule
from planner.model.errors import BadValue, Finding, PlanError, suggestion
from planner.model.numbers import Number, plain
from planner.model.problem import Problem, Sequential
from planner.model.project import Slot
from planner.model.schedules.checker import Checked, Violation
from planner.model.schedules.costs import activity_cost
from planner.model.schedules.saving import from_saved
from planner.model.schedules.schedule import Schedule
from planner.model.time.slots import SlotSet


class _Times(msgspec.Struct, gc=False):
    present: bool = True
    begin: int | str | None = None
    end: int | str | None = None
    length: int | None = None
    size: int | None = None
    pieces: tuple[tuple[Slot, Slot], ...] = ()
    work: int | float | None = None
    cost: int | float | None = None


class ResultFile(msgspec.Struct):
    """A result as `planner solve --json` prints it, perhaps edited by hand."""

    activities: dict[str, _Times]
    sequences: dict[str, tuple[str, ...]] = {}
    variables: dict[str, int | float | str] = {}
    objectives: list[int | float] | None = None
    cost: int | float | None = None
    overloads: dict[str, list[tuple[Slot, Slot]]] | None = None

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
                ("overloads", self.overloads or (), {resource.name: 0 for resource in problem.resources}),
                ("variables", self.variables, {variable.name: 0 for variable in problem.variables}),
            )
            for name in [name for name in dict.fromkeys(names) if name not in known][:20]
        ]
        read = cache(problem.timeline.read)
        for key, name, pairs in self._written_times():
            try:
                for first, second in pairs:
                    read(first), read(second)
            except BadValue as error:
                findings.append(Finding(f"/{key}/{name}", error.text))
        if findings:
            raise PlanError(findings)

    def _written_times(self) -> Iterator[tuple[str, str, Sequence[tuple[Slot, Slot]]]]:
        for name, each in self.activities.items():
            if each.present and each.begin is not None and each.end is not None:
                yield "activities", name, ((each.begin, each.end), *each.pieces)
        for name, periods in (self.overloads or {}).items():
            yield "overloads", name, periods

    def false_claims(self, checked: Checked) -> tuple[list[Violation], list[Finding]]:
        """Where its figures are not those of its own times, and warnings about what was not judged.

        A program that knows nothing of pieces moves an activity by its begin and end alone. So if an activity that
        cannot be split has one piece elsewhere, that piece and its work are taken as left over from before the move.
        """
        problem, evaluation = checked.problem, checked.evaluation
        read, found, left_over = cache(problem.timeline.read), list[Violation](), Report()
        for name, each in self.activities.items():
            if not each.present:
                continue
            index = problem.activity_named[name]
            activity, times = problem.activities[index], (checked.schedule.begins[index], checked.schedule.ends[index])
            figures: dict[str, Number] = {"length": times[1] - times[0], "size": evaluation.size(index)}
            if each.cost is not None:
                figures["cost"] = activity_cost(evaluation, index)
            if len(each.pieces) != 1 or tuple(map(read, each.pieces[0])) == times:
                figures["work"] = evaluation.work(index)
            elif activity.pieces > 1:
                found.append(Violation(activity.where, f"The one piece of {name} does not have its begin and end."))
            else:
                left_over.about("Begin and end are taken, and the piece and work that differ are not, for", name)
            for key, actual in figures.items():
                if _is_false(stated := getattr(each, key), actual):
                    found.append(Violation(activity.where, f"The {key} of {name} is {plain(actual)}, not {stated}."))
        return found + list(self._false_totals(checked)), list(left_over.findings)

    def _false_totals(self, checked: Checked) -> Iterator[Violation]:
        values = [plain(value) for value in checked.objectives]
        if self.objectives and self.objectives != values:
            yield Violation("/objectives", f"The objectives come to {values}, not {self.objectives}.")
        if self.cost is not None and _is_false(self.cost, cost := checked.evaluation.total("cost")):
            yield Violation("", f"The cost comes to {plain(cost)}, not {self.cost}.")
        if self.overloads is None:
            return
        timeline = checked.problem.timeline
        for index, resource in enumerate(checked.problem.resources):
            rows = self.overloads.get(resource.name, ())
            stated = SlotSet((timeline.read(first), timeline.read(last) + 1) for first, last in rows)
            actual = SlotSet(checked.overloads.get(index, ()))
            for wrong, text in ((actual - stated, "is overloaded"), (stated - actual, "is not overloaded")):
                if wrong:
                    when = timeline.label(wrong.first)
                    yield Violation(resource.where, f"{resource.label} {text} at {when}, whatever the result says.")


def _is_false(stated: int | float | None, actual: Number) -> bool:
    """Another program may have added up decimals in floating point."""
    if stated is None or stated == actual:
        return False
    return isinstance(stated, int) or not math.isclose(stated, actual, rel_tol=1e-12, abs_tol=1e-9)
