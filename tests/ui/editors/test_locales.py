"""A typed date or number never silently becomes another."""

import json
import os
import subprocess
import sys
from datetime import datetime

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QDate, QLocale
from PySide6.QtWidgets import QApplication, QCalendarWidget

from planner.model.errors import BadValue
from planner.model.expansion import timeline_of
from planner.ui.editors.entry.dates import read_date, read_slot, slot_text, written_text
from tests.ui.editors.acting import Key, Qt, cell, click_cell, press, put, try_put
from tests.ui.editors.plans import blank, house

PROBE = """
import json
from datetime import datetime
from planner.ui.chart.axis import tiers
from planner.ui.chart.frame import Frame
from planner.ui.editors.entry.dates import date_text, read_date
from planner.model.edits.time.working_time import new_plan
from planner.model.expansion import timeline_of
timeline = timeline_of(new_plan("2027-03-01", "day", 1, {}))
month = tiers(timeline, Frame(2, 30, 0, 300, 40, 20, None))[0][0][2][0]
shown = date_text(datetime(2027, 4, 3))
print(json.dumps([shown, read_date(shown), month]))
"""


def with_format(project, label_format):
    return replace(project, timeline=replace(project.timeline, label_format=label_format))


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems do not take their formats from the environment")
@pytest.mark.parametrize(
    ("language", "times", "shown", "month"),
    [
        ("en_US", "en_GB", "03/04/2027", "March 2027"),
        ("en_GB", "en_US", "4/3/2027", "March 2027"),
        ("C", "de_DE", "03.04.2027", "März 2027"),
        ("en_US", "C", "3 Apr 2027", "March 2027"),
    ],
)
def test_dates_follow_lc_time_and_not_the_language(language, times, shown, month):
    others = {name: value for name, value in os.environ.items() if not name.startswith(("LC_", "LANG"))}
    environment = others | {"LANG": f"{language}.UTF-8", "LC_TIME": f"{times}.UTF-8"}
    printed = subprocess.run([sys.executable, "-c", PROBE], env=environment, capture_output=True, check=True).stdout
    assert json.loads(printed) == [shown, "2027-04-03", month]


@pytest.mark.parametrize("locale", ["en_US", "en_GB", "ja_JP"])
@pytest.mark.parametrize("label_format", ["%d/%m/%y", "%m/%d/%y", "%d/%m/%Y", "%y/%m/%d", "%a %d.%m.%Y"])
@pytest.mark.parametrize("unit", ["day", "week"])
def test_what_a_plan_with_its_own_format_shows_is_read_as_the_same_day(locale, label_format, unit):
    QLocale.setDefault(QLocale(locale))
    timeline = timeline_of(with_format(blank(unit), label_format))
    assert read_slot(timeline, slot_text(timeline, 2)) == timeline.write(2)
    assert read_slot(timeline, written_text(timeline, "2026-04-06")) == "2026-04-06"


@pytest.mark.parametrize(
    ("text", "label_format"),
    [("03/04/27", "%m/%d/%Y"), ("Tue 01.03.2027", "%a %d.%m.%Y"), ("Tuesday 1 March 27", None)],
)
def test_a_date_that_could_be_another_is_refused(text, label_format):
    with pytest.raises(BadValue, match="not a date"):
        read_date(text, label_format, datetime(2027, 1, 1))


def test_a_time_may_follow_a_month_that_ends_in_t():
    assert read_date("4 Oct 10:00", since=datetime(2027, 1, 1)) == "2027-10-04T10:00"


def test_a_picked_day_is_that_day_in_a_plan_with_its_own_format(grid, load, document):
    load(with_format(house(), "%m/%d/%Y"))
    click_cell(grid, 1, "Start")
    press(Key.Key_F2)
    press(Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    QApplication.activePopupWidget().findChild(QCalendarWidget).clicked.emit(QDate(2026, 4, 3))
    assert document.project.pins[0].begin == "2026-04-03"


@pytest.mark.parametrize(
    ("locale", "column", "text"),
    [("de_DE", "Duration", "1.000d"), ("en_GB", "Duration", "2,000"), ("de_DE", "Resources", "Steel[1.500]")],
)
def test_thousands_are_not_taken_for_a_fraction(grid, document, locale, column, text):
    QLocale.setDefault(QLocale(locale))
    try_put(grid, 1, column, text)
    assert "two ways" in grid.callout.text() and not document.modified


def test_the_locales_own_decimal_mark_is_no_doubt(grid):
    put(grid, 1, "Resources", "Steel[1.125]")
    assert cell(grid, 1, "Resources") == "Steel[1.125]"
