"""What formulas are read against: the declared names, the bound indices, and the limits on work."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from planner.model import limits
from planner.model.control import Control, tick
from planner.model.errors import BadValue, LimitExceeded
from planner.model.expressions import Expression
from planner.model.formulas.sets import Element, ElementSet, Key, NumberSet
from planner.model.formulas.signatures import Function
from planner.model.formulas.syntax import Reference, Tree
from planner.model.formulas.values import Value
from planner.model.time.slots import SlotSet
from planner.model.time.timeline import Timeline

Bound = dict[str, Element | int]
"""The value of each bound index, by its folded name."""

Code = Callable[[Bound], Value]


class Reported(BadValue):
    """Something that this depends on is wrong, and has been reported in its own place."""

    def __init__(self) -> None:
        super().__init__("")


class Symbol(ABC):
    """A declared name."""

    name: str
    kind: str

    @property
    def arity(self) -> int:
        return 0

    @abstractmethod
    def compile(self, compiler: "Compiler", reference: Reference) -> Code: ...

    def home(self) -> ElementSet | None:
        """The set that its values are elements of, if any."""
        return None

    def nonzero_keys(self) -> Iterable[tuple[Key, ...]] | None:
        """Where it is not 0, if that is known without trying every combination of indices."""
        return None


class Index(Symbol):
    kind = "index"

    def __init__(self, name: str, elements: Callable[[], ElementSet]) -> None:
        self.name = name
        self.key = name.casefold()
        self.elements = elements

    def home(self) -> ElementSet:
        return self.elements()

    def compile(self, compiler: "Compiler", reference: Reference) -> Code:
        compiler.scope.use(self)
        key = self.key
        return lambda bound: bound[key]


@dataclass(frozen=True)
class ResourceFacts:
    """What the neighbour functions need to know of a resource."""

    name: str
    sequential: bool
    activities: frozenset[int]
    groups: ElementSet | None
    domain: Callable[[], SlotSet]
    limited: bool = True


class Context(ABC):
    """One expansion's names and bookkeeping."""

    def __init__(self, timeline: Timeline, control: Control) -> None:
        self.timeline = timeline
        self.control = control
        self.symbols: dict[str, Symbol] = {}
        self.reads_horizon = False
        self.guards: list[Expression] = []
        """The decided conditions under which the formula being evaluated counts."""
        self.side_conditions: list[Expression] = []
        """What must hold for the formula being evaluated to have a value."""
        self.neighbours: list[int] = []
        """The activities whose neighbours the formula being evaluated asks for."""
        self.optional_work: Sequence[int] | None = None
        """The activities that may be left out, but not the options of a choice. Known once the rules are read."""
        self.remarks: list[str] = []
        """Warnings about the formula being read. Whoever knows its place passes them on."""
        self.compiled_parts = 0
        self._steps = 0
        self._items = 0

    @abstractmethod
    def resource_facts(self, resource: int) -> ResourceFacts: ...

    def looks_at(self, elements: ElementSet) -> ElementSet:
        """Notes that a result depends on where the set ends."""
        self.reads_horizon |= isinstance(elements, NumberSet) and elements.members.endless
        return elements

    def step(self) -> None:
        self._steps += 1
        if self._steps > limits.EXPANSION_STEPS:
            self.expect_steps(0)
        tick()

    def spend(self, steps: int) -> None:
        """Counts work towards the limit, and lets the job be stopped."""
        self._steps += steps - 1
        self.step()

    def expect_steps(self, steps: int) -> None:
        if self._steps + steps > limits.EXPANSION_STEPS:
            raise LimitExceeded(
                f"The indices run over more than the limit of {limits.EXPANSION_STEPS:,} combinations in all."
            )

    def expect_items(self, items: int) -> None:
        if self._items + items > limits.EXPANDED_ITEMS:
            raise LimitExceeded(f"The plan expands to more than the limit of {limits.EXPANDED_ITEMS:,} items.")

    def count_items(self, items: int) -> None:
        self._items += items
        if self._items > limits.EXPANDED_ITEMS:
            self.expect_items(0)


@dataclass(frozen=True)
class Scope:
    """The indices that are bound where a formula stands. In a row, the others are collected in `free`."""

    context: Context
    bound: frozenset[str] = frozenset()
    free: dict[str, Index] | None = None

    def binding(self, indices: Iterable[Index]) -> "Scope":
        return replace(self, bound=self.bound | {index.key for index in indices})

    def use(self, index: Index) -> None:
        if index.key in self.bound:
            return
        if self.free is None:
            raise BadValue(f"The index '{index.name}' is not bound here. Put it in 'for', or in sum() or forall().")
        self.free[index.key] = index


class Compiler(ABC):
    """What functions and declared names compile their arguments with."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.context = scope.context
        self.timeline = scope.context.timeline

    @abstractmethod
    def value(self, tree: Tree, as_condition: bool = False) -> Code:
        """`as_condition` says that the value will be read as true or false."""

    @abstractmethod
    def expression(self, tree: Tree) -> Callable[[Bound], Expression]: ...

    @abstractmethod
    def function_called(self, tree: Reference) -> Function | None: ...

    def binding(self, indices: Iterable[Index]) -> "Compiler":
        return type(self)(self.scope.binding(indices))

    def condition(self, tree: Tree) -> Code:
        return self.value(tree, as_condition=True)

    def guarded(self, guard: Expression, code: Code, bound: Bound) -> Value:
        """Evaluates what only counts if the guard holds."""
        self.context.guards.append(guard)
        try:
            return code(bound)
        finally:
            self.context.guards.pop()
