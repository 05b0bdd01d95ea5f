"""Says the rules of a clash in the planner's own names and dates."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import permutations

from planner.engine.explain.rules import RuleBook
from planner.engine.explain.rules.activities import ActivityCalendar, Deadline
from planner.engine.explain.rules.machines import OrderRule
from planner.engine.explain.rules.network import LinkRule, StructureRule
from planner.engine.explain.rules.rule import Rule, Statement, Teller
from planner.engine.explain.rules.timeline import TimelineEnd
from planner.engine.explain.rules.work import Work
from planner.engine.explain.wording import Wording, listing
from planner.model.expressions import Node
from planner.model.graphs import find_loop, ordered_despite_loops
from planner.model.problem import Link
from planner.model.schedules.comparison import counted

_MOST_STATEMENTS = 2000
_MOST_IN_FULL = 6


def _stated(book: RuleBook, rules: list[Rule]) -> list[Rule]:
    return [rule for rule in rules if rule.is_told(book.problem)]


def _links(book: RuleBook, rules: list[Rule]) -> list[Link]:
    return [book.problem.links[rule.item] for rule in rules if isinstance(rule, LinkRule)]


def heading(book: RuleBook, rules: list[Rule], minimal: bool, out_of_time: bool) -> str:
    stated = _stated(book, rules)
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
    if not all(isinstance(rule, LinkRule | StructureRule) for rule in rules):
        return []
    arcs = [(link.source, link.target) for link in _links(book, rules)]
    ends = {activity for arc in arcs for activity in arc}
    spans = [book.problem.structures[rule.item] for rule in rules if isinstance(rule, StructureRule)]
    inside = ends | {span.parent for span in spans}
    for span in spans:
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
    teller = Teller(book, book.work_in(rules))
    stated = _stated(book, rules)
    needs: dict[int, list[int]] = {activity: [] for activity in sorted(teller.work)}
    for link in _links(book, rules):
        needs[link.target].append(link.source)
    place = {activity: at for at, activity in enumerate(ordered_despite_loops(needs))}

    def order(rule: Rule) -> tuple[float, bool, bool, bool]:
        about = rule.about(book.problem)
        return (
            place[about[-1]] if about and not isinstance(rule, OrderRule) else float("inf"),
            not isinstance(rule, Work),
            isinstance(rule, Deadline),
            not isinstance(rule, LinkRule),
        )

    for rule in sorted(stated, key=order)[:_MOST_STATEMENTS]:
        yield rule.tell(teller)
    if all(isinstance(rule, TimelineEnd) for rule in stated):
        yield from _durations(teller)


def digest(book: RuleBook, rules: list[Rule]) -> list[Statement]:
    """A long clash in a few sentences: its links are told as one, and so are the activities on each calendar."""
    problem, say = book.problem, Wording(book.problem, book.outline)
    links = _links(book, rules)
    on_calendars: dict[str | None, list[int]] = {}
    for activity in (rule.item for rule in rules if isinstance(rule, ActivityCalendar)):
        on_calendars.setdefault(problem.activities[activity].availability.calendar, []).append(activity)
    if len(links) + sum(map(len, on_calendars.values())) <= _MOST_IN_FULL:
        return statements(book, rules)
    told = list(_each_statement(book, [rule for rule in rules if not isinstance(rule, LinkRule | ActivityCalendar)]))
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
        text = f"{counted(len(work), 'activity')} can only be worked {say.during(calendar)}."
        told.append(Statement(f"{problem.activities[work[0]].where}/calendar", text))
    return _distinct(told)


def _durations(say: Teller) -> Iterator[Statement]:
    """What is otherwise taken as given, for a clash that has no other rule to name."""
    problem = say.problem
    for index in sorted(say.work - set(say.outline.modes.option_of))[:20]:
        activity = problem.activities[index]
        if activity.work is not None:
            yield say.statement(f"{activity.where}/work", f"{activity.label} is {say.effort(index)}", [index])
            continue
        durations = ("length", activity.length, activity.length_range), ("size", activity.size, activity.size_range)
        for key, exact, bounds in durations:
            if (value := exact if bounds is None else bounds[0]) is not None:
                amount = (
                    "given by a formula"
                    if isinstance(value, Node)
                    else "at least " * bool(bounds) + say.time(int(value))
                )
                yield say.statement(f"{activity.where}/{key}", f"The {key} of {activity.label} is {amount}", [index])
    for structure in problem.structures:
        if structure.kind == "alternative" and structure.parent in say.work:
            name, count = say.name(structure.parent), len(structure.members)
            text = f"{name} must take as many of its {count} options as its count says"
            yield say.statement(structure.where, text, [structure.parent])
    for variable in problem.variables[:20]:
        yield say.statement(variable.where, f"{variable.name} must lie in its range")
