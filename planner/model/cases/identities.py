"""How the items of a list are told apart, and known again in another version of the list."""

from collections.abc import Container, Iterable, Sequence
from typing import Any

import msgspec

from planner.model.cases.fields import Rows

Path = tuple[str, ...]
Items = dict[str, Any]
"""A list by the identities of its items."""


def as_json(value: Any) -> Any:
    """A copy made of lists and dicts, as the file would give it."""
    return msgspec.json.decode(msgspec.json.encode(value))


def identity(section: str, rows: Rows, item: Any) -> str:
    """As paths spell it. Saved cases depend on this."""
    if isinstance(item, list):
        return ", ".join(map(str, item if rows.value is None else item[:-1]))
    if not isinstance(item, dict):
        return str(item)
    if rows.record is None:
        return ", ".join(str(item[key]) for key in sorted(item) if key != rows.value)
    if "name" in item or "activity" in item:
        return str(item.get("name", item.get("activity")))
    if section == "links":
        return f"{item['from']} → {item['to']} ({item['kind']})"
    if section == "routings":
        return f"{item.get('order') or item.get('product', '')}, {item['operation']}"
    if section == "structures":
        return f"{item['kind']} {item['parent']}"
    if section == "objectives":
        return ", ".join(f"{key} {item[key]}" for key in ("minimize", "maximize") if key in item)
    return str(item["definition"])


def unused(name: str, *taken: Container[str]) -> str:
    """Items that are alike are numbered."""
    found, number = name, 1
    while any(found in each for each in taken):
        number += 1
        found = f"{name} #{number}"
    return found


def by_identity(section: str, rows: Rows, items: Iterable[Any] | None) -> Items:
    found: Items = {}
    for item in items or ():
        name = identity(section, rows, item)
        found[unused(name, found) if name in found else name] = item
    return found


def links_by_ends(links: Items) -> dict[tuple[str, str], list[str]]:
    found: dict[tuple[str, str], list[str]] = {}
    for name, link in links.items():
        found.setdefault((link["from"], link["to"]), []).append(name)
    return found


def paired_kinds(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """Which link between two activities has become which: first those that kept their kind, then the rest in turn."""
    pairs: dict[int, int] = {}
    if len(old) == len(new):
        pairs = {place: place for place, kind in enumerate(old) if kind == new[place]}
    for same_kind in (True, False):
        for place, kind in enumerate(old):
            free = [at for at, other in enumerate(new) if at not in pairs.values() and (kind == other or not same_kind)]
            if place not in pairs and free:
                pairs[place] = free[0]
    return pairs


def links_as_known(old: Items, new: Items) -> Items:
    """The new links, each under the identity that it had among the old, whatever its kind is now."""
    known = {name: name for name, link in new.items() if "name" in link and name in old}
    before, after = (links_by_ends({k: v for k, v in side.items() if k not in known}) for side in (old, new))
    for ends, names in after.items():
        earlier = before.get(ends, [])
        if len(earlier) == len(names) == 1:
            known[names[0]] = earlier[0]
        else:
            pairs = paired_kinds([old[name]["kind"] for name in earlier], [new[name]["kind"] for name in names])
            known |= {names[now]: earlier[then] for then, now in pairs.items()}
    found: Items = {}
    for name, link in new.items():
        found[known.get(name) or unused(name, old, found)] = link
    return found
