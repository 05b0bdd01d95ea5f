"""Changes to the lists of a project, which every edit is made of."""

from collections.abc import Iterable
from typing import Any, TypeVar

from msgspec.structs import replace

from planner.model.places import locate
from planner.model.project import Project

T = TypeVar("T")


def with_item(items: tuple[T, ...], position: int, item: T) -> tuple[T, ...]:
    """The items with one replaced, or added if `position` is past the end."""
    return (*items[:position], item, *items[position + 1 :])


def without(items: tuple[T, ...], positions: Iterable[int]) -> tuple[T, ...]:
    dropped = set(positions)
    return tuple(item for position, item in enumerate(items) if position not in dropped)


def changed(project: Project, section: str, position: int, **keys: Any) -> Project:
    items = getattr(project, section)
    return replace(project, **{section: with_item(items, position, replace(items[position], **keys))})


def appended(project: Project, section: str, *items: Any) -> Project:
    return replace(project, **{section: (*(getattr(project, section) or ()), *items)})


def position_of(where: str) -> int:
    """Of the declaration that a JSON pointer leads into."""
    position = locate(where)[1]
    assert position is not None
    return position
