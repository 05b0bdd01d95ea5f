"""Autosave, and recovery of what a crash left behind."""

import os
import secrets
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import msgspec
from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer, Signal

from planner.formats.files import write_atomically
from planner.formats.project_file import FORMAT, SUFFIX, VERSION
from planner.model.project import Project
from planner.ui.document import Document

_INTERVAL_MS = 30_000


def state_folder() -> Path:
    """For autosaves and the log."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    return Path(os.environ.get("PLANNER_STATE_DIR") or usual)


@dataclass(frozen=True)
class Leftover:
    """An autosave whose window is gone. `original` is the file that it belongs to."""

    file: Path
    original: Path | None
    saved_at: datetime

    def discard(self) -> None:
        for each in (self.file, self.file.with_suffix(".origin")):
            with suppress(OSError):
                each.unlink()


def _lock_for(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the end of its process frees it, however long it has been held.
    return lock


def leftovers() -> list[Leftover]:
    """The newest first."""
    found = []
    for file in (state_folder() / "autosave").glob(f"*{SUFFIX}"):
        if (lock := _lock_for(file)).tryLock(0):
            lock.unlock()
            with suppress(OSError):
                note = file.with_suffix(".origin")
                original = os.fsdecode(note.read_bytes()) if note.exists() else ""
                found.append(
                    Leftover(file, Path(original) if original else None, datetime.fromtimestamp(file.stat().st_mtime))
                )
    return sorted(found, key=lambda leftover: leftover.saved_at, reverse=True)


class Autosave(QObject):
    trouble_changed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.file = state_folder() / "autosave" / f"{secrets.token_hex(6)}{SUFFIX}"
        self._lock = _lock_for(self.file)
        self.trouble = ""
        """While autosave fails, a sentence that says why."""
        self._wanted: Project | None = None
        self._writing = threading.Lock()
        self.timer = QTimer(self, interval=_INTERVAL_MS)
        self.timer.timeout.connect(self.save_soon)
        self.timer.start()
        document.file_state_changed.connect(self._discard_if_saved)

    def save_soon(self) -> None:
        document = self._document
        if document.modified and document.stored is not self._wanted and self._claim():
            stored, path = document.stored, document.path
            self._wanted = stored
            document.jobs.start(lambda *_: self._write(stored, path), self._on_written, failed=self._on_failure)

    def save_now(self) -> bool:
        """Whether the work is safe."""
        document = self._document
        if not document.modified:
            return True
        if not self._claim():
            return False
        self._wanted = document.stored
        try:
            self._on_written(self._write(document.stored, document.path))
        except OSError as error:
            self._on_failure(error)
        return not self.trouble

    def _claim(self) -> bool:
        try:
            self.file.parent.mkdir(parents=True, exist_ok=True)
            if not (self._lock.isLocked() or self._lock.tryLock(0)):
                # The lock does not say why it cannot be written, and a file of our own will.
                write_atomically(self.file.with_suffix(".origin"), b"")
                raise OSError("Its lock file cannot be made")
        except OSError as error:
            self._on_failure(error)
            return False
        return True

    def _write(self, stored: Project, path: Path | None) -> bool:
        """False if this version is no longer wanted."""
        # Without the layout of a saved file, which takes far longer.
        body = msgspec.json.encode({"format": FORMAT, "version": VERSION} | msgspec.to_builtins(stored))
        with self._writing:
            if stored is not self._wanted:
                return False
            write_atomically(self.file.with_suffix(".origin"), os.fsencode(path or ""))
            write_atomically(self.file, body)
        return True

    def _on_written(self, written: bool) -> None:
        if written and self.trouble:
            self.trouble = ""
            self.trouble_changed.emit("")
            self._document.told.emit("Autosave works again.")

    def _on_failure(self, error: Exception) -> None:
        self._wanted = None  # So that the next turn tries again.
        if not isinstance(error, OSError):
            self._document.jobs.failed.emit(error)
        elif not self.trouble:
            self.trouble = (
                f"Autosave is not working: {error.strerror or error}. Your work is still open, so save it soon. "
                f"Planner keeps trying to write to {self.file.parent}."
            )
            self.trouble_changed.emit(self.trouble)
            self._document.told.emit(self.trouble)

    def _discard_if_saved(self) -> None:
        if not self._document.modified and self._lock.isLocked():
            self.discard()

    def discard(self) -> None:
        with self._writing:
            self._wanted = None
            Leftover(self.file, None, datetime.now()).discard()
        self._lock.unlock()
