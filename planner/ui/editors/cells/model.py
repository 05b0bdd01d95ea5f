"""The model behind every table: cells are text, and an entry that is refused stays with its reason."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel

from planner.ui import theme
from planner.ui.editors.entry.line import Typing

Cell = tuple[int, int]
Index = QModelIndex | QPersistentModelIndex
YES = "yes"
_TEXT_ROLES = (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole, Qt.ItemDataRole.AccessibleTextRole)


class Look(NamedTuple):
    """`ink` names one of the theme's colours, and `fill` is a colour or nothing."""

    text: str
    ink: str = "text"
    fill: str = ""
    bold: bool = False
    align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft
    checked: bool | None = None


class Refusal(NamedTuple):
    text: str
    reason: str


class CellModel(QStandardItemModel):
    """It holds no items. The base class only keeps the counts, so that Qt need not ask Python for them."""

    grows = False
    """Whether the last row is an empty one, in which typing adds an item."""

    def __init__(self) -> None:
        super().__init__()
        self.refused: dict[tuple[Hashable, int], Refusal] = {}

    def text(self, row: int, column: int) -> str:
        raise NotImplementedError

    def typing(self, row: int, column: int) -> Typing | None:
        """None for a cell that cannot be changed."""
        raise NotImplementedError

    def store(self, cells: dict[Cell, str], step: str) -> dict[Cell, str]:
        """Makes one undo step of the entries, and returns why any are refused. Rows past the end are new."""
        raise NotImplementedError

    def look(self, row: int, column: int) -> Look:
        return Look(self.text(row, column))

    def tip(self, row: int, column: int) -> str:
        return ""

    def row_key(self, row: int) -> Hashable:
        return row

    def column_to_add_in(self) -> int:
        """Where Enter leads in the empty last row."""
        return 0

    def is_alike(self, column: int) -> bool:
        """Whether several cells of the column may well be given one value at once."""
        return True

    def refusal(self, row: int, column: int) -> Refusal | None:
        return self.refused.get((self.row_key(row), column)) if self.refused else None

    def entered_text(self, row: int, column: int) -> str:
        refusal = self.refusal(row, column)
        return self.text(row, column) if refusal is None else refusal.text

    def enter(self, cells: dict[Cell, str], step: str = "") -> bool:
        """Returns whether all of it was taken."""
        for row, column in cells if self.refused else ():
            self.refused.pop((self.row_key(row), column), None)
        earlier = len(self.refused)
        reasons = self.store(cells, step)
        for (row, column), reason in reasons.items():
            self.refused[self.row_key(row), column] = Refusal(cells[row, column], reason)
        return not reasons and len(self.refused) <= earlier

    def set_headers(self, titles: Sequence[str], tips: Sequence[str], down: bool = False) -> None:
        for section, (title, tip) in enumerate(zip(titles, tips, strict=True)):
            item = QStandardItem(title)
            item.setToolTip(theme.tip(tip))
            (self.setVerticalHeaderItem if down else self.setHorizontalHeaderItem)(section, item)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if row < 0:
            return None
        if role in _TEXT_ROLES:
            return self.entered_text(row, column)
        if role in (Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.AccessibleDescriptionRole):
            refusal = self.refusal(row, column)
            tip = self.tip(row, column) if refusal is None else refusal.reason
            return (theme.tip(tip) if role == Qt.ItemDataRole.ToolTipRole else tip) or None
        return None
