"""Asks which of the projects in an XER file to import."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from planner.formats.xer.reader import ProjectEntry
from planner.model.schedules.comparison import counted
from planner.ui import theme


class ProjectChooser(QDialog):
    def __init__(
        self, parent: QWidget, path: Path, projects: list[ProjectEntry], chosen: Callable[[tuple[str, ...]], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._projects, self._chosen = projects, chosen
        self.list = QListWidget()
        self.list.setAccessibleName("Projects to import")
        self.list.setSpacing(3)
        for project in projects:
            title = f": {project.title}" if project.title not in ("", project.name) else ""
            item = QListWidgetItem(f"{project.name}{title} ({counted(project.activities, 'activity')})", self.list)
            item.setCheckState(Qt.CheckState.Checked if project.activities else Qt.CheckState.Unchecked)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.list.itemChanged.connect(self._refresh)
        layout = QVBoxLayout(self)
        layout.addWidget(theme.label("The file holds several projects. Those that you tick become one plan."))
        layout.addWidget(self.list)
        layout.addWidget(buttons)
        self._refresh()
        self.resize(520, 300)

    def _ticked(self) -> tuple[str, ...]:
        rows = enumerate(self._projects)
        return tuple(project.name for row, project in rows if self.list.item(row).checkState() == Qt.CheckState.Checked)

    def _refresh(self) -> None:
        self.import_button.setEnabled(bool(self._ticked()))

    def accept(self) -> None:
        if ticked := self._ticked():
            super().accept()
            self._chosen(ticked)
