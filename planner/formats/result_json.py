"""The JSON result of the command line."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from planner.model.errors import Finding, PlanError
from planner.model.numbers import plain
from planner.model.project import Slot
from planner.model.schedules.checker import Checked
from planner.model.schedules.costs import activity_cost
from planner.model.schedules.outcome import Outcome
from planner.model.schedules.saving import written_variables
from planner.model.shop.routes import routes_of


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
    activities: dict[str, dict[str, Any]] = {
        activity.name: _activity_json(best, index, write) if schedule.present[index] else {"present": False}
        for index, activity in enumerate(problem.activities)
    }
    for route in routes_of(best).values():
        for each in route.operations:
            labels = [problem.resources[index].label for index in each.resources]
            activities[each.name] |= {"order": route.order.name, "operation": each.number, "resources": labels}
            activities[each.name]["size"] = each.size  # With a choice of machines, that of the chosen one.
    return {
        "activities": activities,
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
        "code": best.problem.activities[index].code,
    }


def _overloads_json(best: Checked) -> dict[str, list[list[Slot]]]:
    write = best.problem.timeline.write
    return {
        best.problem.resources[index].name: [[write(start), write(stop - 1)] for start, stop in runs]
        for index, runs in best.overloads.items()
    }
