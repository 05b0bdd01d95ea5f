import csv
import io
import zipfile
from datetime import datetime

import openpyxl
import pytest
from openpyxl.styles import Alignment

from planner.formats.project_file import project_bytes, read_project
from planner.formats.tables import workbooks
from planner.model.errors import PlanError
from planner.model.schedules.proofs import fingerprint
from tests.formats.exchange.samples import TASK_LIST, dates, opened, said


@pytest.fixture
def read(tmp_path):
    return lambda content, name="list.csv", **options: opened(tmp_path, name, content, **options)


def links(plan):
    return [(link.from_, link.to, link.kind, link.delay) for link in plan.links]


def outline(plan):
    return {structure.parent: structure.members for structure in plan.structures}


def separated(separator: str, **style) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **style).writerows(csv.reader(io.StringIO(TASK_LIST)))
    return text.getvalue()


def workbook(*sheets: list[list], change=lambda sheet: None) -> bytes:
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
        change(sheet)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def test_a_plain_list(read):
    assert dates(read(TASK_LIST).project) == {
        "Prépare": ("03-18T08:00", "03-19T17:00"),
        "Größe": ("03-20T08:00", "03-21T12:00"),
        "Test, twice": ("03-22T13:00", "03-22T17:00"),
    }


@pytest.mark.parametrize(
    "content",
    [
        *(TASK_LIST.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman", "cp850")),
        *(TASK_LIST.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n")),
        *map(separated, "\t;|"),
        separated(",", quoting=csv.QUOTE_ALL),
        "sep=;\n" + separated(";").replace("1.5", "1,5"),
        "Spring works\nBy the site office, March\n,,,\n" + TASK_LIST + ",Total,4 days\n",
        TASK_LIST.replace(",", ", ").replace("Test,  ", "Test, "),
        TASK_LIST.upper().splitlines()[0] + "\n" + TASK_LIST,
        *(
            TASK_LIST.replace("2024-03-18", spelling)
            for spelling in (
                "18/03/2024",
                "3/18/24",
                "18.03.2024",
                "18-Mar-24",
                '"March 18th, 2024"',
                "lun 18 marzo 2024",
                "2024/3/18",
                "20240318",
                "45369",
                "2024年3月18日",
                "2024-03-18T00:00:00Z",
                "3/18/2024 12:00 AM",
            )
        ),
    ],
    ids=lambda _: "",
)
def test_however_it_was_saved(read, content):
    assert read(content).project == read(TASK_LIST).project


def test_an_ambiguous_date_is_never_guessed(read):
    content = "Task,Start,Days\nA,03/04/2024,2\n"
    with pytest.raises(PlanError, match=r"line 2.*3 April 2024 or 4 March 2024.*--date-order dmy or --date-order mdy"):
        read(content)
    assert read(content, date_order="mdy").project.timeline.first == "2024-03-04"
    assert read(content, date_order="dmy").project.timeline.first == "2024-04-03"


@pytest.mark.parametrize(
    "content",
    [
        "Task,Start,Days\nA,Wed 03/04/24,2\n",
        "Task,Start,Days\nA,03.04.2024,2\n",
        "Task,Start,Finish,Days\nA,03/04/2024,04/04/2024,2\nB,08/04/2024,10/04/2024,3\n",
    ],
)
def test_the_list_itself_may_settle_the_order(read, content):
    assert read(content).project.timeline.first == "2024-04-03"


def test_an_ambiguous_number_is_never_guessed(read):
    content = "Task;Hours\nA;1,500\n"
    with pytest.raises(PlanError, match="--decimal"):
        read(content)
    assert read(content, decimal=".").project.activities[0].size == 1500
    assert (
        read(content, decimal=",").project.activities[0].size
        == read(content + "B;0,5\n").project.activities[0].size
        == 3
    )


def test_every_bad_cell_is_listed_with_its_place(read):
    with pytest.raises(PlanError) as caught:
        read("Task,Start,Duration\nA,soon,2\nB,2024-02-30,ages\n")
    assert sorted(each.where for each in caught.value.findings) == [
        "line 2, column 'Start'",
        "line 3, column 'Duration'",
        "line 3, column 'Start'",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('Task,Days\n"A,1\nB,2\n', "line 2: A quotation mark"),
        ("Task,Days\n", "no tasks"),
        ("Foo,Bar\nx,1\n", "--column name="),
        ("Task,Start\nA,13/01/2024\nB,14/01/2024\nC,01/15/2024\n", "line 4.*most of the other dates"),
        (b"PK\x03\x04broken", "damaged"),
    ],
)
def test_tables_that_cannot_be_read(read, content, cause):
    with pytest.raises(PlanError, match=cause):
        read(content)


def test_localised_headers_units_and_links(read):
    plan = read('Nombre de tarea;Duración;Predecesoras\nA;5 días;\nB;1 sem;1CC+2 días\nC;2 díast;"1;2FF-1d"\n').project
    assert [(a.size, a.length) for a in plan.activities] == [(5, None), (5, None), (None, 2)]
    assert links(plan) == [
        ("A", "B", "begin_before_begin", 2),
        ("A", "C", "end_before_begin", 0),
        ("B", "C", "end_before_end", -1),
    ]


@pytest.mark.parametrize(
    "content",
    [
        "ID,Task,Days,Predecessors\n20,A,1,\n10,B,1,20\n",
        "Task,Days,Predecessors\nA,1,-\nB,1,1\n",
        "Task,Days,Depends on\nA,1,none\nB,1,a\n",
        "WBS,Task,Days,Predecessors\n1.1,A,1,\n1.2,B,1,1.1fs\n",
        "Label,Task,Days,Predecessors\nA,A,1,\nB,B,1,A\n",
        "ID,Task,Days,Successors\n1,A,1,2\n2,B,1,\n",
        "ID,Task,Days,Predecessors\n1,A,1,\n2,B,1,1-FS=P0D\n",
    ],
)
def test_ways_to_name_a_predecessor(read, content):
    assert links(read(content).project) == [("A", "B", "end_before_begin", 0)]


def test_an_unknown_predecessor_is_reported(read):
    assert "line 3: 'B' is linked to '9'" in said(read("ID,Task,Days,Predecessors\n1,A,1,\n2,B,1,9\n"))


@pytest.mark.parametrize(
    "content",
    [
        "Task,Days\nP,\n  A,1\n  B,2\nQ,\n  C,1\n",
        "Level,Task,Days\n1,P,\n2,A,1\n2,B,2\n1,Q,\n2,C,1\n",
        "WBS,Task,Days\n1.0,P,3\n1.1,A,1\n1.2,B,2\n2.0,Q,1\n2.1,C,1\n",
        "Task,Days,Parent\nA,1,P\nP,,\nQ,,\nB,2,P\nC,1,Q\n",
        "Phase,Task,Days\nP,A,1\n,B,2\nQ,C,1\n",
        "Task,Subtask,Days\nP,A,1\n,B,2\nQ,C,1\n",
        "Level,WBS,Task,Days\n,1,P,\n2,1.1,A,1\n2,1.2,B,2\n1,2,Q,\n2,2.1,C,1\n",
        "Task,Days\nP,\nA,1\nB,2\nQ,\nC,1\n",
    ],
)
def test_ways_to_write_an_outline(read, content):
    plan = read(content).project
    assert outline(plan) == {"P": ("A", "B"), "Q": ("C",)}
    assert [each.name for each in plan.activities] == ["P", "A", "B", "Q", "C"]


def test_dates_without_durations(read):
    plan = read("Task,Start,End\nA,2024-03-07,2024-03-12\nB,2024-03-13,2024-03-13\n").project
    assert [each.size for each in plan.activities] == [4, 1]
    assert dates(plan) == {"A": ("03-07", "03-13"), "B": ("03-13", "03-14")}


@pytest.mark.parametrize(
    ("content", "run"),
    [
        ("Task,Start day,Duration\nA,0,5\nB,6,2\n", ("03-12", "03-14")),
        ("Task,Start week,End week\nA,1,1\nB,2,3\n", ("03-11", "03-23")),
        ("Task,Start,End\nA,Mar 4,Mar 5\nB,Mar 7,12 March\n", ("03-07", "03-13")),
        ("Task,Start,End\nB,2024-06,Aug 2024\n", ("06-03", "08-31")),
    ],
)
def test_less_than_a_date(read, content, run):
    assert dates(read(content, start="2024-03-04").project)["B"] == run


def test_one_resource_however_it_is_typed(read):
    content = "Task,Days,Who\nA,1/2,Équipe\nB,1 1/2,E\u0301QUIPE.\n"
    (crew,) = read(content).project.resources
    assert crew.activities == ("A", "B")


def test_times_outside_office_hours_make_the_day_round(read):
    plan = read("Job,Start,End\nA,2024-03-07 22:00,2024-03-08 04:00\n").project
    assert dates(plan) == {"A": ("03-07T22:00", "03-08T04:00")}


def test_dates_show_the_unit_and_the_working_week(read):
    weeks = read("Task,Start,End,Duration\nA,2024-03-04,2024-03-15,2\nB,2024-03-18,2024-03-22,1\n")
    assert [each.size for each in weeks.project.activities] == [10, 5]
    assert "read as weeks" in said(weeks)
    every_day = read("Task,Start,End,Duration\nA,2024-03-04,2024-03-17,14\n").project
    assert dates(every_day) == {"A": ("03-04", "03-18")}


def test_columns_can_be_named_and_left_out(read):
    content = "Foo,Bar,Start\nA,2,whenever\n"
    plan = read(content, columns=("name=foo", "duration=#2", "start="), start="2024-03-04").project
    assert dates(plan) == {"A": ("03-04", "03-06")}
    with pytest.raises(PlanError, match="Did you mean 'Bar'"):
        read(content, columns=("name=Baz",))


def test_a_workbook(read):
    def style(sheet):
        sheet["B4"].alignment = Alignment(indent=1)
        sheet["E4"].number_format = "0%"

    rows = [
        ["Plan"],
        [None, "Task", "Start", "Days", "Progress"],
        [None, "P"],
        [None, "A", datetime(2024, 3, 4), 1.125, 0.5],
    ]
    content = workbook([["Read me"]], rows, change=style)
    plan = read(content, "list.xlsx").project
    assert outline(plan) == {"P": ("A",)}
    assert dates(plan)["A"] == ("03-04T08:00", "03-05T09:00")
    assert plan.progress[0].percent == 50
    with pytest.raises(PlanError, match="It has: Sheet, S1, S2"):
        read(content, "list.xlsx", sheet="Other")


def test_an_archive_may_not_unpack_to_any_size(read, monkeypatch):
    monkeypatch.setattr(workbooks, "UNPACKED_BYTES", 2**20)
    file = io.BytesIO(workbook([["Task"], ["A"]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/padding", bytes(2**21))
    with pytest.raises(PlanError, match="more than the limit of 1 MB"):
        read(file.getvalue(), "list.xlsx")


@pytest.mark.parametrize(
    ("cell", "days"), [("2-3 days", 3), ("2 – 3", 3), ("1 to 2 weeks", 10), ("4h-1d", 1), ("1,5 bis 2 Tage", 2)]
)
def test_a_range_of_durations_can_count_as_its_longer_end(read, cell, days):
    found = read(f"Task;Duration\nDig;{cell}\nFill;1\n", assume=("estimates=longer",))
    assert [each.size for each in found.project.activities] == [days, 1]
    assert "takes its longer end" in said(found)


@pytest.mark.parametrize("cell", ["2024-03", "1-1/2 days", "1-2-3", "-3", "2-", "2-3 ages"])
def test_other_durations_with_a_dash_are_errors(read, cell):
    with pytest.raises(PlanError, match=f"'{cell}' is not a duration"):
        read(f"Task;Duration\nDig;{cell}\n")


def test_a_save_keeps_the_fingerprint_of_imported_progress(read):
    plan = read("Task,Days,% complete\nDig,2,100\nFill,2,50\n").project
    assert fingerprint(read_project(project_bytes(plan))) == fingerprint(plan)
