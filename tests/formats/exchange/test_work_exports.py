"""Exports of plans with pieces, work under way, appointments, setters, overloads and costs."""

import csv
import random
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest
from icalendar import Calendar
from msgspec.structs import replace

from planner.formats.project_file import project_from
from planner.formats.reading import open_file
from planner.formats.writing import WriteOptions, write_file
from tests.plans import crew, dated, machine, solved, times
from tests.work import sample
from tests.work.random_plans import tiny_plan

REVIEW = dated(
    activities=[
        {"name": "review", "size": 4, "calendar": "Week"},
        {"name": "meeting", "size": 1, "interrupts": True, "window": ["2027-03-02", "2027-03-02"]},
    ],
    resources=[crew("ann", 1, {"review": 1, "meeting": 1})],
)


@pytest.fixture
def export(tmp_path):
    def write(suffix, resource=None, project=sample.PLAN):
        best = (sample.saved(project) if project.schedule else solved(project)).best
        findings = write_file(path := tmp_path / f"out.{suffix}", project, best, WriteOptions(resource))
        return path, "\n".join(finding.text for finding in findings)

    return write


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def events(path):
    return {str(event["summary"]): event for event in Calendar.from_ical(path.read_bytes()).walk("VEVENT")}


def records(path, tag):
    found = ElementTree.parse(path).findall(f".//{{*}}{tag}")
    return [{child.tag.partition("}")[2]: child.text for child in each} for each in found]


def test_the_schedule_has_work_cost_and_pieces(export):
    by_name = {row["Name"]: row for row in rows(export("csv")[0])}
    assert [by_name["Write the report"][key] for key in ("Duration (hours)", "Work (hours)", "Cost", "Pieces")] == [
        "8",
        "8",
        "542",
        "2027-03-02 10:00 to 2027-03-02 12:00; 2027-03-02 14:00 to 2027-03-03 12:00",
    ]
    assert (by_name["survey"]["Duration (hours)"], by_name["fit"]["Pieces"]) == ("6", "")
    assert list(rows(export("csv", project=REVIEW)[0])[0])[-1] == "Notes"


def test_a_work_list_has_each_piece_and_appointment_in_its_turn(export):
    assert [(row["Name"], row["Duration (hours)"]) for row in rows(export("csv", "Ann")[0])][2:] == [
        ("survey (3 of 3)", "1"),
        ("meeting", "1"),
        ("Write the report (1 of 2)", "2"),
        ("visit", "2"),
        ("Write the report (2 of 2)", "6"),
    ]


def test_a_setter_has_the_changeovers(export):
    name = "Changeover on Press: press_red to press_blue"
    (row,) = rows(export("csv", "Setter")[0])
    assert (row["Name"], row["Start"], row["Finish"]) == (name, "2027-03-02 10:00", "2027-03-02 12:00")
    assert list(events(export("ics", "Setter")[0])) == [name]


def test_a_workbook_adds_up_to_the_cost_and_lists_overloads(export):
    book = openpyxl.load_workbook(export("xlsx")[0])
    header, *lines = book["Schedule"].values
    costs = [line[header.index("Cost")] or 0 for line in lines]
    assert sum(costs) + book["Changeover costs"]["B2"].value == 1347
    assert list(book["Overloads"].values)[1:] == [("Van", datetime(2027, 3, 2, 10), datetime(2027, 3, 2, 12))]


def test_each_piece_is_an_event_and_the_first_keeps_the_uid(export):
    split = events(export("ics")[0])
    second = split["Write the report (2 of 2)"]
    assert (second.start, second.end) == (datetime(2027, 3, 2, 14), datetime(2027, 3, 3, 12))
    assert len({event["uid"] for event in split.values()}) == 12
    whole = events(export("ics", project=replace(sample.PLAN, levelling=False, schedule=None, objectives=None))[0])
    assert whole["Write the report"]["uid"] == split["Write the report (1 of 2)"]["uid"]


@pytest.mark.parametrize("split", ["task", "option"])
def test_an_alternative_has_the_pieces_of_whichever_part_is_split(export, split):
    activities = [{"name": "task"}, {"name": "option", "optional": True}]
    activities[split == "option"] |= {"size": 3, "pieces": 2}
    project = dated(
        activities=[*activities, {"name": "call", "size": 1, "window": ["2027-03-02", "2027-03-02"]}],
        resources=[machine("ann", [split, "call"])],
        structures=[{"kind": "alternative", "parent": "task", "members": ["option"]}],
    )
    assert rows(export("csv", project=project)[0])[0]["Duration (days)"] == "3"
    assert list(events(export("ics", "ann", project)[0])) == ["task (1 of 2)", "call", "task (2 of 2)"]


def test_project_xml_keeps_the_dates_and_the_work(export):
    path, _ = export("xml")
    again = solved(replace(open_file(path).project, levelling=False)).best
    best = sample.saved().best

    def moments(checked):
        return [tuple(map(checked.problem.timeline.moment, pair)) for pair in times(checked).values()]

    assert moments(again) == moments(best)
    work = {(each["TaskUID"], each["ResourceUID"]): each["Work"] for each in records(path, "Assignment")}
    assert (work["1", "1"], work["2", "1"], work["5", "2"]) == ("PT6H0M0S", "PT8H0M0S", "PT8H0M0S")
    resources = {each["Name"]: each for each in records(path, "Resource")}
    assert (resources["Van"]["CanLevel"], resources["Fitters"]["MaxUnits"]) == ("0", "2")
    assert "CanLevel" not in resources["Ann"] and "AvailabilityPeriods" not in resources["Fitters"]


def test_project_xml_fixes_an_appointment_and_leaves_it_out_of_other_work(export):
    path, losses = export("xml", project=REVIEW)
    review, meeting = records(path, "Task")
    assert (review["Duration"], meeting["ConstraintType"]) == ("PT32H0M0S", "2")
    assert [each["Work"] for each in records(path, "Assignment")] == ["PT32H0M0S", "PT8H0M0S"]
    assert "deadline" not in losses
    assert open_file(path).project.activities[0].pieces == 2


@pytest.mark.parametrize(
    "loss",
    [
        "not the freedom to split otherwise, for: 'Write the report'.",
        "does not pause: 'meeting'.",
        "become fixed for: 'press_blue', 'bake_blue'.",
        "largest shift for: 'Fitters'.",
        "who do changeovers is not written for: 'Press'.",
        "Changeover costs are not written for: 'Press'.",
        "in batches is not written for: 'Oven'.",
    ],
)
def test_project_xml_lists_what_it_cannot_carry(export, loss):
    assert loss in export("xml")[1]


@pytest.mark.parametrize("seed", range(25))
def test_random_plans_are_exported_in_every_format(tmp_path, seed):
    raw = tiny_plan(random.Random(seed))
    project = project_from({key: value for key, value in raw.items() if key not in ("format", "version")})
    if (best := solved(project, workers=1).best) is None:
        return
    for suffix in ("csv", "xlsx", "xml"):
        write_file(tmp_path / f"out.{suffix}", project, best)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    paid = sum(float(row.get("Cost") or 0) for row in rows(tmp_path / "out.csv"))
    if "Changeover costs" in book:
        paid += sum(row[1] for row in list(book["Changeover costs"].values)[1:])
    assert paid == pytest.approx(float(best.evaluation.total("cost")))
