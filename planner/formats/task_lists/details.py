"""Reads what a task list says beside its logic: progress, costs, and the user's own columns."""

import re
from unicodedata import category

from planner.formats.programmes.records import Task
from planner.formats.tables import words
from planner.formats.tables.cells import Exact
from planner.formats.tables.columns import OMIT
from planner.formats.tables.numbers import Numbers
from planner.formats.task_lists.fields import is_done
from planner.formats.task_lists.rows import TaskRows
from planner.formats.task_lists.vocabulary import DAY_RATES
from planner.model.control import watched
from planner.model.edits.activities.labels import typed_value
from planner.model.errors import BadValue


def read_progress(rows: TaskRows, tasks: list[Task], numbers: Numbers) -> None:
    bare = []
    for row, task in enumerate(watched(tasks, "Reading progress")):
        cell = rows.cell(row, "percent")
        if cell and not (cell[0].isalpha() and is_done(cell)):
            with rows.reading(row, "percent", essential=False) as where:
                task.percent = max(0, numbers.read(cell.removesuffix("%") if "%" in cell else cell, where))
                bare += [] if "%" in cell else [task]
        elif cell or is_done(rows.cell(row, "status")):
            task.percent = 100
    if (
        0 < max((task.percent for task in bare), default=0) <= 1
        and rows.guesses.settle("percent", "shares") == "shares"
    ):
        for task in bare:
            task.percent = round(task.percent * 100, 6)


def read_money(rows: TaskRows, tasks: list[Task], leaves: list[int], numbers: Numbers) -> str:
    """Sets rates and costs, and gives the sign of the currency if they all have the same."""
    layout = rows.layout
    rates = {row: rate for row in leaves if (rate := _money(rows, row, "rate", numbers))}
    hours = 8 if any(words.has_word(layout.header("rate"), word) for word in DAY_RATES) else 1
    if rates:
        hours = 8 if rows.guesses.settle("rates", "day" if hours > 1 else "hour") == "day" else 1
    # A rate beside one name is that person's, whatever stands beside a team.
    for row in sorted(rates, key=lambda row: len(tasks[row].demands)):
        for crew in tasks[row].demands:
            crew.rate = crew.rate or rates[row] / hours
        if not tasks[row].demands or any(crew.rate != rates[row] / hours for crew in tasks[row].demands):
            rows.report.about("A resource has one rate, so a row's own is only kept as a field, in", tasks[row].label)
            tasks[row].add_field(layout.header("rate"), typed_value(str(rows.cell(row, "rate"))))
    for row in watched(leaves, "Reading costs"):
        if cost := _money(rows, row, "cost", numbers):
            if any(crew.rate for crew in tasks[row].demands) and not words.has_word(layout.header("cost"), "fixed"):
                tasks[row].total_cost = cost
            else:
                tasks[row].typed["cost"] = f"{cost:.4f}"
    signs = {
        sign for name in ("rate", "cost") for cell in layout.cells(name) for sign in cell if category(sign) == "Sc"
    }
    return signs.pop() if len(signs) == 1 else ""


def _money(rows: TaskRows, row: int, field: str, numbers: Numbers) -> float:
    if not (cell := rows.cell(row, field)):
        return 0
    with rows.reading(row, field, essential=False) as where:
        amount = re.fullmatch(r"[^\d(−-]{0,4}(-?\d[\d.,'’ ]*?)\s*(?:[A-Z]{3}|kr|zł|руб|元|円|원|[^\w]*)\.?", cell)
        if amount is None:
            raise BadValue(f"'{cell}' is not an amount of money.")
        text = amount[1]
        if not isinstance(cell, Exact) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
            text = re.sub("[.,]", "", text)  # Money has no third decimal.
        return numbers.read(text, where, isinstance(cell, Exact))
    return 0


def keep_other_cells(rows: TaskRows, tasks: list[Task], summaries: set[Task]) -> None:
    """Whatever did not go into the plan becomes one of the user's own fields."""
    layout, table = rows.layout, rows.layout.table
    kept = [*layout.unused(), *layout.columns.get("status", ())]
    stray = [
        at for at in kept if table.header_row and not table.headers[at] and 2 * len(layout.content(at)) < len(rows)
    ]
    for column in (*stray, *layout.columns.get(OMIT, ())):
        rows.report.about("Columns that are left out", table.title(column))
    kept = sorted(set(kept) - set(stray))
    for column in kept:
        if column != layout.column("status"):
            rows.report.about("Columns that are kept as fields of your own", table.title(column))
    unread: dict[int, list[int]] = {}
    for number, column in rows.guesses.bad_cells:
        unread.setdefault(number, []).append(column)
    for row, task in zip(watched(layout.rows, "Reading tasks"), tasks, strict=True):
        spare = layout.columns.get("work", []) * ("work" not in task.typed and not task.effort_driven)
        if task in summaries:
            spare = layout.columns.get("resources", []) * (not task.demands)
        for column in dict.fromkeys((*kept, *spare, *unread.get(row.number, ()))):
            if (cell := row[column]) and not (len(cell) == 1 and words.is_blank(cell)):
                title = table.title(column)
                task.fields[title] = f"{task.fields[title]}, {cell}" if title in task.fields else typed_value(str(cell))
