"""Ordered sets and their elements."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from planner.model.control import paced
from planner.model.errors import BadValue, suggestion
from planner.model.time.slots import SlotSet
from planner.model.time.timeline import Timeline

Key = int | str
"""An element as tables know it: its label, its integer or its slot number."""


@dataclass(frozen=True, slots=True)
class Element:
    """A label, with the set in which it has an order. `key` is None for the empty element."""

    key: str | None
    home: "LabelSet"


class ElementSet(ABC):
    name: str
    root: "ElementSet"
    """The declared set that this is a part of. Labels compare by their order in it."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __iter__(self) -> Iterator[Key]: ...

    @abstractmethod
    def position(self, key: Key | None) -> int:
        """From 1; 0 for what is not in the set."""

    @abstractmethod
    def at(self, position: int) -> Key | None: ...

    @abstractmethod
    def key_for(self, value: Element | Key | Fraction) -> Key | None:
        """The value in this set's terms, whether it is a member or not."""

    @abstractmethod
    def value(self, key: Key | None) -> Element | int:
        """The element as formulas see it."""

    @abstractmethod
    def code(self, key: Key) -> int:
        """The element as the solver sees it."""

    @abstractmethod
    def of(self, keys: Iterable[Key]) -> "ElementSet":
        """A set of the same kind of element."""

    def has(self, key: Key | None) -> bool:
        return self.position(key) > 0

    def around(self, key: Key | None, steps: int) -> Key | None:
        """The element so many places later, with the first following the last."""
        position = self.position(key)
        return self.at((position - 1 + steps) % len(self) + 1) if position else None

    def written(self, key: Key) -> Key:
        return key

    def key_of(self, code: int) -> Key:
        return code

    def member(self, value: Element | Key | Fraction) -> Key:
        """The value's key. It must be in the set."""
        key = self.key_for(value)
        if key is None or not self.has(key):
            shown = value.key if isinstance(value, Element) else value
            hint = suggestion(str(shown), map(str, self)) if isinstance(self, LabelSet) else ""
            raise BadValue(f"'{'' if shown is None else shown}' is not an element of {self.name}.{hint}")
        return key


class LabelSet(ElementSet):
    """`typed_out` marks labels that were written in a formula, and that no declared set has vouched for."""

    def __init__(self, name: str, labels: Iterable[str], typed_out: bool = False) -> None:
        self.name = name
        self.labels = tuple(dict.fromkeys(paced(labels)))
        self.typed_out = typed_out
        self.root: LabelSet = self
        self._positions: dict[Key | None, int] = {label: at for at, label in enumerate(paced(self.labels), 1)}

    def __len__(self) -> int:
        return len(self.labels)

    def __iter__(self) -> Iterator[Key]:
        return iter(self.labels)

    def position(self, key: Key | None) -> int:
        return self._positions.get(key, 0)

    def at(self, position: int) -> Key | None:
        return self.labels[position - 1] if 1 <= position <= len(self.labels) else None

    def key_for(self, value: Element | Key | Fraction) -> Key | None:
        return value.key if isinstance(value, Element) else str(value)

    def value(self, key: Key | None) -> Element:
        return Element(None if key is None else str(key), self)

    def code(self, key: Key) -> int:
        return self.position(key)

    def key_of(self, code: int) -> Key:
        return self.labels[code - 1]

    def of(self, keys: Iterable[Key]) -> "LabelSet":
        part = LabelSet(self.name, map(str, keys))
        if not self.typed_out and all(map(self.root.has, paced(part.labels))):
            part.root = self.root
        return part


EMPTY = Element(None, LabelSet("the empty set", ()))


class NumberSet(ElementSet):
    """Integers, or slots if there is a `timeline`. They ascend unless an `order` is given."""

    def __init__(
        self, name: str, members: SlotSet, timeline: Timeline | None = None, order: Iterable[int] = ()
    ) -> None:
        self.name = name
        self.root = self
        self.members = members
        self.timeline = timeline
        self._order = tuple(dict.fromkeys(paced(order)))
        self._positions: dict[Key | None, int] = {number: at for at, number in enumerate(paced(self._order), 1)}

    def __len__(self) -> int:
        return len(self.members)

    def __iter__(self) -> Iterator[Key]:
        return iter(self._order or self.members)

    def has(self, key: Key | None) -> bool:
        if not isinstance(key, int):
            return False
        # Data may name a slot past the guessed horizon, which then grows to hold it.
        beyond = self.members.endless and self.timeline is not None and key > self.timeline.last
        return beyond or key in self.members

    def position(self, key: Key | None) -> int:
        if self._order:
            return self._positions.get(key, 0)
        return self.members.count_before(key) + 1 if isinstance(key, int) and key in self.members else 0

    def at(self, position: int) -> Key | None:
        if self._order:
            return self._order[position - 1] if 1 <= position <= len(self._order) else None
        return self.members.nth(position - 1)

    def key_for(self, value: Element | Key | Fraction) -> Key | None:
        raw = value.key if isinstance(value, Element) else value
        if not isinstance(raw, str):
            return raw if isinstance(raw, int) else None
        if self.timeline is not None:
            return self.timeline.read(raw)
        return int(raw) if raw.removeprefix("-").isdecimal() and len(raw) < 19 else None

    def value(self, key: Key | None) -> Element | int:
        return EMPTY if key is None else int(key)

    def code(self, key: Key) -> int:
        return int(key)

    def written(self, key: Key) -> Key:
        return key if self.timeline is None else self.timeline.write(int(key))

    def of(self, keys: Iterable[Key]) -> "NumberSet":
        numbers = [int(key) for key in paced(keys)]
        return NumberSet(self.name, SlotSet.of(numbers), self.timeline, numbers)

    @cached_property
    def ascending(self) -> bool:
        return all(a < b for a, b in paced(pairwise(self._order)))


def combine(left: ElementSet, operator: str, right: ElementSet) -> ElementSet:
    """Intersection (*), union (+) or difference (-), in the order of `left`."""
    if isinstance(left, LabelSet) and isinstance(right, NumberSet) and (left.typed_out or not left):
        left = as_numbers(left, right)
    if isinstance(left, NumberSet):
        right = as_numbers(right, left)
        if left.ascending:
            a, b = left.members, right.members
            members = a & b if operator == "*" else a | b if operator == "+" else a - b
            return NumberSet(left.name, members, left.timeline or right.timeline)
    others = [key for key in map(left.key_for, paced(right)) if key is not None]
    if operator == "+":
        return left.of([*left, *others])
    wanted = set(others)
    return left.of(key for key in paced(left) if (key in wanted) == (operator == "*"))


def as_numbers(labels: ElementSet, like: NumberSet) -> NumberSet:
    """Reads labels as the integers or slots that `like` is made of. A bare date covers its day."""
    if isinstance(labels, NumberSet):
        return labels
    if like.timeline is not None:
        days = map(like.timeline.read_range, labels)
        return NumberSet(labels.name, SlotSet((first, last + 1) for first, last in days), like.timeline)
    keys = [like.key_for(label) for label in paced(labels)]
    if None in keys:
        raise BadValue(f"'{labels.at(keys.index(None) + 1)}' is a label, but {like.name} holds integers.")
    return like.of(key for key in keys if key is not None)
