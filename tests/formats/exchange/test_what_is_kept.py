"""IDs, fields, work, splits, money and baselines, into a plan and back out as MS Project XML."""

import pytest
from msgspec.structs import replace

from planner.formats.reading import ReadOptions, open_file
from planner.formats.writing import write_file
from planner.model.schedules.costs import activity_cost
from tests.formats.exchange.samples import activity, after, as_imported, dates, mspdi, opened, said, tags, task, xer

TEXT, NUMBER, FLAG = 188743731, 188743767, 188743752


def assignment(uid, resource, *inner, **fields):
    return tags("Assignment", *inner, TaskUID=uid, ResourceUID=resource, **fields)


def worked(first, last):
    return tags("TimephasedData", Type=1, Start=f"2024-03-{first}T08:00", Finish=f"2024-03-{last}T17:00", Value="PT8H")


def value(field, text):
    return tags("ExtendedAttribute", FieldID=field, Value=text)


RISE = tags(
    "Rates",
    tags("Rate", RatesFrom="1984-01-01T00:00", RateTable=0, StandardRate=10, CostPerUse=500),
    tags("Rate", RatesFrom="2024-03-05T00:00", RateTable=0, StandardRate=20),
    tags("Rate", RatesFrom="1984-01-01T00:00", RateTable=1, StandardRate=999),
)
OFFICE = (
    mspdi(
        task(1, Name="Phase", FixedCost=10000),
        task(
            20,
            16,
            value(TEXT, "North &amp; east"),
            value(NUMBER, "2.5"),
            value(FLAG, 1),
            tags("Baseline", Number=0, Start="2024-03-11T08:00", Finish="2024-03-12T17:00", Cost=77700),
            ID=2,
            Name="Build",
            OutlineLevel=2,
            EffortDriven=1,
            FixedCost=5000,
        ),
        task(3, 24, Name="Split", OutlineLevel=2, Start="2024-03-04T08:00", Finish="2024-03-08T17:00"),
        task(4, Name="Order", ConstraintType=1, Recurring=1),
        task(5, 8, after(3), after(4), Name="Close"),
        resources=tags("Resource", RISE, UID=1, Name="Fitter", MaxUnits=2)
        + tags("Resource", UID=2, Name="Sand", Type=0, MaterialLabel="t", StandardRate=3)
        + tags("Resource", UID=3, Name="Travel", Type=0, IsCostResource=1)
        + tags("Resource", UID=4, Name="Manager", StandardRate=100),
    )
    .replace(
        "<Assignments>",
        "<Assignments>"
        + assignment(20, 1, Units=2, Work="PT32H")
        + assignment(20, 2, Units=7.5, Work="PT7H30M")
        + assignment(20, 3, Cost=12345)
        + assignment(1, 4, Units=0.25, Work="PT10H")
        + assignment(3, -65535, worked("04", "04"), worked("07", "08"), WorkContour=8),
    )
    .replace(
        "<Calendars>",
        tags(
            "ExtendedAttributes",
            *(
                tags("ExtendedAttribute", FieldID=field, Alias=title)
                for field, title in ((TEXT, "Area"), (NUMBER, "Risk"), (FLAG, "Signed"))
            ),
        )
        + "<Calendars>",
    )
)


def exported(folder, plan):
    write_file(folder / "out.xml", plan, as_imported(plan))
    return open_file(folder / "out.xml", ReadOptions(levelling=False)).project


@pytest.fixture(params=["imported", "exported and imported again"])
def office(request, tmp_path):
    plan = opened(tmp_path, "plan.xml", OFFICE, levelling=False).project
    return plan if request.param == "imported" else exported(tmp_path, plan)


def costs(plan):
    best = as_imported(plan)
    return {each.label: float(activity_cost(best.evaluation, at)) for at, each in enumerate(best.problem.activities)}


def test_ids_fields_and_the_baseline(office):
    assert [each.code for each in office.activities] == ["1", "20", "3", "4", "5"]
    fields = {"Area": "North & east", "Risk": 2.5, "Signed": "Yes", "Baseline cost": 777}
    assert dict(office.activities[1].fields) == fields
    assert office.baseline.activities["Build"] == ("2024-03-11", "2024-03-13")


def test_rates_by_date_and_every_other_kind_of_cost(office):
    fitters, sand = 16 * 10 + 16 * 20 + 2 * 5, 7.5 * 3
    assert costs(office) == {"Phase": 1100, "Build": 50 + fitters + sand + 123.45, "Split": 0, "Order": 0, "Close": 0}
    assert [(each.kind, each.unit) for each in office.resources[2:]] == [("stock", "t"), ("stock", "")]
    assert office.resources[1].level_change == (("Phase", 0.25),)


def test_effort_driven_work_takes_longer_with_fewer_people(office):
    fitter = replace(office.resources[0], level_change=(("Build", 1),))
    fewer = replace(office, resources=(fitter, *office.resources[1:]), schedule=None)
    assert dates(fewer)["Build"] == ("03-04", "03-08")


def test_a_split_keeps_its_pause_and_late_work_stays_late(office):
    assert as_imported(office).evaluation.worked(2) == [(1, 2), (4, 6)]
    assert office.activities[2].pieces == 2
    assert dates(replace(office, schedule=None))["Order"] == ("03-08", "03-09")
    assert dict(office.activities[3].fields) == {"Recurring": "Yes"}
    assert office.activities[3].as_late_as_possible and office.activities[3].window is None
    assert list(as_imported(office).schedule.pieces(2)) == [(1, 2), (4, 6)]


def test_cost_that_rates_do_not_explain_is_kept_and_reported(tmp_path):
    fitter = tags("Resource", UID=1, Name="Fitter", StandardRate=10)
    content = mspdi(task(1, Cost=8000), task(2, Cost=9500), resources=fitter, assignments=[(1, 1, 1), (2, 1, 1)])
    found = opened(tmp_path, "plan.xml", content, levelling=False)
    assert [each.cost for each in found.project.activities] == [0, 15]
    assert "in the fixed cost of: 'T2'." in said(found)


def test_someone_on_a_summary_and_on_its_members_can_still_be_levelled(tmp_path):
    tasks = task(1), task(2, OutlineLevel=2), task(3, OutlineLevel=2), task(4, 0, after(2), OutlineLevel=2)
    fitter = tags("Resource", UID=1, Name="Fitter")
    plan = opened(tmp_path, "plan.xml", mspdi(*tasks, resources=fitter, assignments=[(n, 1, 1) for n in (1, 2, 3)]))
    assert dates(plan.project)["T1"] == ("03-04", "03-06")
    assert [(each.text, each.limited) for each in plan.project.resources] == [
        ("", True),
        ("Fitter (on summaries)", False),
    ]


@pytest.mark.parametrize(("levelling", "start"), [(True, "03-04"), (False, "03-06")])
def test_the_other_tools_levelling_holds_until_planner_levels(tmp_path, levelling, start):
    content = mspdi(task(1, LevelingDelay=28800, Start="2024-03-06T08:00"), task(2))
    assert dates(opened(tmp_path, "plan.xml", content, levelling=levelling).project)["T1"][0] == start


def test_a_manual_task_stays_where_it_was_put(tmp_path):
    content = mspdi(task(1, 40), task(2, 8, after(1), Manual=1, Start="2024-03-06T08:00"))
    assert dates(opened(tmp_path, "plan.xml", content).project)["T2"][0] == "03-06"


def test_p6_codes_prices_and_expenses_reach_the_export(tmp_path):
    content = xer(
        TASK=[activity(1, 16, duration_type="DT_FixedQty")],
        ACTVTYPE=[{"actv_code_type_id": 1, "actv_code_type": "Trade"}],
        ACTVCODE=[{"actv_code_id": 9, "actv_code_type_id": 1, "short_name": "CIV", "actv_code_name": "Civil"}],
        TASKACTV=[{"task_id": 1, "actv_code_id": 9}],
        UDFTYPE=[{"udf_type_id": 3, "table_name": "TASK", "udf_type_label": "Trade"}],
        UDFVALUE=[{"udf_type_id": 3, "fk_id": 1, "udf_number": "4.000"}],
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Crew"}, {"rsrc_id": 2, "rsrc_name": "Steel", "rsrc_type": "RT_Mat"}],
        RSRCRATE=[{"rsrc_id": n, "cost_per_qty": 10 * n, "start_date": "2020-01-01 00:00"} for n in (1, 2)],
        TASKRSRC=[
            {"task_id": 1, "rsrc_id": 1, "remain_qty": 24, "remain_qty_per_hr": 3, "remain_cost": 240},
            {"task_id": 1, "rsrc_id": 2, "remain_qty": 5, "remain_cost": 100},
        ],
        PROJCOST=[{"task_id": 1, "act_cost": 1, "remain_cost": 6}],
    )
    plan = opened(tmp_path, "plan.xer", content, levelling=False).project
    for each in (plan, exported(tmp_path, plan)):
        one = each.activities[1]
        assert (one.code, one.fields) == ("A1", (("Trade", "CIV: Civil"), ("Trade (2)", 4)))
        assert (one.work, one.cost, costs(each)["T1"]) == (3, 7, 347)


def test_ganttproject_columns_rates_and_baseline(tmp_path):
    content = """<project name="Shed"><tasks>
      <taskproperties><taskproperty id="c0" name="Lot" type="custom" valuetype="int" defaultvalue="1"/></taskproperties>
      <task id="0" name="Dig" start="2024-03-04" duration="2"><customproperty taskproperty-id="c0" value="7"/></task>
      <task id="1" name="Pour" start="2024-03-04" duration="1" cost-calculated="false" cost-manual-value="90"/></tasks>
      <resources><resource id="0" name="Fitter"><rate name="standard" value="100"/></resource></resources>
      <allocations><allocation task-id="0" resource-id="0" load="50"/></allocations>
      <previous><previous-tasks><previous-task id="0" start="2024-03-08" duration="2"/></previous-tasks></previous>
    </project>"""
    plan = opened(tmp_path, "plan.gan", content, levelling=False).project
    assert [(each.code, each.fields) for each in plan.activities] == [("0", (("Lot", 7),)), ("1", (("Lot", 1),))]
    assert costs(plan) == {"Dig": 100, "Pour": 90}
    assert plan.baseline.activities == {"Dig": ("2024-03-08", "2024-03-12")}
