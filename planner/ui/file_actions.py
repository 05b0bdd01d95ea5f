"""New, open and save, without ever losing work."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from planner.bundled import Example
from planner.formats.files import read_bytes
from planner.formats.project_file import SUFFIX, read_project, save_project
from planner.model.errors import PlanError
from planner.model.project import Project
from planner.ui.commands import Command
from planner.ui.document import Document
from planner.ui.file_dialogs import choose_target, folder_of, recent_files, title_of
from planner.ui.questions import ask, tell
from planner.ui.recovery import Autosave, Leftover, leftovers

if TYPE_CHECKING:
    from planner.formats.reading import Opened

_MOST_RECENT = 8


def _digest(path: Path) -> bytes | None:
    try:
        return hashlib.sha256(path.read_bytes()).digest() if path.is_file() else None
    except OSError:
        return None


def _commit_typing() -> None:
    from planner.ui.editors.entry.line import commit_typing

    commit_typing()


class FileActions(QObject):
    opening = Signal()
    """A plan is about to be loaded."""
    recent_changed = Signal()

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.autosave = Autosave(document)
        self.is_open = False
        self.view_state: Callable[[Project], dict[str, object]] = lambda plan: plan.view
        self._on_disk: bytes | None = None

    @property
    def title(self) -> str:
        return title_of(self._document)

    def load(self, plan: Project, path: Path | None = None, modified: bool = False) -> None:
        self.opening.emit()
        self.autosave.discard()
        self.is_open, self._on_disk = True, _digest(path) if path else None
        self._document.load(plan, path, modified)

    def when_safe(self, go_on: Callable[[], object]) -> None:
        """Asks first if there are changes that would be lost."""
        if self.is_open:
            _commit_typing()
        if not self._document.modified:
            go_on()
            return
        answers = {"Save": lambda: self.save(go_on), "Don't Save": go_on}
        ask(self._window, "Unsaved Changes", f"Save the changes to {self.title}?", answers)

    def new(self) -> None:
        from planner.ui.editors.plan_dialogs import NewPlanDialog

        def start() -> None:
            dialog = NewPlanDialog(self._window)
            dialog.accepted.connect(lambda: self.load(dialog.project()))
            dialog.open()

        self.when_safe(start)

    def choose_and_open(self) -> None:
        from planner.ui.exchange import OPEN_FILTERS

        name, _ = QFileDialog.getOpenFileName(self._window, "Open", str(folder_of(self._document)), OPEN_FILTERS)
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        from planner.ui.exchange import open_interactively

        def read() -> None:
            agreed = self._document.stored

            def show(opened: "Opened") -> None:
                def load() -> None:
                    native = opened.format == "planner"
                    self.load(opened.project, path.absolute() if native else None)
                    self._remember(path)

                # The user may have gone on working while the file was read.
                load() if self._document.stored is agreed else self.when_safe(load)

            open_interactively(self._window, self._document, path, show)

        self.when_safe(read)

    def open_example(self, example: Example) -> None:
        self.when_safe(lambda: self.load(read_project(read_bytes(example.path))))

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        _commit_typing()
        if (path := self._document.path) is None:
            self.save_as(then)
        elif _digest(path) in (self._on_disk, None):
            self._write(path, then)
        else:
            text = f"Another program has changed {path.name} since it was opened. Saving loses those changes."
            ask(
                self._window,
                "File Changed",
                text,
                {"Save As…": lambda: self.save_as(then), "Overwrite": lambda: self._write(path, then)},
            )

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        _commit_typing()
        folder, kinds = folder_of(self._document), {SUFFIX: "Planner project"}
        choose_target(self._window, "Save As", folder, self.title, kinds, lambda path: self._write(path, then))

    def _write(self, path: Path, then: Callable[[], object]) -> None:
        document = self._document
        if document.path not in (None, path):  # A copy is another plan, whose events must not replace the original's.
            document.apply("Clear the calendar ID", replace(document.project, uid=""))
        stored = document.stored
        try:
            save_project(replace(stored, view=self.view_state(stored)), path)
        except OSError as error:
            kept = " The file that was there is as it was." * path.exists()
            text = f"{path} could not be saved: {error.strerror}.{kept} Your work is still open."
            ask(self._window, "Not Saved", text, {"Save As…": lambda: self.save_as(then)})
            return
        self._on_disk = _digest(path)
        self._document.mark_saved(path)
        self._remember(path)
        then()

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *recent_files()])
        QSettings().setValue("recent", [str(each) for each in paths][:_MOST_RECENT])
        self.recent_changed.emit()

    def offer_recovery(self, otherwise: Callable[[], object] = lambda: None) -> None:
        if not (found := leftovers()):
            otherwise()
            return
        leftover = found[0]
        name = leftover.original.name if leftover.original else "a plan that was never saved"
        when = f"{leftover.saved_at:%Y-%m-%d %H:%M}"
        text = f"Planner did not close properly. It kept your changes to {name}, as of {when}."

        def discard() -> None:
            leftover.discard()
            self.offer_recovery(otherwise)

        box = ask(
            self._window,
            "Recover Your Work",
            text,
            {"Recover": lambda: self._recover(leftover), "Discard": discard},
            "Later",
        )
        box.escapeButton().clicked.connect(lambda: otherwise())

    def _recover(self, leftover: Leftover) -> None:
        try:
            self.load(read_project(read_bytes(leftover.file)), leftover.original, modified=True)
        except PlanError as error:
            tell(self._window, "Not Recovered", f"{leftover.file} cannot be read.\n{error}")
            return
        if (
            leftover.original
            and leftover.original.exists()
            and leftover.original.stat().st_mtime > leftover.saved_at.timestamp()
        ):
            self._on_disk = None  # Saved since by someone else, so a save must ask.
        if self.autosave.save_now():
            leftover.discard()

    def commands(self) -> list[Command]:
        return [
            Command("new", "&New…", self.new, "Ctrl+N", "file-plus"),
            Command("open", "&Open…", self.choose_and_open, "Ctrl+O", "folder-open", tip="Open or import"),
            Command("save", "&Save", self.save, "Ctrl+S", "floppy-disk", lambda: self.is_open),
            Command("save_as", "Save &As…", self.save_as, "Ctrl+Shift+S", "", lambda: self.is_open),
        ]
