"""Declarations with a `for`: which members they have, and how a reference finds one."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Generic, TypeVar, cast

from planner.model import project
from planner.model.control import paced
from planner.model.errors import BadValue
from planner.model.expansion.reader import Reader
from planner.model.formulas import lags, values
from planner.model.formulas.bindings import Binding, binding_indices, compile_binding
from planner.model.formulas.context import Bound, Compiler, Index, Reported, Symbol
from planner.model.formulas.sets import Element, ElementSet, Key, NumberSet
from planner.model.formulas.syntax import Literal, Reference, Tree, parse, quote
from planner.model.formulas.values import Value

T = TypeVar("T")
Keys = tuple[Key, ...]


class Once(Generic[T]):
    """Works something out when it is first needed. A failure, or a loop of definitions, is reported once."""

    def __init__(self, reader: Reader, where: str, work: Callable[[], T], formula: object = None) -> None:
        self._reader, self._where, self._work, self._formula = reader, where, work, formula
        self._result: list[T] = []
        self._started = False
        self.failed = False

    def __call__(self) -> T:
        if self._result:
            return self._result[0]
        if self._started and not self.failed:
            self._reader.error(self._where, "It is defined in terms of itself.")
        elif not self.failed:
            self._started = True
            try:
                with self._reader.at(self._where, self._formula):
                    self._result.append(self._work())
                    return self._result[0]
            finally:
                self._started = False
        self.failed = True
        raise Reported

    def or_else(self, fallback: T) -> T:
        try:
            return self()
        except Reported:
            return fallback


class Family:
    """The members of one declaration. Without a `for` it has one, whose keys are ()."""

    def __init__(self, reader: Reader, declaration: project.Family, where: str) -> None:
        self.reader = reader
        self.where = where
        self._text = text = declaration.for_ or None
        self.indices: list[Index] = []
        self.broken = False
        if text is not None:
            self.broken = True
            with reader.at(f"{where}/for", text):
                self.indices = binding_indices(reader, parse(text))
                self.broken = False
        self.compiler = reader.top.binding(self.indices) if self.indices else reader.top

    @cached_property
    def binding(self) -> Once[Binding]:
        def build() -> Binding:
            if self.broken:
                raise Reported
            if self._text is None:
                return Binding(self.reader, ())
            return compile_binding(self.reader.top, parse(self._text))[0]

        return Once(self.reader, f"{self.where}/for", build, self._text)

    @cached_property
    def _members(self) -> Once[list[Keys]]:
        def list_members() -> list[Keys]:
            binding = self.binding()
            if binding.condition is None:
                self.reader.expect_items(binding.size())
            found = []
            for keys, _ in binding.each({}):
                self.reader.count_items(1)
                found.append(keys)
            return found

        return Once(self.reader, f"{self.where}/for", list_members, self._text)

    def members(self) -> list[Keys]:
        return [()] if self._text is None else self._members.or_else([])

    @property
    def failed(self) -> bool:
        return self._text is not None and self._members.failed

    def each(self) -> Iterator[tuple[Keys, Bound]]:
        for keys in self.members():
            self.reader.step()
            yield keys, self.binding().bind({}, keys) if keys else {}

    def names(self, name: str, text: str, keys: Keys) -> tuple[str, str, str]:
        """A member's name, reference and label."""
        if not keys:
            return name, name, text or name
        plain, quoted = [], []
        for index, key in zip(self.indices, keys, strict=True):
            written = index.elements().written(key)
            plain.append(str(written))
            quoted.append(quote(written) if isinstance(written, str) else plain[-1])
        return f"{name}({','.join(plain)})", f"{name}({', '.join(quoted)})", f"{text or name} ({', '.join(plain)})"


class FamilySymbol(Symbol):
    """A name that takes the indices of its `for`."""

    def __init__(self, kind: str, name: str, family: Family) -> None:
        self.kind = kind
        self.name = name
        self.family = family

    @property
    def arity(self) -> int:
        if self.family.broken:
            raise Reported
        return len(self.family.indices)

    def compile_keys(self, compiler: Compiler, reference: Reference) -> Callable[[Bound], Keys | None]:
        """The keys that the arguments give; None if one lies past the end of its set."""
        arguments = self.compile_arguments(compiler, reference)
        return lambda bound: self.keys_of(arguments(bound))

    @cached_property
    def _is_finite(self) -> bool:
        sets = (index.elements() for index in self.family.indices)
        return not any(isinstance(each, NumberSet) and each.members.endless for each in sets)

    def plain_keys(self, arguments: list[Value]) -> Keys | None:
        """The arguments as they are, for a first try in a table whose keys are known to be elements of their sets.

        None if one must be converted, or may be a slot that counts towards the horizon.
        """
        keys = []
        for value in arguments:
            key = value.key if type(value) is Element else value
            if type(key) is not int and type(key) is not str:
                return None
            keys.append(key)
        return tuple(keys) if self._is_finite else None

    def keys_of(self, arguments: list[Value]) -> Keys | None:
        """None if an argument is no element of its set."""
        reader = self.family.reader
        keys = [key_in(index.elements(), v, reader) for index, v in zip(self.family.indices, arguments, strict=True)]
        return None if None in keys else cast(Keys, tuple(keys))

    def compile_arguments(self, compiler: Compiler, reference: Reference) -> Callable[[Bound], list[Value]]:
        codes = [compiler.value(argument) for argument in reference.arguments]
        for index, argument in zip(self.family.indices, reference.arguments, strict=True):
            try:
                _check_argument(compiler, index, argument)
            except BadValue as error:
                error.offset = argument.offset
                raise
        match codes:  # Nearly all references, and a comprehension takes longer than what it does here.
            case [only]:
                return lambda bound: [only(bound)]
            case [first, second]:
                return lambda bound: [first(bound), second(bound)]
        return lambda bound: [code(bound) for code in codes]


def key_in(elements: ElementSet, value: Value, reader: Reader) -> Key | None:
    """The element that a value names, or None if the set lacks it. A slot counts towards the horizon."""
    key: Key | None = value.key if isinstance(value, Element) else None
    if key is None or isinstance(elements, NumberSet):
        key = elements.key_for(values.as_element(value))
    if isinstance(elements, NumberSet) and elements.members.endless and isinstance(key, int):
        reader.latest_slot = max(reader.latest_slot, key)
    return key if elements.has(key) else None


def _check_argument(compiler: Compiler, index: Index, argument: Tree) -> None:
    """A label that is typed out must exist, and an index must have something in common with its place."""
    if isinstance(argument, Literal):
        index.elements().root.member(argument.value)
    elif isinstance(argument, Reference):
        given = compiler.context.symbols.get(argument.name.casefold())
        if isinstance(given, Index) and (own := given.elements()) is not (wanted := index.elements()):
            if isinstance(own, NumberSet) and isinstance(wanted, NumberSet):
                return
            if (
                own
                and wanted
                and own.root is not wanted.root
                and not any(wanted.has(wanted.key_for(key)) for key in paced(own))
            ):
                raise BadValue(f"'{given.name}' runs over {own.name}, but an element of {wanted.name} belongs here.")
    elif advice := lags.missed_step(compiler.context, argument, index.elements):
        compiler.context.remarks.append(advice)
