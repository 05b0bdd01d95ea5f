"""Drives the window as a user does."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from planner.ui.chart.gantt import bar_box
from planner.ui.wrapped_button import WrappedButton
from tests.plans import times

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 120_000


def settle(qtbot, window):
    """One job's end can start another, so the window must be idle several times running."""
    for _ in range(4):
        QApplication.processEvents()
        qtbot.waitUntil(
            lambda: not (window.document.jobs.busy or window.document.analysing or window.solver.busy),
            timeout=PATIENCE,
        )
        qtbot.wait(2)


def show(qtbot, window, project):
    window.files.load(project)
    settle(qtbot, window)
    return window.workbench.plan_view.chart


def run(qtbot, window, command):
    assert window.commands[command].isEnabled(), command
    window.commands[command].trigger()
    settle(qtbot, window)


def scheduled(window):
    assert not window.document.outdated
    return times(window.document.shown)


def row_of(chart, label):
    return next(row for row in range(len(chart.rows)) if chart.rows.heading(row)[0] == label)


def point(chart, row, time):
    return QPoint(round(chart.frame.x(time)), round(chart.frame.y(row + 0.5)))


def on_bar(chart, name, share=0.4):
    bar = chart.scene.bar(chart.scene.named(name))
    box = bar_box(chart.frame, chart.rows.rows_of(bar.index)[0], bar.begin, bar.end)
    return QPoint(round(min(box.left() + share * box.width(), box.right() - 1)), round(box.center().y()))


def slots_on(chart, start, slots, row=None):
    return QPoint(round(start.x() + slots * chart.frame.scale), start.y() if row is None else point(chart, row, 0).y())


def hold(canvas, start, stop):
    QTest.mousePress(canvas.viewport(), LEFT, pos=start)
    for at in ((start + stop) / 2, stop):
        QTest.mouseMove(canvas.viewport(), at)


def drag(qtbot, window, canvas, start, stop):
    hold(canvas, start, stop)
    QTest.mouseRelease(canvas.viewport(), LEFT, pos=stop)
    settle(qtbot, window)


def question(window):
    (box,) = [each for each in window.findChildren(QMessageBox) if each.isVisible()]
    return box


def answer(qtbot, window, text):
    QTest.mouseClick(next(button for button in question(window).buttons() if button.text() == text), LEFT)
    qtbot.wait(1)


def choose_file(monkeypatch, path):
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))


def sentences(widget):
    return [button.sentence for button in widget.findChildren(WrappedButton) if button.isVisible()]


def click_sentence(qtbot, window, widget, start):
    (button, *_) = [
        each for each in widget.findChildren(WrappedButton) if each.isVisible() and each.sentence.startswith(start)
    ]
    QTest.mouseClick(button, LEFT)
    settle(qtbot, window)


def modal(kind):
    dialog = QApplication.activeModalWidget()
    assert isinstance(dialog, kind)
    return dialog
