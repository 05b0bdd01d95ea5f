"""The objectives as one weighted sum that the list scheduler can add up as it goes."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from planner.model import expressions as ex
from planner.model.problem import Problem

_STEP_DOWN = 1e-3
"""How much less each later objective weighs. Only the search is led by this; results compare exactly."""


@dataclass
class Costs:
    """Weights by activity. `exact` says that nothing in the objectives had to be left out."""

    present: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    begin: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    end: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    finish: float = 0.0
    finishers: set[int] | None = None
    """The activities whose latest End is the finish; None for all."""
    tardiness: float = 0.0
    transitions: float = 0.0
    exact: bool = True

    @cached_property
    def finest(self) -> float:
        """The least weight that anything has."""
        weights = [
            self.finish,
            self.tardiness,
            self.transitions,
            *self.begin.values(),
            *self.end.values(),
            *self.present.values(),
        ]
        return min((abs(weight) for weight in weights if weight), default=1e-9)

    @cached_property
    def slot_worth(self) -> float:
        """Roughly what a slot of delay costs."""
        return max([self.finish, self.tardiness, *self.begin.values(), *self.end.values()]) or self.finest * _STEP_DOWN


def read_costs(problem: Problem) -> Costs:
    costs = Costs()
    for rank, objective in enumerate(problem.objectives[:3]):
        _add(problem, costs, objective.expression, _STEP_DOWN**rank * (-1 if objective.maximize else 1))
    return costs


def _add(problem: Problem, costs: Costs, expression: ex.Expression, weight: float) -> None:
    """Only what gets no better by waiting can be taken in, as the list scheduler never waits."""
    match expression:
        case ex.Linear(terms):
            for factor, term in terms:
                _add(problem, costs, term, weight * float(factor))
        case ex.VariableValue(index) if (
            definition := problem.variables[index].definition
        ) is not None and not problem.definition_needs[index]:
            _add(problem, costs, definition, weight)
        case ex.Suffix(activity, "present"):
            costs.present[activity] += weight
        case ex.Suffix(activity, "begin" | "end" as part) if weight > 0:
            (costs.begin if part == "begin" else costs.end)[activity] += weight
            costs.present[activity] += weight * problem.timeline.first
        case ex.Total("makespan") if weight > 0:
            costs.finish += weight
        case ex.Extreme("max", operands) if weight > 0 and not costs.finish and all(map(_is_end, operands)):
            costs.finish = weight
            costs.finishers = {operand.activity for operand in operands if isinstance(operand, ex.Suffix)}
        case ex.Total("tardiness") if weight > 0 and all(activity.weight >= 0 for activity in problem.activities):
            costs.tardiness += weight
        case ex.Total("transition_time") if weight > 0:
            costs.transitions += weight
        case ex.Node():
            costs.exact = False


def _is_end(expression: ex.Expression) -> bool:
    return isinstance(expression, ex.Suffix) and expression.part == "end"
