"""Applies a case's differences to a base, which may have changed since they were taken."""

from collections.abc import Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from planner.model.case_records import Difference
from planner.model.cases.fields import PLAN, Ends, Record, Rows
from planner.model.cases.identities import Items, Path, as_json, by_identity, links_by_ends, paired_kinds, unused
from planner.model.project import STATEMENT_KEYS, Project


class Patch:
    """Differences that fit no plan raise one of `DAMAGE`."""

    DAMAGE = (msgspec.ValidationError, TypeError, LookupError, AttributeError, ValueError)

    def __init__(self, merges_additions: bool = True) -> None:
        self.merges_additions = merges_additions
        """If not, an item that the case adds takes the place of one that the base has by the same identity."""
        self.overrides: dict[Path, Any] = {}
        """The fields that the case has set, by their paths in this base."""
        self.lost: list[Difference] = []
        """Changes to what the base no longer has."""
        self.orphans: list[str] = []
        """Options that one side added to a choice which the other has ended."""

    def plan(self, base: Project, found: Sequence[Difference]) -> Project:
        found = [each for each in found if each.path and each.path[0] in (*STATEMENT_KEYS, "settings")]
        tree = {key: as_json(getattr(base, key)) for key in {each.path[0] for each in found}}
        touched = list(tree)
        self.record(tree, PLAN, found, 0)
        changed = msgspec.convert(tree, Project)
        return replace(base, **{key: getattr(changed, key) for key in touched})

    def record(self, owner: dict[str, Any], record: Record, found: Sequence[Difference], depth: int) -> None:
        """Changes `owner`, to which the first `depth` steps of each path lead."""
        for key, group in _grouped(found, depth).items():
            merge, inner = record.keys.get(key), []
            for difference in group:
                if len(difference.path) > depth + 1 or difference.action == "order":
                    inner.append(difference)
                    continue
                value = self._value(difference)
                parts = {key: value}
                if key in record.together:
                    parts = dict.fromkeys(record.together[key]) | (value or {})
                for part, own in parts.items():
                    _put(owner, part, own)
            if not inner:
                continue
            if isinstance(merge, Rows):
                owner[key] = self._rows(owner.get(key), merge, inner, depth + 1)
            elif isinstance(merge, Ends):
                self._ends(owner, key, merge, inner)
            elif not isinstance(merge, Record):
                raise LookupError(f"'{key}' has no parts.")
            elif owner.get(key) is None:
                self.lost += inner
            else:
                self.record(owner[key], merge, inner, depth + 1)
                owner[key] = {each: owner[key][each] for each in merge.order if each in owner[key]} | owner[key]

    def _value(self, difference: Difference) -> Any:
        if difference.action == "set" and not difference.implied:
            self.overrides[difference.path] = as_json(difference.value)
        return as_json(difference.value)

    def _ends(self, owner: dict[str, Any], key: str, ends: Ends, found: list[Difference]) -> None:
        pair = owner.get(key, [None, None] if ends.open else None)
        if not isinstance(pair, list):
            self.lost += found
            return
        for difference in found:
            pair[ends.names.index(difference.path[-1])] = self._value(difference)
        _put(owner, key, None if pair == [None, None] else pair)

    def _rows(self, listed: Any, rows: Rows, found: list[Difference], depth: int) -> list[Any]:
        section = found[0].path[0]
        items = by_identity(section, rows, listed)
        if section == "links":
            found = self._with_links_found(items, found)
        placed: dict[str, Difference] = {}
        inner: list[Difference] = []
        order: dict[str, int] = {}
        for difference in found:
            if difference.action == "order" and len(difference.path) == depth:
                order = {name: place for place, name in enumerate(difference.value)}
            elif len(difference.path) > depth + 1:
                inner.append(difference)
            elif difference.action == "remove":
                self._remove(items, difference)
            elif (name := difference.path[depth]) not in items and difference.action != "move":
                items[name], placed[name] = self._value(difference), difference
            elif difference.action != "move":
                items[name] = self._added_twice(section, rows, items[name], difference)
            elif name in items:
                placed[name] = difference
        for name, group in _grouped(inner, depth).items():
            if name not in items and (revived := self._revived(section, group)) is not None:
                items[name] = revived
            if name in items:
                self.record(items[name], rows.record or Record(), group, depth + 1)
            else:
                self.lost += [each for each in group if each.action in ("set", "add")]
        names = _in_place(list(items), placed)
        if order:
            names.sort(key=lambda name: order.get(name, len(order)))
        return [items[name] for name in names]

    def _with_links_found(self, links: Items, found: list[Difference]) -> list[Difference]:
        """Leads each path to the link that it meant, whatever the kind of that is now."""
        between, rerouted = links_by_ends(links), []
        for difference in found:
            if (known := difference.of) is not None and "name" not in links.get(name := difference.path[1], {}):
                names = between.get((known["from"], known["to"]), [])
                pairs = paired_kinds(known["kinds"], [links[each]["kind"] for each in names])
                if known.get("place") in pairs:
                    name = names[pairs[known["place"]]]
                elif "place" in known or name in [names[at] for at in pairs.values()]:
                    name = unused(name, links)
                difference = replace(difference, path=("links", name, *difference.path[2:]))
            rerouted.append(difference)
        return rerouted

    def _remove(self, items: Items, difference: Difference) -> None:
        """Of a structure, the case has only removed the members that it knew."""
        name, known = difference.path[-1], difference.of
        if name in items and known is not None and difference.path[:-1] == ("structures",):
            later = [member for member in items[name].get("members", ()) if member not in known.get("members", ())]
            if later and items[name]["kind"] == "span":
                items[name]["members"] = later
                return
            if items[name]["kind"] == "alternative":
                self.orphans += later
        items.pop(name, None)

    def _added_twice(self, section: str, rows: Rows, theirs: Any, difference: Difference) -> Any:
        """The base has an item by this identity too. What the case says of it wins, and the rest shows."""
        own = self._value(difference)
        if rows.record is None or difference.action != "add" or not self.merges_additions:
            return own
        for parts in rows.record.together.values():
            if any(part in own for part in parts):
                theirs = {key: value for key, value in theirs.items() if key not in parts}
        if section == "structures":
            own["members"] = list(dict.fromkeys([*theirs.get("members", ()), *own.get("members", ())]))
        return theirs | own

    def _revived(self, section: str, group: list[Difference]) -> dict[str, Any] | None:
        """A pin that the case has moved, and a summary that it has added to, outlive those of the base."""
        if (known := group[0].of) is None:
            return None
        if section == "pins":
            return dict(known)
        added = [each.value for each in group if each.action == "add"]
        if section == "structures" and known["kind"] == "alternative":
            self.orphans += added
        return dict(known) if added and known.get("kind") == "span" else None


def _put(owner: dict[str, Any], key: str, value: Any) -> None:
    if value is None:
        owner.pop(key, None)
    else:
        owner[key] = value


def _grouped(found: Sequence[Difference], depth: int) -> dict[str, list[Difference]]:
    groups: dict[str, list[Difference]] = {}
    for difference in found:
        groups.setdefault(difference.path[depth], []).append(difference)
    return groups


def _in_place(names: list[str], placed: dict[str, Difference]) -> list[str]:
    """Each of `placed` goes behind the item that it followed, or failing that to the position that it had."""
    order = [name for name in names if name not in placed]
    followers: dict[str, list[str]] = {}
    standing = set(order)
    for name, difference in placed.items():
        if difference.after is not None and difference.after in standing:
            followers.setdefault(difference.after, []).append(name)
        else:
            order.insert(len(order) if difference.at is None else difference.at, name)
        standing.add(name)
    found, waiting = [], order[::-1]
    while waiting:
        found.append(name := waiting.pop())
        waiting += reversed(followers.get(name, ()))
    return found
