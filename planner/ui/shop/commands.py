"""The commands of a shop's morning. Their dialogs load when they are first needed."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QWidget

from planner.formats.writing import WriteOptions, write_file
from planner.model.project import Shop, is_shop
from planner.ui.commands import Command
from planner.ui.document import Document
from planner.ui.exchange.findings import on_failure
from planner.ui.file_dialogs import choose_target, folder_of, title_of

_REPORTS = {"dates": "Planned &Dates for the ERP…", "orders": "&Order List…", "load": "&Load of the Machines…"}


def shop_commands(parent: QWidget, document: Document, show_tab: Callable[[str], None]) -> list[Command]:
    """A project sees none of them, but for Update if it has a source."""

    def in_a_shop() -> bool:
        return is_shop(document.project)

    def scheduled() -> bool:
        return document.shown is not None and not document.outdated and bool(document.project.orders)

    def update() -> None:
        from planner.ui.exchange.update_dialog import start_update

        start_update(parent, document)

    def deliver() -> None:
        from planner.ui.shop.delivery_dialog import DeliveryDialog

        DeliveryDialog(parent, document).open()

    own = partial(Command, visible=in_a_shop)
    return [
        Command(
            "update",
            "&Update from Source…",
            update,
            "Ctrl+U",
            "arrows-clockwise",
            tip="Read the orders or the task list again",
            visible=lambda: in_a_shop() or document.stored.source is not None,
        ),
        own("deliver", "&When Can We Deliver?", deliver, "Ctrl+Shift+J", "truck", scheduled),
        own("freeze", "&Frozen Period…", partial(_ask_for_frozen_period, parent, document), "", "snowflake"),
        own("page_shop", "&Orders", partial(show_tab, "orders"), "Ctrl+Shift+O", "factory"),
        own("shop_routings", "&Routings", partial(show_tab, "routings")),
        own("shop_load", "&Load", partial(show_tab, "load")),
        own("shop_dispatch", "&Dispatch Lists", partial(show_tab, "dispatch"), icon="printer"),
        *(
            own(f"export_{report}", text, partial(_export, parent, document, report), enabled=scheduled)
            for report, text in _REPORTS.items()
        ),
    ]


def _ask_for_frozen_period(parent: QWidget, document: Document) -> None:
    def set_hours(hours: float) -> None:
        plan = document.project
        shop = replace(plan.shop or Shop(), frozen_hours=int(hours) if hours.is_integer() else hours)
        document.apply("Change the frozen period", replace(plan, shop=shop))

    dialog = QInputDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle("Frozen Period")
    dialog.setLabelText("Operations stay put if they start within so many\nworking &hours of the status date:")
    dialog.setDoubleRange(0, 10_000)
    dialog.setDoubleDecimals(1)
    dialog.setDoubleValue((document.project.shop or Shop()).frozen_hours)
    dialog.doubleValueSelected.connect(set_hours)
    dialog.open()


def _export(parent: QWidget, document: Document, report: str) -> None:
    plan, best = document.project, document.shown

    def write(path: Path) -> None:
        document.jobs.start(
            lambda *_: write_file(path, plan, best, WriteOptions(report=report)),
            lambda _: document.told.emit(f"Exported to {path}."),
            failed=on_failure(parent, document, f"{path.name} was not written"),
        )

    kinds = {".csv": "CSV table", ".xlsx": "Excel workbook"}
    choose_target(parent, "Export", folder_of(document), f"{title_of(document)} {report}", kinds, write)
