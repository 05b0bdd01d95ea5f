"""Which keys of a resource go together."""

from typing import get_args

from planner.model import project
from planner.model.assignments import FILE_KEYS
from planner.model.expansion.reader import Reader
from planner.model.problem import OrderKind

GROUP_KEYS = ("group_set", "group_definition", "group_transition")
"""For a sequential resource, or a parallel one with `sharing`."""

USAGE_KEYS = {
    "sequential": (
        "transition",
        "transition_only_next",
        "transition_calendar",
        "transition_needs",
        "group_transition_cost",
        "forbidden",
        *get_args(OrderKind),
    ),
    "parallel": ("level_range", "capacity", "capacity_by_calendar", "initial_level", "sharing", *FILE_KEYS.values()),
}
"""The keys that only one usage has."""


def check_keys(reader: Reader, where: str, declared: project.Resource) -> None:
    """Reports the keys that the resource cannot have, or lacks."""
    other = "parallel" if declared.usage == "sequential" else "sequential"
    for key in USAGE_KEYS[other]:
        if getattr(declared, key):
            reader.error(f"{where}/{key}", f"Only a {other} resource has this, and its usage is {declared.usage}.")
    if declared.usage == "parallel":
        _check_parallel(reader, where, declared)
    elif declared.kind == "stock":
        reader.error(f"{where}/kind", "A stock has a level, so its usage must be parallel.")
    if declared.group_set is not None and declared.transition:
        reader.error(f"{where}/transition", "With a group_set, use group_transition instead.")
    by_group = declared.group_definition, declared.group_transition, declared.group_transition_cost, declared.forbidden
    if declared.group_set is None and any(by_group):
        reader.error(f"{where}/group_set", "It is missing. Name the set that the groups come from.")


def _check_parallel(reader: Reader, where: str, declared: project.Resource) -> None:
    if declared.level_range is None:
        reader.error(f"{where}/level_range", "It is missing. A parallel resource needs [min, max].")
    for key in GROUP_KEYS if declared.sharing is None else ():
        if getattr(declared, key):
            text = "Only a sequential resource has this, or a parallel one with 'sharing', and its usage is parallel."
            reader.error(f"{where}/{key}", text)
