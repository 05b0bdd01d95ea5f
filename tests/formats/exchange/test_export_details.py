"""What other programs trip over in an export."""

import csv
import io
import os
from datetime import date, datetime
from xml.etree import ElementTree

import icalendar
import openpyxl
import pytest
from msgspec.structs import replace

from planner.cli import main
from planner.formats.files import write_atomically
from planner.formats.formula_guards import guarded, unguarded
from planner.formats.project_file import save_project
from planner.formats.reading import open_file
from planner.formats.writing import WriteOptions, write_file
from tests.formats.exchange.samples import solved
from tests.plans import dated, machine, odd_plan

SHED = dated(name="Shed", activities=[{"name": "a", "size": 2}], resources=[machine("idle", [])])


def exported(path, project, *options):
    write_file(path, project, solved(project), *options)
    return path.read_bytes()


def xml_texts(data, tag):
    return [element.text for element in ElementTree.fromstring(data).iterfind(f".//{{*}}{tag}")]


def converted_event(path, project, *flags):
    save_project(project, path)
    out = path.with_suffix(".ics")
    assert main(["convert", str(path), str(out), *flags]) == 0
    (event,) = icalendar.Calendar.from_ical(out.read_bytes()).events
    return event


def test_events_differ_between_plans_of_one_name_and_are_revised_by_an_edit(tmp_path):
    first = converted_event(tmp_path / "one.json", SHED)
    assert converted_event(tmp_path / "two.json", SHED)["uid"] != first["uid"]
    edited = dated("2027-04-05", name="Barn", activities=[{"name": "a", "size": 5}], cases=[{"name": "Late"}])
    again = converted_event(tmp_path / "one.json", edited)
    assert again["uid"] == first["uid"] and 0 <= first["sequence"] < again["sequence"] < 2**31
    assert converted_event(tmp_path / "one.json", edited, "--case", "Late")["uid"] != first["uid"]


def test_a_plan_with_a_uid_keeps_its_events_when_its_file_moves(tmp_path):
    named = replace(SHED, uid="shed-12")
    assert converted_event(tmp_path / "one.json", named)["uid"] == converted_event(tmp_path / "two.json", named)["uid"]


def test_a_calendar_without_work_still_has_a_component(tmp_path):
    (finding,) = write_file(path := tmp_path / "out.ics", SHED, solved(SHED), WriteOptions("idle"))
    assert [part.name for part in icalendar.Calendar.from_ical(path.read_bytes()).subcomponents] == ["VTIMEZONE"]
    assert "idle has no work" in finding.text


def test_project_xml_has_what_its_schema_requires(tmp_path):
    data = exported(tmp_path / "out.xml", replace(SHED, name="x" * 600))
    tags = [element.tag.rpartition("}")[2] for element in ElementTree.fromstring(data)]
    assert tags[0] == "SaveVersion" and tags[4:7] == ["FinishDate", "CurrencyCode", "CalendarUID"]
    assert xml_texts(data, "Title") == ["x" * 512]


@pytest.mark.parametrize("text", ["x;=1+1;y", "x\t@A1\ty", "x\n-1+1", 'x;"=1+1"', "x; +1", "'=1", "x;'=1", "＝1+1"])
def test_no_way_of_splitting_a_csv_shows_a_formula(tmp_path, text):
    project = dated(activities=[{"name": "a", "size": 1, "text": text, "comment": text}])
    content = exported(tmp_path / "out.csv", project).decode("utf-8-sig")
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(content), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@＝"))]
    assert unguarded(guarded(text)) == text == open_file(tmp_path / "out.csv").project.activities[0].comment


@pytest.mark.parametrize(
    ("timeline", "due", "cell"),
    [
        ({"unit": "hour"}, "2027-01-12", date(2027, 1, 12)),
        ({"unit": "hour"}, "2027-01-12T23:00", date(2027, 1, 12)),
        ({"unit": "hour"}, "2027-01-12T16:00", datetime(2027, 1, 12, 17)),
        ({"unit": "minute", "step": 15, "zone": "Europe/Paris"}, "2027-01-12", date(2027, 1, 12)),
        ({"unit": "hour", "step": 8, "first": "2027-01-04T06:00"}, "2027-01-12", date(2027, 1, 12)),
        ({"unit": "week"}, "2027-01-12", date(2027, 1, 12)),
    ],
)
def test_a_due_date_stays_on_its_day(tmp_path, timeline, due, cell):
    project = dated(
        timeline={"kind": "calendar", "first": "2027-01-04"} | timeline,
        activities=[{"name": "a", "size": 1, "due": due}],
        resources=[machine("m", "a")],
    )
    for options in (WriteOptions(), WriteOptions("m")):
        (row,) = csv.DictReader(io.StringIO(exported(tmp_path / "out.csv", project, options).decode()))
        assert row["Due"] == str(cell)[:16]
    exported(tmp_path / "out.xlsx", project)
    assert str(openpyxl.load_workbook(tmp_path / "out.xlsx")["Schedule"]["J2"].value).startswith(str(cell))


def test_last_days_in_project_xml_stay_on_their_day_and_read_back(tmp_path):
    project = dated(
        timeline={"kind": "calendar", "unit": "hour", "first": "2027-01-04"},
        activities=[
            {"name": "a", "size": 1, "due": "2027-01-12"},
            {"name": "b", "size": 1, "window": [None, "2027-01-14"]},
        ],
        status_date="2027-01-05",
    )
    data = exported(tmp_path / "out.xml", project)
    assert xml_texts(data, "Deadline") == ["2027-01-12T23:59:00", "2027-01-14T23:59:00"]
    assert xml_texts(data, "StatusDate") == ["2027-01-05T23:59:00"]
    assert open_file(tmp_path / "out.xml").project.activities[0].due == "2027-01-12T23:00"


def test_odd_characters_break_no_export_and_join_no_words(tmp_path):
    project, name = odd_plan(), "Pour slab <&>, now; \\ 材"
    data = exported(tmp_path / "out.ics", project)
    assert not set(data.replace(b"\r\n", b"")) & {*range(9), *range(10, 32), 127}
    assert icalendar.Calendar.from_ical(data).events[0]["summary"] == name
    assert "X-WR-CALNAME:Pour slab <&>\\, now\\; \\\\ 材" in data.decode()
    assert set(xml_texts(exported(tmp_path / "out.xml", project), "Name")) == {name, "Always"}
    (row,) = csv.DictReader(io.StringIO(exported(tmp_path / "out.csv", project).decode()))
    assert (row["Name"], row["Resources"], row["Notes"]) == (name, name, "Pour\nslab\n<&>,\nnow;\t\\\n材")
    exported(tmp_path / "out.xlsx", project)
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Schedule"]["B2"].value == name


@pytest.mark.skipif(not hasattr(os, "setxattr"), reason="needs Linux")
def test_a_save_keeps_the_owner_group_mode_and_attributes(tmp_path):
    (path := tmp_path / "shared.json").write_bytes(b"old")
    owner, groups = os.geteuid() or 4321, os.getgroups() if os.geteuid() else [4322]
    if not (others := set(groups) - {path.stat().st_gid}):
        pytest.skip("needs a second group")
    os.chown(path, owner, min(others))
    path.chmod(0o660)
    try:
        os.setxattr(path, "user.tag", b"site")
    except OSError:
        pytest.skip("needs extended attributes")
    write_atomically(path, b"new")
    now = path.stat()
    assert (now.st_uid, now.st_gid, now.st_mode & 0o777, path.read_bytes()) == (owner, min(others), 0o660, b"new")
    assert os.getxattr(path, "user.tag") == b"site"
