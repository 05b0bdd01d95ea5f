"""The controls in which one filter is set: a list of values to tick, and two dates."""

from collections import Counter
from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QMenu, QWidget, QWidgetAction

from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue
from planner.ui import theme
from planner.ui.editors.activities.categories import Category
from planner.ui.editors.activities.filters import NOTHING, During
from planner.ui.editors.entry.line import Entry, slot_typing
from planner.ui.editors.forms import parts
from planner.ui.labels import shortened

_MOST_LISTED = 500
_MOST_IN_VIEW = 14
_VALUE = Qt.ItemDataRole.UserRole


class ValuePicker(QMenu):
    """Lists the values of a column with their counts. A click anywhere on one ticks it, and takes effect at once."""

    picked = Signal(list)

    def __init__(self, parent: QWidget, title: str, counts: Counter[Category], ticked: Iterable[str]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._counts, self._ticked = counts, dict.fromkeys(ticked)
        self._categories = sorted(counts)
        self.words, self.values, self.more = QLineEdit(), QListWidget(), theme.label(role="muted")
        self.words.setPlaceholderText("Find a value")
        self.words.setAccessibleName("Find a value")
        self.values.setAccessibleName(title)
        self.values.setUniformItemSizes(True)
        self.values.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list()
        rows = min(max(len(counts), 3), _MOST_IN_VIEW)
        self.values.setFixedSize(340, rows * max(self.values.sizeHintForRow(0), 18) + 6)
        holder = QWidgetAction(self)
        holder.setDefaultWidget(parts.column(self.words, self.values, self.more, margin=parts.SMALL_GAP))
        self.words.setVisible(len(counts) > _MOST_IN_VIEW)
        self.more.setVisible(len(counts) > _MOST_LISTED)
        self.addAction(holder)
        self.words.textChanged.connect(self._list)
        self.values.itemClicked.connect(self._toggle)
        self.values.addAction("Tick", "Space", lambda: self._toggle(self.values.currentItem()))
        self.values.setFocus()

    def _list(self) -> None:
        words = self.words.text().casefold()
        found = [each for each in self._categories if words in each.text.casefold()]
        self.values.clear()
        for category in found[:_MOST_LISTED]:
            text = shortened(" ".join(category.text.split()), 60) or NOTHING
            item = QListWidgetItem(f"{text}  ({self._counts[category]:,})", self.values)
            item.setData(_VALUE, category.text)
            # Qt would tick it only for a click on the box, and then the two would undo each other.
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
            self._show_tick(item)
        more = len(found) - _MOST_LISTED
        self.more.setText(f"Type to find the other {more:,}." if more > 0 else "")

    def _show_tick(self, item: QListWidgetItem) -> None:
        item.setCheckState(Qt.CheckState.Checked if item.data(_VALUE) in self._ticked else Qt.CheckState.Unchecked)

    def _toggle(self, item: QListWidgetItem | None) -> None:
        if item is None:
            return
        if (text := item.data(_VALUE)) in self._ticked:
            del self._ticked[text]
        else:
            self._ticked[text] = None
        self._show_tick(item)
        self.picked.emit(list(self._ticked))


class PeriodEditor(QWidget):
    """A new first date takes the last one along, so that three weeks stay three weeks."""

    changed = Signal(During)

    def __init__(self, sheet: Sheet, during: During) -> None:
        super().__init__()
        self._sheet, self._during = sheet, during
        self.first, self.last = Entry(slot_typing(sheet.timeline)), Entry(slot_typing(sheet.timeline))
        self.trouble = theme.label(role="error")
        for entry, name in ((self.first, "From"), (self.last, "Until")):
            entry.setAccessibleName(name)
            entry.setFixedWidth(entry.fontMetrics().horizontalAdvance("0" * 18))
            entry.picked.connect(self._read)
            entry.editingFinished.connect(self._read)
        parts.fill(self, parts.row(theme.label("From"), self.first, theme.label("until"), self.last, self.trouble))
        self._show()

    def _show(self) -> None:
        self.first.setText(self._sheet.slot_text(self._during.first))
        self.last.setText(self._sheet.slot_text(self._during.last, last=True))
        self.trouble.hide()

    def _read(self) -> None:
        timeline, read = self._sheet.timeline, self._sheet.style.read
        try:
            during = During(read(timeline, self.first.text(), False), read(timeline, self.last.text(), True))
            if during.last == self._during.last:
                during = self._during.moved_to(during.first, timeline)
            if (period := during.period(timeline)) is None or period[1] <= period[0]:
                raise BadValue("The period ends before it starts.")
        except BadValue as error:
            self.trouble.setText(error.text)
            self.trouble.show()
            return
        before, self._during = self._during, during
        self._show()
        if during != before:
            self.changed.emit(during)
