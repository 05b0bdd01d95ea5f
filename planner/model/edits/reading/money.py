"""Money as planners type it: 50, €50 or 50 EUR."""

import re
import unicodedata

from planner.model.errors import BadValue

_LONGEST_CURRENCY = 8
_SIGNS = {"EUR": "€", "GBP": "£", "USD": "$", "JPY": "¥", "INR": "₹"}


def read_currency(text: str) -> str:
    """A code of three letters is put in capitals."""
    text = text.strip()
    if len(text) > _LONGEST_CURRENCY or re.search(r"[\d\s/]", text):
        raise BadValue("Type a code such as EUR, or a sign such as £.")
    return text.upper() if re.fullmatch("[a-z]{3}", text) else text


def split_currency(text: str, currency: str) -> tuple[str, str]:
    """The amount, and the sign or the plan's own code that stands before or after it, if any."""
    match = re.fullmatch(r"\s*([^\d\s.,+-]*)\s*([+-]?[\d.,]+)\s*([^\d\s.,]*)\s*", text)
    if match is None or (match[1] and match[3]):
        return text, ""
    mark = match[1] or match[3]
    is_sign = len(mark) == 1 and unicodedata.category(mark) == "Sc"
    if mark.casefold() != currency.casefold() and not is_sign:
        return text, ""
    if is_sign and len(own := _SIGNS.get(currency, currency)) == 1 and mark != own:
        raise BadValue(f"This plan counts in {currency}, and converts no other currency.")
    return match[2], mark


def money_text(amount: float, currency: str) -> str:
    """Such as €1,250 or 1,250 CHF. A large amount goes without its cents."""
    digits = 2 * (abs(amount) < 100 and round(amount, 2) != round(amount))
    sign, figures = "-" * (round(amount, digits) < 0), f"{abs(amount):,.{digits}f}"
    mark = _SIGNS.get(currency, currency)
    if len(mark) == 1 and not mark.isalpha():
        return f"{sign}{mark}{figures}"
    return f"{sign}{figures} {mark}".strip()
