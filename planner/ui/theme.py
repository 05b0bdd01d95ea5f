"""Colours, icons and sizes, for the light and the dark theme."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QFont, QFontMetrics, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QLabel

from planner.ui.icons import ThemedIcon
from planner.ui.labels import Label, shortened
from planner.ui.labels import tip as tip

SPACING = 8


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    stripe: str
    line: str
    handle: str
    text: str
    muted: str
    accent: str
    selection: str
    closed: str
    changed: str
    error: str
    error_fill: str
    warning: str
    good: str
    series: tuple[str, ...]
    """The first seven are Okabe and Ito's, which colour-blind people can tell apart."""


LIGHT = Colours(
    window="#f3f4f6",
    base="#ffffff",
    stripe="#fafbfc",
    line="#dde1e6",
    handle="#b9c0ca",
    text="#1d2430",
    muted="#626c7a",
    accent="#0b66b3",
    selection="#dcebfa",
    closed="#eff1f4",
    changed="#fff4d1",
    error="#bf360c",
    error_fill="#fde7e0",
    warning="#946200",
    good="#00795a",
    series=(
        "#2f83bd",
        "#e69f00",
        "#009e73",
        "#cc79a7",
        "#56b4e9",
        "#d55e00",
        "#d6c93a",
        "#7462ad",
        "#8a939f",
        "#8c6239",
    ),
)
DARK = Colours(
    window="#24282f",
    base="#1a1d22",
    stripe="#1d2026",
    line="#373d47",
    handle="#555e6c",
    text="#e4e7ec",
    muted="#9aa4b2",
    accent="#62aef0",
    selection="#233f5c",
    closed="#23272e",
    changed="#463c1c",
    error="#ff8a65",
    error_fill="#4a271d",
    warning="#e8b54a",
    good="#4cc9a0",
    series=(
        "#3f93cd",
        "#e69f00",
        "#14ae83",
        "#cc79a7",
        "#76c4f1",
        "#e56e10",
        "#e0d442",
        "#9482cd",
        "#9aa3af",
        "#ac8259",
    ),
)


def colours() -> Colours:
    """Ask at each paint, as the theme can change at any time."""
    return DARK if QApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128 else LIGHT


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Phosphor icon, such as "plus". Without a colour it follows the theme."""
    return QIcon(ThemedIcon(name, lambda: colour or colours().text))


def row_height() -> int:
    """Of a row in every table, and in the chart."""
    return QFontMetrics(QApplication.font()).height() + 8


def small_font() -> QFont:
    """For the chart's labels."""
    font = QApplication.font()
    font.setPointSizeF(max(7.5, font.pointSizeF() * 0.92))
    return font


def menu_text(text: str) -> str:
    """A name as an entry of a menu, in which & would mark a key."""
    return shortened(text, 60).replace("&", "&&")


def label(text: str = "", role: str = "") -> QLabel:
    """A label that shows its text as typed. `role` is "title", "heading", "muted" or "error"."""
    made = Label()
    made.setText(text)
    made.setProperty("role", role)
    return made


def apply(application: QApplication, dark: bool) -> None:
    chosen = DARK if dark else LIGHT
    application.setStyle("Fusion")
    palette = QPalette(QColor(chosen.window), QColor(chosen.window))
    role = QPalette.ColorRole
    for colour, roles in (
        (chosen.base, [role.Base, role.ToolTipBase]),
        (chosen.stripe, [role.AlternateBase]),
        (chosen.text, [role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText]),
        (chosen.muted, [role.PlaceholderText]),
        (chosen.selection, [role.Highlight]),
        (chosen.accent, [role.Link, role.Accent]),
        (chosen.line, [role.Mid]),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = QColor(chosen.muted)
    faded.setAlpha(150)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    application.setPalette(palette)
    application.setStyleSheet(_STYLE.format(c=chosen))


_STYLE = """
QLabel[role="title"] {{ font-size: 20pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="muted"] {{ color: {c.muted}; }}
QLabel[role="error"] {{ color: {c.error}; }}
QToolTip {{ color: {c.text}; background: {c.base}; border: 1px solid {c.line}; padding: 4px; }}
QToolBar {{ border: none; spacing: 2px; padding: 3px; background: {c.window}; }}
QToolBar::separator {{ background: {c.line}; width: 1px; margin: 5px; }}
QToolBar QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 4px; }}
QToolBar QToolButton:hover {{ background: {c.line}; }}
QToolBar QToolButton:checked {{ background: {c.selection}; }}
QToolBar QToolButton:focus {{ border-color: {c.accent}; }}
QScrollBar {{ background: {c.window}; border: none; margin: 0; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar::handle {{ background: {c.handle}; border-radius: 3px; margin: 3px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:hover {{ background: {c.muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QSplitter::handle {{ background: {c.line}; }}
QStatusBar {{ border-top: 1px solid {c.line}; }}
QStatusBar::item {{ border: none; }}
QHeaderView::section {{
    background: {c.window}; color: {c.muted}; border: none; padding: 3px 6px;
    border-right: 1px solid {c.line}; border-bottom: 1px solid {c.line};
}}
QTableCornerButton::section {{
    background: {c.window}; border: none; border-right: 1px solid {c.line}; border-bottom: 1px solid {c.line};
}}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QTableView {{ gridline-color: {c.line}; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {c.line}; }}
QTabBar::tab {{ padding: 6px 10px; border: none; border-bottom: 2px solid transparent; color: {c.muted}; }}
QTabBar::tab:selected {{ color: {c.text}; border-bottom-color: {c.accent}; }}
QTabBar::tab:focus {{ background: {c.selection}; }}
QPushButton[role="reason"] {{ border: 1px solid transparent; border-radius: 5px; background: transparent; }}
QPushButton[role="action"] {{ border: 1px solid {c.line}; border-radius: 6px; background: {c.base}; }}
QPushButton[role="reason"]:hover, QPushButton[role="action"]:hover {{ background: {c.selection}; }}
QPushButton[role="reason"]:focus, QPushButton[role="action"]:focus {{ border-color: {c.accent}; outline: none; }}
QProgressBar {{ border: none; border-radius: 4px; background: {c.line}; text-align: center; }}
QProgressBar::chunk {{ border-radius: 4px; background: {c.accent}; }}
#banner {{ background: {c.window}; border-bottom: 1px solid {c.line}; }}
#banner[tone=""] QLabel {{ color: {c.muted}; }}
#banner[tone="news"] {{ background: {c.selection}; }}
#banner[tone="warning"] {{ background: {c.changed}; }}
#banner[tone="error"] {{ background: {c.error_fill}; }}
#banner QToolButton {{ color: {c.accent}; font-weight: 600; }}
"""
