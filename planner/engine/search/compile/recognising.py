"""Finds the formulas that say what a built-in rule says: a least length, a deadline, a link, a machine, a calendar."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from planner.engine.search.arrays import NEVER
from planner.engine.search.compile.disjunctions import Pair, as_pair, machines_for
from planner.engine.search.parameters import MOST_TRIED_TERMS
from planner.model import expressions as ex
from planner.model.control import Control
from planner.model.numbers import Number
from planner.model.problem import Condition, Constraint, Link, Problem, link_kind
from planner.model.schedules.evaluation import Evaluation
from planner.model.schedules.schedule import Schedule
from planner.model.time.slots import SlotSet

_DECIDED = ex.Suffix, ex.VariableValue, ex.Total, ex.Peak, ex.Neighbour, ex.LinkHolds


class Limit(NamedTuple):
    """The least and the most that a part of an activity may be, while it is present."""

    part: ex.Part
    least: int
    most: int


@dataclass
class Recognised:
    limits: dict[int, list[Limit]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    machines: list[dict[int, int]] = field(default_factory=list)
    """The activities of each, with their groups. Those of one group may be on it together, as a batch."""
    points: dict[int, list[tuple[ex.Part, SlotSet]]] = field(default_factory=dict)
    """By activity: the times at which it may begin, or end."""
    others: list[Constraint] = field(default_factory=list)
    work: int = 0
    """The terms that have been worked out so far."""


def recognise(problem: Problem, control: Control) -> Recognised:
    """Only of activities that are sure to be present, as the parts of an absent one count as 0."""
    found = Recognised()
    pairs: list[tuple[Pair, Constraint]] = []
    for rule in problem.constraints:
        control.checkpoint()
        if not isinstance(rule, Condition):
            found.others.append(rule)
        elif (pair := as_pair(rule.expression)) and all(_is_plain(problem, each) for each in pair[:2]):
            pairs.append((pair, rule))
        elif not (_recognise_comparison(problem, rule, found) or _recognise_calendar(problem, rule, found)):
            found.others.append(rule)
    found.machines = machines_for([pair for pair, _ in pairs])
    if not found.machines:
        found.others += [rule for _, rule in pairs]
    return found


def _is_plain(problem: Problem, activity: int) -> bool:
    own = problem.activities[activity]
    return problem.surely_present[activity] and own.done is None and own.pieces == 1


class _AtTime(Evaluation):
    """For a formula that reads one point in time and nothing else."""

    time = 0

    def value(self, expression: ex.Expression) -> Number:
        return self.time if isinstance(expression, ex.Suffix) else super().value(expression)


def _recognise_calendar(problem: Problem, rule: Condition, found: Recognised) -> bool:
    """A rule on one Begin or End alone, such as that it is on a Monday, is tried on every slot."""
    nodes, timeline = list(ex.walk([rule.expression])), problem.timeline
    read = [node for node in nodes if isinstance(node, _DECIDED)]
    if len(set(read)) != 1 or not isinstance(point := read[0], ex.Suffix) or point.part not in ("begin", "end"):
        return False
    times = range(timeline.first, timeline.last + 1)
    found.work += len(nodes) * len(times)
    if found.work > MOST_TRIED_TERMS or not _is_plain(problem, point.activity):
        return False
    runs = []
    for time in times:
        evaluation = _AtTime(problem, Schedule((), (), ()))
        evaluation.time = time
        if evaluation.value(rule.expression):
            runs.append((time, time + 1))
    if runs:
        found.limits.setdefault(point.activity, []).append(Limit(point.part, -NEVER, runs[-1][0]))
        found.points.setdefault(point.activity, []).append((point.part, SlotSet(runs)))
    return bool(runs)


def _recognise_comparison(problem: Problem, rule: Condition, found: Recognised) -> bool:
    if not isinstance(rule.expression, ex.Comparison):
        return False
    difference, relation = rule.expression.difference, rule.expression.relation
    terms, constant = (
        (difference.terms, difference.constant) if isinstance(difference, ex.Linear) else (((1, difference),), 0)
    )
    parts = [(weight, term) for weight, term in terms if isinstance(term, ex.Suffix) and term.part != "present"]
    if len(parts) != len(terms) or len(parts) > 2:
        return False
    if not all(
        problem.surely_present[part.activity] and not problem.activities[part.activity].done for _, part in parts
    ):
        return False
    (weight, part), *other = parts
    least, most = _bounds(weight, constant, relation)
    if not other and part.part == "end" and least > -NEVER:
        return False  # No mode has a least End.
    if not other:
        found.limits.setdefault(part.activity, []).append(Limit(part.part, least, most))
        return True
    other_weight, base = other[0]
    if other_weight != -weight or not {part.part, base.part} <= {"begin", "end"}:
        return False
    # The bounds are on `part` less `base`.
    if least > -NEVER:
        found.links.append(
            Link(
                link_kind(base.part == "end", part.part == "end"), base.activity, part.activity, least, None, rule.where
            )
        )
    if most < NEVER:
        found.links.append(
            Link(
                link_kind(part.part == "end", base.part == "end"), part.activity, base.activity, -most, None, rule.where
            )
        )
    return True


def _bounds(weight: Number, constant: Number, relation: str) -> tuple[int, int]:
    """The whole numbers x for which weight × x + constant stands in the relation to 0."""
    edge = Fraction(-constant) / weight
    if relation == "=":
        return math.ceil(edge), math.floor(edge)
    if weight > 0:
        return -NEVER, math.ceil(edge) - 1 if relation == "<" else math.floor(edge)
    return math.floor(edge) + 1 if relation == "<" else math.ceil(edge), NEVER
