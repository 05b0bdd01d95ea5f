"""What else follows when something is given another name for people to see."""

import re
from typing import get_args

from planner.model.edits.draft import Draft
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.references.renaming import rename
from planner.model.edits.resources.assignments import option_label, uses_of
from planner.model.project import Activity, Calendar, Project, Resource, ResourceKind

_NEW = "|".join(["activity", "calendar", *get_args(ResourceKind)])
_PLACEHOLDER = re.compile(rf"new_({_NEW})(_\d+)?|.*_copy(_\d+)?")


def after_naming(sheet: Sheet, declaration: Activity | Calendar | Resource) -> Project:
    """Options are called after their resources. What was added as "New …" gets a fitting identifier."""
    project = _with_options_named(sheet, declaration) if isinstance(declaration, Resource) else sheet.project
    if project.cases or not _PLACEHOLDER.fullmatch(declaration.name) or not declaration.text:
        return project
    name = sheet.name_maker.make(declaration.text)
    return project if _PLACEHOLDER.fullmatch(name) else rename(project, declaration.name, name)


def _with_options_named(sheet: Sheet, resource: Resource) -> Project:
    draft, rows = Draft(sheet), sheet.rows
    for row in filter(None, map(rows.named, resource.activities)):
        owner = rows.shown_as(row.name)
        if owner and owner is not row and sheet.declared(row).text.startswith(f"{sheet.label(owner)} on "):
            draft.change(row, text=option_label(sheet, owner, uses_of(sheet, row)))
    return draft.finish()
