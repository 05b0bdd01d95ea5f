"""Previews a shop's tables, one at a time, beside the orders that they give."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMargins, QSignalBlocker
from PySide6.QtWidgets import QFileDialog, QWidget

from planner.formats.reading import SHOP, Opened, ReadOptions
from planner.formats.report import Report
from planner.formats.shops.importing import import_shop
from planner.formats.shops.layouts import ShopTable, shop_tables
from planner.formats.shops.reader import titled_sheets
from planner.formats.tables.columns import corrected
from planner.formats.tables.guesses import BadCell
from planner.model.errors import BadValue, PlanError
from planner.model.routings import Routings
from planner.model.schedules.comparison import counted
from planner.ui.editors.entry.dates import date_text, read_date
from planner.ui.editors.entry.line import Entry, Typing
from planner.ui.editors.forms import parts
from planner.ui.exchange.mapping_dialog import MappingDialog
from planner.ui.exchange.table_dialog import DATE_ORDERS, TABLES
from planner.ui.jobs import Jobs

_KINDS = {"matrix": "changeovers", "other": "left out"}


@dataclass
class _Choices:
    """What the user has said about one table. `columns` has the headers of each field."""

    columns: dict[str, list[str]] = field(default_factory=dict)
    header: str | None = None
    corrections: dict[tuple[int, int], str] = field(default_factory=dict)


def _try(
    paths: list[Path], options: ReadOptions, corrections: dict[str, tuple[tuple[int, int, str], ...]]
) -> tuple[list[ShopTable], Opened | PlanError]:
    report = Report()
    sheets = [
        (title, corrected(sheet, corrections.get(title, ()))) for title, sheet in titled_sheets(paths, options, report)
    ]
    tables = shop_tables(sheets, options)
    try:
        return tables, Opened(import_shop(tables, paths, options, report), SHOP, report.findings)
    except PlanError as error:
        return tables, error


class ShopDialog(MappingDialog):
    """`as_task_list` opens the first file as that instead."""

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        path: Path,
        imported: Callable[[Opened], None],
        as_task_list: Callable[[], None],
    ) -> None:
        super().__init__(parent, jobs, path)
        self.paths, self._imported = [path], imported
        self._tables: list[ShopTable] = []
        self._on_view: ShopTable | None = None
        self._chosen: dict[str, _Choices] = {}
        self._assumed: dict[str, str] = {}
        self._result: Opened | PlanError | None = None
        self.add_choice("date_order", "&Date order", DATE_ORDERS)
        self.start_date, self._start_typed = Entry(Typing(first_day=datetime.now)), False
        self.start_date.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 18))
        self.start_date.textChanged.connect(self._type_start)
        self.add_field(self.options_row, "S&tart on", self.start_date)
        row = self.add_row()
        row.insertWidget(
            0, parts.button("Add files…", "folder-open", self._add_files, "Further tables, such as routings")
        )
        row.insertWidget(1, other := parts.button("It is a task list", "list-bullets", self.reject))
        other.clicked.connect(as_task_list)
        self.body.setStretchFactor(self.results_row, 2)
        self.resize(self.size().grownBy(QMargins(0, 0, 220, 60)).boundedTo(self.screen().availableSize() * 0.92))
        self.refresh()

    def _type_start(self) -> None:
        self._start_typed = True
        self.refresh()

    def _add_files(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(self, "Add Tables", str(self.path.parent), TABLES)
        self.paths = list(dict.fromkeys([*self.paths, *map(Path, names)]))
        self.refresh()

    def _note_choices(self, own: ReadOptions) -> None:
        """The preview speaks of the table on view by position. Headers still hold tomorrow."""
        if self._on_view is None or own.sheet != self._on_view.title:
            return
        layout, chosen = self._on_view.layout, self._chosen.setdefault(self._on_view.title, _Choices())
        wanted: dict[str, list[int]] = {}
        for name, _, position in (choice.partition("=") for choice in own.columns):
            wanted.setdefault(name, []).extend([int(position[1:]) - 1] if position else [])
        for name, columns in wanted.items():
            if columns != layout.columns.get(name, []):
                titles = [layout.table.title(at) for at in layout.table.columns]
                called = [layout.table.title(at) for at in columns]
                chosen.columns[name] = [
                    t if titles.count(t) == 1 else f"#{at + 1}" for t, at in zip(called, columns, strict=True)
                ]
        assumed = dict(choice.split("=") for choice in own.assume)
        chosen.header = assumed.pop("header", chosen.header)
        chosen.corrections |= {(number, column): text for number, column, text in own.corrections}
        self._assumed |= assumed

    def refresh(self) -> None:
        own = self.options()
        self._note_choices(own)
        columns, assume = [], [f"{topic}={choice}" for topic, choice in self._assumed.items() if topic != "bad-cells"]
        for title, chosen in self._chosen.items():
            columns += [f"{title}:{name}={each}" for name, titles in chosen.columns.items() for each in titles or [""]]
            assume += [f"{title}:header={chosen.header}"] * bool(chosen.header)
        try:
            start = read_date(self.start_date.text()) if self._start_typed else None
        except BadValue as error:
            self.stop_trial()
            self.show_failure(PlanError.at("Start on", error.text))
            return
        options = replace(own, sheet=None, columns=tuple(columns), assume=tuple(assume), corrections=(), start=start)
        corrections = {
            title: tuple((*place, text) for place, text in chosen.corrections.items())
            for title, chosen in self._chosen.items()
        }
        self.start_trial(partial(_try, self.paths, options, corrections), self._show)

    def _show(self, trial: tuple[list[ShopTable], Opened | PlanError]) -> None:
        self._tables, self._result = tables, result = trial
        findings = result.report if isinstance(result, Opened) else result.findings
        box = self.choices["sheet"]
        self._on_view = table = next(
            (each for each in tables if each.title == box.currentData()), next(iter(tables), None)
        )
        if table is not None:
            box.clear()
            for each in tables:
                box.addItem(f"{each.title} ({_KINDS.get(each.kind, each.kind)})", each.title)
            box.setCurrentIndex(box.findData(table.title))
            self.show_field(box, True)
            self.show_field(self.choices["encoding"], any(each.layout.table.sheet.separator for each in tables))
            sheet = table.layout.table.sheet
            places = {row.where for row in sheet.rows} | {f"{table.title}, {row.where}" for row in sheet.rows}
            others = [f for f in findings if isinstance(f, BadCell) and f.where.rpartition(", column")[0] not in places]
            titled = replace(table.layout, table=replace(table.layout.table, sheet=replace(sheet, name=table.title)))
            findings = (*self.show_layout(titled, (f for f in findings if f not in others)), *others)
        if isinstance(result, PlanError):
            self.show_failure(result)
            return
        plan, routings = result.project, Routings(result.project.routings)
        if not self._start_typed and plan.timeline:
            with QSignalBlocker(self.start_date):
                self.start_date.setText(date_text(datetime.fromisoformat(str(plan.timeline.first))))
        counts = {
            "order": len(plan.orders),
            "operation": sum(len(routings.of(order)) - len(order.done) for order in plan.orders if not order.finished),
            "product": len(routings.by_product),
            "machine": sum(each.kind == "machine" for each in plan.resources),
        }
        self.show_success(", ".join(counted(count, noun) for noun, count in counts.items()), findings)

    def accept(self) -> None:
        if self.import_button.isEnabled() and isinstance(opened := self._result, Opened):
            super().accept()
            settled = ("--start", "--assume")  # The dialog had controls for these.
            notes = (f for f in opened.report if not any(flag in getattr(f, "advice", "") for flag in settled))
            self._imported(replace(opened, report=tuple(notes)))
