"""The Problems panel: errors and warnings, each of which leads to its cause."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from planner.model.errors import Finding
from planner.model.places import as_people_see_it
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.workspace import Live, Workspace
from planner.ui.labels import breakable

_ICONS = {"error": "x-circle-fill", "warning": "warning-fill"}


class ProblemsPanel(QListWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: tuple[object, ...] = ()
        self._findings: list[Finding] = []
        self.setAccessibleName("Problems")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._go_to)
        self.itemActivated.connect(self._go_to)
        self._live = Live(self, Workspace.of(document), self._refresh)

    def _refresh(self) -> None:
        colours = theme.colours()
        if (self._document.findings, colours) == self._shown:
            return
        self._shown = self._document.findings, colours
        self._findings = sorted(self._document.findings, key=lambda finding: finding.severity)
        icons = {severity: theme.icon(name, getattr(colours, severity)) for severity, name in _ICONS.items()}
        self.clear()
        for finding in self._findings:
            text = as_people_see_it(self._document.project, finding)
            item = QListWidgetItem(icons[finding.severity], breakable(text))
            item.setData(Qt.ItemDataRole.AccessibleTextRole, f"{finding.severity}: {text}")
            item.setToolTip(theme.tip(text))
            self.addItem(item)

    def _go_to(self, item: QListWidgetItem) -> None:
        self._document.reveal(self._findings[self.row(item)].where)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.count():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.colours().muted))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, "The plan has no problems.")
