"""The rows of the inspector's tables: the links, options and companions of the selected activity."""

from collections.abc import Callable, Sequence
from dataclasses import replace as adapted
from typing import Any, NamedTuple

from msgspec.structs import replace

from planner.model.edits.activities import timing
from planner.model.edits.activities.predecessors import loop_through, require_linkable
from planner.model.edits.draft import Draft
from planner.model.edits.reading.expanded import head_of
from planner.model.edits.reading.records import without
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.uses import NO_RESOURCE
from planner.model.edits.resources.assignments import assign, read_uses, uses_of, uses_text
from planner.model.errors import BadValue
from planner.model.project import Link, Project, Structure
from planner.ui.editors.entry.line import LIST_ITEM
from planner.ui.editors.entry.numbers import refuse_thousands
from planner.ui.editors.forms.fields import Field, declared
from planner.ui.editors.forms.sources import Changes, ListAt, Source

Selected = Callable[[], Row | None]


def means(sheet: Sheet, row: Row | None) -> Callable[[str], bool]:
    """Whether a reference means the activity: outright, or as one of its whole family."""
    name = "" if row is None else sheet.declared(row).name
    plain, folded = sheet.names.positions, name.casefold()

    def is_about(reference: str) -> bool:
        if reference in plain or row is None:
            return reference == name
        return head_of(reference) == folded and sheet.names.outright(reference) in (None, row.name)

    return is_about


class Links(ListAt):
    """`own` is the end of each link at which the selected activity stands."""

    def __init__(self, selected: Selected, own: str) -> None:
        def keep(sheet: Sheet) -> list[int]:
            is_about = means(sheet, selected())
            return [at for at, link in enumerate(sheet.project.links) if is_about(getattr(link, own))]

        def blank(_: Sheet) -> Link:
            row = selected()
            return replace(Link("end_before_begin", "", ""), **{own: row.reference if row else ""})

        super().__init__(("links",), blank, keep)
        self._selected = selected

    def owner(self) -> Any:
        return (row := self._selected()) and row.name

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        project, targets = super().stored(sheet, changes, added), []
        for link in filter(None, (*changes.values(), *added)):
            source, target = (sheet.rows.named(sheet.names.outright(end) or "") for end in (link.from_, link.to))
            if source and target:
                require_linkable(sheet, source, target, link.kind)
                targets.append(target.name)
            elif not link.for_:
                raise BadValue("Choose one member of the family. Links for all of them are under Data and rules.")
        if loop := loop_through(sheet.after(project), targets):
            raise BadValue(loop[1])
        return project


class _OfSelected(Source):
    def __init__(self, selected: Selected, blank: object) -> None:
        self._selected = selected
        self.blank = lambda _: blank

    def owner(self) -> object:
        return (row := self._selected()) and row.name


class _Option(NamedTuple):
    resources: str = ""
    duration: str = ""


class Options(_OfSelected):
    """The eligible resources, with the duration on each."""

    def __init__(self, selected: Selected) -> None:
        super().__init__(selected, _Option())

    def items(self, sheet: Sheet) -> Sequence[_Option]:
        row = self._selected()
        return [
            _Option(uses_text(sheet, each) or NO_RESOURCE, timing.own_duration_text(sheet, each))
            for each in (sheet.rows.options(row) if row else ())
        ]

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        row, before = self._selected(), self.items(sheet)
        assert row is not None
        after = [each for each in (*(changes.get(at, old) for at, old in enumerate(before)), *added) if each]
        draft = Draft(sheet)
        choice = [read_uses(draft, row, each.resources)[0] for each in after]
        offered = {use.label for uses in choice for use in uses}
        own = [use for use in uses_of(sheet, row) if before or use.label not in offered]
        with timing.following_choice(draft, row, own, choice):
            options = assign(draft, row, own, choice)
        for option, typed in zip(options, after, strict=True):
            if typed.duration and typed not in before:
                draft.change(option, **timing.duration_keys(draft, option, typed.duration))
        return draft.finish()


def _store_option_duration(sheet: Sheet, option: _Option, text: str) -> _Option:
    refuse_thousands(text)
    timing.read_timing(sheet, text)
    return option._replace(duration=text)


OPTION_FIELDS = [
    Field(
        "Resource",
        (0,),
        adapted(declared("resources", "resource"), part=LIST_ITEM),
        "One resource, or several that are needed together: Lathe 1 + Fitter[2]",
        width=20,
        required=True,
        show=lambda _, option: option.resources,
        store=lambda _, option, text: option._replace(resources=text.strip()),
    ),
    Field("Duration", (1,), width=9, store=_store_option_duration),
]


def structures_of(sheet: Sheet, row: Row | None, kind: str) -> list[int]:
    is_about = means(sheet, row)
    return [at for at, each in enumerate(sheet.project.structures) if each.kind == kind and is_about(each.parent)]


class Companions(_OfSelected):
    """Those that the activity is synchronised with, whichever of the two is the parent."""

    def __init__(self, selected: Selected) -> None:
        super().__init__(selected, "")

    def _pairs(self, sheet: Sheet) -> list[tuple[int, str, str]]:
        """The position of the structure, its member, and the other activity: that member or its parent."""
        is_about = means(sheet, self._selected())
        return [
            (at, member, member if is_about(each.parent) else each.parent)
            for at, each in enumerate(sheet.project.structures)
            if each.kind == "synchronize"
            for member in each.members
            if is_about(each.parent) or is_about(member)
        ]

    def items(self, sheet: Sheet) -> Sequence[str]:
        return [other for _, _, other in self._pairs(sheet)]

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        row, pairs, structures = self._selected(), self._pairs(sheet), list(sheet.project.structures)
        assert row is not None
        new = tuple(filter(None, (*changes.values(), *added)))
        if row.reference in new:
            raise BadValue("Choose another activity than this one.")
        for at, member, _ in (pairs[changed_row] for changed_row in changes):
            structures[at] = replace(structures[at], members=tuple(m for m in structures[at].members if m != member))
        if own := structures_of(sheet, row, "synchronize"):
            structures[own[0]] = replace(structures[own[0]], members=(*structures[own[0]].members, *new))
        elif new:
            structures.append(Structure("synchronize", row.reference, new))
        emptied = [at for at, _, _ in pairs if not structures[at].members]
        return replace(sheet.project, structures=without(tuple(structures), emptied))
