"""Questions to the user. They do not block, and they show names as typed."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from planner.ui.labels import breakable, shortened

_Role = QMessageBox.ButtonRole


def ask(
    parent: QWidget, title: str, text: str, answers: Mapping[str, Callable[[], object]], otherwise: str = "Cancel"
) -> QMessageBox:
    """The first answer is the default. Escape, like the last button, does nothing."""
    box = QMessageBox(parent)
    box.setWindowTitle(shortened(title, 60))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(breakable(text))
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    runs = {}
    for place, (label, run) in enumerate(answers.items()):
        runs[button := box.addButton(label, _Role.DestructiveRole if place else _Role.AcceptRole)] = run
        if not place:
            box.setDefaultButton(button)
    box.setEscapeButton(box.addButton(otherwise, _Role.RejectRole))
    box.finished.connect(lambda: runs.get(box.clickedButton(), lambda: None)())  # type: ignore[call-overload]
    box.open()
    return box


def tell(parent: QWidget, title: str, text: str) -> QMessageBox:
    return ask(parent, title, text, {}, "OK")
