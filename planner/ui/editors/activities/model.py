"""The rows of the activity grid: declarations from the plan, and results by name from the schedule."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import Qt

from planner.model.edits.activities import actuals, timing
from planner.model.edits.activities.cells import cell_text, enter_cells, row_for
from planner.model.edits.activities.naming import after_naming
from planner.model.edits.activities.outlining import add_activities
from planner.model.edits.reading.money import money_text
from planner.model.edits.reading.records import label_of
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.errors import BadValue, Finding
from planner.model.project import field_titles
from planner.ui import theme
from planner.ui.editors.activities import results
from planner.ui.editors.activities.categories import Categories
from planner.ui.editors.activities.columns import (
    COLUMN,
    COLUMNS,
    DATES,
    FINISH,
    NAME,
    NUMBER,
    START,
    Column,
    field_column,
)
from planner.ui.editors.activities.figures import FIGURES, FLOATS, OF_THE_BASELINE, VARIANCES, Figures
from planner.ui.editors.activities.order import Arrangement, Heading
from planner.ui.editors.activities.totals import TOTAL_COST, WORK, Totals
from planner.ui.editors.cells.model import Cell, CellModel, Look, Refusal
from planner.ui.editors.entry.dates import finish_text, slot_text
from planner.ui.editors.entry.line import LIST_ITEM, WORD, Typing, slot_typing
from planner.ui.editors.entry.numbers import refuse_thousands
from planner.ui.editors.entry.time_texts import time_texts
from planner.ui.editors.workspace import Workspace

_RIGHT = {NUMBER, COLUMN["duration"], COLUMN["percent"]}
_RIGHT |= {COLUMN[name] for name in ("total_float", "free_float", *VARIANCES)}
_RIGHT |= {COLUMN[name] for name in (WORK, "cost", TOTAL_COST)}
_WORK, _COST, _TOTAL_COST = (COLUMN[name] for name in (WORK, "cost", TOTAL_COST))
_FIGURES = {COLUMN[name] for name in FIGURES}
_DURATION, _RESOURCES, _PREDECESSORS = (COLUMN[name] for name in ("duration", "resources", "predecessors"))
_ROLLED_UP = {COLUMN[name] for name in ("duration", WORK, "actual_start", "actual_finish", "percent")}
"""A summary has these from the activities under it."""


class ActivityModel(CellModel):
    grows = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.document = workspace, workspace.document
        self.arrangement, self.figures = Arrangement(), Figures(self.document)
        self.totals = Totals(self.document)
        self.times_of_day = False
        """Whether Start and Finish have them even where they hardly matter."""
        self.sheet: Sheet = workspace.sheet
        """The version that `rows` belong to."""
        self.rows: list[Row] = []
        self.names: list[str] = []
        self._looks: dict[Cell, Look] = {}
        self._colours = theme.colours()
        self.columns = list(COLUMNS)
        self.set_headers([column.title for column in COLUMNS], [column.tip for column in COLUMNS])
        self.setRowCount(1)

    def add_fields(self, *titles: str) -> range:
        """Gives a column to each of these and of the plan's fields that has none, and returns the new positions.

        A column outlasts its last value, so that clearing a cell does not take it from under the cursor.
        """
        before = len(self.columns)
        wanted = map(field_column, [*field_titles(self.sheet.project), *titles])
        self.columns = list(dict.fromkeys([*self.columns, *wanted]))
        if len(self.columns) > before:
            self.set_headers([column.title for column in self.columns], [column.tip for column in self.columns])
        return range(before, len(self.columns))

    def drop_fields(self) -> None:
        self.setColumnCount(len(COLUMNS))
        self.columns = list(COLUMNS)

    def columns_in_use(self) -> list[Column]:
        """Those that can say something about this plan, without the row number."""
        has_baseline = self.sheet.project.baseline is not None
        return [column for column in self.columns[NAME:] if has_baseline or column.id not in OF_THE_BASELINE]

    def categories(self) -> Categories:
        return Categories(self.sheet, self.document.shown, self.figures, self.totals)

    def depth_of(self, row: Row) -> int:
        if self.arrangement.grouped_by is not None:
            return 0 if isinstance(row, Heading) else 1
        return self.sheet.rows.depth[self.sheet.rows.index[row.name]]

    def can_fold(self, row: Row) -> bool:
        return isinstance(row, Heading) or self.sheet.rows.is_summary(row)

    def heading_at(self, row: int) -> Heading | None:
        found = self.rows[row] if 0 <= row < len(self.rows) else None
        return found if isinstance(found, Heading) else None

    def refresh(self, rearrange: Callable[[], bool]) -> bool:
        """Inserts and removes rows, without a reset. Returns whether their names are others now.

        `rearrange` is called once the plan is the new one, and returns whether the arrangement has changed.
        """
        before, old = self.sheet.rows, self.names
        self.sheet = sheet = self.workspace.sheet
        same = not rearrange() and sheet.rows is before and bool(old)
        self.forget_looks()
        if same:
            return False
        self.rows = self.arrangement.visible(sheet.rows)
        self.names = new = [row.name for row in self.rows]
        if more := len(new) - len(old):
            at = next((at for at, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1]), None)
            # At the end, the row that was typed in becomes the new activity and the empty one is added.
            at = min(len(old), len(new)) + (more > 0) if at is None else at
            self.insertRows(at, more) if more > 0 else self.removeRows(at, -more)
        return new != old

    def forget_looks(self) -> None:
        self._looks, self._colours = {}, theme.colours()

    def row_key(self, row: int) -> Hashable:
        return self.names[row] if row < len(self.names) else None

    def column_to_add_in(self) -> int:
        return NAME

    def is_alike(self, column: int) -> bool:
        return column != NAME

    def text(self, row: int, column: int) -> str:
        return self.text_of(self.rows[row], column) if row < len(self.rows) else ""

    def text_of(self, row: Row, column: int) -> str:
        if isinstance(row, Heading):
            return self._heading_text(row, column)
        if column == NUMBER:
            return str(self.sheet.rows.number_of(row.name))
        if column in _FIGURES:
            return self.figures.text(self.sheet, row, self.columns[column].id)
        if column == _TOTAL_COST:
            return self.totals.text(self.sheet, row, TOTAL_COST)
        if column not in (START, FINISH):
            return cell_text(self.sheet, row, self.columns[column].id)
        shown = self.document.shown
        times = results.times_of(shown, row.name)
        pinned = cell_text(self.sheet, row, "start") if column == START else ""
        if pinned and actuals.progress_of(self.sheet, row):
            pinned = cell_text(self.sheet, row, "actual_start")  # Its pin says at most where the rest begins.
        if shown is None or times is None or (pinned and self.document.is_stale):
            return pinned
        timeline = shown.problem.timeline
        return slot_text(timeline, times[0]) if column == START else finish_text(timeline, *times)

    def _heading_text(self, heading: Heading, column: int) -> str:
        if column == NAME:
            return f"{heading.title} ({len(heading.members):,})"
        shown = self.document.shown
        if column not in (START, FINISH) or shown is None or (times := results.span_of(shown, heading.members)) is None:
            return ""
        texts = time_texts(shown.problem)
        return texts.start(times[0]) if column == START else texts.finish(*times)

    def _short_date(self, row: Row, column: int) -> str:
        """Start or Finish without the time of day, if that hardly matters. Copying and editing keep it."""
        shown = self.document.shown
        if self.times_of_day or shown is None or (times := results.times_of(shown, row.name)) is None:
            return ""
        if self.document.is_stale and column == START and actuals.pin_of(self.sheet, row):
            return ""
        texts, index = time_texts(shown.problem), shown.problem.activity_named[row.name]
        if not texts.by_days:
            return ""
        return texts.start(times[0], index) if column == START else texts.finish(*times, index)

    def look(self, row: int, column: int) -> Look:
        if self._colours is not theme.colours():
            self.forget_looks()
        if (look := self._looks.get((row, column))) is None:
            if row < len(self.rows):
                look = self._look_of(self.rows[row], column)
            else:
                look = Look("Add an activity…" if column == NAME else "", "muted")
            self._looks[row, column] = look
        return look

    def _look_of(self, row: Row, column: int) -> Look:
        document, shown = self.document, self.document.shown
        text, ink, fill = self.text_of(row, column), "text", ""
        if isinstance(row, Heading):
            return Look(text, ink, self._colours.window, bold=column == NAME)
        summary = self.sheet.rows.is_summary(row)
        if column == NUMBER or results.is_absent(shown, row.name):
            ink = "muted"
            text = "Left out" if column == START and not text else text
        elif column in _FIGURES:
            is_float = self.columns[column].id in FLOATS
            if document.is_stale or (is_float and self.figures.studies.current() is None):
                ink = "muted"
            elif is_float and (text == "Yes" or text.startswith("-")):
                ink = "error"
        elif column in (START, FINISH):
            text = self._short_date(row, column) or text
            if document.is_stale and not (column == START and actuals.pin_of(self.sheet, row)):
                ink = "muted"
            elif column == FINISH and results.is_late(shown, row.name):
                ink = "error"
            if not document.is_stale and results.has_moved(shown, document.previous, row.name, column == FINISH):
                fill = self._colours.changed
        elif column == _TOTAL_COST or (column == _WORK and not text):
            text, ink = self.totals.text(self.sheet, row, self.columns[column].id), "muted"
        elif column == _COST and isinstance(cost := self.sheet.declared(row).cost, int | float) and cost:
            text = money_text(cost, self.sheet.project.currency)
        elif column == _DURATION and timing.has_work(self.sheet, row):
            if (size := results.size_of(shown, self.sheet, row)) is not None:
                text = self.sheet.duration_text(size)
            ink = "muted"
        elif column == _DURATION and not text and shown and (times := results.times_of(shown, row.name)):
            worked = self.sheet.open_time.slots(self.sheet.project.settings.calendar, times[1]).count(*times)
            text, ink = self.sheet.durations.rounded(worked), "muted"
        if self._finding(row, column):
            fill = self._colours.error_fill
        align = Qt.AlignmentFlag.AlignRight if column in _RIGHT else Qt.AlignmentFlag.AlignLeft
        return Look(text, ink, fill, summary and column in (NAME, _DURATION), align)

    def _finding(self, row: Row, column: int) -> Finding | None:
        if not self.document.findings:
            return None
        holders = timing.timed(self.sheet, row) if column == _DURATION else [row]
        places = [f"/activities/{each.position}/{key}" for each in holders for key in self.columns[column].keys]
        if column == _PREDECESSORS:
            places = [f"/links/{at}" for at in self.sheet.links_into.get(row.name, ())]
        return next(filter(None, map(self.workspace.finding_at, places)), None)

    def error_of(self, row: Row) -> Finding | None:
        if not self.document.findings:
            return None
        places = [f"/activities/{each.position}" for each in (row, *self.sheet.rows.options(row))]
        for section, positions in (("pins", self.sheet.pins), ("progress", self.sheet.progress)):
            places += [f"/{section}/{positions[row.name]}"] if row.name in positions else []
        found = next(filter(None, map(self.workspace.finding_at, places)), None)
        return found or self._finding(row, _PREDECESSORS)

    def marks(self, row: Row) -> list[tuple[str, str, str]]:
        """The icon, the theme's colour and the meaning of each, the most pressing first."""
        marks: list[tuple[str, str, str]] = []
        if isinstance(row, Heading):
            return marks
        if finding := self.error_of(row):
            marks.append(("warning-fill", finding.severity, finding.text))
        if actuals.is_done(self.sheet, row):
            marks.append(("check-circle-fill", "good", "Done"))
        elif actuals.pin_of(self.sheet, row):
            marks.append(("push-pin-fill", "accent", "Pinned. Clear its Start to let it move again."))
        if results.is_late(self.document.shown, row.name):
            marks.append(
                ("alarm-fill", "error", f"It finishes after its {'deadline or ' * self.document.overruns}due date.")
            )
        return marks

    def tip(self, row: int, column: int) -> str:
        if row >= len(self.rows):
            return ""
        activity, text = self.rows[row], self.text(row, column)
        if isinstance(activity, Heading):
            return text
        if column in _FIGURES:
            return f"{COLUMNS[column].tip}."
        if column == NUMBER:
            return "\n".join(meaning for _, _, meaning in self.marks(activity))
        if finding := self._finding(activity, column):
            return finding.text
        if column == NAME:
            return f"{text}\n{self.sheet.declared(activity).comment}".strip()
        if column in (START, FINISH):
            stale = "The plan has changed since this was scheduled.\n" * self.document.is_stale
            exact = f"{text}\n" * (text != self.look(row, column).text and bool(text))
            return f"{stale}{exact}{COLUMNS[column].tip}."
        if column == _DURATION and timing.has_work(self.sheet, activity):
            return f"It follows from {text}, shared by its people. A duration typed here takes the place of that."
        if column == _WORK and not text:
            return "In grey, it follows from the duration and the people. Type work, and the duration follows instead."
        return text

    def typing(self, row: int, column: int) -> Typing | None:
        project, timeline = self.sheet.project, self.sheet.timeline
        if column in (NUMBER, FINISH, _TOTAL_COST) or column in _FIGURES or self.heading_at(row):
            return None
        if column in DATES:
            return slot_typing(timeline)
        if column == _RESOURCES:
            return Typing(lambda: [label_of(each) for each in project.resources if not each.for_], LIST_ITEM)
        if column == COLUMN["calendar"]:
            return Typing(lambda: list(map(label_of, project.calendars)))
        if column == _DURATION:
            return Typing(lambda: [each.name for each in project.parameters], WORD)
        return Typing()

    def _last_in_a_summary(self, sheet: Sheet) -> Row | None:
        """The plan's last row, if it is the last on view too and new rows should join its summary."""
        if not self.rows or self.arrangement.ranks or self.arrangement.grouped_by:
            return None
        last = self.rows[-1]
        return last if sheet.rows.number_of(last.name) == len(sheet.rows.order) and sheet.rows.parent(last) else None

    def _doubtful_numbers(self, cells: dict[Cell, str]) -> dict[Cell, str]:
        reasons = {}
        for (row, column), text in cells.items():
            if column in (_DURATION, _WORK, _COST, _RESOURCES, _PREDECESSORS):
                try:
                    refuse_thousands(text, after_start=column in (_RESOURCES, _PREDECESSORS))
                except BadValue as error:
                    if text != self.text(row, column):
                        reasons[row, column] = error.text
        return reasons

    def store(self, cells: dict[Cell, str], step: str) -> dict[Cell, str]:
        sheet, names = self.workspace.fresh_sheet(), dict(enumerate(self.names))
        new = sorted({row for (row, _), text in cells.items() if row not in names and text.strip()})
        if new:
            project, added = add_activities(
                sheet, [cells.get((row, NAME), "") for row in new], self._last_in_a_summary(sheet), _indents(cells, new)
            )
            sheet, names = sheet.after(project), names | dict(zip(new, added, strict=True))
            summaries = {row for row in new if sheet.rows.is_summary(row_for(sheet, names[row]))}
            cells = {at: text for at, text in cells.items() if at[0] not in summaries or at[1] not in _ROLLED_UP}
        doubts = self._doubtful_numbers(cells)
        typed = {
            (names[row], self.columns[column].id): text
            for (row, column), text in cells.items()
            if row in names and (text.strip() or row < len(self.names)) and (row, column) not in doubts
        }
        entered = enter_cells(sheet, typed, self.document.shown)
        reasons = doubts | {
            (row, column): entered.refused[key]
            for row, column in cells
            if (key := (names.get(row, ""), self.columns[column].id)) in entered.refused
        }
        if new and len(cells) == 1 and reasons:
            return reasons
        project, (row, column) = entered.project, next(iter(cells))
        if len(cells) == 1 and column == NAME and not new and not reasons and row in names:
            project = after_naming(sheet.after(project), project.activities[self.rows[row].position])
        self.document.apply(step or _step_name(column, cells[row, column], bool(new)), project)
        # Blank lines of a pasted block add no rows, so the rows after them have moved up.
        moved = dict(zip(new, range(len(self.names) - len(new), len(self.names)), strict=True))
        for row, column in [cell for cell in reasons if moved.get(cell[0], cell[0]) != cell[0]]:
            self.refused[names[row], column] = Refusal(cells[row, column], reasons.pop((row, column)))
        return reasons


def _indents(cells: dict[Cell, str], rows: list[int]) -> list[int]:
    names = [cells.get((row, NAME), "").expandtabs(4) for row in rows]
    indents = [len(name) - len(name.lstrip()) for name in names]
    # A stray space must not make a summary of the row above, which would lose its duration.
    timed = any(cells.get((row, _DURATION), "").strip() for row in rows)
    return [] if timed and max(indents) - min(indents) == 1 else indents


def _step_name(column: int, text: str, added: bool) -> str:
    if added:
        return "Add activity"
    if column == START:
        return "Pin activity" if text.strip() else "Unpin activity"
    if column >= len(COLUMNS):
        return "Change field"
    return "Rename activity" if column == NAME else f"Change {COLUMNS[column].title.lower()}"
