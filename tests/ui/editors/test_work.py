"""Work, pieces, appointments, costs and the plan's switches, in the forms."""

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from planner.model import cases
from planner.model.case_records import Case
from planner.model.edits.reading.records import changed
from planner.model.project import Pin, Progress
from planner.ui.editors.activities.columns import COLUMN
from planner.ui.editors.activities.inspector import ActivityForm
from planner.ui.editors.plan_dialogs import PlanSettingsDialog
from tests.ui.editors.acting import (
    Key,
    cell,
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
    write,
)
from tests.ui.editors.plans import blank, house, scheduled, typed

RULE = "Work under way may pause and resume"


@pytest.fixture
def form(qtbot, document, load):
    def form(project, name="walls"):
        load(project)
        document.select([name])
        return show(qtbot, ActivityForm(document), 320, 700)

    return form


def test_the_new_keys_are_typed_in_the_form(qtbot, form, document):
    form = form(scheduled(house()))
    fill_in(form, "Work", "80h")
    assert named(form, "Duration").text() == ""
    open_tab(form, "More")
    for title, text in {"Most pieces": "3", "Shortest piece": "2d", "Fixed cost": "250"}.items():
        fill_in(form, title, text)
    keys = {"size": None, "work": 10, "pieces": 3, "least_piece": 2, "cost": 250}
    assert document.project.activities[2] == replace(house().activities[2], **keys)
    click(form, "Appointment")
    assert "cannot be split" in messages(form) and not named(form, "Appointment").isChecked()
    fill_in(form, "Most pieces", "1")
    click(form, "Appointment")
    assert document.project.activities[2].interrupts and document.project.pins == (Pin("walls", "2026-03-05"),)
    document.apply("Unpin", replace(document.project, pins=()))
    settle(qtbot, document)
    assert "one fixed place" in named(form, "Appointment").accessibleDescription()


def test_elapsed_time_takes_a_range(form, document):
    form = form(house())
    open_tab(form, "More")
    fill_in(form, "Elapsed time", "5-9")
    assert document.project.activities[2].length == (5, 9) and named(form, "Elapsed time").text() == "5d–9d"


def test_the_form_says_why_two_machines_take_as_long_as_one(form):
    project = typed(typed(house(), resources={"walls": "Tom, Sue"}), work={"walls": "80h"})
    assert named(form(scheduled(project)), "As scheduled").text().startswith("As scheduled: 10d. Machines share no")


def test_the_form_gives_work_and_cost_as_scheduled(form, document):
    project = changed(typed(house(), work={"walls": "80h"}, cost={"walls": "250"}), "resources", 1, rate=100)
    form = form(scheduled(project))
    assert named(form, "As scheduled").text() == "As scheduled: 5d, 80h of work, costs 1,250."
    document.select(["shell"])
    assert named(form, "As scheduled").text() == "As scheduled: 128h of work, costs 1,850."
    document.select(["roof"])
    assert "As scheduled" not in messages(form)


def test_an_option_takes_work_or_a_range(form, document):
    form = form(house(), "paint")
    open_tab(form, "Resources")
    options = table_named(form, "Eligible resources")
    put(options, 0, "Duration", "12h work")
    put(options, 1, "Duration", "2-3")
    assert [(each.work, each.size) for each in document.project.activities[5:]] == [(1.5, None), (None, (2, 3))]


def test_the_grid_shows_the_duration_that_work_gives_and_copies_the_work(grid, load, document):
    load(scheduled(typed(house(), work={"walls": "80h"})))
    look = grid.activities.look(2, COLUMN["duration"])
    assert (look.text, look.ink) == ("5d", "muted")
    click_cell(grid, 3, "Duration")
    grid.fill_down()
    assert document.project.activities[3].work == 10


def test_partly_done_work_shows_its_whole_extent(grid, load):
    progress = Progress("dig", "2026-03-02", percent=34.0)
    project = replace(house(), status_date="2026-03-04", progress=(progress,), pins=(Pin("dig", "2026-03-09"),))
    load(scheduled(project))
    titles = ("Start", "Finish", "Duration", "% complete")
    assert [cell(grid, 1, title) for title in titles] == ["02/03/2026", "10/03/2026", "3d", "34%"]
    put(grid, 3, "Duration", "9d")
    assert cell(grid, 1, "Start") == "02/03/2026"


def test_progress_is_split_from_its_first_entry_and_an_older_plan_keeps_its_rule(qtbot, document, load):
    assert blank().split_progress
    older = replace(house(), split_progress=False)
    for start, splits in [(older, True), (replace(older, status_date="2026-03-03"), False)]:
        load(start)
        document.apply("Progress", typed(start, actual_start={"dig": "2026-03-02"}))
        assert document.project.split_progress == splits
    dialog = show(qtbot, PlanSettingsDialog(document))
    assert not named(dialog, RULE).isChecked()
    click(dialog, RULE)
    click(dialog, "Apply")
    assert document.project.split_progress


@pytest.mark.parametrize("splits", [True, False])
def test_the_rule_can_be_chosen_with_the_first_status_date(qtbot, document, load, splits):
    load(replace(house(), split_progress=False))
    dialog = show(qtbot, PlanSettingsDialog(document))
    assert not named(dialog, RULE).isEnabled()
    fill_in(dialog, "Status date", "4/3/2026")
    if not splits:
        click(dialog, RULE)
    click(dialog, "Apply")
    assert document.project.split_progress == splits


def test_levelling_is_switched_in_the_case_on_view_alone(qtbot, document, load):
    load(replace(house(), cases=(Case("Free"), Case("Other"))))
    document.apply_to_file("Switch case", document.stored, "Free")
    dialog = show(qtbot, PlanSettingsDialog(document))
    click(dialog, "Level resources")
    fill_in(dialog, "Name", "Home")
    click(dialog, "Apply")
    plans = [cases.plan_of(document.stored, name) for name in (None, "Free", "Other")]
    assert [(each.name, each.levelling) for each in plans] == [("Home", True), ("Home", False), ("Home", True)]
    assert document.undo_stack.count() == 2


@pytest.mark.parametrize(
    ("start", "rest", "formula"), [("cos", "", "cost"), ("earli", "", "earliness"), ("pea", "(crew)", "peak(crew)")]
)
def test_the_new_totals_complete_as_objectives(qtbot, page, document, start, rest, formula):
    page = page("objectives")
    click_cell(table_named(page, "Objectives"), 0, "Name")
    editor = named(page, "Formula")
    editor.setFocus()
    editor.selectAll()
    write(start)
    press(Key.Key_Tab)
    write(rest)
    editor.clearFocus()
    QApplication.processEvents()
    settle(qtbot, document)
    assert document.project.objectives[0].minimize == formula and not document.findings
