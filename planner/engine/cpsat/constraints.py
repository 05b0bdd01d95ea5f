"""Variables, and the constraints that are written as formulas."""

from planner.engine.cpsat.formulas import truth
from planner.engine.cpsat.levels import Load, add_cumulative
from planner.engine.cpsat.state import State
from planner.engine.cpsat.terms import Term, constant, linear, on_one_scale
from planner.model import expressions as ex
from planner.model.graphs import ordered_despite_loops
from planner.model.problem import Condition, Constraint, Distinct, TaskSchedule


def add_variables(state: State) -> None:
    """Gives each of the plan's variables an integer, scaled if it has decimals."""
    for variable in state.problem.variables:
        state.control.checkpoint()
        state.clause(bool(variable.values))
        state.variables.append(state.integer_in(variable.values.runs() or [(0, 1)], variable.denominator))


def add_definitions(state: State) -> None:
    """Ties defined variables to their formulas, each after those it reads, so that bounds carry over."""
    variables = state.problem.variables
    for index in ordered_despite_loops(state.problem.definition_needs):
        if (definition := variables[index].definition) is not None:
            own, defined = state.variables[index], state.value(definition)
            state.equal(own, defined)
            # A variable without a range would otherwise make its products overflow.
            low, high = (defined.low * own.scale // defined.scale, -(-defined.high * own.scale // defined.scale))
            if max(low, own.low) < min(high, own.high):
                state.variables[index] = own._replace(low=max(low, own.low), high=min(high, own.high))


def add_constraint(state: State, constraint: Constraint) -> None:
    """States a formula, an AllDifferent or a schedule over variables."""
    if isinstance(constraint, Condition):
        _require(state, constraint.expression)
    elif isinstance(constraint, Distinct):
        terms = on_one_scale([state.value(value) for value in constraint.values])
        state.model.add_all_different([state.variable_for(term).expression for term in terms])
    else:
        _task_schedule(state, constraint)


def _require(state: State, condition: ex.Expression) -> None:
    match condition:
        case ex.Comparison(difference, relation):
            state.require(state.value(difference), 0 if relation == "=" else None, -(relation == "<"))
        case ex.Junction("or", operands):
            state.clause(*(truth(state, operand) for operand in operands))
        case ex.Node():
            state.clause(truth(state, condition))
        case _:
            state.clause(bool(condition))


def _task_schedule(state: State, rule: TaskSchedule) -> None:
    loads = []
    for task in rule.tasks:
        begin, duration, end = (state.whole(state.value(part)) for part in (task.begin, task.duration, task.end))
        length = state.integer(max(0, duration.low), max(0, duration.high))
        state.equal(length, duration)
        loads.append(Load(state.value(task.weight), True, begin, end, state.interval(begin, length, end)))
    if not loads:
        return
    if rule.high is None:
        state.model.add_no_overlap([load.interval for load in loads])
        return
    opens = state.variable_for(state.least([load.begin for load in loads]))
    closes = state.variable_for(state.greatest([load.end for load in loads if load.end is not None]))

    def bound(parts: list[Load], limit: Term) -> None:
        if limit.low >= 0:
            add_cumulative(state, parts, limit, opens.low, max(opens.low, closes.high))
        else:  # Idle time would break this limit, and it only holds from the first begin to the last end.
            busy = Load(linear([(-1, limit)]), True, opens, closes)
            add_cumulative(state, [*parts, busy], constant(0), opens.low, max(opens.low, closes.high))

    bound(loads, state.value(rule.high))
    if rule.low is not None:
        bound([load.turned() for load in loads], linear([(-1, state.value(rule.low))]))
