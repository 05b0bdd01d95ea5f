"""What counts as one field when a case overrides the base. A key that is not listed is a field by itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import get_args

from planner.model.project import Weekday


@dataclass(frozen=True)
class Ends:
    """A pair whose two ends are fields. If it is `open`, a missing pair is one with both ends null."""

    names: tuple[str, str]
    open: bool = False


@dataclass(frozen=True)
class Record:
    """An object whose keys are fields."""

    keys: Mapping[str, "Merge"] = field(default_factory=dict)
    together: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Fields that are made of several keys."""
    basis: tuple[str, ...] = ()
    """Keys that give the others their meaning. If one of them differs, the whole object is one field."""
    order: tuple[str, ...] = ()
    """The order of its keys, where the plan keeps it."""


@dataclass(frozen=True)
class Rows:
    """A list whose items are added, removed and moved one by one."""

    value: int | str | None = None
    """The cell or key that holds a row's value. The rest identifies the row."""
    record: Record | None = None
    """For declarations, which merge field by field."""
    nullable: bool = False
    """No list means something else than an empty one."""
    retyped: bool = False
    """What identifies an item is also what people edit, so another item in its place is that item."""


Merge = Ends | Record | Rows

_MEMBERS, _VALUES, _PERIODS = Rows(), Rows(value=-1), Rows(retyped=True)
_WINDOW, _RANGE = Ends(("first", "last"), open=True), Ends(("least", "most"))

ACTIVITY = Record(
    {"window": _WINDOW, "length": _RANGE, "size": _RANGE, "fields": _VALUES, "downtime": _PERIODS},
    together={"duration": ("length", "size", "work")},
)
RESOURCE = Record(
    {
        "window": _WINDOW,
        "level_range": _RANGE,
        "downtime": _PERIODS,
        "capacity": Rows(value=-1, retyped=True),
        "rates": Rows(value="rate", retyped=True),
        **dict.fromkeys(("activities", "comes_before", "precedes", "forbidden"), _MEMBERS),
        **dict.fromkeys(("capacity_by_calendar", "transition_needs", "group_transition_cost"), _VALUES),
        **dict.fromkeys(("transition", "group_definition", "group_transition"), _VALUES),
        **dict.fromkeys(("level_change", "begin_change", "end_change"), _VALUES),
    }
)
_CALENDAR = Record(
    {"week": Record(order=get_args(Weekday)), "holidays": _MEMBERS, "closed": _PERIODS, "open": _PERIODS}
)

PLAN = Record(
    {
        "timeline": Record({"labels": _MEMBERS, "indices": _MEMBERS}, basis=("kind", "unit", "step")),
        "settings": Record(),
        "calendars": Rows(record=_CALENDAR),
        "sets": Rows(record=Record({"indices": _MEMBERS, "elements": Rows(nullable=True)})),
        "parameters": Rows(record=Record({"data": _VALUES})),
        "variables": Rows(record=Record({"range": _RANGE})),
        "activities": Rows(record=ACTIVITY),
        "resources": Rows(record=RESOURCE),
        "links": Rows(record=Record(together={"lag": ("delay", "calendar")})),
        "structures": Rows(record=Record({"members": _MEMBERS})),
        "constraints": Rows(record=Record(), retyped=True),
        "objectives": Rows(record=Record(together={"goal": ("minimize", "maximize")}), nullable=True, retyped=True),
        "pins": Rows(record=Record()),
        "progress": Rows(record=Record()),
        "shop": Record(),
        "orders": Rows(record=Record({"after": _MEMBERS, "done": _MEMBERS, "fields": _VALUES})),
        "routings": Rows(record=Record({"machines": _MEMBERS, "setters": _VALUES, "operators": _VALUES})),
    }
)
