"""The Workload page: the hours of each resource by day, week or month, against what is available."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QDate, QLocale

from planner.formats.report import Report
from planner.model.edits.references.effects import some_of
from planner.model.timephased.periods import Periods, scales_for, usual_scale
from planner.model.timephased.runs import Floats
from planner.model.timephased.workload import Workload, extent_of
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.editors.forms import parts
from planner.ui.reports.amounts_view import Amount, AmountsView, SheetRow
from planner.ui.reports.page import ReportPage, local_periods

_PATTERNS = {"Day": "ddd d MMM", "Week": "d MMM", "Month": "MMM yyyy"}


def _hours(amount: float) -> str:
    return f"{amount:,.{1 if abs(amount) >= 1 else 2}f}".rstrip("0").rstrip(".") or "0"


def _titles(periods: Periods) -> list[str]:
    """Those of a plan that lasts over a year have the year."""
    locale, pattern, (first, *_), last = QLocale(), _PATTERNS.get(periods.scale, ""), periods.starts, periods.starts[-1]
    if isinstance(first, date) and isinstance(last, date) and (last - first).days > 360 and "y" not in pattern:
        pattern += " yy"
    return [
        locale.toString(QDate(each.year, each.month, each.day), pattern) if isinstance(each, date) else each
        for each in periods.starts
    ]


class _Content:
    """The first column is the total. The place of a resource is its position, and those of activities follow."""

    def __init__(self, workload: Workload, opened: set[str]) -> None:
        self._workload, self._problem = workload, workload.problem
        self.titles: Sequence[str] = ["Total", *_titles(workload.periods)]
        self.rows: list[SheetRow] = []
        self._work: list[Floats] = list(workload.work)
        for index in workload.resources:
            resource = self._problem.resources[index]
            is_open = resource.name in opened if workload.work[index].any() else None
            self.rows.append(SheetRow(resource.label, 0, index, is_open))
            for activity, work in zip(*workload.activities_of(index), strict=True) if is_open else ():
                each = self._problem.activities[activity]
                self.rows.append(SheetRow(each.label, 1, len(self._work), activity=each.name))
                self._work.append(work)

    def _figures(self, row: SheetRow, column: int) -> tuple[float, float, bool]:
        """The work, what is available, and whether that is an overload."""
        periods = slice(column - 1, column) if column else slice(None)
        work = float(self._work[row.place][periods].sum())
        if row.activity:
            return work, 0, False
        workload = self._workload
        available = float(workload.available[row.place, periods].sum())
        return work, available, bool(workload.overloaded[row.place, periods].any())

    def amount(self, row: SheetRow, column: int) -> Amount:
        work, available, overloaded = self._figures(row, column)
        if row.activity:
            return Amount(_hours(work) if work else "")
        if not (work or available):
            return Amount(fill="closed")
        text = f"{_hours(work)} of {_hours(available)}"
        if overloaded:
            return Amount(text, "error", "error_fill")
        return Amount(text, "text" if work else "muted")

    def tip(self, row: SheetRow | None, column: int) -> str:
        period = self.titles[column]
        if column and self._workload.periods.scale == "Week":
            period = f"The week from {period}"
        if row is None:
            return period
        (work, available, overloaded), unit = self._figures(row, column), self._workload.unit.name
        lines = [row.label, f"{period}: {_hours(work)} {unit} of work"]
        if row.activity:
            lines.append("Click to see it in the plan")
        elif work > available + 1e-4:
            lines.append(f"{_hours(work - available)} more than the {_hours(available)} available")
        else:
            lines.append(f"{_hours(available - work)} free of {_hours(available)} available")
            lines += ["At times, more is wanted at once than there is"] * bool(overloaded)
        return "\n".join(lines)


class WorkloadPage(ReportPage):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Workload")
        self.workload: Workload | None = None
        self._opened: set[str] = set()
        self._wanted_scale = ""
        self.scale, self.view = parts.Pick("By"), AmountsView("Workload sheet", "Resource", frozen=2)
        self.scale.activated.connect(lambda _: self.show_by(self.scale.currentText()))
        self.view.toggled.connect(self._toggle)
        self.view.chosen.connect(self.activity_chosen)
        document.loaded.connect(self._forget)
        self.notice.setWordWrap(False)
        bar = parts.row(theme.label("By", "muted"), self.scale, self.notice, parts.STRETCH, self.export)
        parts.fill(self, parts.column(bar, self.view, margin=parts.MARGIN))

    def _forget(self) -> None:
        self._opened, self._wanted_scale = set(), ""

    def show_by(self, scale: str) -> None:
        self._wanted_scale = scale
        self.live.request()

    def _toggle(self, index: int) -> None:
        assert self.workload is not None
        self._opened ^= {self.workload.problem.resources[index].name}
        self._show()

    def refresh(self) -> str:
        if (checked := self.document.shown) is None:
            self.workload = None
            self.view.show_content(None, "")
            return ""
        timeline, extent = checked.problem.timeline, extent_of(checked)
        scales = scales_for(timeline, *extent)
        scale = self._wanted_scale if self._wanted_scale in scales else usual_scale(timeline, *extent)
        parts.offer(self.scale, scales, scale)
        workload = self.workload
        if workload is None or workload.checked is not checked or workload.periods.scale != scale:
            workload = self.workload = Workload(self.document.project, checked, local_periods(timeline, extent, scale))
            self._show()
        text = f"{workload.unit.name.title()} of work, of those available."
        overloaded = [checked.problem.resources[at].label for at in workload.resources if workload.overloaded[at].any()]
        return f"{text} Overloaded: {some_of(overloaded)}." if overloaded else f"{text} Nobody is overloaded."

    def _show(self) -> None:
        assert self.workload is not None
        content = _Content(self.workload, self._opened)
        most = _hours(self.workload.available.sum(axis=1).max(initial=0).round())
        self.view.show_content(content, max(f"{most}.5 of {most}", *content.titles[:40], key=len))

    def workbook(self) -> Callable[[Report], bytes]:
        from planner.formats.exports.workbook import workload_bytes

        assert self.workload is not None
        return partial(workload_bytes, self.workload)
