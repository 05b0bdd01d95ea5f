"""Bindings such as `(j, k) | j < k`: the combinations of elements that indices run over."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from planner.model.control import paced
from planner.model.errors import BadValue, suggestion
from planner.model.expressions import Expression
from planner.model.formulas.context import Bound, Code, Compiler, Context, Index, Symbol
from planner.model.formulas.narrowing import Limit, compile_limits, narrowed
from planner.model.formulas.sets import ElementSet, Key
from planner.model.formulas.syntax import Compound, Reference, Tree, is_form, subtrees
from planner.model.formulas.values import as_condition, as_known_condition


class Binding:
    """`sparse` is a table that the condition starts with, and the place of each index among its arguments.

    `limits` are what the condition starts by saying of the last index.
    """

    def __init__(
        self,
        context: Context,
        indices: Sequence[Index],
        condition: Code | None = None,
        sparse: tuple[Symbol, list[int]] | None = None,
        limits: Sequence[Limit] = (),
    ) -> None:
        self.context = context
        self.indices = tuple(indices)
        self.condition = condition
        self._sparse = sparse
        self._limits = limits

    def sets(self) -> list[ElementSet]:
        return [index.elements() for index in self.indices]

    def size(self) -> int:
        """The number of combinations, before the condition."""
        return math.prod(map(len, self.sets()))

    def bind(self, outer: Bound, keys: tuple[Key, ...]) -> Bound:
        bound = dict(outer)
        for index, key in zip(self.indices, keys, strict=True):
            bound[index.key] = index.elements().value(key)
        return bound

    def each(self, outer: Bound) -> Iterator[tuple[tuple[Key, ...], Bound]]:
        """The combinations that meet a condition which must be known before solving."""
        condition, timeline, candidates = self.condition, self.context.timeline, self._candidates(outer)
        if condition is None:
            return candidates
        return (each for each in candidates if as_known_condition(condition(each[1]), timeline))

    def weighed(self, outer: Bound) -> Iterator[tuple[Expression, Bound]]:
        """The combinations that may meet the condition, each with it, as the solver may decide it."""
        timeline = self.context.timeline
        for _, bound in self._candidates(outer):
            holds = 1 if self.condition is None else as_condition(self.condition(bound), timeline)
            if holds != 0:
                yield holds, bound

    def _candidates(self, outer: Bound) -> Iterator[tuple[tuple[Key, ...], Bound]]:
        """One dictionary is changed from each combination to the next: copy it to keep it."""
        sets = self.sets()
        bound = dict(outer)
        names = [index.key for index in self.indices]
        if len(names) == 1:  # The usual case, which needs no look at what has changed.
            name, value_of, step = names[0], sets[0].value, self.context.step
            for keys in self._combinations(sets, outer):
                step()
                bound[name] = value_of(keys[0])
                yield keys, bound
            return
        previous: Sequence[Key | None] = [None] * len(names)
        for keys in self._combinations(sets, outer):
            self.context.step()
            for name, elements, key, before in zip(names, sets, keys, previous, strict=True):
                if key is not before:
                    bound[name] = elements.value(key)
            previous = keys
            yield keys, bound

    def _combinations(self, sets: list[ElementSet], outer: Bound) -> Iterable[tuple[Key, ...]]:
        if self._sparse is not None and (rows := self._sparse[0].nonzero_keys()) is not None:
            places = self._sparse[1]
            typed = ([s.key_for(row[at]) for s, at in zip(sets, places, strict=True)] for row in rows)
            kept = [keys for keys in paced(typed) if all(s.has(key) for s, key in zip(sets, keys, strict=True))]
            ranks = [[s.position(k) or math.inf for s, k in zip(sets, keys, strict=True)] for keys in paced(kept)]
            order = sorted(range(len(kept)), key=ranks.__getitem__)
            return (tuple(key for key in kept[at] if key is not None) for at in order)
        sizes = [len(self.context.looks_at(elements)) for elements in sets]
        if self._limits and all(sizes):
            self.context.expect_steps(math.prod(sizes[:-1]))
            return self._within_limits(sets, outer)
        self.context.expect_steps(math.prod(sizes))
        return product(*map(paced, sets)) if all(sizes) else ()

    def _within_limits(self, sets: list[ElementSet], outer: Bound) -> Iterator[tuple[Key, ...]]:
        context, bound = self.context, dict(outer)
        for leading in product(*map(paced, sets[:-1])):
            for index, elements, key in zip(self.indices, sets, leading, strict=False):
                bound[index.key] = elements.value(key)
            context.step()
            waiting = len(context.side_conditions)
            kept = narrowed(sets[-1], self._limits, bound)
            del context.side_conditions[waiting:]  # The condition states them again, under the right guards.
            if kept is sets[-1]:
                context.expect_steps(len(sets[-1]))
            for key in kept:
                yield (*leading, key)


def binding_indices(context: Context, tree: Tree) -> list[Index]:
    """The indices that a binding names."""
    head = _split(tree)[0]
    indices: list[Index] = []
    for part in subtrees(head) if is_form(head, "group") else [head]:
        if not isinstance(part, Reference) or part.arguments or part.suffix:
            raise BadValue("Indices are needed here, such as j, (j, k) or (j, k) | j < k.", part.offset)
        symbol = context.symbols.get(part.name.casefold())
        if not isinstance(symbol, Index):
            known = (other.name for other in context.symbols.values() if isinstance(other, Index))
            raise BadValue(f"'{part.name}' is not an index.{suggestion(part.name, known)}", part.offset)
        if symbol in indices:
            raise BadValue(f"The index '{part.name}' is bound twice.", part.offset)
        indices.append(symbol)
    return indices


def is_binding(context: Context, tree: Tree) -> bool:
    if is_form(tree, "filter") or is_form(tree, "group"):
        return True
    head = _split(tree)[0]
    return isinstance(head, Reference) and isinstance(context.symbols.get(head.name.casefold()), Index)


def compile_binding(compiler: Compiler, tree: Tree) -> tuple[Binding, Compiler]:
    """The binding, and the compiler for what stands inside it."""
    context = compiler.context
    indices = binding_indices(context, tree)
    inner = compiler.binding(indices)
    condition = _split(tree)[1]
    if condition is None:
        return Binding(context, indices), inner
    code, sparse = inner.condition(condition), _sparse_start(context, indices, condition)
    return Binding(context, indices, code, sparse, compile_limits(inner, indices[-1], condition)), inner


def _split(tree: Tree) -> tuple[Tree, Tree | None]:
    head, condition = subtrees(tree) if is_form(tree, "filter") else (tree, None)
    assert head is not None
    parts = subtrees(head) if is_form(head, "group") else (head,)
    conditions = [part for part in parts if is_membership(part)]
    if not conditions:
        return head, condition
    names = tuple(subtrees(part)[0] if is_membership(part) else part for part in parts)
    head = names[0] if len(names) == 1 else Compound(head.offset, "group", names)
    if condition is not None:
        conditions.append(condition)
    if len(conditions) == 1:
        return head, conditions[0]
    return head, Compound(head.offset, "chain", tuple(conditions), ("and",) * (len(conditions) - 1))


def is_membership(tree: Tree) -> bool:
    """Whether it is `j in S`."""
    return isinstance(tree, Compound) and tree.form == "chain" and tree.words == ("in",)


def _sparse_start(context: Context, indices: list[Index], condition: Tree) -> tuple[Symbol, list[int]] | None:
    if isinstance(condition, Compound) and condition.words[:1] == ("and",):
        condition = condition.parts[0]
    if not isinstance(condition, Reference) or (table := context.symbols.get(condition.name.casefold())) is None:
        return None
    names = [part.name.casefold() if isinstance(part, Reference) else "" for part in condition.arguments]
    if sorted(names) != sorted(index.key for index in indices):
        return None
    return table, [names.index(index.key) for index in indices]
