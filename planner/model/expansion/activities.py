"""Expands activities and variables."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

from msgspec.structs import replace

from planner.model import expressions as ex
from planner.model import limits, project
from planner.model.control import paced, tick
from planner.model.errors import BadValue
from planner.model.expansion.durations import as_count, as_work, check_duration, compile_duration
from planner.model.expansion.families import Family
from planner.model.expansion.members import VariableSymbol
from planner.model.expansion.reader import as_decision
from planner.model.expansion.recurrence import as_recurring
from planner.model.expansion.timelines import calendar_named, read_ranges
from planner.model.formulas import values
from planner.model.formulas.context import Bound, Reported
from planner.model.formulas.sets import ElementSet, LabelSet, NumberSet
from planner.model.formulas.values import Value
from planner.model.graphs import ordered_despite_loops
from planner.model.problem import ALWAYS, Activity, Availability, Parallel, Problem, Variable
from planner.model.time.slots import SlotSet
from planner.model.time.timeline import Timeline


def compile_availability(
    family: Family, declared: project.Activity | project.Resource
) -> Callable[[Bound], Availability]:
    """Reads a calendar, window, domain and downtime once. The result gives them for each member."""
    reader, compiler, where = family.reader, family.compiler, family.where
    calendar = calendar_named(reader, f"{where}/calendar", declared.calendar)
    rows = declared.downtime
    downtime = read_ranges(reader, f"{where}/downtime", rows) if rows else None
    if declared.window is None and declared.domain is None:
        fixed = Availability(calendar, downtime=downtime) if calendar or downtime else ALWAYS
        return lambda _: fixed
    opens, closes = declared.window or (None, None)
    first = reader.slot_field(compiler, f"{where}/window", opens)
    last = reader.slot_field(compiler, f"{where}/window", closes, last=True)
    domain = reader.field(compiler, f"{where}/domain", declared.domain, values.as_slots)

    def read(bound: Bound) -> Availability:
        if slots := domain(bound):
            reader.reads_horizon |= slots.endless
            reader.latest_slot = max(reader.latest_slot, slots.first if slots.endless else slots.last)
        return Availability(calendar, first(bound), last(bound), slots, downtime)

    return read


def expand_activity(family: Family, declared: project.Activity) -> Iterator[Activity]:
    """The activities that one declaration stands for. A size that follows from work is added later."""
    reader, compiler, where = family.reader, family.compiler, family.where
    availability = compile_availability(family, declared)
    length = compile_duration(family, "length", declared.length)
    size = compile_duration(family, "size", declared.size)
    priority = reader.field(compiler, f"{where}/priority", declared.priority or None, values.as_number)
    due = reader.slot_field(compiler, f"{where}/due", declared.due, last=True)
    weight = reader.field(compiler, f"{where}/weight", declared.weight, values.as_number)
    work = reader.field(compiler, f"{where}/work", declared.work, as_work)
    pieces = reader.field(compiler, f"{where}/pieces", _unless(1, declared.pieces), as_count)
    least_piece = reader.field(compiler, f"{where}/least_piece", _unless(1, declared.least_piece), as_count)
    cost = reader.field(compiler, f"{where}/cost", _unless(0, declared.cost), values.as_number)
    for keys, bound in family.each():
        (exact_length, length_range), (exact_size, size_range) = length(bound), size(bound)
        activity = Activity(
            *family.names(declared.name, declared.text, keys),
            where,
            exact_length,
            exact_size,
            declared.optional,
            declared.contiguous,
            availability(bound),
            priority(bound) or 0,
            due(bound),
            weight(bound) or 0,
            declared.no_save,
            length_range=length_range,
            size_range=size_range,
            work=work(bound),
            pieces=pieces(bound) or 1,
            least_piece=least_piece(bound) or 1,
            interrupts=declared.interrupts,
            cost=cost(bound) or 0,
            code=declared.code,
            as_late_as_possible=declared.as_late_as_possible,
        )
        check_duration(reader, activity)
        if declared.repeat is not None:
            with reader.at(f"{where}/repeat"):
                activity = as_recurring(reader, activity, declared.repeat)
        yield activity


def _unless(default: int, raw: project.Value) -> project.Value | None:
    """Most activities leave most keys alone, and reading each would slow a large plan down."""
    return None if raw == default else raw


def expand_variable(symbol: VariableSymbol, declared: project.Variable) -> Iterator[Variable]:
    """The variables that one declaration stands for, each with the values that it may take."""
    family = symbol.family
    reader, compiler, where = family.reader, family.compiler, family.where
    try:
        symbol.validate()
    except Reported:
        return
    if declared.range is None and declared.definition is None:
        reader.error(f"{where}/range", "It is missing. Give [min, max], {min .. max}, or the name of a set.")

    home: ElementSet | None = None

    def as_definition(value: Value, timeline: Timeline) -> ex.Expression:
        return as_decision(value, timeline) if home is None else values.as_code(value, home)

    definition = reader.field(compiler, f"{where}/definition", declared.definition, as_definition)
    ends = declared.range if isinstance(declared.range, tuple) else (-limits.NUMBER, limits.NUMBER)
    low, high = (
        reader.slot_field(compiler, f"{where}/range", end, last)
        if isinstance(end, str) and reader.timeline.looks_like_slot(end)
        else reader.field(compiler, f"{where}/range", end, values.as_number)
        for end, last in zip(ends, (False, True), strict=True)
    )
    for keys, bound in family.each():
        name = family.names(declared.name, "", keys)[0]
        try:
            home = symbol.range_of(keys)
        except Reported:
            return
        if isinstance(home, LabelSet):
            yield Variable(name, where, SlotSet.between(1, len(home)), definition(bound), element_names=home.labels)
        elif isinstance(home, NumberSet):
            reader.looks_at(home)
            yield Variable(name, where, home.members, definition(bound), is_slot=home.timeline is not None)
        else:
            least, most = low(bound), high(bound)
            if least is not None and most is not None and most < least:
                reader.report(f"{where}/range", BadValue("Its maximum is below its minimum."), bound=bound)
            whole = SlotSet.between(math.ceil(least or 0), math.floor(most or 0))
            yield Variable(name, where, whole, definition(bound), bounds=(least or 0, most or 0))


def with_decimal_variables(problem: Problem) -> tuple[Variable, ...]:
    """A variable is an integer, unless its definition has decimals: then it is counted in such parts."""
    variables = list(problem.variables)
    for index in paced(ordered_despite_loops(problem.definition_needs)):
        variable = variables[index]
        if variable.definition is not None and variable.bounds is not None:
            parts = _denominator(variable.definition, variables, problem)
            low, high = variable.bounds
            scaled = SlotSet.between(math.ceil(low * parts), math.floor(high * parts))
            variables[index] = replace(variable, values=scaled, denominator=parts)
    return tuple(variables)


def _sums_amounts(node: ex.Node) -> bool:
    return isinstance(node, ex.Peak) or node == ex.Total("cost")


def _denominator(expression: ex.Expression, variables: list[Variable], problem: Problem) -> int:
    """A number that makes every value of the expression whole."""

    def of(part: ex.Expression) -> int:
        return _denominator(part, variables, problem)

    def of_amounts(index: int) -> int:
        resource = problem.resources[index]
        amounts = [amount for each in resource.assignments + resource.appointments for amount in each.amounts]
        amounts += [units for _, units in problem.changeovers_needing.get(index, ())]
        # An amount that itself reads a cost or a peak would be followed round for ever.
        return math.lcm(*(of(each) for each in amounts if not any(map(_sums_amounts, ex.walk([each])))))

    tick()
    match expression:
        case ex.VariableValue(variable):
            return variables[variable].denominator
        case ex.Linear(terms, constant):
            return math.lcm(
                constant.denominator, *((weight / Fraction(of(term))).denominator for weight, term in terms)
            )
        case ex.Arithmetic("*", left, right):
            return of(left) * of(right)
        case ex.Lookup(_, table, default):
            return math.lcm(default.denominator, *(value.denominator for _, value in table))
        case ex.Peak(index):
            resource = problem.resources[index]
            return math.lcm(resource.initial.denominator if isinstance(resource, Parallel) else 1, of_amounts(index))
        case ex.Total("cost"):
            parts = [activity.cost.denominator for activity in problem.activities]
            parts += [cost.denominator for each in problem.machines.values() for cost in each.transition_costs.values()]
            for index, tariff in enumerate(problem.tariffs):
                if problem.resources[index].is_paid:
                    rates = [rate for _, rate in tariff] + [row.amount for row in problem.resources[index].rates]
                    parts.append(of_amounts(index) * math.lcm(*(rate.denominator for rate in rates)))
            return math.lcm(*parts)
        case ex.Total("tardiness" | "earliness"):
            return math.lcm(*(activity.weight.denominator for activity in problem.activities))
        case ex.Truth() | ex.Arithmetic("div"):
            return 1
        case ex.Node():
            return math.lcm(*map(of, ex.children(expression)))
    return expression.denominator
