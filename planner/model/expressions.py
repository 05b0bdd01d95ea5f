"""Expressions over what the solver decides, with all data filled in.

Build them with the functions below, which fold constants. A condition is an expression that is 0 or 1.
"""

from collections.abc import Iterable, Iterator
from operator import eq, ge, gt, le, lt, ne
from typing import Literal

from msgspec import Struct

from planner.model.control import paced, tick
from planner.model.numbers import Number, simplest
from planner.model.project import LinkKind
from planner.model.time.slots import SlotSet

Part = Literal["begin", "end", "length", "size", "present"]
TotalKind = Literal["makespan", "tardiness", "transition_time", "earliness", "cost"]
_RELATIONS = {"=": eq, "<>": ne, "<": lt, "<=": le, ">": gt, ">=": ge}


class Node(Struct, frozen=True, cache_hash=True):
    pass


Expression = Number | Node


class Suffix(Node, frozen=True):
    """0 when the activity is absent."""

    activity: int
    part: Part


class VariableValue(Node, frozen=True):
    variable: int


class Total(Node, frozen=True):
    kind: TotalKind


class Peak(Node, frozen=True):
    """The highest level of a resource on its own domain."""

    resource: int


class Neighbour(Node, frozen=True):
    """A property of the activity directly after, or before, this one on a sequential resource."""

    resource: int
    activity: int
    following: bool
    part: Part | Literal["group"]
    edge: Expression
    absent: Expression


class Linear(Node, frozen=True):
    terms: tuple[tuple[Number, Node], ...]
    constant: Number


class Arithmetic(Node, frozen=True):
    """`div` rounds down and `mod` takes the divisor's sign. Both are 0 when the divisor is."""

    operator: Literal["*", "div", "mod"]
    left: Expression
    right: Expression


class Extreme(Node, frozen=True):
    operator: Literal["min", "max"]
    operands: tuple[Expression, ...]


class IfElse(Node, frozen=True):
    condition: Node
    then: Expression
    otherwise: Expression


class Lookup(Node, frozen=True):
    key: Node
    table: tuple[tuple[int, Number], ...]
    default: Number


class Truth(Node, frozen=True):
    """A node that is 0 or 1."""


class Comparison(Truth, frozen=True):
    """`difference` compared with 0."""

    difference: Node
    relation: Literal["<=", "<", "="]


class Within(Truth, frozen=True):
    value: Node
    members: SlotSet


class Not(Truth, frozen=True):
    operand: Node


class Junction(Truth, frozen=True):
    operator: Literal["and", "or"]
    operands: tuple[Node, ...]


class LinkHolds(Truth, frozen=True):
    kind: LinkKind
    source: int
    target: int
    delay: Expression


def weighted_sum(terms: Iterable[tuple[Number, Expression]]) -> Expression:
    constant: Number = 0
    weights: dict[Node, Number] = {}
    for weight, term in paced(terms) if isinstance(terms, list) else terms:
        if isinstance(term, Linear):
            constant += weight * term.constant
            for inner_weight, node in paced(term.terms):
                weights[node] = weights.get(node, 0) + weight * inner_weight
        elif isinstance(term, Node):
            weights[term] = weights.get(term, 0) + weight
        else:
            constant += weight * term
    if not weights:
        return simplest(constant)
    kept = tuple((simplest(weight), node) for node, weight in paced(weights.items()) if weight)
    if not kept:
        return simplest(constant)
    if len(kept) == 1 and kept[0][0] == 1 and constant == 0:
        return kept[0][1]
    return Linear(kept, simplest(constant))


def add(*terms: Expression) -> Expression:
    return weighted_sum((1, term) for term in terms)


def subtract(left: Expression, right: Expression) -> Expression:
    return weighted_sum([(1, left), (-1, right)])


def multiply(left: Expression, right: Expression) -> Expression:
    if not isinstance(left, Node):
        return weighted_sum([(left, right)])
    if not isinstance(right, Node):
        return weighted_sum([(right, left)])
    if is_condition(left):
        return if_else(left, right, 0)
    return if_else(right, left, 0) if is_condition(right) else Arithmetic("*", left, right)


def rounded_up(dividend: Expression, divisor: Expression) -> Expression:
    """The least whole number that is no less than their quotient. A known divisor is not 0."""
    if isinstance(dividend, Node) or isinstance(divisor, Node):
        return multiply(-1, Arithmetic("div", multiply(-1, dividend), divisor))
    return -(-dividend // divisor)


def extreme(operator: Literal["min", "max"], operands: Iterable[Expression]) -> Expression:
    distinct = list(dict.fromkeys(paced(operands)))
    kept: list[Expression] = [operand for operand in distinct if isinstance(operand, Node)]
    if numbers := [operand for operand in distinct if not isinstance(operand, Node)]:
        kept.append(min(numbers) if operator == "min" else max(numbers))
    return Extreme(operator, tuple(kept)) if len(kept) > 1 else kept[0] if kept else 0


def compare(left: Expression, relation: str, right: Expression) -> Expression:
    """`relation` is one of = <> < <= > >=."""
    if not isinstance(left, Node) and not isinstance(right, Node):
        return int(_RELATIONS[relation](left, right))
    if relation == "<>":
        return negate(compare(left, "=", right))
    difference = subtract(right, left) if relation[0] == ">" else subtract(left, right)
    if relation == "=":
        return Comparison(difference, "=") if isinstance(difference, Node) else int(difference == 0)
    if relation.endswith("="):
        return Comparison(difference, "<=") if isinstance(difference, Node) else int(difference <= 0)
    return Comparison(difference, "<") if isinstance(difference, Node) else int(difference < 0)


def is_condition(node: Node) -> bool:
    return isinstance(node, Truth) or (isinstance(node, Suffix) and node.part == "present")


def truth(value: Expression) -> Expression:
    if not isinstance(value, Node):
        return int(value != 0)
    return value if is_condition(value) else Not(Comparison(value, "="))


def negate(value: Expression) -> Expression:
    condition = truth(value)
    if isinstance(condition, Not):
        return condition.operand
    return Not(condition) if isinstance(condition, Node) else 1 - condition


def junction(operator: Literal["and", "or"], operands: Iterable[Expression]) -> Expression:
    """Stops reading `operands` at the first that settles the answer."""
    settling = int(operator == "or")
    kept: list[Node] = []
    for operand in operands:
        condition = truth(operand)
        if isinstance(condition, Junction) and condition.operator == operator:
            kept += condition.operands
        elif isinstance(condition, Node):
            kept.append(condition)
        elif condition == settling:
            return settling
    return Junction(operator, tuple(kept)) if len(kept) > 1 else kept[0] if kept else 1 - settling


def if_else(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    condition = truth(condition)
    if not isinstance(condition, Node):
        return then if condition else otherwise
    if not isinstance(then, Node) and not isinstance(otherwise, Node):
        return weighted_sum([(then - otherwise, condition), (1, otherwise)])
    return IfElse(condition, then, otherwise)


def children(node: Node) -> tuple[Expression, ...]:
    match node:
        case Linear(terms):
            return tuple(term for _, term in terms)
        case Arithmetic(_, left, right):
            return left, right
        case Extreme(_, operands) | Junction(_, operands):
            return operands
        case IfElse(condition, then, otherwise):
            return condition, then, otherwise
        case Lookup(only) | Comparison(only) | Within(only) | Not(only):
            return (only,)
        case Neighbour():
            return node.edge, node.absent
        case LinkHolds():
            return (node.delay,)
    return ()


def walk(expressions: Iterable[Expression | None]) -> Iterator[Node]:
    """Every node in the expressions, once."""
    waiting = [expression for expression in expressions if isinstance(expression, Node)]
    seen: set[Node] = set()
    while waiting:
        tick()
        node = waiting.pop()
        if node not in seen:
            seen.add(node)
            yield node
            waiting += [child for child in children(node) if isinstance(child, Node)]
