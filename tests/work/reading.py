"""Reads a project's raw JSON into sets of slots and exact numbers, from the specification and without `planner`.

A plan is read once for each choice of its variables, so that every amount in it is a plain number.
"""

import ast
import math
import re
from collections import defaultdict
from fractions import Fraction

TOTALS = ("makespan", "tardiness", "earliness", "transition_time", "cost")
SUFFIXES = ("Begin", "End", "Length", "Size", "Present")
CONSTANT = ("constant", None)

_KNOWN_KEYS = {
    "project": """format version timeline calendars sets variables activities resources links structures constraints
        objectives pins settings""",
    "calendars": "closed open",
    "sets": "elements indices",
    "variables": "range definition",
    "activities": """calendar window length size work pieces least_piece interrupts optional contiguous priority due
        weight cost""",
    "resources": """usage kind limited activities calendar window downtime unit rate rates level_range initial_level
        level_change begin_change end_change capacity capacity_by_calendar sharing transition transition_only_next
        transition_calendar transition_needs group_set group_definition group_transition group_transition_cost
        forbidden first_activity last_activity comes_before precedes""",
    "links": "kind from to delay calendar",
    "structures": "kind parent members count",
    "constraints": "definition",
}


class OutOfReachError(Exception):
    """The plan uses something that the reference does not read, such as dates, families or a non-linear formula."""


def free_variables(project):
    """The values that each variable without a definition may take."""
    values = {}
    for variable in project.get("variables", ()):
        if not all(isinstance(end, int) for end in variable.get("range", [None])):
            raise OutOfReachError(f"the range of {variable['name']}")
        if "definition" not in variable:
            values[variable["name"]] = range(variable["range"][0], variable["range"][1] + 1)
    return values


def _require_reach(project):
    timeline = project.get("timeline", {})
    if timeline.get("kind") != "integers" or "last" not in timeline:
        raise OutOfReachError("a timeline other than integers with a last slot")
    if any(len(row) > 2 for each in project.get("resources", ()) for row in _order_rows(each)):
        raise OutOfReachError("an order rule with a condition")
    for section, known in _KNOWN_KEYS.items():
        for declaration in (project | {"project": [project]}).get(section, ()):
            if unknown := set(declaration) - {"name", "text", "comment", *known.split()}:
                raise OutOfReachError(f"{section}: {sorted(unknown)}")


def _order_rows(resource):
    return [*resource.get("comes_before", ()), *resource.get("precedes", ())]


class Activity:
    def __init__(self, plan, keys):
        self.name = keys["name"]
        self.domain = plan.own_domain(keys)  # The plan then cuts it down to the effective domain.
        self.interrupts = keys.get("interrupts", False)
        self.optional = keys.get("optional", False)
        self.contiguous = keys.get("contiguous", False)
        self.length, self.size = plan.limits(keys.get("length")), plan.limits(keys.get("size"))
        self.work, self.due = plan.number(keys.get("work")), plan.number(keys.get("due"))
        self.most_pieces, self.least_piece = keys.get("pieces", 1), plan.number(keys.get("least_piece", 1))
        self.weight, self.cost = plan.number(keys.get("weight", 1)), plan.number(keys.get("cost", 0))
        self.pinned_begin = None
        self.resources = []

    def workers(self):
        """Its units on all persons and crews."""
        return sum(each.units[self.name] for each in self.resources if each.kind in ("person", "crew"))

    def worked(self, pieces):
        return [slot for begin, end in pieces for slot in range(begin, end) if slot in self.domain]


class Resource:
    def __init__(self, plan, keys, levelling):
        self.name, self.listed = keys["name"], keys.get("activities", [])
        if not all(name in plan.activities for name in self.listed):
            raise OutOfReachError(f"the activities of {self.name}")
        self.sequential = keys["usage"] == "sequential"
        self.limited = levelling and keys.get("limited", True)
        self.domain = plan.own_domain(keys)  # The plan then takes the appointments out.
        self.holders = [name for name in self.listed if not plan.activities[name].interrupts]
        self._read_levels(plan, keys)
        self._read_changeovers(plan, keys)
        self.kind = keys.get("kind") or self._usual_kind()
        self.rate = dict.fromkeys(plan.slots, plan.number(keys.get("rate", 0)))
        for row in keys.get("rates", ()):
            self.rate |= dict.fromkeys(plan.own_domain(row), plan.number(row["rate"]))

    def _usual_kind(self):
        if self.sequential:
            return "machine"
        if self.has_lasting_changes:
            return "stock"
        return "crew"

    def _read_levels(self, plan, keys):
        def amounts(key):
            rows = keys.get(key, ())
            return {name: sum(plan.number(amount) for a, amount in rows if a == name) for name in self.listed}

        self.units, self.at_begin, self.at_end = map(amounts, ("level_change", "begin_change", "end_change"))
        if self.sequential:
            self.units = dict.fromkeys(self.listed, 1)
        lasting = [*keys.get("begin_change", ()), *keys.get("end_change", ())]
        self.has_lasting_changes = any(name in self.listed for name, _ in lasting)
        self.initial = plan.number(keys.get("initial_level", 0))
        self.least, most = map(plan.number, keys.get("level_range", (0, 1)))
        self.most = dict.fromkeys(plan.slots, most)
        for calendar, most in keys.get("capacity_by_calendar", ()):
            self.most |= dict.fromkeys(plan.calendars[calendar], plan.number(most))
        for first, last, most in keys.get("capacity", ()):
            self.most |= dict.fromkeys(plan.periods([(first, last)]), plan.number(most))

    def _read_changeovers(self, plan, keys):
        self.sharing = keys.get("sharing")
        self.group = dict.fromkeys(self.listed) | dict(keys.get("group_definition", ()))
        self.times, self.costs = defaultdict(int), defaultdict(int)
        for a, b, slots in [*keys.get("transition", ()), *keys.get("group_transition", ())]:
            self.times[a, b] = max(self.times[a, b], plan.number(slots))
        for a, b, amount in keys.get("group_transition_cost", ()):
            self.costs[a, b] += plan.number(amount)
        self.forbidden = {tuple(row) for row in keys.get("forbidden", ())}
        self.only_next = keys.get("transition_only_next", False)
        self.transition_slots = plan.calendars[keys.get("transition_calendar")]
        self.needs = [(name, plan.number(units)) for name, units in keys.get("transition_needs", ())]
        self.first, self.last = keys.get("first_activity"), keys.get("last_activity")
        self.comes_before, self.precedes = keys.get("comes_before", ()), keys.get("precedes", ())

    def transition(self, a, b):
        """The table's entry from one activity to another."""
        if a == b:
            return 0
        return self.times[a, b] + self.times[self.group[a], self.group[b]]


class Plan:
    """A project with its variables set to `values`. Without `levelling` no resource is limited."""

    def __init__(self, project, values, levelling=True):
        _require_reach(project)
        self.values = values
        self.first, self.last = project["timeline"].get("first", 0), project["timeline"]["last"]
        self.slots = range(self.first, self.last + 1)
        self.calendars = {None: set(self.slots)}
        for each in project.get("calendars", ()):
            closed = self.periods(each.get("closed", ())) - self.periods(each.get("open", ()))
            self.calendars[each["name"]] = set(self.slots) - closed
        self.activities = {each["name"]: Activity(self, each) for each in project.get("activities", ())}
        self.resources = {each["name"]: Resource(self, each, levelling) for each in project.get("resources", ())}
        self.links = [each | {"delay": self.number(each.get("delay", 0))} for each in project.get("links", ())]
        self.structures = [s | {"count": self.number(s.get("count", 1))} for s in project.get("structures", ())]
        for pin in project.get("pins", ()):
            self.activities[pin["activity"]].optional = False
            self.activities[pin["activity"]].pinned_begin = pin.get("begin")
        self._assign()
        self._book_appointments()
        self._read_formulas(project)

    def number(self, value):
        """A number of the file, exactly, or the value of the variable that it names."""
        if isinstance(value, float):
            return Fraction(str(value))
        if isinstance(value, str):
            if value not in self.values:
                raise OutOfReachError(f"the formula {value}")
            return self.values[value]
        return value

    def limits(self, duration):
        """The least and the most that a `length` or a `size` allows."""
        if duration is None:
            return 0, math.inf
        if not isinstance(duration, list | tuple):
            return self.number(duration), self.number(duration)
        if duration[1] is None:
            return self.number(duration[0]), math.inf
        return self.number(duration[0]), self.number(duration[1])

    def periods(self, rows):
        """The slots in any of the rows `[first, last]`, where null is no bound."""
        rows = [(self.number(first), self.number(last)) for first, last in rows]
        return {
            t for first, last in rows for t in self.slots if first is None or first <= t if last is None or t <= last
        }

    def own_domain(self, keys):
        window = self.periods([keys.get("window", (None, None))])
        return (self.calendars[keys.get("calendar")] & window) - self.periods(keys.get("downtime", ()))

    def _assign(self):
        for activity in self.activities.values():
            activity.resources = [each for each in self.resources.values() if activity.name in each.listed]
            for resource in activity.resources:
                activity.domain &= resource.domain
            if activity.work is not None:
                size = math.ceil(Fraction(activity.work) / (activity.workers() or 1))
                activity.size = size, size

    def _book_appointments(self):
        for appointment in (each for each in self.activities.values() if each.interrupts):
            spans = [((begin, end),) for begin in self.slots for end in range(begin, self.last + 1)]
            places = [pieces for pieces in spans if not any(self.misplacements(appointment, pieces))]
            if len(places) > 1 or appointment.optional:
                raise OutOfReachError(f"{appointment.name} has no fixed place")
            # With no place it takes no slots, and no schedule will be valid.
            taken = {slot for pieces in places for slot in appointment.worked(pieces)}
            for resource in appointment.resources:
                resource.domain -= taken
                for name in resource.holders:
                    self.activities[name].domain -= taken

    def misplacements(self, activity, pieces):
        """The rules of the activity alone that these pieces break. No pieces means that it is absent."""
        if not pieces:
            if not activity.optional:
                yield "is absent"
            return
        previous_end = self.first
        for begin, end in pieces:
            if not previous_end <= begin <= end <= self.last:
                yield "has a piece out of order or outside the timeline"
            if begin not in activity.domain or (end > begin and end - 1 not in activity.domain):
                yield "has a piece that begins or ends outside its domain"
            if len(pieces) > 1 and len(activity.worked([(begin, end)])) < activity.least_piece:
                yield "has too small a piece"
            previous_end = end
        length, size = pieces[-1][1] - pieces[0][0], len(activity.worked(pieces))
        if len(pieces) > activity.most_pieces:
            yield "has too many pieces"
        if not activity.length[0] <= length <= activity.length[1]:
            yield "has the wrong length"
        if not activity.size[0] <= size <= activity.size[1]:
            yield "has the wrong size"
        if activity.contiguous and size != length:
            yield "is not contiguous"
        if activity.pinned_begin not in (None, pieces[0][0]):
            yield "is off its pin"

    def _read_formulas(self, project):
        """Each objective becomes (1 or -1, sum), with 1 to minimise, and each constraint (sum, least, most)."""
        self._definitions = {v["name"]: v for v in project.get("variables", ()) if "definition" in v}
        self.objectives = []
        for objective in project.get("objectives", [{"minimize": "makespan"}]):
            if "minimize" in objective:
                self.objectives.append((1, self._linear(objective["minimize"])))
            else:
                self.objectives.append((-1, self._linear(objective["maximize"])))
        self.constraints = [(self._linear(name), *each["range"]) for name, each in self._definitions.items()]
        allowed = {"=": (0, 0), "<=": (-math.inf, 0), ">=": (0, math.inf)}
        for constraint in project.get("constraints", ()):
            parts = re.split("(<=|>=|=)", constraint["definition"])
            if len(parts) != 3:
                raise OutOfReachError(f"the constraint {constraint['definition']}")
            self.constraints.append((self._linear(f"{parts[0]} - ({parts[2]})"), *allowed[parts[1]]))

    def _linear(self, formula):
        """A linear formula as {term: factor}, with terms such as ("cost", None), ("peak", "saw") and ("End", "a")."""
        try:
            return self._terms(ast.parse(str(formula).strip(), mode="eval").body)
        except SyntaxError as error:
            raise OutOfReachError(f"the formula {formula}") from error

    def _terms(self, node):
        match node:
            case ast.Constant(int() | float() as value):
                return {CONSTANT: self.number(value)}
            case ast.Name(name) if name in self._definitions:
                return self._linear(self._definitions[name]["definition"])
            case ast.Name(name) if name in self.values:
                return {CONSTANT: self.values[name]}
            case ast.Name(name) if name in TOTALS:
                return {(name, None): 1}
            case ast.Call(ast.Name("peak"), [ast.Name(name)]) if name in self.resources:
                return {("peak", name): 1}
            case ast.Attribute(ast.Name(name), suffix) if name in self.activities and suffix in SUFFIXES:
                return {(suffix, name): 1}
            case ast.UnaryOp(ast.USub(), operand):
                return {term: -factor for term, factor in self._terms(operand).items()}
            case ast.BinOp(left, ast.Sub(), right):
                return self._terms(ast.BinOp(left, ast.Add(), ast.UnaryOp(ast.USub(), right)))
            case ast.BinOp(left, ast.Add(), right):
                left, right = self._terms(left), self._terms(right)
                return {term: left.get(term, 0) + right.get(term, 0) for term in left | right}
            case ast.BinOp(left, ast.Mult(), right):
                left, right = self._terms(left), self._terms(right)
                for number, terms in ((left, right), (right, left)):
                    if set(number) == {CONSTANT}:
                        return {term: number[CONSTANT] * factor for term, factor in terms.items()}
        raise OutOfReachError(f"the formula {ast.unparse(node)}")
