"""A button whose text wraps: a sentence or a card that leads somewhere when it is clicked."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy

from planner.ui import theme


class WrappedButton(QPushButton):
    """A `raised` one looks like an action, the others like text."""

    def __init__(
        self, sentence: str, icon: str, run: Callable[[], object], raised: bool = False, detail: str = ""
    ) -> None:
        super().__init__()
        self.sentence = sentence
        self.setAccessibleName(sentence)
        self.setAccessibleDescription(detail)
        self.setProperty("role", "action" if raised else "reason")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)
        self.clicked.connect(lambda: run())
        side, margin = (28, 14) if detail else (16, 6)
        picture = theme.label()
        picture.setPixmap(theme.icon(icon, theme.colours().accent).pixmap(QSize(side, side), self.devicePixelRatioF()))
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(margin, margin - 1, margin, margin - 1)
        grid.setHorizontalSpacing(margin)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        grid.addWidget(picture, 0, 0, 1 + bool(detail), 1, Qt.AlignmentFlag.AlignTop)
        for line, (text, role) in enumerate([(sentence, "heading"), (detail, "muted")] if detail else [(sentence, "")]):
            grid.addWidget(label := theme.label(text, role), line, 1)
            label.setWordWrap(True)
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            grid.setRowStretch(line, line)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def sizeHint(self) -> QSize:
        return self._grid.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._grid.minimumSize()
