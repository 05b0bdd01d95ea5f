"""A thin layer over CP-SAT's model: linear terms that know their bounds, and hold fractions exactly."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from planner.model.numbers import Number
from planner.model.time.slots import Run

Literal = Any
"""A Boolean variable, its negation, or a plain bool."""

_LARGEST = 2**60


class TooLarge(Exception):
    """A value would not fit CP-SAT's 64 bits."""


class Term(NamedTuple):
    """The value `expression / scale`. `low` and `high` bound the expression."""

    expression: Any
    low: int
    high: int
    scale: int = 1

    @property
    def fixed(self) -> bool:
        return self.low == self.high


def constant(number: Number) -> Term:
    return Term(number.numerator, number.numerator, number.numerator, number.denominator)


def negated(literal: Literal) -> Literal:
    return not literal if isinstance(literal, bool) else ~literal


def zero_or_one(literal: Literal) -> Term:
    return constant(int(literal)) if isinstance(literal, bool) else Term(literal, 0, 1)


def linear(parts: Iterable[tuple[Number, Term]], offset: Number = 0) -> Term:
    """The weighted sum with its bounds, on the least scale that makes every weight whole."""
    weighted = [(weight if term.scale == 1 else Fraction(weight, term.scale), term) for weight, term in parts]
    scale = math.lcm(offset.denominator, *(weight.denominator for weight, _ in weighted))
    low = high = fixed = int(offset * scale)
    expressions, weights = [], []
    for weight, term in weighted:
        whole = int(weight * scale)
        low += whole * (term.low if whole > 0 else term.high)
        high += whole * (term.high if whole > 0 else term.low)
        if term.fixed:
            fixed += whole * term.low
        elif whole:
            expressions.append(term.expression)
            weights.append(whole)
    if max(-low, high, abs(fixed), scale) > _LARGEST:
        raise TooLarge
    if not expressions:
        return Term(fixed, low, high, scale)
    if weights == [1] and not fixed:
        return Term(expressions[0], low, high, scale)
    return Term(cp_model.LinearExpr.weighted_sum(expressions, weights) + fixed, low, high, scale)


def difference(left: Term, right: Term) -> Term:
    return linear([(1, left), (-1, right)])


def rescaled(term: Term, scale: int) -> Term:
    """The same value, counted in finer parts."""
    return term if term.scale == scale else linear([(scale, term)])._replace(scale=scale)


def on_one_scale(terms: Sequence[Term]) -> list[Term]:
    """The same values with a common scale, so that their integers can be compared."""
    scale = math.lcm(*(term.scale for term in terms))
    return [rescaled(term, scale) for term in terms]


def domain_of(runs: Iterable[Run]) -> cp_model.Domain:
    """CP-SAT's intervals include their last value, and runs do not."""
    return cp_model.Domain.from_intervals([[start, stop - 1] for start, stop in runs])


class Model(cp_model.CpModel):
    """A model that is freed as soon as it is dropped.

    A CpModel keeps bound methods of itself under their old names. That makes it a reference cycle, whose
    megabytes the collector does not see and is in no hurry to free.
    """

    def _add_pre_pep8_methods(self) -> None:
        pass

    def clone(self) -> "Model":
        copy = Model()
        copy.proto.copy_from(self.proto)
        copy.rebuild_constant_map()
        return copy


class Builder:
    def __init__(self) -> None:
        self.model = Model()

    def flag(self) -> Literal:
        return self.model.new_bool_var("")

    def integer(self, low: int, high: int, scale: int = 1) -> Term:
        if max(-low, high) > _LARGEST:
            raise TooLarge
        return Term(low if low == high else self.model.new_int_var(low, high, ""), low, high, scale)

    def integer_in(self, runs: Sequence[Run], scale: int = 1) -> Term:
        low, high = runs[0][0], runs[-1][1] - 1
        if len(runs) == 1:
            return self.integer(low, high, scale)
        return Term(self.model.new_int_var_from_domain(domain_of(runs), ""), low, high, scale)

    def variable_for(self, term: Term) -> Term:
        """The same value as one variable, for the constraints that take no sums."""
        if term.fixed:
            return term._replace(expression=term.low)
        if isinstance(term.expression, cp_model.IntVar):
            return term
        variable = self.integer(term.low, term.high, term.scale)
        self.model.add(variable.expression == term.expression)
        return variable

    def clause(self, *literals: Literal) -> None:
        if not any(literal is True for literal in literals):
            self.model.add_bool_or([literal for literal in literals if literal is not False])

    def forbid(self, *literals: Literal) -> None:
        """They are not all true."""
        self.clause(*map(negated, literals))

    def require(self, term: Term, low: int | None, high: int | None, when: Sequence[Literal] = ()) -> None:
        """Bounds the term's expression, if all of `when` are true."""
        low = term.low if low is None else max(low, term.low)
        high = term.high if high is None else min(high, term.high)
        if low > high:
            self.forbid(*when)
        elif (low, high) != (term.low, term.high):
            self._enforced(term, cp_model.Domain(low, high), when)

    def require_in(self, term: Term, runs: Sequence[Run], when: Sequence[Literal] = ()) -> None:
        if len(runs) == 1:
            self.require(term, runs[0][0], runs[0][1] - 1, when)
        elif not runs or (term.fixed and not any(start <= term.low < stop for start, stop in runs)):
            self.forbid(*when)
        elif not term.fixed:
            self._enforced(term, domain_of(runs), when)

    def _enforced(self, term: Term, domain: cp_model.Domain, when: Sequence[Literal]) -> None:
        if not any(literal is False for literal in when):
            rule = self.model.add_linear_expression_in_domain(term.expression, domain)
            if conditions := [literal for literal in when if literal is not True]:
                rule.only_enforce_if(conditions)

    def at_most(self, left: Term, right: Term, when: Sequence[Literal] = ()) -> None:
        self.require(difference(left, right), None, 0, when)

    def equal(self, left: Term, right: Term, when: Sequence[Literal] = ()) -> None:
        self.require(difference(left, right), 0, 0, when)

    def is_in(self, term: Term, runs: Sequence[Run]) -> Literal:
        """A literal that is true exactly when the term's expression lies in the runs."""
        inside = [(max(a, term.low), min(b, term.high + 1)) for a, b in runs if a <= term.high and b > term.low]
        edges = [term.low, *(edge for run in inside for edge in run), term.high + 1]
        outside = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
        if not inside or not outside:
            return bool(inside)
        holds = self.flag()
        self.require_in(term, inside, [holds])
        self.require_in(term, outside, [~holds])
        return holds

    def is_at_most(self, term: Term, high: int) -> Literal:
        return term.low <= high and self.is_in(term, [(term.low, high + 1)])

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        unknown = [literal for literal in literals if literal is not True]
        if any(literal is False for literal in unknown):
            return False
        if len(unknown) < 2:
            return unknown[0] if unknown else True
        holds = self.flag()
        self.model.add_bool_and(unknown).only_enforce_if(holds)
        self.clause(holds, *map(negated, unknown))
        return holds

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        return negated(self.all_of(map(negated, literals)))

    def select(self, cases: Sequence[tuple[Literal, Term]]) -> Term:
        """The term whose literal is true. The caller sees to it that exactly one is."""
        cases = [case for case in cases if case[0] is not False] or [(True, constant(0))]
        if len(cases) == 1:
            return cases[0][1]
        terms = on_one_scale([term for _, term in cases])
        chosen = self.integer(min(t.low for t in terms), max(t.high for t in terms), terms[0].scale)
        for (literal, _), term in zip(cases, terms, strict=True):
            self.equal(chosen, term, [literal])
        if all(term.fixed for term in terms):
            # The same as one sum, which gives the linear relaxation something to work with.
            parts = zip(cases, terms, strict=True)
            self.equal(chosen, linear((Fraction(t.low, t.scale), zero_or_one(c[0])) for c, t in parts))
        return chosen

    def if_else(self, condition: Literal, then: Term, otherwise: Term) -> Term:
        if then.fixed and otherwise.fixed:
            a, b = Fraction(then.low, then.scale), Fraction(otherwise.low, otherwise.scale)
            return linear([(a - b, zero_or_one(condition))], b)
        return self.select([(condition, then), (negated(condition), otherwise)])

    def greatest(self, terms: Sequence[Term]) -> Term:
        terms = on_one_scale(terms)
        floor = max(terms, key=lambda term: term.low)
        terms = [term for term in terms if term.high > floor.low or term is floor]
        if len(terms) == 1:
            return terms[0]
        result = self.integer(floor.low, max(term.high for term in terms), floor.scale)
        self.model.add_max_equality(result.expression, [term.expression for term in terms])
        return result

    def least(self, terms: Sequence[Term]) -> Term:
        return linear([(-1, self.greatest([linear([(-1, term)]) for term in terms]))])

    def product(self, left: Term, right: Term) -> Term:
        if left.fixed or right.fixed:
            known, other = (left, right) if left.fixed else (right, left)
            return linear([(Fraction(known.low, known.scale), other)])
        corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
        result = self.integer(min(corners), max(corners), left.scale * right.scale)
        factors = [self.variable_for(factor).expression for factor in (left, right)]
        self.model.add_multiplication_equality(result.expression, factors)
        return result

    def whole(self, term: Term) -> Term:
        """A variable equal to the term, which must therefore be a whole number."""
        if term.scale == 1:
            return self.variable_for(term)
        variable = self.integer(term.low // term.scale, -(-term.high // term.scale))
        self.equal(variable, term)
        return variable

    def interval(self, begin: Term, length: Term, end: Term, present: Literal = True) -> cp_model.IntervalVar:
        parts = begin.expression, length.expression, end.expression
        if present is True:
            return self.model.new_interval_var(*parts, "")
        return self.model.new_optional_interval_var(*parts, present, "")

    def stretch(self, begin: Term, end: Term, present: Literal = True) -> cp_model.IntervalVar:
        """An interval between two points, of which the first is never the later while it is present."""
        gap = difference(end, begin)
        length = self.integer(max(0, gap.low), max(0, gap.high))
        return self.interval(begin, length, end, present)
