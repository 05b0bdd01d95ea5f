"""The dialog that adds a recurring activity, such as a weekly meeting."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from planner.model.edits.activities.cells import enter_cells
from planner.model.edits.activities.outlining import add_activities
from planner.model.edits.reading.records import label_of
from planner.model.edits.reading.repeats import DAY_NAMES, THE_END
from planner.model.errors import BadValue, PlanError
from planner.model.expansion import expand
from planner.model.project import Project
from planner.ui.document import Document
from planner.ui.editors.entry.line import LIST_ITEM, Entry, Typing, slot_typing
from planner.ui.editors.forms import parts
from planner.ui.editors.plan_dialogs import FormDialog
from planner.ui.editors.workspace import Workspace

_PATTERNS = {
    "Every week": "every {}",
    "Every 2 weeks": "every 2 weeks on {}",
    "Every working day": "every day",
    "In the first week of each month": "every month on the first {}",
    "In the last week of each month": "every month on the last {}",
}


class RecurringDialog(FormDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent, "Add Recurring Activity", "Add")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._workspace = document, Workspace.of(document)
        people = Typing(lambda: [label_of(each) for each in document.project.resources if not each.for_], LIST_ITEM)
        dates = slot_typing(self._workspace.sheet.timeline)
        self.name, self.duration, self.time = Entry(Typing()), Entry(Typing()), Entry(Typing())
        self.people, self.first, self.last = Entry(people), Entry(dates), Entry(dates)
        self.pattern, self.day = parts.Pick(choices=list(_PATTERNS)), parts.Pick(choices=DAY_NAMES)
        for entry, text in ((self.name, "Weekly meeting"), (self.duration, "1h"), (self.time, "10:00")):
            entry.setText(text)
        self.name.selectAll()
        self.time.setPlaceholderText("The start of the working day")
        self.people.setPlaceholderText("Such as Ann, Tom")
        self.first.setPlaceholderText("The start of the plan")
        self.last.setPlaceholderText("The end of the plan")
        rows: dict[str, QWidget] = {"Name": self.name, "Duration": self.duration, "Resources": self.people}
        rows |= {"How often": self.pattern, "On": self.day, "At": self.time, "From": self.first, "Until": self.last}
        self.lay_out(self.form(rows), parts.note("Other work of its people pauses for it. It skips days off."))
        self.pattern.currentTextChanged.connect(lambda title: self.day.setEnabled("{}" in _PATTERNS[title]))

    def _repeat(self) -> str:
        text = _PATTERNS[self.pattern.currentText()].format(self.day.currentText())
        for word, entry in (("at", self.time), ("from", self.first)):
            if entry.text().strip():
                text += f" {word} {entry.text()}"
        return f"{text} until {self.last.text().strip() or THE_END}"

    def accept(self) -> None:
        sheet = self._workspace.fresh_sheet()
        project, (name,) = add_activities(sheet, [self.name.text()])
        cells = {"duration": self.duration.text(), "resources": self.people.text(), "repeat": self._repeat()}
        entered = enter_cells(sheet.after(project), {(name, column): text for column, text in cells.items()})
        if reason := next(iter(entered.refused.values()), None) or _why_it_never_happens(entered.project):
            self.refuse(BadValue(reason))
            return
        self._document.apply("Add recurring activity", entered.project)
        self._document.select([name])
        super().accept()


def _why_it_never_happens(project: Project) -> str:
    """Of the last activity, which is expanded alone on the plan's calendars."""
    try:
        expand(Project(timeline=project.timeline, calendars=project.calendars, activities=project.activities[-1:]))
    except PlanError as error:
        return next((each.text.partition(": ")[2] for each in error.findings if each.where.endswith("/repeat")), "")
    return ""
