"""Autosave, and recovery of what a crash left behind."""

import os
import secrets
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import msgspec
from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer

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
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.file = state_folder() / "autosave" / f"{secrets.token_hex(6)}{SUFFIX}"
        self._lock = _lock_for(self.file)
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
            document.jobs.start(lambda *_: self._write(stored, path), lambda _: None)

    def save_now(self) -> bool:
        """Whether the work is safe."""
        self._wanted = self._document.stored
        return not self._document.modified or (self._claim() and self._write(self._wanted, self._document.path))

    def _claim(self) -> bool:
        with suppress(OSError):
            self.file.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def _write(self, stored: Project, path: Path | None) -> bool:
        # Without the layout of a saved file, which takes far longer.
        body = msgspec.json.encode({"format": FORMAT, "version": VERSION} | msgspec.to_builtins(stored))
        with self._writing:
            if stored is not self._wanted:
                return False
            try:
                write_atomically(self.file.with_suffix(".origin"), os.fsencode(path or ""))
                write_atomically(self.file, body)
            except OSError:
                self._wanted = None
        return self._wanted is not None

    def _discard_if_saved(self) -> None:
        if not self._document.modified and self._wanted is not None:
            self.discard()

    def discard(self) -> None:
        with self._writing:
            self._wanted = None
            Leftover(self.file, None, datetime.now()).discard()
        self._lock.unlock()
