"""The names of activities, resources and variables, and the position of each member in the problem."""

from typing import get_args

from planner.model import expressions as ex
from planner.model.errors import BadValue, suggestion
from planner.model.expansion.families import Family, FamilySymbol, Keys, Once
from planner.model.formulas import values
from planner.model.formulas.compiler import Compiler
from planner.model.formulas.context import Bound, Code, Reported
from planner.model.formulas.sets import ElementSet
from planner.model.formulas.syntax import Reference
from planner.model.formulas.values import Member, Value

SUFFIXES: dict[str, ex.Part] = {part: part for part in get_args(ex.Part)}


class MemberSymbol(FamilySymbol):
    def __init__(self, kind: str, name: str, family: Family) -> None:
        super().__init__(kind, name, family)
        self.positions: dict[Keys, int] | None = None
        self.range: Once[ElementSet] | None = None

    def number(self, start: int) -> int:
        """Gives its members the positions from `start`, and returns the next free one."""
        members = self.family.members()
        self.positions = {keys: position for position, keys in enumerate(members, start)}
        return start + len(members)

    def home(self) -> ElementSet | None:
        return None if self.range is None else self.range()

    def compile(self, compiler: Compiler, reference: Reference) -> Code:
        keys = self.compile_keys(compiler, reference)
        part = None if reference.suffix is None else SUFFIXES.get(reference.suffix.casefold())
        if reference.suffix is not None and part is None:
            hint = suggestion(reference.suffix, map(str.title, SUFFIXES))
            raise BadValue(f"Unknown suffix '.{reference.suffix}'.{hint}")

        def run(bound: Bound) -> Value:
            if self.positions is None:
                raise BadValue(f"This must be known before solving: it cannot depend on '{self.name}'.")
            if self.family.failed:
                raise Reported
            found = keys(bound)
            position = None if found is None else self.positions.get(found)
            if self.kind == "variable":
                code = 0 if position is None else ex.VariableValue(position)
                return code if (home := self.home()) is None else values.decided(code, home)
            if part is None:
                return Member(self.kind, position)
            return 0 if position is None else ex.Suffix(position, part)

        return run
