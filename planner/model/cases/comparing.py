"""Finds the differences between two plans, field by field."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from planner.model.case_records import Difference
from planner.model.cases.fields import PLAN, Ends, Merge, Record, Rows
from planner.model.cases.identities import Items, Path, as_json, by_identity, links_as_known, links_by_ends
from planner.model.project import STATEMENT_KEYS, Project


def differences(base: Project, plan: Project, overrides: Mapping[Path, Any] | None = None) -> Iterator[Difference]:
    """What makes `plan` of `base`. A field that still has its value in `overrides` is listed though both agree."""
    comparison = Comparison(overrides or {})
    for key in (*STATEMENT_KEYS, "settings"):
        old, new = getattr(base, key), getattr(plan, key)
        if old != new or (key,) in comparison.overridden:
            yield from comparison.of((key,), PLAN.keys.get(key), as_json(old), as_json(new))


class Comparison:
    """Compares JSON values in the way that their `Merge` declares."""

    def __init__(self, overrides: Mapping[Path, Any]) -> None:
        self._overrides = overrides
        self.overridden: dict[Path, dict[str, None]] = {}
        """Each path that leads to an override, with the keys that do so from there."""
        for path in overrides:
            for length in range(len(path) + 1):
                self.overridden.setdefault(path[:length], {}).update(dict.fromkeys(path[length : length + 1]))

    def of(self, path: Path, merge: Merge | None, old: Any, new: Any) -> Iterator[Difference]:
        if old == new and path not in self.overridden:
            return
        if isinstance(merge, Record) and _are_comparable(merge, old, new):
            yield from self._record(path, merge, old, new)
        elif isinstance(merge, Rows) and not (merge.nullable and None in (old, new)):
            yield from self._rows(path, merge, old, new)
        elif isinstance(merge, Ends) and _are_pairs(merge, old, new):
            for name, before, after in zip(merge.names, old or [None] * 2, new or [None] * 2, strict=True):
                yield from self.of((*path, name), None, before, after)
        elif old != new or (path in self._overrides and self._overrides[path] == new):
            yield Difference("set", path, new)

    def _record(self, path: Path, record: Record, old: dict[str, Any], new: dict[str, Any]) -> Iterator[Difference]:
        keys = dict.fromkeys([*old, *new, *self.overridden.get(path, ())])
        for name, parts in record.together.items():
            before, after = ({key: side[key] for key in parts if key in side} for side in (old, new))
            ranges = before.keys() == after.keys() and (*path, name) not in self._overrides
            if before and ranges and all(isinstance(value, list) for value in (*before.values(), *after.values())):
                continue  # Each end of a range is a field.
            yield from self.of((*path, name), None, before, after)
            keys = {key: None for key in keys if key not in parts}
        for key in keys:
            if key not in record.together:
                yield from self.of((*path, key), record.keys.get(key), old.get(key), new.get(key))

    def _rows(self, path: Path, rows: Rows, old_list: Any, new_list: Any) -> Iterator[Difference]:
        old, new = by_identity(path[0], rows, old_list), by_identity(path[0], rows, new_list)
        if path == ("links",):
            new = links_as_known(old, new)
        found = [Difference("remove", (*path, name)) for name in old if name not in new]
        steady = _longest_in_order(old, [name for name in new if name in old])
        names = list(new)
        last = max((at for at, name in enumerate(names) if name in steady), default=-1)
        for at, name in enumerate(names):
            if name not in steady:
                placed = Difference("move", (*path, name))
                if name not in old:
                    placed = Difference("add", (*path, name), new[name])
                if at < last:
                    placed = replace(placed, at=at, after=names[at - 1] if at else None)
                found.append(placed)
            if name in old and (old[name] != new[name] or (*path, name) in self.overridden):
                found += self.of((*path, name), rows.record, old[name], new[name])
        yield from _with_context(path[0], found, old) if len(path) == 1 else found


def _are_comparable(record: Record, old: Any, new: Any) -> bool:
    return old is not None and new is not None and all(old.get(key) == new.get(key) for key in record.basis)


def _are_pairs(ends: Ends, *values: Any) -> bool:
    if ends.open and [None, None] in values:
        return False  # Ends cannot tell this from no pair at all.
    return all(isinstance(value, list) or (ends.open and value is None) for value in values)


def _longest_in_order(old: Items, names: Sequence[str]) -> set[str]:
    """The most items that can be said not to have moved: a longest increasing subsequence, by patience sorting."""
    rank = {name: place for place, name in enumerate(old)}
    tops: list[str] = []
    before: dict[str, str | None] = {}
    for name in names:
        pile = bisect_left(tops, rank[name], key=rank.__getitem__)
        before[name] = tops[pile - 1] if pile else None
        tops[pile : pile + 1] = [name]
    steady, last = set(), tops[-1] if tops else None
    while last is not None:
        steady.add(last)
        last = before[last]
    return steady


def _with_context(section: str, found: list[Difference], old: Items) -> Iterator[Difference]:
    """Notes what `Patch` needs to know of a declaration once the base has changed or dropped it."""
    between = links_by_ends(old) if section == "links" else {}
    for difference in found:
        name, removed = difference.path[1], difference.action == "remove" and len(difference.path) == 2
        item, context = old.get(name, difference.value), None
        if section == "links":
            names = between.get((item["from"], item["to"]), [])
            context = {"from": item["from"], "to": item["to"], "kinds": [old[each]["kind"] for each in names]}
            context |= {"place": names.index(name)} if name in old else {}
        elif name in old and section == "structures":
            context = item if removed else {key: value for key, value in item.items() if key != "members"}
        elif name in old and section == "pins" and not removed:
            context = {"activity": item["activity"]}
        elif removed and "indices" in item:
            context = {"indices": item["indices"]}
        yield replace(difference, of=context)
