"""The elements of sets, and the tables of parameters over them."""

import re
from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from planner.model.edits.reading.entries import or_formula, read_number, unknown
from planner.model.edits.reading.expanded import head_of
from planner.model.edits.reading.members import indices_of
from planner.model.edits.reading.records import changed
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.effects import Edited, places_text
from planner.model.edits.references.fields import Dropped, Holds, Walk
from planner.model.edits.references.renaming import Mentions
from planner.model.edits.resources.usages import group_label
from planner.model.errors import BadValue
from planner.model.formulas.syntax import tokens, unquote
from planner.model.project import Parameter, Project, Set, Value
from planner.model.schedules.comparison import counted

Element = str | int


def set_of(project: Project, name: str) -> Set | None:
    """The set that is called so, or has this index."""
    wanted = name.casefold()
    return next((each for each in project.sets if wanted in map(str.casefold, (each.name, *each.indices))), None)


def is_over_time(project: Project, name: str) -> bool:
    """Whether the set or index has slots for elements."""
    timed = ["Timeline", *(project.timeline.indices if project.timeline else ())]
    for _ in range(len(project.sets) + 1):
        if name.casefold() in map(str.casefold, (*timed, *(each.name for each in project.calendars))):
            return True
        if (declared := set_of(project, name)) is None:
            break
        name = declared.subset_of or head_of(declared.definition or "")
    return False


def as_family_of_sets(project: Project, declared: Set, binding: str) -> Set:
    """The set with a `for`. It gives up its indices, as a family of sets has none; so nothing may use them."""
    if set(map(str.casefold, declared.indices)) & set(map(str.casefold, indices_of(binding))):
        raise BadValue("Type the index of another set: there will be one of these for each of its elements.")
    mentions = Mentions(project, set(declared.indices))

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        if mentions.spans(holds, value, walk):
            users = places_text(project, [walk.where])
            raise BadValue(f"A family of sets has no indices, and this one's are in use: {users}.")
        return value

    Walk(visit).over(project)
    return replace(declared, for_=binding, indices=())


def listed_elements(project: Project, name: str) -> tuple[Element, ...] | None:
    """None unless the set spells them out."""
    declared = set_of(project, name)
    return None if declared is None or declared.definition is not None else declared.elements or ()


def as_element(text: str) -> Element:
    if not (text := text.strip()):
        raise BadValue("An element needs a name.")
    return int(text) if re.fullmatch(r"0|-?[1-9]\d{0,11}", text) else text


def element_text(sheet: Sheet, name: str, element: Value | None) -> str:
    if is_over_time(sheet.project, name) and not isinstance(element, float):
        return sheet.slot_text(element)
    return "" if element is None else str(element)


def read_element(sheet: Sheet, name: str, text: str) -> Element:
    """Of the set or index that is called `name`."""
    if is_over_time(sheet.project, name):
        return sheet.style.read(sheet.timeline, text, False)
    if (elements := listed_elements(sheet.project, name)) is None:
        return as_element(text)
    for spelt in (str, lambda each: str(each).casefold()):
        for element in elements:
            if spelt(element) == spelt(text.strip()):
                return element
    raise unknown("element", text, map(str, elements))


def read_datum(sheet: Sheet, parameter: Parameter, text: str) -> Value | None:
    def read() -> Value:
        if parameter.range:
            return read_element(sheet, parameter.range, text)
        try:
            return read_number(text)
        except BadValue as refusal:
            try:
                return sheet.style.read(sheet.timeline, text, False)
            except BadValue:
                raise refusal from None

    return or_formula(sheet, text, read) if text.strip() else None


def datum_text(sheet: Sheet, parameter: Parameter, value: Value | None) -> str:
    if isinstance(value, str) and sheet.timeline.looks_like_slot(value):
        return sheet.slot_text(value)
    return element_text(sheet, parameter.range or "", value)


def data_by_keys(parameter: Parameter) -> dict[tuple[str, ...], tuple[Value, ...]]:
    return {tuple(map(str, row[:-1])): row for row in parameter.data}


def with_data(project: Project, position: int, values: Mapping[tuple[Element, ...], Value | None]) -> Project:
    """None takes a value out, which leaves the default."""
    rows = data_by_keys(project.parameters[position])
    for keys, value in values.items():
        if value is None:
            rows.pop(tuple(map(str, keys)), None)
        else:
            rows[tuple(map(str, keys))] = (*keys, value)
    return changed(project, "parameters", position, data=tuple(rows.values()))


def delete_elements(project: Project, position: int, labels: set[str]) -> Edited:
    """From its subsets too, with the values and rows that are about them."""
    family = {project.sets[position].name.casefold()}
    for _ in project.sets:
        family |= {each.name.casefold() for each in project.sets if (each.subset_of or "").casefold() in family}

    def is_within(name: str | None) -> bool:
        return (found := set_of(project, name or "")) is not None and found.name.casefold() in family

    def kept(parameter: Parameter) -> Parameter:
        places = [at for at, name in enumerate([*indices_of(parameter.for_), parameter.range]) if is_within(name)]
        data = (row for row in parameter.data if not any(str(c) in labels for at, c in enumerate(row) if at in places))
        return replace(parameter, data=tuple(data))

    elsewhere = {str(e) for each in project.sets if not is_within(each.name) for e in each.elements or ()}
    broken: dict[str, None] = {}
    dropped: list[str] = []

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        in_groups = holds is Holds.GROUP and is_within(walk.record.group_set)
        quoted = isinstance(value, str) and "'" in value.replace('"', "'")
        named = {unquote(token) for token in tokens(value) if token.type == "LABEL"} if quoted else set()
        if (in_groups and group_label(value) in labels) or (
            holds in (Holds.ACTIVITY, Holds.RESOURCE) and ":" not in value and named & labels - elsewhere
        ):
            dropped.append(walk.where)
            raise Dropped
        if named & labels - elsewhere and holds is not Holds.DATUM:
            broken[walk.where] = None
        return value

    sets = tuple(
        replace(each, elements=tuple(e for e in each.elements if str(e) not in labels))
        if each.elements and is_within(each.name)
        else each
        for each in project.sets
    )
    rest = replace(Walk(visit).over(project), sets=sets, parameters=tuple(map(kept, project.parameters)))
    values = sum(len(old.data) - len(new.data) for old, new in zip(project.parameters, rest.parameters, strict=True))
    members = [each.text or each.name for each in project.activities if any(map(is_within, indices_of(each.for_)))]
    effects = [
        f"These families lose a member: {', '.join(members)}." * bool(members),
        f"Also deleted: {counted(values, 'value')} of parameters." * bool(values),
        f"Rows about it are deleted from: {places_text(project, dropped)}." * bool(dropped),
        f"These name it, and will have an error until you change them: {places_text(project, broken)}." * bool(broken),
    ]
    return Edited(rest, tuple(filter(None, effects)))
