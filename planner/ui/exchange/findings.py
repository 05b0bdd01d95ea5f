"""A list of errors, or the report of an import or export."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from planner.model.errors import Finding, PlanError
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.labels import breakable

_MARGINS = 20
"""Round the icon and the text, in any style."""


def worded(finding: Finding) -> str:
    """As the window says it."""
    if place := finding.place:
        return f"{place[0].upper()}{place[1:]}: {finding.statement}"
    return finding.statement


class _Wrapped(QStyledItemDelegate):
    """Qt measures a text for more width than it then paints it in, and cuts off what does not fit."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        view = self._view
        width = view.viewport().width() - 2 * view.spacing()
        room = QRect(0, 0, max(1, width - view.iconSize().width() - _MARGINS), 0)
        text = view.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(width, max(text.height(), view.iconSize().height()) + 2)


class FindingList(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(True)
        self.setSpacing(3)
        self.setItemDelegate(_Wrapped(self))
        self.setIconSize(QSize(16, 16))
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)

    def show_all(self, findings: Iterable[Finding]) -> None:
        self.clear()
        icons = {
            "error": theme.icon("x-circle", theme.colours().error),
            "warning": theme.icon("info", theme.colours().warning),
        }
        for finding in findings:
            text = worded(finding)
            item = QListWidgetItem(icons[finding.severity], breakable(text), self)
            item.setData(Qt.ItemDataRole.AccessibleTextRole, text)

    def texts(self) -> list[str]:
        return [self.item(row).data(Qt.ItemDataRole.AccessibleTextRole) for row in range(self.count())]


class FindingsDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str, findings: Iterable[Finding]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = FindingList(title)
        self.list.show_all(findings)
        heading = theme.label(title, "heading")
        heading.setWordWrap(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, self)
        copy = buttons.addButton("&Copy", QDialogButtonBox.ButtonRole.ActionRole)
        copy.clicked.connect(self._copy)
        buttons.button(QDialogButtonBox.StandardButton.Close).setDefault(True)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (heading, self.list, buttons):
            layout.addWidget(widget)
        buttons.button(QDialogButtonBox.StandardButton.Close).setFocus()
        self.resize(680, min(160 + 44 * self.list.count(), 520))

    def _copy(self) -> None:
        QApplication.clipboard().setText("\n".join(self.list.texts()))


def show_findings(parent: QWidget | None, title: str, findings: Iterable[Finding]) -> FindingsDialog:
    """Errors must be closed before work goes on. A report of warnings can stay open beside the plan."""
    findings = tuple(findings)
    dialog = FindingsDialog(parent, title, findings)
    if any(finding.severity == "error" for finding in findings):
        dialog.open()
    else:
        dialog.show()
    return dialog


def on_failure(parent: QWidget | None, document: Document, title: str) -> Callable[[Exception], None]:
    """For a job: lists bad input and refusals of the disk, and passes anything else on as a fault."""

    def failed(error: Exception) -> None:
        if isinstance(error, PlanError):
            show_findings(parent, title, error.findings)
        elif isinstance(error, OSError):
            show_findings(parent, title, [Finding("", f"{error.strerror or error}.")])
        else:
            document.jobs.failed.emit(error)

    return failed
