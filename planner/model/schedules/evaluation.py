"""The value of an expression under a schedule, in plain arithmetic."""

from functools import cached_property
from itertools import pairwise

from planner.model import expressions as ex
from planner.model.numbers import Number, simplest
from planner.model.problem import Link, Problem
from planner.model.schedules.costs import recurring_pay, total_cost
from planner.model.schedules.schedule import Schedule
from planner.model.schedules.usage import Usage


class Evaluation(Usage):
    """All that follows from a schedule, whether or not it keeps the rules."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        super().__init__(problem, schedule)
        self._values: dict[ex.Node, Number] = {}

    def value(self, expression: ex.Expression) -> Number:
        if not isinstance(expression, ex.Node):
            return expression
        if expression not in self._values:
            self._values[expression] = simplest(self._compute(expression))
        return self._values[expression]

    def part(self, activity: int, part: ex.Part) -> int:
        if not self.schedule.present[activity]:
            return 0
        begin, end = self.schedule.begins[activity], self.schedule.ends[activity]
        if part == "size":
            return self.size(activity)
        return {"present": 1, "begin": begin, "end": end, "length": end - begin}[part]

    def lateness(self, activity: int) -> int:
        due = self.problem.activities[activity].due
        if due is None or not self.schedule.present[activity]:
            return 0
        return max(0, self.schedule.ends[activity] - 1 - due)

    def earliness(self, activity: int) -> int:
        due = self.problem.activities[activity].due
        if due is None or not self.schedule.present[activity]:
            return 0
        return max(0, due - (self.schedule.ends[activity] - 1))

    @cached_property
    def last_run(self) -> tuple[int, int] | None:
        """The Begin and End of what finishes last. A milestone's date comes after that of the work before it."""
        rows = zip(self.schedule.ends, self.schedule.begins, self.schedule.present, strict=True)
        last = max(((end, begin) for end, begin, here in rows if here), default=None)
        return last and (last[1], last[0])

    def total(self, kind: ex.TotalKind) -> Number:
        problem = self.problem
        if kind == "makespan":
            return 0 if self.last_end is None else self.last_end - problem.timeline.first
        if kind == "cost":
            return total_cost(self)
        if kind in ("tardiness", "earliness"):
            missed_by = self.lateness if kind == "tardiness" else self.earliness
            due = ((index, a) for index, a in enumerate(problem.activities) if a.due is not None)
            return simplest(sum(activity.weight * missed_by(index) for index, activity in due))
        return sum(
            resource.transition(earlier, later)
            for index, resource in problem.machines.items()
            if resource.transitions
            for earlier, later in pairwise(self.schedule.sequences[index])
        )

    def link_holds(self, link: Link) -> bool:
        schedule = self.schedule
        if not (schedule.present[link.source] and schedule.present[link.target]):
            return True
        x = (schedule.ends if link.from_end else schedule.begins)[link.source]
        y = (schedule.ends if link.to_end else self.resumes)[link.target]
        delay = self.value(link.delay)
        if link.calendar is not None and delay >= 0 and x > y:
            return False
        gap = y - x if link.calendar is None else self.problem.calendars[link.calendar].count(x, y)
        return gap == delay if link.exact else gap >= delay

    def _compute(self, node: ex.Node) -> Number:
        value = self.value
        match node:
            case ex.Suffix(activity, part):
                return self.part(activity, part)
            case ex.Linear(terms, constant):
                return constant + sum(weight * value(term) for weight, term in terms)
            case ex.Comparison(difference, relation):
                number = value(difference)
                return int(number == 0 if relation == "=" else number < 0 if relation == "<" else number <= 0)
            case ex.VariableValue(variable):
                return self.schedule.variables[variable]
            case ex.Total("cost"):
                return self.total("cost") - recurring_pay(self)  # No solver sees the times of what recurs.
            case ex.Total(kind):
                return self.total(kind)
            case ex.Peak(resource):
                return self.peak(resource)
            case ex.Neighbour():
                return self._neighbour(node)
            case ex.Arithmetic("*", left, right):
                return value(left) * value(right)
            case ex.Arithmetic(operator, left, right):
                return divmod(value(left), value(right))[operator == "mod"] if value(right) else 0
            case ex.Extreme(operator, operands):
                return (min if operator == "min" else max)(map(value, operands))
            case ex.IfElse(condition, then, otherwise):
                return value(then if value(condition) else otherwise)
            case ex.Lookup(key, table, default):
                wanted = value(key)
                return next((found for code, found in table if code == wanted), default)
            case ex.Within(inner, members):
                number = value(inner)
                return int(isinstance(number, int) and number in members)
            case ex.Not(operand):
                return int(not value(operand))
            case ex.Junction(operator, operands):
                return int((all if operator == "and" else any)(map(value, operands)))
            case ex.LinkHolds(kind, source, target, delay):
                return int(self.link_holds(Link(kind, source, target, delay, None, "")))
        raise TypeError(node)

    def _neighbour(self, node: ex.Neighbour) -> Number:
        place = self.place_in_sequence(node.resource).get(node.activity)
        if place is None:
            return self.value(node.absent)
        order = self.order(node.resource)
        place += 1 if node.following else -1
        if not 0 <= place < len(order):
            return self.value(node.edge)
        other, begin, end = order[place]
        if node.part == "group":
            return self.problem.resources[node.resource].groups[other]
        if node.part == "size":
            return self.piece_size(other, begin, end)
        return {"begin": begin, "end": end, "length": end - begin}[node.part]
