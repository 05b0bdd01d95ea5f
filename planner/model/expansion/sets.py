"""Declared sets, and the families of them that a `for` makes."""

from collections.abc import Callable

from planner.model import project
from planner.model.control import paced
from planner.model.errors import BadValue, suggestion
from planner.model.expansion.families import Family, FamilySymbol, Keys, Once
from planner.model.expansion.reader import Field, Reader
from planner.model.formulas import values
from planner.model.formulas.context import Bound, Code, Compiler, Reported, Symbol
from planner.model.formulas.sets import EMPTY, ElementSet, LabelSet, NumberSet, as_numbers
from planner.model.formulas.syntax import Reference, parse
from planner.model.formulas.values import Value
from planner.model.numbers import exact
from planner.model.time.slots import SlotSet
from planner.model.time.timeline import Timeline


class SetSymbol(Symbol):
    def __init__(self, kind: str, name: str, elements: Callable[[], ElementSet]) -> None:
        self.kind = kind
        self.name = name
        self.elements = elements

    def compile(self, compiler: Compiler, reference: Reference) -> Code:
        return lambda _: self.elements()


class IndexedSetSymbol(FamilySymbol):
    """A set for each member of its `for`. One that the `for` leaves out is empty."""

    def __init__(self, reader: Reader, declared: project.Set, where: str) -> None:
        super().__init__("set", declared.name, Family(reader, declared, where))
        self._reader = reader
        self._declared = declared
        self._fields = Once(reader, where, self._compile_fields)
        self._members = Once(reader, where, lambda: set(self.family.members()))
        self._sets: dict[Keys, ElementSet | None] = {}
        self._under_way: set[Keys] = set()

    def validate(self) -> None:
        """Finds its mistakes even if nothing uses it."""
        with self._reader.at(self.family.where):
            self._fields()
            for keys in self.family.members():
                self.at(keys)

    def compile(self, compiler: Compiler, reference: Reference) -> Code:
        keys = self.compile_keys(compiler, reference)
        return lambda bound: self.at(keys(bound))

    def at(self, keys: Keys | None) -> ElementSet:
        """The set of one member."""
        members = self._members()
        if self.family.failed:
            raise Reported
        if keys is None or keys not in members:
            return EMPTY.home
        if keys in self._under_way:
            raise BadValue(f"'{self.name}' is defined in terms of itself.")
        if keys not in self._sets:
            self._under_way.add(keys)
            try:
                self._sets[keys] = self._build(keys)
            finally:
                self._under_way.remove(keys)
        if (elements := self._sets[keys]) is None:
            raise Reported
        return elements

    def _compile_fields(self) -> tuple[Field[ElementSet], Field[ElementSet]]:
        declared, reader, family = self._declared, self._reader, self.family
        if family.broken:
            raise Reported
        _reject_both(declared)
        parent = reader.field(family.compiler, f"{family.where}/subset_of", declared.subset_of, as_set)
        if declared.definition is None:
            listed = _listed(declared.name, declared.elements or ())
            return parent, lambda _: listed
        return parent, reader.field(family.compiler, f"{family.where}/definition", declared.definition, as_set)

    def _build(self, keys: Keys) -> ElementSet | None:
        self._reader.step()
        bound: Bound = self.family.binding().bind({}, keys)
        parent, elements = (field(bound) for field in self._fields())
        if elements is None:
            return None
        name = self.family.names(self.name, "", keys)[0]
        try:
            return _named(name, elements, parent, self._reader)
        except BadValue as error:
            self._reader.report(self.family.where, error, bound=bound)
            return None


def as_set(value: Value, _: Timeline) -> ElementSet:
    return values.as_set(value)


def set_named(reader: Reader, name: str) -> ElementSet:
    """The elements of a declared set. The error for an unknown name suggests a near one."""
    symbol = reader.symbols.get(name.casefold())
    if isinstance(symbol, IndexedSetSymbol):
        raise BadValue(f"'{symbol.name}' is a family of sets, and a single set is needed here.")
    if not isinstance(symbol, SetSymbol):
        known = (other.name for other in reader.symbols.values() if isinstance(other, SetSymbol))
        raise BadValue(f"There is no set '{name}'.{suggestion(name, known)}")
    return symbol.elements()


def declare_set(reader: Reader, declared: project.Set, where: str) -> SetSymbol:
    """The symbol of a set, whose elements are worked out when they are first needed."""

    def build() -> ElementSet:
        parent = None if declared.subset_of is None else set_named(reader, declared.subset_of)
        _reject_both(declared)
        if declared.definition is None:
            elements = _listed(declared.name, declared.elements or ())
        else:
            elements = values.as_set(reader.top.value(parse(declared.definition))({}))
        return _named(declared.name, elements, parent, reader)

    return SetSymbol("set", declared.name, Once(reader, where, build, declared.definition))


def _reject_both(declared: project.Set) -> None:
    if declared.elements and declared.definition is not None:
        raise BadValue("Give it elements or a definition, not both.")


def _listed(name: str, listed: tuple[str | int, ...]) -> ElementSet:
    seen: set[str] = set()
    for label in map(str, paced(listed)):
        if label in seen:
            raise BadValue(f"'{label}' is listed twice.")
        seen.add(label)
    if listed and all(isinstance(element, int) for element in listed):
        numbers = [int(exact(int(element))) for element in paced(listed)]
        return NumberSet(name, SlotSet.of(numbers), order=numbers)
    return LabelSet(name, map(str, listed))


def _named(name: str, elements: ElementSet, parent: ElementSet | None, reader: Reader) -> ElementSet:
    """The elements as a declared set, in the terms of the set that it is a subset of."""
    if isinstance(parent, NumberSet):
        elements = as_numbers(elements, parent)
        outside = elements.members - parent.members
        if outside and not (parent.has(outside.first) and parent.has(outside.last)):
            raise BadValue(f"'{parent.written(outside.first)}' is not an element of {parent.name}.")
        if outside:
            reader.latest_slot = max(reader.latest_slot, outside.last)
    elif parent is not None:
        reader.expect_items(len(elements))
        elements = parent.of([parent.member(key) for key in paced(elements)])
    if isinstance(elements, NumberSet):
        timeline = parent.timeline if isinstance(parent, NumberSet) else elements.timeline
        named: ElementSet = NumberSet(
            name, elements.members, timeline, () if elements.ascending else map(int, elements)
        )
        named.root = named if parent is None else parent.root
        return named
    named = elements.of(elements)
    named.name = name
    if parent is None and elements.root is elements and elements.name in (name, "the set"):
        named.root = named
    return named
