"""The plan that the tests of cases start from, and edits of it as the window makes them."""

from msgspec.structs import replace

from planner.model import cases
from planner.model.case_records import Case
from planner.model.edits.activities import outlining
from planner.model.edits.activities.cells import cell_text
from planner.model.edits.reading.records import changed
from planner.model.edits.references.deleting import delete_activities
from tests.ui.editors.plans import blank, sheet_of, typed, with_activities


def site(*names):
    project = typed(
        with_activities(blank(), "Alpha", "Beta", "Gamma", "Delta", "Echo"),
        duration={"alpha": "2d", "beta": "3d", "gamma": "4d", "delta": "1d", "echo": "2d"},
        predecessors={"beta": "1"},
        resources={"beta": "Crane", "gamma": "Crane"},
    )
    return replace(project, cases=tuple(map(Case, names or ["Try"])))


def edited(stored, case, *edits):
    for edit in edits:
        stored = cases.with_plan(stored, case, edit(cases.plan_of(stored, case)))
    return stored


def cell(name, column, text):
    return lambda plan: typed(plan, **{column: {name: text}})


def _on_rows(command, names):
    def edit(plan):
        sheet = sheet_of(plan)
        return command(sheet, [sheet.rows.named(name) for name in names])

    return edit


def indent(*names):
    return _on_rows(outlining.indent, names)


def outdent(*names):
    return _on_rows(outlining.outdent, names)


def move_up(name):
    return _on_rows(lambda sheet, rows: outlining.move(sheet, rows, down=False), [name])


def delete(*names):
    return _on_rows(lambda sheet, rows: delete_activities(sheet, rows).project, names)


def add(label):
    return lambda plan: with_activities(plan, label)


def change(section, position, **keys):
    return lambda plan: changed(plan, section, position, **keys)


def shown(plan, name, column):
    """The text of a cell. `parent` is the summary above it, and `rows` are the labels of all rows."""
    sheet = sheet_of(plan)
    if column == "rows":
        return " ".join(sheet.label(sheet.rows.all[index]) for index in sheet.rows.order)
    if column == "parent":
        parent = sheet.rows.parent(sheet.rows.named(name))
        return parent and parent.name
    return cell_text(sheet, sheet.rows.named(name), column)
