"""The functions on numbers, elements, sets and slots."""

import math
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import cache, partial
from typing import Literal

from planner.model import expressions as ex
from planner.model.control import paced
from planner.model.errors import BadValue, suggestion
from planner.model.expressions import Expression, Node
from planner.model.formulas import arithmetic, values
from planner.model.formulas.bindings import compile_binding, is_binding
from planner.model.formulas.context import Bound, Code, Compiler
from planner.model.formulas.sets import Element, ElementSet
from planner.model.formulas.signatures import Function
from planner.model.formulas.syntax import Reference, Tree
from planner.model.formulas.values import Choice, Value
from planner.model.numbers import Number, in_range, simplest
from planner.model.time.timeline import DateTimeline

CHARACTERISTICS: dict[str, Callable[[datetime], int]] = {
    "weekday": datetime.isoweekday,
    "month": lambda moment: moment.month,
    "quarter": lambda moment: (moment.month + 2) // 3,
    "monthday": lambda moment: moment.day,
    "yearday": lambda moment: moment.timetuple().tm_yday,
    "week": lambda moment: moment.isocalendar().week,
    "year": lambda moment: moment.year,
    "hour": lambda moment: moment.hour,
    "minute": lambda moment: moment.minute,
}


def _rounding(to_whole: Callable[[Number], int], compiler: Compiler, tree: Tree) -> Code:
    number = compiler.value(tree)
    return lambda bound: to_whole(values.as_number(number(bound), compiler.timeline))


def _round(compiler: Compiler, tree: Tree, decimals_tree: Tree | None) -> Code:
    number, timeline = compiler.value(tree), compiler.timeline
    decimals = None if decimals_tree is None else compiler.value(decimals_tree)

    def run(bound: Bound) -> Number:
        places = 0 if decimals is None else values.as_integer(decimals(bound), timeline)
        return in_range(arithmetic.rounded(values.as_number(number(bound), timeline), places))

    return run


def _division(operator: Literal["div", "mod"], compiler: Compiler, left: Tree, right: Tree) -> Code:
    dividend, divisor, context = compiler.expression(left), compiler.expression(right), compiler.context

    def run(bound: Bound) -> Expression:
        a, b = dividend(bound), divisor(bound)
        if b == 0:
            raise BadValue("Division by zero.")
        if isinstance(b, Node):
            context.side_conditions.append(ex.junction("or", [*map(ex.negate, context.guards), b]))
        elif not isinstance(a, Node):
            return a // b if operator == "div" else simplest(a % b)
        return ex.Arithmetic(operator, a, b)

    return run


def _absolute(compiler: Compiler, tree: Tree) -> Code:
    number = compiler.expression(tree)
    return lambda bound: ex.extreme("max", [value := number(bound), ex.multiply(-1, value)])


def _terms(
    compiler: Compiler, binding_tree: Tree, body: Tree, as_condition: bool = False
) -> Callable[[Bound], Iterable[tuple[Expression, Value]]]:
    """Evaluates the body for each combination, with the condition under which that one counts."""
    binding, inner = compile_binding(compiler, binding_tree)
    code = inner.value(body, as_condition)
    return lambda bound: paced([(holds, inner.guarded(holds, code, each)) for holds, each in binding.weighed(bound)])


def _sum(compiler: Compiler, binding: Tree, body: Tree) -> Code:
    terms, timeline = _terms(compiler, binding, body), compiler.timeline
    return lambda bound: ex.weighted_sum(
        (1, ex.if_else(holds, values.as_expression(term, timeline), 0)) for holds, term in terms(bound)
    )


def _extreme(operator: Literal["min", "max"], compiler: Compiler, head: Tree, *rest: Tree) -> Code:
    timeline = compiler.timeline
    # min(j, 3) is the lesser of two where j is bound, and runs over j where it is not.
    bound_already = isinstance(head, Reference) and head.name.casefold() in compiler.scope.bound
    if len(rest) != 1 or bound_already or not is_binding(compiler.context, head):
        parts = [compiler.expression(part) for part in (head, *rest)]
        return lambda bound: ex.extreme(operator, [part(bound) for part in parts])
    terms = _terms(compiler, head, rest[0])

    def run(bound: Bound) -> Expression:
        pairs = [(holds, values.as_expression(term, timeline)) for holds, term in terms(bound)]
        if all(holds == 1 for holds, _ in pairs):
            return ex.extreme(operator, [term for _, term in pairs])
        # A term that does not count stands in as the opposite extreme, which can never win.
        loser = ex.extreme("min" if operator == "max" else "max", [term for _, term in pairs])
        winner = ex.extreme(operator, [ex.if_else(holds, term, loser) for holds, term in paced(pairs)])
        return ex.if_else(ex.junction("or", [holds for holds, _ in pairs]), winner, 0)

    return run


def _forall(compiler: Compiler, binding: Tree, body: Tree) -> Code:
    terms, timeline = _terms(compiler, binding, body, as_condition=True), compiler.timeline
    return lambda bound: ex.junction(
        "and",
        (ex.junction("or", [ex.negate(holds), values.as_condition(term, timeline)]) for holds, term in terms(bound)),
    )


def _count(compiler: Compiler, tree: Tree) -> Code:
    binding, _ = compile_binding(compiler, tree)
    return lambda bound: ex.weighted_sum((1, holds) for holds, _ in binding.weighed(bound))


def _exists(compiler: Compiler, tree: Tree) -> Code:
    binding, _ = compile_binding(compiler, tree)
    return lambda bound: ex.junction("or", (holds for holds, _ in binding.weighed(bound)))


def _end(last: bool, compiler: Compiler, tree: Tree) -> Code:
    if is_binding(compiler.context, tree):
        return _end_of_binding(last, compiler, tree)
    code = compiler.value(tree)

    def run(bound: Bound) -> Value:
        whole = values.as_set(code(bound))
        return _element_at(whole, len(compiler.context.looks_at(whole)) if last else 1)

    return run


def _end_of_binding(last: bool, compiler: Compiler, tree: Tree) -> Code:
    binding, _ = compile_binding(compiler, tree)
    if len(binding.indices) != 1:
        raise BadValue("first() and last() give one element, so they run over one index.", tree.offset)

    def run(bound: Bound) -> Value:
        found = None
        for keys, _ in binding.each(bound):
            found = keys[0]
            if not last:
                break
        return binding.sets()[0].value(found)

    return run


def _card(compiler: Compiler, tree: Tree) -> Code:
    code = compiler.value(tree)
    return lambda bound: len(compiler.context.looks_at(values.as_set(code(bound))))


def _element(compiler: Compiler, set_tree: Tree, position_tree: Tree) -> Code:
    elements, position = compiler.value(set_tree), compiler.value(position_tree)

    def run(bound: Bound) -> Value:
        whole, at = values.as_set(elements(bound)), values.as_integer(position(bound), compiler.timeline)
        return _element_at(compiler.context.looks_at(whole) if at > len(whole) else whole, at)

    return run


def _element_at(elements: ElementSet, position: int) -> Value:
    return elements.value(elements.at(position))


def _ord(compiler: Compiler, tree: Tree, set_tree: Tree | None) -> Code:
    code, context = compiler.value(tree), compiler.context
    named_set = None if set_tree is None else compiler.value(set_tree)
    symbol = context.symbols.get(tree.name.casefold()) if isinstance(tree, Reference) else None

    def run(bound: Bound) -> Expression:
        value = code(bound)
        home = values.as_set(named_set(bound)) if named_set else symbol.home() if symbol else None
        if home is None and isinstance(value, Element | Choice):
            home = value.home
        if home is None:
            return ex.add(values.as_expression(value, context.timeline), 1 - context.timeline.first)
        if not isinstance(value, Node | Choice):
            return home.position(home.key_for(values.as_element(value)))
        context.expect_items(len(context.looks_at(home)))
        return values.look_up(
            values.as_code(value, home), {home.code(key): home.position(key) for key in paced(home)}, 0
        )

    return run


def _characteristic(compiler: Compiler, slot_tree: Tree, name_tree: Tree) -> Code:
    slot, name, timeline = compiler.expression(slot_tree), compiler.value(name_tree), compiler.timeline
    if not isinstance(timeline, DateTimeline):
        raise BadValue("TimeslotCharacteristic needs a timeline of dates.")

    @cache
    def table(read: Callable[[datetime], int]) -> values.Rows:
        return values.table_rows(((each, read(timeline.moment(each))) for each in timeline.slots), 0)

    def run(bound: Bound) -> Expression:
        wanted, when = str(name(bound)), slot(bound)
        if (read := CHARACTERISTICS.get(wanted.casefold())) is None:
            raise BadValue(f"Unknown characteristic '{wanted}'.{suggestion(wanted, CHARACTERISTICS)}")
        if not isinstance(when, Node):
            return read(timeline.moment(values.as_integer(when, timeline)))
        compiler.context.count_items(len(timeline.slots))
        compiler.context.reads_horizon |= timeline.open_ended
        return values.look_up_rows(when, table(read), 0)

    return run


GENERAL_FUNCTIONS = (
    Function("ceil", "x", "x rounded up", partial(_rounding, math.ceil)),
    Function("floor", "x", "x rounded down", partial(_rounding, math.floor)),
    Function("round", "x decimals?", "x rounded to the nearest, a half away from zero", _round),
    Function("div", "a b", "a divided by b, rounded down", partial(_division, "div")),
    Function("mod", "a b", "What is left after div(a, b)", partial(_division, "mod")),
    Function("abs", "x", "x without its sign", _absolute),
    Function("min", "a b ...", "The least, of values or over a binding", partial(_extreme, "min")),
    Function("max", "a b ...", "The greatest, of values or over a binding", partial(_extreme, "max")),
    Function("sum", "binding x", "The sum of x over the binding", _sum),
    Function("forall", "binding condition", "True if the condition holds throughout", _forall),
    Function("count", "binding", "How many combinations meet the binding's condition", _count),
    Function("exists", "binding", "True if some combination meets the binding's condition", _exists),
    Function("first", "set", "The first element of a set, or of a binding such as j | heavy(j)", partial(_end, False)),
    Function("last", "set", "The last element of a set, or of a binding such as j | heavy(j)", partial(_end, True)),
    Function("card", "set", "The number of elements", _card),
    Function("ord", "element set?", "The element's position, from 1", _ord),
    Function("element", "set n", "The element at position n", _element),
    Function("TimeslotCharacteristic", "timeslot characteristic", "A slot's weekday, month, …", _characteristic),
)
