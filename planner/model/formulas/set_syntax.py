"""Sets written between braces."""

from planner.model.errors import BadValue
from planner.model.formulas import values
from planner.model.formulas.bindings import binding_indices, compile_binding, is_binding, is_membership
from planner.model.formulas.context import Bound, Code, Compiler, Context, Index
from planner.model.formulas.sets import Element, ElementSet, LabelSet, NumberSet
from planner.model.formulas.syntax import Compound, Tree, is_form
from planner.model.formulas.values import Value
from planner.model.time.slots import SlotSet

_NAME = "the set"


def compile_listing(compiler: Compiler, tree: Compound) -> Code:
    if len(tree.parts) == 1 and _selects(compiler, tree.parts[0]):
        return _compile_selection(compiler, tree)
    parts, timeline = [compiler.value(part) for part in tree.parts], compiler.timeline

    def run(bound: Bound) -> ElementSet:
        items = [values.as_element(part(bound)) for part in parts]
        items = [item for item in items if not (isinstance(item, Element) and item.key is None)]
        if home := next((item.home.root for item in items if isinstance(item, Element)), None):
            return home.of(home.member(item) if isinstance(item, str) else str(home.key_for(item)) for item in items)
        if all(isinstance(item, str) for item in items):
            return LabelSet(_NAME, map(str, items), typed_out=True)
        numbers = [values.as_integer(item, timeline) for item in items]
        return NumberSet(_NAME, SlotSet.of(numbers), order=numbers)

    return run


def _selects(compiler: Compiler, tree: Tree) -> bool:
    """Whether it is `j | condition`, or `j in S` with j not yet bound."""
    if is_membership(tree) and is_binding(compiler.context, tree):
        return binding_indices(compiler.context, tree)[0].key not in compiler.scope.bound
    return is_form(tree, "filter")


def _compile_selection(compiler: Compiler, tree: Compound) -> Code:
    binding, _ = compile_binding(compiler, tree.parts[0])
    if len(binding.indices) != 1:
        raise BadValue("A set is built over one index.")

    def run(bound: Bound) -> ElementSet:
        (whole,) = binding.sets()
        part = whole.of(keys[0] for keys, _ in binding.each(bound))
        if isinstance(part, NumberSet) and isinstance(whole, NumberSet):
            part.members.endless = whole.members.endless
        return part

    return run


def compile_span(compiler: Compiler, tree: Compound) -> Code:
    low, high = map(compiler.value, tree.parts)
    timeline = compiler.timeline

    def run(bound: Bound) -> ElementSet:
        first, last = low(bound), high(bound)
        if home := _label_home(compiler.context, first, last):
            start, stop = (values.as_integer(values.as_code(end, home), timeline) for end in (first, last))
            return home.of(home.labels[start - 1 : stop] if start else ())
        start = values.as_integer(first, timeline)
        stop = timeline.read_last(last) if isinstance(last, str) else values.as_integer(last, timeline)
        dated = isinstance(first, str) or isinstance(last, str)
        return NumberSet(_NAME, SlotSet.between(start, stop), timeline if dated else None)

    return run


def _label_home(context: Context, first: Value, last: Value) -> LabelSet | None:
    """The set of labels that the two ends come from, unless they are numbers or slots."""
    for end in (first, last):
        if isinstance(end, Element):
            return end.home
    if not isinstance(first, str) or not isinstance(last, str) or context.timeline.looks_like_slot(first):
        return None
    homes = (symbol.elements() for symbol in context.symbols.values() if isinstance(symbol, Index))
    return next((home.root for home in homes if isinstance(home, LabelSet) and home.has(first)), None)
