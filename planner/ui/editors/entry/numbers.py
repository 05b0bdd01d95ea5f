"""Catches a typed number whose mark the locale uses for thousands, and the plan would take for a decimal point."""

import re

from PySide6.QtCore import QLocale

from planner.model.edits.reading.entries import read_number
from planner.model.edits.reading.money import split_currency
from planner.model.errors import BadValue

_LARGEST_BUDGET = 10**15

# On its own, with a unit, in brackets or as a delay: 1.000, 1,500h, Steel[2.500], 3FS+1,000m.
_GROUPED = re.compile(r"(?:^\s*[+-]?|\[|[FS][FS]\s*[+-])\s*([1-9]\d{0,2})([.,])(\d{3})(?![\d.,])", re.IGNORECASE)


def refuse_thousands(text: str, after_start: bool = False) -> None:
    """Raises BadValue if a number can be read two ways. With `after_start`, the text begins with something else."""
    for match in _GROUPED.finditer(text, int(after_start)):
        whole, mark, rest = match.groups()
        if mark != QLocale().decimalPoint():
            raise BadValue(f"'{whole}{mark}{rest}' can be read two ways. Type {whole}{rest} or {whole}.{rest}0.")


def typed_budget(text: str, currency: str) -> float:
    """A budget is large, so the locale's marks for thousands are taken as just that."""
    amount = split_currency(re.sub(r"(?<=\d)\s(?=\d{3})", "", text), currency)[0].strip()
    group = QLocale().groupSeparator()
    if re.fullmatch(rf"[1-9]\d{{0,2}}({re.escape(group)}\d{{3}})+([.,]\d\d?)?", amount):
        amount = amount.replace(group, "")
    if not 0 <= (budget := read_number(amount)) <= _LARGEST_BUDGET:
        raise BadValue("Type an amount from 0 up, such as 25000.")
    return float(budget)
