"""Amounts that need not be whole, such as work and rates, kept exactly in the file."""

import re
from fractions import Fraction

from planner.model.numbers import Number, plain
from planner.model.project import Value

_QUOTIENT = re.compile(r"(-?\d{1,18}) / ([1-9]\d{0,18})")


def written_amount(amount: Number) -> Value:
    """A number where a few decimals are exact, and otherwise a formula such as `5 / 24`."""
    if 10**6 % amount.denominator == 0:
        return plain(amount)
    return f"{amount.numerator} / {amount.denominator}"


def known_amount(value: Value | Fraction) -> Fraction | None:
    """The inverse of `written_amount`. None for any other formula."""
    if not isinstance(value, str):
        return Fraction(str(value))
    if match := _QUOTIENT.fullmatch(value):
        return Fraction(int(match[1]), int(match[2]))
    return None
