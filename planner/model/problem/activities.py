"""An activity, as it has been expanded."""

from planner.model.expressions import Expression
from planner.model.numbers import Number
from planner.model.problem.domains import ALWAYS, Availability, Item
from planner.model.problem.operations import Operation
from planner.model.time.slots import Run, SlotSet

Bounds = tuple[Expression, Expression | None]
"""The least and the most. None is no most."""


class Done(Item, frozen=True):
    """The pieces of an activity that are history, and the slots that were worked in them."""

    pieces: tuple[Run, ...]
    worked: SlotSet

    @property
    def begin(self) -> int:
        return self.pieces[0][0]


class Recurrence(Item, frozen=True):
    """Each time that a recurring activity may take place, and the slots that those take."""

    times: tuple[Run, ...]
    slots: SlotSet
    until_the_end: bool
    """Whether only those count that begin before the plan's finish."""
    from_the_start: bool
    """Whether it has no first date, so that in a plan that is scheduled back it begins with the other work."""


class Activity(Item, frozen=True):
    """`name` is as results give it, `reference` as a formula writes it, `label` as people see it.

    If part of it is `done`, then its durations, domain and pins, and the links into its Begin, speak of the rest.
    """

    name: str
    reference: str
    label: str
    where: str
    length: Expression | None = None
    size: Expression | None = None
    optional: bool = False
    contiguous: bool = False
    availability: Availability = ALWAYS
    priority: Number = 0
    due: int | None = None
    weight: Number = 1
    no_save: bool = False
    percent: int | float | None = None
    """How complete it is, if it has started."""
    length_range: Bounds | None = None
    size_range: Bounds | None = None
    work: Number | None = None
    """The effort from which `size` has been worked out."""
    pieces: int = 1
    least_piece: int = 1
    interrupts: bool = False
    cost: Number = 0
    done: Done | None = None
    code: str = ""
    as_late_as_possible: bool = False
    recurrence: Recurrence | None = None
    """To a solver a recurring activity is an appointment of no length, at the first of its times."""
    operation: Operation | None = None

    @property
    def has_duration(self) -> bool:
        return self.size is not None or self.length is not None or bool(self.size_range or self.length_range)

    @property
    def least_size(self) -> int:
        return _least(self.size, self.size_range)

    @property
    def least_length(self) -> int:
        return max(_least(self.length, self.length_range), _least(self.size, self.size_range))

    @property
    def most_pieces(self) -> int:
        """How many pieces there is room for in its size."""
        if self.pieces > 1 and isinstance(self.size, int):
            return max(1, min(self.pieces, self.size // self.least_piece))
        return self.pieces

    @property
    def why_no_single_place(self) -> str:
        """Why rules of order and neighbour functions cannot speak of it, as the rest of a sentence, if they cannot."""
        if self.interrupts:
            return "is an appointment, which takes no place in an order"
        if self.pieces > 1:
            return "may be split, so it has no single place in an order"
        return ""

    @property
    def done_pieces(self) -> tuple[Run, ...]:
        return () if self.done is None else self.done.pieces


def least_known(slots: Expression | None) -> int:
    """A duration or delay, if it is known before solving, and otherwise 0."""
    return slots if isinstance(slots, int) else 0


def _least(exact: Expression | None, bounds: Bounds | None) -> int:
    if isinstance(exact, int):
        return exact
    return 0 if bounds is None else least_known(bounds[0])
