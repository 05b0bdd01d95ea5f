"""Bounds on the objectives that take no search. Each solves a relaxation, and so holds for every schedule."""

from planner.engine.lower_bounds.changeovers import least_changeover_time
from planner.engine.lower_bounds.cost import least_cost
from planner.engine.lower_bounds.finish import earliest_finish
from planner.engine.lower_bounds.tardiness import least_tardiness
from planner.engine.lower_bounds.tasks import Tasks
from planner.model import expressions as ex
from planner.model.network.windows import Windows
from planner.model.numbers import Number
from planner.model.problem import Problem


def quick_floors(problem: Problem, windows: Windows) -> list[Number | None]:
    """The least cost of each objective, where it is evident. These hold whatever the horizon."""
    floors = _Floors(Tasks(problem, windows))
    return [floors.least(ex.multiply(-1 if each.maximize else 1, each.expression)) for each in problem.objectives]


class _Floors:
    def __init__(self, tasks: Tasks) -> None:
        self._tasks = tasks
        self._totals: dict[ex.TotalKind, Number | None] = {}

    def _total(self, kind: ex.TotalKind) -> Number | None:
        tasks, problem = self._tasks, self._tasks.problem
        if kind == "makespan":
            return earliest_finish(tasks) - problem.timeline.first
        if kind == "tardiness":
            return least_tardiness(tasks)
        if kind == "transition_time":
            return least_changeover_time(tasks)
        if kind == "cost":
            return least_cost(tasks)
        return 0 if all(activity.weight >= 0 for activity in problem.activities) else None

    def least(self, expression: ex.Expression) -> Number | None:
        tasks = self._tasks
        match expression:
            case ex.Linear(terms, constant):
                parts = [self.least(term) if weight > 0 else _most(term) for weight, term in terms]
                known = [weight * part for (weight, _), part in zip(terms, parts, strict=True) if part is not None]
                return constant + sum(known) if len(known) == len(terms) else None
            case ex.Extreme("max", operands):
                return max((part for part in map(self.least, operands) if part is not None), default=None)
            case ex.Suffix(activity, "present"):
                return int(tasks.present[activity])
            case ex.Suffix(activity, "begin" | "end" as part) if tasks.present[activity]:
                return tasks.windows.earliest[2 * activity + (part == "end")]
            case ex.Total(kind):
                if kind not in self._totals:
                    self._totals[kind] = self._total(kind)
                return self._totals[kind]
            case ex.Lookup(_, table, default):
                return min([default, *(value for _, value in table)])
            case ex.Truth():
                return 0
            case ex.Node():
                return None
        return expression


def _most(node: ex.Node) -> Number | None:
    return 1 if ex.is_condition(node) else None
