"""Operations follow from orders and routings."""

import pytest
from msgspec.structs import replace

from planner.engine.explain.conflicts import find_conflict
from planner.engine.explain.fixes import find_fixes
from planner.formats.project_file import project_bytes, read_project
from planner.formats.result_json import result_json
from planner.model import cases
from planner.model.case_records import Case
from planner.model.control import Control
from planner.model.edits.reading.records import changed
from planner.model.edits.references.deleting import delete
from planner.model.edits.references.renaming import rename
from planner.model.edits.time.retiming import retime
from planner.model.errors import PlanError
from planner.model.expansion import expand
from planner.model.project import Pin
from planner.model.schedules.saving import saved_outcome
from planner.model.shop.editing import delete_orders, rename_order, without_lost_operations
from tests.plans import solved
from tests.shop.shops import clock, machine, operations, order, planned, shop, step

SETTER = {"name": "setter", "usage": "parallel", "level_range": [0, 1]}


def best(plan):
    return clock(solved(plan, 10, workers=1).best)


def test_an_operation_takes_its_set_up_and_its_pieces_rounded_up_to_the_time_step():
    plan = shop(routings=[step("Shaft", 10, "saw", setup=20, per_piece=0.1)], orders=[order("A", quantity=30)])
    assert operations(plan) == {"A#10": {"saw": 23}}
    assert operations(retime(plan, replace(plan.timeline, step=15)).project) == {"A#10": {"saw": 2}}


def test_operations_follow_their_numbers_in_working_time():
    steps = [step("Shaft", 100, "lathe1", per_piece=60), step("Shaft", 20, "saw", per_piece=60)]
    assert best(shop(routings=steps)) == {"A#20": ("04T06:00", "04T16:00"), "A#100": ("04T16:00", "05T10:00")}


def test_the_result_names_order_operation_and_resources_and_the_name_can_be_pinned():
    plan = shop(pins=[{"activity": "A#20", "begin": "2027-01-05T08:00"}, {"activity": "A#20@lathe2"}])
    found = [each for each in result_json(solved(plan, workers=1))["activities"].values() if "order" in each]
    assert [(each["order"], each["operation"], each["resources"], each["begin"], each["size"]) for each in found] == [
        ("A", "10", ["saw"], "2027-01-04T06:00", 60),
        ("A", "20", ["lathe2"], "2027-01-05T08:00", 120),
    ]


def test_a_due_date_covers_its_day_and_the_urgent_order_goes_first():
    steps = [step("Shaft", 10, "saw", per_piece=96)]
    orders = [order("A", due="2027-01-04", priority=2), order("B", due="2027-01-04", priority=1)]
    outcome = solved(shop(routings=steps, orders=orders), workers=1)
    assert clock(outcome.best)["B#10"] == ("04T06:00", "04T22:00") and outcome.best.objectives[0] == 22 * 60
    assert best(shop(routings=steps, orders=orders, shop={"high_priority_first": True}))["A#10"][0] == "04T06:00"


def test_an_order_waits_for_its_release_its_material_and_another():
    orders = [order("A", release="2027-01-05"), order("B", after=["A"]), order("C", material="2027-01-06T10:00")]
    times = best(shop(orders=orders))
    assert [times[f"{name}#10"][0] for name in "ABC"] == ["05T06:00", "05T09:00", "06T10:00"]


@pytest.mark.parametrize(
    ("keys", "per_piece", "times"),
    [
        ({"wait": 90}, 9, ("04T08:30", "04T10:00")),
        ({"transfer_batch": 2}, 9, ("04T06:28", "04T07:58")),
        ({"transfer_batch": 2}, 1, ("04T06:52", "04T07:02")),
    ],
)
def test_a_wait_or_a_transfer_batch_comes_before_the_next_step(keys, per_piece, times):
    steps = [step("Shaft", 10, "saw", setup=20, per_piece=4, **keys), step("Shaft", 20, "lathe1", per_piece=per_piece)]
    assert best(shop(routings=steps))["A#20"] == times


@pytest.mark.parametrize(("key", "second"), [("setters", "04T06:30"), ("operators", "04T08:00")])
def test_people_are_held_for_the_set_up_or_throughout(key, second):
    steps = [step("Shaft", 10, "lathe1 lathe2", setup=30, per_piece=9, **{key: [["setter", 1]]})]
    plan = shop(
        resources=[machine("lathe1"), machine("lathe2"), SETTER], routings=steps, orders=[order("A"), order("B")]
    )
    assert sorted(begin for begin, _ in best(plan).values()) == ["04T06:00", second]


def test_a_set_up_is_not_begun_if_its_setter_would_leave_in_the_middle():
    plan = shop(
        resources=[machine("saw"), SETTER | {"calendar": "early"}],
        routings=[step("Shaft", 10, "saw", setup=30, per_piece=9, setters=[["setter", 1]])],
        orders=[order("A", release="2027-01-04T13:45")],
    )
    assert best(plan)["A#10"] == ("05T06:00", "05T08:00")


def test_changeovers_go_by_the_steps_group_or_else_the_product():
    table = [["'red'", "'Pin'", 45], ["'Pin'", "'red'", 15]]
    plan = shop(
        sets=[{"name": "Groups", "elements": ["red", "Pin"]}],
        resources=[machine("saw", group_set="Groups", group_transition=table)],
        routings=[step("Shaft", 10, "saw", per_piece=6, group="red"), step("Pin", 10, "saw", per_piece=6)],
        orders=[order("A"), order("B", "Pin")],
    )
    assert best(plan) == {"B#10": ("04T06:00", "04T07:00"), "A#10": ("04T07:15", "04T08:15")}


def test_an_oven_takes_orders_of_one_group_together_and_a_large_one_in_several_loads():
    oven = {"name": "oven", "usage": "parallel", "level_range": [0, 20], "sharing": "batch", "calendar": "shifts"}
    steps = [step(name, 10, "oven", per_lot=60, load=1, group=name) for name in ("Shaft", "Pin")]
    times = best(shop(resources=[oven], routings=steps, orders=[order("A"), order("B"), order("C", "Pin", 1)]))
    assert times["A#10"] == times["B#10"] != times["C#10"]
    assert operations(shop(resources=[oven], routings=steps, orders=[order("A", quantity=41)]))["A#10"] == {"oven": 180}


def test_each_machine_may_have_its_own_times_and_an_order_its_own_steps():
    steps = [step("Shaft", 10, "lathe1", per_piece=9), step("Shaft", 10, "lathe2", per_piece=5)]
    steps.append({"order": "B", "operation": "5", "machines": ["saw"], "per_lot": 7})
    assert operations(shop(routings=steps, orders=[order("A"), order("B")])) == {
        "A#10": {"lathe1": 90, "lathe2": 50},
        "B#5": {"saw": 7},
    }


@pytest.mark.parametrize(
    ("keys", "where", "text"),
    [
        ({"routings": [step("Shaft", 10, "sav")]}, "/routings/0/machines", "Did you mean 'saw'"),
        ({"orders": [order("A"), order("A")]}, "/orders/1/name", "a number of its own"),
        ({"orders": [order("A", quantity=-1)]}, "/orders/0/quantity", ""),
        ({"routings": [step("Shaft", "1#", "saw")]}, "/routings/0/operation", "such as 10"),
        ({"timeline": {"kind": "calendar", "unit": "day", "first": "2027-01-04"}}, "/timeline", "minutes or hours"),
    ],
)
def test_errors_have_their_place(keys, where, text):
    with pytest.raises(PlanError) as error:
        expand(shop(**keys))
    assert [(each.where, text in each.text) for each in error.value.findings] == [(where, True)]


def test_what_has_no_routing_or_no_operation_is_a_warning():
    problem = expand(shop(orders=[order("A", "Shaf")], pins=[{"activity": "A#10"}]))
    assert [each.where for each in problem.warnings] == ["/orders/0/product", "/pins/0/activity"]


def test_renaming_a_machine_or_an_order_keeps_pins_and_the_schedule():
    plan, checked = planned(
        shop(orders=[order("saw"), order("B", after=["saw"])], pins=[{"activity": "saw#20@lathe2"}])
    )
    plan = rename(rename(plan, "lathe2", "big"), "saw", "bandsaw")
    assert plan.pins == (Pin("saw#20@big"),) and plan.routings[1].machines == ("lathe1", "big")
    plan = read_project(project_bytes(rename_order(plan, "saw", "Z")))
    assert plan.orders[1].after == ("Z",)
    assert clock(saved_outcome(plan, expand(plan)).best)["Z#20"] == clock(checked)["saw#20"]


def test_deleting_takes_along_what_names_the_operations():
    plan = shop(orders=[order("A"), order("B", after=["A"])], pins=[{"activity": "A#20@lathe2", "begin": 900}])
    edited = delete_orders(plan, [0])
    assert (
        edited.effects == ("Also deleted: 1 pin.", "These no longer wait: B.") and not expand(edited.project).warnings
    )
    fewer = delete(plan, "resources", [2]).project
    assert fewer.routings[1].machines == ("lathe1",) and without_lost_operations(fewer).pins == (Pin("A#20", 900),)


def test_a_case_keeps_its_changes_to_orders_and_steps_and_follows_the_base():
    stored = replace(shop(orders=[order("A"), order("B")]), cases=(Case("More"),))
    own = changed(changed(stored, "orders", 1, quantity=20), "routings", 0, setup=0)
    stored = cases.with_plan(stored, "More", replace(own, pins=(Pin("B#10", 500),)))
    base = changed(delete_orders(stored, [0]).project, "routings", 0, per_piece=5)
    case = cases.plan_of(cases.with_plan(stored, None, base), "More")
    assert operations(case)["B#10"] == {"saw": 100} and len(case.orders) == 1 and case.pins == (Pin("B#10", 500),)


def test_a_clash_of_pins_is_explained_and_has_a_way_out():
    plan = shop(orders=[order("A", release="2027-01-05")], pins=[{"activity": "A#20", "begin": "2027-01-05T06:30"}])
    problem = solved(plan, workers=1).problem
    conflict = find_conflict(problem, Control(20))
    assert "A/20" in " ".join(each.text for each in conflict.statements)
    assert next(find_fixes(plan, problem, conflict, Control(20))).plan.pins == ()
