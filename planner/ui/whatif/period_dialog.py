"""Asks for a resource and a period, to take it down or to change its capacity."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from planner.model.edits.reading.entries import read_number
from planner.model.errors import BadValue
from planner.model.numbers import Number, exact, plain
from planner.model.problem import Parallel
from planner.ui.chart.scene import Scene
from planner.ui.editors.entry.dates import finish_text, read_slot, slot_text
from planner.ui.editors.entry.line import Entry, slot_typing
from planner.ui.editors.entry.numbers import refuse_thousands
from planner.ui.editors.forms import parts
from planner.ui.whatif.changes import Changes


class PeriodDialog(QDialog):
    def __init__(self, parent: QWidget, scene: Scene, changes: Changes, with_capacity: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Change Capacity" if with_capacity else "Add Downtime")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(380)
        self._scene, self._changes, self._with_capacity = scene, changes, with_capacity
        self._resources = [each for each in scene.problem.resources if isinstance(each, Parallel) or not with_capacity]
        self.resource = parts.Pick("Resource", [resource.label for resource in self._resources])
        dates = slot_typing(scene.timeline)
        self.first, self.last, self.amount = Entry(dates), Entry(dates), QLineEdit()
        self.error = parts.note(role="error")
        self.shift = parts.Pick("Shift")
        form = self._form = QFormLayout(self)
        fields: dict[str, QWidget] = {"&Resource": self.resource, "&Shift": self.shift}
        fields |= {"&From": self.first, "&Until": self.last} | ({"&Capacity": self.amount} if with_capacity else {})
        for title, field in fields.items():
            field.setAccessibleName(title.replace("&", ""))
            form.addRow(title, field)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(self.error)
        form.addRow(buttons)
        form.setRowVisible(self.shift, False)
        self._shifts: dict[str, Number] = {}
        self._suggest()

    def _suggest(self) -> None:
        scene, document = self._scene, self._changes.document
        bars = [scene.bar(bar) for bar in map(scene.named, document.selection[:1]) if bar is not None]
        wanted = [
            document.selected_resource,
            *(scene.problem.resources[index].name for bar in bars for index in bar.resources),
        ]
        names = [resource.name for resource in self._resources]
        self.resource.setCurrentIndex(next((names.index(name) for name in wanted if name in names), 0))
        if self._with_capacity:
            self.first.setPlaceholderText("The start of the plan")
            self.last.setPlaceholderText("The end of the plan")
            self.resource.currentIndexChanged.connect(self._offer_shifts)
            self.shift.currentIndexChanged.connect(self._suggest_amount)
            self._offer_shifts()
        else:
            begin = next((bar.begin for bar in bars if bar.shape != "absent"), scene.timeline.first)
            self.first.setText(slot_text(scene.timeline, begin))
            self.last.setText(finish_text(scene.timeline, begin, begin + 1))

    def _offer_shifts(self) -> None:
        if isinstance(resource := self._resources[self.resource.currentIndex()], Parallel):
            self._shifts = {row.calendar: row.amount for row in resource.capacities if row.calendar}
            self.shift.clear()
            self.shift.addItems(["None", *self._shifts])
            self._form.setRowVisible(self.shift, bool(self._shifts))

    @property
    def _chosen_shift(self) -> str | None:
        return self.shift.currentText() if self.shift.currentIndex() > 0 else None

    def _suggest_amount(self) -> None:
        if isinstance(resource := self._resources[self.resource.currentIndex()], Parallel):
            shift = self._chosen_shift
            self.amount.setText(str(plain(resource.high if shift is None else self._shifts[shift])))
            for field in (self.first, self.last):
                field.setEnabled(shift is None)

    def _slot(self, field: QLineEdit, last: bool) -> int | None:
        timeline = self._scene.timeline
        return timeline.read_range(read_slot(timeline, field.text(), last))[last] if field.text().strip() else None

    def accept(self) -> None:
        resource = self._resources[self.resource.currentIndex()]
        try:
            first, last = self._slot(self.first, False), self._slot(self.last, True)
            if first is not None and last is not None and last < first:
                raise BadValue("The period ends before it starts.")
            if self._with_capacity and isinstance(resource, Parallel):
                refuse_thousands(self.amount.text())
                high = exact(read_number(self.amount.text()))
                if (shift := self._chosen_shift) is None:
                    self._changes.set_capacity(self._scene, resource, high, first, last)
                else:
                    self._changes.set_shift_capacity(resource, shift, high)
            elif first is None or last is None:
                raise BadValue("Give both the start and the end of the downtime.")
            else:
                self._changes.add_downtime(self._scene, resource, first, last)
        except BadValue as error:
            self.error.setText(error.text)
            self.adjustSize()
            return
        super().accept()
