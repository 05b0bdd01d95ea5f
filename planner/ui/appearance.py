"""Which theme is in use: light, dark, or that of the desktop."""

from functools import partial

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication

from planner.ui import theme
from planner.ui.commands import Command

_CHOICES = {"system": "As the &Desktop", "light": "&Light", "dark": "D&ark"}


def chosen_theme() -> str:
    return str(QSettings().value("theme", "system"))


def apply_chosen_theme() -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    desktop_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme.apply(application, {"light": False, "dark": True}.get(chosen_theme(), desktop_is_dark))


def _choose(name: str) -> None:
    QSettings().setValue("theme", name)
    apply_chosen_theme()


def theme_commands() -> list[Command]:
    return [
        Command(f"theme_{name}", text, partial(_choose, name), checked=partial(lambda own: chosen_theme() == own, name))
        for name, text in _CHOICES.items()
    ]
