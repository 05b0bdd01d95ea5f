"""The numbers that the MS Project schema gives to kinds of link, constraint and unit."""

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


def is_elapsed(unit: int) -> bool:
    return unit % _ESTIMATED in (4, 6, 8, 10, 12, 20)


def is_percentage(unit: int) -> bool:
    return unit % _ESTIMATED in (19, 20)


def weekday_of(day_type: int) -> int:
    """The schema counts from Sunday as 1, and Python from Monday as 0."""
    return (day_type - 2) % 7
