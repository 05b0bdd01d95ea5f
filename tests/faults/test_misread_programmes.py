"""Small MS Project and P6 files that each stand for a way of getting dates wrong."""

from pathlib import Path

import pytest

from planner.formats.reading import open_file
from tests.formats.exchange.samples import dates

FOLDER = Path(__file__).parent / "programmes"


@pytest.mark.parametrize(
    ("name", "label", "begin", "end"),
    [
        ("retained-logic.xer", "Paint", "03-22", "03-27"),
        ("nothing-remains.xer", "Backfill", "03-08", "03-10"),
        ("mandatory-date.xer", "Mobilise", "03-09T10:00", "03-11T10:00"),
        ("resource-dependent.xer", "Commission", "03-03", "03-10"),
        ("actual-start-on-all.xml", "Roof", "03-15", "03-17"),
        ("noon-to-noon-holiday.xml", "Frame", "03-01", "03-06"),
        ("inactive-in-chain.xml", "Pour", "03-08", "03-10"),
        ("manual-summary.xml", "Move in", "03-15", "03-16"),
    ],
)
def test_the_dates_are_those_of_the_other_tool(name, label, begin, end):
    assert dates(open_file(FOLDER / name).project)[label] == (begin, end)


def test_the_rest_of_started_work_waits_for_its_predecessor_after_levelling():
    found = dates(open_file(FOLDER / "started-out-of-sequence.xer").project)
    assert found["Plaster"][0][:5] == "03-04"
    assert found["Walls"][1] < found["Plaster"][1] <= found["Paint"][0]


def test_a_date_may_have_a_month_of_one_digit():
    assert open_file(FOLDER / "one-digit-month.xer").project.timeline.first == "2027-03-01T08:30"


def test_an_exception_without_a_date_is_skipped():
    found = open_file(FOLDER / "blank-exception.xer")
    assert found.project.calendars[0].closed == ()
    assert any("without a date" in finding.text for finding in found.report)
