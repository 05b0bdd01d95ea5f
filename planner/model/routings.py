"""Which steps an order goes through, and in what order."""

import re
from collections.abc import Sequence

from planner.model.project import Order, Step

Route = dict[str, list[int]]
"""By operation, in order: the positions of its steps. Several are ways of doing it, each with its own times."""


def in_sequence(number: str) -> tuple[tuple[float, str], ...]:
    """Sorts operations by their numbers: 5, 10, 10a, 10.5, 100."""
    parts = re.findall(r"(\d{1,15}(?:[.,]\d{1,15})?)|(\D+)", number)
    return tuple((float(digits.replace(",", ".")), "") if digits else (-1, text.casefold()) for digits, text in parts)


class Routings:
    """An order that has steps of its own follows those, and any other follows its product's."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.by_product: dict[str, Route] = {}
        self.by_order: dict[str, Route] = {}
        for position in sorted(range(len(steps)), key=lambda at: in_sequence(steps[at].operation)):
            step = steps[position]
            owners, owner = (self.by_order, step.order) if step.order else (self.by_product, step.product.casefold())
            owners.setdefault(owner, {}).setdefault(step.operation, []).append(position)

    def of(self, order: Order) -> Route:
        """Empty if the order has no routing."""
        return self.by_order.get(order.name) or self.by_product.get(order.product.casefold(), {})
