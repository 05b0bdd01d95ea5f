"""The variables of one CP-SAT model, which the encodings of all kinds of rule share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from planner.engine.cpsat.terms import Builder, Literal, Term, constant
from planner.model.control import Control
from planner.model.expressions import Expression, Node
from planner.model.problem import Problem
from planner.model.time.slots import Run, SlotSet


@dataclass(slots=True, eq=False)
class Times:
    """The variables of what is still to do of an activity, or of one piece. While it is absent, they mean nothing."""

    activity: int
    present: Literal
    begin: Term
    end: Term
    length: Term
    size: Term | None = None
    interval: Any = None
    pieces: tuple["Times", ...] = ()
    """Only if it may be split. Those that are present come first."""
    is_done: bool = False


class Changeover(NamedTuple):
    """`times` are its Begin and End, which a relaxation leaves open."""

    present: Literal
    slots: Term
    times: tuple[Term, Term] | None


Arcs = dict[tuple[Times | None, Times | None], Literal]
"""For direct neighbours on a resource. None stands for the start and for the end of the sequence."""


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
        self.done: dict[int, tuple[Times, ...]] = {}
        self.changeovers: dict[int, list[Changeover]] = {}
        self.counted: dict[tuple[int, SlotSet], tuple[Term, Term]] = {}
        """By the identity of a point, which is kept alive beside its count."""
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

    def begin_of(self, activity: int) -> Term:
        """That of the whole activity, which is history if part of it is done."""
        done = self.problem.activities[activity].done
        return self.times[activity].begin if done is None else constant(done.begin)

    def pieces(self, activity: int, with_done: bool = False) -> tuple[Times, ...]:
        """Those that may be present, in order."""
        times = self.times[activity]
        if times.present is False:
            return ()
        return (self.done.get(activity, ()) if with_done else ()) + (times.pieces or (times,))

    def interval_of(self, times: Times) -> Any:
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
