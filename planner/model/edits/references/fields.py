"""What each field of the file holds, so that renaming, deleting and changing the time step miss none."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any

from msgspec.structs import replace

from planner.model.formulas.syntax import is_identifier
from planner.model.project import Project


class Holds(Enum):
    FORMULA = auto()
    NAME = auto()
    """Of a calendar or a set."""
    ACTIVITY = auto()
    FIRST = auto()
    """A slot or a formula, where a bare date is the start of its day."""
    LAST = auto()
    BEGIN = auto()
    """The slot in which work begins."""
    END = auto()
    WORK = auto()
    """A number of open slots."""
    ELAPSED = auto()
    DELAY = auto()
    DATUM = auto()
    """A parameter's value: a formula, a slot or a bare label."""


class Dropped(Exception):
    """Raised by a visitor to take out the nearest row or declaration that holds the value."""


_F, _A, _N = Holds.FORMULA, Holds.ACTIVITY, Holds.NAME
_RANGE = (Holds.FIRST, Holds.LAST)
_SCHEDULED = {"for_": _F, "calendar": _N, "window": _RANGE, "domain": _F}
# A tuple describes the cells of a row, and a list stands for any number of its one entry.
SHAPES: dict[str, Any] = {
    "timeline": {"step": _F},
    "settings": {"calendar": _N},
    "calendars": [{"base": _N, "closed": [_RANGE], "open": [_RANGE]}],
    "sets": [{"for_": _F, "subset_of": _N, "definition": _F}],
    "parameters": [{"for_": _F, "range": _N, "default": Holds.DATUM, "definition": Holds.DATUM}],
    "variables": [{"for_": _F, "range": (_F, _F), "definition": _F}],
    "activities": [
        _SCHEDULED | {"length": Holds.ELAPSED, "size": Holds.WORK, "priority": _F, "due": Holds.LAST, "weight": _F}
    ],
    "resources": [
        _SCHEDULED
        | {
            "activities": [_A],
            "downtime": [_RANGE],
            "transition": [(_A, _A, Holds.ELAPSED)],
            "group_set": _N,
            "group_definition": [(_A, _F)],
            "group_transition": [(_F, _F, Holds.ELAPSED)],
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
        }
    ],
    "links": [{"for_": _F, "from_": _A, "to": _A, "delay": Holds.DELAY, "calendar": _N}],
    "structures": [{"for_": _F, "parent": _A, "members": [_A], "count": _F}],
    "constraints": [{"for_": _F, "definition": _F}],
    "objectives": [{"minimize": _F, "maximize": _F}],
    "pins": [{"activity": _A, "begin": Holds.BEGIN}],
    "status_date": Holds.LAST,
    "progress": [{"activity": _A, "begin": Holds.BEGIN, "end": Holds.END}],
}
_MAY_BE_UNSET = {"first_activity", "last_activity"}

Visit = Callable[[Holds, Any, "Walk"], Any]


class Walk:
    """Rebuilds a project with `visit` applied to each value that is set. What it leaves alone is shared.

    During a visit, `section`, `position`, `record` and `key` say where the value stands.
    """

    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self.section = self.key = ""
        self.position: int | None = None
        self.record: Any = None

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
            return self._visit(shape, value, self)
        if isinstance(shape, dict):
            return self._record(shape, value)
        if isinstance(value, str):
            # A variable's range may be a set, by its name or as a formula.
            return self._visit(Holds.NAME if is_identifier(value) else Holds.FORMULA, value, self)
        if isinstance(shape, tuple):
            new = tuple([v if v is None else self._visit(s, v, self) for s, v in zip(shape, value, strict=False)])
            return value if new == value else new
        kept, declarations = [], isinstance(shape[0], dict)
        for position, item in enumerate(value):
            if declarations:
                self.position = position
            try:
                kept.append(self._value(shape[0], item))
            except Dropped:
                continue
        return value if (new := tuple(kept)) == value else new

    def _record(self, shape: dict[str, Any], record: Any) -> Any:
        self.record, changes = record, {}
        for key, inner in shape.items():
            if (value := getattr(record, key)) is not None:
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
