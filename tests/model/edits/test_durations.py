import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from planner.model.edits.reading.durations import Durations
from planner.model.edits.time.working_time import new_plan
from planner.model.errors import BadValue
from planner.model.expansion import timeline_of
from planner.model.project import Project
from tests.ui.editors.plans import blank


def durations(project):
    return Durations.of(project, timeline_of(project))


@pytest.mark.parametrize(
    ("unit", "step", "text", "slots", "elapsed"),
    [
        ("day", 1, "5", 5, False),
        ("day", 1, "3 days", 3, False),
        ("day", 1, "2w", 10, False),
        ("day", 1, "16h", 2, False),
        ("day", 1, "2ew", 14, True),
        ("day", 1, "1 day?", 1, False),
        ("day", 1, "0", 0, False),
        ("hour", 1, "2d", 16, False),
        ("hour", 1, "2ed", 48, True),
        ("hour", 1, "1,5d", 12, False),
        ("hour", 1, "1d 4h", 12, False),
        ("minute", 30, "90m", 3, False),
        ("minute", 30, "1h30m", 3, False),
        ("week", 1, "10d", 2, False),
        ("month", 1, "3mo", 3, False),
    ],
)
def test_reads_what_planners_type(unit, step, text, slots, elapsed):
    assert durations(blank(unit, step)).read(text) == (slots, elapsed)


def test_a_week_is_as_many_days_as_are_worked():
    twice_a_week = new_plan("2026-03-02", "day", 1, {"tue": (("9:00", "15:00"),), "thu": (("9:00", "15:00"),)})
    assert durations(twice_a_week).read("3w") == (6, False)


def test_the_settings_overrule_the_calendar():
    project = blank("hour")
    assert durations(replace(project, settings=replace(project.settings, hours_per_day=10))).read("1w") == (50, False)


@pytest.mark.parametrize(
    ("project", "text", "reason"),
    [
        (blank(), "4h", "Type 0d or 1d"),
        (blank(), "3 fortnights", "not a unit"),
        (blank(), "99999999999d", "beyond the limit"),
        (blank("month"), "3d", "Use mo"),
        (Project(), "3d", "without a unit"),
    ],
)
def test_refuses_with_a_reason(project, text, reason):
    with pytest.raises(BadValue, match=reason):
        durations(project).read(text)


@given(
    st.sampled_from(["minute", "hour", "day", "week", "month"]),
    st.sampled_from([1, 2, 7, 15]),
    st.integers(0, 10**6),
    st.booleans(),
)
def test_what_is_shown_reads_back(unit, step, slots, elapsed):
    style = durations(blank(unit, step))
    assert style.read(style.text(slots, elapsed)) == (slots, elapsed)


@pytest.mark.parametrize(
    ("slots", "exact", "rounded"),
    [
        (24535, "51d 55m", "51d"),
        (24655, "51d 2h 55m", "51d"),
        (-1500, "-3d 1h", "-3.1d"),
        (0, "0d", "0d"),
        (960, "2d", "2d"),
        (720, "12h", "1.5d"),
        (235, "3h 55m", "3h 55m"),
        (135, "2.25h", "2.25h"),
        (-90, "-90m", "-90m"),
    ],
)
def test_durations_are_told_in_natural_units(slots, exact, rounded):
    style = durations(blank("minute"))
    assert (style.text(slots), style.rounded(slots), style.read(exact)) == (exact, rounded, (slots, False))
