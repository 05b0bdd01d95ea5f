"""Finds the few elements that a binding's condition can hold for, without trying all.

In `sum(u | u >= t and u < t + 4, ...)` the condition starts with limits on u that do not depend on u. They are
evaluated once, in their order, for as long as elements remain: just where the condition would evaluate them.
The whole condition is still tested on what is left.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from planner.model.control import paced
from planner.model.formulas.context import Bound, Code, Compiler, Index
from planner.model.formulas.sets import Element, ElementSet, Key, LabelSet, NumberSet
from planner.model.formulas.syntax import Compound, Reference, Tree, is_form, subtrees
from planner.model.numbers import Number
from planner.model.time.slots import SlotSet

_MIRRORED = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}


class Limit(NamedTuple):
    """The index stands in `relation` to the value. Without a relation, the value must be true."""

    relation: str | None
    value: Code


def compile_limits(compiler: Compiler, index: Index, condition: Tree) -> list[Limit]:
    """The limits on the index that the condition starts with."""
    found: list[tuple[str | None, Tree]] = []
    for part in _conjuncts(condition):
        if _is_fixed(part, index):
            found.append((None, part))
        elif stated := list(_relations(part, index)):
            found += stated
        else:
            break
    while found and found[-1][0] is None:
        found.pop()
    return [Limit(relation, compiler.value(tree, as_condition=relation is None)) for relation, tree in found]


def _conjuncts(tree: Tree) -> Iterator[Tree]:
    if isinstance(tree, Compound) and tree.form == "chain" and tree.words[0] == "and":
        for part in tree.parts:
            yield from _conjuncts(part)
    else:
        yield tree


def _is_index(tree: Tree, index: Index) -> bool:
    return isinstance(tree, Reference) and tree.name.casefold() == index.key


def _is_fixed(tree: Tree, index: Index) -> bool:
    """Inner bindings are left alone: compiling them twice would double the work at each depth."""
    if _is_index(tree, index) or is_form(tree, "filter"):
        return False
    return all(_is_fixed(part, index) for part in paced(subtrees(tree)))


def _relations(tree: Tree, index: Index) -> Iterator[tuple[str, Tree]]:
    if not isinstance(tree, Compound) or tree.form != "chain":
        return
    for relation, (left, right) in zip(tree.words, pairwise(tree.parts), strict=True):
        if (relation in _MIRRORED or relation == "in") and _is_index(left, index) and _is_fixed(right, index):
            yield relation, right
        elif relation in _MIRRORED and _is_index(right, index) and _is_fixed(left, index):
            yield _MIRRORED[relation], left


def narrowed(elements: ElementSet, limits: Iterable[Limit], bound: Bound) -> Iterable[Key]:
    """In their order, the elements that the limits leave. It stops at a limit that is decided by the solver."""
    numbers = elements.members if isinstance(elements, NumberSet) else None
    for relation, code in limits:
        if not (elements if numbers is None else numbers):
            return ()
        value = code(bound)
        if relation == "in":
            if isinstance(value, ElementSet) and _is_smaller_and_alike(value, elements):
                return _in_order(elements, value)
            break
        if relation == "=" and numbers is None and isinstance(value, Element):
            return _in_order(elements, [value.key or ""])
        if not isinstance(value, int | Fraction):
            break
        if relation is None:
            if not value:
                return ()
        elif numbers is None:
            break
        else:
            numbers = _clipped(numbers, relation, value)
    if not isinstance(elements, NumberSet) or numbers is None or numbers is elements.members:
        return elements
    return numbers if elements.ascending else _in_order(elements, numbers)


def _is_smaller_and_alike(part: ElementSet, whole: ElementSet) -> bool:
    if isinstance(part, LabelSet) and part.typed_out:
        return False  # Trying its labels is what finds a misspelt one.
    return type(part) is type(whole) and len(part) < len(whole)


def _in_order(elements: ElementSet, keys: Iterable[Key]) -> list[Key]:
    return sorted(filter(elements.position, paced(keys)), key=elements.position)


def _clipped(numbers: SlotSet, relation: str, limit: Number) -> SlotSet:
    if relation == "<":
        return numbers.clip(None, math.ceil(limit) - 1)
    if relation == ">":
        return numbers.clip(math.floor(limit) + 1, None)
    return numbers.clip(None if relation == "<=" else math.ceil(limit), None if relation == ">=" else math.floor(limit))
