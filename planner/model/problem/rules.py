"""Links, structures, variables, constraints, pins and objectives, as they have been expanded."""

from planner.model.expressions import Expression, Total
from planner.model.numbers import Number
from planner.model.problem.domains import Item
from planner.model.project import LinkKind, StructureKind
from planner.model.time.slots import SlotSet


class Link(Item, frozen=True):
    kind: LinkKind
    source: int
    target: int
    delay: Expression
    calendar: str | None
    where: str

    @property
    def from_end(self) -> bool:
        return self.kind.startswith("end")

    @property
    def to_end(self) -> bool:
        return self.kind.endswith("end")

    @property
    def exact(self) -> bool:
        return "_at_" in self.kind


def link_kind(from_end: bool, to_end: bool) -> LinkKind:
    """The kind of link that puts the one point no later than the other."""
    if from_end:
        return "end_before_end" if to_end else "end_before_begin"
    return "begin_before_end" if to_end else "begin_before_begin"


class Structure(Item, frozen=True):
    kind: StructureKind
    parent: int
    members: tuple[int, ...]
    count: Expression
    where: str


class Variable(Item, frozen=True):
    """Its value times `denominator` is one of `values`. `element_names` names them if they are elements."""

    name: str
    where: str
    values: SlotSet
    definition: Expression | None = None
    denominator: int = 1
    element_names: tuple[str, ...] | None = None
    is_slot: bool = False
    bounds: tuple[Number, Number] | None = None
    """Its range as it was declared, unless that is a set."""


class Condition(Item, frozen=True):
    expression: Expression
    where: str


class Distinct(Item, frozen=True):
    values: tuple[Expression, ...]
    where: str


class Task(Item, frozen=True):
    begin: Expression
    duration: Expression
    end: Expression
    weight: Expression = 1


class TaskSchedule(Item, frozen=True):
    """SequentialSchedule if `high` is None, else ParallelSchedule."""

    tasks: tuple[Task, ...]
    low: Expression | None
    high: Expression | None
    where: str


Constraint = Condition | Distinct | TaskSchedule


class Pin(Item, frozen=True):
    """The activity is present, and what is still to do of it is at whichever of `begin` and `end` are given."""

    activity: int
    begin: int | None
    end: int | None
    where: str
    actual: bool = False
    """Whether it records what has happened, as opposed to the planner's wish."""


class Objective(Item, frozen=True):
    expression: Expression
    maximize: bool
    label: str
    where: str

    @property
    def is_least_makespan(self) -> bool:
        return self.expression == Total("makespan") and not self.maximize


def expressions_of(constraint: Constraint) -> list[Expression | None]:
    """Every formula in it, for those who must know what it reads."""
    if isinstance(constraint, Condition):
        return [constraint.expression]
    if isinstance(constraint, Distinct):
        return list(constraint.values)
    parts = [part for task in constraint.tasks for part in (task.begin, task.duration, task.end, task.weight)]
    return [constraint.low, constraint.high, *parts]
