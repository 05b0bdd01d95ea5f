"""Every editor at once: on the conformance plans, and under random edits."""

import random
from contextlib import suppress
from itertools import product

import msgspec
import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication, QMessageBox, QTabWidget

from planner.formats.project_file import project_bytes, read_project
from planner.model.edits.reading.records import appended, changed
from planner.model.errors import BadValue
from planner.model.project import Activity, Constraint, Objective, Parameter, Project, Set, Variable
from planner.ui.commands import Commands
from planner.ui.editors.activities.grid import ActivityGrid
from planner.ui.editors.activities.inspector import ActivityForm
from planner.ui.editors.cells.view import CellView
from planner.ui.editors.forms import parts
from planner.ui.editors.forms.form import Form
from planner.ui.editors.forms.table import Table
from planner.ui.editors.pages import PAGES
from planner.ui.editors.plan_dialogs import PlanSettingsDialog
from tests.ui.editors.acting import settle, show
from tests.ui.editors.plans import case, conformance_plans, house, meaning, scheduled, typed

PAINTED = ("cash-flow", "clock-change", "error-unknown-name")
ENTRIES = [
    *("", " ", "0", "1", "2", "3", "-1", "2.5", "3d", "2ed", "4h", "1SS+2d", "2, 3FF", "50%", "yes", "1e99"),
    *("2d–5d", "1–", "12h work", "2d or 3d", "1,500"),
    *("04/03/2026", "2026-03-20", "2026-03-05 09:00", "31/02/2026", "8-12, 13-18", "Netherlands"),
    *("Dig", "Walls", "Paint", "Standard", "Crew[2]", "Digger", "Digger or Crane", "Saw + Crew or Crane", "SS", "Crew"),
    *("i", "j", "(p, q)", "l", "t", "Timeline", "red", "A", "spray", "venture", "bond", "cash[5]", "x", "makespan"),
    *("dig.End <= 9", "=3[day]", "sum(", "outlay(i)", "<b>é</b>", "a'b\"c", "Takes at f", "Stock", "Machine"),
]


@pytest.fixture
def editors(qtbot, document):
    plan = parts.side_by_side((ActivityGrid(document), 3), (ActivityForm(document), 1))
    return show(qtbot, parts.tabs("All", {"Plan": plan} | {page.title: page.make(document) for page in PAGES}))


def each_view(tabs):
    """Turns to every tab in turn, and yields at each that holds no further ones."""
    for index in range(tabs.count()):
        if tabs.isTabVisible(index):
            tabs.setCurrentIndex(index)
            page = tabs.widget(index)
            inner = (
                [page] if isinstance(page, QTabWidget) else [t for t in page.findChildren(QTabWidget) if t.isVisible()]
            )
            yield from each_view(inner[0]) if inner else [page]


def visible(editors, kind):
    return [each for each in editors.findChildren(kind) if each.isVisible() and each.isEnabled()]


def test_every_conformance_plan_opens_in_the_editors_and_saves_unchanged(editors, document, load):
    everything = [*editors.findChildren(Table), *editors.findChildren(Form)]
    grid, plans = editors.findChild(ActivityGrid), conformance_plans()
    tables = editors.findChildren(CellView)
    assert len(plans) == 434
    editors.hide()
    for project in plans:
        load(project)
        document.select(grid.row_names()[:1])
        if project.name in PAINTED:
            editors.show()
            assert len([view.grab() for view in each_view(editors)]) > 15
            editors.hide()
        for part in everything:
            part.live.catch_up()
        for table in tables:
            for row in range(table.cells.rowCount()):
                for column in range(table.cells.columnCount()):
                    table.cells.look(row, column)
        assert len(grid.row_names()) >= min(1, len(project.activities))
        assert document.undo_stack.count() == 0
        assert project_bytes(document.stored) == project_bytes(project), project.name


def test_what_a_table_shows_means_the_same_when_it_is_typed_again(editors, document, load):
    plans = [project for project in conformance_plans() if not project.name.startswith("error")]
    retyped = 0
    editors.hide()
    for project in plans[:30] + plans[30::40]:
        load(project)
        before = meaning(project)
        for table in editors.findChildren(Table):
            table.live.catch_up()
            sheet, changes = table.workspace.sheet, {}
            for row, item in enumerate(table.rows.items):
                for field in table.rows.fields:
                    if field.when(item) and not (field.read_only or field.apply) and (text := field.text(sheet, item)):
                        changes[row] = item = field.entered(sheet, item, text)
                        retyped += 1
            if changes:
                assert meaning(table.source.stored(sheet, changes, [])) == before, (
                    project.name,
                    table.accessibleName(),
                )
    assert retyped > 400


def with_a_row_in_every_list():
    days, order = (("2026-03-09", "2026-03-10"),), (("dig", "roof"),)
    project = typed(
        house(), resources={"roof": "Digger"}, start={"walls": "2026-03-09"}, actual_start={"dig": "2026-03-02"}
    )
    project = changed(project, "calendars", 0, closed=days, open=days, holidays=("NL",))
    project = changed(
        project, "resources", 0, downtime=days, comes_before=order, precedes=order, transition=(("job(j)", "dig", 1),)
    )
    project = changed(project, "resources", 1, capacity=((*days[0], 1),))
    project = appended(project, "activities", Activity("job", size=1, for_="j"))
    return replace(
        project,
        sets=(Set("Jobs", ("j",), elements=("a", "b")),),
        parameters=(Parameter("cost", for_="j", data=(("a", 1),)),),
        variables=(Variable("x", (0, 3)),),
        constraints=(Constraint("x >= 1"),),
        objectives=(Objective("x"),),
    )


def test_no_entry_in_any_field_makes_a_file_that_cannot_be_opened(editors, document, load):
    editors.hide()
    load(project := with_a_row_in_every_list())
    document.select(["paint"])
    for table in editors.findChildren(Table):
        table.live.catch_up()
    for part in editors.findChildren(Form):
        part.live.catch_up()

    def outcomes(entry):
        for table in editors.findChildren(Table):
            for row, column in product(range(min(2, len(table.rows.items))), range(len(table.rows.fields))):
                if table.cells.typing(row, column):
                    yield table.cells.enter({(row, column): entry})
        for form in editors.findChildren(Form):
            for field in form.fields:
                with suppress(BadValue):
                    yield form.enter(field, entry)

    taken = 0
    for entry in ("", " ", "3", "2.5", "-1", "x", "j", "yes", "2026-03-20", "Walls"):
        for _ in outcomes(entry):
            if document.undo_stack.index():
                taken += 1
                assert msgspec.json.decode(msgspec.json.encode(document.stored), type=Project) == document.stored
                document.undo_stack.setIndex(0)
    assert taken > 400 and document.stored == project


def test_the_settings_dialog_changes_nothing_that_was_not_touched(qtbot, document):
    for project in conformance_plans()[:40]:
        document.load(project)
        dialog = PlanSettingsDialog(document)
        qtbot.addWidget(dialog)
        dialog.accept()
        assert dialog.result() and document.undo_stack.count() == 0, project.name


def random_edit(chance, editors, commands):
    tables, forms = visible(editors, CellView), visible(editors, Form)
    if forms and (not tables or chance.random() < 0.25):
        form = chance.choice(forms)
        field = chance.choice([each for each in form.fields if not each.read_only])
        try:
            form.enter(field, chance.choice(ENTRIES))
        except BadValue as refusal:
            assert refusal.text
        return
    table = chance.choice(tables) if tables else None
    if table is None or not table.cells.rowCount() or not table.shown_columns():
        return
    row, column = chance.randrange(table.cells.rowCount()), chance.choice(table.shown_columns())
    table.go_to(row, column)
    if chance.random() < 0.3:
        table.select_block(range(row, min(row + 3, table.cells.rowCount())), [column])
    kind = chance.random()
    if isinstance(table, ActivityGrid) and kind < 0.4:
        commands.refresh()
        commands[chance.choice(["duplicate", "indent", "outdent", "move_up", "move_down", "link", "unlink"])].trigger()
    elif kind < 0.8:
        table.enter({(row, column): chance.choice(ENTRIES)})
    else:
        chance.choice([table.delete, table.fill_down, table.copy, table.paste, table.paste])()
    for box in visible(editors, QMessageBox):
        box.defaultButton().click()


@pytest.mark.parametrize(
    ("seed", "start"),
    list(enumerate([house, lambda: house("hour"), lambda: case("cash-flow"), lambda: case("changeover-cost")])),
)
def test_random_edits_undo_to_the_same_bytes(qtbot, editors, document, load, seed, start):
    chance, project = random.Random(seed), scheduled(start())
    load(project)
    QApplication.clipboard().clear()
    commands = Commands(editors)
    commands.add(editors.findChild(ActivityGrid).commands())
    stack, original = document.undo_stack, project_bytes(project)
    for _view in each_view(editors):
        for _ in range(8):
            steps = stack.count()
            random_edit(chance, editors, commands)
            assert stack.count() - steps <= 1
        settle(qtbot, document)
        assert read_project(project_bytes(document.stored)) == document.stored
    edited = project_bytes(document.stored)
    assert stack.count() >= 15 and all(map(stack.text, range(stack.count())))
    stack.setIndex(0)
    assert project_bytes(document.stored) == original != edited and not document.modified
    stack.setIndex(stack.count())
    assert project_bytes(document.stored) == edited
