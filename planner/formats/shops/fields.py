"""The fields of a shop's tables, and the cells that bear each out. One schema serves all kinds of table."""

import re
import unicodedata
from collections.abc import Callable

from planner.formats.shops.vocabulary import HEADERS, PER, PIECE, STEMS
from planner.formats.tables import words
from planner.formats.tables.contents import Content, kind_of
from planner.formats.tables.dates import spelling_of
from planner.formats.tables.schemas import Field, Meaning, Schema

MINUTES = {"second": 1 / 60, "minute": 1, "hour": 60, "day": 1440}
_SHORT_UNITS = {"s": "second", "sek": "second", "seg": "second", "с": "second", "sn": "second", "dk": "minute"}
_NO_UNITS = words.listed("t, at, u, j, g, den, ora, год, te, tr, jam")
"""Units of time in a task list, but other words in the header of a routing."""

_NAMING = ("setters", "operators", "machine", "centre", "operation", "group", "product", "order")
"""A header with a unit of time, such as "Machine hours", is none of these."""


def _tokens(header: str) -> list[str]:
    """Without the d of "Temps d'usinage" and the s of "Machine(s)", which are no units."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\b[dD]['’]|(?<=\w)\(s\)", " ", header)
    return [words.folded(token) or token for token in re.findall(r"[^\W\d_]+|\d+|/", spaced)]


def time_unit(word: str) -> str | None:
    word = words.folded(word)
    unit = _SHORT_UNITS.get(word) or (None if word in _NO_UNITS else words.UNITS.get(word))
    return unit if unit in MINUTES else None


def unit_of(header: str) -> str | None:
    """The last unit of time in a header, so that "Std time (min)" is in minutes."""
    tokens = [token for token in _tokens(header) if token not in ("時間", "时间", "工时", "시간") or "(" in header]
    if tokens[:1] == ["std"] and tokens[1:2] not in ([], ["/"], ["je"], ["pro"]):
        del tokens[0]  # Standard, and not Stunden.
    return next(filter(None, map(time_unit, reversed(tokens))), None)


def pieces_in(header: str) -> int:
    """How many pieces a time is given for, as in "Hours per 100"."""
    return int(found[1]) if (found := re.search(r"(?<!\d)(10{1,3})(?!\d)", header)) else 1


def _ratio(header: str) -> str | None:
    """The field of a header such as "min/pc" or "Pieces per hour"."""
    tokens = _tokens(header)
    for before, word, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if word == "/" or word in PER:
            if before in PIECE and time_unit(after):
                return "rate"
            if after in PIECE or (time_unit(before) and pieces_in(after) > 1):
                is_money = re.search(r"[€$£¥]|cost|price|preis|kosten|prix|precio|prezzo|kg|weight", header, re.I)
                return None if is_money else "per_piece"
    return None


def _speaks_of(header: str, field: str) -> bool:
    return any(words.has_word(header, stem) for stem in STEMS[field])


class _ShopSchema(Schema):
    def _meanings(self, header: str) -> list[Meaning]:
        if ratio := _ratio(header):
            return [Meaning(0, ratio)]
        if _speaks_of(header, "operators") and _speaks_of(header, "setup") and not unit_of(header):
            return [Meaning(0, "setters")]
        found = super()._meanings(header)
        return [each for each in found if each.field not in _NAMING] if unit_of(header) else found


def _dates(content: Content) -> float:
    return content.share_that(spelling_of)


def _amounts(content: Content) -> float:
    def is_amount(cell: str) -> bool:
        return bool(re.match(r"[\d.,]", cell)) and kind_of(unicodedata.normalize("NFKC", cell)) != "date"

    return content.share_that(is_amount)


def _numbered(content: Content) -> float:
    return content.share_that(lambda cell: re.fullmatch(r"[^\W\d]{0,4}[ .-]?\d+([.,-]\d+|\w)?", cell))


def _labels(content: Content) -> float:
    return content.share_that(lambda cell: cell.isdecimal() or kind_of(cell) != "date")


def _words(content: Content) -> float:
    return 1 - content.share("number", "date", "amount")


def _anything(_: Content) -> float:
    return 1


_FIELDS: dict[str, tuple[str, Callable[[Content], float]]] = {
    "rate": ("Pieces per hour", _amounts),
    "setters": ("Operators for the set-up", _anything),
    "group": ("Changeover group", _labels),
    "setup": ("Set-up time", _amounts),
    "per_piece": ("Time per piece", _amounts),
    "wait": ("Wait afterwards", _amounts),
    "transfer_batch": ("Transfer batch", _amounts),
    "per_lot": ("Time per lot", _amounts),
    "run": ("Run time", lambda content: content.share("number", "amount")),
    "material": ("Material date", lambda content: content.share("date")),
    "release": ("Release date", _dates),
    "due": ("Due date", _dates),
    "made": ("Quantity done", _amounts),
    "quantity": ("Quantity", _amounts),
    "priority": ("Priority", _anything),
    "status": ("Status", _anything),
    "shifts": ("Shifts", _anything),
    "alternative": ("Alternative machines", _labels),
    "machine": ("Machine", _labels),
    "centre": ("Work centre", _labels),
    "description": ("Description", _words),
    "operators": ("Operators", _anything),
    "operation": ("Operation number", _numbered),
    "order": ("Order", _labels),
    "product": ("Product", _labels),
    "after": ("After order", _labels),
    "unit": ("Unit of time", lambda content: content.share_that(time_unit)),
    "actual_start": ("Actual start", _dates),
    "actual_finish": ("Actual finish", _dates),
    "days": ("Days of a shift", _words),
    "from": ("From", _anything),
    "to": ("To", _anything),
    "count": ("How many", _amounts),
    "capacity": ("Capacity", _amounts),
    "type": ("Type of machine", _anything),
    "name": ("Name", _anything),
}
SHOP = _ShopSchema(
    {
        name: Field(label, HEADERS[name], STEMS.get(name, ()), fit, several=name in ("machine", "alternative"))
        for name, (label, fit) in _FIELDS.items()
    },
    words.listed("customer, client, kunde, cliente, cost, price, kosten, preis"),
)

TOPICS = {
    "shifts": {
        "two": "Machines without shifts of their own work from 06:00 to 22:00, Monday to Friday.",
        "one": "Machines without shifts of their own work from 06:00 to 14:00, Monday to Friday.",
        "three": "Machines without shifts of their own work day and night, Monday to Friday.",
        "always": "Machines without shifts of their own work day and night, every day.",
    },
    "time-unit": {f"{unit}s": f"Times without a unit are in {unit}s." for unit in ("minute", "hour", "second")},
    "run-time": {
        "piece": "The run time is for one piece.",
        "lot": "The run time is for the whole order.",
    },
    "priority": {
        "low-first": "Priority 1 is the most urgent.",
        "high-first": "The highest priority is the most urgent.",
    },
    "capacity": {
        "orders": "A batch machine's capacity counts orders.",
        "pieces": "A batch machine's capacity counts pieces.",
    },
}
