"""What a shop's tables say, before it is part of a plan. Resources go by their labels here."""

from dataclasses import dataclass, field
from typing import NamedTuple

from planner.model.edits.time.working_time import Week
from planner.model.project import Order, Step


@dataclass(frozen=True)
class Shift:
    """So many operators are there in these hours."""

    label: str
    week: Week
    count: int | float


@dataclass
class ResourceRow:
    """A machine, or operators of one kind. None is what the tables do not say."""

    label: str
    is_machine: bool
    week: Week | None = None
    units: int | float | None = None
    needed: int | float = 1
    """The most units that one step takes."""
    in_batches: bool = False
    shifts: list[Shift] = field(default_factory=list)
    changeovers: dict[tuple[str, str], float] = field(default_factory=dict)
    """The minutes from one group to another."""
    setter: str = ""
    """Who does those."""


class Reported(NamedTuple):
    """What the shop floor says of an operation that has started. Its times may be unknown."""

    begin: str | None
    end: str | None
    percent: float


@dataclass
class ShopRows:
    """`order_keys` and `step_keys` are the fields for which the tables have a column. A due time is a moment."""

    orders: dict[str, Order] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    resources: list[ResourceRow] = field(default_factory=list)
    reported: dict[tuple[str, str], Reported] = field(default_factory=dict)
    order_keys: set[str] = field(default_factory=set)
    step_keys: set[str] = field(default_factory=set)
    lists_orders: bool = False
    unread: set[str] = field(default_factory=set)
    """Orders that are listed, but could not be read. A plan that has them keeps them as they are."""
    doubtful: set[str] = field(default_factory=set)
    """Orders, and steps as "owner#operation", with a cell that could not be read. That must not clear a field."""
    usual_week: Week | None = None
    high_priority_first: bool = False
