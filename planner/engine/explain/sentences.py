"""Says the rules of a clash in the planner's own names and dates."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import permutations

from planner.engine.explain.rules import ON_ACTIVITIES, ON_RESOURCES, Rule, RuleBook
from planner.engine.explain.wording import Wording, listing
from planner.model.expressions import Node
from planner.model.graphs import find_loop, ordered_despite_loops
from planner.model.problem import Parallel, Sequential, Structure
from planner.model.schedules.comparison import counted
from planner.model.time.slots import SlotSet

_KEYS = {
    "earliest": "window",
    "deadline": "window",
    "resource_window": "window",
    "resource_calendar": "calendar",
    "resource_domain": "domain",
}
_MOST_STATEMENTS = 2000
_MOST_IN_FULL = 6


@dataclass(frozen=True)
class Statement:
    """`activities` are the bars that it is about, by name."""

    where: str
    text: str
    activities: tuple[str, ...] = ()


def heading(book: RuleBook, rules: list[Rule], minimal: bool, out_of_time: bool) -> str:
    stated = [rule for rule in rules if rule.kind != "work"]
    if not minimal:
        cause = "Time ran out" if out_of_time else "The solver failed"
        return f"These {len(stated)} rules cannot all hold. {cause} before each was shown to be needed."
    if loop := _loop(book, stated):
        return f"These links form a loop: {' → '.join(map(Wording(book.problem, book.outline).name, loop))}."
    return (
        "This cannot be done."
        if len(stated) < 2
        else f"These {len(stated)} rules cannot all hold. Without any one of them they can."
    )


def _loop(book: RuleBook, rules: list[Rule]) -> list[int]:
    if not all(rule.kind in ("link", "structure") for rule in rules):
        return []
    arcs = [(link.source, link.target) for link in (book.problem.links[r.item] for r in rules if r.kind == "link")]
    ends = {activity for arc in arcs for activity in arc}
    for span in (book.problem.structures[rule.item] for rule in rules if rule.kind == "structure"):
        inside = ends | {book.problem.structures[rule.item].parent for rule in rules if rule.kind == "structure"}
        for member in inside.intersection(span.members):
            leaves_span = any(source == span.parent for source, _ in arcs) and not any(
                source == member for source, _ in arcs
            )
            arcs.append((member, span.parent) if leaves_span else (span.parent, member))
    successors: dict[int, list[int]] = {}
    for source, target in arcs:
        successors.setdefault(source, []).append(target)
    loop = find_loop(successors)[:-1]
    start = loop.index(min(loop)) if loop else 0
    return loop[start:] + loop[: start + 1]


def statements(book: RuleBook, rules: list[Rule]) -> list[Statement]:
    """In the order of the work, each activity's duration told once, and no two alike."""
    return _distinct(_each_statement(book, rules))


def _distinct(told: Iterable[Statement]) -> list[Statement]:
    """Members of a family that read alike become one sentence. Separate rules that read alike are told apart."""
    families: dict[tuple[str, str], list[Statement]] = {}
    for each in told:
        families.setdefault((each.where, each.text), []).append(each)
    merged = []
    for first, *others in families.values():
        if others:
            about = tuple(dict.fromkeys(name for each in (first, *others) for name in each.activities))
            merged.append(_with_remark(replace(first, activities=about), f"{len(others) + 1} rules of one family"))
        else:
            merged.append(first)
    texts = Counter(each.text for each in merged)
    subjects = Counter((each.text, listing(each.activities)) for each in merged)
    for at, each in enumerate(merged):
        if texts[each.text] > 1:
            names = listing(each.activities)
            merged[at] = _with_remark(each, names if names and subjects[each.text, names] == 1 else each.where)
    return merged


def _with_remark(statement: Statement, remark: str) -> Statement:
    return replace(statement, text=f"{statement.text.removesuffix('.')} ({remark}).")


def _each_statement(book: RuleBook, rules: list[Rule]) -> Iterator[Statement]:
    teller = _Teller(book, rules)
    stated = [rule for rule in rules if rule.kind != "work"]
    needs: dict[int, list[int]] = {activity: [] for activity in sorted(teller.work)}
    for link in (book.problem.links[rule.item] for rule in stated if rule.kind == "link"):
        needs[link.target].append(link.source)
    place = {activity: at for at, activity in enumerate(ordered_despite_loops(needs))}

    def order(rule: Rule) -> tuple[float, bool, bool]:
        about = book.activities_of(rule)
        return (
            place[about[-1]] if about and rule.kind != "order" else float("inf"),
            rule.kind == "deadline",
            rule.kind != "link",
        )

    for rule in sorted(stated, key=order)[:_MOST_STATEMENTS]:
        yield teller.tell(rule)
    if all(rule.kind == "timeline" for rule in stated):
        yield from teller.durations()


def digest(book: RuleBook, rules: list[Rule]) -> list[Statement]:
    """A long clash in a few sentences: its links are told as one, and so are the activities on each calendar."""
    problem, say = book.problem, Wording(book.problem, book.outline)
    links = [problem.links[rule.item] for rule in rules if rule.kind == "link"]
    on_calendars: dict[str | None, list[int]] = {}
    for activity in (rule.item for rule in rules if rule.kind == "calendar"):
        on_calendars.setdefault(problem.activities[activity].availability.calendar, []).append(activity)
    if len(links) + sum(map(len, on_calendars.values())) <= _MOST_IN_FULL:
        return statements(book, rules)
    told = list(_each_statement(book, [rule for rule in rules if rule.kind not in ("link", "calendar")]))
    if links:
        sources, targets = (dict.fromkeys(getattr(link, end) for link in links) for end in ("source", "target"))
        first, last = (
            listing(say.name(a) for a in one if a not in other) for one, other in permutations((sources, targets))
        )
        longest = sorted(filter(say.takes, sources | targets), key=lambda activity: -say.duration(activity)[0])[:3]
        steps = listing(f"{say.name(activity)} {say.takes(activity)}" for activity in longest)
        text = f"A chain of {counted(len(links), 'link')} " + (
            f"leads from {first} to {last}" if first and last else "goes round"
        )
        told.append(Statement(links[0].where, f"{text}." + f" Its longest steps: {steps}." * bool(steps)))
    for calendar, work in on_calendars.items():
        text = f"{counted(len(work), 'activity')} can only be worked in the working time of {say.calendar(calendar)}."
        told.append(Statement(f"{problem.activities[work[0]].where}/calendar", text))
    return _distinct(told)


class _Teller:
    def __init__(self, book: RuleBook, rules: list[Rule]) -> None:
        self.book, self.problem = book, book.problem
        self.say = Wording(book.problem, book.outline)
        self.work = book.work_in(rules)
        self._told: set[int] = set()

    def _statement(self, where: str, text: str, about: tuple[int, ...] | list[int]) -> Statement:
        bars = dict.fromkeys(map(self.book.outline.shown_as, about))
        return Statement(where, f"{text}.", tuple(self.problem.activities[bar].name for bar in bars))

    def _takes(self, activity: int, form: str) -> str:
        bar = self.book.outline.shown_as(activity)
        if bar in self._told or not (takes := self.say.takes(bar)):
            return ""
        self._told.add(bar)
        return form.format(takes)

    def durations(self) -> Iterator[Statement]:
        problem = self.problem
        for index in sorted(self.work - set(self.book.outline.modes.option_of))[:20]:
            activity = problem.activities[index]
            given = [
                (key, value)
                for key, value in (("length", activity.length), ("size", activity.size))
                if value is not None
            ]
            for key, value in given:
                amount = "given by a formula" if isinstance(value, Node) else self.say.time(int(value))
                yield self._statement(f"{activity.where}/{key}", f"The {key} of {activity.label} is {amount}", [index])
        for structure in problem.structures:
            if structure.kind == "alternative" and structure.parent in self.work:
                name, count = self.say.name(structure.parent), len(structure.members)
                text = f"{name} must take as many of its {count} options as its count says"
                yield self._statement(structure.where, text, [structure.parent])
        for variable in problem.variables[:20]:
            yield self._statement(variable.where, f"{variable.name} must lie in its range", [])

    def tell(self, rule: Rule) -> Statement:
        problem, say, about = self.problem, self.say, self.book.activities_of(rule)
        if rule.kind in ON_ACTIVITIES:
            where = f"{problem.activities[rule.item].where}/{_KEYS.get(rule.kind, rule.kind)}"
            return self._statement(where, self._of_activity(rule), about)
        if rule.kind in ON_RESOURCES:
            resource = problem.resources[rule.item]
            users = [activity for activity in resource.activities if activity in self.work]
            where, text = self._of_resource(rule, resource, users)
            return self._statement(where, text, about or users)
        if rule.kind == "link":
            link = problem.links[rule.item]
            text = say.link(link) + self._takes(link.source, f"; {_escaped(say.name(link.source))} {{}}")
            return self._statement(link.where, text, about)
        if rule.kind == "pin":
            pin, name = problem.pins[rule.item], say.name(about[0])
            verb = "actually started" if pin.actual else "is pinned to start"
            on = listing(problem.resources[index].label for index in problem.resources_of[pin.activity])
            text = (
                f"{name} is pinned to {on or 'take place'}"
                if pin.begin is None
                else f"{name} {verb} {say.on(pin.begin)}"
            )
            return self._statement(pin.where, text + self._takes(about[0], " and {}"), about)
        if rule.kind == "structure":
            structure = problem.structures[rule.item]
            members = [member for member in structure.members if member in self.work]
            verb = {"span": "covers", "synchronize": "runs together with", "alternative": "is one of"}[structure.kind]
            names = listing(map(say.name, members)) or "its members, and has none"
            text = f"{say.name(structure.parent)} {verb} {names}"
            return self._statement(structure.where, text, [structure.parent, *members])
        if rule.kind == "mandatory_options":
            return self._of_options(problem.structures[rule.item])
        if rule.kind == "constraint":
            where = problem.constraints[rule.item].where
            on = f" on {listing(map(say.name, about))}" if about else ""
            return self._statement(where, f"{problem.constraint_labels.get(where, 'A formula')}{on} must hold", about)
        if rule.kind == "status_date":
            return self._statement(
                "/status_date", f"Work that has not started cannot start before {say.date(problem.now or 0)}", []
            )
        return self._statement("/timeline", self._of_timeline(ends=rule.kind == "timeline"), [])

    def _of_timeline(self, ends: bool) -> str:
        timeline, say = self.problem.timeline, self.say
        first, last = say.date(timeline.first), say.finish(timeline.last - 1)
        if not self.problem.timeline_is_derived:
            return f"The timeline runs from {first}, and all work must finish by {last}"
        sources = listing(f"the {key} of {label}" for label, key in self.book.sources_of_timeline(ends))
        derived = f"The plan has no timeline, so one was derived from {sources or 'its windows and domains'}"
        if ends:
            limit = f"it runs from {first}, and all work must finish by {last}"
            return f"{derived}: {limit}. Give the plan a timeline with no end, or a later one"
        return f"{derived}: no work can start before {first}. Give the plan a timeline that starts earlier"

    def _of_options(self, structure: Structure) -> Statement:
        options = [self.problem.activities[member] for member in self.book.mandatory_options(structure)]
        names, count = listing(option.label for option in options), structure.count
        takes = "as many as its count says" if isinstance(count, Node) else str(count)
        text = (
            f"{self.say.name(structure.parent)} takes {takes} of its options, but {names} cannot be left out; "
            "the options of an alternative must be optional"
        )
        return self._statement(f"{options[0].where}/optional", text, [structure.parent])

    def _of_activity(self, rule: Rule) -> str:
        own, name, say = self.problem.activities[rule.item].availability, self.say.name(rule.item), self.say
        if rule.kind == "earliest":
            return f"{name} cannot start before {say.date(own.first or 0)}{self._takes(rule.item, ' and {}')}"
        if rule.kind == "deadline":
            return f"{name}{self._takes(rule.item, ' {} and')} must finish by {say.finish(own.last or 0)}"
        if rule.kind == "contiguous":
            return f"{name}{self._takes(rule.item, ' {} and')} must not pause"
        when = (
            f"in the working time of {say.calendar(own.calendar)}"
            if rule.kind == "calendar"
            else self._slots(own.slots)
        )
        return f"{name}{self._takes(rule.item, ' {} and')} can only be worked {when}"

    def _slots(self, slots: SlotSet | None) -> str:
        say = self.say
        runs = [
            f"{say.on(a)}" if b == a + 1 else f"from {say.date(a)} to {say.finish(b - 1)}"
            for a, b in (slots or SlotSet()).runs()[:50]
        ]
        return listing(runs) or "in an empty set of slots"

    def _of_resource(self, rule: Rule, resource: Sequential | Parallel, users: list[int]) -> tuple[str, str]:
        own, label, say = resource.availability, resource.label, self.say
        where = f"{resource.where}/{_KEYS.get(rule.kind, rule.kind)}"
        if rule.kind == "resource_calendar":
            return where, f"{label} works only in the working time of {say.calendar(own.calendar)}"
        if rule.kind == "resource_window":
            sides = [] if own.first is None else [f"from {say.date(own.first)}"]
            sides += [] if own.last is None else [f"until {say.finish(own.last)}"]
            return where, f"{label} is available only {' '.join(sides)}"
        if rule.kind == "resource_domain":
            return where, f"{label} is available only {self._slots(own.slots)}"
        if rule.kind == "downtime":
            return where, f"{label} is down {self._slots(own.downtime)}"
        if isinstance(resource, Parallel):
            return f"{resource.where}/level_range", self._of_level(resource)
        if rule.kind == "resource":
            needs = listing(say.name(a) + self._takes(a, " ({})").replace("(takes ", "(") for a in users)
            return resource.where, f"{label} does one thing at a time, and is needed for {needs}"
        if rule.kind == "transitions":
            pairs = [(a, b) for a in users[:12] for b in users[:12] if a != b and resource.transition(a, b)]
            changes = listing(
                f"{say.time(resource.transition(a, b))} from {say.name(a)} to {say.name(b)}" for a, b in pairs
            )
            return (
                f"{resource.where}/{'group_' * bool(resource.groups)}transition",
                f"{label} needs changeovers: {changes}",
            )
        order = resource.orders[rule.part]
        verb = {
            "first_activity": "be first",
            "last_activity": "be last",
            "comes_before": "come before",
            "precedes": "come directly before",
        }
        other = "" if order.other is None else f" {say.name(order.other)}"
        return order.where, f"On {label}, {say.name(order.activity)} must {verb[order.kind]}{other}"

    def _of_level(self, resource: Parallel) -> str:
        say = self.say
        rows = [
            (a.activity, amount)
            for a in resource.assignments
            if a.activity in self.work
            for amount in a.amounts
            if amount
        ]
        dated = (
            f"{say.amount(resource, row.amount)} {self._slots(self.problem.timeline.slots.clip(row.first, row.last))}"
            for row in resource.capacities
        )
        exceptions = f" ({listing(dated)})" if resource.capacities else ""
        if resource.low <= resource.initial == 0 and resource.only_holds:
            needs = listing(
                f"{say.name(a)} needs {say.amount(resource, units)}{self._takes(a, ' and {}')}" for a, units in rows
            )
            return f"{resource.label} has {say.amount(resource, resource.high)}{exceptions}; {needs}"
        changes = listing(f"{say.name(a)} changes it by {say.amount(resource, amount)}" for a, amount in rows)
        limits = f"between {say.amount(resource, resource.low)} and {say.amount(resource, resource.high)}{exceptions}"
        start = f"{resource.label} starts at {say.amount(resource, resource.initial)}"
        return f"{start} and must stay {limits}{'; ' * bool(rows)}{changes}"


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
