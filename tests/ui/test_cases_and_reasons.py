from msgspec.structs import replace
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog, QLabel

from planner.model import cases
from planner.model.schedules.saving import to_saved
from tests.plans import dated, link, machine, plan, solved
from tests.ui.driving import (
    LEFT,
    answer,
    choose_file,
    click_sentence,
    modal,
    on_bar,
    question,
    run,
    scheduled,
    sentences,
    settle,
    show,
)

QUEUE = plan(
    activities=[{"name": "a", "length": 3, "due": 2}, {"name": "b", "length": 2, "due": 4}, {"name": "c", "length": 1}],
    resources=[machine("Saw", "ab")],
    objectives=[{"minimize": "tardiness"}],
)


def new_case(qtbot, window, name):
    run(qtbot, window, "new_case")
    modal(QInputDialog).setTextValue(name)
    modal(QInputDialog).accept()
    settle(qtbot, window)


def lengthen(qtbot, window, name):
    window.document.select([name])
    run(qtbot, window, "lengthen")


def cells(table):
    return [
        [table.item(row, column).text() for column in range(table.columnCount())] for row in range(table.rowCount())
    ]


def texts(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def test_a_case_is_edited_apart_saved_switched_renamed_adopted_and_deleted(qtbot, window, tmp_path, monkeypatch):
    show(qtbot, window, QUEUE)
    document = window.document
    new_case(qtbot, window, "Slow")
    lengthen(qtbot, window, "a")
    assert (document.stored.activities[0].length, scheduled(window)["b"]) == (3, (4, 6))
    choose_file(monkeypatch, tmp_path / "q.plan.json")
    run(qtbot, window, "save")
    run(qtbot, window, "open")
    assert (document.case, scheduled(window)["b"]) == (None, (3, 5))
    window.case_picker.activated.emit(1)
    settle(qtbot, window)
    assert (document.case, scheduled(window)["b"], document.modified) == ("Slow", (4, 6), False)
    run(qtbot, window, "rename_case")
    modal(QInputDialog).setTextValue("Slower")
    modal(QInputDialog).accept()
    assert window.case_picker.currentText() == "Slower"
    new_case(qtbot, window, "Copy")
    assert document.project.activities[0].length == 4
    run(qtbot, window, "delete_case")
    answer(qtbot, window, "Delete")
    run(qtbot, window, "next_case")
    run(qtbot, window, "adopt_case")
    answer(qtbot, window, "Adopt")
    settle(qtbot, window)
    assert (document.stored.cases, document.stored.activities[0].length, scheduled(window)["b"]) == ((), 4, (4, 6))


def test_two_cases_are_compared(qtbot, window):
    show(qtbot, window, QUEUE)
    new_case(qtbot, window, "Slow")
    lengthen(qtbot, window, "a")
    run(qtbot, window, "compare")
    page = window.show_page("compare")
    figures = {row[0]: row[1:] for row in cells(page.figures)}
    assert figures["Finish"] == ["5", "4", "+1 slot"] and figures["Late activities"] == ["2", "0", "+2"]
    assert {"Changeover time", "Objective: tardiness", "Utilisation of Saw"} <= set(figures)
    assert cells(page.inputs) == [["Activity a, duration", "4", "3"]]
    assert page.chart.marks.reference["b"] == (3, 5) and page.chart.marks.reference_levels is not None
    page.grab()


def test_a_baseline_is_drawn_and_compared(qtbot, window):
    chart = show(qtbot, window, QUEUE)
    run(qtbot, window, "set_baseline")
    lengthen(qtbot, window, "a")
    assert chart.marks.reference["b"] == (3, 5)
    run(qtbot, window, "compare")
    assert cells(window.show_page("compare").figures)[0] == ["Finish", "5", "4", "+1 slot"]


def test_all_cases_are_solved_with_progress(qtbot, window):
    swapped = {"name": "Swapped", "differences": [{"action": "set", "path": ["activities", "b", "due"], "value": 0}]}
    show(qtbot, window, replace(QUEUE, cases=plan(cases=[swapped]).cases))
    steps = []
    window.workbench.cases.progressed.connect(
        lambda: steps.append((window.statusBar().state.text(), window.statusBar().progress.value()))
    )
    run(qtbot, window, "solve_all")
    assert ("Solving Swapped (2 of 2)…", 500) in steps
    assert cases.plan_of(window.document.stored, "Swapped").schedule.activities["b"] == (0, 2)


def test_a_clash_is_told_lit_up_linked_to_its_rows_and_fixed_with_a_click(qtbot, window):
    work = [
        {"name": "cure", "text": "Cure", "length": 30, "window": ["2027-05-03", None]},
        {"name": "ship", "text": "Ship", "length": 1},
    ]
    chart = show(qtbot, window, dated("2027-04-01", activities=work, links=[link("cure", "ship")]))
    project, why = window.document.project, window.workbench.why
    window.document.apply(
        "Deadline",
        replace(
            project, activities=(project.activities[0], replace(project.activities[1], window=(None, "2027-05-20")))
        ),
    )
    settle(qtbot, window)
    assert sum(text.startswith(("Cure", "Ship")) for text in sentences(why)) == 3
    assert chart.marks.clashing == {"cure", "ship"}
    click_sentence(qtbot, window, why, "Ship takes 1 day")
    assert window.document.selection == ("ship",) and why.isVisible()
    click_sentence(qtbot, window, why, "Move the deadline of Ship by 13 days")
    assert scheduled(window)["ship"] == (63, 64) and not chart.marks.clashing


def test_why_is_it_here_and_can_it_be_earlier(qtbot, window):
    chart, why = show(qtbot, window, QUEUE), window.workbench.why
    QTest.mouseClick(chart.gantt.viewport(), LEFT, pos=on_bar(chart, "c"))
    run(qtbot, window, "why")
    assert "Float: 4" in texts(why) and list(chart.marks.chain) == ["a", "b"]
    QTest.mouseClick(chart.gantt.viewport(), LEFT, pos=on_bar(chart, "b"))
    settle(qtbot, window)
    assert sentences(why)[0] == "Saw does a until 2." and "No float" in texts(why)
    click_sentence(qtbot, window, why, "Can it be earlier?")
    assert "3 slots sooner" in texts(why) and "tardiness goes from 0 to 2" in texts(why)
    click_sentence(qtbot, window, why, "Pin it there")
    assert scheduled(window)["b"] == (0, 2)


def test_a_case_loses_its_link_to_an_activity_that_the_base_deletes(qtbot, window):
    chart = show(qtbot, window, QUEUE)
    new_case(qtbot, window, "Linked")
    window.workbench.plan_view.changes.link(chart.scene, 2, 0)
    run(qtbot, window, "next_case")
    window.document.select(["c"])
    run(qtbot, window, "delete")
    assert "These cases have changes that refer to it: Linked" in question(window).text()
    answer(qtbot, window, "Delete")
    run(qtbot, window, "next_case")
    assert window.document.case == "Linked" and set(scheduled(window)) == {"a", "b"}


def test_a_proof_alone_does_not_modify_the_plan(qtbot, window):
    show(qtbot, window, replace(QUEUE, schedule=to_saved(solved(QUEUE).best)))
    run(qtbot, window, "solve")
    document = window.document
    assert document.outcome.status == "optimal" and not document.modified and document.undo_stack.count() == 0


def test_another_time_step_is_no_slip(qtbot, window):
    show(qtbot, window, dated(activities=[{"name": "a", "length": 1}]))
    project = window.document.project
    in_hours = replace(project.timeline, unit="hour"), (replace(project.activities[0], length=24),)
    window.document.apply("Hours", replace(project, timeline=in_hours[0], activities=in_hours[1]))
    settle(qtbot, window)
    assert scheduled(window) == {"a": (1, 25)} and window.solver.effect == ""
