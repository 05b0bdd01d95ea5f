"""Makes decided sizes, units and pieces part of what a task's mode says."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from planner.engine.search.compile.draft import Draft, Unsupported
from planner.engine.search.parameters import MOST_VARIANTS
from planner.model import expressions as ex
from planner.model.numbers import Number
from planner.model.problem import Problem
from planner.model.problem.modes import Mode
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import Schedule

Values = tuple[tuple[int, int], ...]
"""Variables, each with a value."""


class Variant(NamedTuple):
    """A mode, with a value for each variable that is its task's own, and perhaps an activity that is split."""

    mode: Mode
    values: Values = ()
    split: int | None = None


class _WithValues(Evaluation):
    """For amounts that depend on variables alone."""

    def __init__(self, problem: Problem, values: dict[int, int]) -> None:
        super().__init__(problem, Schedule((), (), ()))
        self._given = values

    def value(self, expression: ex.Expression) -> Number:
        if not isinstance(expression, ex.VariableValue):
            return super().value(expression)
        definition = self.problem.variables[expression.variable].definition
        return self._given[expression.variable] if definition is None else self.value(definition)


class Decisions:
    """A variable that one task's amounts read is its `owner`'s. One that is shared, or sets a delay, stays `fixed`."""

    def __init__(self, draft: Draft, modes: dict[int, list[Mode]], start: Sequence[Number]) -> None:
        self._problem = problem = draft.problem
        self.start = [_nearest(problem, index, value) for index, value in enumerate(start)]
        self.owner: dict[int, int] = {}
        self.fixed: dict[int, int] = {}
        self._own: dict[int, list[int]] = {}
        self._evaluations: dict[Values, Evaluation] = {}
        shared = set(self._variables_in(link.delay for link in problem.links))
        for task, activities in _with_decided_amounts(problem, modes).items():
            for variable in self._variables_in(amount for each in activities for amount in _amounts(problem, each)):
                if self.owner.setdefault(variable, task) != task:
                    shared.add(variable)
        for variable in sorted(shared):
            self.owner.pop(variable, None)
            self.fixed[variable] = self.start[variable]
        for variable, task in self.owner.items():
            self._own.setdefault(task, []).append(variable)

    def _variables_in(self, expressions: Iterable[ex.Expression | None]) -> Iterator[int]:
        waiting, seen = [each for each in expressions if isinstance(each, ex.Node)], set[int]()
        while waiting:
            nodes, waiting = ex.walk(waiting), []
            for node in nodes:
                if isinstance(node, ex.Suffix | ex.Total | ex.Neighbour | ex.Peak | ex.LinkHolds):
                    raise Unsupported("a duration, amount or delay that depends on the times")
                if isinstance(node, ex.VariableValue) and node.variable not in seen:
                    seen.add(node.variable)
                    definition = self._problem.variables[node.variable].definition
                    if definition is None:
                        yield node.variable
                    elif node.variable in self._problem.definition_needs[node.variable]:
                        raise Unsupported("a variable that is defined by itself")
                    elif isinstance(definition, ex.Node):
                        waiting.append(definition)

    def value(self, expression: ex.Expression, values: Values = ()) -> Number:
        if not isinstance(expression, ex.Node):
            return expression
        if values not in self._evaluations:
            self._evaluations[values] = _WithValues(self._problem, self.fixed | dict(values))
        return self._evaluations[values].value(expression)

    def choices(self, task: int) -> list[Values]:
        """Every combination of the task's own variables, or as many as a few values of each give."""
        if not (own := self._own.get(task)):
            return [()]
        most = max(2, int(MOST_VARIANTS ** (1 / len(own))))
        spreads = [self._spread(variable, most if place < 4 else 1) for place, variable in enumerate(own)]
        return [tuple(zip(own, picked, strict=True)) for picked in product(*spreads)]

    def _spread(self, variable: int, count: int) -> list[int]:
        values = self._problem.variables[variable].values
        if not values:
            raise Unsupported("a variable without any value")
        places = {step * (len(values) - 1) // max(1, count - 1) for step in range(count)} if count > 1 else ()
        return sorted({self.start[variable], *(value for place in places if (value := values.nth(place)) is not None)})

    def variants(self, task: int, modes: list[Mode]) -> list[Variant]:
        """Being absent comes last."""
        problem, choices = self._problem, self.choices(task)
        found = []
        for mode in modes:
            split = _splittable(problem, mode)
            for values in choices:
                found.append(Variant(mode, values))
                if split is not None:
                    found.append(Variant(mode, values, split))
        return found


def _nearest(problem: Problem, variable: int, value: Number) -> int:
    values = problem.variables[variable].values
    nearest = values.next_open(int(value))
    return values.last if nearest is None else nearest


def _amounts(problem: Problem, index: int) -> Iterator[ex.Expression | None]:
    activity = problem.activities[index]
    yield from (activity.size, activity.length, *(activity.size_range or ()), *(activity.length_range or ()))
    for assignment in problem.assignments_of[index]:
        yield from assignment.amounts


def _with_decided_amounts(problem: Problem, modes: dict[int, list[Mode]]) -> dict[int, set[int]]:
    decided = {
        index
        for index, each in enumerate(problem.activities)
        if isinstance(each.size, ex.Node) or isinstance(each.length, ex.Node) or each.size_range or each.length_range
    }
    for index, resource in enumerate(problem.resources):
        if index not in problem.machines:
            decided.update(each.activity for each in resource.assignments + resource.appointments if each.is_decided)
    found = ((task, decided.intersection(a for mode in ways for a in mode)) for task, ways in modes.items() if decided)
    return {task: activities for task, activities in found if activities}


def _splittable(problem: Problem, mode: Mode) -> int | None:
    """The one activity of the mode that may be split, if the others merely last as long and it only holds things."""
    activities = problem.activities
    for index in mode:
        if activities[index].pieces > 1:
            own = activities[index]
            others = (each for each in mode if each != index)
            alone = not any(problem.assignments_of[each] or activities[each].has_duration for each in others)
            is_plain = not (own.contiguous or own.length is not None or own.length_range)
            only_holds = all(each.is_pulse for each in problem.assignments_of[index])
            return index if alone and is_plain and only_holds else None
    return None
