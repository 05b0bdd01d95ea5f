"""The cumulative cost against the baseline and the budget, with the earned value at the status date."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QDate, QEvent, QLocale, Qt

from planner.model.edits.reading.money import money_text
from planner.model.time.timeline import DateTimeline, Timeline
from planner.model.timephased.earned_value import EARNED, CostSheet
from planner.model.timephased.periods import scales_for
from planner.model.timephased.runs import Floats
from planner.model.timephased.spending import Flow
from planner.ui import theme
from planner.ui.reports.page import local_periods

_MOST_TICKS = 12


class _MoneyAxis(pg.AxisItem):  # type: ignore[misc]
    currency = ""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [money_text(value, self.currency) for value in values]


def _ticks(timeline: Timeline, extent: tuple[int, int]) -> list[tuple[int, str]]:
    """At the starts of the finest periods of which there are few enough."""
    for scale in scales_for(timeline, *extent):
        if len((periods := local_periods(timeline, extent, scale)).starts) <= 2 * _MOST_TICKS:
            break
    pattern = "MMM yyyy" if periods.scale == "Month" else "d MMM"
    labels = (
        each if isinstance(each, str) else QLocale().toString(QDate(each.year, each.month, each.day), pattern)
        for each in periods.starts
    )
    return list(zip(periods.edges.tolist(), labels, strict=False))[:: 1 + len(periods.starts) // (_MOST_TICKS + 1)]


class CostCurve(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(axisItems={"left": _MoneyAxis("left")}, enableMenu=False)
        self.setAccessibleName("Cumulative cost")
        self.setMinimumHeight(8 * theme.row_height())
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self._legend = self.addLegend(offset=(12, 36))
        self._costs: CostSheet | None = None
        self.curves: dict[str, Floats] = {}
        """The times and then the amounts of what is drawn, by its name in the legend."""

    def show_costs(self, costs: CostSheet | None) -> None:
        self._costs, self.curves, colours = costs, {}, theme.colours()
        self.getPlotItem().clear()
        self.setBackground(colours.base)
        if costs is None:
            return
        (first, end), now, budget = costs.extent, costs.problem.now, costs.plan.budget
        end = max(end, now or end)
        self._set_up_axes(costs, (first, end))
        if costs.baseline is not None:
            self._draw("Baseline (planned value)", _running_total(costs, costs.baseline, end), colours.muted)
        spent = _running_total(costs, costs.spending.flow, end)
        if now is None:
            self._draw("Cost", spent, colours.accent)
        else:
            today = np.array([[now], [np.interp(now, *spent)]])
            self._draw("Actual cost", np.c_[spent[:, spent[0] < now], today], colours.accent)
            self._draw("Forecast", np.c_[today, spent[:, spent[0] > now]], colours.accent, Qt.PenStyle.DashLine)
            self._rule(now, 90, "Status date", colours.good, 0.08)
        if (earned := costs.total_of(EARNED)) is not None:
            self.curves[EARNED] = np.array([[now], [earned]], np.float64)
            self.plot(*self.curves[EARNED], pen=None, symbol="o", symbolBrush=colours.good, symbolPen=None, name=EARNED)
        if budget is not None:
            self._rule(budget, 0, f"Budget {money_text(budget, costs.plan.currency)}", colours.error, 0.5)
        amounts = np.concatenate([[0, 1, budget or 0], *(curve[1] for curve in self.curves.values())])
        widest = money_text(-10 * float(abs(amounts).max()), costs.plan.currency)
        self.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance(widest) + theme.SPACING)
        self.setRange(xRange=(first, end), padding=0.01)
        self.setRange(yRange=(amounts.min(), 1.1 * amounts.max()), padding=0)

    def _set_up_axes(self, costs: CostSheet, extent: tuple[int, int]) -> None:
        colours = theme.colours()
        self._legend.setLabelTextColor(colours.text)
        self.getAxis("left").currency = costs.plan.currency
        self.getAxis("left").setStyle(maxTickLevel=0)
        self.getAxis("left").setTickDensity(1.6)
        self.getAxis("bottom").setTicks([_ticks(costs.problem.timeline, extent)])
        for axis in map(self.getAxis, ("left", "bottom")):
            axis.setPen(colours.line)
            axis.setTextPen(colours.muted)
            axis.setGrid(255)
            axis.setZValue(-1000)  # Its grid goes under the curves.

    def _draw(self, name: str, curve: Floats, ink: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
        self.curves[name] = curve
        self.plot(*curve, pen=pg.mkPen(ink, width=2, style=style), name=name, antialias=True)

    def _rule(self, at: float, angle: int, label: str, ink: str, along: float) -> None:
        place = {"color": ink, "position": along, "anchors": [(0, 1), (0, 1)]}
        # The label is a pattern, in which a brace of the currency would be a field.
        text = label.replace("{", "{{").replace("}", "}}")
        self.addItem(pg.InfiniteLine(at, angle, pg.mkPen(ink, width=1), label=text, labelOpts=place))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.__dict__.get("_costs") is not None:
            self.show_costs(self._costs)


def _running_total(costs: CostSheet, flow: Flow, end: int) -> Floats:
    """In a plan of more than a few days it goes from midnight to midnight, as nights would only make it jagged."""
    timeline, first = costs.problem.timeline, costs.extent[0]
    times, totals = flow.curve(first)
    corners = np.unique(np.r_[times, end])
    if isinstance(timeline, DateTimeline) and timeline.below_a_day and (end - first) * timeline.slot_minutes > 7 * 1440:
        corners = local_periods(timeline, (first, end), scales_for(timeline, first, end)[0]).edges
    return np.array([corners, np.interp(corners, times, totals)])
