"""The guesses of an import, each as a list from which another reading can be chosen."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from planner.formats.tables.guesses import Guess
from planner.ui import theme


class GuessList(QWidget):
    """`boxes` has the control for each topic, and `assumed` what the user has chosen."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self.assumed: dict[str, str] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)
        self._layout.addWidget(
            theme.label("Planner has guessed these. Choose another reading if one is wrong.", "muted")
        )
        self.hide()

    def show_all(self, guesses: Iterable[Guess]) -> None:
        """A choice of the user's stays on view even if it no longer matters, so that it can be taken back."""
        current = {guess.topic: guess for guess in guesses}
        for topic, guess in current.items():
            box = self.boxes.get(topic) or self._add(guess)
            box.setCurrentIndex(box.findData(guess.chosen))
        for topic, box in self.boxes.items():
            box.setVisible(topic in current or topic in self.assumed)
        self.setVisible(bool(current or self.assumed))

    def _add(self, guess: Guess) -> QComboBox:
        self.boxes[guess.topic] = box = QComboBox()
        box.setAccessibleName(f"Guess: {guess.topic.replace('-', ' ')}")
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for choice, sentence in guess.choices:
            box.addItem(sentence, choice)
        box.activated.connect(lambda: self._choose(guess.topic))
        self._layout.addWidget(box)
        return box

    def _choose(self, topic: str) -> None:
        self.assumed[topic] = self.boxes[topic].currentData()
        self.changed.emit()
