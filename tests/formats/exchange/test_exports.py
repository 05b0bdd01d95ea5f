import importlib.util
import json
import shutil
import subprocess
import sys
from datetime import datetime

import openpyxl
import pytest
from msgspec.structs import replace

from planner.formats.project_file import project_from
from planner.formats.reading import open_file
from planner.formats.writing import WriteOptions, write_file
from planner.model.case_records import Case
from planner.model.cases import with_plan
from planner.model.errors import PlanError
from planner.model.project import Activity, Calendar, Link, Project, Timeline
from planner.model.schedules.saving import to_saved
from tests.formats.exchange.samples import TASK_LIST, activity, dates, opened, relation, solved, xer

FORMULA = '=HYPERLINK("x") <b>&'
WEEK = {day: [["08:00", "12:00"], ["13:00", "17:00"]] for day in ("mon", "tue", "wed", "thu", "fri")}
PLAN = project_from(
    {
        "name": "Shed",
        "timeline": {"kind": "calendar", "unit": "day", "first": "2024-03-04"},
        "settings": {"calendar": "work"},
        "calendars": [{"name": "work", "week": WEEK, "closed": [["2024-03-12", "2024-03-12"]]}],
        "activities": [
            {"name": "build"},
            {"name": "base", "text": FORMULA, "size": 5, "calendar": "work", "comment": "One,\ntwo\x07"},
            {"name": "walls", "size": 2, "calendar": "work", "due": "2024-03-11"},
            {"name": "roof", "size": 1, "calendar": "work"},
            {"name": "done", "size": 0, "calendar": "work"},
        ],
        "resources": [
            {"name": "crew", "text": "Crew: A/B", "usage": "sequential", "activities": ["base", "walls", "roof"]}
        ],
        "links": [
            {"kind": "end_before_begin", "from": "base", "to": "walls"},
            {"kind": "begin_before_begin", "from": "walls", "to": "roof", "delay": 1, "calendar": "work"},
            {"kind": "end_at_begin", "from": "roof", "to": "done"},
        ],
        "structures": [{"kind": "span", "parent": "build", "members": ["base", "walls", "roof"]}],
    }
)


@pytest.fixture(scope="module")
def best():
    return solved(PLAN)


def day(number: int) -> datetime:
    return datetime(2024, 3, number)


def test_a_workbook_has_real_dates_and_keeps_names_as_text(tmp_path, best):
    write_file(tmp_path / "out.xlsx", PLAN, best)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["Schedule", "Levels", "Cases", "Crew A B"]
    rows = list(book["Schedule"].values)
    assert rows[2][:6] == (2, FORMULA, 2, day(4), day(8), 5), "five days from Monday finish on Friday"
    assert rows[3][3:] == (day(11), day(13), 2, "2", "Crew: A/B", None, day(11), 2, None)
    assert rows[5][3:5] == (day(15), day(15))
    assert book["Schedule"]["B3"].data_type == book["Crew A B"]["B2"].data_type == "s"
    assert [row[1:3] for row in book["Levels"].values][1:] == [(day(4), 1), (day(9), 0), (day(11), 1), (day(15), 0)]


def test_cases_are_compared(tmp_path, best):
    longer = replace(PLAN, activities=(PLAN.activities[0], replace(PLAN.activities[1], size=6), *PLAN.activities[2:]))
    longer = replace(longer, schedule=to_saved(solved(longer)), cases=(Case("Slow"), Case("Unsolved")))
    stored = with_plan(replace(PLAN, cases=longer.cases), "Slow", longer)
    (finding,) = write_file(tmp_path / "out.xlsx", stored, best)
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Cases"].values)
    assert rows[:3] == [
        ("Figure", "Base", "Slow", "Unsolved"),
        ("Finish", day(15), day(19), None),  # The closing milestone has the day after the last work.
        ("Duration (days)", 11, 15, None),
    ]
    assert "'Unsolved'" in finding.text


def test_csv_guards_formulas_and_reads_back(tmp_path, best):
    write_file(tmp_path / "out.csv", PLAN, best)
    assert "\"'=HYPERLINK" in (tmp_path / "out.csv").read_text()
    again = open_file(tmp_path / "out.csv").project
    assert again.activities[1].text == FORMULA
    assert again.baseline.activities["walls"] == ("2024-03-11", "2024-03-14")
    assert [(link.kind, link.delay) for link in again.links][1] == ("begin_before_begin", 1)


def test_a_work_list_for_one_resource(tmp_path, best):
    write_file(tmp_path / "out.csv", PLAN, best, WriteOptions("crew: a/b"))
    assert (tmp_path / "out.csv").read_text().splitlines()[-1] == "4,roof,2024-03-14,2024-03-14,1,1,,"
    with pytest.raises(PlanError, match="Did you mean 'crew'"):
        write_file(tmp_path / "out.csv", PLAN, best, WriteOptions("crow"))


def test_icalendar_days_end_on_the_day_after(tmp_path, best):
    write_file(tmp_path / "out.ics", PLAN, best, WriteOptions("crew"))
    text = (tmp_path / "out.ics").read_bytes().decode()
    assert text.count("BEGIN:VEVENT") == 3
    assert "DTSTART;VALUE=DATE:20240304\r\nDTEND;VALUE=DATE:20240309\r\n" in text
    assert "DESCRIPTION:One\\,\\ntwo\r\n" in text


def test_icalendar_times_cross_a_clock_change(tmp_path):
    timeline = Timeline("calendar", "hour", first="2024-03-31T00:00", zone="Europe/Amsterdam")
    plan = Project(timeline=timeline, activities=(Activity("bake", length=4),))
    write_file(tmp_path / "out.ics", plan, solved(plan))
    assert b"DTSTART:20240330T230000Z\r\nDTEND:20240331T030000Z" in (tmp_path / "out.ics").read_bytes()


def test_what_cannot_be_written_leaves_no_file(tmp_path):
    plan = Project(activities=(Activity("cut", length=2),))
    for name, schedule, cause in (
        ("a.ics", solved(plan), "needs dates"),
        ("a.csv", None, "Solve it"),
        ("a.doc", None, "cannot write"),
    ):
        with pytest.raises(PlanError, match=cause):
            write_file(tmp_path / name, plan, schedule)
    assert not list(tmp_path.iterdir())


def test_project_xml_holds_levelled_dates_and_lists_its_losses(tmp_path, best):
    findings = write_file(tmp_path / "out.xml", PLAN, best)
    again = open_file(tmp_path / "out.xml").project
    assert dates(replace(again, resources=())) == dates(PLAN)
    texts = "\n".join(map(str, findings))
    assert "'Start No Earlier Than': 'roof', 'done'." in texts
    assert "Exact links become 'no earlier than' links, to: 'done'" in texts


def test_project_xml_recounts_a_delay_on_the_calendar_of_the_successor(tmp_path):
    content = xer(TASK=[activity(1, 32, clndr_id=7), activity(2)], TASKPRED=[relation(1, 2, lag=32)])
    plan = opened(tmp_path, "plan.xer", content).project
    write_file(tmp_path / "out.xml", plan, solved(plan))
    again = open_file(tmp_path / "out.xml").project
    assert again.links[0].delay == 2, "Friday to Monday has two working days"
    assert dates(again) == dates(plan)


def test_project_xml_holds_by_a_date_what_a_loop_of_links_held(tmp_path):
    # The pour may wait a day at most after the mix, so it pulls the mix to day 5.
    plan = Project(
        timeline=Timeline("integers", first=0),
        activities=(Activity("mix", length=1), Activity("pour", length=1, window=(6, None))),
        links=(Link("end_before_begin", "mix", "pour"), Link("begin_before_end", "pour", "mix", -1)),
    )
    findings = write_file(tmp_path / "out.xml", plan, solved(plan))
    assert "links that close one are not written, to: 'mix'." in "\n".join(map(str, findings))
    again = open_file(tmp_path / "out.xml")
    assert dates(again.project) == {"mix": ("01-05", "01-06"), "pour": ("01-07", "01-08")}
    assert again.report == ()


def test_project_xml_keeps_a_lead_that_reaches_before_its_calendar_opens(tmp_path):
    plan = Project(
        timeline=Timeline("integers", first=0),
        calendars=(Calendar("late", closed=((0, 0),)),),
        activities=(Activity("fit", length=1, window=(3, None)), Activity("prime", length=5)),
        links=(Link("begin_before_begin", "fit", "prime", -2, "late"),),
    )
    write_file(tmp_path / "out.xml", plan, solved(plan))
    assert dates(open_file(tmp_path / "out.xml").project)["prime"] == ("01-01", "01-06")


def test_project_xml_holds_a_milestone_that_waits_for_its_calendar_to_open(tmp_path):
    plan = Project(
        timeline=Timeline("integers", first=0),
        calendars=(Calendar("late", closed=((0, 0),)),),
        activities=(Activity("go", size=0, calendar="late"), Activity("fit", length=1)),
        links=(Link("end_before_begin", "go", "fit", 3),),
    )
    write_file(tmp_path / "out.xml", plan, solved(plan))
    assert dates(open_file(tmp_path / "out.xml").project)["fit"] == ("01-05", "01-06")


def test_project_xml_of_a_plan_without_dates(tmp_path):
    plan = Project(activities=(Activity("cut", length=9),))
    (finding,) = write_file(tmp_path / "out.xml", plan, solved(plan))
    assert "each slot becomes a day" in finding.text
    assert dates(open_file(tmp_path / "out.xml").project) == {"cut": ("01-01", "01-10")}


_READ_WITH_MPXJ = """
import json, sys, jpype, mpxj
jpype.startJVM()
from org.mpxj.reader import UniversalProjectReader
def links(task):
    return [[str(r.getPredecessorTask().getName()), str(r.getType()), str(r.getLag())]
            for r in task.getPredecessors()]
def row(task):
    unit = task.getDuration().getUnits()
    worked = task.getEffectiveCalendar().getWork(task.getStart(), task.getFinish(), unit)
    return [str(task.getName()), int(task.getOutlineLevel()), str(task.getStart()), str(task.getFinish()),
            str(task.getDuration()), str(worked), links(task), len(task.getResourceAssignments())]
print(json.dumps([[row(t) for t in UniversalProjectReader().read(path).getTasks()] for path in sys.argv[1:]]))
"""


@pytest.mark.skipif(
    not (shutil.which("java") and importlib.util.find_spec("mpxj")), reason="needs Java and the mpxj package"
)
def test_an_independent_reader_sees_the_same_tasks_links_and_dates(tmp_path, best):
    hourly = opened(tmp_path, "list.csv", TASK_LIST).project
    write_file(tmp_path / "days.xml", PLAN, best)
    write_file(tmp_path / "hours.xml", hourly, solved(hourly))
    # In a process of its own, as a Java machine cannot be unloaded.
    command = [sys.executable, "-c", _READ_WITH_MPXJ, tmp_path / "days.xml", tmp_path / "hours.xml"]
    days, hours = json.loads(subprocess.run(command, capture_output=True, check=True).stdout.splitlines()[-1])
    assert days == [
        ["build", 1, "2024-03-04T08:00", "2024-03-14T17:00", "8.0d", "8.0d", [], 0],
        [FORMULA, 2, "2024-03-04T08:00", "2024-03-08T17:00", "5.0d", "5.0d", [], 1],
        ["walls", 2, "2024-03-11T08:00", "2024-03-13T17:00", "2.0d", "2.0d", [[FORMULA, "FS", "0.0d"]], 1],
        ["roof", 2, "2024-03-14T08:00", "2024-03-14T17:00", "1.0d", "1.0d", [["walls", "SS", "1.0d"]], 1],
        ["done", 1, "2024-03-15T08:00", "2024-03-15T08:00", "0.0d", "0.0d", [["roof", "FS", "0.0d"]], 0],
    ]
    assert hours[2] == [
        "Test, twice",
        1,
        "2024-03-22T13:00",
        "2024-03-22T17:00",
        "4.0h",
        "4.0h",
        [["Größe", "FS", "8.0h"]],
        1,
    ]
