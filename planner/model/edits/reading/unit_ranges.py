"""`Fitter[1-4]`: units that the optimiser chooses. In the file they are a variable, which comes and goes with them."""

import re
from dataclasses import dataclass

from msgspec.json import encode
from msgspec.structs import replace

from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.model.project import Project, Value, Variable

_RANGE = re.compile(r"\s*([\d.,]+%?)\s*(?:-|–|\.\.|to)\s*([\d.,]+%?)\s*")
_MARK = "Units that the optimiser chooses"


@dataclass(frozen=True)
class UnitRange:
    least: int
    most: int

    def __str__(self) -> str:
        return f"{self.least}-{self.most}"


def read_unit_range(text: str) -> UnitRange | None:
    """None if the text does not look like a range."""
    if (match := _RANGE.fullmatch(text)) is None:
        return None
    if not all(end.isdecimal() and len(end) < 7 for end in match.groups()) or not 0 < int(match[1]) < int(match[2]):
        raise BadValue("For the optimiser to choose, type the fewest and the most in whole units, as in Fitter[1-4].")
    return UnitRange(int(match[1]), int(match[2]))


def range_named(project: Project, amount: Value) -> UnitRange | None:
    """The range that an amount stands for, if it is one of these variables."""
    for each in project.variables if isinstance(amount, str) else ():
        if each.name == amount and each.text == _MARK and each.definition is None and isinstance(each.range, tuple):
            least, most = each.range
            if isinstance(least, int) and isinstance(most, int):
                return UnitRange(least, most)
    return None


def range_variable(sheet: Sheet, activity: str, units: UnitRange) -> Variable:
    return Variable(sheet.name_maker.make(f"units on {activity}"), (units.least, units.most), text=_MARK)


def without_idle_ranges(project: Project) -> Project:
    """Drops those of these variables that nothing mentions any more."""
    if not any(each.text == _MARK for each in project.variables):
        return project
    definitions = [each.definition for each in project.variables]
    rules = project.activities, project.resources, project.links, project.constraints, project.objectives
    words = set(re.findall(r"\w+", encode([definitions, rules, project.structures]).decode().casefold()))
    kept = tuple(each for each in project.variables if each.text != _MARK or each.name.casefold() in words)
    return project if len(kept) == len(project.variables) else replace(project, variables=kept)


def with_own_ranges(sheet: Sheet, project: Project) -> Project:
    """After activities were copied: each copy gets a variable of its own, so that it is decided by itself."""
    if not project.variables:
        return project
    variables, resources, seen = list(project.variables), [], set[Value]()
    for resource in project.resources:
        rows = []
        for activity, amount in resource.level_change:
            if amount in seen and (units := range_named(project, amount)) is not None:
                variables.append(range_variable(sheet, activity, units))
                amount = variables[-1].name
            seen.add(amount)
            rows.append((activity, amount))
        resources.append(replace(resource, level_change=tuple(rows)))
    return replace(project, variables=tuple(variables), resources=tuple(resources))
