"""Expands links, structures, constraints, objectives and pins."""

from collections.abc import Iterator, Sequence
from textwrap import shorten

from msgspec.structs import replace

from planner.model import expressions as ex
from planner.model import limits
from planner.model.expansion.families import Family
from planner.model.expansion.reader import Reader, Row, as_activity, as_constraint, as_decision, as_delay, as_duration
from planner.model.expansion.timelines import calendar_named
from planner.model.formulas.scheduling_functions import structure_rule
from planner.model.formulas.values import Rules
from planner.model.graphs import find_loop
from planner.model.problem import Activity, Condition, Constraint, Link, Objective, Pin, Structure
from planner.model.project import Project

Rule = Link | Structure | Constraint


def expand_links(reader: Reader) -> Iterator[Link]:
    """The links that the rows of `links` stand for."""
    known = reader.plain_activities
    for position, declared in enumerate(reader.plan.links):
        where = f"/links/{position}"
        calendar = declared.calendar and calendar_named(reader, f"{where}/calendar", declared.calendar)
        slots = declared.delay
        simple = declared.for_ is None and isinstance(slots, int) and abs(slots) <= limits.SLOT
        if simple and declared.from_ in known and declared.to in known:
            reader.step()
            yield Link(declared.kind, known[declared.from_], known[declared.to], int(slots), calendar or None, where)
            continue
        family = Family(reader, declared, where)
        if family.broken:
            continue
        source = reader.activity_field(family.compiler, f"{where}/from", declared.from_)
        target = reader.activity_field(family.compiler, f"{where}/to", declared.to)
        delay = reader.field(family.compiler, f"{where}/delay", declared.delay, as_delay)
        for _, bound in family.each():
            a, b = source(bound), target(bound)
            if a is not None and b is not None:
                yield Link(declared.kind, a, b, delay(bound) or 0, calendar or None, where)


def expand_structures(reader: Reader) -> Iterator[Rule]:
    """The spans, alternatives and synchronisations that the rows of `structures` stand for."""
    known = reader.plain_activities
    for position, declared in enumerate(reader.plan.structures):
        where = f"/structures/{position}"
        family = Family(reader, declared, where)
        if family.broken:
            continue
        if declared.kind != "alternative" and declared.count != 1:
            reader.error(f"{where}/count", "Only an alternative has a count.")
        parent = reader.activity_field(family.compiler, f"{where}/parent", declared.parent)
        count = reader.field(family.compiler, f"{where}/count", declared.count, as_duration)
        entries = [
            known[text]
            if text in known
            else Row(reader, family.compiler, f"{where}/members/{at}", [text], [as_activity])
            for at, text in enumerate(declared.members)
        ]
        for _, bound in family.each():
            members: list[int | None] = []
            for entry in entries:
                members += [entry] if isinstance(entry, int) else [cells[0] for cells in entry.each(bound)]
            yield structure_rule(declared.kind, parent(bound), members, count(bound) or 0, where)


def expand_constraints(reader: Reader) -> Iterator[Rule]:
    """A link or structure that is written as a formula becomes the same rule as one written as a row."""
    for position, declared in enumerate(reader.plan.constraints):
        where = f"/constraints/{position}"
        family = Family(reader, declared, where)
        if family.broken:
            continue
        definition = reader.field(family.compiler, f"{where}/definition", declared.definition, as_constraint)
        for _, bound in family.each():
            value = definition(bound)
            if isinstance(value, Rules):
                yield from (replace(rule, where=where) for rule in value.rules)
            elif value is not None:
                yield from _split(value, where)


def constraint_labels(plan: Project) -> dict[str, str]:
    """What messages call each constraint, by its place."""
    return {
        f"/constraints/{position}": f"The rule “{each.text or each.name or shorten(str(each.definition), 80)}”"
        for position, each in enumerate(plan.constraints)
    }


def _split(condition: ex.Expression, where: str) -> Iterator[Link | Condition]:
    parts = condition.operands if isinstance(condition, ex.Junction) and condition.operator == "and" else [condition]
    for part in parts:
        if isinstance(part, ex.LinkHolds):
            yield Link(part.kind, part.source, part.target, part.delay, None, where)
        elif part != 1:
            yield Condition(part, where)


def expand_objectives(reader: Reader) -> Iterator[Objective]:
    """In order of importance. A plan that names none minimises its makespan."""
    if reader.plan.objectives is None:
        yield Objective(ex.Total("makespan"), False, "makespan", "/objectives")
    for position, declared in enumerate(reader.plan.objectives or ()):
        where = f"/objectives/{position}"
        if (declared.minimize is None) == (declared.maximize is None):
            reader.error(where, "Give it either 'minimize' or 'maximize'.")
            continue
        maximize = declared.maximize is not None
        formula = declared.maximize if maximize else declared.minimize
        value = reader.field(reader.top, f"{where}/{'maximize' if maximize else 'minimize'}", formula, as_decision)({})
        yield Objective(value or 0, maximize, declared.text or declared.name or str(formula), where)


def expand_pins(reader: Reader) -> Iterator[Pin]:
    """The pins that the user set. Those that follow from progress are added later."""
    for position, declared in enumerate(reader.plan.pins):
        where = f"/pins/{position}"
        activity = reader.activity_field(reader.top, f"{where}/activity", declared.activity)({})
        begin = reader.slot(f"{where}/begin", declared.begin)
        if activity is not None:
            yield Pin(activity, begin, None, where)


def reject_span_loops(reader: Reader, structures: Sequence[Structure], activities: Sequence[Activity]) -> None:
    """Reports each summary that contains itself, at any depth."""
    spans = [structure for structure in structures if structure.kind == "span"]
    members: dict[int, list[int]] = {}
    for span in spans:
        members.setdefault(span.parent, []).extend(span.members)
    while loop := find_loop(members):
        where = next(span.where for span in spans if span.parent == loop[0] and loop[1] in span.members)
        chain = " contains ".join(f"'{activities[activity].name}'" for activity in loop)
        reader.error(where, f"A span cannot contain itself: {chain}.")
        del members[loop[0]]
