import pytest
from msgspec.structs import replace
from PySide6.QtCore import QDate, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from planner.model.edits.reading.records import appended, changed
from planner.model.project import Constraint, Link, Objective, Set, Variable
from planner.ui.editors.forms.formula_edit import FormulaEdit
from planner.ui.editors.pages import PAGES, page_for
from planner.ui.editors.plan_dialogs import NewPlanDialog, PlanSettingsDialog
from planner.ui.editors.problems import ProblemsPanel
from tests.ui.editors.acting import (
    CTRL,
    SHIFT,
    Key,
    add_rows,
    answer,
    cell,
    cells,
    click,
    click_cell,
    fill_in,
    messages,
    named,
    open_tab,
    press,
    put,
    settle,
    show,
    table_named,
    try_put,
    write,
)
from tests.ui.editors.plans import blank, case, house, typed, with_activities


def test_a_crew_with_fewer_people_in_august(qtbot, page, document):
    resources = page("resources")
    click(resources, "Add crew")
    write("Fitters\n")
    put(resources.listing, 4, "Capacity", "3")
    put(table_named(resources, "Activities on it"), 0, "Activity", "Roof")
    open_tab(resources, "Availability")
    capacity = table_named(resources, "Capacity by date")
    click_cell(capacity, 0, "From")
    write("1/8/2026\t31/8/2026\t")
    assert document.project.resources[4].capacity == ()
    write("2\n")
    put(table_named(resources, "Days off"), 0, "From", "6/4/2026")
    try_put(table_named(resources, "Days off"), 0, "To", "1/4/2026")
    fitters = document.project.resources[4]
    assert (fitters.name, fitters.level_range, fitters.level_change) == ("fitters", (0, 3), (("roof", 1),))
    assert fitters.capacity == (("2026-08-01", "2026-08-31", 2),)
    assert fitters.downtime == (("2026-04-06", "2026-04-06"),)
    settle(qtbot, document)
    assert not document.findings


def test_a_machine_with_more_capacity_becomes_a_crew_unless_it_has_order_rules(page, document):
    resources = page("resources", typed(house(), resources={"roof": "Digger"}))
    open_tab(resources, "Order")
    fill_in(resources, "First activity", "Dig")
    click_cell(table_named(resources, "Directly before"), 0, "First")
    write("Dig\tRoof\n")
    digger = document.project.resources[0]
    assert (digger.first_activity, digger.precedes) == ("dig", (("dig", "roof"),))
    try_put(resources.listing, 0, "Capacity", "2")
    assert "Clear those first" in resources.listing.callout.text()
    for _ in range(2):
        document.undo_stack.undo()
    put(resources.listing, 0, "Capacity", "2")
    assert document.project.resources[0].level_change == (("dig", 1), ("roof", 1))


def test_options_are_called_after_their_machine(page, document):
    resources = page("resources")
    put(resources.listing, 2, "Name", "Airless")
    assert document.project.activities[5].text == "Paint on Airless"


def test_a_calendar_with_a_base_shifts_holidays_and_clicked_days(qtbot, page, document):
    calendars = page("calendars")
    put(calendars.listing, 1, "Name", "Nights")
    click_cell(calendars.listing, 1, "Name")
    week = table_named(calendars, "Working week")
    put(week, 0, "Working hours", "22-6")
    click_cell(week, 4, "Open")
    holidays = table_named(calendars, "Public holidays")
    put(holidays, 0, "Country", "germany")
    put(holidays, 0, "Region", "Bayern")
    calendars.month.setSelectedDate(QDate(2026, 3, 11))
    calendars.month.days.setFocus()
    press(Key.Key_Space)
    nights = document.project.calendars[1]
    assert (nights.base, nights.holidays, nights.closed) == ("standard", ("DE-BY",), (("2026-03-11", "2026-03-11"),))
    assert (list(nights.week), nights.week["mon"]) == (["mon", "tue", "wed", "thu"], (("22:00", "06:00"),))
    try_put(calendars.listing, 0, "Based on", "Nights")
    assert "based on itself" in calendars.listing.callout.text()


def paint_line():
    project = with_activities(blank("minute", 15), "Red", "Blue", "White")
    return typed(project, resources=dict.fromkeys(("red", "blue", "white"), "Booth or Spare booth"))


def test_a_matrix_is_filled_mirrored_pasted_and_copied(page, document):
    changeovers = page("changeovers", paint_line())
    matrix = changeovers.matrix
    click_cell(matrix, 0, "Red")
    click_cell(matrix, 0, "White", SHIFT)
    write("30m\n")
    click(changeovers, "Mirror")
    assert [cells(matrix, title) for title in ("Red", "Blue")] == [["", "30m", "30m"], ["30m", "", ""]]
    QApplication.clipboard().setText("\tWhite\tBlue\nBlue\t2h\t\nWhite\t\t20m\n")
    matrix.setFocus()
    press(Key.Key_V, CTRL)
    assert cell(matrix, 1, "White") == "2h" and "not a whole number" in matrix.callout.text()
    assert matrix.cells.look(1, 2).fill > matrix.cells.look(0, 1).fill
    click(changeovers, "Only between direct neighbours")
    fill_in(changeovers, "Machine", "Spare booth")
    menu = named(changeovers, "Copy from", QPushButton).menu()
    menu.aboutToShow.emit()
    menu.actions()[0].trigger()
    booth, spare = document.project.resources
    assert ("blue_on_spare_booth", "white_on_spare_booth", 8) in spare.transition
    assert (len(spare.transition), booth.transition_only_next, spare.transition_only_next) == (5, True, False)
    document.undo_stack.undo()
    assert cell(matrix, 1, "White") == ""


def test_changeovers_by_group(qtbot, page, document):
    changeovers = page("changeovers", paint_line())
    fill_in(changeovers, "Changeovers by", "By group")
    users = table_named(changeovers, "Activities on the machine")
    for row, group in enumerate(("Dark", "dark", "Light")):
        put(users, row, "Group", group)
    put(changeovers.matrix, 0, "Light", "1h")
    open_tab(changeovers, "Groups")
    put(table_named(changeovers, "Groups"), 1, "Group", "Pale")
    assert document.project.resources[0].group_transition == (("'Dark'", "'Pale'", 4),)
    settle(qtbot, document)
    fill_in(changeovers, "Changeovers by", "By activity")
    answer(changeovers, "Change")
    assert cells(changeovers.matrix, "White") == ["1h", "1h", ""]


def test_times_from_a_rule_show_and_cannot_be_undercut(page):
    matrix = page("changeovers", case("travel-times")).matrix
    assert cells(matrix, "service") == ["", "2", "4", "7"]
    try_put(matrix, 3, "service", "5")
    assert "A rule" in matrix.callout.text()


def test_a_parameter_over_two_indices_is_a_grid(qtbot, page, document):
    data = page("data", case("travel-times"))
    open_tab(data, "Parameters")
    values = table_named(data, "Values")
    put(values, 4, "A", "2.5")
    click_cell(values, 0, "A")
    press(Key.Key_Delete)
    rows = document.project.parameters[0].data
    assert rows[-1] == ("Z", "A", 2.5) and ("depot", "A", 2) not in rows
    put(table_named(data, "Parameters"), 0, "Name", "km")
    assert document.project.parameters[1].definition == "km(p, q) + km(q, p)"
    press(Key.Key_Up)
    click(data, "Delete parameter")
    assert "Parameter 'drive'" in answer(data, "Delete")


def test_the_formula_editor_completes_highlights_and_checks(page, document):
    data = page("data", appended(house(), "constraints", Constraint("1")))
    open_tab(data, "Constraints")
    editor = named(data, "Condition", FormulaEdit)
    editor.setFocus()
    editor.selectAll()
    write("max(wal\t.End, ")
    assert editor.toPlainText() == "max(walls.End, " and "max(a, b, ...)" in messages(data)
    write("rof.End) <= 30")
    assert "Did you mean 'roof'" in messages(data)
    assert editor.extraSelections()[0].cursor.selectedText() == "rof"
    assert [(each.start, each.length) for each in editor.document().firstBlock().layout().formats()] == [
        (0, 3),
        (27, 2),
    ]
    write("\n")
    assert not document.modified
    for _ in "f.End) <= 30":
        press(Key.Key_Left)
    write("o\n")
    assert document.project.constraints[0].definition == "max(walls.End, roof.End) <= 30"


def test_the_formula_editor_knows_comments_square_brackets_and_declared_names(page):
    project = appended(house(), "constraints", Constraint("1"))
    data = page("data", appended(project, "variables", Variable("round", (0, 1))))
    open_tab(data, "Constraints")
    editor = named(data, "Condition", FormulaEdit)
    editor.setFocus()
    editor.selectAll()
    write("cp::sum[/* ) */ ")
    assert "sum(binding, x)" in messages(data)
    write("/* wal")
    assert QApplication.activePopupWidget() is None
    editor.setPlainText("round /* max\n\n2 */ + round(3) ! /*\n4")
    blocks = map(editor.document().findBlockByNumber, range(4))
    assert [[(each.start, each.length) for each in block.layout().formats()] for block in blocks] == [
        [(6, 6)],
        [],
        [(0, 4), (7, 5), (13, 1), (16, 4)],
        [(0, 1)],
    ]


def test_an_indexed_set_and_a_range_formula_are_typed_on_the_data_page(page, document, qtbot):
    data = page("data")
    sets = table_named(data, "Sets")
    add_rows(sets, ["Jobs"])
    add_rows(table_named(data, "Elements"), ["door"], ["gate"])
    add_rows(sets, ["Counts"])
    put(sets, 1, "For each", "Jobs")
    fill_in(data, "Formula", "{1 .. ord(j)}")
    assert document.project.sets[1] == Set("Counts", for_="j", definition="{1 .. ord(j)}")
    open_tab(data, "Variables")
    add_rows(table_named(data, "Variables"), ["batches", "j"])
    fill_in(data, "Values from", "Counts(j) + {7}")
    settle(qtbot, document)
    assert [list(each.values) for each in document.problem.variables] == [[1, 7], [1, 2, 7]]


def test_an_objective_loses_only_a_ready_made_name_with_its_formula(page, document):
    objectives = page("objectives")
    put(objectives.listing, 0, "Formula", "cost")
    assert document.project.objectives == (Objective("cost"),)
    put(objectives.listing, 0, "Name", "Thrift")
    put(objectives.listing, 0, "Formula", "2 * cost")
    assert document.project.objectives == (Objective("2 * cost", text="Thrift"),)


def test_objectives_and_solver_settings(page, document):
    objectives = page("objectives")
    click(objectives, "Most optional work")
    click(objectives, "Most optional work")
    click(objectives, "Move up")
    put(objectives.listing, 2, "Formula", "dig.Begin")
    put(objectives.listing, 2, "Aim", "As high")
    assert document.project.objectives == (
        Objective(maximize="optional_work", text="Most optional work"),
        Objective("makespan", text="Finish early"),
        Objective(maximize="dig.Begin"),
    )
    for title, text in (("Time limit (seconds)", "2.5"), ("Workers", "0"), ("Seed", "7")):
        fill_in(objectives, title, text)
    settings = document.project.settings
    assert (settings.time_limit, settings.workers, settings.seed) == (2.5, None, 7)
    assert "from 1 to 256" in messages(objectives)


@pytest.mark.parametrize(
    ("broken", "focus"),
    [
        (lambda plan: changed(plan, "resources", 1, level_change=(("dig", "many"),)), "Activities on it"),
        (lambda plan: changed(plan, "resources", 1, level_range=(3, 1)), "Minimum level"),
        (lambda plan: changed(plan, "resources", 2, group_set="Timeline"), "Activities on the machine"),
        (lambda plan: changed(plan, "calendars", 0, closed=(("2026-05-02", "2026-05-01"),)), "Closed days"),
        (lambda plan: appended(plan, "links", Link("end_before_begin", "dig", "gone")), "Links"),
        (lambda plan: appended(plan, "variables", Variable("x", definition="y")), "Formula"),
        (lambda plan: replace(plan, objectives=(Objective("y"),)), "Objectives"),
    ],
)
def test_a_click_on_a_problem_goes_to_its_cause(qtbot, page, document, load, broken, focus):
    load(broken(house()))
    panel = show(qtbot, ProblemsPanel(document))
    with qtbot.waitSignal(document.reveal_requested) as asked:
        QTest.mouseClick(panel.viewport(), Qt.MouseButton.LeftButton, pos=panel.visualItemRect(panel.item(0)).center())
    shown = page(page_for(asked.args[0]).id, document.project)
    shown.reveal(asked.args[0])
    assert QApplication.focusWidget().accessibleName() == focus


def test_a_hidden_page_does_no_work_until_it_is_shown(page, document):
    resources = page("resources")
    resources.hide()
    document.apply("Add", typed(document.project, resources={"roof": "Crane"}))
    assert len(resources.listing.rows.items) == 4
    resources.show()
    assert cells(resources.listing, "Name")[4] == "Crane"


@pytest.mark.parametrize("name", [each.id for each in PAGES])
def test_every_control_has_an_accessible_name_and_the_page_fits_a_small_screen(page, name):
    shown = page(name)
    kinds = QAbstractButton | QAbstractItemView | QComboBox | QLineEdit | QPlainTextEdit
    controls = [
        each
        for each in shown.findChildren(QWidget)
        if isinstance(each, kinds) and not isinstance(each, QHeaderView) and each.isVisible()
        if each.focusPolicy() & Qt.FocusPolicy.TabFocus
    ]
    assert (
        controls
        and [
            each
            for each in controls
            if not (each.accessibleName() or (isinstance(each, QAbstractButton) and each.text()))
        ]
        == []
    )
    assert shown.minimumSizeHint().width() <= 1200 and shown.minimumSizeHint().height() <= 560


def test_new_asks_again_for_a_date_it_cannot_read(qtbot):
    dialog = show(qtbot, NewPlanDialog())
    fill_in(dialog, "Start date", "soon")
    fill_in(dialog, "Time step", "15 minutes")
    click(dialog, "Create")
    assert dialog.isVisible() and "Start date: 'soon' is not a date" in dialog.error.text()
    fill_in(dialog, "Start date", "2/3/2026")
    click(dialog, "Create")
    assert dialog.result() and dialog.project() == blank("minute", 15)


def test_a_coarser_step_says_what_is_rounded_before_it_is_applied(qtbot, document, load):
    load(typed(house("hour"), duration={"dig": "3h"}))
    dialog = show(qtbot, PlanSettingsDialog(document))
    fill_in(dialog, "Unit of the time step", "Days")
    fill_in(dialog, "Status date", "4/3/2026")
    click(dialog, "Apply")
    assert "Activity 'Dig'" in answer(dialog, "Cancel") and not document.modified
    click(dialog, "Apply")
    answer(dialog, "Change")
    assert document.project == replace(typed(house(), duration={"dig": "1d"}), status_date="2026-03-04")
    assert document.undo_stack.count() == 1
