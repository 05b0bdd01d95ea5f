"""A form over one or several items of the plan. Each field that is left makes one undo step."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QSizePolicy, QWidget

from planner.model.edits.activities.naming import after_naming
from planner.model.edits.reading.records import Path, pointer, value_at, with_values
from planner.model.errors import BadValue
from planner.model.project import Project
from planner.ui import theme
from planner.ui.editors.cells.model import YES
from planner.ui.editors.entry.keys import as_main_key
from planner.ui.editors.entry.line import Entry
from planner.ui.editors.forms import parts
from planner.ui.editors.forms.fields import NAME, Field
from planner.ui.editors.forms.formula_edit import FormulaEdit, Lines
from planner.ui.editors.workspace import Live, Workspace


class _Control(QObject):
    """One field's widget, with the line under it that says what is wrong."""

    def __init__(self, form: "Form", field: Field) -> None:
        super().__init__(form)
        self.field, self._form = field, form
        self.refused = False
        self.message = parts.note(role="error")
        self.message.hide()
        self.widget = self._make(form.workspace)
        self.widget.setAccessibleName(field.title)
        self.widget.setToolTip(theme.tip(field.tip))
        self.widget.installEventFilter(self)
        self.holder = parts.column(self.widget, self.message)
        self.holder.setFocusProxy(self.widget)
        if layout := self.holder.layout():
            layout.setSpacing(2)

    def _make(self, workspace: Workspace) -> QCheckBox | QComboBox | Lines | Entry:
        codec = self.field.codec
        if codec.editor == "check":
            box = QCheckBox(self.field.title)
            box.clicked.connect(lambda checked: self._enter(YES * checked))
            return box
        if codec.editor == "pick":
            combo = parts.Pick()
            combo.activated.connect(lambda _: self._enter(combo.currentText()))
            return combo
        if codec.editor == "line" or codec.editor == "date":
            entry = Entry(codec.typing(workspace))
            entry.setReadOnly(self.field.read_only)
            entry.editingFinished.connect(self.finish)
            entry.picked.connect(self.finish)
            return entry
        lines = FormulaEdit(workspace) if codec.editor == "formula" else Lines()
        lines.finished.connect(self.finish)
        if isinstance(lines, FormulaEdit):
            lines.advised.connect(self.say)
        return lines

    @property
    def typed(self) -> str | None:
        """What has been typed and not yet entered."""
        if isinstance(self.widget, QLineEdit):
            return self.widget.text() if self.widget.isModified() else None
        if isinstance(self.widget, Lines) and self.widget.document().isModified():
            return self.widget.toPlainText()
        return None

    def _mark_entered(self) -> None:
        if isinstance(self.widget, QLineEdit):
            self.widget.setModified(False)
        elif isinstance(self.widget, Lines):
            self.widget.document().setModified(False)

    def finish(self) -> None:
        """A refused entry is tried again on Enter, as its cause may have been mended elsewhere."""
        if self.typed is not None or (self.refused and self.widget.hasFocus()):
            self._mark_entered()
            self._enter(self._text())

    def _text(self) -> str:
        if isinstance(self.widget, Lines):
            return self.widget.toPlainText()
        assert isinstance(self.widget, QLineEdit)
        return self.widget.text()

    def _enter(self, text: str) -> None:
        self.refused = False
        try:
            self._form.enter(self.field, text)
        except BadValue as error:
            self.refused = isinstance(self.widget, QLineEdit | Lines)
            self._form.refresh()
            self.say(error.text, True)

    def discard(self) -> None:
        self.refused = False
        self._mark_entered()

    def say(self, text: str, wrong: bool) -> None:
        if text or self.message.text():
            colours = theme.colours()
            self.message.setStyleSheet(f"color: {colours.error if wrong else colours.muted};")
            self.message.setText(text)
            self.message.setVisible(bool(text))
            self.widget.setAccessibleDescription(text)

    def display(self, texts: set[str]) -> None:
        text, widget = next(iter(texts)) if len(texts) == 1 else "", self.widget
        if isinstance(widget, QCheckBox):
            widget.setCheckState(Qt.CheckState.PartiallyChecked if len(texts) > 1 else Qt.CheckState(2 * bool(text)))
            widget.setTristate(len(texts) > 1)
        elif isinstance(widget, QComboBox):
            choices = self.field.codec.choices
            parts.offer(widget, choices(self._form.workspace.sheet) if choices else (), text)
        else:
            widget.setPlaceholderText("Various" if len(texts) > 1 else self.field.hint)
            if isinstance(widget, Entry):
                widget.adopt(self.field.codec.typing(self._form.workspace))
                if widget.text() != text:
                    widget.setText(text)
                    widget.setCursorPosition(0)
            elif widget.toPlainText() != text:
                widget.setPlainText(text)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        as_main_key(event)
        if event.key() == Qt.Key.Key_Escape and (self.refused or self.typed is not None):
            self.discard()
            self._form.refresh()
            return True
        return False


class Form(QWidget):
    """`paths` gives the items that it shows. A text among the fields is a heading.

    `spell_out` puts into the plan the items that it only implies.
    """

    def __init__(
        self,
        workspace: Workspace,
        fields: Sequence[Field | str],
        paths: Callable[[], list[Path]],
        spell_out: Callable[[Project], Project] = lambda project: project,
    ) -> None:
        super().__init__()
        self.workspace, self._paths_now, self._spell_out = workspace, paths, spell_out
        self.fields = [field for field in fields if not isinstance(field, str)]
        self._paths: list[Path] = []
        self._controls: list[_Control] = []
        self._sections: list[tuple[QWidget, list[_Control]]] = []
        self._layout = layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setHorizontalSpacing(theme.SPACING)
        layout.setVerticalSpacing(theme.SPACING - 2)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        for field in fields:
            if isinstance(field, str):
                heading = parts.heading(field)
                heading.setContentsMargins(0, theme.SPACING * bool(self._controls), 0, 0)
                layout.addRow(heading)
                self._sections.append((heading, []))
                continue
            self._controls.append(control := _Control(self, field))
            if self._sections:
                self._sections[-1][1].append(control)
            if field.codec.editor == "check":
                layout.addRow(control.holder)
            else:
                title = theme.label(field.title, "muted")
                title.setToolTip(theme.tip(field.tip))
                title.setContentsMargins(0, 4, 0, 0)
                title.setAlignment(Qt.AlignmentFlag.AlignTop)
                layout.addRow(title, control.holder)
        self.live = Live(self, workspace, self.refresh)

    def refresh(self) -> None:
        project = self._spell_out(self.workspace.sheet.project)
        found = {path: item for path in self._paths_now() if (item := value_at(project, path)) is not None}
        others, self._paths = list(found) != self._paths, list(found)
        self.setEnabled(bool(found))
        for control in self._controls:
            field = control.field
            if others:
                control.discard()
            applies = all(map(field.when, found.values()))
            if self._layout.isRowVisible(control.holder) != applies:
                self._layout.setRowVisible(control.holder, applies)
            if applies and not control.refused and control.typed is None:
                control.display(self._texts(field, list(found.values())))
                finding = field.key and found and self.workspace.finding_at(pointer((*self._paths[0], field.key[0])))
                control.say(finding.text.partition(": ")[2] or finding.text if finding else "", True)
        for heading, controls in self._sections:
            wanted = any(self._layout.isRowVisible(each.holder) for each in controls)
            if self._layout.isRowVisible(heading) != wanted:
                self._layout.setRowVisible(heading, wanted)

    def _texts(self, field: Field, items: list[Any]) -> set[str]:
        """Two are enough to know that the items differ."""
        sheet, texts = self.workspace.sheet, set()
        for item in items:
            texts.add(field.text(sheet, item))
            if len(texts) > 1:
                break
        return texts or {""}

    def enter(self, field: Field, text: str) -> None:
        sheet, project = self.workspace.sheet, self._spell_out(self.workspace.sheet.project)
        if field.apply is not None and self._paths:
            field.apply(self.workspace, self._paths, text)
        elif self._paths:
            items = {path: field.entered(sheet, value_at(project, path), text) for path in self._paths}
            project = with_values(project, items)
            if field is NAME:
                project = after_naming(sheet.after(project), items[self._paths[0]])
            self.workspace.document.apply(field.step, project)
        self.refresh()

    def reveal(self, where: str) -> bool:
        """Puts the cursor in the field that the place is in, if the form has one."""
        self.live.catch_up()
        for control in self._controls if self._paths else ():
            key = control.field.key[:1]
            if key and f"{where}/".startswith(f"{pointer((*self._paths[0], *key))}/") and not control.holder.isHidden():
                parts.bring_forward(control.widget)
                control.widget.setFocus()
                return True
        return False
