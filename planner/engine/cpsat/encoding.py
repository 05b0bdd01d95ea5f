"""A whole problem as a CP-SAT model, and the way between its solutions and schedules."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

from planner.engine.cpsat.activities import add_activities, add_durations
from planner.engine.cpsat.constraints import add_constraint, add_definitions, add_variables
from planner.engine.cpsat.formulas import encode_value
from planner.engine.cpsat.levels import add_levels
from planner.engine.cpsat.links import add_links
from planner.engine.cpsat.sequences import add_sequences
from planner.engine.cpsat.sharing import add_sharing
from planner.engine.cpsat.state import State, Times
from planner.engine.cpsat.structures import add_structures
from planner.engine.cpsat.terms import Literal, Model, Term, TooLarge, linear, zero_or_one
from planner.model.control import Control
from planner.model.errors import PlanError
from planner.model.network.windows import time_windows
from planner.model.numbers import simplest
from planner.model.problem import Parallel, Problem
from planner.model.schedules.schedule import Schedule, after_what_is_done, rest_of

RULES: tuple[Callable[[State], None], ...] = (
    add_definitions,
    add_durations,
    add_structures,
    add_links,
    add_levels,
    add_sharing,
)
_TOO_LARGE = "Its values can grow beyond what the solver can hold (18 digits). Use smaller ranges or fewer decimals."
_FINE_AMOUNTS = 10**6
_MANY_RUNS = 8


class Encoding:
    """`costs` are the objectives, signed so that less is better."""

    def __init__(self, problem: Problem, control: Control, last: int | None = None) -> None:
        last = problem.timeline.last if last is None else last
        self.problem = problem
        self.state = state = State(problem, last, control, encode_value)
        self.costs: list[Term] = []
        with _sized(problem):
            add_activities(state, None if state.relaxed else time_windows(problem, last, control))
            add_variables(state)
            for add_rules in RULES:
                add_rules(state)
        for constraint in problem.constraints:
            with _sized(problem, constraint.where):
                add_constraint(state, constraint)
        for objective in problem.objectives:
            with _sized(problem, objective.where):
                value = state.variable_for(state.value(objective.expression))
                self.costs.append(linear([(-1 if objective.maximize else 1, value)]))
        add_sequences(state)
        listed = (activity for resource in problem.resources for activity in resource.activities)
        self.has_events = any(state.times[activity].length.low == 0 for activity in listed)
        """Two events can each be before the other. CP-SAT's strong disjunctive propagation then loses solutions."""
        ranges = (len(domain.runs(state.first, min(last, state.horizon))) for domain in set(problem.domains))
        self.gappy = max(ranges, default=0) >= _MANY_RUNS
        """With many gaps in the times' ranges, presolve takes several times as long as the search that it saves."""

    @property
    def model(self) -> Model:
        return self.state.model

    @property
    def extra_pieces(self) -> Term:
        """How many pieces there are beyond the first of each activity."""
        return linear((1, zero_or_one(piece.present)) for times in self.state.times for piece in times.pieces[1:])

    def decisions(self, schedule: Schedule) -> Iterator[tuple[Term, int]]:
        """The schedule as values of the model's own variables. The others follow from these."""
        state = self.state
        for times in state.times:
            rest = rest_of(self.problem, schedule, times.activity)
            for number, piece in enumerate(times.pieces or (times,)):
                yield zero_or_one(piece.present), int(number < len(rest))
                if number < len(rest):
                    yield piece.begin, rest[number][0]
                    yield piece.end, rest[number][1]
        for term, value in zip(state.variables, schedule.variables, strict=True):
            yield term, int(value * term.scale)
        for resource, ranks in state.ranks.items():
            ranked = [activity for activity in schedule.sequences[resource] if activity in ranks]
            yield from ((ranks[activity], place) for place, activity in enumerate(ranked))

    def schedule(self, values: Sequence[int]) -> Schedule:
        """`values` has one for each variable of the model."""
        state = self.state

        def read(term: Term) -> int:
            return term.low if term.fixed else values[term.expression.index]

        def holds(literal: Literal) -> bool:
            return literal if isinstance(literal, bool) else bool(values[literal.index])

        def run_of(piece: Times) -> tuple[int, int]:
            return read(piece.begin), read(piece.begin) + read(piece.length)

        present = [holds(times.present) for times in state.times]
        begins = [read(times.begin) for times in state.times]
        ends = [begin + read(times.length) for begin, times in zip(begins, state.times, strict=True)]
        variables = tuple(simplest(Fraction(read(term), term.scale)) for term in state.variables)
        ranks = {resource: {a: read(term) for a, term in each.items()} for resource, each in state.ranks.items()}
        splits = {
            times.activity: tuple(run_of(piece) for piece in times.pieces if holds(piece.present))
            for times in state.times
            if times.pieces and holds(times.present)
        }
        return after_what_is_done(self.problem, present, begins, ends, variables, ranks, splits)

    def in_order(self, schedule: Schedule, machine: int) -> list[Times]:
        """The variables of the pieces that the schedule has on a sequential resource, in its order."""
        resource, state = self.problem.machines[machine], self.state
        pieces = {
            a: iter(state.pieces(a, with_done=a not in resource.excused_done)) for a in schedule.sequences[machine]
        }
        return [piece for a in schedule.sequences[machine] if (piece := next(pieces[a], None)) is not None]


def too_large(problem: Problem) -> PlanError:
    """The error for a model that overflows. Amounts share one scale, so one with many decimals is the likely cause."""
    amounts = [
        (amount.denominator, resource.finest_row, problem.activities[assignment.activity].label, resource.label)
        for resource in problem.resources
        if isinstance(resource, Parallel)
        for assignment in resource.assignments
        for amount in assignment.amounts
        if isinstance(amount, Fraction) and amount.denominator > _FINE_AMOUNTS
    ]
    if not amounts:
        return PlanError.at("", f"A formula or amount is too large. {_TOO_LARGE}")
    _, where, activity, resource = max(amounts)
    return PlanError.at(where, f"The amount of {activity} on {resource} has too many decimals. Round it.")


@contextmanager
def _sized(problem: Problem, where: str = "") -> Iterator[None]:
    try:
        yield
    except TooLarge:
        if not where:
            raise too_large(problem) from None
        raise PlanError.at(where, _TOO_LARGE) from None
