"""Changes a plan's timeline, working week and status date together."""

from dataclasses import dataclass

from msgspec.structs import replace

from planner.model.edits.reading.durations import working_minutes
from planner.model.edits.reading.records import appended, changed
from planner.model.edits.reading.vocabulary import NameMaker, Vocabulary
from planner.model.edits.references.effects import Edited
from planner.model.edits.references.renaming import with_index_renamed, with_labels_renamed
from planner.model.edits.time.retiming import retime
from planner.model.edits.time.working_time import Week
from planner.model.project import Calendar, Project, Slot, Timeline, is_shop


@dataclass(frozen=True)
class PlanSettings:
    """A `week` of None leaves the calendar alone. Dates are on the timeline as it was."""

    timeline: Timeline | None
    calendar: str | None
    week: Week | None = None
    hours_per_day: float | None = None
    hours_per_week: float | None = None
    has_new_status_date: bool = False
    status_date: Slot | None = None
    has_new_finish_date: bool = False
    finish_by: Slot | None = None


def is_under_way(project: Project) -> bool:
    """Whether it has progress or a status date, so that its rule for progress matters."""
    return bool(project.progress) or project.status_date is not None


def with_progress_rule(before: Project, after: Project) -> Project:
    """The edited plan, which splits its progress if this is the first. One that had some keeps its rule."""
    if is_under_way(after) and not is_under_way(before) and not is_shop(after):  # A shop's work runs on.
        return replace(after, split_progress=True)
    return after


def with_settings(project: Project, wanted: PlanSettings) -> Edited:
    """The plan under the dialog's settings, with the effects to ask about first."""
    before = project
    hours = {"hours_per_day": wanted.hours_per_day, "hours_per_week": wanted.hours_per_week}
    project = replace(project, settings=replace(project.settings, calendar=wanted.calendar, **hours))
    if wanted.has_new_status_date:
        project = with_progress_rule(project, replace(project, status_date=wanted.status_date))
    if wanted.has_new_finish_date:
        project = replace(project, finish_by=wanted.finish_by)
    if wanted.week is not None and wanted.timeline is not None and wanted.timeline.kind == "calendar":
        project = _with_week(project, wanted.week)
    if project.timeline and wanted.timeline:
        project = with_index_renamed(project, project.timeline.indices, wanted.timeline.indices)
        project = with_labels_renamed(project, wanted.timeline.labels)
    edited = retime(project, wanted.timeline)
    old_day, new_day = (working_minutes(each)[0] for each in (before, edited.project))
    by_clock = all(each.timeline and each.timeline.unit in ("minute", "hour") for each in (before, edited.project))
    if by_clock and old_day != new_day and project.activities:
        days = f"A working day becomes {float(new_day) / 60:g} hours, from {float(old_day) / 60:g}."
        return Edited(edited.project, (f"{days} Activities keep their hours of work.", *edited.effects))
    return edited


def _with_week(project: Project, week: Week) -> Project:
    """A plan that had no calendar gets one, for all its activities that count working time."""
    wanted = (project.settings.calendar or "").casefold()
    for position, calendar in enumerate(project.calendars):
        if calendar.name.casefold() == wanted:
            return changed(project, "calendars", position, week=week)
    name = NameMaker(Vocabulary(project)).make("standard")
    activities = (
        replace(each, calendar=name) if each.calendar is None and (each.size, each.work) != (None, None) else each
        for each in project.activities
    )
    project = replace(project, activities=tuple(activities), settings=replace(project.settings, calendar=name))
    return appended(project, "calendars", Calendar(name, week=week, text="Standard"))
