"""Columns of figures, filters, groups and the driving chain, by mouse."""

import json
from dataclasses import replace as replace_field
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QDate, QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget

from planner.model.schedules.outcome import Outcome
from planner.ui.chart.sheets import picture
from planner.ui.editors.activities.columns import COLUMN
from planner.ui.printing import PrintDialog
from planner.ui.status_texts import figures_text
from tests.plans import crew, dated, link, plan, solved
from tests.ui.driving import LEFT, click_sentence, modal, run, settle, show
from tests.ui.editors.acting import cells, click, click_cell, column_of, named, put, write
from tests.ui.editors.plans import british_dates  # noqa: F401

WORK = {
    "dig": (5, "Civil"),
    "pour": (10, "Civil"),
    "ducts": (3, "Electrical"),
    "cables": (4, "Electrical"),
    "lights": (5, "Electrical"),
    "sign": (1, ""),
}


def site(unit="day"):
    """Dig, pour and lights take four weeks from Monday 1 March. Ducts and cables follow dig, and come before lights."""
    day = 8 if unit == "hour" else 1
    work = [
        {"name": name, "size": days * day, "calendar": "Week", "fields": [["Trade", trade]] * bool(trade)}
        for name, (days, trade) in WORK.items()
    ]
    pairs = "dig pour", "pour lights", "dig ducts", "ducts cables", "cables lights"
    return dated(
        timeline={"kind": "calendar", "unit": unit, "first": "2027-03-01"},
        settings={"calendar": "Week"},
        activities=[{"name": "all"}, {"name": "shell"}, *work],
        structures=[
            {"kind": "span", "parent": "all", "members": ["shell", "ducts", "cables", "lights", "sign"]},
            {"kind": "span", "parent": "shell", "members": ["dig", "pour"]},
        ],
        links=[link(*pair.split()) for pair in pairs],
        resources=[crew("Gang", 9, {"dig": 1, "ducts": 1}), crew("Sparks", 9, {"ducts": 1, "cables": 1})],
    )


@pytest.fixture
def grid(qtbot, window):
    show(qtbot, window, site())
    run(qtbot, window, "filter")
    return window.grid


def choose(qtbot, window, button, *path):
    window.grid.search_bar.open_menu(button)
    menu = button.menu()
    for text in path:
        action = next(each for each in menu.actions() if each.text() == text)
        menu = action.menu()
    button.menu().close()
    window.activateWindow()
    action.trigger()
    settle(qtbot, window)


def tick(qtbot, window, *texts):
    picker = QApplication.activePopupWidget()
    items = {item.text(): item for item in map(picker.values.item, range(picker.values.count()))}
    for text in texts:
        QTest.mouseClick(picker.values.viewport(), LEFT, pos=picker.values.visualItemRect(items[text]).center())
    picker.close()
    settle(qtbot, window)


def looks(grid, title):
    return [grid.activities.look(row, column_of(grid, title)).text for row in range(len(grid.row_names()))]


def offered(grid):
    menu = grid.choose_columns(QPoint(0, 0))
    texts = [action.text() for action in menu.actions()]
    menu.close()
    grid.activateWindow()
    return texts


@pytest.mark.parametrize("unit", ["day", "hour"])
def test_float_is_in_working_days_whatever_the_time_step(qtbot, window, unit):
    show(qtbot, window, site(unit))
    grid = window.grid
    grid.show_column(COLUMN["total_float"])
    cells(grid, "Total float")
    settle(qtbot, window)
    assert cells(grid, "Total float") == ["0d", "0d", "0d", "0d", "3d", "3d", "0d", "19d"]
    assert cells(grid, "Free float") == ["", "", "0d", "0d", "0d", "3d", "0d", "19d"]
    assert cells(grid, "Critical") == ["Yes"] * 4 + ["No", "No", "Yes", "No"]
    assert grid.shown_columns()[4:6] == [COLUMN["finish"], COLUMN["total_float"]]


def test_baseline_columns_come_with_a_baseline_and_count_working_days(qtbot, window, grid):
    assert "Finish variance" not in offered(grid) and grid.search_bar.state.findText("Behind the baseline") < 0
    run(qtbot, window, "set_baseline")
    put(grid, 3, "Duration", "13d")
    settle(qtbot, window)
    assert "Finish variance" in offered(grid)
    assert cells(grid, "Finish variance") == ["+3d", "+3d", "0d", "+3d", "0d", "0d", "+3d", "0d"]
    assert cells(grid, "Start variance")[6] == "+3d" and cells(grid, "Baseline finish")[6] == "26/03/2027"
    grid.search_bar.state.setCurrentText("Behind the baseline")
    assert grid.row_names() == ["all", "shell", "pour", "lights"]


def test_the_critical_filter_follows_the_schedule_and_spares_new_rows(qtbot, window, grid):
    grid.search_bar.state.setCurrentText("Critical")
    settle(qtbot, window)
    assert grid.row_names() == ["all", "shell", "dig", "pour", "lights"]
    put(grid, 3, "Duration", "2d")
    settle(qtbot, window)
    assert grid.row_names() == ["all", "shell", "dig", "ducts", "cables", "lights"]
    put(grid, 6, "Name", "Sweep")
    settle(qtbot, window)
    assert grid.row_names()[-1] == "sweep"


def test_one_trades_next_weeks(qtbot, window, grid):
    bar, chart = grid.search_bar, window.workbench.plan_view.chart
    choose(qtbot, window, bar.filter_by, "Trade")
    tick(qtbot, window, "Electrical  (3)")
    choose(qtbot, window, bar.filter_by, "Dates", "Next Week")
    assert bar.description == "Trade: Electrical  ·  08/03/2027 – 14/03/2027"
    assert grid.row_names() == ["all", "ducts", "cables"]
    assert 7 < chart.frame.left < 8 and 15 < chart.frame.right < 20
    named(bar, "From").show_choices()
    QApplication.activePopupWidget().findChild(QCalendarWidget).clicked.emit(QDate(2027, 3, 20))
    assert named(bar, "Until").text() == "26/03/2027" and grid.row_names() == ["all", "lights"]
    click(bar, "Close and show all")
    assert len(grid.row_names()) == 8 and not window.document.undo_stack.count()


def test_a_period_that_cannot_be_read_says_why_and_changes_nothing(qtbot, window, grid):
    choose(qtbot, window, grid.search_bar.filter_by, "Dates", "Between Two Dates")
    until = named(grid.search_bar, "Until")
    for text, reason in (("soon", "not a date"), ("01/01/2027", "ends before it starts")):
        until.setText(text)
        until.editingFinished.emit()
        assert reason in until.parent().parent().trouble.text() and len(grid.row_names()) == 8


def test_a_resource_filter_finds_shared_work_too(qtbot, window, grid):
    choose(qtbot, window, grid.search_bar.filter_by, "Resources")
    tick(qtbot, window, "Sparks  (2)")
    assert grid.row_names() == ["all", "ducts", "cables"]
    click(grid.search_bar, "Remove Resources: Sparks")
    assert len(grid.row_names()) == 8


def test_groups_have_headings_with_bars_that_fold_and_cannot_be_edited(qtbot, window, grid):
    chart = window.workbench.plan_view.chart
    choose(qtbot, window, grid.search_bar.group_by, "Trade")
    names = ["Civil (2)", "dig", "pour", "Electrical (3)", "ducts", "cables", "lights", "Trade: none (1)", "sign"]
    assert cells(grid, "Name") == names and cells(grid, "Finish")[0] == "19/03/2027"
    assert chart.rows.span_of_group(3) == (8, 27) and chart.rows.rows_of(chart.scene.named("ducts")) == [4]
    click_cell(grid, 0, "Name")
    write("x")
    grid.delete()
    assert not window.document.undo_stack.count() and not window.document.selection
    grid.toggle_fold()
    assert cells(grid, "Name")[:2] == ["Civil (2)", "Electrical (3)"]
    window.document.select(["pour"])
    assert cells(grid, "Name") == names
    run(qtbot, window, "move_up")
    assert "grouped" in grid.callout.text() and not window.document.undo_stack.count()
    grid.show_field("Trade")
    put(grid, 8, "Trade", "Civil")
    assert cells(grid, "Name")[:4] == ["Civil (3)", "dig", "pour", "sign"]


def test_every_column_can_be_grouped_and_sorted_by(qtbot, window, grid):
    run(qtbot, window, "set_baseline")
    found = {}
    for column in grid.activities.columns_in_use():
        grid.search_bar.group(column)
        grid.sortByColumn(grid.activities.columns.index(column), grid.horizontalHeader().sortIndicatorOrder())
        settle(qtbot, window)
        assert sorted(name for name in grid.row_names() if name in WORK) == sorted(WORK)
        found[column.title] = [group.title for group in grid.groups().values()]
    assert found["Total float"] == ["Zero", "Up to 5d", "Over 5d, up to 20d"]
    assert found["Start"] == ["Week of 1 Mar 2027", "Week of 8 Mar 2027", "Week of 22 Mar 2027"]
    assert found["Duration"] == ["1d", "3d", "4d", "5d", "10d"]
    assert found["Resources"] == ["Gang", "Gang, Sparks", "Sparks", "Resources: none"]
    assert found["Critical"] == ["Critical", "Not critical"] and found["Start variance"] == ["As in the baseline"]


def test_outline_levels(qtbot, window, grid):
    for entry, count in (("Level 1", 1), ("Levels 1 to 2", 6), ("All Levels", 8)):
        choose(qtbot, window, grid.search_bar.levels, entry)
        assert len(grid.row_names()) == count


def test_the_chain_is_a_list_to_click_and_the_chart_narrows_to_what_drives_an_activity(qtbot, window, grid):
    why = window.workbench.why
    run(qtbot, window, "why")
    entries = why.chain_list.entries
    assert [entries.topLevelItem(at).text(0) for at in range(entries.topLevelItemCount())] == ["dig", "pour", "lights"]
    QTest.mouseClick(entries.viewport(), LEFT, pos=entries.visualItemRect(entries.topLevelItem(1)).center())
    assert window.document.selection == ("pour",)
    window.document.select(["cables"])
    settle(qtbot, window)
    click_sentence(qtbot, window, why, "Show only what drives this")
    assert grid.row_names() == ["all", "shell", "dig", "ducts", "cables"]
    click(why, "Show only these")
    assert grid.row_names() == ["all", "shell", "dig", "pour", "lights"]


def test_times_of_day_are_shown_only_for_what_is_shorter_than_a_day(qtbot, window):
    project = site("hour")
    show(
        qtbot, window, replace(project, activities=(*project.activities[:-1], replace(project.activities[-1], size=1)))
    )
    grid = window.grid
    assert looks(grid, "Finish")[-2:] == ["26/03/2027", "01/03/2027 09:00"]
    assert cells(grid, "Finish")[-2] == "26/03/2027 16:00"
    run(qtbot, window, "show_times")
    assert looks(grid, "Finish")[-2] == "26/03/2027 16:00"


def test_another_plan_opens_without_filters_or_groups(qtbot, window, grid):
    choose(qtbot, window, grid.search_bar.group_by, "Trade")
    choose(qtbot, window, grid.search_bar.filter_by, "Dates", "Next Week")
    show(qtbot, window, dated(activities=[{"name": "other", "size": 1}]))
    assert grid.row_names() == ["other"] and not grid.search_bar.description


def printed(sheet):
    return [text.strip() for text in ElementTree.fromstring(picture(sheet, ".svg")).itertext() if text.strip()]


def test_a_page_has_the_chosen_columns_and_a_title_block_which_stay_with_the_plan(qtbot, window, grid):
    choose(qtbot, window, grid.search_bar.group_by, "Trade")
    grid.search_bar.state.setCurrentText("Not finished")
    window.commands["print"].trigger()
    dialog = modal(PrintDialog)
    dialog.client.setText("<b>Port & Co</b>")
    dialog.columns["total_float"].setChecked(True)
    dialog.columns["duration"].setChecked(False)
    texts = printed(dialog.sheet)
    assert {"Not finished  ·  Grouped by Trade", "Electrical", "19d", "Client", "<b>Port & Co</b>"} <= set(texts)
    assert texts[texts.index("Finish of the plan") + 1] == "26/03/2027" and "Duration" not in texts
    dialog.reject()
    view = window.workbench.plan_view.view_state(window.document.stored)
    show(qtbot, window, replace(site(), view=json.loads(json.dumps(view))))
    assert {"19d", "<b>Port & Co</b>"} <= set(printed(window.workbench.sheet()))
    show(qtbot, window, replace(site(), view={"page": {"across": "many"}}))
    assert "Duration" in printed(window.workbench.sheet())


def test_rows_shrink_to_fit_the_pages_for_as_long_as_they_can_be_read(qtbot, window):
    show(qtbot, window, dated(activities=[{"name": f"a{at}", "size": 1} for at in range(90)]))
    window.commands["print"].trigger()
    dialog = modal(PrintDialog)
    qtbot.waitUntil(lambda: dialog.note.text() == "3 pages")
    dialog.down.setValue(2)
    assert dialog.note.text() == "2 pages"
    dialog.down.setValue(1)
    assert dialog.note.text().startswith("2 pages. On fewer it could not be read")
    dialog.paper.setCurrentText("A3")
    assert dialog.note.text() == "1 page" and picture(dialog.sheet, ".pdf").count(b"/Type /Page\n") == 1
    dialog.reject()


def test_a_deadline_that_cannot_be_met_shows_as_negative_float_and_is_never_saved(qtbot, window, grid):
    document, bench = window.document, window.workbench
    valid = document.project.schedule
    put(grid, 6, "Deadline", "26/03/2027")
    settle(qtbot, window)
    put(grid, 3, "Duration", "14d")
    settle(qtbot, window)
    assert looks(grid, "Finish")[6] == "01/04/2027" and not grid.isColumnHidden(COLUMN["total_float"])
    assert cells(grid, "Total float")[2:7] == ["-4d", "-4d", "7d", "7d", "-4d"]
    assert "lights misses its deadline by 6 days" in bench.banner.label.text()
    assert window.statusBar().figures.text() == "Finish 1 Apr 2027, with 1 deadline missed"
    assert bench.plan_view.chart.marks.overruns and not bench.plan_view.chart.marks.outdated
    assert document.project.schedule.activities == valid.activities
    assert not any(window.commands[name].isEnabled() for name in ("print", "export_csv", "set_baseline"))
    click_sentence(qtbot, window, bench.why, "Show only what has negative float")
    assert grid.row_names() == ["all", "shell", "dig", "pour", "lights"]
    click_sentence(qtbot, window, bench.why, "Move the deadline of lights")
    assert not document.outdated and not document.overruns and grid.isColumnHidden(COLUMN["total_float"])
    run(qtbot, window, "undo")
    assert document.overruns
    run(qtbot, window, "undo")
    assert not document.outdated and document.shown.evaluation.last_end == 27


def test_a_plan_that_outgrows_its_end_shows_by_how_much(qtbot, window):
    show(qtbot, window, plan(last=5, activities=[{"name": "a", "length": 9}, {"name": "b", "length": 1}]))
    assert window.document.overruns and window.solver.missed == [(0, 3)] and window.document.project.schedule is None


def test_the_status_bar_says_what_could_still_be_gained(qapp):
    outcome = replace_field(solved(site()), status="feasible", bounds=(20,))
    assert figures_text(site(), outcome) == "Finish 26 Mar 2027; at most 6 days could still be gained"
    assert figures_text(site(), replace_field(outcome, bounds=(2,))) == "Finish 26 Mar 2027"


def test_missed_deadlines_are_shown_even_if_time_runs_out_before_the_clash_is_proven(qtbot, window, monkeypatch):
    from planner.engine import overrun, repair  # noqa: F401  It keeps the real repair.

    monkeypatch.setattr(repair, "repair", lambda _, problem, *__: Outcome("unknown", problem))
    show(
        qtbot,
        window,
        plan(
            activities=[{"name": "a", "length": 5}, {"name": "b", "length": 1, "window": [0, 3]}],
            links=[link("a", "b")],
        ),
    )
    assert window.solver.missed == [(1, 2)] and not window.commands["print"].isEnabled()
    assert window.workbench.banner.label.text().startswith("No schedule was found that keeps every deadline")


def test_a_milestone_misses_its_deadline_by_as_much_as_the_way_out_moves_it(qtbot, window):
    work = [{"name": "a", "length": 5}, {"name": "b", "length": 0, "window": [0, 4]}]
    chart = show(qtbot, window, plan(activities=work, links=[link("a", "b")]))
    assert window.solver.missed == [(1, 1)] and chart.marks.negative_float("a") == "float -1"
    assert any(fix.text.startswith("Move the deadline of b by 1 slot") for fix in window.solver.fixes)
