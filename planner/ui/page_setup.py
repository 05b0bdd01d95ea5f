"""How a plan is put on paper or into a picture, and the sheet that this makes of what is on view."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated

import msgspec
from msgspec import Meta
from PySide6.QtCore import Qt

from planner.model.project import Project, Record
from planner.ui.chart.page_parts import TableColumn
from planner.ui.chart.sheets import Paper, Sheet
from planner.ui.editors.activities.columns import Column
from planner.ui.editors.activities.figures import FIGURES, FLOATS
from planner.ui.editors.activities.grid import ActivityGrid
from planner.ui.editors.entry.dates import date_text
from planner.ui.editors.entry.time_texts import time_texts
from planner.ui.file_dialogs import title_of
from planner.ui.plan_view import PlanView

MOST_PAGES = 99
_LEADING = ("number", "code")


class PageSetup(Record, frozen=True):
    """It is saved with the plan. `columns` has their ids, and None leaves them to the grid. A `down` of 0 is any."""

    columns: tuple[str, ...] | None = None
    title: str = ""
    title_block: bool = True
    client: str = ""
    author: str = ""
    revision: str = ""
    paper: Paper = "A4"
    portrait: bool = False
    across: Annotated[int, Meta(ge=1, le=MOST_PAGES)] = 1
    down: Annotated[int, Meta(ge=0, le=MOST_PAGES)] = 0


def setup_from(saved: object) -> PageSetup:
    """A damaged one gives way to the usual, as it says nothing about the plan."""
    try:
        return msgspec.convert(saved or {}, PageSetup)
    except msgspec.ValidationError:
        return PageSetup()


def printable_columns(grid: ActivityGrid) -> list[Column]:
    """All but the names, which are always printed."""
    model = grid.activities
    return [model.columns[0], *(column for column in model.columns_in_use() if column.id != "name")]


def usual_columns(grid: ActivityGrid) -> tuple[str, ...]:
    """The ID if there are any, duration and dates, and the figures that are on view."""
    model = grid.activities
    figures = (model.columns[at].id for at in grid.shown_columns() if model.columns[at].id in FIGURES)
    has_codes = any(activity.code for activity in model.sheet.project.activities)
    return (*["code"] * has_codes, "duration", "start", "finish", *figures)


def _table(grid: ActivityGrid, wanted: tuple[str, ...]) -> tuple[TableColumn, ...]:
    model, table = grid.activities, []
    if set(wanted) & set(FLOATS):
        model.figures.studies.finish()
    for column in printable_columns(grid):
        if column.id in wanted:
            at = model.columns.index(column)
            looks = [model.look(row, at) for row in range(len(model.rows))]
            to_the_right = any(look.align == Qt.AlignmentFlag.AlignRight for look in looks)
            table.append(TableColumn(column.title, [look.text for look in looks], to_the_right, column.id in _LEADING))
    return tuple(table)


def _title_block(view: PlanView, plan: Project, setup: PageSetup) -> tuple[tuple[str, str], ...]:
    assert view.chart.scene is not None
    scene = view.chart.scene
    texts, last, now = time_texts(scene.problem), scene.evaluation.last_run, scene.problem.now
    fields = {
        "Client": setup.client,
        "Prepared by": setup.author,
        "Revision": setup.revision,
        "Status date": "" if now is None or plan.status_date is None else texts.finish(now - 1, now),
        "Finish of the plan": texts.finish(*last) if last else "",
        "Printed": date_text(datetime.now()),
    }
    return tuple((caption, text) for caption, text in fields.items() if text.strip())


def usual_title(view: PlanView) -> str:
    document = view.grid.document
    return " – ".join(filter(None, (document.stored.name or title_of(document), document.case)))


def sheet_of(view: PlanView, setup: PageSetup) -> Sheet:
    """The rows that are on view, over the dates that the filters leave."""
    grid, chart = view.grid, view.chart
    columns = () if chart.by_resource else _table(grid, usual_columns(grid) if setup.columns is None else setup.columns)
    if view.switches["critical"]:
        grid.activities.figures.studies.finish()
    view.refresh()
    assert chart.rows is not None
    narrowed = None if chart.by_resource else grid.period_of_interest()
    return Sheet(
        setup.title or usual_title(view),
        chart.rows,
        replace(chart.marks, selected=frozenset(), resource=None, preview=None, ghosts=None),
        narrowed or chart.rows.scene.extent,
        setup.across,
        # The curves would show the load of all work under a chart that shows only some.
        with_curves=not chart.below.isHidden() and narrowed is None,
        portrait=setup.portrait,
        paper=setup.paper,
        down=setup.down,
        columns=columns,
        subtitle="" if chart.by_resource else grid.search_bar.description,
        title_block=_title_block(view, grid.document.project, setup) if setup.title_block else (),
    )
