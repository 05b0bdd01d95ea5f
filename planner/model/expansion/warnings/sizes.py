"""Warns of a size on the parent of an alternative, where it was meant for the options.

A structure ties only Begin and End. So the parent's size counts the parent's open slots, and an option on a machine
that works days only gets as much of that time as the machine is open.
"""

from collections.abc import Iterator, Mapping

from planner.model.control import paced
from planner.model.expansion.reader import Reader
from planner.model.problem import Problem


def warn_of_sizes_on_parents(reader: Reader, problem: Problem) -> None:
    """Adds a warning where an option has no duration of its own, and pauses while its parent works on."""
    options: dict[int, list[int]] = {}
    for structure in problem.structures:
        if structure.kind == "alternative":
            options.setdefault(structure.parent, []).extend(structure.members)
    compared: dict[tuple[frozenset[object], frozenset[object]], bool] = {}
    for parent in paced(options):
        activity = problem.activities[parent]
        if activity.size is None or activity.size in (0, 1):
            continue
        for option in _unsized_options(problem, options, parent):
            causes = _causes_of_pauses(problem, parent), _causes_of_pauses(problem, option)
            if causes not in compared:
                compared[causes] = not causes[1] <= causes[0] and _pauses_more(problem, option, parent)
            if compared[causes]:
                label, key = problem.activities[option].label, "size" if activity.work is None else "work"
                reader.warn(
                    f"{activity.where}/{key}",
                    f"The {key} counts this activity's own open time, but its option '{label}'"
                    f" pauses in that time, and so works less. Give the {key} to the options instead.",
                )
                break


def _unsized_options(problem: Problem, options: Mapping[int, list[int]], parent: int) -> Iterator[int]:
    """At any depth, those that take their duration from the parent and may pause."""
    waiting, seen = list(reversed(options[parent])), {parent}
    while waiting:
        if (index := waiting.pop()) in seen:
            continue
        seen.add(index)
        option = problem.activities[index]
        if not option.has_duration and not option.contiguous:
            yield index
            waiting += reversed(options.get(index, ()))


def _causes_of_pauses(problem: Problem, activity: int) -> frozenset[object]:
    """The calendars, domains and downtime that bear on it. A window only limits where it stands."""
    items = [problem.activities[activity], *(problem.resources[at] for at in problem.resources_of[activity])]
    owns = [item.availability for item in items]
    return frozenset(cause for own in owns for cause in (own.calendar, own.slots, own.downtime) if cause is not None)


def _pauses_more(problem: Problem, option: int, parent: int) -> bool:
    own, parents = (problem.domain_with(at, problem.activities[at].availability) for at in (option, parent))
    return bool(parents.clip(own.first, own.last) - own)
