"""The variables of one CP-SAT model, which the encodings of all kinds of rule share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from planner.engine.cpsat.terms import Builder, Literal, Term
from planner.model.control import Control
from planner.model.expressions import Expression, Node
from planner.model.problem import Problem
from planner.model.time.slots import Run, SlotSet

Arcs = dict[tuple[int | None, int | None], Literal]
"""For direct neighbours on a resource. None stands for the start and for the end of the sequence."""


@dataclass(slots=True)
class Times:
    """An activity's variables. While it is absent, its times mean nothing."""

    present: Literal
    begin: Term
    end: Term
    length: Term
    interval: Any = None
    size: Term | None = None


class State(Builder):
    """No End is after `last`. If that lies past the timeline's guessed end, the model is a relaxation:
    the calendars out there are unknown, so any slot may count as open or as closed."""

    def __init__(self, problem: Problem, last: int, control: Control, encode: Callable[["State", Node], Term]) -> None:
        super().__init__()
        self.problem = problem
        self.first = problem.timeline.first
        self.last = last
        self.horizon = problem.timeline.last
        self.control = control
        self.times: list[Times] = []
        self.variables: list[Term] = []
        self.circuits: dict[int, Arcs] = {}
        self.ranks: dict[int, dict[int, Term]] = {}
        self.truths: dict[Node, Literal] = {}
        self.counted: dict[tuple[int, bool, SlotSet], Term] = {}
        self._values: dict[Node, Term] = {}
        self._encode = encode

    @property
    def relaxed(self) -> bool:
        return self.last > self.horizon

    def value(self, expression: Expression) -> Term:
        if not isinstance(expression, Node):
            return Term(expression.numerator, expression.numerator, expression.numerator, expression.denominator)
        if expression not in self._values:
            self.control.checkpoint()
            self._values[expression] = self._encode(self, expression)
        return self._values[expression]

    def point(self, activity: int, is_end: bool) -> Term:
        return self.times[activity].end if is_end else self.times[activity].begin

    def interval_of(self, activity: int) -> Any:
        times = self.times[activity]
        if times.interval is None:
            times.interval = self.interval(times.begin, times.length, times.end, times.present)
        return times.interval

    def open_runs(self, slots: SlotSet, first: int, last: int) -> list[Run]:
        """The runs from `first` to `last` that may be open."""
        runs = slots.runs(first, last + 1)
        if self.relaxed and slots.endless and last > self.horizon:
            start = runs.pop()[0] if runs and runs[-1][1] == self.horizon + 1 else max(first, self.horizon + 1)
            runs.append((start, last + 1))
        return runs
