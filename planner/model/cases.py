"""What-if cases. Each stores its differences from the base plan, so it follows later edits to the base."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from planner.model.case_records import Case, Difference, SavedSchedule
from planner.model.errors import PlanError, suggestion
from planner.model.project import STATEMENT_KEYS, Project

_VALUED_ROWS = {"data", "transition", "group_definition", "group_transition", "capacity"}
_VALUED_ROWS |= {"level_change", "begin_change", "end_change"}
_PLAIN_ROWS = {"activities", "members", "elements", "closed", "open", "downtime", "comes_before", "precedes"}
_SECTIONS = set(STATEMENT_KEYS) - {"timeline", "objectives", "status_date"}


def case_named(stored: Project, name: str) -> Case:
    for case in stored.cases:
        if case.name == name:
            return case
    names = [case.name for case in stored.cases]
    known = suggestion(name, names) or f" It has: {', '.join(names)}." if names else " It has none."
    raise PlanError.at("/cases", f"The plan has no case '{name}'.{known}")


def plan_of(stored: Project, name: str | None) -> Project:
    """The plan that a case states, with its schedule. None names the base."""
    if name is None:
        return stored
    case = case_named(stored, name)
    touched = {difference.path[0] for difference in case.differences if difference.path} & set(STATEMENT_KEYS)
    tree = {key: _plain(getattr(stored, key)) for key in touched}
    try:
        _apply_all(tree, case.differences)
        changed = msgspec.convert(tree, Project)
    except (msgspec.ValidationError, TypeError, LookupError, AttributeError) as error:
        raise PlanError.at(f"/cases/{stored.cases.index(case)}", f"Case '{name}' is damaged: {error}") from None
    return replace(stored, schedule=case.schedule, **{key: getattr(changed, key) for key in touched})


def with_plan(stored: Project, name: str | None, plan: Project) -> Project:
    """The inverse of `plan_of`. What is no part of the problem, such as the settings, is shared by all."""
    if name is None:
        return plan
    base = replace(plan, schedule=stored.schedule, **{key: getattr(stored, key) for key in STATEMENT_KEYS})
    found = tuple(differences(base, plan))
    cases = [replace(c, differences=found, schedule=plan.schedule) if c.name == name else c for c in base.cases]
    return replace(base, cases=tuple(cases))


def across_cases(stored: Project, transform: Callable[[Project], Project]) -> Project:
    """Applies a change of names or units to the base and to every case alike."""
    base = transform(stored)
    cases = []
    for case in stored.cases:
        plan = transform(plan_of(stored, case.name))
        cases.append(replace(case, differences=tuple(differences(base, plan)), schedule=plan.schedule))
    return replace(base, cases=tuple(cases))


def adopt(stored: Project, name: str) -> Project:
    """Makes a case the base. The other cases keep their meaning."""
    base = plan_of(stored, name)
    others = (case for case in stored.cases if case.name != name)
    kept = [replace(c, differences=tuple(differences(base, plan_of(stored, c.name)))) for c in others]
    return replace(base, cases=tuple(kept))


def with_case_schedule(stored: Project, name: str | None, schedule: SavedSchedule | None) -> Project:
    if name is None:
        return replace(stored, schedule=schedule)
    return replace(stored, cases=tuple(replace(c, schedule=schedule) if c.name == name else c for c in stored.cases))


def without_unsaved_results(stored: Project) -> Project:
    """A case's schedule leaves out whatever is marked no_save."""
    for case in stored.cases:
        marked = any(item.no_save for item in (*stored.activities, *stored.resources))
        if (saved := case.schedule) is None or not (marked or "no_save" in repr(case.differences)):
            continue
        plan = plan_of(stored, case.name)
        unsaved = {a.name for a in plan.activities if a.no_save} | {r.name for r in plan.resources if r.no_save}

        def kept(member: str, unsaved: set[str] = unsaved) -> bool:
            return member.partition("(")[0] not in unsaved

        activities = {name: times for name, times in saved.activities.items() if kept(name)}
        sequences = {name: tuple(filter(kept, order)) for name, order in saved.sequences.items() if kept(name)}
        stored = with_case_schedule(stored, case.name, replace(saved, activities=activities, sequences=sequences))
    return stored


def differences(base: Project, plan: Project) -> Iterator[Difference]:
    for key in STATEMENT_KEYS:
        if (old := getattr(base, key)) != (new := getattr(plan, key)):
            yield from _differences((key,), _plain(old), _plain(new))


def _plain(value: Any) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value))


def _identity(key: str, item: Any) -> str:
    if isinstance(item, list):
        return ", ".join(map(str, item[:-1] if key in _VALUED_ROWS else item))
    if not isinstance(item, dict):
        return str(item)
    if "name" in item or "activity" in item:
        return str(item.get("name", item.get("activity")))
    if key == "links":
        return f"{item['from']} → {item['to']} ({item['kind']})"
    return f"{item['kind']} {item['parent']}" if key == "structures" else str(item["definition"])


def _is_list(path: Sequence[str]) -> bool:
    return path[-1] in (_SECTIONS if len(path) == 1 else _VALUED_ROWS | _PLAIN_ROWS if len(path) == 3 else ())


def _differences(path: tuple[str, ...], old: Any, new: Any) -> Iterator[Difference]:
    if old == new:
        return
    if len(path) == 2 and isinstance(old, dict):
        for key in old | new:
            yield from _differences((*path, key), old.get(key), new.get(key))
        return
    if _is_list(path):
        before, after = ({_identity(path[-1], item): item for item in items or ()} for items in (old, new))
        if len(before) == len(old or ()) and len(after) == len(new or ()):
            yield from _list_differences(path, before, after)
            return
    yield Difference("set", path, new)


def _list_differences(path: tuple[str, ...], old: dict[str, Any], new: dict[str, Any]) -> Iterator[Difference]:
    yield from (Difference("remove", (*path, name)) for name in old if name not in new)
    for at, (name, item) in enumerate(new.items()):
        if name in old:
            yield from _differences((*path, name), old[name], item)
        else:
            yield Difference("add", (*path, name), item, at)
    if [name for name in old if name in new] != [name for name in new if name in old]:
        yield Difference("order", path, list(new))


def _apply_all(tree: dict[str, Any], found: Sequence[Difference]) -> None:
    """A difference whose item the base has since lost has nothing to change, and is passed over."""
    indexes: dict[tuple[str, ...], dict[str, Any]] = {}
    for difference in found:
        path = difference.path
        owner = tree
        if len(path) > 2:
            if path[:1] not in indexes:
                indexes[path[:1]] = {_identity(path[0], item): item for item in tree[path[0]]}
            if (item := indexes[path[:1]].get(path[1])) is None:
                continue
            owner, path = item, path[2:]
        else:
            indexes.clear()
        _apply(owner, path, difference)


def _apply(owner: dict[str, Any], path: tuple[str, ...], difference: Difference) -> None:
    key, value = path[0], _plain(difference.value)
    if difference.action == "order":
        places = {name: place for place, name in enumerate(value)}
        owner[key] = sorted(owner.get(key, ()), key=lambda item: places.get(_identity(key, item), len(places)))
    elif len(path) == 1 and value is None:
        owner.pop(key, None)
    elif len(path) == 1:
        owner[key] = value
    else:
        items = owner.setdefault(key, [])
        at = next((at for at, item in enumerate(items) if _identity(key, item) == path[1]), None)
        if at is not None:
            items[at : at + 1] = [] if difference.action == "remove" else [value]
        elif difference.action != "remove":
            items.insert(len(items) if difference.at is None else difference.at, value)
