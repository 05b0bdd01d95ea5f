"""Waits, load, dispatch lists, planned dates and delivery dates."""

import csv
import random

import openpyxl
import pytest

from planner import cli
from planner.engine.promising import Enquiry, quick_date
from planner.formats.project_file import save_project
from planner.formats.writing import write_file
from planner.model.control import Control
from planner.model.errors import BadValue
from planner.model.project import Order
from planner.model.shop.load import bottleneck, loads_of
from planner.model.shop.routes import routes_of
from planner.model.shop.waits import sentence, verdict, waits_of
from tests.shop.shops import clock, machine, order, planned, shop, step


@pytest.fixture(scope="module")
def busy():
    """A is sawn from 06:00 to 21:00. B has its material at 08:00, and the saw is down until 07:00 on Tuesday."""
    return planned(
        shop(
            resources=[machine("saw", downtime=[["2027-01-04T21:00", "2027-01-05T06:59"]]), machine("lathe1")],
            routings=[
                step("Shaft", 10, "saw", setup=20, per_piece=4, wait=30),
                step("Shaft", 20, "lathe1", per_piece=1),
            ],
            orders=[order("A", quantity=220), order("B", material="2027-01-04T08:00", due="2027-01-04")],
            pins=[{"activity": "A#10", "begin": "2027-01-04T06:00"}, {"activity": "A#20", "begin": "2027-01-04T21:30"}],
        )
    )


def test_why_says_that_an_order_is_late_and_where_it_waited_for_what(busy):
    checked = busy[1]
    route = routes_of(checked)["B"]
    assert verdict(checked, route).startswith("Order B is 9.33 hours late. It finishes on 5 Jan 2027 09:20")
    assert [sentence(checked, wait) for wait in waits_of(checked, route)] == [
        "Operation 10 waits 8 hours for its material.",
        "Operation 10 waits 8 hours while saw is closed.",
        "Operation 10 waits 2 hours while saw is down.",
        "Operation 10 waits 13 hours for saw, behind A.",
        "Operation 20 waits 30 minutes as its routing asks.",
        "Operation 20 waits 40 minutes for lathe1, behind A.",
    ]


def test_load_divides_each_shift_and_names_the_bottleneck(busy):
    saw, lathe = loads_of(busy[1], "shift")
    assert [(each.running, each.changeover, each.idle) for each in saw.periods] == [
        (460, 20, 0),
        (420, 0, 0),
        (40, 20, 360),
    ]
    assert bottleneck([saw, lathe]) is saw
    assert [each.running for each in loads_of(busy[1], "day")[1].periods] == [30, 200]
    assert [each.running for each in loads_of(busy[1], "week")[0].periods] == [920]


def report(plan, kind, tmp_path):
    save_project(plan, path := tmp_path / "a.plan.json")
    out = tmp_path / "a.csv"
    assert cli.main(["convert", str(path), str(out), "--report", kind]) == 0
    return list(csv.reader(out.read_text("utf-8-sig").splitlines()))[1:]


def test_dispatch_lists_go_by_machine_and_shift(busy, tmp_path):
    rows = report(busy[0], "dispatch", tmp_path)
    assert [(row[0], row[1][8:], row[2], row[-1]) for row in rows] == [
        ("saw", "04 06:00", "A", ""),
        ("saw", "04 14:00", "A", "Continued"),
        ("saw", "05 06:00", "B", ""),
        ("lathe1", "04 14:00", "A", ""),
        ("lathe1", "05 06:00", "A", "Continued"),
        ("lathe1", "05 06:00", "B", ""),
    ]
    assert rows[2][3:-1] == ["Shaft", "10", "10", "20", "2027-01-05 07:00", "2027-01-05 08:00", "2027-01-04"]


def test_planned_dates_go_by_key(busy, tmp_path):
    assert report(busy[0], "dates", tmp_path)[3] == ["B", "20", "lathe1", "2027-01-05 09:10", "2027-01-05 09:20"]


def test_a_delivery_date_moves_nothing_and_a_rush_order_names_what_it_makes_late():
    orders = [order("A", due="2027-01-04T09:00"), order("B", due="2027-01-08")]
    plan, checked = planned(shop(orders=orders))
    enquiry = Enquiry(plan, checked, Order("New", "shaft", 10), Control())
    calm, rush = enquiry.in_the_gaps(), enquiry.as_a_rush()
    assert clock(calm.checked).items() >= clock(checked).items() and not calm.made_late
    assert clock(calm.checked)["New#20"] == ("04T09:00", "04T11:00")
    assert clock(rush.checked)["New#20"] == ("04T07:00", "04T09:00")
    assert [route.order.name for route in rush.made_late] == ["A"]
    with pytest.raises(BadValue, match="no routing"):
        Enquiry(plan, checked, Order("New", "Widget"), Control())


def test_a_rush_order_waits_for_what_leads_up_to_a_pin():
    plan, checked = planned(shop(pins=[{"activity": "A#20", "begin": "2027-01-04T07:00"}]))
    assert (
        clock(Enquiry(plan, checked, Order("New", "Shaft", 10), Control()).as_a_rush().checked)["New#10"][0]
        == "04T07:00"
    )


def test_the_quick_date_is_the_one_that_the_whole_schedule_gives():
    chance, names = random.Random(1), [f"m{number}" for number in range(10)]
    steps = [
        step(product, number, name, setup=chance.randint(5, 40), per_piece=chance.randint(1, 9))
        for product in "PQRSTU"
        for number, name in enumerate(chance.sample(names, 3))
    ]
    orders = [order(str(number), chance.choice("PQRSTU"), chance.randint(5, 60)) for number in range(30)]
    plan, checked = planned(shop(resources=list(map(machine, names)), routings=steps, orders=orders))
    for new in (Order("New", product, 20) for product in "PQRSTU"):
        assert (
            quick_date(plan, checked, new, Control()).end
            == Enquiry(plan, checked, new, Control()).in_the_gaps().route.end
        )


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".xml", ".ics"])
def test_the_ordinary_exports_have_the_operations(suffix, busy, tmp_path):
    write_file(path := tmp_path / f"a{suffix}", *busy)
    rows = openpyxl.load_workbook(path)["Schedule"].values if suffix == ".xlsx" else [path.read_text("utf-8")]
    assert "B/20" in str(list(rows))
