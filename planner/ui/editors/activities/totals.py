"""Work and cost in the grid: as the schedule on view has them, and added up the outline."""

from fractions import Fraction
from operator import attrgetter

from planner.model.edits.reading.money import money_text
from planner.model.edits.reading.rows import Row
from planner.model.edits.reading.sheet import Sheet
from planner.model.edits.reading.work import work_text
from planner.model.project import Project
from planner.model.schedules.checker import Checked
from planner.model.timephased.runs import Floats
from planner.model.timephased.spending import Spending
from planner.ui.document import Document

WORK, TOTAL_COST = "work", "total_cost"


def columns_called_for(project: Project) -> set[str]:
    """Those that appear by themselves, once a plan has people, money or progress."""
    wanted = set()
    if any(each.kind == "person" for each in project.resources) or any(map(attrgetter("work"), project.activities)):
        wanted.add(WORK)
    if any(each.rate or each.rates for each in project.resources) or any(map(attrgetter("cost"), project.activities)):
        wanted |= {"cost", TOTAL_COST}
    if project.status_date is not None:
        wanted |= {"percent", "actual_start", "actual_finish"}
    return wanted


class Totals:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._of: Checked | None = None
        self._columns: dict[str, Floats] = {}

    def amount(self, row: Row, column: str) -> float:
        shown = self._document.shown
        if shown is None or (index := shown.problem.activity_named.get(row.name)) is None:
            return 0
        if shown is not self._of:
            spending = Spending(shown)
            self._of = shown
            self._columns = {WORK: spending.rolled_up(spending.work), TOTAL_COST: spending.rolled_up(spending.cost)}
        return round(float(self._columns[column][index]), 6)

    def text(self, sheet: Sheet, row: Row, column: str) -> str:
        if not (amount := self.amount(row, column)):
            return ""
        if column == WORK:
            return work_text(sheet, Fraction(amount).limit_denominator(1000))
        return money_text(amount, sheet.project.currency)
