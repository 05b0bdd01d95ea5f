"""Compiles a formula's tree into a function of the bound indices.

Names are resolved once, so a misspelling is found even in a branch or family that is never evaluated.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from planner.model import expressions as ex
from planner.model.control import paced, tick
from planner.model.errors import BadValue, suggestion
from planner.model.expressions import Expression, Node
from planner.model.formulas import arithmetic, lags, set_syntax, values
from planner.model.formulas.context import Bound, Code, Compiler, Index
from planner.model.formulas.functions import GENERAL_FUNCTIONS
from planner.model.formulas.scheduling_functions import SCHEDULING_FUNCTIONS
from planner.model.formulas.sets import Element, ElementSet, combine
from planner.model.formulas.signatures import Function
from planner.model.formulas.syntax import CIRCULAR, UNITS, Compound, Literal, Reference, Tree
from planner.model.formulas.values import Choice, Value
from planner.model.numbers import plain, simplest

FUNCTIONS = {function.name.casefold(): function for function in (*GENERAL_FUNCTIONS, *SCHEDULING_FUNCTIONS)}
_PARTS_BETWEEN_TICKS = 256


class TreeCompiler(Compiler):
    def value(self, tree: Tree, as_condition: bool = False) -> Code:
        code = self._value(tree, as_condition)
        self.context.compiled_parts += 1
        if self.context.compiled_parts % _PARTS_BETWEEN_TICKS:
            return code
        tick()

        # So that a very long formula can be stopped too, at no cost to its other parts.
        def ticking(bound: Bound) -> Value:
            tick()
            return code(bound)

        return ticking

    def _value(self, tree: Tree, as_condition: bool) -> Code:
        if isinstance(tree, Literal):
            constant = tree.value
            return lambda _: constant
        try:
            code = self._reference(tree) if isinstance(tree, Reference) else self._compound(tree, as_condition)
        except BadValue as error:
            raise _placed(error, tree) from None
        if isinstance(tree, Reference) and not tree.arguments and self._is_index(tree):
            return code  # It cannot fail.

        def placing_errors(bound: Bound) -> Value:
            try:
                return code(bound)
            except BadValue as error:
                raise _placed(error, tree) from None

        return placing_errors

    def _is_index(self, tree: Reference) -> bool:
        return isinstance(self.context.symbols.get(tree.name.casefold()), Index)

    def expression(self, tree: Tree) -> Callable[[Bound], Expression]:
        code, timeline = self.value(tree), self.timeline

        def read(bound: Bound) -> Expression:
            try:
                return values.as_expression(code(bound), timeline)
            except BadValue as error:
                raise _placed(error, tree) from None

        return read

    def function_called(self, tree: Reference) -> Function | None:
        """A declared name wins, but an activity called `count` must not hide the function count()."""
        name = tree.name.casefold()
        symbol, function = self.context.symbols.get(name), FUNCTIONS.get(name.removeprefix("cp::"))
        if function and not tree.suffix and (symbol is None or (tree.arguments and not symbol.arity)):
            return function
        return None

    def _reference(self, tree: Reference) -> Code:
        if function := self.function_called(tree):
            return function.build(self, *function.arguments(tree))
        symbol = self.context.symbols.get(tree.name.casefold())
        if symbol is None:
            known = [other.name for other in self.context.symbols.values()]
            known += [] if tree.suffix else [function.name for function in FUNCTIONS.values()]
            hint = suggestion(tree.name.removeprefix("cp::"), known)
            raise BadValue(f"Unknown name '{tree.name}'.{hint or ' A label is written in quotes.' * (not tree.suffix)}")
        if tree.suffix and tree.suffix.casefold() == "activitylevel":
            raise BadValue(".ActivityLevel is a result, and cannot be used in a formula. Set level_range instead.")
        if tree.suffix and symbol.kind != "activity":
            raise BadValue(f"Only an activity has .{tree.suffix}; '{symbol.name}' is the name of a {symbol.kind}.")
        if len(tree.arguments) != symbol.arity:
            wanted = {0: "no index", 1: "1 index"}.get(symbol.arity, f"{symbol.arity} indices")
            raise BadValue(f"'{symbol.name}' takes {wanted}, not {len(tree.arguments)}.")
        return symbol.compile(self, tree)

    def _compound(self, tree: Tree, as_condition: bool) -> Code:
        assert isinstance(tree, Compound)
        match tree.form, tree.words[:1]:
            case "chain", ("and" | "or" | "xor",):
                return self._logic(tree)
            case "chain", _ if any(word in CIRCULAR for word in tree.words):
                return lags.compile_lags(self, tree)
            case "chain", ("^",):
                return self._power(tree)
            case "chain", ("+" | "-" | "*" | "/",):
                return self._arithmetic(tree)
            case "chain", ("$",):
                return self._only_if(tree)
            case "chain", ("in",):
                item, elements = map(self.value, tree.parts)
                return lambda bound: self._membership(item(bound), values.as_set(elements(bound)))
            case "chain", _:
                return self._comparison(tree)
            case "prefix", ("not",):
                operand = self.condition(tree.parts[0])
                return lambda bound: ex.negate(values.as_condition(operand(bound), self.timeline))
            case "prefix", (sign,):
                number = self.expression(tree.parts[0])
                return lambda bound: ex.multiply(-1 if sign == "-" else 1, number(bound))
            case "quantity", _:
                return self._quantity(tree)
            case "choice", _:
                return self._choice(tree, as_condition)
            case "listing", _:
                return set_syntax.compile_listing(self, tree)
            case "span", _:
                return set_syntax.compile_span(self, tree)
            case "named", (name,):
                raise BadValue(f"There is no argument called '{name}' here.")
            case "selection", _:
                raise BadValue("':' selects activities, and only stands in a list of them.")
        raise BadValue("A binding stands only in 'for', or first in sum(), forall() and their like.")

    def _membership(self, item: Value, elements: ElementSet) -> Expression:
        if isinstance(item, Node):
            self.context.looks_at(elements)
        return values.contains(elements, item, self.timeline)

    def _logic(self, tree: Compound) -> Code:
        parts = [self.condition(part) for part in tree.parts]

        def operands(bound: Bound, goes_on_if: Callable[[Expression], Expression]) -> list[Expression]:
            found: list[Expression] = []
            # `x > 0 and div(y, x) = 2` must leave x free to be 0.
            guards = self.context.guards
            outer = len(guards)
            try:
                for part in parts:
                    operand = values.as_condition(part(bound), self.timeline)
                    found.append(operand)
                    guards.append(goes_on_if(operand))
                    if guards[-1] == 0:
                        break
            finally:
                del guards[outer:]
            return found

        def exclusive(bound: Bound) -> Expression:
            odd, *others = operands(bound, lambda _: 1)
            for other in others:
                odd = ex.compare(odd, "<>", other)
            return odd

        if tree.words[0] == "and":
            return lambda bound: ex.junction("and", operands(bound, ex.truth))
        return exclusive if tree.words[0] == "xor" else lambda bound: ex.junction("or", operands(bound, ex.negate))

    def _comparison(self, tree: Compound) -> Code:
        parts, timeline = [self.value(part) for part in tree.parts], self.timeline
        if len(parts) == 2:
            (left, right), relation = parts, tree.words[0]
            return lambda bound: values.compare(left(bound), relation, right(bound), timeline)

        def chain(bound: Bound) -> Expression:
            pairs = zip(tree.words, pairwise([part(bound) for part in parts]), strict=True)
            return ex.junction("and", [values.compare(a, relation, b, timeline) for relation, (a, b) in pairs])

        return chain

    def _arithmetic(self, tree: Compound) -> Code:
        head, *rest = (self.value(part) for part in tree.parts)
        steps, timeline = list(paced(zip(tree.words, rest, strict=True))), self.timeline
        additive = tree.words[0] in "+-"

        def run(bound: Bound) -> Value:
            result = head(bound)
            if isinstance(result, ElementSet):
                for operator, part in steps:
                    if operator == "/":
                        raise BadValue("A set cannot be divided.")
                    result = combine(result, operator, values.as_set(part(bound)))
                return result
            if not additive:
                product = values.as_expression(result, timeline)
                for operator, part in steps:
                    product = arithmetic.times(product, operator, values.as_expression(part(bound), timeline))
                return product
            terms = [(1 if sign == "+" else -1, values.as_expression(part(bound), timeline)) for sign, part in steps]
            if isinstance(result, Element | Choice):
                return values.shift(result, values.as_number(ex.weighted_sum(terms), timeline))
            return ex.weighted_sum([(1, values.as_expression(result, timeline)), *terms])

        return run

    def _power(self, tree: Compound) -> Code:
        base, *exponents = map(self.expression, tree.parts)

        def run(bound: Bound) -> Expression:
            result = base(bound)
            for exponent in exponents:
                result = arithmetic.power(result, values.as_number(exponent(bound), self.timeline))
            return result

        return run

    def _only_if(self, tree: Compound) -> Code:
        value = self.value(tree.parts[0])
        conditions = [self.condition(part) for part in tree.parts[1:]]

        def run(bound: Bound) -> Value:
            holds = ex.junction("and", (values.as_condition(part(bound), self.timeline) for part in conditions))
            if isinstance(holds, Node):
                return values.choose(holds, self.guarded(holds, value, bound), 0, self.timeline)
            return value(bound) if holds else 0

        return run

    def _choice(self, tree: Compound, as_condition: bool) -> Code:
        conditions = [self.condition(part) for part in tree.parts[:-1:2]]
        outcomes = [self.value(part, as_condition) for part in tree.parts[1::2]]
        otherwise = self.value(tree.parts[-1], as_condition) if len(tree.parts) % 2 else lambda _: int(as_condition)

        def run(bound: Bound) -> Value:
            undecided: list[tuple[Node, Value]] = []
            reached: Expression = 1
            final = otherwise
            for condition, outcome in zip(conditions, outcomes, strict=True):
                holds = values.as_condition(self.guarded(reached, condition, bound), self.timeline)
                if isinstance(holds, Node):
                    undecided.append((holds, self.guarded(ex.junction("and", [reached, holds]), outcome, bound)))
                    reached = ex.junction("and", [reached, ex.negate(holds)])
                elif holds:
                    final = outcome
                    break
            result = self.guarded(reached, final, bound)
            for holds, then in reversed(undecided):
                result = values.choose(holds, then, result, self.timeline)
            return result

        return run

    def _quantity(self, tree: Compound) -> Code:
        head = tree.parts[0]
        if isinstance(head, Reference) and head.bracketed and self.function_called(head):
            return self.value(head)
        if tree.words[0] not in UNITS:
            raise BadValue(f"Unknown unit '{tree.words[0]}'. Use minute, hour, day, week or month.")
        unit = UNITS[tree.words[0]]
        ratio, amount = simplest(self.timeline.slots_per(unit)), self.expression(tree.parts[0])

        def run(bound: Bound) -> Expression:
            given = amount(bound)
            slots = ex.multiply(ratio, given)
            if isinstance(slots, Fraction) and not isinstance(given, Node):
                raise BadValue(f"{plain(given)}[{unit}] is {float(slots):.4g} slots, which is no whole number.")
            return slots

        return run


def _placed(error: BadValue, tree: Tree) -> BadValue:
    if error.offset is None:
        error.offset = tree.offset
    return error
