"""Tells of overloaded resources, and offers to level all of them or some."""

from dataclasses import dataclass

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from planner.formats.characters import one_line
from planner.model.numbers import Number
from planner.model.places import locate
from planner.model.problem import Parallel
from planner.model.schedules.checker import Checked
from planner.model.schedules.comparison import counted
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.labels import breakable

_FAR_ABOVE = 3
"""A plan that asks more than this many times a capacity at once was not made with that capacity in mind."""
_MOST_NAMED = 3


@dataclass(frozen=True)
class Overload:
    """`position` is that of the resource's declaration."""

    position: int
    label: str
    capacity: Number
    peak: Number
    looks_unset: bool


def overloads_of(checked: Checked) -> list[Overload]:
    """A capacity looks unset if it is the one unit that other tools start with, or what an import raised that to."""
    found = []
    for index in checked.overloads:
        resource = checked.problem.resources[index]
        if resource.kind == "stock" or (position := locate(resource.where)[1]) is None:
            continue
        capacity = max(amount for _, amount in checked.problem.upper_limits[index])
        peak = max(level for _, level in checked.levels[index])
        units = [checked.evaluation.value(each.units) for each in resource.assignments]
        is_default = isinstance(resource, Parallel) and (capacity == 1 or capacity in units)
        found.append(
            Overload(position, one_line(resource.label), capacity, peak, is_default and peak > _FAR_ABOVE * capacity)
        )
    return found


def _amount(number: Number) -> str:
    return f"{float(number):,.2f}".rstrip("0").rstrip(".")


class OverloadNotice(QFrame):
    """It shows while levelling is off and something is overloaded, until it is closed."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._closed = document, False
        self._overloads: list[Overload] = []
        self.label = theme.label()
        self.label.setWordWrap(True)
        self.setObjectName("banner")
        self.setProperty("tone", "warning")
        self.setAccessibleName("Overloads")
        row = QHBoxLayout(self)
        row.setContentsMargins(theme.SPACING + 2, 2, theme.SPACING, 2)
        row.addWidget(self.label, 1)
        self.buttons: dict[str, QToolButton] = {}
        offers = {
            "Check Capacities": self._show_capacity,
            "Level All": self._level_all,
            "Level Some…": self._choose,
            "Close": self._close,
        }
        for text, run in offers.items():
            button = self.buttons[text] = QToolButton()
            button.setText(text)
            button.setAutoRaise(True)
            button.clicked.connect(run)
            row.addWidget(button)
        document.loaded.connect(self._reopen)
        document.schedule_changed.connect(self._refresh)
        self._refresh()

    def _reopen(self) -> None:
        self._closed = False

    def _close(self) -> None:
        self._closed = True
        self.hide()

    def _refresh(self) -> None:
        document = self._document
        if self._closed or document.project.levelling or document.shown is None:
            self.hide()
            return
        self.setEnabled(not document.outdated)
        if document.outdated:
            return  # It stays as it is, so that the chart does not jump at each edit.
        self._overloads = overloads_of(document.shown)
        count, unset = len(self._overloads), [each for each in self._overloads if each.looks_unset]
        text = f"{counted(count, 'resource')} {'is' if count == 1 else 'are'} overloaded, as levelling is off."
        if unset:
            named = ", ".join(
                f"{each.label} has {_amount(each.capacity)} and needs {_amount(each.peak)}"
                for each in unset[:_MOST_NAMED]
            )
            more = f", and {len(unset) - _MOST_NAMED} more" * (len(unset) > _MOST_NAMED)
            subject = "A capacity looks like a default" if len(unset) == 1 else "Some capacities look like defaults"
            text += f" {subject} that nobody set, so levelling may add much time: {named}{more}."
        self.label.setText(breakable(text))
        self.buttons["Check Capacities"].setVisible(bool(unset))
        self.setVisible(bool(count))

    def _show_capacity(self) -> None:
        position = next(each.position for each in self._overloads if each.looks_unset)
        self._document.reveal_requested.emit(f"/resources/{position}/level_range")

    def _level_all(self) -> None:
        self._document.apply("Level all resources", replace(self._document.project, levelling=True))

    def _choose(self) -> None:
        LevellingDialog(self, self._document, self._overloads).open()


class LevellingDialog(QDialog):
    """Switches levelling on, but for the overloaded resources that are not ticked."""

    def __init__(self, parent: QWidget, document: Document, overloads: list[Overload]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Level Resources")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document = document
        self.list = QTreeWidget()
        self.list.setAccessibleName("Resources to level")
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels(["Resource", "Capacity", "Most needed", ""])
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._items: dict[int, QTreeWidgetItem] = {}
        for each in overloads:
            if each.position in self._items:
                continue  # The members of a family are levelled together.
            remark = "Looks like a default" if each.looks_unset else ""
            item = QTreeWidgetItem(self.list, [each.label, _amount(each.capacity), _amount(each.peak), remark])
            ticked = document.project.resources[each.position].limited and not each.looks_unset
            item.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            self._items[each.position] = item
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        buttons.addButton("&Level", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        note = theme.label("Work waits for the resources that you tick. The others may stay overloaded.")
        note.setWordWrap(True)
        layout = QVBoxLayout(self)
        for widget in (note, self.list, buttons):
            layout.addWidget(widget)
        self.resize(600, 340)

    def accept(self) -> None:
        plan = self._document.project
        resources = list(plan.resources)
        for position, item in self._items.items():
            resources[position] = replace(resources[position], limited=item.checkState(0) == Qt.CheckState.Checked)
        super().accept()
        self._document.apply("Level some resources", replace(plan, resources=tuple(resources), levelling=True))
