"""Renames a declaration, an index or an element everywhere: in formulas and saved schedules too."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from msgspec.structs import replace

from planner.model.case_records import SavedSchedule
from planner.model.edits.reading.vocabulary import NAMED_SECTIONS, Vocabulary, references_in
from planner.model.edits.references.fields import Holds, Walk
from planner.model.edits.references.operations import with_group_renamed, with_machine_renamed
from planner.model.errors import BadValue
from planner.model.formulas.compiler import FUNCTIONS
from planner.model.formulas.syntax import UNITS, Reference, parse, quote, tokens, unquote
from planner.model.places import declared_name
from planner.model.project import Project

_SLOTS = (Holds.FIRST, Holds.LAST, Holds.BEGIN, Holds.END, Holds.DATUM)


class Mentions:
    """Finds where a formula uses some names, as opposed to labels, comments or functions spelt alike."""

    def __init__(self, project: Project, names: set[str]) -> None:
        self._names = {name.casefold() for name in names}
        self._vocabulary = Vocabulary(project) if self._names & {*FUNCTIONS, *UNITS} else None
        self._timeline_labels = set(project.timeline.labels if project.timeline else ())

    def spans(self, holds: Holds, value: Any, walk: Walk) -> list[tuple[int, int]]:
        if not isinstance(value, str):
            return []
        folded = value.casefold()
        if value.isidentifier() and folded not in self._names:
            return []
        if len(self._names) == 1 and next(iter(self._names)) not in folded:
            return []
        if (holds in _SLOTS and value in self._timeline_labels) or is_bare_label(holds, value, walk):
            return []
        try:
            found = [(each.offset, each.name) for each in self._declared_in(value)]
        except BadValue:  # An unfinished formula keeps up too, as far as it can be read.
            found = [(token.start_pos or 0, str(token)) for token in tokens(value) if token.type == "NAME"]
        return sorted((start, start + len(name)) for start, name in found if name.casefold() in self._names)

    def _declared_in(self, formula: str) -> Iterator[Reference]:
        for reference in references_in(parse(formula)):
            if not (self._vocabulary and self._vocabulary.is_function(reference)):
                yield reference
            elif reference.bracketed:
                yield reference.bracketed


def is_bare_label(holds: Holds, value: str, walk: Walk) -> bool:
    """In a table of elements, text without quotes or brackets stands for itself."""
    in_table = holds is Holds.DATUM and walk.key != "definition" and walk.record.range
    return bool(in_table) and not any(mark in value for mark in "'\"(")


def rename(project: Project, old: str, new: str) -> Project:
    """For anything that formulas can name. Raises BadValue if the new name is taken, or is no identifier."""
    vocabulary = Vocabulary(project)
    if old == new or old.casefold() not in vocabulary.words:
        return project
    vocabulary.require_free(new, old)
    mentions = Mentions(project, {old})

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        for start, stop in reversed(mentions.spans(holds, value, walk)):
            value = value[:start] + new + value[stop:]
        return value

    def with_indices(owner: Any) -> Any:
        return replace(owner, indices=tuple(new if index == old else index for index in owner.indices))

    project = Walk(visit).over(project)
    for section in NAMED_SECTIONS:
        items = getattr(project, section)
        if any(item.name == old for item in items):
            renamed = tuple(replace(item, name=new) if item.name == old else item for item in items)
            project = replace(project, **{section: renamed})
    if vocabulary.words[old.casefold()].kind == "index":
        timeline = project.timeline and with_indices(project.timeline)
        return replace(project, timeline=timeline, sets=tuple(map(with_indices, project.sets)))
    project = with_machine_renamed(project, old, new)
    return _with_result_names(project, lambda name: new + name[len(old) :] if declared_name(name) == old else name)


def with_index_renamed(project: Project, old: tuple[str, ...], new: tuple[str, ...]) -> Project:
    """A list of indices that has lost one and gained another has had it renamed."""
    gone, come = set(old) - set(new), set(new) - set(old)
    return rename(project, *gone, *come) if len(gone) == len(come) == 1 else project


def rename_element(project: Project, old: str, new: str) -> Project:
    """A label means the same in every set that has it and on the timeline, so it changes in all of them."""
    timeline = project.timeline
    slots = tuple(map(str, timeline.labels)) if timeline else ()
    if {old, new} <= set(slots):
        raise BadValue(f"The timeline has '{new}' already.")
    for declared in project.sets:
        if {old, new} <= set(map(str, declared.elements or ())):
            raise BadValue(f"{declared.text or declared.name} has '{new}' already.")

    def visit(holds: Holds, value: Any, walk: Walk) -> Any:
        if not isinstance(value, str) or (holds is Holds.NAME and value.isidentifier()):
            return value
        bare = holds is Holds.DATUM and walk.key != "definition" and walk.record.range
        if value == old and (bare or (holds in _SLOTS and old in slots)):
            return new
        if "'" in value or '"' in value:
            with suppress(BadValue):
                for token in reversed([each for each in tokens(value) if each.type == "LABEL"]):
                    if unquote(token) == old:
                        value = value[: token.start_pos] + quote(new) + value[token.end_pos :]
        return value

    def swapped(cells: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(new if cell == old else cell for cell in cells)

    def in_name(name: str) -> str:
        head, bracket, keys = name.partition("(")
        return head + bracket + re.sub(rf"(?<![^,]){re.escape(old)}(?=,|\)$)", lambda _: new, keys)

    project = Walk(visit).over(project)
    sets = [replace(each, elements=each.elements and swapped(each.elements)) for each in project.sets]
    tables = [
        replace(each, data=tuple(swapped(row[:-1]) + row[-1:] for row in each.data)) for each in project.parameters
    ]
    project = with_group_renamed(replace(project, sets=tuple(sets), parameters=tuple(tables)), old, new)
    if timeline and old in slots:
        project = replace(project, timeline=replace(timeline, labels=swapped(slots)))
    return _with_result_names(project, in_name, {old: new})


def with_labels_renamed(project: Project, labels: tuple[str | int, ...]) -> Project:
    """In a timeline that keeps its length, a new label in the place of one that is gone is that one renamed."""
    old, new = list(map(str, project.timeline.labels if project.timeline else ())), list(map(str, labels))
    gone, come = set(old) - set(new), set(new) - set(old)
    for before, after in zip(old, new, strict=True) if len(old) == len(new) == len(set(new)) else ():
        if before in gone and after in come:
            project = rename_element(project, before, after)
    return project


def _with_result_names(project: Project, called: Callable[[str], str], values: dict[Any, str] | None = None) -> Project:
    def value(old: Any) -> Any:
        return values.get(old, old) if values else old

    def renamed(saved: SavedSchedule | None) -> SavedSchedule | None:
        return saved and replace(
            saved,
            activities={called(name): (value(begin), value(end)) for name, (begin, end) in saved.activities.items()},
            sequences={called(name): tuple(map(called, order)) for name, order in saved.sequences.items()},
            pieces={
                called(name): tuple((value(begin), value(end)) for begin, end in pieces)
                for name, pieces in saved.pieces.items()
            },
            variables={called(name): value(chosen) for name, chosen in saved.variables.items()},
            costs=saved.costs and {called(name): cost for name, cost in saved.costs.items()},
        )

    return replace(project, schedule=renamed(project.schedule), baseline=renamed(project.baseline))
