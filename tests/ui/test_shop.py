"""A production planner's mornings, through the window."""

import csv
import re
import shutil

import openpyxl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QInputDialog

from planner.model.shop.routes import routes_of
from planner.ui.chart import order_marks
from planner.ui.editors.plan_dialogs import NewPlanDialog
from planner.ui.exchange.shop_dialog import ShopDialog
from planner.ui.exchange.task_list_dialog import TaskListDialog
from planner.ui.exchange.update_dialog import UpdateDialog
from planner.ui.shop.delivery_dialog import DeliveryDialog
from planner.ui.whatif.period_dialog import PeriodDialog
from tests.plans import dated, example
from tests.shop.shops import SAMPLES, clock, operations
from tests.ui.driving import LEFT, choose_file, modal, on_bar, run, sentences, settle, show
from tests.ui.editors.acting import add_rows, cell, cells, click, click_cell, fill_in, put
from tests.ui.editors.plans import british_dates  # noqa: F401


def dialog_of(qtbot, window, kind):
    settle(qtbot, window)
    dialog = modal(kind)
    qtbot.waitUntil(dialog.isActiveWindow)
    return dialog


def agree(qtbot, window, button):
    settle(qtbot, window)
    assert button.isEnabled()
    button.click()
    settle(qtbot, window)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def test_two_mornings_with_a_pin_a_breakdown_a_promised_date_and_printed_lists(qtbot, window, tmp_path, monkeypatch):
    document, source = window.document, shutil.copy(SAMPLES / "orders-day1.xlsx", tmp_path / "orders.xlsx")
    window.files.open(source)
    dialog = dialog_of(qtbot, window, ShopDialog)
    dialog.start_date.setText("2027-01-04")
    settle(qtbot, window)
    assert dialog.summary.text() == "25 orders, 91 operations, 5 products, 6 machines"
    agree(qtbot, window, dialog.import_button)

    chart = window.workbench.plan_view.chart
    assert chart.by_resource and 6 * chart.frame.row_height > 0.9 * chart.gantt.height()
    QTest.mouseClick(chart.gantt.viewport(), LEFT, pos=on_bar(chart, "SO-1020#40"))
    assert order_marks.selected_orders(chart.scene, chart.marks) == {"SO-1020"}
    run(qtbot, window, "pin")
    pinned = clock(document.shown)["SO-1020#40"]
    run(qtbot, window, "freeze")
    modal(QInputDialog).setDoubleValue(24)
    modal(QInputDialog).accept()
    settle(qtbot, window)
    monday, before = clock(document.shown), document.stored

    shutil.copy(SAMPLES / "orders-day2.xlsx", source)
    run(qtbot, window, "update")
    dialog = dialog_of(qtbot, window, UpdateDialog)
    dialog.now.setText("2027-01-05")
    dialog.as_planned.setChecked(True)
    settle(qtbot, window)
    assert [[dialog.preview.item(row, at).text() for at in (0, 1)] for row in range(5)] == [
        ["New", "Order SO-1026"],
        ["New", "Order SO-1027"],
        ["Changed", "Order SO-1004"],
        ["Changed", "Order SO-1005"],
        ["Gone", "Order SO-1003"],
    ]
    agree(qtbot, window, dialog.import_button)
    tuesday = clock(document.shown)
    assert tuesday["SO-1020#40"] == pinned and "SO-1027#10" in tuesday and "SO-1003#10" not in tuesday
    frozen = [name for name, times in monday.items() if times[0] < "06T14" and name[:7] not in ("SO-1003", "SO-1004")]
    assert [tuesday[name] for name in frozen] == [monday[name] for name in frozen]
    run(qtbot, window, "undo")
    assert document.stored is before
    run(qtbot, window, "redo")

    document.select([], "grinder")
    run(qtbot, window, "downtime")
    dialog = dialog_of(qtbot, window, PeriodDialog)
    dialog.first.setText("2027-01-06")
    dialog.last.setText("2027-01-06")
    dialog.accept()
    settle(qtbot, window)
    grinding = [each for route in routes_of(document.shown).values() for each in route.operations if each.machine == 5]
    wednesday = document.shown.problem.timeline.read_range("2027-01-06")
    assert not document.outdated and clock(document.shown)["SO-1020#40"] == pinned
    assert not any(wednesday[0] <= each.begin <= wednesday[1] for each in grinding)

    run(qtbot, window, "deliver")
    dialog, unmoved = dialog_of(qtbot, window, DeliveryDialog), clock(document.shown)
    dialog.product.setText("flange")
    dialog.quantity.setText("60")
    dialog.accept()
    settle(qtbot, window)
    assert (
        dialog.rush.promise.route.end < dialog.calm.promise.route.end and "late" in dialog.rush.effects.text().lower()
    )
    promised = dialog.calm.date.text()
    agree(qtbot, window, dialog.calm.take)
    assert clock(document.shown).items() > unmoved.items()

    run(qtbot, window, "page_shop")
    page = window.show_page("shop")
    orders = page.orders.listing
    assert [cell(orders, 26, title) for title in ("Order", "Planned finish", "Late by")] == ["Enquiry 1", promised, ""]
    page.orders.only_late.setChecked(True)
    click_cell(orders, 0, "Order")
    assert all(cells(orders, "Late by")) and " late." in page.orders.verdict.text()
    assert "for Saw, behind SO-" in page.orders.waits.text()
    run(qtbot, window, "shop_load")
    assert page.load.verdict.text().startswith("The bottleneck is Saw")

    run(qtbot, window, "shop_dispatch")
    choose_file(monkeypatch, tmp_path / "lists.pdf")
    click(page, "Save as PDF…")
    pages = re.findall(rb"/Type /Page\b", (tmp_path / "lists.pdf").read_bytes())
    first = page.dispatch.lists[0].jobs[0].operation.order
    text = page.dispatch.view.toPlainText()
    assert len(pages) >= len({each.machine for each in page.dispatch.lists}) > 1
    assert all(word in text for word in ("Saw", "Tuesday", first.name, first.product))
    choose_file(monkeypatch, tmp_path / "lists.xlsx")
    click(page, "Save for Excel…")
    assert openpyxl.load_workbook(tmp_path / "lists.xlsx")["Saw"]["C2"].value == first.name
    choose_file(monkeypatch, tmp_path / "dates.csv")
    run(qtbot, window, "export_dates")
    rows = list(csv.reader((tmp_path / "dates.csv").read_text("utf-8-sig").splitlines()))
    assert ["SO-1020", "40", "Lathe 2", *(f"2027-01-{each}".replace("T", " ") for each in pinned)] in rows


def test_a_new_shop_is_typed_in_and_a_project_shows_nothing_of_it(qtbot, window):
    def offered():
        pages, menus = window.workbench.pages, [each.text() for each in window.menuBar().actions() if each.isVisible()]
        return [pages.isTabVisible(1), "Sh&op" in menus, window.commands["update"].isVisible()]

    show(qtbot, window, dated())
    assert not any(offered())
    window.commands["new"].trigger()
    dialog = dialog_of(qtbot, window, NewPlanDialog)
    fill_in(dialog, "Plan for a", "Shop")
    dialog.start.setText("2027-01-04")
    agree(qtbot, window, dialog._agree)
    assert all(offered()) and window.document.project.objectives[0].minimize == "tardiness"
    page = window.show_page("shop")
    add_rows(
        page.routings.listing,
        ("Shaft", "10", "Saw", "20", "90s"),
        ("Shaft", "20", "L1 or L2", "0.5h", "9", "", "Setter"),
    )
    run(qtbot, window, "page_shop")
    add_rows(page.orders.listing, ("A", "Shaft", "10", "2027-01-04"))
    settle(qtbot, window)
    assert operations(window.document.project) == {"A#10": {"Saw": 35}, "A#20": {"L1": 120, "L2": 120}}
    put(page.orders.listing, 0, "Quantity", "100")
    settle(qtbot, window)
    assert cell(page.orders.listing, 0, "Late by") == "8.33 hours"
    put(page.orders.operations, 0, "Actual start", "2027-01-04 07:00")
    put(page.orders.listing, 0, "Order", "B")
    settle(qtbot, window)
    assert clock(window.document.shown)["B#10"] == ("04T07:00", "04T09:50")


def test_several_files_are_previewed_and_a_corrected_column_is_remembered(qtbot, window, tmp_path, monkeypatch):
    (orders := tmp_path / "orders 1.csv").write_text("Order,Product,Qty,Open,Due\nA,Pin,10,4,2099-01-05\n")
    (steps := tmp_path / "steps.csv").write_text("Product,Op,Machine,Min/pc\nPin,10,Saw,2\n")
    window.files.open(orders)
    dialog = dialog_of(qtbot, window, ShopDialog)
    assert not dialog.import_button.isEnabled()
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(steps)], ""))
    click(dialog, "Add files…")
    settle(qtbot, window)
    dialog.mapping[3].setCurrentText("Quantity")
    dialog.mapping[3].activated.emit(0)
    settle(qtbot, window)
    dialog.choices["sheet"].setCurrentIndex(1)
    dialog.choices["sheet"].activated.emit(1)
    settle(qtbot, window)
    assert [box.currentText() for box in dialog.mapping] == ["Product", "Operation number", "Machine", "Time per piece"]
    agree(qtbot, window, dialog.import_button)
    assert operations(window.document.project) == {"A#10": {"Saw": 8}}
    orders.unlink()
    (orders := tmp_path / "orders 2.csv").write_text("Open,Order,Product,Qty\n3,A,Pin,10\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(orders)], ""))
    run(qtbot, window, "update")
    agree(qtbot, window, dialog_of(qtbot, window, UpdateDialog).import_button)
    assert operations(window.document.project) == {"A#10": {"Saw": 6}}


def test_the_example_tells_why_and_its_labels_keep_what_tells_orders_apart(qtbot, window):
    chart = show(qtbot, window, example("machine-shop"))
    operation = chart.scene.problem.activities[chart.scene.named("WO-2108#10")].operation
    assert chart.scene.facts.orders.labels(operation) == ["WO-2108/10", "WO-2108", "2108", "08"]
    for colouring, count in (("order", 14), ("product", 4), ("lateness", 1)):
        run(qtbot, window, f"colour_by_{colouring}")
        swatches = (chart.scene.swatch(bar) for bar, _ in chart.scene.outline.rows)
        assert len({chart.frame.paint_of(swatch).name() for swatch in swatches}) == count
    window.document.select([operation.name])
    run(qtbot, window, "why")
    assert "Operation 10 waits 58 hours for its material." in sentences(window.workbench.why)
    for command in ("lengthen", "details", "by_activity", "print", "page_resources", "page_changeovers"):
        run(qtbot, window, command)
    assert window.document.undo_stack.count() == 0


def test_a_task_list_is_updated_in_the_window_too(qtbot, window, tmp_path):
    (path := tmp_path / "tasks.csv").write_text("ID,Task,Start,Duration\nA,Dig,2027-03-01,2d\nB,Pour,2027-03-03,3d\n")
    window.files.open(path)
    agree(qtbot, window, dialog_of(qtbot, window, TaskListDialog).import_button)
    path.write_text("ID,Task,Start,Duration\nB,Pour,2027-03-03,4d\nA,Dig,2027-03-01,2d\n")
    run(qtbot, window, "update")
    dialog = dialog_of(qtbot, window, UpdateDialog)
    assert dialog.preview.item(0, 2).text() == "duration from 3d to 4d"
    agree(qtbot, window, dialog.import_button)
    assert [each.size for each in window.document.project.activities] == [2, 4]
    assert window.document.undo_stack.count() == 1 and not window.document.outdated
