"""Draws Phosphor icons in any colour, sharp at any scale."""

import importlib.util
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPixmap


@cache
def _font() -> tuple[str, dict[str, str]]:
    """The font ships with qtawesome, whose own loader reads a dozen fonts and would slow the start."""
    package = importlib.util.find_spec("qtawesome")
    assert package is not None and package.origin is not None
    folder = Path(package.origin).parent / "fonts"
    loaded = QFontDatabase.addApplicationFont(str(next(folder.glob("phosphor*.ttf"))))
    codes = json.loads(next(folder.glob("phosphor*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(loaded)[0], codes


def draw_icon(painter: QPainter, rect: QRect, name: str, colour: QColor) -> None:
    family, codes = _font()
    font = QFont(family)
    font.setPixelSize(max(1, min(rect.width(), rect.height())))
    painter.save()
    painter.setFont(font)
    painter.setPen(colour)
    painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16)))
    painter.restore()


class ThemedIcon(QIconEngine):
    """`colour` is asked at each paint, as the theme can change at any time."""

    def __init__(self, name: str, colour: Callable[[], str]) -> None:
        super().__init__()
        if name not in _font()[1]:
            raise KeyError(f"Phosphor has no icon '{name}'")
        self._name, self._colour = name, colour

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        colour = QColor(self._colour())
        colour.setAlpha(90 if mode == QIcon.Mode.Disabled else 255)
        draw_icon(painter, rect, self._name, colour)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap

    def clone(self) -> QIconEngine:
        return ThemedIcon(self._name, self._colour)
