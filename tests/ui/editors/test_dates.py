from datetime import datetime

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QLocale

from planner.model.errors import BadValue
from planner.model.expansion import timeline_of
from planner.ui.editors.entry.dates import finish_text, read_date, read_slot, slot_text
from tests.ui.editors.plans import blank


@pytest.mark.parametrize(
    ("locale", "shown"), [("en_US", "3/2/2026"), ("en_GB", "02/03/2026"), ("de_DE", "02.03.2026"), ("C", "2 Mar 2026")]
)
def test_dates_follow_the_locale(locale, shown):
    QLocale.setDefault(QLocale(locale))
    assert slot_text(timeline_of(blank()), 1) == shown


@pytest.mark.parametrize(
    "locale", ["en_US", "de_DE", "nl_NL", "fr_FR", "ja_JP", "ko_KR", "hu_HU", "bg_BG", "ar_EG", "fa_IR", "sv_SE", "C"]
)
@pytest.mark.parametrize("unit", ["day", "hour"])
def test_what_is_shown_can_be_typed(locale, unit):
    QLocale.setDefault(QLocale(locale))
    timeline = timeline_of(blank(unit))
    for slot in (1, 40, 300):
        assert read_slot(timeline, slot_text(timeline, slot)) == timeline.write(slot)


def test_other_forms_that_leave_no_doubt():
    typed = ["2026-3-4", "4/3/2026", "4 March 2026", "4/3/2026 1:30 pm", "2026-03-04 8:00"]
    assert list(map(read_date, typed)) == [*["2026-03-04"] * 3, "2026-03-04T13:30", "2026-03-04T08:00"]


@pytest.mark.parametrize(
    "text", ["", "tomorrow", "4/3", "4/3/2", "4/3/202", "3/14/2026", "2026-02-30", "4/3/2026 25:00"]
)
def test_a_date_is_never_guessed(text):
    with pytest.raises(BadValue, match="not a date"):
        read_date(text)


def test_a_finish_is_the_last_day_worked_or_the_time_that_work_stops():
    days, hours = timeline_of(blank()), timeline_of(blank("hour"))
    assert [finish_text(days, 1, 6), finish_text(days, 3, 3)] == ["06/03/2026", "04/03/2026"]
    assert finish_text(hours, 9, 18) == "02/03/2026 17:00"


def test_the_timelines_own_format_wins():
    timeline = timeline_of(replace(blank(), timeline=replace(blank().timeline, label_format="%Y.%m.%d")))
    assert slot_text(timeline, 2) == "2026.03.03"
    assert read_slot(timeline, "2026.03.03") == "2026-03-03"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("8 March", "2027-03-08"),
        ("Jan 5", "2028-01-05"),
        ("Monday 1 March 2027", "2027-03-01"),
        ("March 8, 2027", "2027-03-08"),
        ("8 Mar 27", "2027-03-08"),
        ("4/3/26", "2026-03-04"),
        ("4/3/99", "1999-03-04"),
    ],
)
def test_a_month_may_be_named_and_the_year_left_to_the_plan(typed, meant):
    assert read_date(typed, since=datetime(2027, 3, 1)) == meant
