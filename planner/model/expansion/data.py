"""Parameters."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

from planner.model import expressions as ex
from planner.model import project
from planner.model.control import paced
from planner.model.errors import BadValue
from planner.model.expansion.families import Family, FamilySymbol, Keys, Once, key_in
from planner.model.expansion.reader import Field, Reader
from planner.model.expansion.sets import set_named
from planner.model.formulas import values
from planner.model.formulas.context import Bound, Code, Compiler, Reported
from planner.model.formulas.sets import EMPTY, Element, ElementSet, Key, LabelSet, NumberSet
from planner.model.formulas.syntax import Reference
from planner.model.formulas.values import Choice, Value
from planner.model.numbers import Number, exact
from planner.model.time.timeline import Timeline

Datum = Number | Element
_DEEPEST_RECURSION = 4
_DECIDED = (ex.Node, Choice)


class _Postponed(Exception):
    """A value is needed too deep in a recursion: work it out first, and try again."""

    def __init__(self, parameter: "ParameterSymbol", keys: Keys) -> None:
        self.wanted = parameter, keys


class ParameterSymbol(FamilySymbol):
    def __init__(self, reader: Reader, declared: project.Parameter, where: str, recursion: list[object]) -> None:
        """`recursion` is shared by all parameters: the values that are being worked out."""
        super().__init__("parameter", declared.name, Family(reader, declared, where))
        self._reader = reader
        self._declared = declared
        self._where = where
        self._recursion = recursion
        self._range = Once(
            reader, f"{where}/range", lambda: set_named(reader, declared.range) if declared.range else None
        )
        self._default = Once(reader, f"{where}/default", self._read_default)
        self._table = Once(reader, f"{where}/data", self._read_table)
        self._definition: Once[Field[Datum]] = Once(reader, f"{where}/definition", self._compile_definition)
        self._defined: dict[Keys, Datum | None] = {}
        self._known: Mapping[Keys, Datum | None] = self._defined
        """Values that need no further work."""
        self._look_up_rows: dict[tuple[Key | None, ...], values.Rows] = {}
        self._position_rows: dict[ElementSet, values.Rows] = {}

    def home(self) -> ElementSet | None:
        return self._range()

    def validate(self) -> None:
        """Finds its mistakes even if nothing uses it."""
        if self._declared.data and self._declared.definition is not None:
            self._reader.error(self._where, "Give it data or a definition, not both.")
        with self._reader.at(self._where):
            self.family.binding()
            table = self._table()
            if self._declared.definition is None and self.family.binding().condition is None:
                self._known = table
            self._definition()
            if not self.arity:
                self.at(())

    def nonzero_keys(self) -> Iterable[Keys] | None:
        return self._table() if self._declared.definition is None and self._default() in (0, EMPTY) else None

    def compile(self, compiler: Compiler, reference: Reference) -> Code:
        arguments = self.compile_arguments(compiler, reference)

        def run(bound: Bound) -> Value:
            given = arguments(bound)
            if (keys := self.plain_keys(given)) is not None and (found := self._known.get(keys)) is not None:
                return found
            for argument in given:
                if isinstance(argument, _DECIDED):
                    return self._look_up(given)
            keys = self.keys_of(given)
            return self._default() if keys is None else self.at(keys)

        return run

    def at(self, keys: Keys) -> Datum:
        if self._declared.definition is None:
            found = self._table().get(keys)
            return self._default() if found is None or not self._covers(keys) else found
        if keys not in self._defined:
            self._define(keys)
        if (value := self._defined[keys]) is None:
            raise Reported
        return value

    def _covers(self, keys: Keys) -> bool:
        binding = self.family.binding()
        if binding.condition is None:
            return True
        return values.as_known_condition(binding.condition(binding.bind({}, keys)), self._reader.timeline)

    def _define(self, keys: Keys) -> None:
        """A running total over thousands of elements must not overflow Python's stack."""
        if (self, keys) in self._recursion:
            raise BadValue(f"'{self.name}' is defined in terms of itself.")
        if len(self._recursion) >= _DEEPEST_RECURSION:
            raise _Postponed(self, keys)
        if self._recursion:
            self._evaluate(keys)
            return
        waiting = {(self, keys): None}
        while waiting:
            parameter, wanted = next(reversed(waiting))
            try:
                parameter._evaluate(wanted)
                waiting.popitem()
            except _Postponed as postponed:
                if postponed.wanted in waiting:
                    raise BadValue(f"'{parameter.name}' is defined in terms of itself.") from None
                waiting[postponed.wanted] = None

    def _evaluate(self, keys: Keys) -> None:
        self._reader.step()
        self._recursion.append((self, keys))
        try:
            bound = self.family.binding().bind({}, keys)
            self._defined[keys] = self._definition()(bound) if self._covers(keys) else self._default()
        finally:
            self._recursion.pop()

    def _look_up(self, given: list[Value]) -> Value:
        """A table over the arguments that the solver decides. References that fix the others alike share its rows."""
        reader, sets = self._reader, [index.elements() for index in self.family.indices]
        known: list[Key | None] = []
        decided: list[tuple[ElementSet, ex.Expression]] = []
        for elements, argument in zip(sets, given, strict=True):
            if isinstance(argument, _DECIDED):
                reader.expect_items(len(reader.looks_at(elements)))
                decided.append((elements, values.as_code(argument, elements)))
                known.append(None)
            elif (key := key_in(elements, argument, reader)) is None:
                return self._default()
            else:
                known.append(key)
        reader.spend(math.prod(len(elements) for elements, _ in decided))
        default, fixed = self._code(self._default()), tuple(known)
        if fixed not in self._look_up_rows:
            self._look_up_rows[fixed] = values.table_rows(self._rows(sets, fixed), default)
        found = values.look_up_rows(self._look_up_key(decided), self._look_up_rows[fixed], default)
        return found if (home := self.home()) is None else values.decided(found, home)

    def _look_up_key(self, decided: list[tuple[ElementSet, ex.Expression]]) -> ex.Expression:
        """One decision is its own key. Of several, the positions are the digits of one number."""
        if len(decided) == 1:
            return decided[0][1]
        key: ex.Expression = 0
        for elements, position in decided:
            if isinstance(elements, NumberSet):
                if elements not in self._position_rows:
                    rows = ((elements.code(each), at) for at, each in enumerate(elements, 1))
                    self._position_rows[elements] = values.table_rows(rows, 0)
                position = values.look_up_rows(position, self._position_rows[elements], 0)
            key = ex.weighted_sum([(len(elements) + 1, key), (1, position)])
        return key

    def _rows(self, sets: list[ElementSet], fixed: tuple[Key | None, ...]) -> Iterator[tuple[int, Number]]:
        """The value for each key that `_look_up_key` can give."""
        decided = [at for at, key in enumerate(fixed) if key is None]
        choices = [paced(elements) if key is None else [key] for elements, key in zip(sets, fixed, strict=True)]
        for keys in product(*choices):
            if len(decided) == 1:
                code = sets[decided[0]].code(keys[decided[0]])
            else:
                code = 0
                for at in decided:
                    code = code * (len(sets[at]) + 1) + sets[at].position(keys[at])
            yield code, self._code(self.at(keys))

    def _code(self, datum: Datum) -> Number:
        return datum.home.position(datum.key) if isinstance(datum, Element) else datum

    def _convert(self, value: Value, timeline: Timeline) -> Datum:
        if (home := self.home()) is None:
            if isinstance(value, str) and not timeline.looks_like_slot(value):
                raise BadValue(f"'{value}' is a label. Give the parameter a range: the set that it comes from.")
            return values.as_number(value, timeline)
        if isinstance(value, Element) and value.key is None:
            return EMPTY
        return home.value(self._member(home, values.as_element(value)))

    def _member(self, elements: ElementSet, value: Value) -> int | str:
        key = key_in(elements, value, self._reader)
        return elements.member(values.as_element(value)) if key is None else key

    def _read(self, where: str, raw: project.Value) -> Datum | None:
        """In a table of elements a bare label stands for itself; anything else is a formula."""
        home, timeline = self.home(), self._reader.timeline
        if isinstance(raw, str) and (timeline.looks_like_slot(raw) or _is_bare_label(home, raw)):
            with self._reader.at(where):
                return self._convert(raw, timeline)
            return None
        return self._reader.field(self._reader.top, where, raw, self._convert)({})

    def _read_default(self) -> Datum:
        if self._declared.default is None:
            return EMPTY if isinstance(self.home(), LabelSet) else 0
        if (default := self._read(f"{self._where}/default", self._declared.default)) is None:
            raise Reported
        return default

    def _read_table(self) -> dict[Keys, Datum]:
        sets = [index.elements() for index in self.family.indices]
        self._default()
        table: dict[Keys, Datum] = {}
        complete = True
        # A large table has few distinct cells, so each is read once.
        members: list[dict[project.Value, Key]] = [{} for _ in sets]
        numbers: dict[project.Value, Datum] = {}
        for number, row in enumerate(self._declared.data):
            self._reader.step()
            known: Any = tuple(map(dict.get, members, row))
            if len(row) == len(sets) + 1 and row[-1] in numbers and None not in known and known not in table:
                table[known] = numbers[row[-1]]
                continue
            where = f"{self._where}/data/{number}"
            try:
                if len(row) != self.arity + 1:
                    raise BadValue(f"A row has {len(sets) + 1} cells, an element for each index and then the value.")
                cells = (cell if isinstance(cell, str) else exact(cell) for cell in row)
                keys = tuple(self._member(elements, cell) for elements, cell in zip(sets, cells, strict=False))
                if keys in table:
                    raise BadValue("An earlier row has the same elements.")
                if (value := self._read(where, row[-1])) is None:
                    raise Reported
                table[keys] = value
                for column, cell, key in zip(members, row, keys, strict=False):
                    column[cell] = key
                if not isinstance(row[-1], str):
                    numbers[row[-1]] = value
            except BadValue as error:
                self._reader.report(where, error)
                complete = False
        if not complete:
            raise Reported
        return table

    def _compile_definition(self) -> Field[Datum]:
        where, raw = f"{self._where}/definition", self._declared.definition
        if isinstance(raw, str) and self._reader.timeline.looks_like_slot(raw):
            return lambda _: self._read(where, raw)
        return self._reader.field(self.family.compiler, where, raw, self._convert)


def _is_bare_label(home: ElementSet | None, text: str) -> bool:
    return isinstance(home, LabelSet) and (home.has(text) or not any(mark in text for mark in "'\"("))
