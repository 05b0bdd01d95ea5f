"""Decision expressions. Each node gets its exact value, so that it may stand anywhere."""

from fractions import Fraction

from planner.engine.cpsat.activities import size_of
from planner.engine.cpsat.links import link_holds
from planner.engine.cpsat.peaks import peak
from planner.engine.cpsat.sequences import circuit, pieces_in_order
from planner.engine.cpsat.state import State, Times
from planner.engine.cpsat.terms import Literal, Term, constant, difference, linear, negated, on_one_scale, zero_or_one
from planner.engine.cpsat.totals import TOTALS
from planner.model import expressions as ex
from planner.model.numbers import Number
from planner.model.problem import Link
from planner.model.time.slots import SlotSet


def encode_value(state: State, node: ex.Node) -> Term:
    """States one node of a formula. Callers use `State.value`, which states each node once."""
    value = state.value
    match node:
        case ex.Suffix(activity, part) if part != "present":
            return state.if_else(state.times[activity].present, _part_of_whole(state, activity, part), constant(0))
        case ex.Suffix() | ex.Truth():
            return zero_or_one(truth(state, node))
        case ex.VariableValue(variable):
            return state.variables[variable]
        case ex.Linear(terms, offset):
            return linear([(weight, value(term)) for weight, term in terms], offset)
        case ex.Arithmetic("*", left, right):
            return state.product(value(left), value(right))
        case ex.Arithmetic(operator, left, right):
            return _divide(state, value(left), value(right))[operator == "mod"]
        case ex.Extreme(operator, operands):
            return (state.least if operator == "min" else state.greatest)([value(each) for each in operands])
        case ex.IfElse(condition, then, otherwise):
            return state.if_else(truth(state, condition), value(then), value(otherwise))
        case ex.Lookup():
            return _look_up(state, node)
        case ex.Neighbour():
            return _neighbour(state, node)
        case ex.Peak():
            return peak(state, node)
        case ex.Total(kind):
            return TOTALS[kind](state)
    raise TypeError(node)


def truth(state: State, node: ex.Node) -> Literal:
    """The literal that is true just when the formula holds."""
    if node not in state.truths:
        state.truths[node] = _encode_truth(state, node)
    return state.truths[node]


def _encode_truth(state: State, node: ex.Node) -> Literal:
    match node:
        case ex.Suffix(activity, "present"):
            return state.times[activity].present
        case ex.Comparison(inner, "="):
            return state.is_in(state.value(inner), [(0, 1)])
        case ex.Comparison(inner, relation):
            return state.is_at_most(state.value(inner), -(relation == "<"))
        case ex.Within(inner, members):
            return _is_among(state, state.value(inner), members)
        case ex.Not(operand):
            return negated(truth(state, operand))
        case ex.Junction(operator, operands):
            return (state.all_of if operator == "and" else state.any_of)([truth(state, each) for each in operands])
        case ex.LinkHolds(kind, source, target, delay):
            return link_holds(state, Link(kind, source, target, delay, None, ""))
    raise TypeError(node)


def _is_among(state: State, term: Term, members: SlotSet) -> Literal:
    if term.scale == 1:
        return state.is_in(term, members.runs())
    whole, rest = _divide(state, term, constant(1))
    return state.all_of([state.is_in(rest, [(0, 1)]), state.is_in(whole, members.runs())])


def _part(state: State, times: Times, part: str) -> Term:
    if part == "size":
        return size_of(state, times)
    return {"begin": times.begin, "end": times.end, "length": times.length}[part]


def _part_of_whole(state: State, activity: int, part: ex.Part) -> Term:
    times, done = state.times[activity], state.problem.activities[activity].done
    if done is None or part == "end":
        return _part(state, times, part)
    if part == "size":
        return linear([(1, size_of(state, times))], len(done.worked))
    return constant(done.begin) if part == "begin" else linear([(1, times.end)], -done.begin)


def _divide(state: State, dividend: Term, divisor: Term) -> tuple[Term, Term]:
    """Rounds down, where CP-SAT's own division rounds towards zero."""
    a, b = on_one_scale([dividend, divisor])
    if b.fixed and b.low > 0:
        quotient, rest = state.integer(a.low // b.low, a.high // b.low), state.integer(0, b.low - 1, a.scale)
        state.equal(a, linear([(Fraction(b.low, b.scale), quotient), (1, rest)]))
        return quotient, rest
    reach = max(-a.low, a.high)
    quotient = state.integer(0 if a.low >= 0 and b.low >= 0 else -reach, reach)
    rest = state.integer(min(0, b.low + 1), max(0, b.high - 1), a.scale)
    is_zero, is_negative = state.is_in(b, [(0, 1)]), state.is_at_most(b, -1)
    is_positive = state.all_of([negated(is_zero), negated(is_negative)])
    state.equal(a, linear([(1, state.product(quotient, b)), (1, rest)]), [negated(is_zero)])
    for term in (quotient, rest):
        state.require(term, 0, 0, [is_zero])
    state.require(rest, 0, None, [is_positive])
    state.require(difference(rest, b), None, -1, [is_positive])
    state.require(rest, None, 0, [is_negative])
    state.require(difference(rest, b), 1, None, [is_negative])
    return quotient, rest


def _look_up(state: State, node: ex.Lookup) -> Term:
    key = state.variable_for(state.value(node.key))
    keys_by_value: dict[Number, list[int]] = {}
    for code, value in node.table:
        keys_by_value.setdefault(value, []).append(code * key.scale)
    cases = [(state.is_in(key, SlotSet.of(codes).runs()), constant(value)) for value, codes in keys_by_value.items()]
    listed = state.is_in(key, SlotSet.of(code * key.scale for code, _ in node.table).runs())
    return state.select([*cases, (negated(listed), constant(node.default))])


def _neighbour(state: State, node: ex.Neighbour) -> Term:
    resource, own = state.problem.machines[node.resource], state.times[node.activity]
    if node.activity in resource.excused or not resource.limited:
        return state.value(node.absent)
    arcs = circuit(state, node.resource)
    cases = [(negated(own.present), state.value(node.absent))]
    for other in (None, *pieces_in_order(state, resource)):
        if (arc := arcs.get((own, other) if node.following else (other, own))) is None:
            continue
        if other is None:
            cases.append((arc, state.value(node.edge)))
        elif node.part == "group":
            cases.append((arc, constant(resource.groups[other.activity])))
        else:
            cases.append((arc, _part(state, other, node.part)))
    return state.select(cases)
