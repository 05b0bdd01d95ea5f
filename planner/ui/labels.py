"""Shows users' text, which may be of any length and have no space in it, without widening what holds it."""

import html
import re
import unicodedata

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QToolTip

_LONG_WORD = re.compile(r"\S{21,}")
_LONGEST_WORD = 160
_PIECE = 4
_MAY_BREAK = "\N{ZERO WIDTH SPACE}"
_WIDEST_LINE, _LEAST_LINE = 560, 160


def shortened(text: str, most: int) -> str:
    """Without its middle, if it has more than `most` characters. Names and paths often differ only at the end."""
    if len(text) <= most:
        return text
    return f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"


def breakable(text: str) -> str:
    """For showing only: a line may break inside a long word, and an endless word loses its middle."""
    return _LONG_WORD.sub(lambda match: _in_pieces(shortened(match[0], _LONGEST_WORD)), text)


def _in_pieces(word: str) -> str:
    pieces = [""]
    for character in word:
        # An accent or a joiner stays with its neighbours.
        if len(pieces[-1]) >= _PIECE and unicodedata.category(character)[0] in "LNP":
            pieces.append("")
        pieces[-1] += character
    return _MAY_BREAK.join(pieces)


def tip(text: str) -> str:
    """A tooltip that shows the text as typed. Qt would otherwise read markup in it."""
    if not text:
        return ""
    return f"<p style='white-space:pre-wrap'>{html.escape(breakable(text))}</p>"


class Label(QLabel):
    """Plain text. With word wrap it breaks long words. Without, it ends in … and has the rest as its tooltip."""

    def __init__(self) -> None:
        super().__init__()
        self._text = ""
        self.setTextFormat(Qt.TextFormat.PlainText)

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        self._text = text
        super().setText(breakable(text) if self.wordWrap() else text)

    def setWordWrap(self, on: bool) -> None:
        super().setWordWrap(on)
        self.setText(self._text)

    def sizeHint(self) -> QSize:
        return self._no_wider(super().sizeHint(), _WIDEST_LINE)

    def minimumSizeHint(self) -> QSize:
        return self._no_wider(super().minimumSizeHint(), _LEAST_LINE)

    def _no_wider(self, size: QSize, most: int) -> QSize:
        if not self.wordWrap():
            size.setWidth(min(size.width(), most))
        return size

    def _is_cut(self) -> bool:
        return bool(self._text) and not self.wordWrap() and super().sizeHint().width() > self.width()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._is_cut():
            super().paintEvent(event)
            return
        room, metrics = self.contentsRect(), self.fontMetrics()
        lines = (metrics.elidedText(line, Qt.TextElideMode.ElideRight, room.width()) for line in self._text.split("\n"))
        with QPainter(self) as painter:
            painter.drawText(room, self.alignment(), "\n".join(lines))

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ToolTip
            and isinstance(event, QHelpEvent)
            and not self.toolTip()
            and self._is_cut()
        ):
            QToolTip.showText(event.globalPos(), tip(self._text), self)
            return True
        return super().event(event)
