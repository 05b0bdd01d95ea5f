"""What cuts the timeline down to a schedule domain."""

from msgspec import Struct

from planner.model.time.calendars import Calendars
from planner.model.time.slots import SlotSet


class Item(Struct, frozen=True, gc=False):
    """Items hold no cycles, so the collector can skip them: that spares the window its long pauses."""


class Availability(Item, frozen=True):
    """What cuts the timeline down to one schedule domain."""

    calendar: str | None = None
    first: int | None = None
    last: int | None = None
    slots: SlotSet | None = None
    downtime: SlotSet | None = None
    not_before: int | None = None
    """The slot after the status date, for work that has not started."""
    worked: tuple[int, ...] = ()
    """Slots that were actually worked, and so are open whatever else says."""
    appointments: SlotSet | None = None
    """The slots that appointments take from a resource."""

    @property
    def is_window_only(self) -> bool:
        """Whether it leaves one unbroken stretch, however far the timeline goes."""
        cuts = self.calendar, self.slots, self.downtime, self.appointments
        return all(cut is None for cut in cuts) and not self.worked


ALWAYS = Availability()


def own_domain(availability: Availability, calendars: Calendars) -> SlotSet:
    """The slots that an activity or resource has by itself, before resources cut an activity's."""
    name = availability.calendar
    return cut_down(calendars.timeline.slots if name is None else calendars[name], availability)


def cut_down(slots: SlotSet, availability: Availability) -> SlotSet:
    """What is left of the slots once all of the availability but its calendar applies."""
    if availability.first is not None or availability.last is not None:
        slots = slots.clip(availability.first, availability.last)
    if availability.slots is not None:
        slots &= availability.slots
    if availability.not_before is not None:
        slots = slots.clip(availability.not_before, None)
    if availability.downtime is not None:
        slots -= availability.downtime
    if availability.appointments is not None:
        slots -= availability.appointments
    missing = [slot for slot in availability.worked if slot not in slots]
    if missing and len(availability.worked) == 2:
        # It is fixed between those two, and a copy of the whole calendar for each such activity is slow.
        slots = slots.clip(*availability.worked)
    return slots | SlotSet.of(missing) if missing else slots
