"""The elements of a set. Renaming or deleting one follows through to all that is about it."""

from collections.abc import Callable
from typing import Any

from planner.model.edits.reading.records import Path, value_at, with_value
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.effects import Edited
from planner.model.edits.references.renaming import rename_element
from planner.model.edits.tables import as_element, delete_elements, element_text, read_element
from planner.model.errors import BadValue
from planner.model.project import Project
from planner.ui.editors.forms.fields import Field
from planner.ui.editors.forms.sources import Changes, ListAt, below
from planner.ui.editors.forms.table import Table
from planner.ui.editors.workspace import Workspace


class _Elements(ListAt):
    def __init__(self, owner: Callable[[], Path | None]) -> None:
        super().__init__(below(owner, "elements"), lambda _: "")
        self._set = owner

    def declared(self, sheet: Sheet) -> Any:
        path = self._set()
        return path and value_at(sheet.project, path)

    def stored(self, sheet: Sheet, changes: Changes, added: list[Any]) -> Project:
        if (declared := self.declared(sheet)) is None or declared.definition is not None:
            raise BadValue("This set has a formula. Clear that to list its elements instead.")
        seen = set(map(str, declared.elements or ()))
        for element in map(str, added):
            if element in seen:
                raise BadValue(f"'{element}' is in the list already.")
            seen.add(element)
        return super().stored(sheet, changes, added)

    def deleted(self, sheet: Sheet, rows: list[int]) -> Edited:
        path, elements = self._set(), self.items(sheet)
        assert path is not None
        return delete_elements(sheet.project, int(path[1]), {str(elements[row]) for row in rows})


def elements_table(workspace: Workspace, name: str, noun: str, owner: Callable[[], Path | None]) -> Table:
    source = _Elements(owner)

    def read(sheet: Sheet, _: object, text: str) -> str | int:
        declared = source.declared(sheet)
        return read_element(sheet, declared.subset_of, text) if declared and declared.subset_of else as_element(text)

    def apply(workspace: Workspace, paths: list[Path], text: str) -> None:
        sheet = workspace.sheet
        old, new = value_at(sheet.project, paths[0]), read(sheet, None, text)
        if str(new) in map(str, source.items(sheet)):
            raise BadValue(f"'{new}' is in the list already.")
        if isinstance(old, str) and not source.declared(sheet).subset_of:
            workspace.document.apply_to_all_cases(f"Rename {noun}", lambda plan: rename_element(plan, old, str(new)))
        else:
            workspace.document.apply(f"Change {noun}", with_value(sheet.project, paths[0], new))

    def show(sheet: Sheet, element: str | int) -> str:
        return element_text(sheet, getattr(source.declared(sheet), "name", ""), element)

    field = Field(noun.capitalize(), required=True, show=show, store=read, apply=apply)
    return Table(workspace, name, noun, [field], source, "Type them one below the other, or paste a column.")
