"""A problem's rules as they bear on schedules that are over by a given slot.

A formula that runs over an open-ended timeline grows with the guessed horizon: a table of weekdays gets more
rows, and a sum more terms. Interval arithmetic finds the parts that such a schedule cannot reach, and they are cut.
"""

import math
from typing import Any

from msgspec import Struct
from msgspec.structs import astuple

from planner.model import expressions as ex
from planner.model.control import Control
from planner.model.numbers import Number
from planner.model.problem import Condition, Problem
from planner.model.time.slots import SlotSet

Range = tuple[Number | float, Number | float]
_ANYTHING: Range = -math.inf, math.inf


class Narrowing:
    """No End is after `last`. Rules that narrow to equal values mean the same for all such schedules."""

    def __init__(self, problem: Problem, last: int, control: Control) -> None:
        self._problem, self._last, self._control = problem, last, control
        self._narrowed: dict[ex.Node, ex.Expression] = {}
        self._ranges: dict[ex.Node, Range] = {}

    def of(self, part: Any) -> Any:
        """Any part of a problem as a value to compare, without the conditions that are sure to hold."""
        if isinstance(part, ex.Node):
            return self._expression(part)
        if isinstance(part, Struct):
            return type(part), [self.of(field) for field in astuple(part)]
        if isinstance(part, tuple | list):
            return [self.of(each) for each in part if not self._holds_anyway(each)]
        return part

    def _holds_anyway(self, part: Any) -> bool:
        return isinstance(part, Condition) and self._expression(part.expression) == 1

    def _expression(self, expression: ex.Expression) -> ex.Expression:
        if not isinstance(expression, ex.Node):
            return expression
        if expression not in self._narrowed:
            self._control.checkpoint()
            self._narrowed[expression] = self._narrow(expression)
        return self._narrowed[expression]

    def _narrow(self, node: ex.Node) -> ex.Expression:
        narrow = self._expression
        match node:
            case ex.Lookup(key, table, default) if isinstance(inner := narrow(key), ex.Node):
                low, high = self._range(inner)
                rows = tuple(row for row in table if low <= row[0] <= high)
                return ex.Lookup(inner, rows, default) if rows else default
            case ex.Within(value, members) if isinstance(inner := narrow(value), ex.Node):
                low, high = self._range(inner)
                runs = members.runs(math.ceil(max(low, members.first)), math.floor(min(high, members.last)) + 1)
                return ex.Within(inner, SlotSet(runs)) if runs else 0
            case ex.Comparison(difference, relation):
                return self._comparison(narrow(difference), relation)
            case ex.Linear(terms, constant):
                return ex.weighted_sum([(1, constant), *((weight, narrow(term)) for weight, term in terms)])
            case ex.Arithmetic(operator, left, right):
                return ex.Arithmetic(operator, narrow(left), narrow(right))
            case ex.Extreme(operator, operands):
                return ex.extreme(operator, map(narrow, operands))
            case ex.IfElse(condition, then, otherwise):
                return ex.if_else(narrow(condition), narrow(then), narrow(otherwise))
            case ex.Not(operand):
                return ex.negate(narrow(operand))
            case ex.Junction(operator, operands):
                return ex.junction(operator, map(narrow, operands))
        return node

    def _comparison(self, difference: ex.Expression, relation: str) -> ex.Expression:
        low, high = self._range(difference)
        if low > 0:
            return 0
        if high < 0:
            return int(relation != "=")
        return ex.compare(difference, relation, 0)

    def _range(self, expression: ex.Expression) -> Range:
        if not isinstance(expression, ex.Node):
            return expression, expression
        if expression not in self._ranges:
            self._ranges[expression] = self._range_of(expression)
        return self._ranges[expression]

    def _range_of(self, node: ex.Node) -> Range:
        first = self._problem.timeline.first
        if ex.is_condition(node):
            return 0, 1
        match node:
            case ex.Suffix(_, "begin" | "end"):
                return min(first, 0), max(self._last, 0)  # An absent activity's times count as 0.
            case ex.Suffix() | ex.Total("makespan"):
                return 0, self._last - first
            case ex.Linear(terms, constant):
                ends = [sorted(weight * end for end in self._range(term)) for weight, term in terms]
                return constant + sum(low for low, _ in ends), constant + sum(high for _, high in ends)
            case ex.Extreme(_, operands):
                return self._hull(*operands)
            case ex.IfElse(_, then, otherwise):
                return self._hull(then, otherwise)
        return _ANYTHING

    def _hull(self, *expressions: ex.Expression) -> Range:
        ranges = [self._range(each) for each in expressions]
        return min(low for low, _ in ranges), max(high for _, high in ranges)
