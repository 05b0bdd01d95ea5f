"""The objectives as one weighted sum: totals and times that add up node by node, and formulas for the rest."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from planner.engine.search.parameters import LATER_OBJECTIVE
from planner.model import expressions as ex
from planner.model.problem import Problem

_MOST_OBJECTIVES = 3


def _weights() -> dict[int, float]:
    return defaultdict(float)


@dataclass
class Objective:
    """`present`, `begin` and `end` go by activity, `peaks` by resource, and `totals` by their names in formulas."""

    present: dict[int, float] = field(default_factory=_weights)
    begin: dict[int, float] = field(default_factory=_weights)
    end: dict[int, float] = field(default_factory=_weights)
    peaks: dict[int, float] = field(default_factory=_weights)
    totals: dict[ex.TotalKind, float] = field(default_factory=lambda: defaultdict(float))
    finishers: set[int] | None = None
    """The activities whose latest End counts as the makespan; None for all."""
    is_finish_first: bool = False
    """Whether the first objective is the makespan and nothing else."""
    constant: float = 0.0
    formulas: list[tuple[float, ex.Node]] = field(default_factory=list)

    @cached_property
    def _of_time(self) -> list[float]:
        totals = (self.totals[kind] for kind in ("makespan", "tardiness", "earliness"))
        return [*totals, *self.begin.values(), *self.end.values(), *(abs(weight) for weight, _ in self.formulas)]

    @cached_property
    def finest(self) -> float:
        """The least weight that anything has."""
        weights = [*self._of_time, *self.totals.values(), *self.present.values(), *self.peaks.values()]
        return min((abs(weight) for weight in weights if weight), default=1e-9)

    @cached_property
    def slot_worth(self) -> float:
        """Roughly what a slot of delay costs."""
        return max(self._of_time) or self.finest * LATER_OBJECTIVE


def read_objectives(problem: Problem) -> Objective:
    """Less is better. Objectives after the third are left to CP-SAT."""
    found = Objective()
    for rank, each in enumerate(problem.objectives[:_MOST_OBJECTIVES]):
        _add(problem, found, each.expression, LATER_OBJECTIVE**rank * (-1 if each.maximize else 1))
        if rank == 0:
            others = any(weight for kind, weight in found.totals.items() if kind != "makespan")
            others = others or bool(found.present or found.peaks or found.formulas)
            found.is_finish_first = found.totals["makespan"] > 0 and not others
    return found


def _add(problem: Problem, found: Objective, expression: ex.Expression, weight: float) -> None:
    """What would fall as more nodes are placed goes with the formulas, which are judged last."""
    origin = problem.timeline.first
    match expression:
        case ex.Linear(terms, constant):
            found.constant += weight * float(constant)
            for factor, term in terms:
                _add(problem, found, term, weight * float(factor))
        case ex.VariableValue(index) if _is_plain_definition(problem, index):
            _add(problem, found, problem.variables[index].definition or 0, weight)
        case ex.Suffix(activity, "present"):
            found.present[activity] += weight
        case ex.Suffix(activity, "begin" | "end" as part) if weight > 0 and not problem.activities[activity].done:
            (found.begin if part == "begin" else found.end)[activity] += weight
            found.present[activity] += weight * origin
        case ex.Total(kind) if weight > 0 and (kind != "makespan" or found.finishers is None):
            found.totals[kind] += weight
        case ex.Extreme("max", operands) if (
            weight > 0 and not found.totals["makespan"] and _are_ends(problem, operands)
        ):
            found.totals["makespan"] = weight
            found.constant += weight * origin
            found.finishers = {operand.activity for operand in operands if isinstance(operand, ex.Suffix)}
        case ex.Peak(resource) if weight > 0:
            found.peaks[resource] += weight
        case ex.Node():
            found.formulas.append((weight, expression))
        case _:
            found.constant += weight * float(expression)


def _is_plain_definition(problem: Problem, variable: int) -> bool:
    return problem.variables[variable].definition is not None and not problem.definition_needs[variable]


def _are_ends(problem: Problem, operands: tuple[ex.Expression, ...]) -> bool:
    """And none of them can read as 0 where that would be the greatest."""
    ends = [each.activity for each in operands if isinstance(each, ex.Suffix) and each.part == "end"]
    return len(ends) == len(operands) and (problem.timeline.first == 0 or all(problem.surely_present[a] for a in ends))
