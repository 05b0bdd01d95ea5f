"""`planner update`, for a shop and for a task list."""

import shutil

import pytest
from msgspec.structs import replace

from planner import cli
from planner.engine.repair import mend
from planner.formats.project_file import read_project, save_project
from planner.model import cases
from planner.model.case_records import Case
from planner.model.control import Control
from planner.model.edits.activities.cells import cell_text
from planner.model.edits.reading.records import appended, changed
from planner.model.edits.reading.sheet import UNSTYLED, Sheet
from planner.model.edits.references.renaming import rename
from planner.model.expansion import expand
from planner.model.project import Order, Pin, Progress
from planner.model.schedules.saving import saved_outcome
from tests.plans import solved
from tests.shop.shops import SAMPLES, clock, imported, operations, order, planned, shop


@pytest.fixture
def update(tmp_path, capsys):
    def run(plan, *arguments, status=0):
        save_project(plan, path := tmp_path / "plan.plan.json")
        capsys.readouterr()
        assert cli.main(["update", str(path), *map(str, arguments)]) == status
        return read_project(path.read_bytes()), capsys.readouterr().out

    return run


@pytest.fixture(scope="module")
def monday():
    return planned(imported(SAMPLES / "orders-day1.xlsx").project)[0]


@pytest.mark.parametrize("source", ["orders-day2.xlsx", "operations-day2.csv"])
def test_rows_go_by_key_and_what_was_done_by_hand_is_kept(source, monday, update):
    begin = monday.schedule.activities["SO-1020#40"][0]
    plan = replace(monday, pins=(Pin("SO-1020#40", begin), Pin("SO-1003#10")), cases=(Case("More"),))
    plan = changed(changed(plan, "orders", 3, due="2027-01-20", comment="Phoned"), "routings", 0, setup=5)
    plan = rename(
        changed(appended(plan, "orders", Order("Own", "Shaft")), "resources", 0, text="Big saw"), "saw", "big"
    )
    plan = cases.with_plan(plan, "More", changed(plan, "orders", 6, quantity=7))
    plan, printed = update(plan, SAMPLES / source)
    assert printed.splitlines()[:7] == [
        "Removed order SO-1003: 90 Shaft, due 2027-01-12",
        "Changed order SO-1004: quantity from 80 to 120",
        "Changed order SO-1005: due from 2027-01-14 to 2027-01-07",
        "Added order SO-1026: 90 Shaft, due 2027-01-07",
        "Added order SO-1027: 50 Bracket, due 2027-01-13",
        "Removed pin SO-1003#10: its operation is gone",
        "2 orders added, 2 orders changed, 1 order removed, 1 pin removed.",
    ]
    orders = {each.name: each for each in plan.orders}
    assert orders["SO-1004"] == Order("SO-1004", "Bushing", 120, due="2027-01-20", comment="Phoned") and "Own" in orders
    assert plan.pins == (Pin("SO-1020#40", begin),) and plan.schedule.activities["SO-1020#40"][0] == begin
    assert operations(plan)["SO-1026#10"] == {"Big saw": 5 + 90 * 8} and len(plan.resources) == 6
    assert {each.name: each.quantity for each in cases.plan_of(plan, "More").orders}.items() >= {
        ("SO-1007", 7),
        ("SO-1027", 50),
    }
    assert saved_outcome(plan, expand(plan)) is not None


def test_the_source_is_remembered_and_reading_it_again_changes_nothing(tmp_path, update):
    path = shutil.copy(SAMPLES / "operations-day1.csv", tmp_path / "erp.csv")
    plan = planned(imported(path).project)[0]
    assert update(plan) == (plan, "Nothing has changed.\n")
    shutil.copy(SAMPLES / "operations-day2.csv", path)
    assert update(plan, "--dry-run")[0] == plan and len(update(plan)[0].orders) == 26


def test_a_row_that_cannot_be_read_neither_removes_nor_clears(tmp_path, update):
    (path := tmp_path / "a.csv").write_text(
        "Order,Product,Qty,Due,Op,Machine,Min/pc\nA,Pin,1,2027-02-03,10,Saw,4\nB,Pin,1,,10,Saw,4\n"
    )
    plan = imported(path).project
    path.write_text("Order,Product,Qty,Due\nA,Pin,1,soon\nB,Pim,2,2027-02-03\nC,Pin,3,2027-02-03\n")
    assert update(plan)[0].orders == (*plan.orders, Order("C", "Pin", 3, due="2027-02-03"))


def test_what_is_finished_leaves_and_what_is_under_way_stays_put(tmp_path, update):
    header = "Order,Product,Qty,Op,Machine,Min/pc,Status\n"
    rows = "A,Pin,10,10,Saw,6,{}\nB,Rod,{},10,L1/L2,60,{}\n"
    (path := tmp_path / "a.csv").write_text(header + rows.format("Open", 10, "Open"))
    plan = planned(replace(imported(path).project, pins=(Pin("B#10@l2"),)))[0]
    path.write_text(header + rows.format("Finished", 12, "In progress"))
    plan, printed = update(replace(plan, pins=()), "--now", "2027-01-04T09:00")
    assert "Finished order A: 10 Pin" in printed and plan.progress == (Progress("B#10@l2", "2027-01-04T06:00"),)
    assert clock(saved_outcome(plan, expand(plan)).best) == {"B#10": ("04T06:00", "04T18:00")}


def test_yesterday_may_be_taken_as_planned(monday, update):
    plan, _ = update(monday, SAMPLES / "orders-day1.xlsx", "--now", "2027-01-05", "--as-planned")
    assert plan.schedule.activities == monday.schedule.activities and plan.status_date == "2027-01-04T23:59"
    assert plan.progress and all(row.begin < "2027-01-05" for row in plan.progress)


def test_the_frozen_period_stays_put_when_mending_and_optimising():
    plan, checked = planned(shop(orders=[order(name) for name in "ABCD"], shop={"frozen_hours": 2.5}))
    before = clock(checked)
    first, second, third, last = sorted("ABCD", key=lambda name: before[f"{name}#10"])
    longer = changed(plan, "orders", "ABCD".index(first), quantity=20)
    after = clock(mend(longer, expand(longer), Control(20)).best)
    assert [after[f"{name}#10"] for name in (second, third)] == [before[f"{name}#10"] for name in (second, third)]
    hurried = changed(plan, "orders", "ABCD".index(last), due="2027-01-04T09:00")
    assert clock(solved(hurried, 5, workers=1).best)[f"{last}#10"][0] == "04T09:00"
    thawed = replace(hurried, shop=replace(plan.shop, frozen_hours=0))
    assert clock(solved(thawed, 5, workers=1).best)[f"{last}#10"][0] == "04T06:00"


def test_a_task_list_is_updated_by_its_ids(tmp_path, update):
    header = "ID,Task,Duration,Predecessors,Resources,Parent,Zone\n"
    (path := tmp_path / "tasks.csv").write_text(
        header + "P,Shell,,,,,\nA,Dig,2d,,Ann,P,East\nB,Pour,3d,A,Ann,P,\nC,Roof,4d,B,Bo,,\nD,Tidy,1d,C,,,\n"
    )
    target = tmp_path / "t.plan.json"
    assert cli.main(["convert", str(path), str(target), "--start", "2027-03-01"]) == 0
    plan = read_project(target.read_bytes())
    at = {each.code: position for position, each in enumerate(plan.activities)}
    pin = Pin(plan.activities[at["C"]].name, "2027-03-22")
    plan = replace(changed(plan, "activities", at["A"], size=5), pins=(pin,))
    assert update(plan) == (plan, "Nothing has changed.\n")
    path.write_text(
        header + "C,Roof and gutters,6d,N+1d,Bo,,\nP,Shell,,,,,\nA,Dig,2d,,Ann,P,West\n"
        "N,Walls,4h,B,Cy,P,\nB,Pour,3d,A,Ann,P,\n"
    )
    plan, printed = update(plan)
    assert printed.splitlines()[-1] == "1 task added, 2 tasks changed, 1 task removed."
    sheet = Sheet(plan, UNSTYLED)
    columns = ("code", "name", "duration", "predecessors", "resources", "field:Zone")
    assert [[cell_text(sheet, sheet.rows.all[index], each) for each in columns] for index in sheet.rows.order] == [
        ["P", "Shell", "", "", "", ""],
        ["A", "Dig", "5d", "", "Ann", "West"],
        ["N", "Walls", "4h", "4", "Cy", ""],
        ["B", "Pour", "3d", "2", "Ann", ""],
        ["C", "Roof and gutters", "6d", "3FS+1d", "Bo", ""],
    ]
    assert [(each.activity, each.begin[:10]) for each in plan.pins] == [(pin.activity, pin.begin)]


def test_a_plan_without_a_source_or_a_file_of_another_kind_is_refused_and_left_alone(monday, update, tmp_path):
    assert update(shop(), status=2)[0] == shop()
    (path := tmp_path / "tasks.csv").write_text("Task,Duration\nDig,2\n")
    assert update(monday, path, status=2)[0] == monday
