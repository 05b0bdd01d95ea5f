"""What a formula can give, and how one kind of value is read as another."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from planner.model import expressions as ex
from planner.model.control import paced
from planner.model.errors import BadValue
from planner.model.expressions import Expression, Node
from planner.model.formulas.sets import Element, ElementSet, Key, LabelSet, NumberSet, as_numbers
from planner.model.numbers import Number, in_range, plain
from planner.model.problem import Constraint, Structure
from planner.model.time.slots import SlotSet
from planner.model.time.timeline import DateTimeline, Timeline


@dataclass(frozen=True, slots=True)
class Choice:
    """An element that the solver decides, as its position in `home`; 0 is the empty element."""

    position: Expression
    home: LabelSet


@dataclass(frozen=True, slots=True)
class Member:
    """An activity or resource by position. None is a member that its family leaves out."""

    kind: str
    index: int | None


@dataclass(frozen=True, slots=True)
class Rules:
    """What the functions give that can only be a whole constraint."""

    function: str
    rules: tuple[Constraint | Structure, ...]


Value = Expression | str | Element | Choice | ElementSet | Member | Rules
"""A `str` is a quoted label, whose meaning depends on what it meets."""

Rows = tuple[tuple[int, Number], ...]
_EXPRESSIONS = (int, Node, Fraction)


def as_expression(value: Value, timeline: Timeline) -> Expression:
    if type(value) is int or isinstance(value, _EXPRESSIONS):
        return value
    if isinstance(value, str):
        return timeline.read(value)
    if isinstance(value, Element) and value.key is not None and timeline.looks_like_slot(value.key):
        return timeline.read(value.key)
    advice = ""
    if isinstance(value, Member) and value.kind == "activity":
        advice = " Add .Begin, .End, .Length, .Size or .Present."
    raise BadValue(f"A number is needed here, but {_describe(value)}{advice}")


def as_number(value: Value, timeline: Timeline) -> Number:
    number = as_expression(value, timeline)
    if isinstance(number, Node):
        raise BadValue("This must be known before solving: it cannot depend on what the solver decides.")
    return in_range(number)


def as_integer(value: Value, timeline: Timeline) -> int:
    number = as_number(value, timeline)
    if not isinstance(number, int):
        raise BadValue(f"A whole number is needed here, but this is {plain(number)}.")
    return number


def as_condition(value: Value, timeline: Timeline) -> Expression:
    if type(value) is int:
        return 1 if value else 0
    if isinstance(value, Element):
        return int(value.key is not None)
    return ex.truth(value.position if isinstance(value, Choice) else as_expression(value, timeline))


def as_known_condition(value: Value, timeline: Timeline) -> bool:
    return bool(as_number(as_condition(value, timeline), timeline))


def as_set(value: Value) -> ElementSet:
    if not isinstance(value, ElementSet):
        raise BadValue(f"A set is needed here, but {_describe(value)}")
    return value


def as_slots(value: Value, timeline: Timeline) -> SlotSet:
    return as_numbers(as_set(value), NumberSet("Timeline", timeline.slots, timeline)).members


def as_element(value: Value) -> Element | Key | Fraction:
    if not isinstance(value, Element | int | str | Fraction):
        raise BadValue(f"An element that is known before solving is needed here, but {_describe(value)}")
    return value


def as_member(value: Value, kind: str) -> int | None:
    if not isinstance(value, Member) or value.kind != kind:
        raise BadValue(f"{_article(kind).capitalize()} is needed here, but {_describe(value)}")
    return value.index


def as_code(value: Value, home: ElementSet) -> Expression:
    """The element as the solver knows those of `home`."""
    if isinstance(home, NumberSet) and isinstance(value, int | Node):
        return value
    if not isinstance(value, Choice):
        element = as_element(value)
        key = home.key_for(element) if isinstance(element, Element) else home.member(element)
        return 0 if key is None else home.code(key)
    if value.home is home:
        return value.position
    return look_up(value.position, {value.home.code(key): home.position(key) for key in paced(value.home)}, 0)


def look_up(key: Expression, table: dict[int, Number], default: Number) -> Expression:
    if not isinstance(key, Node):
        return table.get(key, default) if isinstance(key, int) else default
    return look_up_rows(key, table_rows(table.items(), default), default)


def table_rows(table: Iterable[tuple[int, Number]], default: Number) -> Rows:
    """The rows that a look-up needs. Many look-ups can share them."""
    return tuple(row for row in paced(table) if row[1] != default)


def look_up_rows(key: Expression, rows: Rows, default: Number) -> Expression:
    if not isinstance(key, Node):
        return next((value for code, value in rows if code == key), default)
    return ex.Lookup(key, rows, default) if rows else default


def decided(code: Expression, home: ElementSet) -> Value:
    """The element of `home` that has this code."""
    if not isinstance(home, LabelSet):
        return code
    return Choice(code, home) if isinstance(code, Node) else home.value(home.at(int(code)))


def compare(left: Value, relation: str, right: Value, timeline: Timeline) -> Expression:
    if type(left) is int and type(right) is int:
        return ex.compare(left, relation, right)
    homes = [side.home for side in (left, right) if isinstance(side, Element | Choice)]
    if not homes:
        if isinstance(left, str) and isinstance(right, str) and relation in ("=", "<>"):
            return int((left == right) == (relation == "="))
        return ex.compare(as_expression(left, timeline), relation, as_expression(right, timeline))
    if any(isinstance(side, Element) and side.key is None for side in (left, right)):
        return int(relation == "<>")
    if isinstance(left, Element) and isinstance(right, Element) and relation in ("=", "<>"):
        return int((left.key == right.key) == (relation == "="))
    if isinstance(timeline, DateTimeline) and any(isinstance(side, int | Node) for side in (left, right)):
        return ex.compare(as_expression(left, timeline), relation, as_expression(right, timeline))
    home = _common_home(homes)
    a, b = as_code(left, home), as_code(right, home)
    holds = ex.junction("and", [ex.compare(a, "=" if relation == "<>" else relation, b), a, b])
    return ex.negate(holds) if relation == "<>" else holds


def _common_home(homes: list[LabelSet]) -> LabelSet:
    """One set for all: the one that they are subsets of, if there is one."""
    if homes[0].root is homes[-1].root:
        return homes[0].root
    return LabelSet(homes[0].name, [*homes[0].labels, *homes[-1].labels])


def contains(elements: ElementSet, value: Value, timeline: Timeline) -> Expression:
    if isinstance(value, Element | Choice) and isinstance(elements, LabelSet) and elements.typed_out:
        for label in elements:
            value.home.root.member(label)
    if isinstance(value, Choice):
        codes = SlotSet.of(value.home.code(key) for key in paced(value.home) if elements.has(elements.key_for(key)))
        return _within(value.position, codes)
    if isinstance(value, Node) or (isinstance(value, int) and isinstance(elements, LabelSet) and elements.typed_out):
        return _within(value, as_slots(elements, timeline))
    return int(elements.has(elements.key_for(as_element(value))))


def _within(value: Expression, members: SlotSet) -> Expression:
    if isinstance(value, Node):
        return ex.Within(value, members) if members else 0
    return int(isinstance(value, int) and value in members)


def choose(condition: Expression, then: Value, otherwise: Value, timeline: Timeline) -> Value:
    homes = [side.home for side in (then, otherwise) if isinstance(side, Element | Choice)]
    labels = [side for side in (then, otherwise) if isinstance(side, str) and not timeline.looks_like_slot(side)]
    if not homes and not labels:
        return ex.if_else(condition, as_expression(then, timeline), as_expression(otherwise, timeline))
    home = _common_home(homes) if homes else LabelSet("this choice", labels)
    a, b = (0 if side == 0 else as_code(side, home) for side in (then, otherwise))
    return decided(ex.if_else(condition, a, b), home)


def shift(element: Element | Choice, steps: Number, circular: bool = False) -> Value:
    """The element so many places later in its set. Past an end it is empty, unless the set is read as `circular`."""
    home = element.home
    if not isinstance(steps, int):
        raise BadValue(f"An element can only be moved by whole places, not by {plain(steps)}.")

    def moved(key: Key | None) -> Key | None:
        return home.around(key, steps) if circular else home.at(home.position(key) + steps)

    if isinstance(element, Element):
        return element if element.key is None else home.value(moved(element.key))
    table: dict[int, Number] = {home.code(key): home.position(moved(key)) for key in paced(home)}
    return decided(look_up(element.position, table, 0), home)


def _article(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"


def _describe(value: Value) -> str:
    match value:
        case Member():
            return f"this is {_article(value.kind)}."
        case Rules():
            return f"{value.function} can only be a whole constraint."
        case Element(key=None):
            return "this is the empty element."
        case Element():
            return f"'{value.key}' is a label. ord() gives its position."
        case Choice() | Node():
            return "this is decided by the solver."
        case ElementSet():
            return "this is a set."
        case str():
            return f"'{value}' is a label."
    return f"this is the number {plain(value)}."
