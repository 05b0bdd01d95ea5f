"""The formula editor: completion, highlighting, and errors as you type."""

import re
from collections.abc import Callable

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QFontDatabase,
    QKeyEvent,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from planner.model.edits.reading.entries import read_formula
from planner.model.edits.reading.vocabulary import Vocabulary
from planner.model.errors import BadValue
from planner.model.formulas.compiler import FUNCTIONS
from planner.model.formulas.syntax import KEYWORDS, Literal, Reference, tokens
from planner.ui import theme
from planner.ui.editors.entry.line import WORD
from planner.ui.editors.entry.suggestions import Suggestions
from planner.ui.editors.forms.fields import formula_words
from planner.ui.editors.workspace import Workspace

_INKS = {"NUMBER": "warning", "LABEL": "good", "COMMENT": "muted"}
_IN_COMMENT = 1


def _qt_length(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class Lines(QPlainTextEdit):
    """A few lines of text, which Tab leaves."""

    finished = Signal()

    def __init__(self, lines: int = 3) -> None:
        super().__init__()
        self.setTabChangesFocus(True)
        self.setFixedHeight(self.fontMetrics().height() * lines + 12)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.finished.emit()


def _calls_function(vocabulary: Vocabulary, name: str, bracket_follows: bool) -> bool:
    """A name that the plan declares wins over a function."""
    arguments = (Literal(0, 0),) if bracket_follows else ()
    return vocabulary.is_function(Reference(0, name, arguments))


def _ends_in_comment(text: str) -> bool:
    """A comment that is still open swallows what is added to the text, be it to the end of the line or to `*/`."""
    return any(
        token.type == "COMMENT" and (token.start_pos or 0) < len(text) < (token.end_pos or 0)
        for token in tokens(f"{text} \n*/")
    )


class _Highlighter(QSyntaxHighlighter):
    def __init__(self, document: QTextDocument, vocabulary: Callable[[], Vocabulary]) -> None:
        super().__init__(document)
        self._vocabulary = vocabulary

    def highlightBlock(self, text: str) -> None:
        # Each line is read alone, inside the marks of any comment that runs into or out of it.
        opening = "/* " if self.previousBlockState() == _IN_COMMENT else ""
        self.setCurrentBlockState(0)
        for token in tokens(f"{opening}{text}\n*/") if opening or text else ():
            start, stop = max(0, (token.start_pos or 0) - len(opening)), (token.end_pos or 0) - len(opening)
            if token.type == "COMMENT" and stop > len(text):
                self.setCurrentBlockState(_IN_COMMENT)
            if ink := _INKS.get(token.type) or self._ink_of_word(token, text[stop:]):
                colour = QColor(getattr(theme.colours(), ink))
                self.setFormat(_qt_length(text[:start]), _qt_length(text[start:stop]), colour)

    def _ink_of_word(self, word: str, rest: str) -> str | None:
        if word.casefold() in KEYWORDS or _calls_function(self._vocabulary(), word, rest.lstrip().startswith("(")):
            return "accent"
        return None


class FormulaEdit(Lines):
    """Enter takes the formula, and Shift+Enter starts a new line."""

    advised = Signal(str, bool)
    """A mistake, or else how the function at the cursor is written; and whether it is a mistake."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(lines=4)
        self._workspace = workspace
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF())
        self.setFont(font)
        self._highlighter = _Highlighter(self.document(), lambda: workspace.sheet.vocabulary)
        self.suggestions = Suggestions(self, lambda: formula_words(workspace.sheet), of_words=True)
        self.suggestions.taken.connect(self._complete)
        self.textChanged.connect(self._advise)

    def _before_cursor(self) -> str:
        cursor = self.textCursor()
        cursor.movePosition(QTextCursor.MoveOperation.Start, QTextCursor.MoveMode.KeepAnchor)
        return cursor.selection().toPlainText()

    def _word(self) -> str:
        text = self._before_cursor()
        match = re.search(WORD, text[-100:])
        return match[1] if match and not _ends_in_comment(text) else ""

    def _complete(self, word: str) -> None:
        cursor = self.textCursor()
        cursor.movePosition(QTextCursor.MoveOperation.Left, QTextCursor.MoveMode.KeepAnchor, len(self._word()))
        cursor.insertText(word)

    def _advise(self) -> None:
        text, marks = self.toPlainText(), []
        if self.hasFocus() and self.document().isModified():
            try:
                if text.strip():
                    read_formula(self._workspace.sheet, text)
                self.advised.emit(self._signature(), False)
            except BadValue as error:
                # While a call is still open, how to write it helps more than being told so.
                unfinished = (error.offset or 0) >= len(text.strip()) and self._signature()
                self.advised.emit(unfinished or error.text, not unfinished)
                marks = [] if unfinished else [self._underline(text, error.offset or 0)]
        self.setExtraSelections(marks)

    def _signature(self) -> str:
        """How to write the innermost function whose bracket is open at the cursor."""
        vocabulary, previous = self._workspace.sheet.vocabulary, ""
        calls: list[str] = []
        for token in tokens(self._before_cursor()):
            if token in ("(", "["):
                calls.append(previous)
            elif token in (")", "]"):
                del calls[-1:]
            if token.type != "COMMENT" and token.strip():
                previous = token.casefold()
        names = (name for name in reversed(calls) if _calls_function(vocabulary, name, bracket_follows=True))
        function = FUNCTIONS.get(next(names, "").removeprefix("cp::"))
        return "" if function is None else f"{function.signature}: {function.summary}"

    def _underline(self, text: str, offset: int) -> QTextEdit.ExtraSelection:
        offset = max(0, min(offset + len(text) - len(text.lstrip(" =\n")), len(text) - 1))
        wrong = re.match(r"\w+|.?", text[offset:], re.DOTALL)
        cursor = QTextCursor(self.document())
        cursor.setPosition(_qt_length(text[:offset]))
        cursor.setPosition(_qt_length(text[: offset + (wrong.end() if wrong else 0)]), QTextCursor.MoveMode.KeepAnchor)
        style = QTextCharFormat()
        style.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        style.setUnderlineColor(QColor(theme.colours().error))
        mark = QTextEdit.ExtraSelection()
        mark.cursor, mark.format = cursor, style
        return mark

    def keyPressEvent(self, event: QKeyEvent) -> None:
        entering = (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            and event.modifiers() != Qt.KeyboardModifier.ShiftModifier
        )
        asking = event.key() == Qt.Key.Key_Space and event.modifiers() == Qt.KeyboardModifier.ControlModifier
        if entering:
            self.finished.emit()
        elif asking:
            self.suggestions.offer(self._word(), self._cursor_box())
        else:
            super().keyPressEvent(event)
            if event.key() != Qt.Key.Key_Shift:
                self.suggestions.offer((event.text() and self._word()) or None, self._cursor_box())

    def _cursor_box(self) -> QRect:
        return self.cursorRect().translated(self.viewport().pos())

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_highlighter"):
            self._highlighter.rehighlight()
