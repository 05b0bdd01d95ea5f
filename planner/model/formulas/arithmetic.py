"""Products, quotients, powers and rounding."""

import decimal
import math
from fractions import Fraction

from planner.model import expressions as ex
from planner.model import limits
from planner.model.errors import BadValue
from planner.model.expressions import Expression, Node
from planner.model.numbers import Number, in_range, plain, simplest

_POWER_DECIMALS = 12
"""Fewer than a number may have, so that a power can still be multiplied by a price or a rate."""
_GREATEST_EXACT_EXPONENT = 64
_GREATEST_DECIDED_EXPONENT = 40
_MOST_DIGITS = 18


def times(left: Expression, operator: str, right: Expression) -> Expression:
    """`operator` is * or /."""
    if operator == "/":
        if isinstance(right, Node):
            raise BadValue("'/' cannot divide by what the solver decides. Use div().")
        if right == 0:
            raise BadValue("Division by zero.")
        right = 1 / Fraction(right)
    if isinstance(left, Node) or isinstance(right, Node):
        return ex.multiply(left, right)
    return in_range(left * right)


def rounded(number: Number, decimals: int) -> Number:
    """The nearest number with so many decimals. A half goes away from zero."""
    if abs(decimals) > _MOST_DIGITS:
        raise BadValue(f"The decimals to round to must be from -{_MOST_DIGITS} to {_MOST_DIGITS}.")
    scale = Fraction(10) ** decimals
    size = math.floor(abs(number * scale) + Fraction(1, 2)) / scale
    return simplest(-size if number < 0 else size)


def power(base: Expression, exponent: Number) -> Expression:
    """Roots and compound interest have no exact value that a plan can hold, and are rounded."""
    if isinstance(base, Node):
        return _decided_power(base, exponent)
    if base == 0 and exponent < 0:
        raise BadValue("Division by zero.")
    if base < 0 and not isinstance(exponent, int):
        raise BadValue(f"A negative number has only whole powers, and the exponent is {plain(exponent)}.")
    if isinstance(exponent, int) and abs(exponent) <= _GREATEST_EXACT_EXPONENT:
        result = Fraction(base) ** exponent
    else:
        result = _approximate_power(base, exponent)
    if result.denominator > 10**_POWER_DECIMALS:
        return in_range(rounded(result, _POWER_DECIMALS))
    return in_range(result)


def _approximate_power(base: Number, exponent: Number) -> Fraction:
    context = decimal.Context(prec=50, Emin=-50, Emax=50, traps=[])
    result = context.power(*(context.divide(each.numerator, each.denominator) for each in (base, exponent)))
    if not result.is_finite():
        raise BadValue(f"A number is beyond the limit of ±{limits.NUMBER:,}.")
    return Fraction(result)


def _decided_power(base: Node, exponent: Number) -> Expression:
    """By repeated squaring, which gives the solver the fewest products."""
    if not isinstance(exponent, int) or not 0 <= exponent <= _GREATEST_DECIDED_EXPONENT:
        raise BadValue(f"What the solver decides has only whole powers, from 0 to {_GREATEST_DECIDED_EXPONENT}.")
    result: Expression = 1
    for bit in f"{exponent:b}":
        result = ex.multiply(result, result)
        if bit == "1":
            result = ex.multiply(result, base)
    return result
