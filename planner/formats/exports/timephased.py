"""The workload and cost sheets as tables, each under its header."""

from datetime import date

import numpy as np

from planner.formats.characters import one_line
from planner.formats.exports.listings import Listing
from planner.formats.exports.timetable import Cell
from planner.model.timephased.earned_value import CostSheet
from planner.model.timephased.periods import Periods
from planner.model.timephased.runs import Floats
from planner.model.timephased.workload import Workload


def _cells(amounts: Floats) -> list[Cell]:
    return [amount or None for amount in amounts.round(2).tolist()]


def workload_listing(workload: Workload, with_activities: bool) -> tuple[Listing, list[int], set[tuple[int, int]]]:
    """Also gives the depth of each row under the header, and the row and column of each overload."""
    problem = workload.problem
    rows: Listing = [["Resource", workload.unit.name.title(), "Total", *workload.periods.starts]]
    depths, overloads = list[int](), set[tuple[int, int]]()
    for index in workload.resources:
        label = one_line(problem.resources[index].label)
        overloads |= {(len(depths), 3 + int(period)) for period in np.flatnonzero(workload.overloaded[index])}
        lines = [("Work", workload.work[index], 0), ("Available", workload.available[index], 0)]
        if with_activities:
            activities, work = workload.activities_of(index)
            lines += [(problem.activities[each].label, row, 1) for each, row in zip(activities, work, strict=True)]
        for title, amounts, depth in lines:
            rows.append([label, one_line(title), round(float(amounts.sum()), 2), *_cells(amounts)])
            depths.append(depth)
    return rows, depths, overloads


def _in_money(costs: CostSheet, title: str) -> str:
    return f"{title} ({costs.plan.currency})" if costs.plan.currency and title != costs.work_title else title


def cost_listing(costs: CostSheet) -> Listing:
    """A summary has the totals of all under it, as in the window."""
    rows: Listing = [["Outline level", "Name", *(_in_money(costs, title) for title in costs.columns)]]
    amounts = np.array(list(costs.columns.values())).T
    for line in costs.lines:
        rows.append([line.depth + 1 if line.name else None, one_line(line.label), *_cells(amounts[line.place])])
    return rows


def cost_curve_listing(costs: CostSheet, periods: Periods) -> Listing:
    """What is spent in each period and up to its end, beside the baseline and the budget."""
    columns: dict[str, Floats] = {}
    for title, flow in (("Cost", costs.spending.flow), ("Baseline cost", costs.baseline)):
        if flow is not None:
            columns[title] = flow.by_period(periods.edges)
            columns[f"Cumulative {title.lower()}"] = columns[title].cumsum()
    if costs.plan.budget is not None:
        columns["Budget left"] = costs.plan.budget - columns["Cumulative cost"]
    opening = f"{periods.scale} from" if isinstance(periods.starts[0], date) else "From"
    rows: Listing = [[opening, *(_in_money(costs, title) for title in columns)]]
    amounts = np.array(list(columns.values())).T.round(2).tolist()
    return rows + [[start, *row] for start, row in zip(periods.starts, amounts, strict=True)]
