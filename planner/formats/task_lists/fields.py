"""The fields of a task list, and the cells that bear each out."""

import re
from collections.abc import Callable

from planner.formats.tables import words
from planner.formats.tables.contents import Content, kind_of
from planner.formats.tables.dates import spelling_of
from planner.formats.tables.periods import lacks_year, month_of, numbered, split_range
from planner.formats.tables.schemas import Field, Schema
from planner.formats.task_lists.vocabulary import DONE, HEADERS, QUALIFIERS, STEMS

ESSENTIAL = ("start", "finish", "due", "duration")


def is_time(cell: str) -> bool:
    """Whether it says when, once a header says that it is meant to."""
    return bool(spelling_of(cell) or lacks_year(cell) or split_range(cell) or month_of(cell, 2000) or numbered(cell))


def is_clock(cell: str) -> bool:
    return bool(re.fullmatch(r"\d\d?:\d\d(:\d\d)?( ?[ap]\.?m\.?)?", cell, re.IGNORECASE))


def _times(content: Content) -> float:
    return content.share_that(lambda cell: is_time(cell) or is_clock(cell))


def _is_amount(cell: str) -> bool:
    """1/2 and 2-3 are amounts here, whatever else they may be."""
    if re.fullmatch(r"[\d.,]+ ?[/-] ?[\d.,]+", cell) and len(cell) < 10:
        return True
    return bool(re.match(r"[\d.,~-]|PT?\d", cell)) and kind_of(cell) not in ("date", "range")


def _amounts(content: Content) -> float:
    return content.share_that(_is_amount)


def _numbers(content: Content) -> float:
    return content.share("number", "percent")


def _names(content: Content) -> float:
    return content.share_that(lambda cell: kind_of(cell) in ("text", "code", "period") and not words.is_yes(cell))


def _flags(content: Content) -> float:
    return float(content.share_that(lambda cell: words.is_yes(cell) or words.folded(cell) in words.NO) == 1)


def _percentages(content: Content) -> float:
    return content.share_that(lambda cell: kind_of(cell) in ("number", "percent") or cell.endswith("%"))


def _money(content: Content) -> float:
    return content.share_that(lambda cell: re.fullmatch(r"\D{0,4}\d[\d.,'’ ]*\D{0,4}", cell))


def _pauses(content: Content) -> float:
    return content.share_that(lambda cell: split_range(cell.partition(";")[0]))


def is_done(cell: str) -> bool:
    """Of a status: a word for finished, a tick, or the date on which it was."""
    return words.folded(cell) in DONE or words.is_yes(cell) or (bool(cell) and kind_of(cell) == "date")


def _field(
    name: str, label: str, fit: Callable[[Content], float] = lambda content: 1, several: bool = False
) -> tuple[str, Field]:
    return name, Field(label, HEADERS[name], STEMS.get(name, ()), fit, several, name in ESSENTIAL)


TASK_LIST = Schema(
    dict(
        [
            _field("id", "ID"),
            _field("predecessors", "Predecessors", several=True),
            _field("successors", "Successors", several=True),
            _field("start", "Start", _times),
            _field("finish", "Finish", _times),
            _field("due", "Due date", _times),
            _field("work", "Work", _amounts),
            _field("duration", "Duration", _amounts),
            _field("resources", "Resources", _names, several=True),
            _field("percent", "% complete", _percentages),
            _field("status", "Status"),
            _field("name", "Name", lambda content: 1 - content.share("date")),
            _field("group", "Phase", several=True),
            _field("level", "Outline level", _numbers),
            _field("wbs", "WBS number"),
            _field("parent", "Parent", several=True),
            _field("milestone", "Milestone", _flags),
            _field("cost", "Cost", _money),
            _field("rate", "Rate", _money),
            _field("pauses", "Pauses", _pauses),
            _field("notes", "Notes"),
        ]
    ),
    QUALIFIERS,
)
"""Where the stems of two fields match a header, the earlier field is tried first."""
