"""What an activity is to a shop: an operation of an order."""

from planner.model.problem.domains import Item


class ShopOrder(Item, frozen=True):
    """`release` and `material` are the slots before which it cannot start."""

    name: str
    product: str
    quantity: int | float
    due: int | None
    release: int | None
    material: int | None
    where: str


class Operation(Item, frozen=True):
    """`name` is that of the activity which stands for it. Its options, and its setters' time, carry it too.

    The first `setup` slots that are worked are set-up.
    """

    name: str
    order: ShopOrder
    number: str
    text: str
    machine: int | None
    setup: int
    group: str
