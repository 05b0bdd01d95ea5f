"""The Costs page: the cumulative curve over the costs of the outline, with earned value."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt

from planner.formats.report import Report
from planner.model.edits.reading.money import money_text, read_currency
from planner.model.project import Project
from planner.model.schedules.comparison import number_text
from planner.model.timephased.earned_value import ACTUAL, BASELINE, COST, EARNED, MEANINGS, PLANNED, CostSheet
from planner.model.timephased.periods import usual_scale
from planner.ui import layouts
from planner.ui.document import Document
from planner.ui.editors.entry.numbers import typed_budget
from planner.ui.editors.forms import parts
from planner.ui.editors.forms.fields import Codec, Field, or_else
from planner.ui.editors.forms.form import Form
from planner.ui.editors.workspace import Workspace
from planner.ui.reports.amounts_view import Amount, AmountsView, SheetRow
from planner.ui.reports.cost_curve import CostCurve
from planner.ui.reports.page import ReportPage, local_periods

_BAD_SIGN = {"Over baseline": 1, "Schedule variance": -1, "Cost variance": -1}
_BUDGET = Codec(
    lambda _, budget: "" if budget is None else f"{budget:.15g}",
    lambda sheet, text: typed_budget(text, sheet.project.currency),
)
_FIELDS = [
    Field("Budget", ("budget",), or_else(_BUDGET, None), "The cost is compared with it. It limits nothing", "None"),
    Field("Currency", ("currency",), Codec(lambda _, text: text, lambda _, text: read_currency(text)), hint="EUR, $…"),
]


class _Content:
    def __init__(self, costs: CostSheet, closed: set[str]) -> None:
        self._costs = costs
        self.titles: Sequence[str] = list(costs.columns)
        self.rows: list[SheetRow] = []
        hidden_below = None
        for line in costs.lines:
            if hidden_below is None or line.depth <= hidden_below:
                is_open = line.name not in closed if line.is_summary and line.name else None
                hidden_below = line.depth if is_open is False else None
                self.rows.append(SheetRow(line.label, line.depth, line.place, is_open, line.name))

    def amount(self, row: SheetRow, column: int) -> Amount:
        costs, title = self._costs, self.titles[column]
        amount, fill = float(costs.columns[title][row.place]), "window" * (row.place == costs.total)
        if abs(amount) < 0.005:
            return Amount(fill=fill)
        text = number_text(amount) if title == costs.work_title else money_text(amount, costs.plan.currency)
        return Amount(text, "error" if amount * _BAD_SIGN.get(title, 0) > 0 else "text", fill)

    def tip(self, row: SheetRow | None, column: int) -> str:
        title = self.titles[column]
        if row is None:
            return MEANINGS.get(title, "Of persons and crews")
        return f"{row.label}\n{title}: {self._costs.columns[title][row.place]:,.2f}"


def _headline(costs: CostSheet) -> str:
    """The cost against the budget and the baseline."""
    money = partial(money_text, currency=costs.plan.currency)
    cost = costs.total_of(COST) or 0
    facts = [f"Cost {money(cost)}"]
    for name, amount in (("budget", costs.plan.budget), ("the baseline", costs.total_of(BASELINE))):
        if amount is not None and abs(cost - amount) < 0.005:
            facts.append("just on budget" if name == "budget" else "as in the baseline")
        elif amount is not None:
            facts.append(f"{money(abs(cost - amount))} {'over' if cost > amount else 'under'} {name}")
    return ", ".join(facts)


def _status_text(costs: CostSheet) -> str:
    """Earned value in a sentence, or what it takes to get that."""
    money = partial(money_text, currency=costs.plan.currency)
    planned, earned, actual = map(costs.total_of, (PLANNED, EARNED, ACTUAL))
    if costs.baseline is None:
        return "For earned value, use Schedule > Set Baseline, and later Schedule > Record Progress."
    if planned is None or earned is None or actual is None:
        return "Earned value appears once there is a status date: Schedule > Record Progress."
    text = f"At the status date: planned value {money(planned)}, earned value {money(earned)}"
    text += f", actual cost {money(actual)}."
    for name, base, bad, good in (("SPI", planned, "behind", "ahead"), ("CPI", actual, "dearer", "cheaper")):
        if base > 0:
            index = round(earned / base, 2)
            text += f" {name} {index:.2f} ({'as planned' if index == 1 else bad if index < 1 else good})."
    if costs.plan.baseline is not None and costs.plan.baseline.costs is None:
        text += " The baseline has only dates, so it is priced at today's costs."
    return text


class CostsPage(ReportPage):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Costs")
        self.costs: CostSheet | None = None
        self._closed: set[str] = set()
        self.headline, self.curve = parts.heading(""), CostCurve()
        self.view = AmountsView("Cost sheet", "Activity", frozen=1)
        self.view.toggled.connect(self._toggle)
        self.view.chosen.connect(self.activity_chosen)
        document.loaded.connect(self._closed.clear)
        forms = [Form(Workspace.of(document), [field], lambda: [()]) for field in _FIELDS]
        for form in forms:
            form.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 22))
        bar = parts.row(self.headline, parts.STRETCH, *forms, self.export)
        split = layouts.splitter(Qt.Orientation.Vertical, self.curve, self.view)
        split.setSizes([1000, 1000])
        self.notice.setSizePolicy(bar.sizePolicy())
        parts.fill(self, parts.column(bar, self.notice, split, margin=parts.MARGIN))

    def _toggle(self, place: int) -> None:
        assert self.costs is not None
        self._closed ^= {self.costs.problem.activities[place].name}
        self._show_sheet()

    def refresh(self) -> str:
        checked, plan, costs = self.document.shown, self.document.project, self.costs
        if checked is None:
            self.costs = None
        elif costs is None or costs.checked is not checked or _money_of(costs.plan) != _money_of(plan):
            self.costs = CostSheet(plan, checked)
        if self.costs is not costs:
            self.curve.show_costs(self.costs)
            self._show_sheet()
        self.headline.setText("" if self.costs is None else _headline(self.costs))
        return "" if self.costs is None else _status_text(self.costs)

    def _show_sheet(self) -> None:
        if (costs := self.costs) is None:
            self.view.show_content(None, "")
            return
        largest = money_text(-max(float(abs(column).max()) for column in costs.columns.values()), costs.plan.currency)
        self.view.show_content(_Content(costs, self._closed), largest)

    def workbook(self) -> Callable[[Report], bytes]:
        from planner.formats.exports.workbook import costs_bytes

        assert self.costs is not None
        timeline, extent = self.costs.problem.timeline, self.costs.extent
        return partial(costs_bytes, self.costs, local_periods(timeline, extent, usual_scale(timeline, *extent)))


def _money_of(plan: Project) -> tuple[object, ...]:
    """What the page shows that a schedule does not depend on."""
    return plan.baseline, plan.budget, plan.currency
