"""How the project file stores schedules and what-if cases."""

from typing import Any, Literal

from msgspec import Struct


class SavedSchedule(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A schedule by name, so that it outlives edits. `activities` has the Begin and End of those present."""

    activities: dict[str, tuple[int | str, int | str]] = {}
    sequences: dict[str, tuple[str, ...]] = {}
    variables: dict[str, int | float | str] = {}
    optimal_for: str | None = None
    """The fingerprint of the plan for which this schedule was proven optimal."""
    pieces: dict[str, tuple[tuple[int | str, int | str], ...]] = {}
    """The Begin and End of each piece, for the activities that have more than one."""
    costs: dict[str, float] | None = None
    """In a baseline, what each activity was to cost, without those under it. One that is not listed was free."""


class Difference(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """`path` leads through keys and list items, which go by what identifies them and not by position.

    `set` gives `value` (null for the default), `add` inserts `value`, `move` shifts the item, `remove` drops
    it, and `order` sorts the list as the identities in `value`.
    """

    action: Literal["set", "add", "remove", "order", "move"]
    path: tuple[str, ...]
    value: Any = None
    at: int | None = None
    """The position of an item whose `after` is missing. With neither it goes to the end."""
    after: str | None = None
    of: dict[str, Any] | None = None
    """What the base said of the declaration, as far as is needed to know it again after the base has changed."""
    implied: bool = False
    """It follows from the case's other changes, so it overrides no later edit of the base."""


class Case(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    name: str
    comment: str = ""
    differences: tuple[Difference, ...] = ()
    schedule: SavedSchedule | None = None
    base: str | None = None
    """The fingerprint of the base that the differences were taken from."""
    intended: tuple[tuple[str, ...], ...] = ()
    """What looks like a collision with the base, but was typed in the case."""
