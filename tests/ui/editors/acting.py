"""Acts on the editors as a user would: by clicks and keys, finding things by what they are called."""

import time

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QMessageBox, QTabWidget, QWidget

from planner.ui.editors.cells.view import CellView
from planner.ui.editors.plan_dialogs import NewPlanDialog

Key = Qt.Key
CTRL = Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
PLAIN = Qt.KeyboardModifier.NoModifier


def show(qtbot, widget, width=1200, height=640):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    widget.show()
    widget.activateWindow()
    qtbot.waitUntil(widget.isActiveWindow)
    return widget


def settle(qtbot, document):
    """Small plans are expanded well within the 10 ms for which waitUntil sleeps."""
    for _ in range(20 * document.analysing):
        time.sleep(0.0005)
        QApplication.processEvents()
        if not document.analysing:
            break
    qtbot.waitUntil(lambda: not document.analysing, timeout=20_000)


def _keyboard():
    receiver = QApplication.activePopupWidget() or QApplication.focusWidget()
    assert receiver is not None
    return receiver


def press(key, modifiers=PLAIN):
    QTest.keyClick(_keyboard(), key, modifiers)
    QApplication.processEvents()


def write(text):
    for character in text:
        if character == "\n":
            press(Key.Key_Return)
        elif character == "\t":
            press(Key.Key_Tab)
        elif character.isascii():
            QTest.keyClick(_keyboard(), character)
        else:
            QApplication.sendEvent(_keyboard(), QKeyEvent(QKeyEvent.Type.KeyPress, 0, PLAIN, character))


def column_of(table, title):
    if isinstance(title, int):
        return title
    model = table.model()
    titles = [model.headerData(column, Qt.Orientation.Horizontal) for column in range(model.columnCount())]
    return titles.index(title)


def click_cell(table, row, column, modifiers=PLAIN):
    index = table.model().index(row, column_of(table, column))
    assert index.isValid() and table.isVisible() and not table.isColumnHidden(index.column())
    table.scrollTo(index)
    table.setFocus()
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, modifiers, table.visualRect(index).center())


def put(table, row, column, text):
    """Types into a cell, and expects the entry to be taken."""
    try_put(table, row, column, text)
    assert not table.cells.refused


def try_put(table, row, column, text):
    click_cell(table, row, column)
    write(text + "\n")


def cell(table, row, column):
    return table.model().index(row, column_of(table, column)).data()


def cells(table, column):
    return [cell(table, row, column) for row in range(table.model().rowCount() - table.cells.grows)]


def named(parent, name, kind=QWidget):
    """The one visible widget with this accessible name, or button with this text."""
    QApplication.processEvents()
    found = [
        widget
        for widget in parent.findChildren(kind)
        if widget.isVisible()
        and (widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())) == name
    ]
    assert len(found) == 1, (name, found)
    return found[0]


def table_named(parent, name):
    return named(parent, name, CellView)


def click(parent, name):
    named(parent, name, QAbstractButton).click()
    QApplication.processEvents()


def fill_in(parent, name, text):
    widget = named(parent, name)
    widget.setFocus()
    if isinstance(widget, QComboBox):
        assert widget.findText(text) >= 0, text
        widget.setCurrentText(text)
        widget.activated.emit(widget.currentIndex())
        return
    widget.selectAll()
    press(Key.Key_Backspace)
    write(text)
    widget.clearFocus()
    QApplication.processEvents()


def open_tab(parent, title):
    for tabs in parent.findChildren(QTabWidget):
        for index in range(tabs.count() * tabs.isVisible()):
            if tabs.tabText(index) == title and tabs.isTabVisible(index):
                tabs.setCurrentIndex(index)
                return
    raise AssertionError(f"no tab '{title}'")


def answer(parent, button):
    """Presses a button of the open question, and returns what it asked."""
    (box,) = [box for box in parent.window().findChildren(QMessageBox) if box.isVisible()]
    text = box.text()
    next(each for each in box.buttons() if each.text().replace("&", "") == button).click()
    parent.window().activateWindow()
    QApplication.processEvents()
    return text


def messages(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def start_plan(qtbot, window, step, week="Monday to Friday"):
    window.commands["new"].trigger()
    dialog = window.findChild(NewPlanDialog)
    qtbot.waitUntil(dialog.isActiveWindow)
    fill_in(dialog, "Start date", "30/03/2026")
    fill_in(dialog, "Time step", step)
    fill_in(dialog, "Working week", week)
    click(dialog, "Create")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    assert QApplication.focusWidget() is window.grid
    return window.grid


def add_rows(table, *rows):
    for row in rows:
        click_cell(table, table.model().rowCount() - 1, table.shown_columns()[table.accessibleName() == "Activities"])
        write("\t".join(row) + "\n")
        assert not table.cells.refused
