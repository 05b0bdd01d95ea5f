"""Turns formulas into the terms that `score.formulas` works out."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from planner.engine.search.arrays import NEVER, NONE, Goal, Operand, Presence, Term, Variable
from planner.engine.search.compile.draft import Draft
from planner.engine.search.compile.nodes import Nodes
from planner.engine.search.compile.variants import Decisions
from planner.engine.search.parameters import MOST_TERMS
from planner.engine.search.score import formulas as op
from planner.model import expressions as ex
from planner.model import limits
from planner.model.problem import Condition, Constraint, Distinct, Link, Problem
from planner.model.time.slots import SlotSet

_PARTS = {
    "present": op.OF_PRESENT,
    "begin": op.OF_BEGIN,
    "end": op.OF_END,
    "length": op.OF_LENGTH,
    "size": op.OF_SIZE,
    "group": op.OF_GROUP,
}
_TOTALS = {
    "tardiness": op.TARDINESS,
    "earliness": op.EARLINESS,
    "transition_time": op.TRANSITION_TIME,
    "cost": op.MONEY,
}
_OPERATORS = {
    "*": op.PRODUCT,
    "div": op.QUOTIENT,
    "mod": op.REMAINDER,
    "min": op.LEAST,
    "max": op.GREATEST,
    "and": op.ALL,
    "or": op.ANY,
    "<=": op.AT_MOST,
    "<": op.BELOW,
    "=": op.EQUAL,
}
_MOST_DISTINCT = 60
_FEW_RUNS = 8


class _Unscored(Exception):
    """The message says what the terms cannot express."""


def conditions_of(draft: Draft, constraints: Iterable[Constraint]) -> Iterator[ex.Expression]:
    """What must hold, with the ranges of the variables that have a definition or gaps."""
    for rule in constraints:
        if isinstance(rule, Condition):
            yield rule.expression
        elif isinstance(rule, Distinct) and len(rule.values) <= _MOST_DISTINCT:
            yield from (ex.compare(a, "<>", b) for a, b in combinations(rule.values, 2))
        else:
            draft.leave_out("a constraint on many variables at once")
    for index, variable in enumerate(draft.problem.variables):
        value, values = ex.multiply(ex.VariableValue(index), variable.denominator), variable.values
        if not values.unbroken and isinstance(value, ex.Node):
            yield ex.Within(value, values)
        elif variable.definition is not None and variable.bounds != (-limits.NUMBER, limits.NUMBER):
            yield ex.junction("and", [ex.compare(value, ">=", values.first), ex.compare(value, "<=", values.last)])


class Formulas:
    """`searched` lists the variables that the search varies, and `timed` the nodes whose times a formula reads."""

    def __init__(
        self, draft: Draft, nodes: Nodes, decisions: Decisions, machines: dict[int, int], peaks: dict[int, int]
    ) -> None:
        self._draft, self._problem, self._rows = draft, draft.problem, draft.rows
        self._nodes, self._decisions, self._machines, self._peaks = nodes, decisions, machines, peaks
        self._terms: dict[ex.Expression, int] = {}
        self._activities: dict[int, int] = {}
        self._defining: set[int] = set()
        self.searched: list[int] = []
        self.timed: set[int] = set()

    def add(self, expression: ex.Expression, weight: float | None) -> None:
        """As a part of the objective, or without a weight as a rule."""
        try:
            self._rows.goals.append(Goal(self._term(expression), weight or 0.0, int(weight is None)))
        except _Unscored as unscored:
            self._defining.clear()
            self._draft.leave_out(str(unscored))

    def activity(self, index: int) -> int:
        """Its row in the plan's `activities`."""
        if index not in self._activities:
            rows, done = self._rows, self._problem.activities[index].done
            node, modes = self._nodes.node_of.get(index, 0), self._nodes.modes_with(index)
            first = NONE if modes is None else len(rows.modes_with)
            rows.modes_with.extend(modes or ())
            calendar = self._draft.pauses(self._problem.domains[index].pattern)
            began, worked = (NEVER, 0) if done is None else (done.begin, len(done.worked))
            self._activities[index] = len(rows.activities)
            rows.activities.append(Presence(node, first, len(rows.modes_with), calendar, began, worked))
        return self._activities[index]

    def _term(self, expression: ex.Expression) -> int:
        if expression not in self._terms:
            if len(self._rows.terms) > MOST_TERMS:
                raise _Unscored("formulas that are too large")
            self._terms[expression] = self._compile(expression)
        return self._terms[expression]

    def _append(self, operator: int, operands: Iterable[Operand] = (), subject: int = NONE, number: float = 0.0) -> int:
        rows, listed = self._rows, list(operands)
        rows.operands.extend(listed)
        rows.terms.append(Term(operator, len(rows.operands) - len(listed), len(rows.operands), subject, number))
        return len(rows.terms) - 1

    def _of(self, operator: int, *parts: ex.Expression) -> int:
        return self._append(operator, [Operand(self._term(part), 1.0) for part in parts])

    def _sum(self, operator: int, expression: ex.Node) -> int:
        terms, constant = (
            (expression.terms, expression.constant) if isinstance(expression, ex.Linear) else (((1, expression),), 0)
        )
        return self._append(
            operator, [Operand(self._term(term), float(weight)) for weight, term in terms], number=float(constant)
        )

    def _table(self, key: int, rows: Iterable[tuple[int, float]], default: float) -> int:
        return self._append(op.TABLE, [Operand(*row) for row in sorted(rows)], key, default)

    def _compile(self, node: ex.Expression) -> int:
        match node:
            case ex.Suffix(activity, part):
                if part != "present" and activity in self._nodes.node_of:
                    self.timed.add(self._nodes.node_of[activity])
                return self._append(_PARTS[part], subject=self.activity(activity))
            case ex.Linear():
                return self._sum(op.SUM, node)
            case ex.Comparison(difference, relation):
                return self._sum(_OPERATORS[relation], difference)
            case ex.Arithmetic(operator) | ex.Extreme(operator) | ex.Junction(operator):
                return self._of(_OPERATORS[operator], *ex.children(node))
            case ex.IfElse():
                return self._of(op.IF_ELSE, *ex.children(node))
            case ex.Not(operand):
                return self._of(op.NOT, operand)
            case ex.Lookup(key, table, default):
                return self._table(self._term(key), ((code, float(value)) for code, value in table), float(default))
            case ex.Within(value, members):
                return self._within(value, members)
            case ex.VariableValue(variable):
                return self._variable(variable)
            case ex.Total("makespan"):
                return self._term(_makespan(self._problem, self._nodes.tasks))
            case ex.Total(kind):
                return self._append(_TOTALS[kind])
            case ex.Peak(resource):
                return (
                    self._append(op.PEAK, subject=self._peaks[resource]) if resource in self._peaks else self._term(0)
                )
            case ex.Neighbour():
                return self._neighbour(node)
            case ex.LinkHolds(kind, source, target, delay):
                return self._term(_holds(Link(kind, source, target, delay, None, "")))
            case ex.Node():
                raise TypeError(node)
        return self._append(op.CONSTANT, number=float(node))

    def _within(self, value: ex.Node, members: SlotSet) -> int:
        runs = members.runs()
        if len(members) < MOST_TERMS and len(runs) > _FEW_RUNS:
            return self._table(self._term(value), ((member, 1.0) for member in members), 0.0)
        ranges = (ex.junction("and", [ex.compare(value, ">=", a), ex.compare(value, "<=", b - 1)]) for a, b in runs)
        is_whole = ex.compare(ex.Arithmetic("mod", value, 1), "=", 0)
        return self._term(ex.junction("and", [is_whole, ex.junction("or", ranges)]))

    def _variable(self, index: int) -> int:
        variable, decisions = self._problem.variables[index], self._decisions
        if variable.definition is not None:
            if index in self._defining:
                raise _Unscored("variables that are defined by each other")
            self._defining.add(index)
            term = self._term(variable.definition)
            self._defining.discard(index)
            return term
        if index in decisions.fixed:
            return self._term(decisions.fixed[index])
        if index in decisions.owner:
            node = self._nodes.node_of[decisions.owner[index]]
            modes = range(self._rows.nodes[node].modes, self._rows.nodes[node].modes_stop)
            values = ((mode, float(dict(self._nodes.variants[mode].values)[index])) for mode in modes)
            return self._table(self._append(op.MODE, subject=node), values, 0.0)
        self.searched.append(index)
        self._rows.variables.append(Variable(variable.values.first, variable.values.last))
        return self._append(op.VARIABLE, subject=len(self.searched) - 1)

    def _neighbour(self, node: ex.Neighbour) -> int:
        resource = self._problem.machines[node.resource]
        if node.activity in resource.excused or node.resource not in self._machines:
            return self._term(node.absent)
        if node.part == "size" and not all(self._problem.domains[each].unbroken for each in resource.ordered):
            raise _Unscored("the size of a neighbour that pauses")
        operands = [
            Operand(self._term(node.edge), 1.0),
            Operand(self._term(node.absent), 1.0),
            Operand(_PARTS[node.part], 0.0),
        ]
        operator = op.NEXT if node.following else op.PREVIOUS
        return self._append(operator, operands, self.activity(node.activity), float(self._machines[node.resource]))


def _makespan(problem: Problem, tasks: list[int]) -> ex.Expression:
    first = problem.timeline.first
    ends = (ex.if_else(ex.Suffix(task, "present"), ex.Suffix(task, "end"), first) for task in tasks)
    return ex.subtract(ex.extreme("max", [first, *ends]), first)


def _holds(link: Link) -> ex.Expression:
    leaves = ex.Suffix(link.source, "end" if link.from_end else "begin")
    arrives = ex.Suffix(link.target, "end" if link.to_end else "begin")
    kept = ex.compare(ex.add(leaves, link.delay), "=" if link.exact else "<=", arrives)
    return ex.junction("or", [*(ex.negate(ex.Suffix(each, "present")) for each in (link.source, link.target)), kept])
