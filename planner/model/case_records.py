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


class Difference(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """`path` leads through keys and list items, which go by what identifies them and not by position.

    `set` gives `value` (null for the default), `add` inserts `value` at position `at`, `remove` drops the
    item, and `order` sorts the list as the identities in `value`.
    """

    action: Literal["set", "add", "remove", "order"]
    path: tuple[str, ...]
    value: Any = None
    at: int | None = None


class Case(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    name: str
    comment: str = ""
    differences: tuple[Difference, ...] = ()
    schedule: SavedSchedule | None = None
