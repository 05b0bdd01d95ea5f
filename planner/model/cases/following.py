"""What a case can only follow at the moment of the base's edit, when the base before and after are both known."""

from collections.abc import Iterator, Sequence
from typing import Any

from msgspec.structs import replace

from planner.model.case_records import Difference
from planner.model.cases.fields import PLAN, Rows
from planner.model.cases.identities import Path, as_json, by_identity
from planner.model.cases.layout import NO_DURATION, Duration, Layout
from planner.model.edits.reading.records import is_elapsed
from planner.model.project import Project


def redirected(found: Sequence[Difference], before: Project, edit: Sequence[Difference]) -> tuple[Difference, ...]:
    """The differences, led to the rules and periods that the edit has retyped, and without those that it outdates."""
    edited = {each.path for each in edit}
    retyped = dict(_retyped(before, edit))
    kept = []
    for difference in found:
        if difference.implied and difference.action == "set" and difference.path in edited:
            continue
        for length in (2, 4):
            if (new := retyped.get(difference.path[:length])) is not None:
                value = difference.value
                if length == 4 and difference.action == "set":
                    value = _with_amount(new.value, value)
                difference = replace(difference, path=(*new.path, *difference.path[length:]), value=value)
                break
        kept.append(difference)
    return tuple(kept)


def _with_amount(theirs: Any, own: Any) -> Any:
    """The base's dates, with the case's capacity or rate."""
    if isinstance(theirs, dict):
        return theirs | {"rate": own["rate"]}
    return [*theirs[:-1], own[-1]]


def _retyped(before: Project, edit: Sequence[Difference]) -> Iterator[tuple[Path, Difference]]:
    """The path of each item that was removed, with the addition that took its place."""
    lists: dict[Path, list[Difference]] = {}
    for difference in edit:
        if difference.action in ("add", "remove"):
            lists.setdefault(difference.path[:-1], []).append(difference)
    for path, found in lists.items():
        if [each.action for each in found] != ["remove", "add"] or not isinstance(rows := PLAN.keys[path[0]], Rows):
            continue
        items = by_identity(path[0], rows, as_json(getattr(before, path[0])))
        if len(path) == 3 and rows.record and isinstance(inner := rows.record.keys[path[2]], Rows):
            rows, items = inner, by_identity(path[0], inner, items[path[1]].get(path[2]))
        removal, addition = found
        place = len(items) - 1 if addition.at is None else addition.at
        if rows.retyped and list(items).index(removal.path[-1]) == place:
            yield removal.path, addition


def _timed(plan: Layout, name: str) -> list[str]:
    """The activities that hold its duration."""
    return (plan.duration(name) == NO_DURATION and plan.options.get(name)) or [name]


def _shown(plan: Layout, name: str) -> Duration | None:
    """Its duration as its row shows it. None if its options differ."""
    first, *others = (plan.duration(each) for each in _timed(plan, name))
    return first if all(other == first for other in others) else None


def with_durations_following(before: Layout, after: Layout, earlier: Layout, now: Layout) -> tuple[Project, list[str]]:
    """A row's duration is one field, though options may hold it and a calendar comes and goes with working time.

    `before` and `after` are the base, and `earlier` and `now` the case. Returns notes about collisions too.
    """
    notes = []
    for name, declared in after.activities.items():
        old, has_choice = before.activities.get(name), name in now.options or name in earlier.options
        if (
            old is None
            or (old == declared and not has_choice)
            or not (name in now.activities and name in earlier.activities)
        ):
            continue
        was, theirs, own = _shown(before, name), _shown(after, name), _shown(earlier, name)
        if name in now.children:
            if name not in after.children and name not in before.children and theirs not in (was, NO_DURATION):
                notes.append(f"{now.label(name)} is a summary, so the duration in the base does not apply.")
            continue
        overridden = own != was and own != NO_DURATION
        wanted = own if overridden else theirs
        if has_choice and was is not None and wanted not in (None, NO_DURATION) and (overridden or theirs != was):
            for each in _timed(now, name):
                now = Layout(now.changed(each, **wanted or {}))
        if overridden and is_elapsed(old) != is_elapsed(declared) and old.calendar != declared.calendar:
            now = Layout(now.changed(name, calendar=earlier.activities[name].calendar))
    return now.plan, notes
