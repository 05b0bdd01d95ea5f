"""The circular lead and lag, `++` and `--`, and the places where a sum is easily taken for one.

A label carries its set with it. An integer or a slot is a bare number, so its set is read from how it is written.
"""

from collections.abc import Callable, Iterator

from planner.model import expressions as ex
from planner.model.control import paced
from planner.model.errors import BadValue
from planner.model.formulas import values
from planner.model.formulas.bindings import binding_indices, is_binding
from planner.model.formulas.context import Bound, Code, Compiler, Context, Index
from planner.model.formulas.sets import Element, ElementSet, NumberSet
from planner.model.formulas.syntax import CIRCULAR, Compound, Literal, Reference, Tree, subtrees
from planner.model.formulas.values import Choice, Value
from planner.model.numbers import Number, plain

Home = Callable[[Bound], ElementSet | None]


def compile_lags(compiler: Compiler, tree: Compound) -> Code:
    """A sum with `++` or `--` in it, from left to right. After a number they are two signs: 5--1 is 6."""
    context, timeline = compiler.context, compiler.timeline
    head, *rest = map(compiler.value, tree.parts)
    head_home = _compile_home(compiler, tree.parts[0])
    doubtful = [at for at, part in enumerate(tree.parts) if _looks_like_element(context, part)]

    def run(bound: Bound) -> Value:
        result, home = head(bound), head_home(bound)
        for at, (operator, part) in enumerate(zip(tree.words, rest, strict=True)):
            amount = values.as_expression(part(bound), timeline)
            steps = ex.multiply(-1 if operator[0] == "-" else 1, amount)
            if isinstance(result, Element | Choice):
                result = values.shift(result, values.as_number(steps, timeline), operator in CIRCULAR)
            elif operator not in CIRCULAR:
                result, home = ex.add(values.as_expression(result, timeline), steps), None
            elif isinstance(home, NumberSet):
                number = values.as_expression(result, timeline)
                result = _around(context, home, number, values.as_number(steps, timeline))
            else:
                if operator == "--" and doubtful and doubtful[0] <= at:
                    context.remarks.append("'--' follows a number here, so it adds. Write + to add, or - to go back.")
                result = ex.add(values.as_expression(result, timeline), amount)
        return result

    return run


def _around(context: Context, home: NumberSet, number: ex.Expression, steps: Number) -> Value:
    if not isinstance(steps, int):
        raise BadValue(f"An element can only be moved by whole places, not by {plain(steps)}.")
    context.looks_at(home)
    if isinstance(number, ex.Node):
        context.spend(len(home))
        table: dict[int, Number] = {int(key): int(home.around(key, steps) or 0) for key in paced(home)}
        return values.look_up(number, table, 0)
    key = home.key_for(number)
    if home.has(key) and not home.position(key):
        return ex.add(number, steps)  # Past the guessed horizon, which will grow to hold it.
    return home.value(home.around(key, steps))


def _compile_home(compiler: Compiler, tree: Tree) -> Home:
    """The set that the value is an element of, if it is written as one."""
    context = compiler.context
    if isinstance(tree, Literal) and isinstance(tree.value, str):
        slots = NumberSet("Timeline", context.timeline.slots, context.timeline)
        return lambda _: slots
    if isinstance(tree, Reference) and not tree.suffix:
        function = compiler.function_called(tree)
        if function is None:
            symbol = context.symbols[tree.name.casefold()]
            return lambda _: symbol.home()
        if function.name in ("first", "last", "element") and (source := function.arguments(tree)[0]):
            if is_binding(context, source):
                index = binding_indices(context, source)[0]
                return lambda _: index.elements()
            elements = compiler.value(source)
            return lambda bound: values.as_set(elements(bound))
    return lambda _: None


def _looks_like_element(context: Context, tree: Tree) -> bool:
    if not isinstance(tree, Reference):
        return False
    if tree.suffix:
        return tree.suffix.casefold() in ("begin", "end")
    return isinstance(context.symbols.get(tree.name.casefold()), Index)


def missed_step(context: Context, tree: Tree, wanted: Callable[[], ElementSet] | None = None) -> str | None:
    """Advice if the tree is like `o - 1` over 10, 20, 30, and so never gives an element of `wanted` or its own set."""
    if not isinstance(tree, Compound) or tree.form != "chain" or tree.words not in (("+",), ("-",)):
        return None
    (name, amount), sign = tree.parts, tree.words[0]
    if not isinstance(name, Reference) or not isinstance(amount, Literal) or not isinstance(amount.value, int):
        return None
    index = context.symbols.get(name.name.casefold())
    if not isinstance(index, Index) or not isinstance(own := index.elements(), NumberSet):
        return None
    target = own if wanted is None else wanted()
    step = -amount.value if sign == "-" else amount.value
    if own.members.unbroken or len(own) <= amount.value or not isinstance(target, NumberSet):
        return None
    if any(target.has(int(key) + step) for key in paced(own)):
        return None
    return (
        f"{index.name} {sign} {amount.value} is never an element of {target.name}, as integers count as their numbers."
        f" To go by their order write {index.name}{sign * 2}{amount.value}, which wraps round at the ends."
    )


def missed_steps(context: Context, tree: Tree) -> Iterator[str]:
    """The advice of `missed_step` for every part of a formula."""
    if advice := missed_step(context, tree):
        yield advice
    for part in paced(subtrees(tree)):
        yield from missed_steps(context, part)
