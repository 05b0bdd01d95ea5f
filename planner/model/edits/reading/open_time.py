"""The open slots of a plan's calendars, without expanding the rest of it."""

from planner.model.control import Control
from planner.model.expansion.reader import Reader
from planner.model.expansion.timelines import read_calendars
from planner.model.project import Project, Slot
from planner.model.time.calendars import Calendars
from planner.model.time.slots import SlotSet
from planner.model.time.timeline import Timeline

_ROUNDED_TO = 4096


class OpenTime:
    def __init__(self, project: Project, timeline: Timeline) -> None:
        reader = Reader(Project(calendars=project.calendars), timeline, Control())
        read_calendars(reader)
        self.calendars: Calendars = reader.calendars
        self._declared = {name.casefold(): name for name in self.calendars}

    def slots(self, calendar: str | None, reach: int = 0) -> SlotSet:
        """An open-ended timeline is looked at up to `reach` at least."""
        timeline = self.calendars.timeline
        if timeline.open_ended and timeline.last < min(reach, timeline.farthest):
            self.calendars = self.calendars.on(timeline.until(reach + _ROUNDED_TO))
        name = self._declared.get((calendar or "").casefold())
        return self.calendars.timeline.slots if name is None else self.calendars[name]

    def worked_on(self, calendar: str | None, written: Slot) -> tuple[int, int]:
        """The first and last open slot of a date; all of it if none is open."""
        first, last = self.calendars.timeline.read_range(written)
        inside = self.slots(calendar, last).clip(first, last)
        return (inside.first, inside.last) if inside else (first, last)


def last_usable(timeline: Timeline) -> int:
    """An open-ended timeline grows as far as it is needed."""
    return timeline.farthest if timeline.open_ended else timeline.last
