"""Warns of families, rules and rows that bind nothing.

A family is judged as a whole: it is usual for a rule to say nothing about its first member, or about a few.
"""

from collections.abc import Iterator

from planner.model import project
from planner.model.control import paced
from planner.model.expansion.families import Family
from planner.model.expansion.reader import Reader
from planner.model.formulas.lags import missed_steps
from planner.model.formulas.sets import NumberSet
from planner.model.formulas.syntax import parse
from planner.model.places import declaration_place
from planner.model.problem import Constraint, Distinct, Problem, TaskSchedule

_CAUSES = {
    "links": "It binds nothing, as one of its ends is always an activity that does not exist.",
    "structures": "It binds nothing, as its parent is an activity that does not exist.",
    "constraints": "It binds nothing: it holds whatever the schedule is.",
    "pins": "It binds nothing, as its activity does not exist.",
}
_SECTIONS = ("activities", "resources", "variables", *_CAUSES)


def warn_of_idle_rules(reader: Reader, problem: Problem) -> None:
    """Adds a warning to each declaration or row that has no effect, unless it has a more precise one already."""
    explained = {declaration_place(where) for where in reader.findings}
    effective = set(paced(_effective_places(problem)))
    memberless = {structure.where for structure in problem.structures}
    memberless -= {structure.where for structure in problem.structures if structure.members}
    for section in _SECTIONS:
        for position, declared in enumerate(paced(getattr(reader.plan, section))):
            where = f"/{section}/{position}"
            if where in explained:
                continue
            if where in memberless:
                reader.warn(where, "It has no members." + _advice(reader, declared))
                explained.add(where)
            elif where not in effective:
                _warn_of_declaration(reader, section, declared, where)
                explained.add(where)
    _warn_of_rows(reader, explained)


def _effective_places(problem: Problem) -> Iterator[str]:
    kinds = (problem.activities, problem.resources, problem.variables, problem.links, problem.structures, problem.pins)
    for items in kinds:
        yield from (item.where for item in items)
    yield from (declaration_place(rule.where) for rule in problem.constraints if _can_bind(rule))


def _can_bind(rule: Constraint) -> bool:
    if isinstance(rule, Distinct):
        return len(rule.values) > 1
    return not isinstance(rule, TaskSchedule) or bool(rule.tasks)


def _warn_of_declaration(reader: Reader, section: str, declared: project.Record, where: str) -> None:
    if isinstance(declared, project.Family) and declared.for_:
        binding = Family(reader, declared, where).binding()
        sets = binding.sets()
        if next(binding.each({}), None) is None:
            if any(isinstance(each, NumberSet) and each.members.endless for each in sets):
                return  # Its members may lie past the guessed horizon.
            cause = "no element meets the condition"
            if empty := [each.name for each in sets if not each]:
                cause = f"{empty[0]} has no elements"
            reader.warn(f"{where}/for", f"It has no members and so no effect, as {cause}.{_advice(reader, declared)}")
            return
    if section in _CAUSES:
        reader.warn(where, _CAUSES[section] + _advice(reader, declared))


def _advice(reader: Reader, declared: project.Record) -> str:
    for formula in (getattr(declared, key, None) for key in ("for_", "definition")):
        if formula and isinstance(formula, str) and (advice := next(missed_steps(reader, parse(formula)), None)):
            return f" {advice}"
    return ""


def _warn_of_rows(reader: Reader, explained: set[str]) -> None:
    for where in reader.row_log.selecting_nothing():
        if declaration_place(where) not in explained:
            reader.warn(where, "It has no effect, as it selects nothing.")
    for where in reader.row_log.selecting_only_unlisted():
        reader.warn(where, "It has no effect, as it selects only activities that the resource does not list.")
