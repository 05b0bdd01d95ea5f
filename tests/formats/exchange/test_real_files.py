"""Files that other people saved with MS Project, P6, GanttProject and spreadsheets."""

from xml.etree import ElementTree

import pytest

from benchmarks.import_dates import SUFFIXES, compare
from planner.engine.solve import solve
from planner.formats.mspdi.calendars import read_calendars
from planner.formats.reading import open_file
from planner.formats.report import Report
from planner.formats.xml_files import parse_xml
from planner.model.control import Control
from tests.shared_data import DATA, needs_data

pytestmark = needs_data
FOLDER = DATA / "planner-files"
FILES = sorted(FOLDER.glob("*/*"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_it_imports_and_schedules(path):
    control = Control(60)
    assert solve(open_file(path).project, control, on_news=lambda news: news.best and control.stop()).best


def test_the_logic_gives_the_dates_that_the_other_tools_stored():
    results = [compare(path) for path in FILES if path.suffix in SUFFIXES]
    compared = sum(result.compared for result in results)
    assert compared > 4000
    assert sum(len(result.differences) for result in results) < compared / 100


def test_recurrences_give_the_days_that_ms_project_lists():
    path = FOLDER / "mspdi" / "mpxj_calendar-recurring-exceptions-project2016-mspdi.xml"

    def days_without(part: str, kept=lambda child: False):
        root: ElementTree.Element = parse_xml(path.read_bytes(), None, Report())
        holder = root.find(f"Calendars/Calendar/{part}")
        holder[:] = filter(kept, holder)
        return read_calendars(root, Report())[1].days

    from_rules = days_without("WeekDays", lambda day: day.findtext("DayType") != "0")
    assert len(from_rules) > 100
    assert from_rules == days_without("Exceptions")


@pytest.mark.parametrize(("table", "gan"), [("dymaxionkim_gantt", "dymaxionkim_gantt"), ("polbrod_WBS", None)])
def test_an_exported_list_keeps_its_dates(table, gan):
    found = open_file(FOLDER / "tables" / f"{table}.csv")
    assert not any("other dates" in finding.text for finding in found.report)
    if gan:
        assert found.project.baseline == open_file(FOLDER / "gan" / f"{gan}.gan").project.baseline
