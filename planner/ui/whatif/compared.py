"""One side of a comparison, and the inputs in which two differ."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from planner.model import cases
from planner.model.case_records import Difference
from planner.model.control import Control
from planner.model.edits.reading.durations import Durations
from planner.model.errors import BadValue, PlanError
from planner.model.expansion import expand, timeline_of
from planner.model.places import SECTION_NOUNS
from planner.model.project import Activity, Project, Resource
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import Figure, date_figures, key_figures
from planner.model.schedules.saving import review_saved
from planner.model.schedules.staleness import STALE
from planner.model.time.slots import Run
from planner.model.time.timeline import read_moment
from planner.ui.editors.entry.dates import moment_text

_REPLANNING_TIME = 10.0
_WORKING_TIMES = ("size", "work", "least_piece")
_TIMES = (*_WORKING_TIMES, "length", "transition", "group_transition")
_WORDS = {"size": "duration", "length": "duration", "begin": "start", "lag": "delay"}
_IN_TITLE = ("name", "text", "activity", "from", "to", "kind", "parent", "calendar")


@dataclass(frozen=True)
class Side:
    """`note` says why it has no schedule, or that its own no longer held."""

    plan: Project
    checked: Checked | None = None
    figures: tuple[Figure, ...] = ()
    note: str = ""


def side_of(stored: Project, name: str | None, control: Control) -> Side:
    from planner.engine.repair import repair

    plan, note = stored, ""
    try:
        plan = cases.plan_of(stored, name)
        problem = expand(plan, control)
        outcome, stale = review_saved(plan, problem)
        if outcome is None:
            outcome, note = (repair(plan, problem, None, control.within(_REPLANNING_TIME)), "Replanned, not optimised")
            if stale:
                note += f". {STALE} {stale.removesuffix('.')}"
    except PlanError as error:
        return Side(plan, note=f"Has errors: {error.findings[0].text}")
    if outcome.best is None:
        return Side(
            plan, note="Has no schedule: its rules clash" if outcome.status == "infeasible" else "No schedule found"
        )
    return Side(plan, outcome.best, tuple(key_figures(outcome.best)), note)


def baseline_figures(times: dict[str, Run], checked: Checked) -> tuple[Figure, ...]:
    """Those that follow from dates alone."""
    named = checked.problem.activity_named
    ends = {named[name]: end for name, (_, end) in times.items() if name in named}
    return tuple(date_figures(checked.problem, ends, max(times.values(), key=lambda run: run[::-1], default=None)))


def differing_inputs(plan: Project, other: Project) -> Iterator[tuple[str, str, str]]:
    """What differs, and how it is in each."""
    forth, back = (list(cases.differences(a, b)) for a, b in ((other, plan), (plan, other)))
    in_other = {_place(difference): difference for difference in back}
    named: list[Activity | Resource] = [*other.activities, *other.resources, *plan.activities, *plan.resources]
    labels = {item.name: item.text for item in named if item.text}
    durations = Durations({}, {})
    with suppress(PlanError):
        durations = Durations.of(plan, timeline_of(plan))
    reordered = set()
    for difference in forth:
        if difference.action == "move":
            if difference.path[:-1] in reordered:
                continue
            reordered.add(difference.path[:-1])
            difference = Difference("order", difference.path[:-1])
        section, *rest = difference.path
        subject = SECTION_NOUNS.get(section, section.replace("_", " ")).capitalize()
        rest = [
            re.sub(r"\w+", lambda word: labels.get(word[0], word[0]), key) if at % 2 == 0 else key
            for at, key in enumerate(rest)
        ]
        title = ", ".join(
            [" ".join([subject, *rest[:1]]), *(_WORDS.get(key, key).replace("_", " ") for key in rest[1:])]
        )
        title = re.sub(r"\((\w+_(?:before|at)_\w+)\)", lambda kind: f"({kind[1].replace('_', ' ')})", title)
        shown = _shown(difference, durations), _shown(in_other.get(_place(difference)), durations)
        if "Yes" in shown and len(difference.path) == 4:  # A row that only one has: it is its own value.
            title = title.removesuffix(f", {rest[-1].replace('_', ' ')}")
            shown = _either(shown, rest[-1].replace(", ", " – "))
        yield title, _local_dates(shown[0]), _local_dates(shown[1])


def _place(difference: Difference) -> object:
    """The same from either side, though a link's path has its kind on that side."""
    link = difference.of
    if difference.path[0] == "links" and len(difference.path) > 2 and link is not None:
        return link["from"], link["to"], link["place"], difference.path[2:]
    return difference.path


def _either(shown: tuple[str, str], row: str) -> tuple[str, str]:
    return shown[0].replace("Yes", row), shown[1].replace("Yes", row)


def _local_dates(text: str) -> str:
    def local(found: re.Match[str]) -> str:
        with suppress(BadValue):
            return moment_text(read_moment(found[0]), "T" in found[0])
        return found[0]

    return re.sub(r"\d{4}-\d\d-\d\d(T\d\d:\d\d([+-]\d\d:\d\d)?)?", local, text)


def _shown(difference: Difference | None, durations: Durations) -> str:
    if difference is not None and difference.action == "order":
        return "In another order"
    if difference is None or difference.action == "remove" or difference.value in (None, {}):
        return "–"

    def worded(key: str, value: Any) -> str:
        if isinstance(value, int) and key in _TIMES:
            return durations.text(value, elapsed=key not in _WORKING_TIMES)
        if isinstance(value, list | tuple) and key in ("size", "length") and len(value) == 2:
            return f"{worded(key, value[0])} {'or more' if value[1] is None else f'to {worded(key, value[1])}'}"
        return _flat(value)

    value, path = difference.value, difference.path
    if isinstance(value, dict) and len(path) == 3 and path[2] in ("duration", "lag", "goal"):
        if "delay" in value and isinstance(value["delay"], int):
            return durations.text(value["delay"], elapsed="calendar" not in value)
        return ", ".join(worded(key, each) for key, each in value.items())
    if isinstance(value, dict):
        told = (f"{_WORDS.get(key, key)} {worded(key, each)}" for key, each in value.items() if key not in _IN_TITLE)
        return ", ".join(told) or "Yes"
    if path[0] == "activities" and path[-1] in ("least", "most"):
        return worded(path[-2], value)
    if path[-1] == "kind":
        return str(value).replace("_", " ")
    if difference.action == "set" and not (isinstance(value, list) and path[2:3] != ("week",) and len(path) == 4):
        return worded(path[-1], value)
    if isinstance(value, list) and len(path) == 4:
        return worded(path[2], value[-1]) if ", ".join(map(str, value)) != path[-1] else "Yes"
    return "Yes" if len(path) == 4 else worded(path[-1], value)


def _flat(value: Any) -> str:
    return (
        value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).replace('"', "").replace("null", "–")
    )
