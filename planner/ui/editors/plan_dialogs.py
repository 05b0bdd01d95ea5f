"""The dialogs that start a plan, and that change its start, time step and working week later."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, TypeVar
from zoneinfo import available_timezones

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from planner.model.edits.reading import entries
from planner.model.edits.reading.money import read_currency
from planner.model.edits.reading.records import label_of
from planner.model.edits.time.plan_settings import PlanSettings, is_under_way, with_settings
from planner.model.edits.time.working_time import WEEKS, hours_text, new_plan, usual_hours
from planner.model.errors import BadValue
from planner.model.project import Project, Timeline, Unit, is_shop
from planner.model.shop.editing import as_shop
from planner.model.time.timeline import DateTimeline, read_moment
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.entry.dates import date_text, moment_text, read_date
from planner.ui.editors.entry.line import Entry, Typing, slot_typing
from planner.ui.editors.entry.numbers import typed_budget
from planner.ui.editors.forms import parts
from planner.ui.editors.forms.formula_edit import Lines
from planner.ui.editors.workspace import Workspace

T = TypeVar("T")
_STEPS: dict[str, tuple[Unit, int]] = {
    "Days": ("day", 1),
    "Hours": ("hour", 1),
    "30 minutes": ("minute", 30),
    "15 minutes": ("minute", 15),
    "5 minutes": ("minute", 5),
    "Minutes": ("minute", 1),
    "Weeks": ("week", 1),
    "Months": ("month", 1),
}
_UNITS: dict[str, Unit] = {title: unit for title, (unit, step) in _STEPS.items() if step == 1}
_KINDS: dict[str, Any] = {
    "Dates": "calendar",
    "Numbers": "integers",
    "Labels": "labels",
    "What the activities' dates cover": None,
}
_AS_IT_IS, _NONE = "As it is in Calendars", "None"


class FormDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(440)
        self.error = parts.note(role="error")
        self.error.hide()
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._agree = self._buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self._rows: dict[QWidget, QFormLayout] = {}

    def lay_out(self, *content: QWidget) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[2 * theme.SPACING] * 4)
        layout.setSpacing(parts.MARGIN)
        for part in (*content, self.error, self._buttons):
            layout.addWidget(part)
        self._agree.setDefault(True)  # The dialog only remembers this of a button that is already in it.

    def form(self, rows: dict[str, QWidget], margin: int = 0) -> QWidget:
        made = QWidget()
        layout = QFormLayout(made)
        layout.setContentsMargins(0, margin, 0, 0)
        layout.setSpacing(theme.SPACING)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for title, widget in rows.items():
            widget.setAccessibleName(widget.accessibleName() or title)
            layout.addRow(title, widget)
            self._rows[widget] = layout
        return made

    def show_rows(self, shown: dict[QWidget, bool]) -> None:
        for widget, visible in shown.items():
            self._rows[widget].setRowVisible(widget, visible)

    def read(self, line: QLineEdit, read: Callable[[str], T], required: bool = False) -> T | None:
        """A mistake is named by its field, and the cursor goes there."""
        try:
            return read(line.text()) if line.text().strip() or required else None
        except BadValue as error:
            parts.bring_forward(line)
            line.setFocus()
            line.selectAll()
            raise BadValue(f"{line.accessibleName()}: {error.text}") from None

    def refuse(self, error: BadValue) -> None:
        self.error.setText(error.text)
        self.error.show()


def _line(text: object = None, hint: str = "", typing: Typing | None = None) -> Entry:
    made = Entry(typing or Typing())
    made.setText("" if text is None else str(text))
    made.setPlaceholderText(hint)
    return made


def _tick(title: str, checked: bool, tip: str) -> QCheckBox:
    made = QCheckBox(title)
    made.setAccessibleName(title)
    made.setChecked(checked)
    made.setToolTip(theme.tip(tip))
    return made


def _week_tips(combo: parts.Pick) -> None:
    for title, week in WEEKS.items():
        combo.setItemData(combo.findText(title), hours_text(usual_hours(week)), Qt.ItemDataRole.ToolTipRole)


class NewPlanDialog(FormDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, "New Plan", "Create")
        self.start = _line(date_text(datetime.now()), typing=Typing(first_day=datetime.now))
        self.step, self.week = parts.Pick(choices=list(_STEPS)), parts.Pick(choices=list(WEEKS))
        self.start.selectAll()
        _week_tips(self.week)
        self.kind = parts.Pick(choices=["Project", "Shop"])
        self.kind.setToolTip("A project has tasks and people. A shop has orders, routings and machines")
        self.kind.currentTextChanged.connect(self._suit_kind)
        rows = self.form(
            {"Plan for a": self.kind, "Start date": self.start, "Time step": self.step, "Working week": self.week}
        )
        self.lay_out(rows, parts.note("Nothing can be shorter than one time step.\nYou can change all of this later."))
        self.start.setFocus()

    def _suit_kind(self, kind: str) -> None:
        steps = [title for title, (unit, _) in _STEPS.items() if kind != "Shop" or unit in ("minute", "hour")]
        parts.offer(self.step, steps, "Minutes" if kind == "Shop" else "Days")
        self.week.setCurrentText("Two shifts, Monday to Friday" if kind == "Shop" else "Monday to Friday")

    def project(self) -> Project:
        first = self.read(self.start, read_date, required=True) or ""
        plan = new_plan(first, *_STEPS[self.step.currentText()], WEEKS[self.week.currentText()])
        return as_shop(plan) if self.kind.currentText() == "Shop" else plan

    def accept(self) -> None:
        try:
            self.project()
        except BadValue as error:
            self.refuse(error)
        else:
            super().accept()


def _hours(most: int) -> Callable[[str], float]:
    def read(text: str) -> float:
        if not 0 < (hours := entries.read_number(text)) <= most:
            raise BadValue(f"Type a number above 0 and up to {most}.")
        return float(hours)

    return read


class PlanSettingsDialog(FormDialog):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent, "Plan Settings", "Apply")
        self._document, self._sheet = document, Workspace.of(document).sheet
        project, settings, timeline = document.project, document.project.settings, self._sheet.timeline
        self._declared = declared = project.timeline or Timeline("integers")
        dated = slot_typing(timeline) if isinstance(timeline, DateTimeline) else Typing(first_day=datetime.now)
        self.name, self.description, self.notes = (
            _line(project.name, "The name of its file"),
            _line(project.text),
            Lines(),
        )
        self.notes.setPlainText(project.comment)
        self.kind = parts.Pick(choices=list(_KINDS))
        self.kind.setCurrentIndex(list(_KINDS.values()).index(project.timeline and declared.kind))
        on_dates = declared.kind == "calendar"
        self.start = _line(self._date_text(declared.first) if on_dates else date_text(datetime.now()), typing=dated)
        self.end = _line(self._date_text(declared.last) if on_dates else None, "Open", dated)
        self.first, self.last = (
            _line(None if on_dates else declared.first, "0"),
            _line(None if on_dates else declared.last, "Open"),
        )
        self.step, self.unit = _line(declared.step), parts.Pick("Unit of the time step", list(_UNITS))
        self.step.setAccessibleName("Units in a time step")
        self.step.setMaximumWidth(70)
        self.unit.setCurrentIndex(list(_UNITS.values()).index(declared.unit or "day"))
        self.labels = Lines(8)
        self.labels.setPlainText("\n".join(map(str, declared.labels)))
        self.labels.setPlaceholderText("One on each line, in order")
        self.calendar = parts.Pick(choices=[_NONE, *map(label_of, project.calendars)])
        position = entries.find_labelled(project.calendars, entries.declared_text(project.calendars, settings.calendar))
        self.calendar.setCurrentIndex(0 if position is None else position + 1)
        self.week = parts.Pick(choices=[_AS_IT_IS, *WEEKS])
        _week_tips(self.week)
        self.calendar.currentIndexChanged.connect(self._show_week)
        self.status_date = _line(
            self._sheet.slot_text(project.status_date, True), "Work has not started", dated if on_dates else None
        )
        self.status_date.setToolTip("Work that has not started is planned after this date")
        self.finish_by = _line(
            self._sheet.slot_text(project.finish_by, True), "No: start as soon as possible", dated if on_dates else None
        )
        self.finish_by.setToolTip("A deadline. All work is then as late as it can be, and still finish by that date")
        self.currency = _line(project.currency, "Such as EUR, USD or £")
        self.budget = _line(None if project.budget is None else f"{project.budget:.15g}", "None")
        self.levelling = _tick(
            "Level resources",
            project.levelling,
            "Work waits until its resources are free. Without this, overloads are shown and not prevented.",
        )
        self._splits = project.split_progress or not (is_under_way(project) or is_shop(project))
        self.split_progress = _tick(
            "Work under way may pause and resume",
            self._splits,
            "The done part stays where it happened, and the rest waits for the status date and its predecessors."
            " Without this, started work runs on unbroken from its actual start.",
        )
        self.status_date.textChanged.connect(self._show_progress_rule)
        self.day_hours, self.week_hours = (
            _line(hours and f"{hours:g}", "As in the calendar")
            for hours in (settings.hours_per_day, settings.hours_per_week)
        )
        self.zone = _line(declared.zone, "No clock changes", Typing(lambda: sorted(available_timezones())))
        self.label_format = _line(declared.label_format, "As in your locale, or such as %d %b %Y")
        self.indices = _line(", ".join(declared.indices), "Letters that stand for a time step, such as t")
        self._lay_out_tabs()
        self.kind.currentIndexChanged.connect(self._show_kind)
        self._show_kind()
        self._show_week()
        self._show_progress_rule()

    def _show_progress_rule(self) -> None:
        """There is nothing to choose before work has started."""
        self.split_progress.setEnabled(is_under_way(self._sheet.project) or bool(self.status_date.text().strip()))

    def _lay_out_tabs(self) -> None:
        self._steps = parts.row(self.step, self.unit)
        general = {"Name": self.name, "Time is counted in": self.kind, "Start date": self.start, "End date": self.end}
        rows: dict[str, QWidget] = {
            **general,
            "First": self.first,
            "Last": self.last,
            "Labels": self.labels,
            "Time step": self._steps,
            "Working week": self.week,
            "Schedule back from": self.finish_by,
            "Status date": self.status_date,
            "Progress": self.split_progress,
            "Resources": self.levelling,
        }
        more: dict[str, QWidget] = {
            "Calendar of new activities": self.calendar,
            "Hours in a working day": self.day_hours,
            "Hours in a working week": self.week_hours,
            "Time zone": self.zone,
            "Date format": self.label_format,
            "Time indices": self.indices,
            "Description": self.description,
            "Notes": self.notes,
        }
        money: dict[str, QWidget] = {"Currency": self.currency, "Budget": self.budget}
        forms = {"General": rows, "Money": money, "More": more}
        tabs = parts.tabs("Plan settings", {title: self.form(each, parts.MARGIN) for title, each in forms.items()})
        self.lay_out(tabs, parts.note("Durations and dates keep their meaning. You are told first if one cannot."))

    def _read_date(self, text: str) -> str:
        return read_date(text, self._declared.label_format)

    def _date_text(self, written: object) -> str:
        try:
            return moment_text(read_moment(str(written)), ":" in str(written), self._declared.label_format)
        except BadValue:
            return "" if written is None else str(written)

    def _show_kind(self) -> None:
        kind = _KINDS[self.kind.currentText()]
        dated: tuple[QWidget, ...] = (
            self.start,
            self.end,
            self._steps,
            self.week,
            self.zone,
            self.label_format,
            self.day_hours,
            self.week_hours,
        )
        self.show_rows(dict.fromkeys(dated, kind == "calendar"))
        self.show_rows(
            {
                self.first: kind == "integers",
                self.last: kind == "integers",
                self.labels: kind == "labels",
                self.indices: kind is not None,
            }
        )

    def _show_week(self) -> None:
        position = self.calendar.currentIndex() - 1
        week = self._sheet.project.calendars[position].week if position >= 0 else None
        self.week.setItemText(0, _AS_IT_IS if position >= 0 else "All the time")
        self.week.setCurrentIndex(next((at for at, each in enumerate(WEEKS.values(), 1) if each == week), 0))
        self._week_was = self.week.currentIndex()

    def _timeline(self) -> Timeline | None:
        kind, old = _KINDS[self.kind.currentText()], self._declared
        indices = tuple(entries.split_list(self.indices.text()))

        def kept(line: QLineEdit, before: Any, read: Callable[[str], Any], required: bool = False) -> Any:
            """What was not touched stays as the file has it."""
            untouched = kind == old.kind and line.text() in (self._date_text(before), str(before))
            return before if untouched and (before is not None or not required) else self.read(line, read, required)

        def number(text: str) -> int | str:
            if isinstance(value := entries.read_amount(self._sheet, text), float):
                raise BadValue("Type a whole number.")
            return value

        for index in set(indices) - set(old.indices):
            self.read(self.indices, lambda _, index=index: self._sheet.vocabulary.require_free(index))  # type: ignore[misc]
        if kind == "integers":
            return Timeline(
                kind, first=kept(self.first, old.first, number), last=kept(self.last, old.last, number), indices=indices
            )
        if kind == "labels":
            typed = tuple(filter(None, map(str.strip, self.labels.toPlainText().splitlines())))
            return Timeline(kind, labels=old.labels if typed == tuple(map(str, old.labels)) else typed, indices=indices)
        return kind and Timeline(
            kind,
            _UNITS[self.unit.currentText()],
            kept(self.step, old.step, number, True),
            kept(self.start, old.first, self._read_date, True),
            kept(self.end, old.last, self._read_date),
            self.zone.text().strip() or None,
            self.label_format.text().strip() or None,
            indices=indices,
        )

    def _wanted(self) -> PlanSettings:
        project, position = self._sheet.project, self.calendar.currentIndex() - 1
        status = self.read(self.status_date, lambda text: entries.read_slot(self._sheet, text, True))
        return PlanSettings(
            self._timeline(),
            project.calendars[position].name if position >= 0 else None,
            WEEKS.get(self.week.currentText()) if self.week.currentIndex() != self._week_was else None,
            self.read(self.day_hours, _hours(24)),
            self.read(self.week_hours, _hours(168)),
            self.status_date.text() != self._sheet.slot_text(project.status_date, True),
            status,
            self.finish_by.text() != self._sheet.slot_text(project.finish_by, True),
            self.read(self.finish_by, lambda text: entries.read_slot(self._sheet, text, True)),
        )

    def _money(self) -> dict[str, Any]:
        currency = self.read(self.currency, read_currency) or ""
        return {"currency": currency, "budget": self.read(self.budget, lambda text: typed_budget(text, currency))}

    def accept(self) -> None:
        try:
            wanted = self._wanted()
            self._money()
            effects = with_settings(self._document.project, wanted).effects
        except BadValue as error:
            self.refuse(error)
            return
        parts.confirm(self, "Change the plan's time?", effects, "Change", lambda: self._apply(wanted))

    def _apply(self, wanted: PlanSettings) -> None:
        texts = {
            "name": self.name.text().strip(),
            "text": self.description.text().strip(),
            "comment": self.notes.toPlainText(),
            **self._money(),
        }
        switches = {}
        if self.levelling.isChecked() != self._sheet.project.levelling:
            switches["levelling"] = self.levelling.isChecked()
        if self.split_progress.isEnabled() and self.split_progress.isChecked() != self._splits:
            switches["split_progress"] = self.split_progress.isChecked()
        self._document.apply_to_all_cases(
            "Change plan settings", lambda plan: replace(with_settings(plan, wanted).project, **texts), **switches
        )
        super().accept()
