"""Finds the formulas that say what a built-in rule says: a least length, a deadline, a link."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from planner.engine.search.arrays import NEVER
from planner.model import expressions as ex
from planner.model.numbers import Number
from planner.model.problem import Condition, Constraint, Link, Problem, link_kind


class Limit(NamedTuple):
    """The least and the most that a part of an activity may be, while it is present."""

    part: ex.Part
    least: int
    most: int


@dataclass
class Recognised:
    limits: dict[int, list[Limit]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    others: list[Constraint] = field(default_factory=list)


def recognise(problem: Problem) -> Recognised:
    """Only of activities that are sure to be present, as the parts of an absent one count as 0."""
    found = Recognised()
    for rule in problem.constraints:
        is_comparison = isinstance(rule, Condition) and isinstance(rule.expression, ex.Comparison)
        if not (is_comparison and _recognise_comparison(problem, rule, found)):
            found.others.append(rule)
    return found


def _recognise_comparison(problem: Problem, rule: Constraint, found: Recognised) -> bool:
    assert isinstance(rule, Condition) and isinstance(rule.expression, ex.Comparison)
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
