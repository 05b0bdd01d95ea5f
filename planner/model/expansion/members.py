"""The names of activities, resources and variables, and the position of each member in the problem."""

from functools import partial
from typing import get_args

from planner.model import expressions as ex
from planner.model import project
from planner.model.errors import BadValue, suggestion
from planner.model.expansion.families import Family, FamilySymbol, Keys, Once
from planner.model.expansion.reader import Field
from planner.model.expansion.sets import set_named
from planner.model.formulas import values
from planner.model.formulas.context import Bound, Code, Compiler, Reported
from planner.model.formulas.sets import ElementSet
from planner.model.formulas.syntax import Reference, is_identifier
from planner.model.formulas.values import Member, Value
from planner.model.time.timeline import Timeline

SUFFIXES: dict[str, ex.Part] = {part: part for part in get_args(ex.Part)}


class MemberSymbol(FamilySymbol):
    def __init__(self, kind: str, name: str, family: Family) -> None:
        super().__init__(kind, name, family)
        self.positions: dict[Keys, int] | None = None

    def number(self, start: int) -> int:
        """Gives its members the positions from `start`, and returns the next free one."""
        members = self.family.members()
        self.positions = {keys: position for position, keys in enumerate(members, start)}
        return start + len(members)

    def compile(self, compiler: Compiler, reference: Reference) -> Code:
        arguments = self.compile_arguments(compiler, reference)
        part = None if reference.suffix is None else SUFFIXES.get(reference.suffix.casefold())
        if reference.suffix is not None and part is None:
            hint = suggestion(reference.suffix, map(str.title, SUFFIXES))
            raise BadValue(f"Unknown suffix '.{reference.suffix}'.{hint}")

        def run(bound: Bound) -> Value:
            if self.positions is None:
                raise BadValue(f"This must be known before solving: it cannot depend on '{self.name}'.")
            if self.family.failed:
                raise Reported
            given = arguments(bound)
            found = self.plain_keys(given)
            if found is None or found not in self.positions:
                found = self.keys_of(given)
            position = None if found is None else self.positions.get(found)
            return self._value(found, position, part)

        return run

    def _value(self, keys: Keys | None, position: int | None, part: ex.Part | None) -> Value:
        if part is None:
            return Member(self.kind, position)
        return 0 if position is None else ex.Suffix(position, part)


class VariableSymbol(MemberSymbol):
    """Its `range`, if that is text, names a set or is a formula that gives one for each member."""

    def __init__(self, family: Family, declared: project.Variable) -> None:
        super().__init__("variable", declared.name, family)
        reader, where = family.reader, f"{family.where}/range"
        self._named: Once[ElementSet] | None = None
        self._formula: Once[Field[ElementSet]] | None = None
        self._ranges: dict[Keys, ElementSet | None] = {}
        self._under_way: set[Keys] = set()
        if isinstance(declared.range, str) and is_identifier(declared.range):
            self._named = Once(reader, where, partial(set_named, reader, declared.range))
        elif isinstance(text := declared.range, str):
            self._formula = Once(reader, where, lambda: reader.field(family.compiler, where, text, _as_range))

    def home(self) -> ElementSet | None:
        return None if self._named is None else self._named()

    def validate(self) -> None:
        """Raises Reported if its range is wrong, even if it has no members."""
        self.home()
        if self._formula is not None:
            self._formula()

    def range_of(self, keys: Keys) -> ElementSet | None:
        """The set that a member's value comes from. None if it has a minimum and a maximum instead."""
        if self._formula is None:
            return self.home()
        if keys in self._under_way:
            raise BadValue(f"The range of '{self.name}' is defined in terms of itself.")
        if keys not in self._ranges:
            self._under_way.add(keys)
            try:
                self._ranges[keys] = self._formula()(self.family.binding().bind({}, keys))
            finally:
                self._under_way.remove(keys)
        if self._ranges[keys] is None:
            raise Reported
        return self._ranges[keys]

    def _value(self, keys: Keys | None, position: int | None, part: ex.Part | None) -> Value:
        if keys is not None and position is not None:
            code: ex.Expression = ex.VariableValue(position)
            home = self.range_of(keys)
        else:
            # A member that is left out is 0, or the empty element, after the kind of the others.
            code, others = 0, self.family.members()
            home = self.range_of(others[0]) if others else self.home()
        return code if home is None else values.decided(code, home)


def _as_range(value: Value, _: Timeline) -> ElementSet:
    if not (elements := values.as_set(value)):
        raise BadValue("It is empty, so the variable can have no value.")
    return elements
