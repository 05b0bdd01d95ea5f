"""Exact numbers: whole, or fractions."""

import math
from fractions import Fraction

from planner.model import limits
from planner.model.errors import BadValue

Number = int | Fraction


def simplest(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


def in_range(number: Number) -> Number:
    if not -limits.NUMBER <= number <= limits.NUMBER:
        raise BadValue(f"A number is beyond the limit of ±{limits.NUMBER:,}.")
    if number.denominator > limits.DENOMINATOR:
        raise BadValue("A number has more than 18 decimals.")
    return simplest(number)


def exact(number: int | float) -> Number:
    """The number as it was written: 0.1 is one tenth."""
    if isinstance(number, int):
        return in_range(number)
    if not math.isfinite(number):
        raise BadValue(f"{number} is not a number that a plan can hold.")
    return in_range(Fraction(repr(number)))


def plain(number: Number) -> int | float:
    """The number for JSON and for display."""
    return number.numerator if number.denominator == 1 else float(number)
