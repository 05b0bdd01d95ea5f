"""The window. It starts as the welcome view, and loads the rest when the first plan is opened."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSettings, QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QComboBox, QMainWindow, QMenu, QSizePolicy, QStackedWidget, QToolButton, QWidget

import planner
from planner import bundled
from planner.model.project import is_shop
from planner.ui import appearance, menus, theme
from planner.ui.commands import Command, Commands
from planner.ui.document import Document
from planner.ui.faults import report_fault
from planner.ui.file_actions import FileActions
from planner.ui.file_dialogs import recent_files
from planner.ui.questions import tell
from planner.ui.solver_controller import SolverController
from planner.ui.welcome import Welcome

if TYPE_CHECKING:
    from planner.ui.editors.activities.grid import ActivityGrid
    from planner.ui.editors.activities.inspector import ActivityForm
    from planner.ui.workbench import Workbench


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.solver, self.commands = SolverController(document), Commands(self)
        self.files = FileActions(self, document)
        self.welcome, self._views = Welcome(self.files), QStackedWidget()
        self._workbench: Workbench | None = None
        self._may_close = False
        self._views.addWidget(self.welcome)
        self.setCentralWidget(self._views)
        self.setAcceptDrops(True)
        self.commands.add([*self.files.commands(), *self._own_commands()])
        self._own_menus = {
            "@recent": self._listing("Open &Recent", self._recent),
            "@examples": self._listing("Open E&xample", self._examples),
        }
        menus.fill_menu_bar(self.menuBar(), self.commands, self._own_menus)
        self.files.opening.connect(lambda: self._views.setCurrentWidget(self.workbench))
        self.solver.about_to_optimise.connect(self.files.autosave.save_soon)
        document.jobs.failed.connect(self.report_fault)
        for signal in (
            document.file_state_changed,
            document.selection_changed,
            document.undo_stack.indexChanged,
            self.solver.changed,
        ):
            signal.connect(self._refresh)
        self._restore_geometry()
        self._refresh()

    def _restore_geometry(self) -> None:
        wanted, room = QSize(1500, 900), self.screen().availableSize()
        self.resize(wanted.boundedTo(room * 0.92))
        if isinstance(geometry := QSettings().value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.size() != wanted:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    @property
    def workbench(self) -> "Workbench":
        if self._workbench is None:
            from planner.ui.status import StatusBar
            from planner.ui.workbench import Workbench

            self._workbench = bench = Workbench(self.solver, self.commands)
            self._views.addWidget(bench)
            self.commands.add([*bench.commands(), *self._undo_commands()])
            self.commands.fill(pages := QMenu("Pa&ge", self), [command.id for command in bench.page_commands()])
            menus.fill_menu_bar(self.menuBar(), self.commands, self._own_menus | {"@pages": pages})
            self._add_toolbar(bench)
            self.setStatusBar(StatusBar(self.solver, bench.cases, self.files.autosave))
            self.files.view_state = bench.plan_view.view_state
            bench.restore_layout(self.width())
            bench.cases.progressed.connect(self._refresh)
            bench.plan_view.refreshed.connect(self.commands.refresh)
            self.document.loaded.connect(bench.plan_view.focus)
        return self._workbench

    @property
    def grid(self) -> "ActivityGrid":
        return self.workbench.plan_view.grid

    @property
    def form(self) -> "ActivityForm":
        self.workbench.show_side(self.workbench.form)
        return self.workbench.form

    def show_page(self, name: str) -> QWidget:
        return self.workbench.show_page(name)

    def _add_toolbar(self, bench: "Workbench") -> None:
        toolbar = self.addToolBar("Toolbar")
        toolbar.setMovable(False)
        toolbar.toggleViewAction().setVisible(False)
        toolbar.setIconSize(QSize(20, 20))
        self.commands.fill(toolbar, menus.TOOLBAR)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.case_picker = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.case_picker.setAccessibleName("Case")
        self.case_picker.setToolTip("The what-if case on view")
        self.case_picker.setMinimumContentsLength(16)
        self.case_picker.activated.connect(lambda place: bench.cases.switch(bench.cases.names[place]))
        for widget in (spacer, self.case_picker):
            toolbar.addWidget(widget)
        self.commands.fill(toolbar, ["new_case", "-", "solve", "stop", "-", "side_panel"])
        for name in ("new_case", "solve", "stop"):
            if isinstance(button := toolbar.widgetForAction(self.commands[name]), QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _listing(self, title: str, entries: Callable[[], list[tuple[str, Callable[[], None]]]]) -> QMenu:
        menu = QMenu(title, self)

        def fill() -> None:
            menu.clear()
            for text, run in entries():
                menu.addAction(theme.menu_text(text)).triggered.connect(lambda _=False, run=run: run())
            if menu.isEmpty():
                menu.addAction("None yet").setEnabled(False)

        menu.aboutToShow.connect(fill)
        return menu

    def _recent(self) -> list[tuple[str, Callable[[], None]]]:
        return [(str(path), partial(self.files.open, path)) for path in recent_files()]

    def _examples(self) -> list[tuple[str, Callable[[], None]]]:
        return [(example.title, partial(self.files.open_example, example)) for example in bundled.examples()]

    def _own_commands(self) -> list[Command]:
        about = (
            f"Planner {planner.__version__}\n\n"
            "A Gantt planner with an optimiser inside. Built on Qt, pyqtgraph, OR-Tools and numba."
        )
        return [
            Command("quit", "&Quit", self.close, "Ctrl+Q"),
            Command("manual", "&Manual", self._show_manual, "F1", "book-open"),
            Command("about", "&About Planner", lambda: tell(self, "About Planner", about)),
            *appearance.theme_commands(),
        ]

    def _undo_commands(self) -> list[Command]:
        stack = self.document.undo_stack
        return [
            Command("undo", "&Undo", stack.undo, "Ctrl+Z", "arrow-u-up-left", stack.canUndo),
            Command("redo", "&Redo", stack.redo, "Ctrl+Y; Ctrl+Shift+Z", "arrow-u-up-right", stack.canRedo),
        ]

    def _show_manual(self) -> None:
        from planner.ui.manual import Manual

        Manual(self).show()

    def _refresh(self) -> None:
        document = self.document
        self.setWindowTitle(
            f"{self.files.title.replace('[*]', '[*][*]')}[*] – Planner" if self.files.is_open else "Planner[*]"
        )
        self.setWindowModified(document.modified)
        self.commands.refresh()
        for menu in (each for each in self.menuBar().actions() if each.text() == menus.SHOP):
            menu.setVisible(is_shop(document.project))
        if self._workbench is not None and "undo" in self.commands:
            for name, step in (("undo", document.undo_stack.undoText()), ("redo", document.undo_stack.redoText())):
                self.commands[name].setText(f"&{name.title()} {step[:60]}".strip())
                self.commands[name].setToolTip(theme.tip(f"{name.title()} {step.replace('&&', '&')}"))
            names = [name or "Base plan" for name in self._workbench.cases.names]
            with QSignalBlocker(self.case_picker):
                if names != [self.case_picker.itemText(place) for place in range(self.case_picker.count())]:
                    self.case_picker.clear()
                    self.case_picker.addItems(names)
                self.case_picker.setCurrentIndex(self._workbench.cases.names.index(document.case))

    def report_fault(self, error: BaseException) -> None:
        report_fault(self, error, self.files.autosave)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        path = Path(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()))
        event.acceptProposedAction()
        # After the drop has ended, so that a question does not hold up the program that it came from.
        QTimer.singleShot(0, self, partial(self.files.open, path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            asking = [True]

            def close() -> None:
                self._may_close = True
                if not asking:
                    self.close()

            self.files.when_safe(close)
            asking.clear()
        event.setAccepted(self._may_close)
        if self._may_close:
            self.shut_down()

    def shut_down(self) -> None:
        """Ends all work without asking. The window may be closed after this."""
        self._may_close = True
        QSettings().setValue("layout/window", self.saveGeometry())
        if self._workbench is not None:
            self._workbench.save_layout()
        self.files.autosave.timer.stop()
        self.document.close()
        self.files.autosave.discard()
