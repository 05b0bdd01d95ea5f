"""Menu commands as rows of a table, each with the rule that enables it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar

from planner.ui import theme

SEPARATOR = "-"


@dataclass(frozen=True)
class Command:
    """`icon` is a Phosphor name. With `checked` it is a switch. "; " separates several shortcuts."""

    id: str
    text: str
    run: Callable[[], object]
    shortcut: str = ""
    icon: str = ""
    enabled: Callable[[], bool] = lambda: True
    checked: Callable[[], bool] | None = None
    tip: str = ""
    visible: Callable[[], bool] = lambda: True


class Commands(QObject):
    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._commands: dict[str, Command] = {}
        self._actions: dict[str, QAction] = {}
        self._states: dict[str, tuple[bool, bool]] = {}

    def add(self, commands: Iterable[Command]) -> None:
        for command in commands:
            action = QAction(command.text, self)
            action.setObjectName(command.id)
            action.setShortcuts([QKeySequence(keys) for keys in command.shortcut.split("; ") if keys])
            action.setCheckable(command.checked is not None)
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip((command.tip or action.iconText()) + (f" ({keys})" if keys else ""))
            if command.icon:
                action.setIcon(theme.icon(command.icon))
            action.triggered.connect(lambda _=False, command=command: self._run(command))
            self._commands[command.id], self._actions[command.id] = command, action
            self._states.pop(command.id, None)

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def __contains__(self, name: str) -> bool:
        return name in self._actions

    def _run(self, command: Command) -> None:
        if command.enabled():
            command.run()
        self.refresh()

    def refresh(self) -> None:
        for name, command in self._commands.items():
            # Every edit asks several times, and calls into Qt cost more than the questions.
            if (state := (command.visible(), command.enabled())) != self._states.get(name):
                self._states[name] = state
                self._actions[name].setVisible(state[0])
                self._actions[name].setEnabled(state[1])
            if command.checked is not None:
                self._actions[name].setChecked(command.checked())

    def fill(self, target: QMenu | QToolBar, names: Iterable[str]) -> None:
        for name in names:
            if name == SEPARATOR:
                target.addSeparator()
            elif name in self._actions:
                target.addAction(self._actions[name])
