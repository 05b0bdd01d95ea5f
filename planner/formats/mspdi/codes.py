"""The numbers that the MS Project schema gives to kinds of link, constraint and unit, and how it writes amounts."""

import re

from planner.formats.fields import Fields

NAMESPACE = "http://schemas.microsoft.com/project"
LINK_TYPES = {0: "FF", 1: "FS", 2: "SF", 3: "SS"}

AS_SOON_AS_POSSIBLE = 0
AS_LATE_AS_POSSIBLE = 1
MUST_START_ON = 2
MUST_FINISH_ON = 3
START_NO_EARLIER_THAN = 4
START_NO_LATER_THAN = 5
FINISH_NO_EARLIER_THAN = 6
FINISH_NO_LATER_THAN = 7

HOURS, ELAPSED_HOURS, DAYS, ELAPSED_DAYS = 5, 6, 7, 8
_ESTIMATED = 32

FIXED_UNITS, FIXED_DURATION, FIXED_WORK = 0, 1, 2
MATERIAL_RESOURCE, WORK_RESOURCE, COST_RESOURCE = 0, 1, 2
NO_RESOURCE = -65535
EDITED_CONTOUR = 8
REMAINING_WORK, ACTUAL_WORK = 1, 2

_AMOUNT = r"(?:(\d{{1,9}}(?:\.\d+)?){})?"
_DURATION = re.compile("-?P(?:0Y)?(?:0M)?{}(?:T{}{}{})?".format(*map(_AMOUNT.format, "DHMS")))


def duration_minutes(fields: Fields, key: str) -> float:
    if not (parts := _DURATION.fullmatch(fields[key] or "P")):
        raise fields.wrong(key, "a duration such as PT8H0M0S")
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
    return 0 if fields[key].startswith("-") else (days * 24 + hours) * 60 + minutes + seconds / 60


def money(fields: Fields, key: str) -> float:
    """Costs are written in hundredths, though rates are not."""
    return fields.number(key) / 100


def is_elapsed(unit: int) -> bool:
    return unit % _ESTIMATED in (4, 6, 8, 10, 12, 20)


def is_percentage(unit: int) -> bool:
    return unit % _ESTIMATED in (19, 20)


def weekday_of(day_type: int) -> int:
    """The schema counts from Sunday as 1, and Python from Monday as 0."""
    return (day_type - 2) % 7
