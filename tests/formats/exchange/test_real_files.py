"""Files that other people saved with MS Project, P6, GanttProject and spreadsheets."""

import importlib.util
import shutil
from xml.etree import ElementTree

import pytest

from benchmarks.import_dates import compare
from planner.engine.solve import solve
from planner.formats.mspdi.calendars import read_calendars
from planner.formats.reading import open_file
from planner.formats.report import Report
from planner.formats.xml_files import parse_xml
from planner.model.control import Control
from tests.shared_data import DATA, needs_data

pytestmark = needs_data
FOLDER = DATA / "planner-files"
NEEDS_MPXJ = pytest.mark.skipif(
    not (shutil.which("java") and importlib.util.find_spec("mpxj")), reason="needs Java and the extra 'native'"
)
FILES = [path for path in sorted(FOLDER.glob("*/*")) if path.parent.name != "native"]
DATES = {
    "benel_gantt.gan": (9, 0),
    "blyoa_task-with-dependencies.gan": (3, 0),
    "dymaxionkim_gantt.gan": (13, 0),
    "ganttproject_HouseBuildingSample.gan": (12, 0),
    "polbrod_Pikes_Peak_2014.gan": (89, 0),
    "aspose_not_updated.xml": (5, 4),
    "git-dcollao_P007_SISTEMA_KARCE.xml": (39, 0),
    "git-dcollao_Proyecto1.xml": (5, 0),
    "mpxj_caltest.xml": (3, 0),
    "mpxj_mspdiduration.xml": (10, 0),
    "mpxj_mspdinulltasks.xml": (3, 0),
    "mpxj_mspdirelations.xml": (5, 0),
    "mpxj_mspditimephased.xml": (15, 0),
    "mpxj_sample.xml": (16, 0),
    "stsporen_Project1.xml": (74, 0),
    "ashspace_sample.xer": (52, 0),
    "aspose_MultiprojectWithExternal.xer": (2, 0),
    "bishalde_baseline.xer": (445, 0),
    "bishalde_updates.xer": (68, 0),
    "constology_sample.xer": (25, 0),
    "soulmajor1_Hotel_Project.xer": (4217, 0),
    "soulmajor1_TERMINAL_BUILDING-AIRPORT.xer": (66, 0),
    "projectlibre_Commercial_construction.pod": (126, 0),
    "projectlibre_Commercial_construction.mpp": (126, 0),
    "mpxj_mpp14baseline.mpp": (6, 0),
    "mpxj_mpp14costratetable.mpp": (0, 0),
    "mpxj_mpp14recurring.mpp": (20, 0),
    "mpxj_mpp14splittask.mpp": (0, 0),
    "mpxj_sample.mpp": (18, 0),
    "mpxj_sample.mpx": (16, 2),
    "mpxj_timephased-cost-per-use.mpp": (6, 0),
    "mpxj_timephased-cost-rollup.mpp": (6, 0),
    "mpxj_timephased-fixed-cost.mpp": (4, 0),
    "mpxj_timephased-multi-rate.mpp": (10, 0),
    "mpxj_PredecessorCalendar_p6.xml": (0, 0),
}
"""How many tasks of each file are compared, and how many of them may differ. docs/programmes.md has the causes."""


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_it_imports_and_schedules(path):
    control = Control(60)
    assert solve(open_file(path).project, control, on_news=lambda news: news.best and control.stop()).best


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[NEEDS_MPXJ] * name.endswith((".mpp", ".mpx", "_p6.xml"))) for name in DATES]
)
def test_the_logic_gives_the_dates_and_the_cost_that_the_other_tool_stored(name):
    (path,) = FOLDER.glob(f"*/{name}")
    result = compare(path)
    assert result.compared == DATES[name][0]
    assert len(result.differences) <= DATES[name][1]
    assert result.same_when_blanked is not False
    if result.stored_cost:
        assert result.cost == pytest.approx(result.stored_cost, rel=0.005)
        assert result.unexplained < 0.005 * result.stored_cost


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
