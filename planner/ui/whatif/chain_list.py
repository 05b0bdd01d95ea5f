"""The chain that drives the finish, as a list in which a click selects an activity."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.entry.time_texts import time_texts
from planner.ui.editors.forms import parts
from planner.ui.editors.studies import Study


class ChainList(QWidget):
    chosen = Signal(str)
    wanted_alone = Signal()
    """The user wants the chart to show only this chain."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._study: Study | None = None
        self.entries = QTreeWidget(columnCount=2)
        self.entries.setRootIsDecorated(False)
        self.entries.setUniformRowHeights(True)
        self.entries.setHeaderHidden(True)
        self.entries.setAccessibleName("What drives the finish")
        self.entries.header().setStretchLastSection(False)
        self.entries.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.entries.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.entries.itemSelectionChanged.connect(self._select)
        only = parts.button("Show only these", "", self.wanted_alone.emit)
        head = parts.row(parts.heading("What drives the finish"), parts.STRETCH, only)
        parts.fill(self, parts.column(head, self.entries, margin=parts.SMALL_GAP))
        self._following = False

    def show_study(self, study: Study | None) -> None:
        self._following = True
        if study is not self._study:
            self._study = study
            self.entries.clear()
            if study is not None:
                self.entries.addTopLevelItems([self._entry(study, bar) for bar in study.chain])
        chosen = self._document.selection
        place = study.places_in_chain.get(chosen[0]) if study and len(chosen) == 1 else None
        if place is None:
            self.entries.clearSelection()
        elif item := self.entries.topLevelItem(place):
            self.entries.setCurrentItem(item)
        self._following = False
        self.setVisible(bool(study and study.chain))

    @staticmethod
    def _entry(study: Study, bar: int) -> QTreeWidgetItem:
        problem, schedule = study.checked.problem, study.checked.schedule
        activity, texts = problem.activities[bar], time_texts(problem)
        item = QTreeWidgetItem([" ".join(activity.label.split()), texts.start(schedule.begins[bar], bar)])
        item.setToolTip(
            0, theme.tip(f"{activity.label}\n{texts.period(schedule.begins[bar], schedule.ends[bar], bar)}")
        )
        item.setData(0, Qt.ItemDataRole.UserRole, activity.name)
        return item

    def _select(self) -> None:
        if not self._following and (items := self.entries.selectedItems()):
            self.chosen.emit(items[0].data(0, Qt.ItemDataRole.UserRole))
