"""What an edit does besides what was asked for, in words for the question before it."""

from collections.abc import Iterable
from dataclasses import dataclass

from planner.model.edits.reading.records import label_of
from planner.model.places import SECTION_NOUNS, describe, locate
from planner.model.project import Project

_MOST_NAMED = 6


@dataclass(frozen=True)
class Edited:
    """`effects` are sentences about everything that changes besides what was asked for."""

    project: Project
    effects: tuple[str, ...] = ()


def some_of(phrases: Iterable[str]) -> str:
    """The first few distinct phrases, and how many more there are."""
    distinct = list(dict.fromkeys(phrases))
    more = len(distinct) - _MOST_NAMED
    return "; ".join(distinct[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def places_text(project: Project, wheres: Iterable[str]) -> str:
    def called(where: str) -> str:
        section, position, _ = locate(where)
        item = None if position is None else getattr(project, section)[position]
        if getattr(item, "text", ""):
            return f"{SECTION_NOUNS[section].capitalize()} '{label_of(item)}'"
        if section == "settings":
            return "New activities"
        return describe(project, f"/{section}" if position is None else f"/{section}/{position}")

    return some_of(map(called, wheres))
