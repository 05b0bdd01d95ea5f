"""The first view: new, open, recent files and examples."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from planner import bundled
from planner.ui import layouts, theme
from planner.ui.file_actions import FileActions
from planner.ui.file_dialogs import recent_files
from planner.ui.wrapped_button import WrappedButton

_EXAMPLE_ICONS = ("house-line", "package", "factory", "paint-roller", "truck", "bank", "wrench", "chalkboard-teacher")


class Welcome(QScrollArea):
    def __init__(self, files: FileActions) -> None:
        super().__init__()
        self.setAccessibleName("Welcome")
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._files = files
        self._recent = QVBoxLayout()
        self._recent.setSpacing(0)
        page = QWidget()
        page.setMaximumWidth(1020)
        columns = QHBoxLayout(page)
        columns.setSpacing(6 * theme.SPACING)
        columns.addLayout(self._start_column(), 2)
        columns.addLayout(self._example_column(), 4)
        self.setWidget(outer := QWidget())
        centred = QGridLayout(outer)
        centred.addWidget(page, 1, 1)
        for line, stretch in ((0, 2), (2, 3)):
            centred.setRowStretch(line, stretch)
        for line, stretch in ((0, 1), (1, 20), (2, 1)):
            centred.setColumnStretch(line, stretch)
        files.recent_changed.connect(self._list_recent)
        self._list_recent()

    def _start_column(self) -> QVBoxLayout:
        column, logo = QVBoxLayout(), theme.label()
        column.setSpacing(theme.SPACING)
        logo.setPixmap(
            QIcon(str(bundled.folder("resources") / "planner.svg")).pixmap(QSize(56, 56), self.devicePixelRatioF())
        )
        tagline = theme.label("Gantt plans that schedule themselves, and say why.", "muted")
        tagline.setWordWrap(True)
        for widget in (logo, theme.label("Planner", "title"), tagline):
            column.addWidget(widget)
        column.addSpacing(2 * theme.SPACING)
        for text, icon, run in (
            ("New plan…", "file-plus", self._files.new),
            ("Open or import…", "folder-open", self._files.choose_and_open),
        ):
            button = QPushButton(theme.icon(icon), f" {text}")
            button.setProperty("role", "action")
            button.setMinimumHeight(36)
            button.setAutoDefault(True)
            button.clicked.connect(lambda _=False, run=run: run())
            column.addWidget(button)
        hint = theme.label(
            "Opens MS Project, Primavera P6, GanttProject and spreadsheets. You can drop a file here.", "muted"
        )
        hint.setWordWrap(True)
        column.addWidget(hint)
        column.addSpacing(2 * theme.SPACING)
        column.addLayout(self._recent)
        column.addStretch(1)
        return column

    def _example_column(self) -> QVBoxLayout:
        column, grid = QVBoxLayout(), QGridLayout()
        column.setSpacing(theme.SPACING)
        column.addWidget(theme.label("Examples", "heading"))
        grid.setSpacing(theme.SPACING * 3 // 2)
        for place, (example, icon) in enumerate(zip(bundled.examples(), _EXAMPLE_ICONS, strict=True)):
            summary = example.summary.partition(" Try")[0]
            card = WrappedButton(
                example.title, icon, partial(self._files.open_example, example), raised=True, detail=summary
            )
            card.setMinimumHeight(104)
            grid.addWidget(card, place // 2, place % 2)
        column.addLayout(grid)
        column.addStretch(1)
        return column

    def _list_recent(self) -> None:
        layouts.clear(self._recent)
        paths = recent_files()[:6]
        if paths:
            self._recent.addWidget(theme.label("Recent", "heading"))
        for path in paths:
            self._recent.addWidget(button := WrappedButton(path.name, "file", partial(self._files.open, path)))
            button.setToolTip(theme.tip(str(path)))
