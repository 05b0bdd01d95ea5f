"""Small pieces that every editor is laid out with."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QLabel,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QWidget,
)

from planner.model.edits.references.effects import Edited
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.labels import breakable

STRETCH = None
SMALL_GAP = theme.SPACING // 2
MARGIN = theme.SPACING * 3 // 2


def _box(direction: QBoxLayout.Direction, parts: tuple[QWidget | None, ...], margin: int) -> QWidget:
    made = QWidget()
    layout = QBoxLayout(direction, made)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(theme.SPACING)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        else:
            layout.addWidget(part)
    return made


def row(*parts: QWidget | None, margin: int = 0) -> QWidget:
    made = _box(QBoxLayout.Direction.LeftToRight, parts, margin)
    policy = made.sizePolicy()
    policy.setVerticalPolicy(policy.Policy.Maximum)
    made.setSizePolicy(policy)
    return made


def column(*parts: QWidget | None, margin: int = 0) -> QWidget:
    return _box(QBoxLayout.Direction.TopToBottom, parts, margin)


def side_by_side(*parts: tuple[QWidget, int], gap: bool = False) -> QSplitter:
    """Each part with its share of the width. With `gap` there is room between them, and no line."""
    splitter = QSplitter()
    splitter.setHandleWidth(MARGIN if gap else 1)
    if gap:
        splitter.setStyleSheet("QSplitter::handle { background: transparent; }")
    splitter.setChildrenCollapsible(False)
    for part, share in parts:
        splitter.addWidget(part)
        splitter.setStretchFactor(splitter.count() - 1, share)
    splitter.setSizes([share * 1000 for _, share in parts])
    return splitter


def fill(host: QWidget, content: QWidget) -> None:
    layout = QBoxLayout(QBoxLayout.Direction.TopToBottom, host)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(content)


def scrolling(*parts: QWidget | None) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(column(*parts, margin=MARGIN))
    return area


def tabs(name: str, pages: dict[str, QWidget]) -> QTabWidget:
    made = QTabWidget()
    made.setAccessibleName(name)
    made.tabBar().setAccessibleName(name)
    made.tabBar().setDrawBase(False)
    for title, page in pages.items():
        made.addTab(page, title)
    return made


def bring_forward(widget: QWidget) -> None:
    """Turns to the tabs that hold the widget, and scrolls to it."""
    holder = widget.parentWidget()
    while holder is not None:
        if isinstance(holder, QTabWidget):
            pages = filter(None, map(holder.widget, range(holder.count())))
            holder.setCurrentWidget(next(page for page in pages if page is widget or page.isAncestorOf(widget)))
        elif isinstance(holder, QScrollArea):
            holder.ensureWidgetVisible(widget)
        holder = holder.parentWidget()


def heading(text: str) -> QLabel:
    return theme.label(text, "heading")


def note(text: str = "", role: str = "muted") -> QLabel:
    made = theme.label(text, role)
    made.setWordWrap(True)
    return made


def button(text: str, icon: str, run: Callable[[], object], tip: str = "", bare: bool = False) -> QPushButton:
    """A `bare` one shows only its icon."""
    made = QPushButton("" if bare else " " * bool(icon) + text)
    if icon:
        made.setIcon(theme.icon(icon))
    made.setAccessibleName(text)
    made.setToolTip(theme.tip(tip or text * bare))
    made.setAutoDefault(False)
    made.clicked.connect(lambda: run())
    return made


class Pick(QComboBox):
    """A list of choices that the wheel does not change in passing, and that fits a narrow form."""

    def __init__(self, name: str = "", choices: Sequence[str] = ()) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(12)
        self.addItems(choices)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def offer(combo: QComboBox, choices: Sequence[str], chosen: str) -> None:
    """Leaves an open list alone unless its choices are others."""
    if [combo.itemText(at) for at in range(combo.count())] != list(choices):
        combo.clear()
        combo.addItems(choices)
    combo.setCurrentIndex(list(choices).index(chosen) if chosen in choices else -1)


def titled(title: str, content: QWidget, *beside: QWidget, explanation: str = "") -> QWidget:
    """A table under its heading."""
    head = row(heading(title), STRETCH, *beside)
    made = column(head, *([note(explanation)] if explanation else []), content)
    if isinstance(layout := made.layout(), QBoxLayout):
        layout.setSpacing(SMALL_GAP)
        layout.setStretchFactor(content, 1)
        layout.setContentsMargins(0, SMALL_GAP, 0, 0)
    return made


def confirm(parent: QWidget, question: str, effects: tuple[str, ...], verb: str, go_on: Callable[[], object]) -> None:
    """Asks first if there are effects that the user may not expect."""
    if not effects:
        go_on()
        return
    box = QMessageBox(QMessageBox.Icon.NoIcon, verb, "", QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(breakable("\n\n".join([question, *effects])))
    box.setDefaultButton(agree := box.addButton(verb, QMessageBox.ButtonRole.AcceptRole))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    agree.clicked.connect(lambda: go_on())
    box.open()


def confirm_edit(
    parent: QWidget, document: Document, question: str, verb: str, step: str, work: Callable[[], Edited]
) -> None:
    asked_of, edited = document.project, work()

    def go_on() -> None:
        # A schedule may have arrived while the question was open.
        document.apply(step, (edited if document.project is asked_of else work()).project)

    confirm(parent, question, edited.effects, verb, go_on)
