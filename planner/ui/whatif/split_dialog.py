"""Asks when an activity should stop and when it should resume, to split it by hand."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from planner.model.errors import BadValue
from planner.model.time.timeline import DateTimeline
from planner.ui.chart.scene import Bar, Scene
from planner.ui.editors.entry.dates import date_text, read_slot, slot_text
from planner.ui.editors.entry.line import Entry, slot_typing
from planner.ui.editors.forms import parts
from planner.ui.whatif.changes import Changes


def _goes_by_days(scene: Scene) -> bool:
    return scene.plan.settings.typed_in_days and isinstance(scene.timeline, DateTimeline) and scene.timeline.below_a_day


def cut_near(scene: Scene, time: float) -> int:
    """The nearest edge of a slot, or in a plan by days of a day."""
    timeline = scene.timeline
    if not (_goes_by_days(scene) and isinstance(timeline, DateTimeline)):
        return round(time)
    first, last = timeline.slots_of_day(timeline.moment(int(time)).date())
    return min(first, last + 1, key=lambda edge: abs(edge - time))


class SplitDialog(QDialog):
    def __init__(self, parent: QWidget, scene: Scene, bar: Bar, changes: Changes) -> None:
        super().__init__(parent)
        self.setWindowTitle("Split")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(380)
        self._scene, self._bar, self._changes = scene, bar, changes
        self.first, self.last = Entry(slot_typing(scene.timeline)), Entry(slot_typing(scene.timeline))
        self.error = parts.note(role="error")
        form = QFormLayout(self)
        form.addRow(parts.heading(scene.problem.activities[bar.index].label))
        middle = cut_near(scene, (bar.resumes + bar.end) / 2)
        offered = slot_text(scene.timeline, middle)
        if _goes_by_days(scene) and isinstance(scene.timeline, DateTimeline):
            offered = date_text(scene.timeline.moment(middle))
        for title, field in {"Pause from": self.first, "Resume on": self.last}.items():
            field.setAccessibleName(title)
            form.addRow(title, field)
        self.first.setText(offered)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(parts.note("You can also hold Shift and drag the rest of a bar to the right."))
        form.addRow(self.error)
        form.addRow(buttons)

    def accept(self) -> None:
        timeline = self._scene.timeline
        try:
            if not self.last.text().strip():
                raise BadValue("Type when it should resume.")
            first, resumes = (timeline.read(read_slot(timeline, field.text())) for field in (self.first, self.last))
            if not self._bar.resumes < first < self._bar.end:
                raise BadValue("The pause must begin after its start, and before its finish.")
            if resumes <= first:
                raise BadValue("It must resume after the pause has begun.")
        except BadValue as error:
            self.error.setText(error.text)
            return
        self._changes.split(self._scene, self._bar, first, resumes - 1)
        super().accept()
