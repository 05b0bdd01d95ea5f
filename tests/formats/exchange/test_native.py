"""The formats that MPXJ translates, and ProjectLibre's."""

import importlib.util
import shutil
import subprocess

import pytest

from planner.formats.native import process
from planner.model.control import Control, Stopped
from planner.model.errors import PlanError
from tests.formats.exchange.samples import after, dates, mspdi, opened, task

has_extra = pytest.mark.skipif(not importlib.util.find_spec("mpxj"), reason="needs the extra 'native'")
has_java = pytest.mark.skipif(not shutil.which("java"), reason="needs Java")
DAMAGED_MPP = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
MPX = """MPX,Microsoft Project for Windows,4.0,ANSI
12,1,0,480,/,:,am,pm,20,20
30,Shed,,,Standard,04/03/24
61,90,98,1,3,40,70,50,51
70,1,11,Größe 基礎,1,2d,,04/03/24,05/03/24
70,2,12,Pour,1,1d,1,06/03/24,06/03/24
"""
P6_XML = """<APIBusinessObjects xmlns="http://xmlns.oracle.com/Primavera/P6/V8.3/API/BusinessObjects">
<Calendar><Name>All days</Name><ObjectId>1</ObjectId><Type>Global</Type>
<StandardWorkWeek>{}</StandardWorkWeek></Calendar>
<Project><ActivityDefaultCalendarObjectId>1</ActivityDefaultCalendarObjectId><DataDate>2024-03-04T08:00:00</DataDate>
<Id>P</Id><Name>Shed</Name><ObjectId>1</ObjectId><PlannedStartDate>2024-03-04T08:00:00</PlannedStartDate>{}
<Relationship><Lag>8</Lag><ObjectId>1</ObjectId><PredecessorActivityObjectId>1</PredecessorActivityObjectId>
<SuccessorActivityObjectId>2</SuccessorActivityObjectId><Type>Finish to Start</Type></Relationship>
</Project></APIBusinessObjects>""".format(
    "".join(
        f"<StandardWorkHours><DayOfWeek>{day}day</DayOfWeek>"
        "<WorkTime><Start>08:00:00</Start><Finish>15:59:00</Finish></WorkTime></StandardWorkHours>"
        for day in ("Sun", "Mon", "Tues", "Wednes", "Thurs", "Fri", "Satur")
    ),
    "".join(
        f"<Activity><CalendarObjectId>1</CalendarObjectId><Id>A{n}0</Id><Name>Größe {n}</Name><ObjectId>{n}</ObjectId>"
        "<PlannedDuration>16</PlannedDuration><RemainingDuration>16</RemainingDuration>"
        "<Status>Not Started</Status><Type>Task Dependent</Type></Activity>"
        for n in (1, 2)
    ),
)


@has_extra
@has_java
def test_mpx_in_any_script_and_with_bare_dates(tmp_path):
    found = opened(tmp_path, "plan.txt", MPX)
    assert dates(found.project) == {"Größe 基礎": ("03-04", "03-06"), "Pour": ("03-06", "03-07")}
    assert ([each.code for each in found.project.activities], found.report) == (["11", "12"], ())


@has_extra
@has_java
def test_p6_xml_as_an_editor_saves_it(tmp_path):
    plan = opened(tmp_path, "plan.xml", f"\r\n{P6_XML}".encode("utf-16")).project
    assert dates(plan)["Größe 2"] == ("03-07", "03-09")
    assert [each.code for each in plan.activities][-2:] == ["A10", "A20"]


@has_extra
@has_java
def test_a_damaged_mpp_says_so(tmp_path):
    with pytest.raises(PlanError, match="The file is damaged"):
        opened(tmp_path, "plan.mpp", DAMAGED_MPP)


def test_entities_do_not_reach_mpxj(tmp_path):
    with pytest.raises(PlanError, match="entities"):
        opened(tmp_path, "plan.xml", '<!DOCTYPE a [<!ENTITY a "b">]><APIBusinessObjects>&a;</APIBusinessObjects>')


def test_without_the_extra_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "find_spec", lambda name: None)
    with pytest.raises(PlanError, match=r'pip install "planner\[native\]".*also needs Java'):
        opened(tmp_path, "plan.mpp", DAMAGED_MPP)


@has_extra
def test_without_java_the_error_says_what_to_install(tmp_path, monkeypatch):
    # JPype looks in the system's folders too, so the child is made to find nothing there.
    (tmp_path / "sitecustomize.py").write_text(
        "import jpype._jvmfinder as finder\n"
        "def fail(self): raise finder.JVMNotFoundException('none')\n"
        "finder.JVMFinder.get_jvm_path = fail\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(PlanError, match=r"needs Java .* Install it with: "):
        opened(tmp_path, "plan.mpp", DAMAGED_MPP)


@has_extra
def test_stopping_ends_the_child(tmp_path, monkeypatch):
    control, children = Control(), []

    class Watched(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            children.append(self)
            control.stop()

    monkeypatch.setattr(subprocess, "Popen", Watched)
    with control.in_charge(), pytest.raises(Stopped):
        opened(tmp_path, "plan.mpx", MPX)
    (child,) = children
    assert child.returncode not in (None, 0)
    assert not child.args[-1].parent.exists()


def test_a_pod_is_read_from_its_end_without_java(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "find_spec", lambda name: None)
    objects = b"\xac\xed\x00\x05t\x00\x051.0.0\xff@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"
    found = opened(tmp_path, "plan.pod", objects + mspdi(task(1), task(2, 8, after(1))).encode())
    assert (found.format, dates(found.project)["T2"]) == ("pod", ("03-05", "03-06"))


def test_a_pod_that_is_cut_off_says_so(tmp_path):
    with pytest.raises(PlanError, match="damaged or cut off"):
        opened(tmp_path, "plan.pod", b"\xac\xed\x00\x05t\x00\x051.0.0sr\x00#com.")
