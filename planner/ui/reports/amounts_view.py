"""A read-only sheet of amounts. Its first columns stay in view, and its rows open and close."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from planner.ui import layouts, theme
from planner.ui.icons import draw_icon

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_INDENT, _NAME_DIGITS, _MOST_FITTED = 16, 30, 20


class SheetRow(NamedTuple):
    """`is_open` is None if there is nothing under it. `activity` is the name that a click leads to."""

    label: str
    depth: int
    place: int
    is_open: bool | None = None
    activity: str = ""


class Amount(NamedTuple):
    """The colours are names in the theme."""

    text: str = ""
    ink: str = "text"
    fill: str = ""


class Content(Protocol):
    """Columns count from the first after the names."""

    titles: Sequence[str]
    rows: list[SheetRow]

    def amount(self, row: SheetRow, column: int) -> Amount: ...

    def tip(self, row: SheetRow | None, column: int) -> str:
        """Without a row, that of the column's title."""


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget, corner: str) -> None:
        super().__init__(parent)
        self.content: Content | None = None
        self.rows: list[SheetRow] = []
        self._corner = corner

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() or self.content is None else 1 + len(self.content.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if self.content is None or orientation != Qt.Orientation.Horizontal:
            return None
        if role == Role.DisplayRole:
            return self.content.titles[section - 1] if section else self._corner
        if role == Role.TextAlignmentRole:
            return _alignment(section)
        return theme.tip(self.content.tip(None, section - 1)) if role == Role.ToolTipRole and section else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = self.rows[index.row()], index.column()
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        if not column or self.content is None:
            if role == Role.ToolTipRole:
                return theme.tip(row.label + "\nClick to see it in the plan" * bool(row.activity))
            return row.label if role == Role.DisplayRole else None
        if role == Role.DisplayRole:
            return self.content.amount(row, column - 1).text
        if role in (Role.ForegroundRole, Role.BackgroundRole):
            amount = self.content.amount(row, column - 1)
            name = amount.ink if role == Role.ForegroundRole else amount.fill
            return QColor(getattr(theme.colours(), name)) if name else None
        return theme.tip(self.content.tip(row, column - 1)) if role == Role.ToolTipRole else None


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


class _Names(QStyledItemDelegate):
    """Indents each, and marks those that open."""

    def __init__(self, model: _Model) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, colours, font = self._model.rows[index.row()], theme.colours(), QFont(option.font)
        box = option.rect.adjusted(_INDENT * min(row.depth, 8) + 4, 0, -4, 0)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(colours.selection))
        if row.is_open is not None:
            caret = "caret-down-fill" if row.is_open else "caret-right-fill"
            draw_icon(painter, QRect(box.left(), box.top(), _INDENT - 4, box.height()), caret, QColor(colours.muted))
        if row.is_open is not None or not row.activity:
            font.setWeight(QFont.Weight.DemiBold)
        painter.setFont(font)
        painter.setPen(QColor(colours.text))
        box.adjust(_INDENT, 0, 0, 0)
        label = painter.fontMetrics().elidedText(" ".join(row.label.split()), Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, _alignment(0), label)
        painter.restore()


class AmountsView(QWidget):
    """`names` has the first `frozen` columns, and `amounts` the others."""

    toggled = Signal(int)
    """The place of a row that should open or close."""

    chosen = Signal(str)
    """The name of an activity."""

    def __init__(self, title: str, corner: str, frozen: int) -> None:
        super().__init__()
        self.model, self._frozen = _Model(self, corner), frozen
        self.names, self.amounts = self._table(f"{title}: names"), self._table(title)
        self.names.setItemDelegateForColumn(0, _Names(self.model))
        self.names.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Its scroll bar only keeps the rows of the two tables level.
        self.names.horizontalScrollBar().setEnabled(False)
        self.names.horizontalScrollBar().setStyleSheet("QScrollBar::handle { background: none; }")
        self.names.horizontalScrollBar().valueChanged.connect(lambda: self.names.horizontalScrollBar().setValue(0))
        self.names.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.names.setSelectionModel(self.amounts.selectionModel())
        self.names.verticalScrollBar().valueChanged.connect(self.amounts.verticalScrollBar().setValue)
        self.amounts.verticalScrollBar().valueChanged.connect(self.names.verticalScrollBar().setValue)
        layouts.tight(QHBoxLayout(self), self.names, self.amounts)

    def _table(self, name: str) -> QTableView:
        table = QTableView()
        table.setAccessibleName(name)
        table.setModel(self.model)
        table.setFrameShape(QFrame.Shape.NoFrame)
        table.setWordWrap(False)
        table.setTabKeyNavigation(False)
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(theme.row_height())
        table.horizontalHeader().setFixedHeight(theme.row_height() + 4)
        table.horizontalHeader().setHighlightSections(False)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.clicked.connect(self._follow)
        return table

    def show_content(self, content: Content | None, widest: str) -> None:
        """`widest` is a sample of what a column must hold. The view stays where it was scrolled to."""
        bars = self.amounts.horizontalScrollBar(), self.amounts.verticalScrollBar()
        scrolled, cursor = [bar.value() for bar in bars], self.amounts.currentIndex()
        row, column = cursor.row(), cursor.column()
        self.model.beginResetModel()
        self.model.content, self.model.rows = content, [] if content is None else content.rows
        self.model.endResetModel()
        width_of = self.fontMetrics().horizontalAdvance
        width, names = width_of(widest) + 3 * theme.SPACING, width_of("0" * _NAME_DIGITS)
        for table in (self.names, self.amounts):
            table.horizontalHeader().setDefaultSectionSize(width)
        for place, title in enumerate(content.titles[:_MOST_FITTED] if content else (), 1):
            self.amounts.setColumnWidth(place, max(width, width_of(title) + 2 * theme.SPACING))
        for frozen in range(self._frozen):
            self.amounts.setColumnHidden(frozen, True)
        self.names.setColumnWidth(0, names)
        self.names.setFixedWidth(names + (self._frozen - 1) * width)
        self.amounts.selectionModel().setCurrentIndex(
            self.model.index(row, column), self.amounts.selectionModel().SelectionFlag.NoUpdate
        )
        for table in (self.names, self.amounts):
            table.doItemsLayout()
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)
        self.names.verticalScrollBar().setValue(bars[1].value())

    def _follow(self, index: Index, by_key: bool = False) -> None:
        """A click on a closed row opens it, and one on its name closes it again."""
        if not index.isValid() or QApplication.keyboardModifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            return
        row = self.model.rows[index.row()]
        if row.is_open is None and row.activity:
            self.chosen.emit(row.activity)
        elif row.is_open is False or (row.is_open and (by_key or index.column() == 0)):
            self.toggled.emit(row.place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._follow(self.amounts.currentIndex(), by_key=True)
        else:
            super().keyPressEvent(event)
