"""The first rows of a plan that is about to be imported, as the grid will show them."""

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from planner.model.edits.activities.cells import cell_text
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.project import Project
from planner.ui import theme
from planner.ui.editors.entry.dates import LOCAL_STYLE
from planner.ui.exchange.table_dialog import PREVIEW_ROWS

_TITLES = ("Name", "Start", "Finish", "Duration", "Predecessors", "Resources")
_WIDEST = 210


class PlanPreview(QTableWidget):
    def __init__(self) -> None:
        super().__init__(0, len(_TITLES))
        self.setAccessibleName("The plan as it will be imported")
        self.setHorizontalHeaderLabels(_TITLES)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(theme.row_height())
        self.horizontalHeader().setStretchLastSection(True)

    def show_plan(self, plan: Project) -> None:
        sheet = Sheet(plan, LOCAL_STYLE)
        order = sheet.rows.order[:PREVIEW_ROWS]
        bold = QFont(self.font())
        bold.setBold(True)
        self.setRowCount(len(order))
        for line, index in enumerate(order):
            row = sheet.rows.all[index]
            name = "    " * sheet.rows.depth[index] + sheet.label(row)
            cells = (cell_text(sheet, row, column) for column in ("duration", "predecessors", "resources"))
            for column, text in enumerate((name, *_dates(sheet, row), *cells)):
                item = QTableWidgetItem(text)
                if sheet.rows.is_summary(row):
                    item.setFont(bold)
                self.setItem(line, column, item)
        for column in range(self.columnCount() - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column), _WIDEST))


def _dates(sheet: Sheet, row: Row) -> tuple[str, str]:
    """The file's own, which an import keeps as the baseline."""
    baseline, timeline = sheet.project.baseline, sheet.timeline
    if baseline is None or row.name not in baseline.activities:
        return "", ""
    begin, end = map(timeline.read, baseline.activities[row.name])
    return sheet.slot_text(timeline.write(begin)), sheet.slot_text(timeline.write(max(begin, end - 1)), end > begin)
