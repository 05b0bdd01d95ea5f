"""The numeric pad's keys act as their twins on the main keyboard."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent


def as_main_key(event: QKeyEvent) -> None:
    """Takes off the modifier by which Qt marks the pad, so that the event compares as the main key does."""
    event.setModifiers(event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier)
