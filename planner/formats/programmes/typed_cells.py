"""Enters what only the grid has words for into an imported plan, so that it means what it would if it were typed."""

from typing import cast

from msgspec.structs import replace

from planner.formats.programmes.records import Task
from planner.formats.report import Report
from planner.model.edits.activities.cells import enter_cells
from planner.model.edits.reading.sheet import UNSTYLED, Sheet
from planner.model.project import LinkKind, Project


def with_typed_cells(project: Project, tasks: list[Task], report: Report) -> Project:
    """The tasks are in the order of the activities. A schedule that was made without these cells is dropped."""
    names = {task: activity.name for task, activity in zip(tasks, project.activities, strict=False)}
    if exact := {(names.get(source), name) for task, name in names.items() for source in task.exactly_after}:
        links = (
            replace(link, kind=cast(LinkKind, link.kind.replace("before", "at")))
            if (link.from_, link.to) in exact
            else link
            for link in project.links
        )
        project = replace(project, links=tuple(links), schedule=None)
    typed = {(name, column): text for task, name in names.items() for column, text in task.typed.items()}
    if not typed:
        return project
    entered = enter_cells(Sheet(project, UNSTYLED), typed, keep_step=True)
    named = {name: task for task, name in names.items()}
    for (name, column), reason in entered.refused.items():
        report.note(
            f"'{named[name].label}' cannot have the {column} '{typed[name, column]}'. {reason}", named[name].where
        )
    return replace(entered.project, schedule=None)
