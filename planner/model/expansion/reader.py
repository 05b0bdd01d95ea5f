"""Reads the values of declarations, and collects every problem with its place instead of stopping."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeVar

from planner.model import limits, project
from planner.model.control import Control
from planner.model.errors import BadValue, Finding, LimitExceeded, PlanError
from planner.model.expansion.row_log import RowLog
from planner.model.expressions import Expression, Node
from planner.model.formulas import values
from planner.model.formulas.bindings import Binding
from planner.model.formulas.compiler import TreeCompiler
from planner.model.formulas.context import Bound, Compiler, Context, Index, Reported, ResourceFacts, Scope
from planner.model.formulas.sets import Element
from planner.model.formulas.syntax import is_form, parse, subtrees, tokens
from planner.model.formulas.values import Value
from planner.model.numbers import Number, exact, in_range, plain
from planner.model.operation_names import operation_named
from planner.model.places import describe
from planner.model.problem import Condition, Constraint
from planner.model.time.calendars import Calendars
from planner.model.time.timeline import Timeline

T = TypeVar("T")
Convert = Callable[[Value, Timeline], T]
Field = Callable[[Bound], T | None]
"""Gives None where the value is left out, or is wrong and has been reported."""

_SHOWN_CHARACTERS = 60


class Reader(Context):
    def __init__(self, plan: project.Project, timeline: Timeline, control: Control) -> None:
        super().__init__(timeline, control)
        self.plan = plan
        self.calendars = Calendars(timeline, {})
        self.top = TreeCompiler(Scope(self))
        self.constraints: list[Constraint] = []
        self.facts: list[ResourceFacts] = []
        self.neighbours_asked: dict[int, str] = {}
        """Where a neighbour function first speaks of each activity."""
        self.plain_activities: dict[str, int] = {}
        """Activities outside families, by name as declared: most references need no parsing."""
        self.latest_slot = timeline.first
        """The latest slot that the plan names."""
        self.findings: dict[str, Finding] = {}
        self.row_log = RowLog()
        self.tables: dict[Hashable, dict[Hashable, Any]] = {}
        """What resources share: tables by pairs of groups, by their rows and then by the indices that those name."""
        self.failed = False

    def resource_facts(self, resource: int) -> ResourceFacts:
        if resource >= len(self.facts):
            raise BadValue("A neighbour function cannot be used here.")
        return self.facts[resource]

    def error(self, where: str, text: str) -> None:
        self.failed = True
        if where not in self.findings or self.findings[where].severity == "warning":
            self.findings[where] = Finding(where, f"{describe(self.plan, where)}: {text}")
        if len(self.findings) >= limits.FINDINGS:
            self.give_up(Finding("", f"There are more problems than these {limits.FINDINGS:,}."))

    def warn(self, where: str, text: str) -> None:
        if where not in self.findings and len(self.findings) < limits.FINDINGS // 2:
            self.findings[where] = Finding(where, f"{describe(self.plan, where)}: {text}", "warning")

    def give_up(self, *more: Finding) -> None:
        raise PlanError([*(found for found in self.findings.values() if found.severity == "error"), *more])

    def report(self, where: str, error: BadValue, formula: object = None, bound: Bound | None = None) -> None:
        if isinstance(error, Reported):
            return
        notes = []
        if isinstance(formula, str) and error.offset is not None:
            notes.append(_position(formula, error.offset))
        if bound:
            shown = (f"{name} = {v.key if isinstance(v, Element) else v}" for name, v in bound.items())
            notes.append(f"where {', '.join(shown)}")
        self.error(where, f"{error.text} ({'; '.join(notes)})" if notes else error.text)
        if isinstance(error, LimitExceeded):
            self.give_up()

    @contextmanager
    def at(self, where: str, formula: object = None) -> Iterator[None]:
        """Reports a bad value in the block, and goes on after it."""
        earlier = len(self.remarks)
        try:
            yield
        except BadValue as error:
            self.report(where, error, formula)
        self._pass_on_remarks(where, earlier)

    def _pass_on_remarks(self, where: str, earlier: int) -> None:
        """The `earlier` remarks are about a formula that led to this one."""
        if len(self.remarks) > earlier:
            self.warn(where, self.remarks[earlier])
            del self.remarks[earlier:]

    def field(self, compiler: Compiler, where: str, raw: project.Value | None, convert: Convert[T]) -> Field[T]:
        if raw is None:
            return _nothing
        earlier = len(self.remarks)
        try:
            if not isinstance(raw, str):
                constant = convert(exact(raw), self.timeline)
                return lambda _: constant
            code = compiler.value(parse(raw), as_condition=convert in _CONDITIONS)
        except BadValue as error:
            self.report(where, error, raw)
            return _nothing
        finally:
            self._pass_on_remarks(where, earlier)

        def read(bound: Bound) -> T | None:
            waiting, remarked = len(self.side_conditions), len(self.remarks)
            try:
                return convert(code(bound), self.timeline)
            except BadValue as error:
                self.report(where, error, raw, bound)
                return None
            finally:
                while self.neighbours:
                    self.neighbours_asked.setdefault(self.neighbours.pop(), where)
                if self.remarks:
                    self._pass_on_remarks(where, remarked)
                while len(self.side_conditions) > waiting:
                    self.constraints.append(Condition(self.side_conditions.pop(), where))

        return read

    def slot_field(self, compiler: Compiler, where: str, raw: project.Slot | None, last: bool = False) -> Field[int]:
        """A slot or a formula. With `last`, a bare date means the end of its day."""

        def as_slot(value: Value, timeline: Timeline) -> int:
            slot = timeline.read_range(value if isinstance(value, str) else values.as_integer(value, timeline))[last]
            self.latest_slot = max(self.latest_slot, slot)
            return slot

        if isinstance(raw, str) and self.timeline.looks_like_slot(raw):
            with self.at(where):
                slot = as_slot(raw, self.timeline)
                return lambda _: slot
            return _nothing
        return self.field(compiler, where, raw, as_slot)

    def slot(self, where: str, raw: project.Slot | None, last: bool = False) -> int | None:
        return self.slot_field(self.top, where, raw, last)({})

    def activity_field(self, compiler: Compiler, where: str, raw: str) -> Field[int]:
        if (index := self.plain_activities.get(raw)) is not None:
            return lambda _: index
        if operation_named(raw):
            self.warn(where, f"It has no effect, as no order has the operation {raw}.")
            return _nothing
        return self.field(compiler, where, raw, as_activity)


class Row:
    """A row of a resource, or an entry of `members`. Indices that `for` has not bound run over their sets."""

    def __init__(
        self,
        reader: Reader,
        compiler: Compiler,
        where: str,
        cells: Sequence[project.Value],
        converts: Sequence[Convert[Any]],
    ) -> None:
        self._reader = reader
        self._where = where
        free: dict[str, Index] = {}
        inner = TreeCompiler(Scope(reader, compiler.scope.bound, free))
        self._fields: list[Field[Any]] = []
        self._selectors: list[Field[bool]] = []
        for cell, convert in zip(cells, converts, strict=False):
            if convert is as_activity and isinstance(cell, str):
                self._fields.append(reader.activity_field(inner, where, self._split_off_selector(inner, cell)))
            else:
                self._fields.append(reader.field(inner, where, cell, convert))
        self._binding = Binding(reader, list(free.values()))
        self.outright = not free
        """Whether the row names its activities, as opposed to running over them."""

    def _split_off_selector(self, compiler: Compiler, cell: str) -> str:
        try:
            if ":" not in cell or not is_form(tree := parse(cell), "selection"):
                return cell
        except BadValue:
            return cell  # It is reported when it is compiled.
        colons = (token.start_pos or 0 for token in tokens(cell) if token.type == "COLON")
        colon = max(at for at in colons if at < subtrees(tree)[1].offset)
        # Padding keeps the columns in messages true.
        selector = " " * (colon + 1) + cell[colon + 1 :]
        self._selectors.append(self._reader.field(compiler, self._where, selector, values.as_known_condition))
        return cell[:colon]

    def each(self, outer: Bound) -> list[list[Any]]:
        """The values of its cells for each combination, but for those that name an absent family member."""
        found: list[list[Any]] = []
        try:
            for _, bound in [((), outer)] if self.outright else self._binding.each(outer):
                if not self._selectors or all(selector(bound) for selector in self._selectors):
                    cells: list[Any] = []
                    for field in self._fields:
                        if (cell := field(bound)) is None:
                            break
                        cells.append(cell)
                    else:
                        self._reader.count_items(not self.outright)
                        found.append(cells)
        except BadValue as error:
            self._reader.report(self._where, error)
        self._reader.row_log.note_selection(self._where, bool(found))
        return found


def _nothing(_: Bound) -> None:
    return None


def _position(formula: str, offset: int) -> str:
    line_start = formula.rfind("\n", 0, offset) + 1
    line = formula[line_start:].partition("\n")[0]
    column = offset - line_start
    start = max(0, column - _SHOWN_CHARACTERS // 2) if len(line.strip()) > _SHOWN_CHARACTERS else 0
    shown = "…" * (start > 0) + line[start:].strip()[:_SHOWN_CHARACTERS]
    shown += "…" * (len(line[start:].strip()) > _SHOWN_CHARACTERS)
    place = f"line {formula.count(chr(10), 0, offset) + 1}, " if "\n" in formula else ""
    return f'{place}column {column + 1} of "{shown}"'


def as_activity(value: Value, _: Timeline) -> int | None:
    """Its position, or None for a member that its family does not have."""
    return values.as_member(value, "activity")


def as_decision(value: Value, timeline: Timeline) -> Expression:
    """A number, or an expression that the solver decides."""
    expression = values.as_expression(value, timeline)
    return expression if isinstance(expression, Node) else in_range(expression)


def as_delay(value: Value, timeline: Timeline) -> Expression:
    """Whole slots, which may be negative or decided."""
    slots = as_decision(value, timeline)
    if isinstance(slots, Fraction):
        raise BadValue(f"{plain(slots)} is not a whole number of slots.")
    if isinstance(slots, int) and abs(slots) > limits.SLOT:
        raise BadValue(f"{slots:,} slots is beyond the limit of {limits.SLOT:,}.")
    return slots


def as_duration(value: Value, timeline: Timeline) -> Expression:
    """Whole slots from 0, which may be decided."""
    slots = as_delay(value, timeline)
    if isinstance(slots, int) and slots < 0:
        raise BadValue(f"It cannot be negative, but is {slots}.")
    return slots


def as_known_duration(value: Value, timeline: Timeline) -> Number:
    """Whole slots from 0, known before solving."""
    if type(value) is int and 0 <= value <= limits.SLOT:
        return value
    return values.as_number(as_duration(value, timeline), timeline)


def as_constraint(value: Value, timeline: Timeline) -> Expression | values.Rules:
    """A condition, or the rules of a function that is a whole constraint."""
    return value if isinstance(value, values.Rules) else values.as_condition(value, timeline)


_CONDITIONS = (as_constraint, values.as_known_condition)
