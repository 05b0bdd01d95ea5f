"""Asks where to write a file."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from planner.formats.project_file import SUFFIX
from planner.ui.document import Document
from planner.ui.questions import ask


def recent_files() -> list[Path]:
    kept = QSettings().value("recent", [], list)
    return [Path(name) for name in kept if isinstance(name, str)] if isinstance(kept, list) else []


def folder_of(document: Document) -> Path:
    return next((path.parent for path in (document.path, *recent_files()) if path), Path.home())


def title_of(document: Document) -> str:
    return document.path.name.removesuffix(SUFFIX) if document.path else document.stored.name or "Untitled"


def choose_target(
    parent: QWidget, title: str, folder: Path, stem: str, kinds: dict[str, str], write: Callable[[Path], object]
) -> None:
    """`kinds` names each suffix on offer. `write` is not called if the user cancels."""
    filters = {f"{kind} (*{suffix})": suffix for suffix, kind in kinds.items()}
    usual = next(iter(kinds))
    offered = folder / (re.sub(r'[\\/:*?"<>|\s]+', " ", stem) + usual)
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(offered), ";;".join(filters))
    if not name:
        return
    if name.lower().endswith(tuple(f".{suffix.rpartition('.')[2]}" for suffix in kinds)):
        write(Path(name))
        return
    path = Path((name.removesuffix(".plan") if usual == SUFFIX else name) + filters.get(chosen, usual))
    if path.exists():  # The dialog asked about replacing the name as typed, not this one.
        ask(parent, "File Exists", f"{path.name} exists already. Replace it?", {"Replace": lambda: write(path)})
    else:
        write(path)
