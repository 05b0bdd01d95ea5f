"""What each field of the file holds, so that renaming, deleting and changing the time step miss none."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any

from msgspec.structs import replace

from planner.model.formulas.syntax import is_identifier
from planner.model.operation_names import operation_named
from planner.model.project import Project


class Holds(Enum):
    FORMULA = auto()
    NAME = auto()
    """Of a calendar or a set."""
    ACTIVITY = auto()
    RESOURCE = auto()
    GROUP = auto()
    """An element of a resource's `group_set`."""
    FIRST = auto()
    """A slot or a formula, where a bare date is the start of its day."""
    LAST = auto()
    BEGIN = auto()
    """The slot in which work begins."""
    END = auto()
    WORK = auto()
    """A number of open slots."""
    ELAPSED = auto()
    EFFORT = auto()
    """Open slots for one unit, which need not be whole."""
    TRANSITION = auto()
    """Slots that are open or elapsed, as the resource counts its changeovers."""
    DELAY = auto()
    RATE = auto()
    """Money for each slot worked, or for each unit taken from a stock."""
    DATUM = auto()
    """A parameter's value: a formula, a slot or a bare label."""


class Dropped(Exception):
    """Raised by a visitor to take out the nearest row or declaration that holds the value."""


_F, _A, _N, _G = Holds.FORMULA, Holds.ACTIVITY, Holds.NAME, Holds.GROUP
_RANGE = (Holds.FIRST, Holds.LAST)
_SCHEDULED = {"for_": _F, "calendar": _N, "window": _RANGE, "domain": _F}
# A tuple describes the cells of a row, and a list stands for any number of its one entry.
# A duration that is a range has the same in both its ends.
SHAPES: dict[str, Any] = {
    "timeline": {"step": _F},
    "settings": {"calendar": _N},
    "calendars": [{"base": _N, "closed": [_RANGE], "open": [_RANGE]}],
    "sets": [{"for_": _F, "subset_of": _N, "definition": _F}],
    "parameters": [{"for_": _F, "range": _N, "default": Holds.DATUM, "definition": Holds.DATUM}],
    "variables": [{"for_": _F, "range": (_F, _F), "definition": _F}],
    "activities": [
        _SCHEDULED
        | {"length": Holds.ELAPSED, "size": Holds.WORK, "work": Holds.EFFORT, "pieces": _F, "least_piece": Holds.WORK}
        | {"priority": _F, "due": Holds.LAST, "weight": _F, "cost": _F, "downtime": [_RANGE]}
    ],
    "resources": [
        _SCHEDULED
        | {
            "activities": [_A],
            "downtime": [_RANGE],
            "transition": [(_A, _A, Holds.TRANSITION)],
            "group_set": _N,
            "group_definition": [(_A, _G)],
            "group_transition": [(_G, _G, Holds.TRANSITION)],
            "group_transition_cost": [(_G, _G, _F)],
            "forbidden": [(_G, _G)],
            "transition_calendar": _N,
            "transition_needs": [(Holds.RESOURCE, _F)],
            "first_activity": _A,
            "last_activity": _A,
            "comes_before": [(_A, _A, _F)],
            "precedes": [(_A, _A, _F)],
            "level_range": (_F, _F),
            "capacity": [(*_RANGE, _F)],
            "initial_level": _F,
            "level_change": [(_A, _F)],
            "begin_change": [(_A, _F)],
            "end_change": [(_A, _F)],
            "capacity_by_calendar": [(_N, _F)],
            "rate": Holds.RATE,
            "rates": [{"rate": Holds.RATE, "calendar": _N, "window": _RANGE}],
        }
    ],
    "links": [{"for_": _F, "from_": _A, "to": _A, "delay": Holds.DELAY, "calendar": _N}],
    "structures": [{"for_": _F, "parent": _A, "members": [_A], "count": _F}],
    "constraints": [{"for_": _F, "definition": _F}],
    "objectives": [{"minimize": _F, "maximize": _F}],
    "pins": [{"activity": _A, "begin": Holds.BEGIN}],
    "status_date": Holds.LAST,
    "finish_by": Holds.LAST,
    "progress": [{"activity": _A, "begin": Holds.BEGIN, "end": Holds.END, "pieces": [(Holds.BEGIN, Holds.END)]}],
    "orders": [{"release": Holds.FIRST, "due": Holds.LAST, "material": Holds.FIRST}],
    "routings": [
        {"machines": [Holds.RESOURCE], "setters": [(Holds.RESOURCE, _F)], "operators": [(Holds.RESOURCE, _F)]}
    ],
}
_MAY_BE_UNSET = {"first_activity", "last_activity"}

Visit = Callable[[Holds, Any, "Walk"], Any]


class Walk:
    """Rebuilds a project with `visit` applied to each value that is set. What it leaves alone is shared.

    During a visit, `section`, `position`, `record` and `key` say where the value stands: in which declaration,
    and under which of its own keys. A plain number in the place of a formula is not visited.
    """

    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self.section = self.key = ""
        self.position: int | None = None
        self.record: Any = None
        self._in_record = False

    @property
    def where(self) -> str:
        place = f"/{self.section}" if self.position is None else f"/{self.section}/{self.position}"
        return f"{place}/{self.key.removesuffix('_')}" if self.key else place

    def over(self, project: Project) -> Project:
        sections = {}
        for self.section, shape in SHAPES.items():
            self.position, self.key, self.record = None, "", None
            if (value := getattr(project, self.section)) is not None:
                sections[self.section] = self._value(shape, value)
        return replace(project, **sections)

    def _value(self, shape: Any, value: Any) -> Any:
        if isinstance(shape, Holds):
            if isinstance(value, tuple):
                return self._value((shape, shape), value)
            if shape is _A and operation_named(value):
                return value  # It is no formula, whatever names it seems to contain.
            return self._visit(shape, value, self)
        if isinstance(shape, dict):
            if self._in_record:
                return self._row(shape, value)
            self._in_record = True
            try:
                return self._record(shape, value)
            finally:
                self._in_record = False
        if isinstance(value, str):
            # A variable's range may be a set, by its name or as a formula.
            return self._visit(Holds.NAME if is_identifier(value) else Holds.FORMULA, value, self)
        if isinstance(shape, tuple):
            new = tuple([v if v is None else self._visit(s, v, self) for s, v in zip(shape, value, strict=False)])
            return value if new == value else new
        kept, declarations = [], not self._in_record
        for position, item in enumerate(value):
            if declarations:
                self.position = position
            try:
                kept.append(self._value(shape[0], item))
            except Dropped:
                continue
        return value if (new := tuple(kept)) == value else new

    def _row(self, shape: dict[str, Any], row: Any) -> Any:
        """A row with keys of its own, inside a declaration."""
        given = {key: value for key in shape if (value := getattr(row, key)) is not None}
        return replace(row, **{key: self._value(shape[key], value) for key, value in given.items()})

    def _record(self, shape: dict[str, Any], record: Any) -> Any:
        self.record, changes = record, {}
        for key, inner in shape.items():
            if (value := getattr(record, key)) is not None and (inner is not _F or isinstance(value, str)):
                self.key = key
                try:
                    new = self._value(inner, value)
                except Dropped:
                    if key not in _MAY_BE_UNSET:
                        raise
                    new = None
                if new is not value:
                    changes[key] = new
        if self.section == "parameters" and record.data:
            self.key = "data"
            data = tuple((*row[:-1], self._visit(Holds.DATUM, row[-1], self)) if row else row for row in record.data)
            changes |= {} if data == record.data else {"data": data}
        if self.section == "timeline" and record.kind == "integers":
            ends = {key: getattr(record, key) for key in ("first", "last")}
            changes |= {key: self._visit(_F, end, self) for key, end in ends.items() if isinstance(end, str)}
        return replace(record, **changes) if changes else record
