"""Loads sets, parameters and transition matrices from tables.

The loaders take rows as `read_rows` gives them, and return a changed plan. They raise PlanError.
"""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from msgspec.structs import replace

from planner.formats.files import read_bytes
from planner.formats.options import ReadOptions
from planner.formats.report import Report
from planner.formats.tables.cells import Exact
from planner.formats.tables.numbers import NUMBER, Numbers
from planner.formats.tables.sheets import read_sheets
from planner.model import limits
from planner.model.errors import BadValue, Finding, PlanError, suggestion
from planner.model.expansion import expand
from planner.model.formulas.syntax import is_identifier, quote
from planner.model.project import Parameter, Project, Resource, Set, Value

Rows = list[list[str]]
Named = TypeVar("Named", bound=Set | Parameter | Resource)
_NUMERIC = re.compile(rf"[+\-−–]?\s*{NUMBER}")


def read_rows(path: Path, options: ReadOptions | None = None) -> Rows:
    """Trimmed cells of the chosen or first sheet, in rows of one width, without titles or empty rows."""
    options = options or ReadOptions()
    sheet = read_sheets(read_bytes(path), options, Report())[0]
    widest = max((sum(map(bool, row.cells)) for row in sheet.rows), default=0)
    start = next((at for at, row in enumerate(sheet.rows) if widest < 2 or any(row.cells[1:])), 0)
    rows = sheet.rows[start:]
    columns = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    cells = (row[column] for row in rows for column in columns)
    numbers = Numbers(filter(_NUMERIC.fullmatch, cells), options.decimal, sheet.separator)

    def normalised(cell: str, where: str) -> str:
        if isinstance(cell, Exact):
            cell = Exact(cell.partition(" ")[0])
        # Whole numbers stay as they are, since 007 may be a label.
        if _NUMERIC.fullmatch(cell) and not cell.isdecimal():
            with suppress(BadValue):
                return f"{numbers.read(cell, where):.15g}"
        return str(cell)

    return [[normalised(row[column], row.where) for column in columns] for row in rows]


def load_set(plan: Project, name: str, rows: Rows, column: int = 0, header: bool = True) -> Project:
    """Gives the set, new or not, the distinct cells of one column as its elements."""
    labels = [row[column] for row in rows[header:] if column < len(row) and row[column]]
    if not labels:
        raise PlanError.at(f"column {column + 1}", "The column is empty.")
    known = _find(plan.sets, name) or Set(_new_name(plan, name))
    return replace(plan, sets=_put(plan.sets, replace(known, elements=_elements(labels), definition=None)))


def load_parameter(plan: Project, name: str, rows: Rows, grid: bool = False, over: tuple[str, ...] = ()) -> Project:
    """The first row is the header. A long table has a column for each index, and then the value.

    A grid has one index down its first column and another along its header. `over` names the set of each
    index of a new parameter, and defaults to the headers of a long table. What is missing is declared.
    """
    if len(rows) < 2 or len(rows[0]) < 2:
        raise PlanError.at("", "The table needs a header, a row below it, and at least two columns.")
    entries = _grid_entries(rows) if grid else _long_entries(rows)
    arity = 2 if grid else len(rows[0]) - 1
    known = _find(plan.parameters, name)
    if known is None or known.for_ is None:
        known = known or Parameter(_new_name(plan, name))
        sets = over or (() if grid else tuple(re.sub(r"\W+", "_", header) for header in rows[0][:-1]))
        plan, indices = _indices_over(plan, sets, name)
        known = replace(known, for_=indices[0] if len(indices) == 1 else f"({', '.join(indices)})")
    else:
        indices = re.findall(r"\w+", known.for_.partition("|")[0])
    if len(indices) != arity:
        raise PlanError.at("", f"The table has {arity} indices, but '{name}' has {len(indices)}. Name a set for each.")
    for position, index in enumerate(indices):
        plan = _with_elements(plan, index, [keys[position] for _, keys, _ in entries])
    values = _values(entries, numeric=known.range is None)
    data = tuple((*map(_element, keys), value) for keys, value in values.items())
    return replace(plan, parameters=_put(plan.parameters, replace(known, data=data, definition=None)))


def load_transitions(plan: Project, resource: str, rows: Rows, grid: bool = True) -> Project:
    """Replaces a sequential resource's changeover times, in slots: between its groups if it has them.

    A grid has "from" down its first column and "to" along its header. A long table has from, to and slots.
    """
    known = _find(plan.resources, resource)
    if known is None or known.usage != "sequential":
        names = [each.name for each in plan.resources if each.usage == "sequential"]
        raise PlanError.at("", f"There is no sequential resource '{resource}'.{suggestion(resource, names)}")
    if len(rows) < 2 or len(rows[0]) < 2 or (not grid and len(rows[0]) != 3):
        raise PlanError.at("", "The table must be a grid, or have the three columns from, to and time.")
    entries = _grid_entries(rows) if grid else _long_entries(rows)
    references = _groups(plan, known) if known.group_set else _activities(plan)
    noun = f"an element of {known.group_set}" if known.group_set else "the name of exactly one activity"
    errors = {
        key: Finding(where, f"'{key}' is not {noun}.{suggestion(key, references)}")
        for where, keys, _ in reversed(entries)
        for key in keys
        if key not in references
    }
    for where, _, cell in entries:
        if not re.fullmatch(r"\d{1,9}", cell):
            errors[where] = Finding(where, f"'{cell}' is not a whole number of slots.")
    if errors:
        raise PlanError(list(errors.values())[: limits.FINDINGS])
    table = tuple((references[a], references[b], slots) for (a, b), slots in _values(entries, True).items() if slots)
    if known.group_set:
        return replace(plan, resources=_put(plan.resources, replace(known, group_transition=table)))
    between_two = tuple(row for row in table if row[0] != row[1])
    return replace(plan, resources=_put(plan.resources, replace(known, transition=between_two)))


Entry = tuple[str, tuple[str, ...], str]
"""A value's place, its keys and its text."""


def _long_entries(rows: Rows) -> list[Entry]:
    return [(f"row {number}", tuple(row[:-1]), row[-1]) for number, row in enumerate(rows[1:], 2) if row[-1]]


def _grid_entries(rows: Rows) -> list[Entry]:
    return [
        (f"row {number}, column '{header}'", (row[0], header), cell)
        for number, row in enumerate(rows[1:], 2)
        for header, cell in zip(rows[0][1:], row[1:], strict=False)
        if cell not in ("", "-", "–", "—")
    ]


def _values(entries: list[Entry], numeric: bool) -> dict[tuple[str, ...], Value]:
    values: dict[tuple[str, ...], Value] = {}
    errors = []
    for where, keys, cell in entries:
        number = float(cell) if re.fullmatch(r"-?\d+(\.\d+)?(e[+-]?\d+)?", cell) else math.nan
        if not all(keys):
            errors.append(Finding(where, "The value lacks an element to go with it."))
        elif keys in values:
            errors.append(Finding(where, f"An earlier row has {', '.join(keys)} too."))
        elif math.isfinite(number):
            values[keys] = int(number) if number.is_integer() else number
        elif numeric and not re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", cell):
            errors.append(Finding(where, f"'{cell}' is neither a number nor a date such as 2024-03-30."))
        else:
            values[keys] = cell
    if errors:
        raise PlanError(errors[: limits.FINDINGS])
    return values


def _element(label: str) -> str | int:
    return int(label) if re.fullmatch(r"0|-?[1-9]\d{0,8}", label) else label


def _elements(labels: Iterable[str]) -> tuple[str | int, ...]:
    distinct = tuple(dict.fromkeys(labels))
    numbers = tuple(map(_element, distinct))
    return numbers if all(isinstance(each, int) for each in numbers) else distinct


def _find(items: tuple[Named, ...], name: str) -> Named | None:
    return next((item for item in items if item.name.casefold() == name.casefold()), None)


def _put(items: tuple[Named, ...], item: Named) -> tuple[Named, ...]:
    if _find(items, item.name) is None:
        return (*items, item)
    return tuple(item if each.name == item.name else each for each in items)


def _taken(plan: Project) -> set[str]:
    sections = (plan.calendars, plan.sets, plan.parameters, plan.variables, plan.activities, plan.resources)
    names = [item.name for section in sections for item in section]
    names += [index for each in (*plan.sets, plan.timeline) if each for index in each.indices]
    return {"timeline", *map(str.casefold, names)}


def _new_name(plan: Project, name: str) -> str:
    if not is_identifier(name):
        raise PlanError.at("", f"'{name}' cannot be a name: use letters, digits and _, with no digit first.")
    if name.casefold() in _taken(plan):
        raise PlanError.at("", f"The plan already uses the name '{name}' for something else.")
    return name


def _indices_over(plan: Project, sets: tuple[str, ...], parameter: str) -> tuple[Project, list[str]]:
    """A different index for each set, declaring whatever is missing. An index may stand for its set."""
    indices: list[str] = []
    for name in sets:
        home = _find(plan.sets, name) or _home_of(plan, name) or Set(_new_name(plan, name), elements=())
        index = next((index for index in home.indices if index not in indices), None)
        if index is None:
            taken = _taken(plan) | {each.casefold() for each in (*sets, parameter)}
            stem = home.name[0].lower()
            index = next(each for n in range(1, len(taken) + 2) if (each := stem + str(n) * (n > 1)) not in taken)
            home = replace(home, indices=(*home.indices, index))
        plan = replace(plan, sets=_put(plan.sets, home))
        indices.append(index)
    return plan, indices


def _home_of(plan: Project, index: str) -> Set | None:
    return next((each for each in plan.sets if index.casefold() in map(str.casefold, each.indices)), None)


def _with_elements(plan: Project, index: str, labels: list[str]) -> Project:
    home = _home_of(plan, index)
    if home is None or home.definition is not None or home.subset_of is not None:
        return plan
    elements = _elements([*map(str, home.elements or ()), *filter(None, labels)])
    if len(elements) == len(home.elements or ()):
        return plan
    return replace(plan, sets=_put(plan.sets, replace(home, elements=elements)))


def _groups(plan: Project, resource: Resource) -> dict[str, str]:
    groups = _find(plan.sets, resource.group_set or "")
    if groups is None or groups.elements is None:
        raise PlanError.at("", f"The set '{resource.group_set}' must list its elements to take a table.")
    return {str(each): str(each) if isinstance(each, int) else quote(each) for each in groups.elements}


def _activities(plan: Project) -> dict[str, str]:
    """By name or by label. A member of a family also goes by its element alone."""
    found: dict[str, set[str]] = {}
    activities = expand(plan).activities
    for activity in activities:
        for key in (activity.label, activity.name.partition("(")[2].removesuffix(")")):
            found.setdefault(key, set()).add(activity.reference)
    unique = {key: min(references) for key, references in found.items() if key and len(references) == 1}
    return unique | {activity.name: activity.reference for activity in activities}
