"""Tells what has changed in a source since it was last read, and lists what an update does.

A field is taken from the source only if it differs from what the source said last time. So an edit that was made by
hand stays until the source has news of that very field.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import msgspec

from planner.model.schedules.comparison import counted

Action = Literal["added", "changed", "finished", "removed"]
ACTIONS: tuple[Action, ...] = ("added", "changed", "finished", "removed")


@dataclass(frozen=True)
class Change:
    """`noun` says what `subject` is, such as an order."""

    action: Action
    noun: str
    subject: str
    details: str = ""

    def __str__(self) -> str:
        return f"{self.action.capitalize()} {self.noun} {self.subject}" + f": {self.details}" * bool(self.details)


def summary(changes: Iterable[Change]) -> str:
    """Such as "2 orders added, 1 order removed"."""
    counts = Counter((change.action, change.noun) for change in changes)
    ranked = sorted(counts.items(), key=lambda item: ACTIONS.index(item[0][0]))
    return ", ".join(f"{counted(count, noun)} {action}" for (action, noun), count in ranked) or "Nothing has changed"


def from_to(title: str, old: object, new: object) -> str:
    def shown(value: object) -> str:
        if isinstance(value, tuple | list):
            return (
                ", ".join(" ".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in value)
                or "none"
            )
        return "none" if value in (None, "") else str(value)

    return f"{title.replace('_', ' ')} from {shown(old)} to {shown(new)}"


class Tracker:
    """`seen` starts as the plan's `Source.seen`, and ends as its next."""

    def __init__(self, seen: Mapping[str, str]) -> None:
        self.seen = dict(seen)
        self.changes: list[Change] = []

    def news(self, key: str, fields: Mapping[str, Any]) -> dict[str, Any]:
        """Those of a row's fields that are not as they were last read. An empty one has no checksum."""
        old = dict(part.partition("=")[::2] for part in self.seen.get(key, "").split())
        new = {
            name: f"{zlib.crc32(msgspec.json.encode(value)):08x}" if value else None for name, value in fields.items()
        }
        self.seen[key] = " ".join(f"{name}={checksum}" for name, checksum in sorted((old | new).items()) if checksum)
        return {name: fields[name] for name, checksum in new.items() if checksum != old.get(name)}

    def is_gone(self, key: str) -> bool:
        """For a row that the source does not have: whether it once did. If not, the row was made by hand."""
        return self.seen.pop(key, None) is not None

    def tell(self, action: Action, noun: str, subject: str, details: Iterable[str] = ()) -> None:
        self.changes.append(Change(action, noun, subject, "; ".join(details)))
