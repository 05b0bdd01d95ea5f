"""Task lists whose headers say little, and the guesses that reading them takes."""

import pytest

from planner.formats.tables.guesses import BadCell, Guess
from planner.formats.task_lists.topics import TOPICS
from planner.model.edits.activities.cells import cell_text, enter_cells
from planner.model.edits.reading.sheet import UNSTYLED, Sheet
from planner.model.errors import PlanError
from tests.formats.exchange.samples import dates, listed, opened, said

TWO_TASKS = ["Dig 03-01 03-05", "Fill 03-15 03-19"]


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: opened(tmp_path, "list.csv", content, **{"start": "2027-03-01"} | options)


def cells(plan, column):
    sheet = Sheet(plan, UNSTYLED)
    return [cell_text(sheet, sheet.rows.all[index], column) for index in sheet.rows.order]


@pytest.mark.parametrize(
    "content",
    [
        "Dig,2027-03-01,2027-03-05\nFill,2027-03-15,2027-03-19\n",
        "Yard works\n\n1,Dig,2027-03-01,2027-03-05\n2,Fill,2027-03-15,2027-03-19\n",
        "Kazi,Kuanza,Kumaliza\nDig,2027-03-01,2027-03-05\nFill,2027-03-15,2027-03-19\n",
        "Created,Kazi,Kuanza,Kumaliza\n2027-01-01,Dig,2027-03-01,2027-03-05\n2027-01-02,Fill,2027-03-15,2027-03-19\n",
        "Task,Schedule,\n,Start,End\nDig,2027-03-01,2027-03-05\nFill,2027-03-15,2027-03-19\n",
        ",Actual,,Planned,\nTask,Start,End,Start,End\nDig,2027-04-01,,2027-03-01,2027-03-05\nFill,,,2027-03-15,2027-03-19\n",
        "Task,Start,Duration\n,,(weeks)\nDig,2027-03-01,1\nFill,2027-03-15,1\n",
        "Name,Task,Start,End\nAna,Dig,2027-03-01,2027-03-05\nAna,Fill,2027-03-15,2027-03-19\n",
        "Project start,2027-02-01\nLead,Ana\nTask,Start,End\nDig,2027-03-01,2027-03-05\nFill,2027-03-15,2027-03-19\n",
        "Task,Start,End\nDig,2027-03-01,2027-03-05\nFill,2027-03-15,2027-03-19\n\nInsert new rows above this one\n",
        "Task,Start,End\nDig,1/3,5/3\nFill,15/3,19/3\n",
        "Task,Start,End\nDig,3月1日,3月5日\nFill,3月15日,3月19日\n",
        "Kazi,Kuanza,Kumaliza\nDig,46447,46451\nFill,46461,46465\n",
        "Task,Week of 1 Mar,Week of 8 Mar,Week of 15 Mar,Week of 22 Mar\nDig,x,,,\nFill,,,x,\n",
        "Task,Start,End,Hrs\n Dig,2027-03-01,2027-03-05,\nFill,2027-03-15,2027-03-19,\n7,,Total hours:,7\n",
        "Task,Baseline start,Baseline end,Actual start\n"
        "Dig,2027-03-01,2027-03-05,2027-03-02\nFill,2027-03-15,2027-03-19,\n",
        "Task,Start,Muda (w)\nDig,2027-03-01,1\nFill,2027-03-15,1\nInsert new rows ABOVE this one,,\n",
        "Task,1W,2W,3W\nDig,x,,\nFill,,,x\n",
        "Task,Week\nDig,1\nFill,3\n",
        "Task,When\nDig,KW 9\nFill,KW 11\n",
        "Task,Week 1,Week 2,Week 3\nDig,x,,\nFill,,,x\n",
    ],
)
def test_columns_are_judged_by_their_cells(read, content):
    assert listed(read(content).project) == TWO_TASKS


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        *(
            (cell, "03-15 03-19")
            for cell in (
                "2027-03-15 - 2027-03-19",
                "2027-03-15~2027-03-19",
                "15/03/2027-19/03/2027",
                "15.03.-19.03.2027",
                "15.-19.03.2027",
                "15-19/03/2027",
                "15-19 March 2027",
                "15–19 March",
                "Mar 15-19, 2027",
                "Mar 15-19",
                "March 15 to March 19",
                "3/15-3/19",
                "del 15 al 19 de marzo",
                "2027.3.15-3.19",
                "3月15日-19日",
                "Week 3",
            )
        ),
        ("第2-4天", "03-02 03-04"),
        ("Semaine 11", "03-15 03-19"),
        ("Week 2-3", "03-08 03-19"),
        ("Mar - May 2027", "03-01 05-31"),
        ("Q2 2027", "04-01 06-30"),
        ("27 Dec - 7 Jan 2028", "12-27 01-07"),
    ],
)
@pytest.mark.parametrize("header", ["Dates", "Duration"])
def test_a_range_of_dates_in_one_cell(read, header, cell, days):
    assert listed(read(f"Task;{header}\nDig;{cell}\n").project) == [f"Dig {days}"]


@pytest.mark.parametrize(
    "content",
    [
        "Area,Task,Days\nYard,Dig,1\n,Fill,2\nRoof,Tile,1\n",
        ",Task,Days\nYard,,\n,Dig,1\n,Fill,2\nRoof,,\n,Tile,1\n",
        "No,Task,Days\nYard,,\n1,Dig,1\n2,Fill,2\nRoof,,\n3,Tile,1\n",
        "Task,,Days\nYard,,3\n,Dig,1\n,Fill,2\nRoof,,1\n,Tile,1\n",
        "Task,Part,Days\nYard,,3\n,Dig,1\n,Fill,2\nRoof,,1\n,Tile,1\n",
        "Activity,Description,Days\nYard,Dig,1\nYard,Fill,2\nRoof,Tile,1\n",
        "Yard\nTask,Days\nDig,1\nFill,2\n\nRoof\nTask,Days\nTile,1\n",
        "Task,Days\nYard,\n- Dig,1\n- Fill,2\nRoof,\n- Tile,1\n",
    ],
)
def test_phases_as_rows_or_to_the_left(read, content):
    plan = read(content).project
    assert {each.parent: each.members for each in plan.structures} == {"Yard": ("Dig", "Fill"), "Roof": ("Tile",)}


def test_tasks_without_dates_at_the_end_are_no_footnotes(read):
    assert len(read("Task,Days\nDig,1\nFill,1\n\nSeed\nRoll\nMow\n").project.activities) == 5


def test_estimates_in_seconds_are_work_in_any_language(read):
    assert cells(read("Resumo,Estimativa original\nDig,28800\n").project, "work") == ["8h"]


def test_timestamps_and_empty_estimates_plan_nothing(read):
    plan = read("Resumo,Visto,Estimativa\nDig,2027-01-04 14:37,0\n").project
    assert (listed(plan), cells(plan, "duration")) == (["Dig"], ["1d"])


def test_a_table_copied_from_p6(read):
    plan = read("Activity ID,Activity Name,Original Duration\nWorks,,2\n  Yard,,2\n    A10,Dig,2\n").project
    assert listed(plan) == ["Works", ". Yard", ". . Dig"]


def test_codes_that_look_like_dates_are_ids(read):
    plan = read("Task,Task content,Days,After\nT1.1,Dig out,1,\nT1.2,Fill in,1,T1.1 (soil)\n").project
    assert (cells(plan, "code"), cells(plan, "predecessors")) == (["T1.1", "T1.2"], ["", "1"])


def test_links_and_durations_under_unknown_headers(read):
    plan = read("Nambari;Kazi;Siku;Tangulizi\n1;Dig out;3;\n2;Pour;2;1\n3;Build;9;2\n4;Roof;4;2,3\n").project
    assert (cells(plan, "duration"), cells(plan, "predecessors")) == (["3d", "2d", "9d", "4d"], ["", "1", "2", "2, 3"])


def test_a_column_of_kinds_marks_phases_and_milestones(read):
    days = "2027-03-01,2027-03-05"
    plan = read(f"Type,Name,Start,End\nPhase,Yard,{days}\nTask,Dig,{days}\nMilestone,Done,2027-03-05,\n").project
    assert (cells(plan, "duration"), plan.structures[0].members) == (["", "5d", "0d"], ("Dig", "Done"))
    assert cells(read("Milestone,Date\nLaunch,2027-03-05\n").project, "duration") == ["0d"]


def test_times_of_day_beside_a_date(read):
    plan = read("Job,Date,Start,End\nRig,2027-03-02,08:00,10:30\nTalk,,10:30,12:00\n").project
    assert dates(plan) == {"Rig": ("03-02T08:00", "03-02T10:30"), "Talk": ("03-02T10:30", "03-02T12:00")}


def test_two_columns_of_phases_are_two_levels(read):
    plan = read("Site,Area,Task,Days\nNorth,Yard,Dig,1\n,,Fill,1\n,Roof,Tile,1\n,,Seal,1\nSouth,Yard,Pave,1\n").project
    names = ["North", ". Yard", ". . Dig", ". . Fill", ". Roof", ". . Tile", ". . Seal", "South", ". Yard", ". . Pave"]
    assert listed(plan) == names


@pytest.mark.parametrize(
    ("column", "people"),
    [
        (["Ana, Ben", "Ben"], ["Ana", "Ben"]),
        (["Ana & Ben", "Ana/Cy", "Ben and Cy", "Ana+Ben", "Ana、Ben", "Ana, Ben, and Cy,"], ["Ana", "Ben", "Cy"]),
        (["Roe, Ana", "Poe, Ben"], ["Roe, Ana", "Poe, Ben"]),
        (["Roe, Ana; Poe, Ben"], ["Roe, Ana", "Poe, Ben"]),
        (["Roe, A., Poe, B."], ["Roe, A.", "Poe, B."]),
        (["Ana Roe, Ben Poe", "Cy Doe, Di Low"], ["Ana Roe", "Ben Poe", "Cy Doe", "Di Low"]),
        (["R&D", "Ana (lead, part time)", "Unassigned", "C++ team"], ["R&D", "Ana (lead, part time)", "C++ team"]),
    ],
)
def test_people_in_a_cell(read, column, people):
    plan = read("Task,Days,Who\n" + "".join(f'T{at},1,"{cell}"\n' for at, cell in enumerate(column))).project
    assert [each.text or each.name for each in plan.resources] == people


@pytest.mark.parametrize(
    ("header", "column", "text"),
    [
        *(("Duration", "duration", text) for text in ("3", "2w", "3 days?", "2ed", "2d–5d", "2-5d", "16h")),
        ("Work", "work", "32h"),
        *(("Predecessors", "predecessors", text) for text in ("1", "1SS+2d", "1FF-1d; 2", "2+1ed", "1SS=", "1FS=+1d")),
        *(
            ("Resources", "resources", text)
            for text in ("Crane, Fitter[2]", "Fitter[50%]", "Lathe 1 or Lathe 2", "Crane, Saw + Ana or Laser")
        ),
        ("Cost", "cost", "12.5"),
    ],
)
def test_a_cell_means_what_it_means_in_the_grid(read, header, column, text):
    usual = "4" if header == "Duration" else ""
    days = "Days" if header in ("Predecessors", "Resources", "Cost") else "Other"
    template = f'ID,Task,{days},{header}\n1,A,4,{usual}\n2,B,4,{usual}\n3,C,4,"{{}}"\n'
    typed = enter_cells(Sheet(read(template.format(usual)).project, UNSTYLED), {("C", column): text})
    assert not typed.refused
    assert cells(read(template.format(text)).project, column) == cells(typed.project, column)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Person-days", "4"), ("Aufwand (PT)", "4"), ("Duration", "4 man-days"), ("Effort", "32"), ("工数", "4人日")],
)
def test_people_share_person_days(read, header, cell):
    plan = read(f"Task,{header},Who\nDig,{cell},Ana + Ben\n").project
    assert cells(plan, "work") == ["32h"]
    assert dates(plan) == {"Dig": ("03-01", "03-03")}


def test_ids_and_other_columns_are_kept(read):
    dig, fill = read("ID,Task,Days,Lot,Label,Label\n10,Dig,1,007,a,b\n20,Fill,1,12,,\n").project.activities
    assert (dig.name, dig.code, dig.fields) == ("Dig", "10", (("Lot", "007"), ("Label", "a, b")))
    assert fill.fields == (("Lot", 12),)
    assert not read("Task,Days,Lot\nDig,1,7\n", columns=("omit=Lot",)).project.activities[0].fields


def test_an_export_of_asana(read):
    plan = read(
        "Task ID,Created At,Completed At,Name,Section/Column,Assignee,Assignee Email,Start Date,Due Date,Parent task,"
        "Blocked By (Dependencies),Blocking (Dependencies)\n"
        "1201,2027-01-04,,Web,Launch,,,,,,,\n"
        "1202,2027-01-04,2027-03-02,Review,,Ana,a@example.com,2027-03-01,2027-03-02,Web,,1204\n"
        "1203,2027-01-04,,Print,Launch,,,,,,,\n"
        "1204,2027-01-04,,Review,,Ben,b@example.com,,2027-03-10,Print,1202,\n"
    ).project
    assert [line.split(" 03")[0] for line in listed(plan)] == [
        "Launch",
        ". Web",
        ". . Review",
        ". Print",
        ". . Review Ben",
    ]
    assert dates(plan)["Print"] == ("03-10", "03-11")
    assert [(link.from_, link.to) for link in plan.links] == [("Review", "Review_2")]
    assert [(each.activity, each.percent) for each in plan.progress] == [("Review", 100)]


def test_an_export_of_jira(read):
    plan = read(
        "Issue Type,Summary,Issue key,Issue id,Status,Assignee,Assignee Id,Created,Due date,Original estimate,"
        "Outward issue link (Blocks),Custom field (Start date),Parent,Parent summary\n"
        "Epic,Pay,AB-1,10001,To Do,,,04/Jan/27 9:14 AM,,,,,,\n"
        "Task,Form,AB-2,10002,To Do,Ana,71:a,04/Jan/27 9:15 AM,03/Mar/27 12:00 AM,,AB-3,01/Mar/27 12:00 AM,10001,Pay\n"
        "Task,Mail,AB-3,10003,To Do,Ben,71:b,04/Jan/27 9:16 AM,,57600,,,10001,Pay\n"
    ).project
    assert dates(plan) == {"Pay": ("03-01", "03-06"), "Form": ("03-01", "03-04"), "Mail": ("03-04", "03-06")}
    assert [each.code for each in plan.activities] == ["AB-1", "AB-2", "AB-3"]


def test_dates_settle_whether_an_empty_row_counts(read):
    template = "Task,Start,Days,After\nA,2027-03-01,1,\n,,,\nB,2027-03-01,1,\nC,2027-03-01,3,\nD,{},1,3\n"
    template = template.replace("Days", "End").replace("01,1", "01,2027-03-01").replace("01,3", "01,2027-03-09")
    for start, source in (("2027-03-02", "B"), ("2027-03-10", "C")):
        assert read(template.replace("{},1", f"{start},{start}")).project.links[0].from_ == source


GUESSED = {
    "work": ("Task,Days,Work,Who\nDig,2,8,Ana\n", "field"),
    "rates": ("Task,Days,Who,Rate\nDig,2,Ana,50\n", "day"),
    "gaps": ("Task,Week 1,Week 2,Week 3\nDig,x,,x\n", "worked"),
    "outline": ("Task,Days\nYard,\nDig,1\n", "none"),
    "summaries": ("Task,Start,End\nYard,2027-03-01,2027-03-19\n  Dig,2027-03-01,2027-03-02\n", "members"),
    "unit": ("Task,Duration\nDig,8\n", "hours"),
    "work-unit": ("Task,Effort\nDig,8\n", "days"),
    "week": ("Task,Days\nDig,8\n", "6"),
    "days-off": ("Task,Start,End\nDig,2027-03-05,2027-03-07\nA,2027-03-01,2027-03-02\n", "free"),
    "finish": ("Task,Start,End\nDig,2027-03-01,2027-03-03\n", "after"),
    "disagreement": ("Task,Start,End,Days\nDig,2027-03-01,2027-03-05,2\n", "durations"),
    "overlaps": ("ID,Task,Start,End,After\n1,A,2027-03-01,2027-03-01,\n2,B,2027-03-01,2027-03-02,1\n", "links"),
    "estimates": ("Task,Days\nDig,2-3\n", "longer"),
    "references": ("Task,Days,After\nA,1,\n,,\nB,1,\nC,1,\nD,1,3\n", "rows"),
    "dash": ("ID,Task,Days,After\n1,A,4,\n2,B,1,\n3,C,1,1-2\n", "lead"),
    "commas": ('Task,Days,Who\nDig,1,"Roe, Ana"\n', "surname"),
    "joined": ("Task,Days,Who\nDig,1,Roe & Sons\n", "one"),
    "percent": ("Task,Days,Progress\nDig,1,1\n", "percent"),
}


@pytest.mark.parametrize("topic", TOPICS)
def test_each_guess_is_reported_and_can_be_overruled(read, topic):
    content, other = GUESSED[topic]
    guessed, overruled = read(content), read(content, assume=(f"{topic}={other}",))
    chosen = [
        {each.topic: each.chosen for each in found.report if isinstance(each, Guess)} for found in (guessed, overruled)
    ]
    assert chosen[0][topic] != other == chosen[1][topic]
    assert guessed.project != overruled.project


@pytest.mark.parametrize(
    ("text", "cause"), [("weak=6", "Did you mean 'week'"), ("week=8", "5, 6, 7"), ("header=x", "row")]
)
def test_an_unknown_assumption_is_refused(read, text, cause):
    with pytest.raises(PlanError, match=cause):
        read("Task,Days\nDig,1\n", assume=(text,))


def test_the_header_can_be_named(read):
    content = "Task,Days\nDig,1\nJob,Hours\nFill,16\n"
    assert cells(read(content, assume=("header=3",)).project, "duration") == ["2d"]


def test_a_bad_cell_can_be_skipped_or_corrected(read):
    content = "Task,Start,Days\nDig,soon,2\nFill,2027-03-15,1\n"
    with pytest.raises(PlanError, match="bad-cells=skip"):
        read(content)
    found = read(content, assume=("bad-cells=skip",))
    assert [(each.number, each.column) for each in found.report if isinstance(each, BadCell)] == [(2, 1)]
    assert found.project.activities[0].fields == (("Start", "soon"),)
    assert listed(read(content, corrections=((2, 1, "2027-03-08"),)).project)[0] == "Dig 03-08 03-09"


def test_an_open_end_or_a_failed_formula_does_not_stop_the_import(read):
    assert "'ongoing' is not a date" in said(read("Task,End\nDig,ongoing\nFill,2027-03-05\n"))
    assert "'#REF!' is not a duration" in said(read("Task,Days\nDig,#REF!\nFill,1\n"))


def test_a_bar_in_some_cells_is_no_separator(read):
    content = 'Summary,Days,Rank,Description\nDig,1,0|a,"x|y\nx|y\nx|y"\nFill,2,0|b,\n'
    assert cells(read(content).project, "duration") == ["1d", "2d"]
