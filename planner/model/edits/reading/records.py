"""Changes to the lists of a project, which every edit is made of."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from msgspec.structs import replace

from planner.model.places import locate
from planner.model.project import Activity, Project

T = TypeVar("T")
Path = tuple[str | int, ...]
"""Attributes and positions that lead into a record, such as ("resources", 2, "level_range", 1)."""


def with_item(items: tuple[T, ...], position: int, item: T) -> tuple[T, ...]:
    """The items with one replaced, or added if `position` is past the end."""
    return (*items[:position], item, *items[position + 1 :])


def without(items: tuple[T, ...], positions: Iterable[int]) -> tuple[T, ...]:
    dropped = set(positions)
    return tuple(item for position, item in enumerate(items) if position not in dropped)


def changed(project: Project, section: str, position: int, **keys: Any) -> Project:
    """The project with other values for some keys of one declaration."""
    items = getattr(project, section)
    return replace(project, **{section: with_item(items, position, replace(items[position], **keys))})


def appended(project: Project, section: str, *items: Any) -> Project:
    """The project with more declarations at the end of a section."""
    return replace(project, **{section: (*(getattr(project, section) or ()), *items)})


def position_of(where: str) -> int:
    """Of the declaration that a JSON pointer leads into."""
    position = locate(where)[1]
    assert position is not None
    return position


def value_at(holder: Any, path: Path) -> Any:
    """What the keys and positions lead to; None if there is nothing."""
    for step in path:
        if holder is None or (isinstance(step, int) and (not isinstance(holder, tuple) or step >= len(holder))):
            return None
        holder = holder[step] if isinstance(step, int) else getattr(holder, step)
    return holder


def with_value(holder: Any, path: Path, value: Any) -> Any:
    """A copy with another value at the end of the path."""
    if not path:
        return value
    step, inner = path[0], with_value(value_at(holder, path[:1]), path[1:], value)
    return with_item(holder, step, inner) if isinstance(step, int) else replace(holder, **{step: inner})


def with_values(holder: Any, values: Mapping[Path, Any]) -> Any:
    """Several at once, with each list rebuilt only once."""
    if () in values:
        return values[()]
    inner: dict[Any, dict[Path, Any]] = {}
    for path, value in values.items():
        inner.setdefault(path[0], {})[path[1:]] = value
    new = {step: with_values(value_at(holder, (step,)), rest) for step, rest in inner.items()}
    if isinstance(holder, tuple):
        return tuple(new.get(position, item) for position, item in enumerate(holder))
    return replace(holder, **new)


def pointer(path: Path) -> str:
    """The path as a JSON pointer, as findings give their place."""
    return "".join(f"/{str(step).removesuffix('_')}" for step in path)


def label_of(declaration: Any) -> str:
    """What people see it as: its text, or else its identifier."""
    return str(declaration.text or declaration.name or "")


UNTIMED: dict[str, Any] = {"length": None, "size": None, "work": None, "pieces": 1, "least_piece": 1}
"""The keys that say how long an activity takes, as one has them that leaves this to its members or options."""


def timing_of(activity: Activity) -> dict[str, Any]:
    """The keys that go along when a duration passes between an activity and its options."""
    return {key: getattr(activity, key) for key in UNTIMED}


def has_duration(activity: Activity) -> bool:
    """Whether it states its own, or the work from which that follows."""
    return activity.size is not None or activity.length is not None or activity.work is not None


def is_elapsed(activity: Activity) -> bool:
    """Whether its duration counts closed time too."""
    return activity.size is None and activity.length is not None


def has_fixed_place(activity: Activity) -> bool:
    """Whether it is an appointment, once or again and again."""
    return activity.interrupts or activity.repeat is not None
